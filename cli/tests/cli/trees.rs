//! Choosing among the trees of a forest, and counting them.

use std::collections::BTreeSet;

use crate::{Folder, SUMS, sum};

fn sums() -> Folder {
    Folder::new().with("g.cfg", SUMS)
}

fn trees(operators: usize, options: &str) -> Vec<String> {
    let out = sums().feed(&format!("parse g.cfg --format sexpr {options}"), sum(operators)).ok();
    out.lines().map(str::to_owned).collect()
}

#[test]
fn the_first_tree_comes_alone_and_with_no_note_in_a_pipe() {
    assert_eq!(
        sums().feed("parse g.cfg --format sexpr", sum(2)).ok(),
        "(E (E (E \"a\") \"+\" (E \"a\")) \"+\" (E \"a\"))\n"
    );
}

#[test]
fn every_engine_counts_the_catalan_numbers() {
    for engine in ["earley", "cyk", "derivative"] {
        let out = sums().feed(&format!("count g.cfg --engine {engine}"), sum(40)).ok();
        assert_eq!(out, "2622127042276492108820\n");
    }
}

#[test]
fn all_prints_each_tree_once_and_max_trees_the_first_of_them() {
    let all = trees(4, "--all");
    assert_eq!((all.len(), all.iter().collect::<BTreeSet<_>>().len()), (14, 14));
    assert_eq!(trees(4, "--max-trees 3"), all[..3]);
    assert_eq!(trees(4, "--all --max-trees 3"), all[..3]);
    assert_eq!(trees(4, "--max-trees 99"), all);
}

#[test]
fn nth_counts_from_zero_in_the_order_of_all() {
    let all = trees(3, "--all");
    assert_eq!(trees(3, "--nth 4"), all[4..]);
    sums().feed("parse g.cfg --nth 5", sum(3)).says(2, &["no such tree", "below 5"]);
    assert_eq!(trees(200, &format!("--nth 1{}", "0".repeat(100))).len(), 1);
}

#[test]
fn random_trees_follow_the_seed_and_reach_every_tree() {
    let drawn = trees(3, "--random 200 --seed 1");
    assert_eq!(drawn.len(), 200);
    assert_eq!(drawn, trees(3, "--random 200 --seed 1 --engine cyk"));
    assert_ne!(drawn, trees(3, "--random 200 --seed 2"));
    assert_eq!(BTreeSet::from_iter(drawn), BTreeSet::from_iter(trees(3, "--all")));
}

#[test]
fn weights_multiply_within_a_tree_and_add_over_the_forest() {
    let folder = Folder::new().with("g.pcfg", "S -> A [0.2] | B [0.8]\nA -> x [0.5]\nB -> x [0.5]");
    assert_eq!(
        folder.run("parse g.pcfg --text x --best 5 --format sexpr").ok(),
        "4.000000000e-1\t(S (B \"x\"))\n1.000000000e-1\t(S (A \"x\"))\n"
    );
    assert_eq!(folder.run("count g.pcfg --text x --weight").ok(), "2\t5.000000000e-1\n");
    assert_eq!(folder.run("count g.pcfg --text y --weight").out, "0\t0\n");
}

#[test]
fn a_cyclic_forest_counts_as_infinite_and_lists_its_trees_without_cycles() {
    let folder = Folder::new().with("g.cfg", "S -> S | a");
    assert_eq!(folder.run("count g.cfg --text a").ok(), "infinite\n");
    assert_eq!(folder.run("parse g.cfg --text a --all --format sexpr").ok(), "(S \"a\")\n");
}

#[test]
fn concrete_shows_what_shaping_hides() {
    let folder = Folder::new().with("g.lark", "start: \"(\" _x \")\"\n_x: A\nA: \"a\"");
    let line = "parse g.lark --text (a) --format sexpr";
    assert_eq!(folder.run(line).ok(), "(start \"a\")\n");
    assert_eq!(folder.run(&format!("{line} --concrete")).ok(), "(start \"(\" (_x \"a\") \")\")\n");
}

#[test]
fn quiet_prints_no_results_and_keeps_the_status() {
    assert_eq!(sums().run("parse g.cfg --text a+a --quiet").ok(), "");
    assert_eq!(sums().run("parse g.cfg --text a+ --quiet --format json").says(1, &[]).out, "");
}

#[test]
fn options_that_contradict_each_other_are_wrong_usage() {
    sums().run("parse g.cfg --text a --all --best 2").says(2, &["--best"]);
    sums().run("parse g.cfg --text a --best 2 --format forest").says(2, &["all trees at once"]);
    sums().run("parse g.cfg --text a input.txt").says(2, &["--text"]);
}

#[test]
fn the_start_rule_the_lexer_and_the_notation_can_be_overridden() {
    let folder = Folder::new().with("g.lark", "S -> T T\nT -> ab").with("g.txt", "S -> ab");
    assert_eq!(folder.run("count g.lark --notation cfg --start T --text ab").ok(), "1\n");
    assert_eq!(folder.run("count g.lark --notation cfg --lexer longest --text abab").ok(), "1\n");
    assert_eq!(folder.run("count g.txt --text ab").ok(), "1\n");
}
