//! Work that vectors or threads can share.

use anyhow::Result;
use spinney::{Engine, Notation};
use spinney_benches::atis::Atis;
use spinney_benches::family::{DENSE_BRACKETS, RANDOM_BRACKETS};
use spinney_benches::json::{self, Json};
use spinney_cyk::Kernel;

use super::CAREFUL;
use crate::contest::{Contest, Entry};
use crate::stage::{Files, General, Stage};

/// `S -> S S | ( S ) | ( )` in Chomsky normal form.
const NORMAL_BRACKETS: &str = r#"
s: s s | open rest | open close
rest: s close
open: "("
close: ")"
"#;

pub fn cyk(stage: &Stage) -> Result<Vec<Contest>> {
    let mut contests = Vec::new();
    for family in [DENSE_BRACKETS, RANDOM_BRACKETS] {
        for (tokens, with_textbook) in [(2_000, true), (12_000, false)] {
            let (id, size) = (format!("cyk-{}-{tokens}", family.name), stage.scaled(tokens));
            let text = (family.sentence)(size);
            let files = stage.token_files(&id, family.grammar, &text)?;
            let title = format!("Brackets, {}, tokens to verdict", family.name);
            let mut contest =
                Contest::new(&id, &title, "tokens").with_timeout(60).with_time(CAREFUL);

            let cyk = stage.spinney(Engine::Cyk, "tokens", &files).arg("--elapsed");
            let two_threads = cyk.clone().threads(2).named("Spinney cyk, two threads");
            let slower = Kernel::available().into_iter().rev().skip(1).map(|kernel| {
                let name = format!("Spinney cyk, {kernel} kernel");
                cyk.clone().arg("--kernel").arg(kernel.to_string()).named(&name)
            });
            contest.enter(size, "accept", [cyk.clone(), two_threads].into_iter().chain(slower));
            if with_textbook {
                let plain = stage.plain_files(&id, Notation::Lark, NORMAL_BRACKETS, &[&text])?;
                let other = |engine| stage.spinney(engine, "tokens", &files);
                let others = [other(Engine::Earley), other(Engine::Derivative).extra()];
                contest.enter(size, "accept", others);
                contest.enter(
                    size,
                    "accept",
                    [stage.general(General::TextbookCyk, "verdict", &plain)],
                );
            }
            contests.push(contest);
        }
    }
    Ok(contests)
}

pub fn lines(stage: &Stage) -> Result<Vec<Contest>> {
    let text = Json::of_size(stage.scaled(20_000_000)).text;
    let records: Vec<_> = text.trim().trim_matches(['[', ']']).split(",\n").collect();
    let files = stage.files("lines.lark", json::GRAMMAR, &records.join("\n"))?;
    let mut contests = vec![count_lines(stage, "JSON records", &files, &vec![1; records.len()])];

    if let Some(folder) = &stage.corpus {
        let Atis { grammar, sentences } = Atis::read(folder)?;
        // One rejected line would make the exit status that of a failure.
        let sentences = sentences.iter().filter(|(_, trees)| *trees > 0).cycle();
        let (lines, trees): (Vec<_>, Vec<_>) =
            sentences.take(stage.scaled(5_000)).map(|(line, trees)| (&**line, *trees)).unzip();
        let files = stage.files("lines.cfg", &grammar, &lines.join("\n"))?;
        contests.push(count_lines(stage, "ATIS sentences", &files, &trees));
    }
    Ok(contests)
}

fn count_lines(stage: &Stage, what: &str, files: &Files, trees: &[u64]) -> Contest {
    let id = format!("lines-{}", what.to_lowercase().replace(' ', "-"));
    let mut contest = Contest::new(&id, &format!("`spinney count --lines` on {what}"), "lines");
    let entries = [(1, "one thread"), (2, "two threads")].map(|(threads, name)| {
        let entry = Entry::ours(name, stage.program("spinney")).whole_command().threads(threads);
        let entry = entry.arg("count").arg("--lines").arg("--threads").arg(threads.to_string());
        entry.arg(&files.grammar).arg(&files.input)
    });
    let expected: String = trees.iter().map(|it| format!("{it}\n")).collect();
    contest.enter(trees.len(), &expected, entries);
    contest.with_time(3.0 * CAREFUL)
}
