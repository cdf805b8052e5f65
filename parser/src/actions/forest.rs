//! Every value of a forest, as a fold in the semiring of sets of lists of children.
//!
//! The fold sees the concrete tree, so shaping happens here: a finished node is one [`Child`] that
//! carries the items which it gives its parent.
//!
//! A product joins each list of one set to each list of another, and a sum is a union. In `9-5-3`
//! the root has two lists of children, with the values `4 "-" 3` and `9 "-" 2`, and its action
//! turns them into the set of 1 and 7. Equal lists are kept once, so many trees can cost few
//! actions.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::forest::{Branch, Leaf, Semiring};
use spinney_common::grammar::{RuleId, Shape, Symbol};
use spinney_common::internal::{Meter, hidden_children};
use spinney_common::{Forest, LimitError};

use super::rope::{Rope, RopeBuilder};
use super::{Actions, Failure, Item, Phrase, ValueError};

/// The steps that it costs to allocate, hash or evaluate one child.
const STEPS_PER_CHILD: usize = 16;

pub(super) fn all_values<T: Clone + Eq + Hash>(
    actions: &Actions<'_, T>,
    forest: &Forest<'_>,
) -> Result<Vec<T>, ValueError> {
    let mut evaluation = Evaluation {
        actions,
        forest,
        meter: forest.meter(),
        ropes: RopeBuilder::default(),
        hidden: FxHashMap::default(),
        refusal: None,
        abort: None,
    };
    let roots = forest.fold(&mut evaluation)?.lists;
    match (evaluation.abort, evaluation.refusal) {
        (Some(error), _) => return Err(error),
        (None, Some(failure)) if roots.is_empty() => return Err(failure.located(forest.text())),
        _ => {}
    }

    let mut values = Vec::new();
    for root in roots.into_iter().flat_map(Rope::into_vec) {
        // Only an inlined start rule gives other than one item.
        let value = match root.items.into_only() {
            Some(item) => item.into_value(),
            None => {
                let (name, span) = (forest.grammar().name(root.symbol), root.span);
                Err(Failure::no_action(&Phrase::new(name, forest.text(), span.unwrap_or_default())))
            }
        };
        values.push(value.map_err(|failure| failure.located(forest.text()))?);
    }
    // Trees that differ in the text that they ignore can have one value at several spans.
    if values.len() > 1 {
        let mut seen = FxHashSet::default();
        let mut is_new = Vec::from_iter(values.iter().map(|value| seen.insert(value))).into_iter();
        values.retain(|_| is_new.next() == Some(true));
    }
    Ok(values)
}

/// A child in the concrete tree.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Child<'p, T> {
    symbol: Symbol,
    /// From its first leaf to its last, if it has any.
    span: Option<Range<usize>>,
    /// A leaf has none until its parent is known, which may hide it.
    items: Rope<Item<'p, T>>,
}

type List<'p, T> = Rope<Child<'p, T>>;

/// A set of lists of children, in the order that they were found.
struct ListSet<'p, T> {
    lists: Vec<List<'p, T>>,
    /// Empty until there is a second list, so that no value is hashed where there is no ambiguity.
    seen: FxHashSet<List<'p, T>>,
}

impl<'p, T> ListSet<'p, T> {
    fn of(lists: Vec<List<'p, T>>) -> Self {
        Self { lists, seen: FxHashSet::default() }
    }
}

struct Evaluation<'p, 't, T> {
    actions: &'p Actions<'p, T>,
    forest: &'p Forest<'t>,
    meter: Meter,
    ropes: RopeBuilder,
    /// For an alternative and the symbols of a node's children, which of them are hidden.
    hidden: FxHashMap<(RuleId, usize, Vec<Symbol>), Vec<bool>>,
    /// The first failure of an action.
    refusal: Option<Failure>,
    /// Once this is set, every set is empty.
    abort: Option<ValueError>,
}

