//! The trees of a sentence, from a list of every way to give every node its children.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::Spans;
use crate::inputs::Token;
use crate::sketch::{Body, Sketch, TERMINALS};

/// Beyond this many lists of children for one body, the oracle gives up.
const MOST_LISTS: usize = 400;
/// It gives up on listing trees after making this many subtrees.
const MOST_SUBTREES: usize = 2000;

/// A rule over a stretch of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item {
    pub(crate) rule: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Child {
    Leaf { terminal: usize, at: usize },
    Node(Item),
}

impl Child {
    pub(crate) fn end(self) -> usize {
        match self {
            Self::Leaf { at, .. } => at + 1,
            Self::Node(item) => item.end,
        }
    }
}

/// A tree. A leaf has no children, and its alternative is 0.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Parse {
    pub(crate) top: Child,
    pub(crate) alternative: usize,
    pub(crate) children: Vec<Parse>,
}

impl fmt::Debug for Parse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.top {
            Child::Leaf { terminal, at } => write!(f, "{}@{at}", TERMINALS[terminal]),
            Child::Node(Item { rule, start, end }) => {
                write!(f, "r{rule}/{}@{start}..{end}{:?}", self.alternative, self.children)
            }
        }
    }
}

/// Lists of children by where they end. The flag says that a repetition could add to the list
/// without end, by children that span nothing.
type Lists = BTreeSet<(usize, Vec<Child>, bool)>;

pub(crate) struct Parses {
    pub(crate) root: Item,
    /// For each item that is part of some parse, its alternatives with their children.
    pub(crate) ways: BTreeMap<Item, Vec<(usize, Vec<Child>)>>,
    /// Some node can have any number of children, so `ways` is not complete.
    pub(crate) endless: bool,
}

impl Parses {
    /// `input` is a sentence. Returns `None` if it is too ambiguous for brute force.
    pub(crate) fn new(sketch: &Sketch, input: &[Token]) -> Option<Self> {
        let matcher = Matcher { input, spans: Spans::new(sketch, input) };
        let root = Item { rule: 0, start: 0, end: input.len() };
        let mut parses = Self { root, ways: BTreeMap::new(), endless: false };
        let mut pending = vec![root];
        while let Some(item) = pending.pop() {
            if parses.ways.contains_key(&item) {
                continue;
            }
            let (mut ways, mut seen) = (Vec::new(), BTreeSet::new());
            for (index, production) in sketch.rules[item.rule].productions.iter().enumerate() {
                let nothing = Lists::from([(item.start, Vec::new(), false)]);
                for (end, children, endless) in
                    matcher.extend(nothing, &production.body, item.end)?
                {
                    parses.endless |= endless && end == item.end;
                    if end == item.end && seen.insert((production.alias, children.clone())) {
                        pending.extend(items(&children));
                        ways.push((index, children));
                    }
                }
            }
            parses.ways.insert(item, ways);
        }
        Some(parses)
    }

    /// The number of trees, or `None` if it is infinite.
    pub(crate) fn count(&self) -> Option<u128> {
        let (sum, product) = (u128::saturating_add, u128::saturating_mul);
        self.evaluate(|_, ways| {
            ways.iter().map(|it| it.iter().copied().fold(1, product)).fold(0, sum)
        })
        .map(|counts| counts[&self.root])
    }

    /// A value for each item from those of the items in each of its ways, unless there is a cycle.
    pub(crate) fn evaluate<T: Copy>(
        &self,
        value: impl Fn(Item, Vec<Vec<T>>) -> T,
    ) -> Option<BTreeMap<Item, T>> {
        let mut values = BTreeMap::new();
        while !self.endless && !values.contains_key(&self.root) {
            let known = values.len();
            for (&item, ways) in self.ways.iter().rev() {
                let of = |(_, children): &(_, Vec<_>)| {
                    items(children).map(|it| values.get(&it).copied()).collect()
                };
                if !values.contains_key(&item)
                    && let Some(below) = ways.iter().map(of).collect()
                {
                    values.insert(item, value(item, below));
                }
            }
            if values.len() == known {
                return None;
            }
        }
        (!self.endless).then_some(values)
    }

    /// The trees in which no item lies beneath itself, in sorted order, if they are few.
    pub(crate) fn trees(&self) -> Option<Vec<Parse>> {
        if self.endless {
            return None;
        }
        let mut trees = self.trees_of(Child::Node(self.root), &[], &mut { MOST_SUBTREES })?;
        trees.sort();
        Some(trees)
    }

