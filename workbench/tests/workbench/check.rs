//! The findings of `check`.

use std::collections::BTreeSet;

use proptest::prelude::*;
use spinney::check::{self, Finding, Kind, Severity};
use spinney::grammar::{Expr, RuleId, Symbol};
use spinney::{Grammar, Lexer, Limits, Notation, Parser};

use crate::sets::Forms;
use crate::{cfg, json, lark, random, strings};

fn of_kind(parser: &Parser, kind: Kind) -> Vec<Finding> {
    check::findings(parser).unwrap().into_iter().filter(|it| it.kind() == kind).collect()
}

fn said(parser: &Parser, kind: Kind) -> Vec<String> {
    of_kind(parser, kind).iter().map(Finding::to_string).collect()
}

fn rules_found(parser: &Parser, kind: Kind) -> BTreeSet<RuleId> {
    let rule = |finding: &Finding| match finding.symbol() {
        Symbol::Rule(rule) => Some(rule),
        Symbol::Terminal(_) => None,
    };
    of_kind(parser, kind).iter().filter_map(rule).collect()
}

/// Whether an expression derives a string of terminals, with rules nested at most `depth` deep.
fn ends(grammar: &Grammar, expr: &Expr, depth: usize) -> bool {
    match expr {
        Expr::Symbol(Symbol::Rule(rule)) => {
            let mut alternatives = grammar.rule(*rule).alternatives().iter();
            depth > 0 && alternatives.any(|it| ends(grammar, it.body(), depth - 1))
        }
        Expr::Sequence(items) => items.iter().all(|item| ends(grammar, item, depth)),
        Expr::Choice(items) => items.iter().any(|item| ends(grammar, item, depth)),
        Expr::Repeat { body, min, .. } => *min == 0 || ends(grammar, body, depth),
        _ => true,
    }
}

proptest! {
    #[test]
    fn findings_on_rules_follow_their_definitions(text in random::ebnf()) {
        let parser = lark(&text);
        let (grammar, forms) = (parser.grammar(), Forms::of_rules(parser.grammar()));
        let rules = |test: &dyn Fn(RuleId) -> bool| -> BTreeSet<_> {
            grammar.rules().map(|(id, _)| id).filter(|&id| test(id)).collect()
        };
        let start = grammar.start();
        let unused = rules(&|it| it != start && !forms[start.index()].mentions(it.into()));
        prop_assert_eq!(rules_found(&parser, Kind::Unused), unused);
        let barren = rules(&|it| !ends(grammar, &it.into(), grammar.rules().len()));
        prop_assert_eq!(rules_found(&parser, Kind::Unproductive), barren);
        let begins = |a: RuleId, b: RuleId| forms[a.index()].first.contains(&b.into());
        let leaders = rules(&|a| rules(&|b| begins(a, b) && begins(b, a)).first() == Some(&a));
        prop_assert_eq!(rules_found(&parser, Kind::LeftRecursion), leaders);
    }

    #[test]
    fn a_text_has_endless_trees_only_if_a_cycle_is_found(text in random::ebnf()) {
        let parser = lark(&text);
        let is_endless = |text: &String| parser.parse(text).is_ok_and(|it| it.is_cyclic());
        prop_assert!(!of_kind(&parser, Kind::Cycle).is_empty() || !strings("abc", 3).iter().any(is_endless));
    }

    #[test]
    fn what_is_said_of_terminals_holds_for_the_lexer(text in random::lexical()) {
        let parser = lark(&text);
        let grammar = parser.grammar();
        let matches = |terminal, text: &str| {
            let pattern = grammar.terminal(terminal).pattern().unwrap().to_regex();
            regex::Regex::new(&format!("^(?:{pattern})$")).unwrap().is_match(text)
        };
        for finding in of_kind(&parser, Kind::Overlap) {
            let example = finding.example().unwrap();
            let matching = grammar.terminals().filter(|&(id, _)| matches(id, example));
            let matching: Vec<_> = matching.map(|(id, _)| Symbol::from(id)).collect();
            prop_assert!(matching.len() > 1 && matching.contains(&finding.symbol()));
        }
        for finding in of_kind(&parser, Kind::NeverWins) {
            for text in strings("ab ", 4) {
                let tokens = parser.tokens(&text).flatten();
                let mut terminals = tokens.flat_map(|token| token.terminals().to_vec());
                prop_assert!(terminals.all(|it| finding.symbol() != it.into()), "{text:?}");
            }
        }
    }
}

