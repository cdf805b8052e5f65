//! Chomsky normal form has its shape, and keeps the language.

use spinney::grammar::{Expr, Symbol};
use spinney::{Grammar, Limits, chomsky_normal_form};

use crate::inputs::{short_inputs, text};
use crate::oracle::rejection;
use crate::run::check;
use crate::sketch::{Body, Production, Rule, Sketch};
use crate::strategy::sketches;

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
