//! Ranking, indexing, sampling, folding and filtering, against plain enumeration.

use std::collections::BTreeMap;

use spinney::forest::{Branch, Leaf, Semiring};
use spinney::{Forest, Tree};

use crate::oracle::{Child, Item, Parse};
use crate::rng::Rng;
use crate::run::check;
use crate::sketch::Sketch;
use crate::strategy::sketches;
use crate::trees::{for_each_forest, parse_of, sorted_parses};

const MOST_TREES: usize = 60;

/// Checks `property` on forests with few enough trees to list, cyclic ones among them.
fn check_small_forests(share: u64, property: impl Fn(&Sketch, &Forest, &[Tree], &mut Rng)) {
    check(share, sketches(), |sketch, rng| {
        for_each_forest(sketch, rng, |forest, _, rng| {
            let trees: Vec<_> = forest.trees().take(MOST_TREES + 1).collect();
            if trees.len() <= MOST_TREES {
                property(sketch, forest, &trees, rng);
            }
        });
    });
}

fn weight(sketch: &Sketch, tree: &Parse) -> f64 {
    let Child::Node(item) = tree.top else { return 1.0 };
    let own = sketch.rules[item.rule].productions[tree.alternative].weight;
    tree.children.iter().map(|child| weight(sketch, child)).product::<f64>() * own
}

pub(crate) fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.max(b)
}

#[test]
fn the_best_trees_are_all_the_trees_from_the_heaviest_down() {
    check_small_forests(4, |sketch, forest, trees, _| {
        let text = forest.text();
        let mut weights: Vec<_> = trees.iter().map(|it| weight(sketch, &parse_of(it))).collect();
        weights.sort_by(|a, b| b.total_cmp(a));
        let total = forest.total_weight().unwrap().to_f64();
        assert!(is_close(total, weights.iter().sum()), "{text:?}: {total} for {weights:?}");

        let best: Vec<_> = forest.best_trees().unwrap().map(Result::unwrap).collect();
        for ((given, tree), &wanted) in best.iter().zip(&weights) {
            let found = [given.to_f64(), tree.weight().to_f64(), weight(sketch, &parse_of(tree))];
            assert!(
                found.iter().all(|&it| is_close(it, wanted)),
                "{text:?}: {best:?} for {weights:?}"
            );
        }
        let best = sorted_parses(best.into_iter().map(|(_, tree)| tree));
        assert_eq!(best, sorted_parses(trees.to_vec()), "{text:?}");
    });
}

#[test]
fn without_weights_the_best_tree_is_the_first() {
    check(8, sketches(), |sketch, rng| {
        let mut sketch = sketch.clone();
        sketch.rules.iter_mut().flat_map(|it| &mut it.productions).for_each(|it| it.weight = 1.0);
        for_each_forest(&sketch, rng, |forest, parses, _| {
            if parses.count().is_some() || forest.trees().nth(MOST_TREES).is_none() {
                let (_, best) = forest.best_trees().unwrap().next().unwrap().unwrap();
                assert_eq!(best, forest.first_tree().unwrap(), "{:?}", forest.text());
            }
        });
    });
}

#[test]
fn the_nth_tree_is_the_one_that_iteration_reaches() {
    check_small_forests(4, |_, forest, trees, rng| {
        for index in
            [0, rng.below(trees.len()), rng.below(trees.len()), trees.len() - 1, trees.len()]
        {
            let tree = forest.nth_tree(index as u64).unwrap();
            assert_eq!(tree.as_ref(), trees.get(index), "tree {index} of {:?}", forest.text());
        }
    });
}

#[test]
fn random_trees_are_uniform() {
    const DRAWS_EACH: usize = 100;
    check_small_forests(10, |_, forest, trees, rng| {
        if !(2..=7).contains(&trees.len()) {
            return;
        }
        let mut hits = vec![0_usize; trees.len()];
        let draws = forest.random_trees(rng.below(1 << 30) as u64).unwrap().map(Result::unwrap);
        for drawn in draws.take(DRAWS_EACH * trees.len()) {
            hits[trees.iter().position(|tree| *tree == drawn).expect("a tree of the forest")] += 1;
        }
        // With six degrees of freedom or fewer, chance passes 50 less than once in 10^8 tries.
        let chi_squared =
            hits.iter().map(|it| it.abs_diff(DRAWS_EACH).pow(2)).sum::<usize>() / DRAWS_EACH;
        assert!(chi_squared < 50, "{:?}: {hits:?}", forest.text());
    });
}

/// The free semiring: a value lists every sequence of subtrees.
struct Listing;

impl Semiring<'_> for Listing {
    type Value = Vec<Vec<Parse>>;

    fn one(&mut self) -> Self::Value {
        vec![Vec::new()]
    }

    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        [a, b].concat()
    }

    fn multiply(&mut self, left: Self::Value, right: &Self::Value) -> Self::Value {
        left.iter()
            .flat_map(|left| right.iter().map(move |right| [&left[..], right].concat()))
            .collect()
    }

    fn leaf(&mut self, leaf: Leaf<'_>) -> Self::Value {
        let top = Child::Leaf { terminal: leaf.terminal().index(), at: leaf.span().start };
        vec![vec![Parse { top, alternative: 0, children: Vec::new() }]]
    }

    fn node(&mut self, branch: Branch<'_>, children: Self::Value) -> Self::Value {
        let (span, alternative) = (branch.span(), branch.alternative_index());
        let top =
            Child::Node(Item { rule: branch.rule().index(), start: span.start, end: span.end });
        children.into_iter().map(|children| vec![Parse { top, alternative, children }]).collect()
    }
}

#[test]
fn a_fold_in_the_free_semiring_lists_the_trees() {
    check_small_forests(4, |_, forest, trees, _| {
        let mut listed = forest.fold(&mut Listing).unwrap().concat();
        listed.sort();
        assert_eq!(listed, sorted_parses(trees.to_vec()), "{:?}", forest.text());
    });
}

fn passes(tree: &Parse, keep: &mut impl FnMut(Item, usize) -> bool) -> bool {
    let Child::Node(item) = tree.top else { return true };
    keep(item, tree.alternative) && tree.children.iter().all(|child| passes(child, keep))
}

#[test]
fn a_filter_leaves_the_trees_whose_nodes_all_pass() {
    check_small_forests(4, |_, forest, trees, rng| {
        let mut verdicts = BTreeMap::new();
        let mut keep = |item, way| *verdicts.entry((item, way)).or_insert_with(|| !rng.one_in(6));
        let mut wanted = sorted_parses(trees.to_vec());
        wanted.retain(|tree| passes(tree, &mut keep));

        let filtered = forest.filter(|derivation| {
            let (rule, span) =
                (derivation.node().rule().unwrap().index(), derivation.node().span());
            keep(
                Item { rule, start: span.start, end: span.end },
                derivation.alternative_index().unwrap(),
            )
        });
        let text = forest.text();
        assert_eq!(sorted_parses(filtered.iter().flat_map(Forest::trees)), wanted, "{text:?}");
        if let Some(filtered) = filtered.filter(|it| !it.is_cyclic()) {
            assert_eq!(filtered.count(), wanted.len() as u64, "{text:?}");
            assert_eq!(filtered.is_ambiguous(), wanted.len() > 1, "{text:?}");
        }
        assert_eq!(forest.filter(|_| true).unwrap().to_string(), forest.to_string(), "{text:?}");
    });
}
