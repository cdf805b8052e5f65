//! Many inputs in one run.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::{BINARY, Folder, SUMS, sum};

fn sums() -> Folder {
    Folder::new().with("g.cfg", SUMS)
}

#[test]
fn every_line_is_an_input_and_positions_are_the_files() {
    let ran = sums().feed("recognize g.cfg --lines", "a\n\na+b\r\na+a").says(1, &["<stdin>:3:3"]);
    assert_eq!(ran.out, "accept\nreject 2:1\nreject 3:3\naccept\n");
    assert_eq!(sums().feed("recognize g.cfg --lines", "").ok(), "");
}

#[test]
fn results_and_messages_keep_their_order_on_any_number_of_threads() {
    const COUNTS: [&str; 7] = ["1", "1", "2", "5", "14", "42", "0"];
    let kinds = || (0..50_000).map(|line| line * line % 11 % 7);
    let text: String = kinds().map(|it| if it < 6 { sum(it) } else { "+".into() } + "\n").collect();
    let text = text + &"+\n".repeat(30);
    let counts: String = kinds().chain([6; 30]).flat_map(|it| [COUNTS[it], "\n"]).collect();

    let folder = sums().with("in.txt", text);
    let serial = folder.run("count g.cfg in.txt --lines --threads 1").says(1, &[]);
    assert!(serial.out == counts);
    assert_eq!(
        serial.err.matches("error:").count(),
        counts.lines().filter(|&it| it == "0").count()
    );
    assert!(folder.run("count g.cfg in.txt --lines --threads 3") == serial);
}

#[test]
fn reading_ahead_reports_a_late_line_after_those_before_it() {
    // The first fault lies several blocks into the file.
    let text = [b"a\n".repeat(300_000), b"+\n".into(), b"a\n".repeat(270_000), b"\xEB\n".into()];
    let folder = sums().with("in.txt", text.concat());
    for (options, status, note) in
        [("--engine earley", 1, "Windows-1252"), ("--encoding utf-8", 2, "line 570002")]
    {
        let run = |threads| {
            folder.run(&format!("recognize g.cfg in.txt --lines --threads {threads} {options}"))
        };
        let parallel = run(2).says(status, &["in.txt:300001:1", note]);
        assert!(parallel.err.find("in.txt:300001:1") < parallel.err.find(note));
        assert!(parallel == run(1));
    }
}

#[test]
fn results_too_large_to_hold_still_come_in_order() {
    let name = "n".repeat(1 << 16);
    let folder = Folder::new().with("g.cfg", format!("{name} -> x {name} | x"));
    let text = format!("x\n{}\nx x\n", "x ".repeat(600));
    let out = folder.feed("parse g.cfg --lines --format sexpr --threads 2", text).ok();
    let leaves: Vec<_> = out.lines().map(|line| line.matches('x').count()).collect();
    assert_eq!(leaves, [1, 600, 2]);
}

#[test]
fn a_bad_file_does_not_stop_the_others_and_the_worst_status_counts() {
    let folder = sums().with("one", "a").with("bad", "+").with("two", sum(2));
    assert_eq!(folder.run("count g.cfg one bad two").says(1, &[]).out, "1\tone\n0\tbad\n2\ttwo\n");
    let ran = folder.run("recognize g.cfg lost.txt bad two").says(2, &["lost.txt", "no such file"]);
    assert_eq!(ran.out, "reject 1:1\tbad\naccept\ttwo\n");
    assert_eq!(folder.feed("count g.cfg one -", "a").ok(), "1\tone\n1\t<stdin>\n");
}

#[test]
fn a_line_that_reaches_a_limit_keeps_its_place() {
    let text = format!("a\n{}\na+a+a", sum(100));
    let ran = sums().feed("count g.cfg --lines --max-steps 5000", text);
    assert_eq!(ran.says(3, &["<stdin>:2"]).out, "1\nunknown\n2\n");
}

fn spawn(folder: &Folder, line: &str) -> Child {
    let mut command = Command::new(BINARY);
    command.current_dir(folder.path()).args(line.split(' '));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_line_is_answered_before_the_next_is_sent() {
    let folder = sums();
    let mut child = spawn(&folder, "count g.cfg --lines");
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (operators, count) in [(2, "2"), (3, "5")] {
        writeln!(child.stdin.as_mut().unwrap(), "{}", sum(operators)).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), count);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = sums().with("in.txt", sum(100));
    let mut child = spawn(&folder, "parse g.cfg in.txt --max-trees 999999999999");
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "E");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    sums().shell("spinney count g.cfg --text a > /dev/full").says(2, &["cannot write"]);
    sums().shell("spinney count g.cfg --text + > /dev/full").says(2, &["cannot write"]);
}
