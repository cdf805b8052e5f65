//! What declarations of precedence may do to any grammar at all.

use spinney::Parser;
use spinney::grammar::Associativity;

use crate::agreement::{agreed, rejection_of};
use crate::inputs::{short_inputs, text};
use crate::oracle::{Parses, rejection};
use crate::run::check;
use crate::sketch::parsers;
use crate::strategy::declared_sketches;
use crate::trees::sorted_parses;

#[test]
fn only_nonassoc_rejects_a_sentence_and_the_engines_agree() {
    check(2, declared_sketches(), |sketch, rng| {
        let parsers = parsers(&sketch.grammar());
        let may_reject = sketch.levels.contains(&Associativity::None);
        for input in short_inputs(sketch, rng) {
            let text = text(&input);
            match (rejection_of(&agreed(&parsers, &text)), rejection(sketch, &input)) {
                (Some(_), None) if may_reject => {}
                (Some(found), Some(wanted)) if may_reject => {
                    assert!(found.at <= wanted.at, "{text:?}")
                }
                (found, wanted) => assert_eq!(found, wanted, "{text:?}"),
            }
        }
    });
}

#[test]
fn declarations_only_take_trees_away() {
    check(2, declared_sketches(), |sketch, rng| {
        let parser = Parser::new(&sketch.grammar()).unwrap();
        for input in short_inputs(sketch, rng) {
            let text = text(&input);
            let Ok(forest) = parser.parse(&text) else { continue };
            let Some(parses) = Parses::new(sketch, &input).filter(|it| !it.endless) else {
                continue;
            };
            assert!(!forest.is_cyclic() || parses.count().is_none(), "{text:?}");
            let trees = sorted_parses(forest.trees().take(50));
            assert!(trees.is_sorted_by(|a, b| a < b), "{text:?} repeats a tree: {trees:?}");
            for tree in trees {
                assert!(parses.allows(&tree), "{text:?} is not {tree:?}");
            }
        }
    });
}
