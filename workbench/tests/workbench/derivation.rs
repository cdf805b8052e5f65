//! Derivations, against the rules of their grammar.

use proptest::prelude::*;
use spinney::generate::Generator;
use spinney::render::Derivation;

use crate::{cfg, lark, random};

proptest! {
    #[test]
    fn each_line_rewrites_the_outermost_rule_by_an_alternative(text in random::bnf()) {
        let parser = lark(&text);
        let grammar = parser.grammar();
        let generator = Generator::new(&parser).unwrap().with_max_length(6);
        let Some(sentence) = generator.random(0).flatten().next() else { return Ok(()) };
        let tree = parser.parse(&sentence).unwrap().first_tree().unwrap();
        for (derivation, is_leftmost) in [(Derivation::leftmost(&tree), true), (Derivation::rightmost(&tree), false)] {
            let printed = derivation.to_string();
            let symbols = |line| Vec::from_iter(str::split(line, ' ').filter(|&it| it != "ε"));
            let forms: Vec<_> = printed.lines().map(symbols).collect();
            prop_assert_eq!(&forms[0], &["p"]);
            prop_assert_eq!(forms[forms.len() - 1].concat().replace('"', ""), &*sentence);
            for [before, after] in forms.array_windows() {
                let mut rules = (0..before.len()).filter(|&at| !before[at].starts_with('"'));
                let at = if is_leftmost { rules.next() } else { rules.next_back() }.unwrap();
                let rule = grammar.rule(grammar.find_rule(before[at]).unwrap());
                let fits = rule.alternatives().iter().any(|alternative| {
                    let body = Vec::from_iter(alternative.body().symbols().map(|it| grammar.name(it)));
                    [&before[..at], &body, &before[at + 1..]].concat() == *after
                });
                prop_assert!(fits, "{printed}");
            }
        }
    }
}

#[test]
fn shaping_and_aliases_do_not_show_and_text_stays_on_its_line() {
    let parser = lark("?s: \"(\" _in \")\" -> group\n_in: /\\n/");
    let tree = parser.parse("(\n)").unwrap().first_tree().unwrap();
    let lines = ["s", r#""(" _in ")""#, r#""(" "\n" ")""#, ""];
    assert_eq!(Derivation::leftmost(&tree).to_string(), lines.join("\n"));
}

#[test]
fn the_empty_form_is_epsilon() {
    let tree = cfg("S -> ε").parse("").unwrap().first_tree().unwrap();
    assert_eq!(Derivation::rightmost(&tree).to_string(), "S\nε\n");
}