#[test]
fn sound_grammars_have_no_warning() {
    assert_eq!(check::findings(&json()).unwrap(), []);
    let c = check::findings(&lark(include_str!("../../../grammars/c.lark"))).unwrap();
    assert!(c.iter().any(|it| it.kind() == Kind::LeftRecursion));
    assert!(c.iter().all(|it| it.severity() == Severity::Note), "{c:?}");
}

#[test]
fn the_core_rules_of_abnf_draw_no_remark() {
    let parser = crate::parser(Notation::Abnf, "name = 1*(ALPHA / \"%\" 2HEXDIG)");
    assert_eq!(check::findings(&parser).unwrap(), []);
}

#[test]
fn every_undefined_name_is_reported_once_in_each_notation() {
    for (notation, text) in [
        (Notation::Lark, "list: iten iten\nitem: other"),
        (Notation::Bnf, "<list> ::= <iten> <iten>\n<item> ::= <other>"),
        (Notation::Abnf, "list = iten iten\nitem = other DIGIT"),
    ] {
        let error = notation.read(text).unwrap_err();
        assert_eq!(error.message(), "the rule `iten` is not defined");
        assert_eq!(error.help(), Some("did you mean `item`?"));
        let [other] = error.others() else { panic!("{error:?}") };
        assert_eq!(other.message(), "the rule `other` is not defined");
        assert_eq!(other.place().unwrap().position().line, 2);
    }
}

#[test]
fn a_bare_word_that_looks_meant_for_a_rule_is_a_warning() {
    let warning = "1:9: warning: `Vp` has no rule, and so is a terminal that spells itself";
    let slip = cfg("S -> NP Vp\nNP -> she\nVP -> runs");
    assert_eq!(said(&slip, Kind::Undefined), [format!("{warning} (did you mean `VP`?)")]);
    let quoting = cfg("S -> NP Vp\nNP -> 'she' | 'he'");
    let help = "(give it a rule, or put it in quotes)";
    assert_eq!(said(&quoting, Kind::Undefined), [format!("{warning} {help}")]);
    assert_eq!(said(&cfg("S -> A Noun\nA -> a\nNoun -> noun"), Kind::Undefined), [""; 0]);
    assert_eq!(said(&lark("s: IF \"x\" \"y\"\nIF: \"IF\""), Kind::Undefined), [""; 0]);
}

#[test]
fn unused_names_are_found_at_their_definitions() {
    assert_eq!(
        said(&lark("start: A\nlost: inner\ninner: A\nA: B\nB: \"b\"\nC: \"c\""), Kind::Unused),
        [
            "2:1: warning: the rule `lost` is never used",
            "3:1: warning: the rule `inner` is used only by unused rules, such as `lost`",
            "6:1: warning: the terminal `C` is never used",
        ]
    );
}

#[test]
fn cycles_go_through_rules_or_through_a_repetition() {
    let endless = "and so has infinitely many trees";
    assert_eq!(
        said(&cfg("S -> T E | a\nT -> S\nE -> ε"), Kind::Cycle),
        [format!("1:1: warning: `S` can derive just itself, through `T`, {endless}")]
    );
    assert_eq!(
        said(&lark("s: e*\ne: \"a\"?"), Kind::Cycle),
        [format!("1:1: warning: `s` can repeat an empty `e` without end, {endless}")]
    );
    assert_eq!(said(&lark("s: (\"a\"?)* s? \"b\""), Kind::Cycle), [""; 0]);
}

#[test]
fn overlaps_are_grouped_and_have_an_example() {
    let parser = lark(
        "s: \"if\" | \"while\" | NAME | INT | HEX\nNAME: /[g-z]+/\nINT: /\\d+/\nHEX: /[0-9a-f]{2}/\n%extend NAME: /i./",
    );
    assert_eq!(
        said(&parser, Kind::Overlap),
        [
            r#"2:1: note: `NAME` overlaps `"if"`, as in "if"; a keyword wins over a pattern"#,
            r#"4:1: note: `HEX` overlaps `INT`, as in "00"; such a token can be either"#,
        ]
    );
}

