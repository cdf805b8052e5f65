//! A forest holds the oracle's trees, and the first is the one that the rules of preference name.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use spinney::tree::Node;
use spinney::{Forest, Parser, Tree};

use crate::inputs::{short_inputs, text};
use crate::oracle::{Child, Item, Parse, Parses, Spans, items};
use crate::rng::Rng;
use crate::run::check;
use crate::sketch::Sketch;
use crate::strategy::sketches;

/// A tree in the oracle's terms.
pub(crate) fn parse_of(tree: &Tree<'_>) -> Parse {
    fn convert(node: Node<'_, '_>) -> Parse {
        let (start, end) = (node.span().start, node.span().end);
        let top = match node.rule() {
            Some(rule) => Child::Node(Item { rule: rule.index(), start, end }),
            None => Child::Leaf { terminal: node.terminal().unwrap().index(), at: start },
        };
        let alternative = node.alternative_index().unwrap_or(0);
        Parse { top, alternative, children: node.children().map(convert).collect() }
    }
    convert(tree.root())
}

pub(crate) fn sorted_parses<'t>(trees: impl IntoIterator<Item = Tree<'t>>) -> Vec<Parse> {
    let mut parses: Vec<_> = trees.into_iter().map(|tree| parse_of(&tree)).collect();
    parses.sort();
    parses
}

/// Shows `property` the forests of a few sentences, each with the oracle's view of it. The engines
/// are known to agree, so one of them stands for all.
pub(crate) fn for_each_forest(
    sketch: &Sketch,
    rng: &mut Rng,
    mut property: impl FnMut(&Forest<'_>, &Parses, &mut Rng),
) {
    let engine = *rng.pick(spinney::Engine::ALL);
    let parser = Parser::new(&sketch.grammar()).unwrap().with_engine(engine);
    for input in short_inputs(sketch, rng) {
        if Spans::new(sketch, &input).is_sentence()
            && let Some(parses) = Parses::new(sketch, &input)
        {
            property(&parser.parse(&text(&input)).unwrap(), &parses, rng);
        }
    }
}

#[test]
fn the_count_and_the_trees_are_the_oracles() {
    check(1, sketches(), |sketch, rng| {
        for_each_forest(sketch, rng, |forest, parses, _| {
            let (text, count) = (forest.text(), parses.count());
            if count != Some(u128::MAX) {
                let count = count.map_or("infinite".to_owned(), |count| count.to_string());
                assert_eq!(forest.count().to_string(), count, "{text:?}");
            }
            assert_eq!(forest.is_cyclic(), count.is_none(), "{text:?}");
            assert_eq!(forest.is_ambiguous(), count != Some(1), "{text:?}");
            match parses.trees() {
                Some(trees) => assert_eq!(sorted_parses(forest.trees()), trees, "{text:?}"),
                None => {
                    let some = sorted_parses(forest.trees().take(10));
                    assert!(
                        !some.is_empty() && some.is_sorted_by(|a, b| a < b),
                        "{text:?}: {some:?}"
                    );
                }
            }
        });
    });
}

#[test]
fn the_first_tree_takes_the_preferred_way_at_every_node() {
    check(2, sketches(), |sketch, rng| {
        for_each_forest(sketch, rng, |forest, parses, _| {
            let first = forest.first_tree().unwrap();
            assert_eq!(forest.trees().next().as_ref(), Some(&first), "{:?}", forest.text());
            let priorities = parses.evaluate(|item, ways: Vec<Vec<i32>>| {
                let best = ways.iter().map(|below| below.iter().sum::<i32>()).max();
                sketch.rules[item.rule].priority + best.unwrap()
            });
            // On a cycle, a greatest sum of priorities need not exist.
            let ranked = sketch.rules.iter().any(|rule| rule.priority != 0);
            if !parses.endless && (priorities.is_some() || !ranked) {
                let order = Order { parses, priorities: priorities.unwrap_or_default() };
                let first = parse_of(&first);
                let fault = order.fault(&first, &[]);
                assert!(fault.is_none(), "{:?}: {first:?} passes over {fault:?}", forest.text());
            }
        });
    });
}

struct Order<'p> {
    parses: &'p Parses,
    /// For each item, the greatest sum of priorities over one of its trees.
    priorities: BTreeMap<Item, i32>,
}

impl Order<'_> {
    /// The greater is preferred. A list of children that has ended beats any that goes on.
    fn merit(&self, alternative: usize, children: &[Child]) -> impl Ord + use<> {
        let priority: i32 = items(children).filter_map(|it| self.priorities.get(&it)).sum();
        let ends: Vec<_> = children.iter().map(|child| child.end()).chain([usize::MAX]).collect();
        (priority, Reverse(alternative), ends)
    }

    /// A way that some node of `tree` should have taken.
    fn fault(&self, tree: &Parse, above: &[Item]) -> Option<(Item, &(usize, Vec<Child>))> {
        let Child::Node(item) = tree.top else { return None };
        assert!(!above.contains(&item), "{tree:?} goes round a cycle");
        let above = [above, &[item]].concat();
        let taken = (tree.alternative, tree.children.iter().map(|it| it.top).collect::<Vec<_>>());
        let ways = &self.parses.ways[&item];
        assert!(ways.contains(&taken), "{tree:?} is no parse");

        let merit = self.merit(taken.0, &taken.1);
        let mut finishable: Option<BTreeSet<Item>> = None;
        let better = ways.iter().filter(|way| self.merit(way.0, &way.1) > merit).find(|way| {
            let finishable = finishable.get_or_insert_with(|| self.parses.finishable(&above));
            items(&way.1).all(|child| finishable.contains(&child))
        });
        let beneath = || tree.children.iter().find_map(|child| self.fault(child, &above));
        better.map(|way| (item, way)).or_else(beneath)
    }
}