impl<'p, T: Clone + Eq + Hash> Evaluation<'p, '_, T> {
    /// Pays for going through some children, and says whether the evaluation goes on. Shared empty
    /// nodes can make them far more than the ropes that hold them.
    fn afford(&mut self, children: usize) -> bool {
        if self.abort.is_none() {
            self.abort = self.spend(children).err().map(ValueError::Limit);
        }
        self.abort.is_none()
    }

    fn spend(&mut self, children: usize) -> Result<(), LimitError> {
        self.meter.afford(children.saturating_mul(size_of::<Item<'p, T>>()))?;
        let bytes = || self.ropes.bytes::<Child<'p, T>>().max(self.ropes.bytes::<Item<'p, T>>());
        self.meter.spend((children + 1).saturating_mul(STEPS_PER_CHILD), bytes)
    }

    fn insert(&mut self, set: &mut ListSet<'p, T>, list: List<'p, T>) {
        if set.lists.is_empty() {
            return set.lists.push(list);
        }
        let unseen = if set.seen.is_empty() { &set.lists[..] } else { &[] };
        let children = unseen.iter().chain([&list]).flat_map(Rope::iter);
        if self.afford(children.fold(0, |sum, it| it.items.len().max(1).saturating_add(sum))) {
            set.seen.extend(unseen.iter().cloned());
            set.lists.extend(set.seen.insert(list.clone()).then_some(list));
        }
    }

    /// Shapes a node with these children, and runs its action unless a limit is reached.
    fn reduce(
        &mut self,
        branch: &Branch<'_>,
        children: Vec<Child<'p, T>>,
    ) -> Result<Option<Child<'p, T>>, Failure> {
        let (grammar, text) = (self.forest.grammar(), self.forest.text());
        let rule = grammar.rule(branch.rule());
        let alternative = &rule.alternatives()[branch.alternative_index()];
        let symbols = children.iter().map(|child| child.symbol).collect();
        let hidden = (self.hidden.entry((branch.rule(), branch.alternative_index(), symbols)))
            .or_insert_with_key(|(.., symbols)| hidden_children(alternative, symbols));

        let spans = children.iter().filter_map(|child| child.span.clone());
        let span = spans.reduce(|first, last| first.start..last.end);
        let mut items = Rope::EMPTY;
        for (child, &hidden) in children.into_iter().zip(&*hidden) {
            let shown = match (child.symbol, child.span) {
                (Symbol::Terminal(terminal), Some(span)) if !hidden => {
                    let leaf = Phrase::new(grammar.name(terminal), text, span);
                    self.ropes.one(self.actions.leaf(leaf)?)
                }
                _ => child.items,
            };
            items = self.ropes.join(items, shown);
        }

        let inlined = alternative.alias().is_none()
            && match rule.shape() {
                Shape::Inline => true,
                Shape::InlineSingle => items.len() == 1,
                _ => false,
            };
        if !inlined {
            if !self.afford(items.len()) {
                return Ok(None);
            }
            let name = alternative.alias().unwrap_or(rule.label());
            let phrase = Phrase::new(name, text, span.clone().unwrap_or(branch.span()));
            items = self.ropes.one(self.actions.node(phrase, items.into_vec().into_iter())?);
        }
        Ok(Some(Child { symbol: branch.rule().into(), span, items }))
    }
}

impl<'p, 't, T: Clone + Eq + Hash> Semiring<'t> for Evaluation<'p, 't, T> {
    type Value = ListSet<'p, T>;

    fn one(&mut self) -> Self::Value {
        ListSet::of(vec![Rope::EMPTY])
    }

    fn add(&mut self, mut a: Self::Value, b: Self::Value) -> Self::Value {
        b.lists.into_iter().for_each(|list| self.insert(&mut a, list));
        a
    }

    fn multiply(&mut self, left: Self::Value, right: &Self::Value) -> Self::Value {
        let mut product = Vec::new();
        for first in &left.lists {
            for second in &right.lists {
                if !self.afford(0) {
                    return ListSet::of(Vec::new());
                }
                product.push(self.ropes.join(first.clone(), second.clone()));
            }
        }
        ListSet::of(product)
    }

    fn leaf(&mut self, leaf: Leaf<'t>) -> Self::Value {
        let (symbol, span) = (leaf.terminal().into(), Some(leaf.span()));
        ListSet::of(vec![self.ropes.one(Child { symbol, span, items: Rope::EMPTY })])
    }

    fn node(&mut self, branch: Branch<'t>, children: Self::Value) -> Self::Value {
        let mut nodes = ListSet::of(Vec::new());
        for list in children.lists {
            if !self.afford(list.len()) {
                break;
            }
            match self.reduce(&branch, list.into_vec()) {
                Ok(Some(node)) => self.insert(&mut nodes, self.ropes.one(node)),
                Ok(None) => break,
                Err(failure) if failure.is_misuse => {
                    self.abort = Some(failure.located(self.forest.text()));
                }
                Err(failure) => _ = self.refusal.get_or_insert(failure),
            }
        }
        nodes
    }
}
