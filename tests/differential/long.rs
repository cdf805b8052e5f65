//! Inputs long enough for what only long inputs reach: Earley's jumps along right recursion, the
//! derivative engine's compaction and collection, and CYK's bands and parallel tiles.

use std::collections::HashSet;

use proptest::prelude::*;
use spinney::forest::Child;
use spinney::{Engine, Forest, Limits, ParseError, Parser};

use crate::agreement::agreed;
use crate::deriver::Deriver;
use crate::fast_paths::{at_each_tier, lowered};
use crate::inputs::{Token, damage, text};
use crate::rng::Rng;
use crate::run::check_dear;
use crate::sketch::{Body, Sketch, parsers};
use crate::strategy::{list_sketches, sketches};

fn with_long_sentences(sketches: impl Strategy<Value = Sketch>) -> impl Strategy<Value = Sketch> {
    sketches.prop_filter("its sentences are short", |it| Deriver::new(it).is_roomy(&Body::Rule(0)))
}

fn recursive_sketches() -> impl Strategy<Value = Sketch> {
    with_long_sentences(prop_oneof![sketches(), list_sketches()])
}

/// A sentence of about `length` tokens, or of fewer where a parse would cost more than `steps`.
fn affordable_sentence(
    sketch: &Sketch,
    mut length: usize,
    steps: u64,
    rng: &mut Rng,
) -> Vec<Token> {
    let limits = Limits::new().with_steps(steps);
    let parser = Parser::new(&sketch.grammar()).unwrap().with_limits(limits);
    let deriver = Deriver::new(sketch);
    loop {
        let sentence = deriver.sentence(length, rng).unwrap();
        match parser.parse(&text(&sentence)) {
            Ok(_) => return sentence,
            Err(ParseError::Limit(_)) if length == 0 => return Vec::new(),
            Err(ParseError::Limit(_)) => length /= 3,
            Err(error) => panic!("{:?} is a sentence: {error}", text(&sentence)),
        }
    }
}

/// The engines share the forest's reader, so their agreement says nothing of it.
fn assert_children_tile_their_parents(forest: &Forest<'_>) {
    let (mut next, mut seen) = (vec![forest.root()], HashSet::new());
    while let Some(node) = next.pop() {
        for derivation in node.derivations() {
            let mut at = node.span().start;
            for child in derivation.children() {
                let span = match child {
                    Child::Leaf(leaf) => leaf.span(),
                    Child::Node(child) => {
                        next.extend(seen.insert(child.id()).then_some(child));
                        child.span()
                    }
                };
                assert_eq!(span.start, at, "{:?}", forest.text());
                at = span.end;
            }
            assert_eq!(at, node.span().end, "{:?}", forest.text());
        }
    }
}

fn compare_on_sentence_and_near_miss(sketch: &Sketch, mut input: Vec<Token>, rng: &mut Rng) {
    let mut parsers = parsers(&sketch.grammar());
    if input.len() < 100 {
        let lowered = at_each_tier(&parsers);
        parsers.extend([0, 1, 2].map(|_| rng.pick(&lowered).clone()));
    }
    let forgetful = Parser::new(&sketch.grammar()).unwrap();
    parsers.push(forgetful.with_limits(Limits::new().with_cache(0)));
    let sentence = text(&input);
    if let Ok(forest) = agreed(&parsers, &sentence) {
        let tree = forest.first_tree().unwrap();
        assert_eq!(tree.root().span(), 0..input.len(), "{sentence:?}");
        assert_children_tile_their_parents(&forest);
    }
    damage(&mut input, rng);
    let damaged = text(&input);
    let errors: Vec<_> = parsers.iter().map(|parser| parser.recognize(&damaged).err()).collect();
    assert!(errors.iter().all(|error| *error == errors[0]), "{damaged:?}: {errors:?}");
}

#[test]
fn the_engines_agree_on_dozens_of_tokens() {
    check_dear(200, recursive_sketches(), |sketch, rng| {
        let input = affordable_sentence(sketch, 20 + rng.below(60), 5_000, rng);
        compare_on_sentence_and_near_miss(sketch, input, rng);
    });
}

#[test]
fn the_engines_agree_on_a_thousand_tokens() {
    check_dear(20, recursive_sketches(), |sketch, rng| {
        let input = affordable_sentence(sketch, 500 + rng.below(1000), 50_000, rng);
        compare_on_sentence_and_near_miss(sketch, input, rng);
    });
}

#[test]
fn the_linear_engines_agree_on_many_thousands_of_tokens() {
    check_dear(10, with_long_sentences(list_sketches()), |sketch, rng| {
        let input = affordable_sentence(sketch, 10_000, 400_000, rng);
        let mut parsers = parsers(&sketch.grammar());
        parsers.retain(|parser| parser.engine() != Engine::Cyk);
        assert!(agreed(&parsers, &text(&input)).is_ok() || input.is_empty());
    });
}

/// Dense tables are the ones that CYK fills in parallel, and their forests are too large to build.
#[test]
fn cyk_gives_the_same_verdict_on_any_number_of_threads() {
    let pools = [1, 3].map(|it| rayon::ThreadPoolBuilder::new().num_threads(it).build().unwrap());
    check_dear(10, with_long_sentences(sketches()), |sketch, rng| {
        let mut input = Deriver::new(sketch).sentence(700 + rng.below(500), rng).unwrap();
        input.truncate(1200);
        if rng.one_in(2) {
            damage(&mut input, rng);
        }
        let text = text(&input);
        let earley = Parser::new(&sketch.grammar()).unwrap();
        let cyk = earley.clone().with_engine(Engine::Cyk);
        let [alone, together] = pools.each_ref().map(|pool| pool.install(|| cyk.recognize(&text)));
        assert_eq!(together, alone, "{text:?}");
        // Few of these tables repay threads, so a part is also filled with the thresholds lowered.
        let part = &text[..text.len().min(100)];
        let tiled = pools[1].install(|| lowered(&cyk).recognize(part));
        assert_eq!(tiled, cyk.recognize(part), "{part:?}");
        match earley.with_limits(Limits::new().with_steps(2_000_000)).recognize(&text) {
            Err(ParseError::Limit(_)) => {}
            verdict => assert_eq!(alone, verdict, "{text:?}"),
        }
    });
}

#[test]
fn long_streams_expect_the_same_terminals_after_every_token() {
    check_dear(100, recursive_sketches(), |sketch, rng| {
        let input = affordable_sentence(sketch, 40 + rng.below(100), 10_000, rng);
        let (text, grammar) = (text(&input), sketch.grammar());
        let parsers = parsers(&grammar);
        let mut streams: Vec<_> = parsers.iter().map(Parser::stream).collect();
        for (at, token) in input.iter().enumerate() {
            let mut next: Vec<_> = streams
                .iter_mut()
                .map(|it| (it.expected().unwrap(), it.is_complete().unwrap()))
                .collect();
            next.dedup();
            let [(expected, _)] = &next[..] else { panic!("{next:?} after {:?}", &text[..at]) };
            let mut unexpected = Vec::from_iter(grammar.terminals().map(|(id, _)| id));
            unexpected.retain(|terminal| !expected.contains(terminal));
            for stream in &mut streams {
                assert_eq!(stream.feed(&unexpected, at..at + 1), Ok(false), "{text:?} at {at}");
                assert_eq!(
                    stream.feed(&token.terminals(&grammar), at..at + 1),
                    Ok(true),
                    "{text:?} at {at}"
                );
            }
        }
        let whole = parsers[0].parse(&text);
        assert!(streams.into_iter().all(|stream| stream.finish(&text) == whole), "{text:?}");
    });
}
