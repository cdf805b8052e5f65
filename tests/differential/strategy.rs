//! Drawing grammars. With so few symbols, empty rules, unit cycles, every kind of recursion, useless
//! rules and repeated alternatives all come up by chance.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use spinney::grammar::Associativity;

use crate::sketch::{Body, Production, Rule, Sketch, TERMINALS};

const MOST_RULES: usize = 5;

/// Any grammar. Half have no EBNF operators, and half of those have few empty or unit alternatives,
/// which keeps their forests free of cycles.
pub(crate) fn sketches() -> impl Strategy<Value = Sketch> {
    let sequence = |item, lengths| vec(item, lengths).prop_map(Body::Sequence).boxed();
    let terminal = || terminal().boxed();
    let solid = prop_oneof![4 => sequence(symbol(), 2..=4), 2 => terminal(), 1 => sequence(symbol(), 0..=1)];
    prop_oneof![
        1 => sketch_of(sequence(symbol(), 0..=3)),
        1 => sketch_of(solid.boxed()),
        2 => sketch_of(sequence(prop_oneof![3 => symbol(), 1 => operator()].boxed(), 0..=3)),
    ]
}

/// Grammars of lists and nests, with recursion mostly on the right and often hidden behind rules
/// that may be empty. Their long sentences have small forests.
pub(crate) fn list_sketches() -> impl Strategy<Value = Sketch> {
    let leaves = |lengths| vec(terminal(), lengths);
    let rules = |lengths| vec((0..MOST_RULES).prop_map(Body::Rule), lengths);
    let join = |parts: Vec<Vec<Body>>| Body::Sequence(parts.concat());
    let body = prop_oneof![
        5 => (leaves(1..=2), rules(1..=1)).prop_map(move |(a, b)| join(vec![a, b])),
        3 => leaves(0..=1).prop_map(Body::Sequence),
        1 => (rules(1..=1), leaves(0..=2)).prop_map(move |(a, b)| join(vec![a, b])),
        2 => (leaves(1..=1), rules(1..=2), leaves(0..=2)).prop_map(move |(a, b, c)| join(vec![a, b, c])),
    ];
    sketch_of(body.boxed())
}

/// Grammars with a table of precedence. Most have alternatives that look like operators.
pub(crate) fn declared_sketches() -> impl Strategy<Value = Sketch> {
    const FORMS: &[&str] = &[
        "t", "t", "rtr", "rtr", "rtr", "tr", "tr", "rt", "r", "rr", "trtr", "trt", "rtrtr", "rrr",
        "",
    ];
    let parts = vec((terminal(), (0..MOST_RULES).prop_map(Body::Rule)), 5);
    let operation = (select(FORMS), parts).prop_map(|(form, parts)| {
        let symbols = form
            .chars()
            .zip(parts)
            .map(|(it, (terminal, rule))| if it == 't' { terminal } else { rule });
        Body::Sequence(symbols.collect())
    });
    let sketches = prop_oneof![1 => sketches(), 2 => sketch_of(operation.boxed())];
    let terminal_levels = [(); TERMINALS.len()].map(|()| option::weighted(0.85, 0..12_usize));
    let own_levels = vec(option::weighted(0.15, 0..12_usize), 8);
    (sketches, associativities(), terminal_levels, own_levels).prop_map(
        |(mut sketch, levels, terminal_levels, own_levels)| {
            let wrap = |level: Option<usize>| level.map(|level| level % levels.len());
            let productions = sketch.rules.iter_mut().flat_map(|rule| &mut rule.productions);
            productions
                .zip(own_levels)
                .for_each(|(production, level)| production.level = wrap(level));
            Sketch { terminal_levels: terminal_levels.map(wrap), levels, ..sketch }
        },
    )
}

pub(crate) fn associativities() -> impl Strategy<Value = Vec<Associativity>> {
    use Associativity::{Left, None, Right};
    vec(select(&[Left, Left, Left, Right, Right, None]), 1..=4)
}

fn sketch_of(body: BoxedStrategy<Body>) -> impl Strategy<Value = Sketch> {
    let alias = prop_oneof![6 => Just(None), 1 => select(&[Some("x"), Some("y")])];
    let weight = select(&[1.0, 1.0, 1.0, 0.5, 0.5, 0.3, 0.1, 0.7, 2.0, 3.0, 0.0]);
    let production = (body, alias, weight).prop_map(|(body, alias, weight)| Production {
        body,
        alias,
        weight,
        level: None,
    });
    let priority = prop_oneof![5 => Just(0), 1 => -2..=2];
    let rule = (priority, vec(production, 1..=4))
        .prop_map(|(priority, productions)| Rule { priority, productions });
    vec(rule, 1..=MOST_RULES).prop_map(|mut rules| {
        let count = rules.len();
        let productions = rules.iter_mut().flat_map(|rule| &mut rule.productions);
        productions.for_each(|production| wrap_rules(&mut production.body, count));
        Sketch::new(rules)
    })
}

fn terminal() -> impl Strategy<Value = Body> {
    (0..TERMINALS.len()).prop_map(Body::Terminal)
}

fn symbol() -> BoxedStrategy<Body> {
    prop_oneof![terminal(), (0..MOST_RULES).prop_map(Body::Rule)].boxed()
}

fn operator() -> BoxedStrategy<Body> {
    const BOUNDS: &[(u32, Option<u32>)] =
        &[(0, Some(1)), (0, None), (1, None), (2, None), (2, Some(2)), (1, Some(3)), (0, Some(0))];
    let around = |inner: BoxedStrategy<Body>| {
        let group = vec(inner, 0..=2).prop_map(Body::Sequence);
        let repeat = |(body, (min, max))| Body::Repeat(Box::new(body), min, max);
        prop_oneof![
            vec(group.clone(), 2..=3).prop_map(Body::Choice),
            (prop_oneof![symbol(), group], select(BOUNDS)).prop_map(repeat),
        ]
    };
    around(prop_oneof![4 => symbol(), 1 => around(symbol())].boxed()).boxed()
}

/// Makes every mention of a rule name one of the first `count`.
fn wrap_rules(body: &mut Body, count: usize) {
    match body {
        Body::Terminal(_) => {}
        Body::Rule(rule) => *rule %= count,
        Body::Sequence(items) | Body::Choice(items) => {
            items.iter_mut().for_each(|item| wrap_rules(item, count));
        }
        Body::Repeat(body, ..) => wrap_rules(body, count),
    }
}