    fn trees_of(&self, top: Child, above: &[Item], fuel: &mut usize) -> Option<Vec<Parse>> {
        let bare = |alternative| Parse { top, alternative, children: Vec::new() };
        let Child::Node(item) = top else { return Some(vec![bare(0)]) };
        let (mut trees, above) = (Vec::new(), [above, &[item]].concat());
        for (alternative, children) in &self.ways[&item] {
            if items(children).any(|child| above.contains(&child)) {
                continue;
            }
            let mut begun = vec![bare(*alternative)];
            for &child in children {
                let subtrees = self.trees_of(child, &above, fuel)?;
                *fuel = fuel.checked_sub(1 + begun.len() * subtrees.len())?;
                let pairs = begun.iter().flat_map(|tree| subtrees.iter().map(move |it| (tree, it)));
                begun = pairs
                    .map(|(tree, subtree)| {
                        let mut tree = tree.clone();
                        tree.children.push(subtree.clone());
                        tree
                    })
                    .collect();
            }
            trees.extend(begun);
        }
        Some(trees)
    }

    /// Whether each node of `tree` has children that it may have.
    pub(crate) fn allows(&self, tree: &Parse) -> bool {
        let Child::Node(item) = tree.top else { return true };
        let way = (tree.alternative, tree.children.iter().map(|child| child.top).collect());
        self.ways.get(&item).is_some_and(|ways| ways.contains(&way))
            && tree.children.iter().all(|child| self.allows(child))
    }

    /// The items that have a tree with none of `banned` in it.
    pub(crate) fn finishable(&self, banned: &[Item]) -> BTreeSet<Item> {
        let mut known = BTreeSet::new();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (item, ways) in self.ways.iter().filter(|(item, _)| !banned.contains(item)) {
                if ways.iter().any(|(_, children)| items(children).all(|it| known.contains(&it))) {
                    changed |= known.insert(*item);
                }
            }
        }
        known
    }
}

pub(crate) fn items(children: &[Child]) -> impl Iterator<Item = Item> {
    children.iter().filter_map(|child| match *child {
        Child::Node(item) => Some(item),
        Child::Leaf { .. } => None,
    })
}

struct Matcher<'a> {
    input: &'a [Token],
    spans: Spans<'a>,
}

impl Matcher<'_> {
    /// Each of `lists`, followed by each list of children that fits `body` and stays within `limit`.
    fn extend(&self, lists: Lists, body: &Body, limit: usize) -> Option<Lists> {
        let append = |options: &dyn Fn(usize) -> Vec<Child>| -> Lists {
            let longer = lists.iter().flat_map(|(at, list, endless)| {
                options(*at).into_iter().map(|it| (it.end(), [list, &[it][..]].concat(), *endless))
            });
            longer.collect()
        };
        let lists = match *body {
            Body::Terminal(terminal) => append(&|at| {
                let fits = at < limit && self.input[at].has(terminal);
                Vec::from_iter(fits.then_some(Child::Leaf { terminal, at }))
            }),
            Body::Rule(rule) => append(&|start| {
                let ends = (start..=limit).filter(|&end| self.spans.derives(rule, start, end));
                ends.map(|end| Child::Node(Item { rule, start, end })).collect()
            }),
            Body::Sequence(ref items) => {
                items.iter().try_fold(lists, |lists, item| self.extend(lists, item, limit))?
            }
            Body::Choice(ref items) => items.iter().try_fold(Lists::new(), |all, item| {
                Some(&all | &self.extend(lists.clone(), item, limit)?)
            })?,
            Body::Repeat(ref body, min, max) => {
                let least = (0..min).try_fold(lists, |lists, _| self.extend(lists, body, limit))?;
                match max {
                    Some(max) => (min..max).try_fold(least, |lists, _| {
                        Some(&self.extend(lists.clone(), body, limit)? | &lists)
                    })?,
                    None => self.extend_freely(least, body, limit)?,
                }
            }
        };
        (lists.len() <= MOST_LISTS).then_some(lists)
    }

    /// The same, for any number of `body`.
    fn extend_freely(&self, mut pending: Lists, body: &Body, limit: usize) -> Option<Lists> {
        let mut lists = Lists::new();
        while let Some(list) = pending.pop_first() {
            for (end, children, endless) in self.extend([list.clone()].into(), body, limit)? {
                if end > list.0 {
                    pending.insert((end, children, endless));
                } else if (endless || children.len() > list.1.len()) && !list.2 {
                    pending.insert((end, list.1.clone(), true));
                }
            }
            lists.insert(list);
            if lists.len() > MOST_LISTS {
                return None;
            }
        }
        Some(lists)
    }
}
