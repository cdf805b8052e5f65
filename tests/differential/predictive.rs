//! A fourth witness: where a grammar is LL(1), its table-driven parser agrees with the engines.

use proptest::prelude::*;
use spinney::{Lexer, Parser, ll1};

use crate::deriver::Deriver;
use crate::inputs::{damage, text};
use crate::run::check;
use crate::sketch::Sketch;
use crate::strategy::{list_sketches, sketches};

/// Its terminals are one letter each, since two on one token would be a conflict.
fn general_parser(sketch: &Sketch) -> Parser {
    let mut builder = spinney::Grammar::builder();
    let terminals = ["a", "b", "c"].map(|letter| builder.literal(letter));
    Parser::new(&sketch.grammar_over(builder, &terminals).with_lexer(Lexer::Longest)).unwrap()
}

#[test]
fn an_ll1_parser_gives_the_only_tree_or_the_same_error() {
    let is_ll1 = |sketch: &Sketch| {
        Deriver::new(sketch).has_sentences()
            && ll1::Table::new(&general_parser(sketch)).unwrap().is_ll1()
    };
    let sketches = prop_oneof![sketches(), list_sketches()].prop_filter("it is not LL(1)", is_ll1);
    check(5, sketches, |sketch, rng| {
        let (general, deriver) = (general_parser(sketch), Deriver::new(sketch));
        let predictive = ll1::Parser::new(&general).unwrap();
        for length in [0, 2, 4, 8, 40] {
            let mut input = deriver.sentence(length, rng).unwrap();
            for _ in 0..3 {
                let text = text(&input);
                let wanted = general.parse(&text).map(|forest| {
                    assert_eq!(forest.count(), 1, "{text:?}");
                    forest.first_tree().unwrap()
                });
                assert_eq!(predictive.recognize(&text).err(), wanted.clone().err(), "{text:?}");
                assert_eq!(predictive.parse(&text), wanted, "{text:?}");
                damage(&mut input, rng);
            }
        }
    });
}
