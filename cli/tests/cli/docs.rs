//! Runs the commands that the manual and `--help` show.
//!
//! In a `console` block, a line that begins with `$ ` is a command for `sh`, and the lines up to the
//! next are what it prints on both streams. A line of `...` stands for any lines, and `...` within a
//! line for any text. `cargo run --release --` is `spinney`; other `cargo` commands are not run. The
//! commands of a page share a folder that has the repository's files, and `$?` carries over.

use std::fs;
use std::path::Path;

use crate::{Folder, repository};

const ELISION: &str = "...";

fn checkout() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(repository()).unwrap().map(Result::unwrap) {
        std::os::unix::fs::symlink(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// Each command of a page, with the lines that it is shown to print.
fn sessions(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands: Vec<(String, Vec<&str>)> = Vec::new();
    let mut lines = page.lines();
    while lines.any(|line| line == "```console") {
        for line in lines.by_ref().take_while(|&line| line != "```") {
            match (commands.last_mut(), line.strip_prefix("$ ")) {
                (Some((command, _)), _) if command.ends_with('\\') => command.extend(["\n", line]),
                (_, Some(command)) => commands.push((command.to_owned(), Vec::new())),
                (Some((_, shown)), None) => shown.push(line),
                (None, None) => panic!("a console block begins with {line:?}, not a command"),
            }
        }
    }
    commands
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        ([first, rest @ ..], _) if first.trim() == ELISION => {
            (0..=printed.len()).any(|skipped| lines_match(rest, &printed[skipped..]))
        }
        ([first, rest @ ..], [line, others @ ..]) => {
            line_matches(first.trim_end(), line.trim_end()) && lines_match(rest, others)
        }
        (_, []) => false,
    }
}

fn line_matches(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once(ELISION) else { return shown == printed };
    printed.strip_prefix(start).is_some_and(|printed| {
        (0..=printed.len()).filter_map(|at| printed.get(at..)).any(|it| line_matches(rest, it))
    })
}

/// The number of commands that were run, and a report on each that printed something else.
fn check(page: &Path) -> (usize, Vec<String>) {
    let (folder, text) = (checkout(), fs::read_to_string(page).unwrap());
    let (mut status, mut count, mut faults) = (0, 0, Vec::new());
    for (command, shown) in sessions(&text) {
        let command = command.replace("cargo run --release -- ", "spinney ");
        if command.starts_with("cargo ") {
            continue;
        }
        let ran = folder.shell(&format!("exec 2>&1; (exit {status}); {command}"));
        if !lines_match(&shown, &ran.out.lines().collect::<Vec<_>>()) {
            faults.push(format!("{}: `{command}` printed:\n{}", page.display(), ran.out));
        }
        (status, count) = (ran.status, count + 1);
    }
    (count, faults)
}

#[test]
fn every_command_in_the_manual_prints_what_is_shown() {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|it| it.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let (counts, faults): (Vec<_>, Vec<_>) =
        pages.chain([repository().join("README.md")]).map(|page| check(&page)).unzip();
    assert!(faults.concat().is_empty(), "{}", faults.concat().join("\n"));
    assert!(counts.iter().sum::<usize>() > 20, "the manual's commands were not found");
}

#[test]
fn a_page_that_shows_the_wrong_output_is_caught() {
    let page = "```console\n$ echo a b\na ...\n$ echo a; echo b\n...\nc\n$ echo a\n```\n";
    let folder = Folder::new().with("page.md", page);
    let (count, faults) = check(&folder.path().join("page.md"));
    assert_eq!((count, faults.len()), (3, 2));
}

#[test]
fn the_help_of_every_command_has_an_example_that_runs() {
    let folder = checkout();
    let overview = folder.run("--help").ok();
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<_> = listed
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|&name| !name.is_empty() && name != "help")
        .collect();
    assert!(commands.contains(&"parse") && commands.contains(&"completions"));
    for command in commands {
        let help = folder.run(&format!("{command} --help")).ok();
        let start = format!("spinney {command} ");
        let examples: Vec<_> = help.lines().filter(|it| it.trim().starts_with(&start)).collect();
        assert!(!examples.is_empty(), "`{command} --help` has no example");
        for example in examples {
            // What an example pipes its results into need not be installed.
            let example = example.rsplit_once(" | dot").map_or(example, |(first, _)| first);
            let ran = folder.shell(example);
            assert!(ran.status <= 1 && ran.err.is_empty(), "`{example}`: {}", ran.err);
        }
    }
}

#[test]
fn completions_know_the_commands_and_the_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Folder::new().run(&format!("completions {shell}")).ok();
        assert!(script.contains("recognize") && script.contains("max-memory"), "{shell}");
    }
}
