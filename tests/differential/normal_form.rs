//! Chomsky normal form has its shape, and keeps the language and its weights.

use std::cell::Cell;

use proptest::prop_oneof;
use spinney::check::Kind;
use spinney::grammar::{Expr, Symbol};
use spinney::{Grammar, Limits, Parser, chomsky_normal_form};

use crate::inputs::{short_inputs, text};
use crate::oracle::rejection;
use crate::queries::is_close;
use crate::run::check;
use crate::sketch::{Body, Production, Rule, Sketch};
use crate::strategy::{declared_sketches, sketches};

/// The sketch of a grammar that starts at its first rule. It panics on any other form than CNF.
fn sketch_of_normal_form(grammar: &Grammar) -> Sketch {
    let start = grammar.start();
    assert_eq!(start.index(), 0);
    let inner_rule = |expr: &Expr| match expr.symbol() {
        Some(Symbol::Rule(rule)) if rule != start => Body::Rule(rule.index()),
        _ => panic!("{expr:?} cannot be half of an alternative"),
    };
    let rules = grammar.rules().map(|(id, rule)| {
        let productions = rule.alternatives().iter().map(|alternative| {
            let body = match alternative.body() {
                Expr::Symbol(Symbol::Terminal(terminal)) => Body::Terminal(terminal.index()),
                Expr::Sequence(items) if items.len() == 2 || items.is_empty() && id == start => {
                    Body::Sequence(items.iter().map(inner_rule).collect())
                }
                other => panic!("`{}` has the alternative {other:?}", rule.name()),
            };
            Production::new(body)
        });
        Rule { priority: 0, productions: productions.collect() }
    });
    Sketch::new(rules.collect())
}

#[test]
fn chomsky_normal_form_has_the_same_sentences_and_prefixes() {
    check(4, sketches(), |sketch, rng| {
        let normal = chomsky_normal_form(&sketch.grammar(), &Limits::new()).unwrap();
        let normal = sketch_of_normal_form(&normal);
        for input in [short_inputs(sketch, rng), short_inputs(&normal, rng)].concat() {
            assert_eq!(rejection(&normal, &input), rejection(sketch, &input), "{:?}", text(&input));
        }
    });
}

#[test]
fn chomsky_normal_form_keeps_the_total_weight_of_each_sentence() {
    let weighed = Cell::new(0);
    check(2, prop_oneof![sketches(), declared_sketches()], |sketch, rng| {
        let grammar = sketch.grammar();
        let normal = chomsky_normal_form(&grammar, &Limits::new()).unwrap();
        let has_cycle = spinney::check::findings(&Parser::new(&grammar).unwrap())
            .unwrap()
            .iter()
            .any(|finding| finding.kind() == Kind::Cycle);
        if !has_weights(&grammar) || has_cycle && !has_weights(&normal) {
            return assert!(!has_weights(&normal));
        }
        let parsers = [&grammar, &normal].map(|it| Parser::new(it).unwrap());
        for text in short_inputs(sketch, rng).iter().map(|input| text(input)) {
            let [old, new] = parsers.each_ref().map(|parser| {
                parser.parse(&text).map_or(0.0, |forest| forest.total_weight().unwrap().to_f64())
            });
            assert!(is_close(old, new), "{text:?} weighs {new}, not {old}");
            weighed.set(weighed.get() + usize::from(old > 0.0));
        }
    });
    assert!(weighed.get() > 100, "only {} sentences had a weight", weighed.get());
}

fn has_weights(grammar: &Grammar) -> bool {
    grammar.rules().flat_map(|(_, rule)| rule.alternatives()).any(|it| it.weight() != 1.0)
}
