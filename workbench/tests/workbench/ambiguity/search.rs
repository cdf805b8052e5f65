//! Searching a grammar for its ambiguities.

use std::sync::Mutex;
use std::time::Duration;

use spinney::ambiguity::{Progress, Proof, Report, Search, Witness};
use spinney::{Cancel, LimitError, Limits, Parser};

use super::{ARITHMETIC, C, WHILE, search, search_within};

/// Unambiguous, but a parser would have to guess where the middle is.
const PALINDROMES: &str = r#"s: "a" s "a" | "b" s "b" | "c" s "c" | "a" | "b" | "c" |"#;

fn parser(grammar: &str) -> Parser {
    Parser::from_lark(grammar).unwrap()
}

fn sentences(report: &Report) -> Vec<&str> {
    report.witnesses().iter().map(Witness::sentence).collect()
}

/// The witness whose two readings use lines of the grammar that hold these texts.
fn witness_of<'r>(report: &'r Report, lines: [&str; 2]) -> &'r Witness {
    let fits = |witness: &&Witness| {
        let mut readings = witness.ambiguity().readings().iter().zip(lines);
        readings.all(|(reading, line)| reading.grammar_lines()[0].to_string().contains(line))
    };
    report.witnesses().iter().find(fits).unwrap_or_else(|| panic!("{report}"))
}

#[test]
fn each_pair_of_operators_is_one_ambiguity() {
    // Four infix operators make ten pairs, and each meets the prefix operator.
    let report = search(&parser(ARITHMETIC), 9);
    let lengths: Vec<_> = report.witnesses().iter().map(Witness::length).collect();
    assert_eq!(lengths, [[4; 4].as_slice(), &[5; 10]].concat());
    assert_eq!((report.searched_length(), report.proof()), (Some(9), None));
}

#[test]
fn the_trees_are_those_of_the_sentence() {
    let parser = parser(r#"!e: e "+" e | e "*" e | "-" e | "(" e ")" | "1""#);
    let report = search(&parser, 5);
    assert_eq!(report.witnesses().len(), 5);
    for witness in report.witnesses() {
        let forest = parser.parse(witness.sentence()).unwrap();
        let mut trees: Vec<_> = forest.trees().map(|tree| tree.to_string()).collect();
        trees.retain(|tree| witness.trees().contains(&tree.as_str()));
        assert_eq!(trees.len(), 2, "{witness}");
    }
}

#[test]
fn the_dangling_else_is_found_in_while_without_its_declarations() {
    let is_kept =
        |line: &&str| !["%left", "%right", "%nonassoc"].iter().any(|it| line.starts_with(it));
    let natural =
        WHILE.lines().filter(is_kept).collect::<Vec<_>>().join("\n").replace("%prec NEG", "");
    let report = search_within(&parser(&natural), 40, 20_000_000);
    let witness = witness_of(&report, ["-> if", "-> if_else"]);
    assert_eq!(witness.sentence().replace('0', "a"), "if a then if a then { } else { }");
}

#[test]
fn while_with_its_declarations_is_proved_unambiguous() {
    assert!(search(&parser(WHILE), 40).proof().is_some());
}

#[test]
fn c_has_a_declaration_that_is_also_an_expression_and_a_dangling_else() {
    let report = search_within(&parser(C), 40, 30_000_000);
    // Four tokens make a function, around `a * b ;` and around `if ( a ) if ( a ) ; else ;`.
    assert_eq!(witness_of(&report, ["declaration:", "expression_statement"]).length(), 4 + 4);
    assert_eq!(witness_of(&report, ["if_statement", "else"]).length(), 4 + 11);
    assert!(report.witnesses().iter().all(Witness::is_text));
}

#[test]
fn unambiguous_is_claimed_only_with_a_proof() {
    assert_eq!(
        search(&parser(include_str!("../../../../grammars/json.lark")), 0).proof(),
        Some(Proof::Lr1)
    );
    let needs_two_tokens = "s: a \"x\" \"y\" | b \"x\" \"z\"\na: \"w\"\nb: \"w\"";
    assert_eq!(search(&parser(needs_two_tokens), 9).proof(), Some(Proof::Exhaustion));
    let report = search(&parser(PALINDROMES), 8);
    assert_eq!(
        (report.proof(), report.to_string()),
        (None, "ambiguities: none up to length 8".into())
    );
}

#[test]
fn an_ambiguity_beyond_the_bound_is_not_denied() {
    let parser = parser("s: a | b\na: \"x\"~30\nb: \"x\"+");
    assert_eq!(search(&parser, 29).to_string(), "ambiguities: none up to length 29");
    assert_eq!(sentences(&search(&parser, 30)), ["x".repeat(30)]);
}

#[test]
fn a_grammar_that_is_ll1_over_terminals_can_be_ambiguous_over_text() {
    assert_eq!(sentences(&search(&parser("s: A | B\nA: /[a-z]+7/\nB: /x[0-9]/"), 9)), ["x7"]);
    let numbers = "s: N N\nN: /[0-9]+/";
    assert_eq!(search(&parser(numbers), 9).proof(), Some(Proof::Lr1));
    assert_eq!(sentences(&search(&parser(&format!("%lexer scannerless\n{numbers}")), 9)), ["000"]);
}

#[test]
fn a_keyword_does_not_tie_with_a_name() {
    assert_eq!(search(&parser("s: \"a\" | NAME\nNAME: /[a-z]+/"), 9).proof(), Some(Proof::Lr1));
}

#[test]
fn tokens_that_no_text_gives_are_shown_as_tokens() {
    let report = search(&parser("s: s s | WORD\n%declare WORD"), 9);
    assert_eq!(sentences(&report), ["WORD WORD WORD"]);
    assert!(!report.witnesses()[0].is_text());
}

#[test]
fn a_tree_may_go_round_a_cycle() {
    let report = search(&parser("!s: t | \"x\"\nt: s"), 9);
    assert_eq!(report.witnesses()[0].trees(), [r#"(s (t (s "x")))"#, r#"(s "x")"#]);
}

#[test]
fn the_report_does_not_depend_on_the_number_of_threads() {
    let [one, four] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| search_within(&parser(C), 40, 5_000_000))
    });
    assert_eq!(one.limit_reached(), Some(LimitError::Steps(5_000_000)));
    assert!(one.witnesses().len() > 1);
    assert_eq!(one, four);
}

