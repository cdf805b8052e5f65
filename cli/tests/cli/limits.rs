//! Each limit has a flag, and its message names both.

use crate::{Folder, SUMS, sum};

#[test]
fn a_parse_that_reaches_a_limit_ends_with_status_3_in_every_engine() {
    let folder = Folder::new().with("g.cfg", SUMS).with("in.txt", sum(20_000));
    for engine in ["earley", "cyk", "derivative"] {
        for (flag, value, limit) in [
            ("--max-memory", "1M", "memory limit of 1 MiB"),
            ("--max-steps", "100000", "step limit of 100000"),
            ("--timeout", "0.02", "time limit of 20ms"),
        ] {
            let ran = folder.run(&format!("count g.cfg in.txt --engine {engine} {flag} {value}"));
            assert_eq!(ran.says(3, &[limit, flag, "in.txt"]).out, "");
        }
    }
}

#[test]
fn a_grammar_that_reaches_a_limit_ends_with_status_2_until_it_is_raised() {
    let nested = format!("start: {}\"a\"{}", "(".repeat(250), ")".repeat(250));
    let folder = Folder::new().with("nested.lark", nested).with("long.lark", "start: \"a\"~1..500");
    folder.run("count nested.lark --text a").says(2, &["nesting limit", "--max-nesting"]);
    assert_eq!(folder.run("count nested.lark --text a --max-nesting 300").ok(), "1\n");
    let line = "count long.lark --text a --max-automaton";
    folder.run(&format!("{line} 100")).says(2, &["automaton limit", "--max-automaton"]);
    assert_eq!(folder.run(&format!("{line} 10000")).ok(), "1\n");
}

#[test]
fn all_of_too_many_trees_are_refused_before_any_is_printed() {
    let ran = Folder::new().with("g.cfg", SUMS).feed("parse g.cfg --all", sum(200));
    assert_eq!(ran.says(3, &["limit of 100000 trees", "5.12e116", "--max-trees"]).out, "");
}

#[test]
fn the_timeout_also_bounds_the_printing_of_trees() {
    let line = "parse g.cfg --quiet --max-trees 999999999999 --timeout 0.2";
    Folder::new().with("g.cfg", SUMS).feed(line, sum(30)).says(3, &["--timeout"]);
}

#[test]
fn a_tiny_cache_changes_no_answer() {
    let folder = Folder::new().with("g.cfg", SUMS);
    assert_eq!(folder.feed("count g.cfg --cache-size 1", sum(10)).ok(), "16796\n");
}

#[test]
fn a_limit_that_is_no_number_is_wrong_usage() {
    for option in ["--max-memory lots", "--timeout 0", "--timeout nan", "--threads 0"] {
        Folder::new().run(&format!("count g.cfg {option}")).says(2, &["invalid value"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_follows_the_address_space() {
    let folder = Folder::new().with("g.cfg", SUMS).with("in.txt", sum(3000));
    for input in ["in.txt", "in.txt in.txt", "/dev/zero", "/dev/zero --lines"] {
        let ran = folder.shell(&format!("ulimit -v 100000; spinney count g.cfg {input}"));
        ran.says(3, &["memory limit", "ulimit -v"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_ends_with_status_3_too() {
    let folder = Folder::new().with("g.cfg", SUMS).with("in.txt", sum(2000));
    let ran = folder.shell("ulimit -v 60000; spinney count g.cfg in.txt --max-memory 1G");
    ran.says(3, &["memory"]);
}

#[test]
fn nesting_that_is_allowed_has_the_stack_that_it_needs() {
    let grammar = format!("start: {}\"a\"{}", "(".repeat(9000), ")".repeat(9000));
    let folder = Folder::new().with("deep.lark", grammar);
    assert_eq!(folder.run("count deep.lark --text a --max-nesting 10000").ok(), "1\n");
    folder.run("count deep.lark --text a --max-nesting 10001").says(2, &["--max-nesting"]);
}