#[test]
fn whether_a_terminal_can_win_depends_on_the_lexer_and_the_context() {
    let losers = |rules: &str, lexer: Lexer| {
        let parser = lark(&format!("{rules}\nname: NAME\nNAME.2: /[a-z]+/\n%lexer {lexer}"));
        let findings = of_kind(&parser, Kind::NeverWins);
        Vec::from_iter(findings.iter().map(|it| parser.grammar().name(it.symbol()).to_owned()))
    };
    let (apart, together) = ("s: \"if\" name", "s: name | branch\nbranch: \"if\" name");
    assert_eq!(losers(apart, Lexer::Longest), ["\"if\""]);
    assert_eq!(losers(apart, Lexer::Contextual), [""; 0]);
    assert_eq!(losers(together, Lexer::Contextual), ["\"if\""]);
    assert_eq!(losers(together, Lexer::Scannerless), [""; 0]);
    assert_eq!(losers("s: name | \"a1\" | \"1a\"", Lexer::Longest), ["\"a1\""]);
    assert_eq!(losers("s: name | \"new york\"", Lexer::Words), ["\"new york\""]);
}

#[test]
fn look_around_leads_to_no_false_claim() {
    let parser = lark("s: A | B\nA.2: /(?!b)[a-z]/\nB: \"b\"\n%lexer longest");
    assert_eq!(check::findings(&parser).unwrap(), []);
}

#[test]
fn matching_the_empty_string_matters_unless_the_terminal_is_ignored() {
    let findings = of_kind(&lark("s: A\nA: /a*/\n%ignore / */"), Kind::MatchesEmpty);
    let severities: Vec<_> = findings.iter().map(Finding::severity).collect();
    assert_eq!(severities, [Severity::Warning, Severity::Note]);
}

#[test]
fn terminals_too_large_to_compare_leave_the_other_findings() {
    let grammar = Notation::Lark.read("s: /[ab]*a[ab]{30}/\nlost: s").unwrap();
    let parser = Parser::within(&grammar, Limits::new().with_automaton(1000)).unwrap();
    let kinds: Vec<_> = check::findings(&parser).unwrap().iter().map(Finding::kind).collect();
    assert_eq!(kinds, [Kind::Unused, Kind::Unchecked]);
}

#[test]
fn a_keyword_that_can_split_a_word_is_pointed_out() {
    let grammar = "start: \"select\" NAME \"from\" NAME\nNAME: /[a-z]+/\n%ignore \" \"\n";
    let found = of_kind(&lark(grammar), Kind::SplitsWord);
    assert_eq!(Vec::from_iter(found.iter().map(Finding::example)), [Some("selecta")]);
    for harmless in [format!("{grammar}%whole_words"), "start: \"not\"? /[a-z]+/".to_owned()] {
        assert_eq!(said(&lark(&harmless), Kind::SplitsWord), [""; 0]);
    }
}

#[test]
fn ignored_text_that_a_terminal_could_have_is_a_warning() {
    let grammar = |priority| {
        format!("start: (TEXT | \"{{\" \"}}\")*\nTEXT{priority}: /[^{{}}]+/\n%ignore \" \"")
    };
    let found = of_kind(&lark(&grammar("")), Kind::Swallowed);
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| (it.severity(), it.example()))),
        [(Severity::Warning, Some(" "))]
    );
    assert_eq!(said(&lark(&grammar(".1")), Kind::Swallowed), [""; 0]);
}

#[test]
fn weights_that_do_not_sum_to_one_are_noted() {
    let parser = cfg("S -> A [0.333] | B [0.666]\nA -> a [0.5] | b [0.7]\nB -> a | b");
    let found = of_kind(&parser, Kind::Weights);
    assert_eq!(
        Vec::from_iter(found.iter().map(Finding::message)),
        ["the weights of `A` sum to 1.2, and not to 1"]
    );
}

#[test]
fn an_alternative_with_two_weights_is_noted_and_has_the_first() {
    let parser = cfg("S -> a [0.25] | b [0.125] | b [0.125]\nS -> a [0.5]");
    let found = of_kind(&parser, Kind::Weights);
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| (it.message(), it.place().unwrap().position().line))),
        [("`S` has one alternative with the weights 0.25 and 0.5", 2)]
    );
    assert!((parser.parse_tree("a").unwrap().weight().to_f64() - 0.25).abs() < 1e-12);
}

#[test]
fn a_rule_that_changes_a_core_rule_by_its_name_is_a_warning() {
    let parser =
        Parser::new(&Notation::Abnf.read("a = HEXDIG digit\ndigit = \"0\"").unwrap()).unwrap();
    assert_eq!(
        Vec::from_iter(of_kind(&parser, Kind::Redefined).iter().map(Finding::severity)),
        [Severity::Warning]
    );
}
