//! The fast paths against the oracles. They begin at sizes that no oracle could check, so here every
//! threshold is lowered.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fmt::Debug;

use proptest::prelude::*;
use spinney::tree::Visit;
use spinney::{Engine, Forest, Limits, Parser, Tree};
use spinney_common::internal::Threshold;

use crate::agreement::{agreed, rejection_of};
use crate::inputs::{Token, short_inputs, text};
use crate::oracle::{Parses, rejection};
use crate::run::check;
use crate::sketch::parsers;
use crate::strategy::{list_sketches, sketches};
use crate::trees::sorted_parses;

/// For each path, the count of an engine's work that shows it, and the least count that does.
const PATHS: &[(Engine, &str, usize)] = &[
    (Engine::Earley, "tokens memoised", 1),
    (Engine::Earley, "dense tokens", 1),
    (Engine::Earley, "dense regions", 1),
    (Engine::Cyk, "bands", 3),
    (Engine::Cyk, "tiles", 2),
    (Engine::Cyk, "dense regions", 1),
    (Engine::Derivative, "delayed", 1),
    (Engine::Derivative, "rounds", 2),
    (Engine::Derivative, "factorings", 1),
    (Engine::Derivative, "reductions", 1),
    (Engine::Derivative, "collections", 1),
    (Engine::Derivative, "dense regions", 1),
];

pub(crate) fn lowered(parser: &Parser) -> Parser {
    lowered_to(parser, u8::MAX)
}

fn lowered_to(parser: &Parser, tier: u8) -> Parser {
    let limits = Threshold::lower(Limits::new(), tier);
    parser.clone().with_engine(parser.engine()).with_limits(limits)
}

/// The parsers with their thresholds lowered, at each tier in turn.
pub(crate) fn at_each_tier(parsers: &[Parser]) -> Vec<Parser> {
    let at = |tier| parsers.iter().map(move |parser| lowered_to(parser, tier));
    Threshold::TIERS.into_iter().flat_map(at).collect()
}

/// All that a forest says about its trees, in the order that it says it.
fn answers(forest: &Forest<'_>) -> impl PartialEq + Debug {
    const TREES: usize = 12;
    let spans = |tree: Tree<'_>| {
        let tree = tree.concrete();
        let visits = tree.root().walk().map(|visit| match visit {
            Visit::Enter(node) | Visit::Leaf(node) => Some((node.alternative_index(), node.span())),
            Visit::Exit(_) => None,
        });
        (tree.to_string(), visits.collect::<Vec<_>>())
    };
    let first: Vec<_> = forest.trees().take(TREES).map(spans).collect();
    // Unrolling all of a large cycle takes exponential time.
    let weighed = (first.len() < TREES || !forest.is_cyclic()).then(|| {
        let best = forest.best_trees().unwrap().take(TREES).map(Result::unwrap);
        let best: Vec<_> = best.map(|(weight, tree)| (weight.to_string(), spans(tree))).collect();
        let random: Vec<_> =
            forest.random_trees(7).unwrap().take(3).map(|it| spans(it.unwrap())).collect();
        let kept = forest.filter(|it| it.alternative_index() != Some(1)).map(|it| it.to_string());
        (best, random, kept, forest.total_weight().unwrap().to_string())
    });
    (forest.count(), forest.is_ambiguous(), first, weighed)
}

#[test]
fn every_fast_path_runs_and_gives_the_oracles_trees_and_errors() {
    // CYK fills tiles only where it has threads to give them to.
    let threads = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    threads.install(|| {
        let runs = RefCell::new(BTreeMap::new());
        check(5, prop_oneof![3 => sketches(), 1 => list_sketches()], |sketch, rng| {
            let usual = parsers(&sketch.grammar());
            let all: Vec<_> = at_each_tier(&usual).into_iter().chain([usual[0].clone()]).collect();
            for input in short_inputs(sketch, rng) {
                let text = text(&input);
                let result = agreed(&all, &text);
                assert_eq!(rejection_of(&result), rejection(sketch, &input), "{text:?}");
                let Ok(forest) = result else { continue };
                if let Some(trees) = Parses::new(sketch, &input).and_then(|it| it.trees()) {
                    assert_eq!(sorted_parses(forest.trees()), trees, "{text:?}");
                }
                for parser in &all[..all.len() - 1] {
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
            assert!(runs >= 10, "{:?} ran on only {runs} inputs", PATHS[path]);
        }
    });
}

#[test]
fn a_dense_forest_has_the_trees_counts_and_weights_of_a_plain_one() {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    threads.install(|| {
        check(4, sketches(), |sketch, rng| {
            let usual = parsers(&sketch.grammar());
            let dense: Vec<_> = usual.iter().map(lowered).collect();
            for input in short_inputs(sketch, rng) {
                let text = text(&input);
                let Ok(plain) = usual[0].parse(&text) else { continue };
                let forests: Vec<_> = dense.iter().map(|it| it.parse(&text).unwrap()).collect();
                assert_eq!(answers(rng.pick(&forests)), answers(&plain), "{text:?}");
                assert!(forests.iter().all(|it| it.size() == forests[0].size()), "{text:?}");
                let lines = plain.to_string().lines().count() - 1;
                assert!(forests[0].size().min(plain.size()) >= lines, "{text:?}");
            }
        });
    });
}

/// A jump needs a chain of completions to recur, which is rare within the usual short inputs. It is
/// common where each token may be any terminal, as no lookahead then ends a chain.
#[test]
fn leos_jumps_run_and_give_the_oracles_trees() {
    let runs = Cell::new(0);
    check(1, list_sketches(), |sketch, _| {
        let parser = lowered_to(&Parser::new(&sketch.grammar()).unwrap(), 1);
        let any = Token::all().reduce(Token::or).unwrap();
        for input in [vec![any; 8], vec![any; 9]] {
            let text = text(&input);
            let (result, work) = parser.parse_counting(&text);
            assert_eq!(rejection_of(&result), rejection(sketch, &input), "{text:?}");
            if let (Ok(forest), Some(parses)) = (result, Parses::new(sketch, &input))
                && let Some(count) = parses.count()
            {
                assert_eq!(forest.count().to_string(), count.to_string(), "{text:?}");
                if let Some(trees) = parses.trees() {
                    assert_eq!(sorted_parses(forest.trees()), trees, "{text:?}");
                }
                let has_jumped =
                    work.counts().iter().any(|&(name, it)| name == "Leo jumps" && it > 0);
                runs.set(runs.get() + usize::from(has_jumped));
            }
        }
    });
    assert!(runs.get() >= 10, "Leo's jumps ran on only {} inputs", runs.get());
}