#[test]
fn a_limit_ends_the_search_and_is_named() {
    let timeout = Duration::from_millis(500);
    let hour = Limits::new().with_timeout(Duration::from_secs(3600));
    for (limits, limit) in [
        (Limits::new().with_timeout(timeout), LimitError::Timeout(timeout)),
        (hour.with_memory(1 << 20), LimitError::Memory(1 << 20)),
    ] {
        let parser = parser(PALINDROMES).with_limits(limits);
        let report = Search::new(&parser).with_max_length(usize::MAX).run().unwrap();
        assert_eq!(report.limit_reached(), Some(limit));
        assert!(report.searched_length().is_some() && report.proof().is_none());
    }
}

#[test]
fn progress_is_reported_and_can_cancel_the_search() {
    let (cancel, lengths) = (Cancel::new(), Mutex::new(Vec::new()));
    let limits = Limits::new().with_timeout(Duration::from_secs(3600)).with_cancel(cancel.clone());
    let watch = |progress: Progress| {
        lengths.lock().unwrap().push(progress.searched_length());
        if progress.searched_length() >= 8 {
            cancel.cancel();
        }
    };
    let parser = parser(PALINDROMES).with_limits(limits);
    let report = Search::new(&parser).with_max_length(1000).with_progress(&watch).run().unwrap();
    assert_eq!(report.limit_reached(), Some(LimitError::Cancelled));
    assert!(report.searched_length() >= Some(8) && lengths.into_inner().unwrap().is_sorted());
}

#[test]
fn nothing_is_proved_of_a_text_that_the_dynamic_lexer_cuts_in_two_ways() {
    let grammar = "%lexer dynamic\nstart: A B | C\nA: \"a\"\nB: \"b\"\nC: \"ab\"";
    let parser = spinney::Parser::from_lark(grammar).unwrap();
    assert_eq!(parser.parse("ab").unwrap().count(), 2);
    assert_eq!(Search::new(&parser).run().unwrap().proof(), None);
    assert!(!spinney::ll1::Table::new(&parser).unwrap().is_ll1());
}
