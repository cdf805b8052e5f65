//! The fast paths against the oracles. They begin at sizes that no oracle could check, so here every
//! threshold is lowered.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::prelude::*;
use spinney::{Engine, Limits, Parser};
use spinney_common::internal::Threshold;

use crate::agreement::{agreed, rejection_of};
use crate::inputs::{short_inputs, text};
use crate::oracle::{Parses, rejection};
use crate::run::check;
use crate::sketch::parsers;
use crate::strategy::{list_sketches, sketches};
use crate::trees::sorted_parses;

/// For each path, the count of an engine's work that shows it, and the least count that does.
const PATHS: &[(Engine, &str, usize)] = &[
    (Engine::Earley, "tokens memoised", 1),
    (Engine::Earley, "Leo jumps", 1),
    (Engine::Earley, "dense nodes", 1),
    (Engine::Cyk, "bands", 3),
    (Engine::Cyk, "tiles", 2),
    (Engine::Cyk, "dense nodes", 1),
    (Engine::Derivative, "delayed", 1),
    (Engine::Derivative, "rounds", 2),
    (Engine::Derivative, "factorings", 1),
    (Engine::Derivative, "reductions", 1),
    (Engine::Derivative, "collections", 1),
    (Engine::Derivative, "dense nodes", 1),
];

pub(crate) fn lowered(parser: &Parser) -> Parser {
    let limits = Threshold::lower_all(Limits::new());
    parser.clone().with_engine(parser.engine()).with_limits(limits)
}

#[test]
fn every_fast_path_runs_and_gives_the_oracles_trees_and_errors() {
    // CYK fills tiles only where it has threads to give them to.
    let threads = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    threads.install(|| {
        let runs = RefCell::new(BTreeMap::new());
        check(1, prop_oneof![3 => sketches(), 1 => list_sketches()], |sketch, rng| {
            let usual = parsers(&sketch.grammar());
            let all: Vec<_> = usual.iter().map(lowered).chain([usual[0].clone()]).collect();
            for input in short_inputs(sketch, rng) {
                let text = text(&input);
                let result = agreed(&all, &text);
                assert_eq!(rejection_of(&result), rejection(sketch, &input), "{text:?}");
                let Ok(forest) = result else { continue };
                if let Some(trees) = Parses::new(sketch, &input).and_then(|it| it.trees()) {
                    assert_eq!(sorted_parses(forest.trees()), trees, "{text:?}");
                }
                for parser in &all[..usual.len()] {
                    let (again, work) = parser.parse_counting(&text);
                    assert!(again.as_ref() == Ok(&forest), "{} on {text:?}", parser.engine());
                    for (path, &(engine, name, least)) in PATHS.iter().enumerate() {
                        let mut counts = work.counts().iter();
                        let ran = engine == parser.engine()
                            && counts.any(|&(other, count)| other == name && count >= least);
                        *runs.borrow_mut().entry(path).or_insert(0) += usize::from(ran);
                    }
                }
            }
        });
        for (path, runs) in runs.take() {
            assert!(runs >= 20, "{:?} ran on only {runs} inputs", PATHS[path]);
        }
    });
}
