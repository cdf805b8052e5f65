//! From a forest to one of Lark's trees with `_ambig` nodes, as `ambiguity="explicit"` gives.
//!
//! A node with several readings becomes an `_ambig` with a tree for each. An inlined rule has no node
//! to hold its readings, so they multiply those of its parent:
//!
//! ```text
//! start: _x _x            _ambig
//! _x: a | b        =>       start(a a)   start(a b)   start(b a)   start(b b)
//! ```
//!
//! As in Lark, parents share the trees of their children, and a reading that goes round a cycle is
//! left out.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::rc::Rc;

use pyo3::intern;
use pyo3::prelude::*;
use spinney::forest::{Child, Derivation, ForestNode};
use spinney::grammar::Shape;
use spinney::{Forest, Lexer};
use spinney_common::internal::Meter;

use super::build::Builder;
use super::objects::Object;
use super::positions::Extent;
use crate::errors::limit_error;

/// About what a reading or a run holds, in Python's objects and ours, apart from its list of children.
const BYTES_A_STEP: usize = 128;

/// What making such a thing costs, in the steps of an engine.
const STEP_COST: usize = 32;

/// A list of objects that is joined in constant time, or a long repetition would be copied for each
/// of its items. Its parts are indices into [`Fold::ropes`].
enum Rope<'py> {
    One(Object<'py>),
    Two(usize, usize),
}

/// Some consecutive children of a tree.
#[derive(Clone, Copy, Default)]
struct Run {
    rope: Option<usize>,
    extent: Option<Extent>,
}

enum State {
    Open,
    /// The runs that it may give its parent, and the greatest sum of priorities beneath it.
    Done(Rc<[Run]>, i64),
}

/// An alternative, and all of its children.
type Reading<'f, 't> = (usize, Vec<Child<'f, 't>>);

/// A node whose children are being converted.
struct Open<'f, 't> {
    node: ForestNode<'f, 't>,
    readings: Vec<Reading<'f, 't>>,
    unvisited: Vec<ForestNode<'f, 't>>,
}

struct Fold<'a, 'py> {
    builder: Builder<'a, 'py>,
    /// By the ids of nodes. One that is not here is unseen.
    states: HashMap<usize, State>,
    ropes: Vec<Rope<'py>>,
    meter: Meter,
    bytes: usize,
}

pub(super) fn convert<'py>(
    builder: Builder<'_, 'py>,
    forest: &Forest<'_>,
) -> PyResult<Object<'py>> {
    let mut fold = Fold {
        builder,
        states: HashMap::new(),
        ropes: Vec::new(),
        meter: forest.meter(),
        bytes: 0,
    };
    // Ignored text may let the start rule end in several places.
    let tops = fold.flatten(vec![Child::Node(forest.root())])?.into_iter().flatten();
    let mut trees = Vec::new();
    for top in tops {
        let Child::Node(top) = top else { continue };
        fold.visit(top)?;
        let Some(State::Done(runs, _)) = fold.states.get(&top.id()) else { continue };
        trees.extend(runs.iter().flat_map(|&it| fold.objects(it)));
    }
    fold.choice(trees)
}

impl<'py> Fold<'_, 'py> {
    /// Converts `top` and all beneath it, children first.
    fn visit(&mut self, top: ForestNode<'_, '_>) -> PyResult<()> {
        let mut path = vec![self.enter(top)?];
        while let Some(open) = path.last_mut() {
            match open.unvisited.pop() {
                Some(child) if !self.states.contains_key(&child.id()) => {
                    path.push(self.enter(child)?)
                }
                Some(_) => {}
                None => {
                    let Open { node, readings, .. } = path.pop().expect("it is the last");
                    match self.finish(node, readings, path.is_empty())? {
                        Some(done) => self.states.insert(node.id(), done),
                        None => self.states.remove(&node.id()),
                    };
                }
            }
        }
        Ok(())
    }

    fn enter<'f, 't>(&mut self, node: ForestNode<'f, 't>) -> PyResult<Open<'f, 't>> {
        self.states.insert(node.id(), State::Open);
        let mut readings = Vec::new();
        for derivation in node.derivations() {
            let alternative = derivation.alternative_index().expect("a partial node is flattened");
            let all = self.flatten(derivation.children().collect())?;
            readings.extend(all.into_iter().map(|children| (alternative, children)));
        }
        let children = readings.iter().flat_map(|(_, children)| children).rev();
        let unvisited =
            children.filter_map(|it| if let Child::Node(it) = it { Some(*it) } else { None });
        Ok(Open { node, unvisited: unvisited.collect(), readings })
    }

    /// Each list that `children` stand for, with no partial node left in it.
    fn flatten<'f, 't>(
        &mut self,
        children: Vec<Child<'f, 't>>,
    ) -> PyResult<Vec<Vec<Child<'f, 't>>>> {
        let (mut pending, mut flat) = (vec![children], Vec::new());
        while let Some(children) = pending.pop() {
            self.step(0)?;
            let partial = children.iter().enumerate().find_map(|(at, child)| match child {
                Child::Node(node) if node.is_partial() => Some((at, *node)),
                _ => None,
            });
            let Some((at, partial)) = partial else {
                flat.push(children);
                continue;
            };
            let splice = |it: Derivation<'f, 't>| {
                [&children[..at], &Vec::from_iter(it.children()), &children[at + 1..]].concat()
            };
            pending.extend(partial.derivations().map(splice));
        }
        Ok(flat)
    }

    /// The state of a node whose children have been visited. If each reading goes round a cycle, it
    /// is unseen again, since another path to it may leave some.
    fn finish(
        &mut self,
        node: ForestNode<'_, '_>,
        readings: Vec<Reading<'_, '_>>,
        is_top: bool,
    ) -> PyResult<Option<State>> {
        let (tables, id) = (self.builder.tables, node.rule().expect("a partial node is flattened"));
        let (rule, py) = (tables.grammar.rule(id), self.builder.factory.py());
        if rule.shape() == Shape::Placeholder {
            return Ok(Some(State::Done(
                [self.run(Some(py.None().into_bound(py)), None)].into(),
                0,
            )));
        }
        let mut ranked =
            Vec::from_iter(readings.iter().filter_map(|it| Some((self.priority(&it.1)?, it))));
        let Some(highest) = ranked.iter().map(|it| it.0).max() else { return Ok(None) };
        ranked.sort_by_key(|&(priority, (alternative, children))| {
            (children.is_empty(), Reverse(priority), *alternative)
        });

        let (mut runs, mut trees, mut extent) = (Vec::new(), Vec::new(), None);
        for (_, (alternative, children)) in ranked {
            let production = tables.production(id, *alternative);
            for run in self.product(children, &production.hides, rule.keeps_tokens())? {
                if production.shape == Shape::Inline && !is_top {
                    let extent =
                        self.builder.inlined(production, || self.objects(run), run.extent)?;
                    runs.push(Run { extent, ..run });
                } else {
                    let objects = self.objects(run);
                    self.step(objects.len())?;
                    let (tree, own) =
                        self.builder.node(production, objects.into_iter(), run.extent)?;
                    extent = own.filter(|_| trees.is_empty());
                    trees.push(tree);
                }
            }
        }
        if !trees.is_empty() {
            let tree = self.choice(trees)?;
            runs.push(self.run(Some(tree), extent));
        }
        Ok(Some(State::Done(runs.into(), highest.saturating_add(rule.priority().into()))))
    }

    /// The sum of the children's priorities, unless one of them goes round a cycle.
    fn priority(&self, children: &[Child<'_, '_>]) -> Option<i64> {
        let grammar = &self.builder.tables.grammar;
        children.iter().try_fold(0, |sum: i64, child| {
            Some(sum.saturating_add(match child {
                Child::Node(node)
                    if let Some(&State::Done(_, priority)) = self.states.get(&node.id()) =>
                {
                    priority
                }
                Child::Node(_) => return None,
                Child::Leaf(leaf) if grammar.lexer() == Lexer::Dynamic => {
                    grammar.terminal(leaf.terminal()).priority().into()
                }
                Child::Leaf(_) => 0,
            }))
        })
    }

    /// Each way to take one run from each child. As in Lark, a rule that keeps its tokens `lifts` the
    /// readings of its children into its own.
    fn product(
        &mut self,
        children: &[Child<'_, '_>],
        hides: &[bool],
        lifts: bool,
    ) -> PyResult<Vec<Run>> {
        let mut all = vec![Run::default()];
        for (child, &is_hidden) in children.iter().zip(hides) {
            let runs = match child {
                Child::Node(node)
                    if let Some(State::Done(runs, _)) = self.states.get(&node.id()) =>
                {
                    runs.clone()
                }
                Child::Node(_) => unreachable!("a reading with a cycle is left out"),
                Child::Leaf(leaf) => {
                    let (token, extent) =
                        self.builder.token(leaf.terminal(), leaf.span(), is_hidden)?;
                    [self.run(token, extent)].into()
                }
            };
            let runs = if lifts { self.lift(runs)? } else { runs };
            for head in std::mem::take(&mut all) {
                for &tail in &*runs {
                    self.step(0)?;
                    let both = head.rope.zip(tail.rope).map(|(a, b)| self.add(Rope::Two(a, b)));
                    let rope = both.or(head.rope).or(tail.rope);
                    all.push(Run { rope, extent: Extent::join(head.extent, tail.extent) });
                }
            }
        }
        Ok(all)
    }

    /// A run for each child of an `_ambig`, if that is what `runs` are.
    fn lift(&mut self, runs: Rc<[Run]>) -> PyResult<Rc<[Run]>> {
        let [Run { rope: Some(rope), .. }] = *runs else { return Ok(runs) };
        let Rope::One(tree) = &self.ropes[rope] else { return Ok(runs) };
        let Some(trees) = readings_in(tree)? else { return Ok(runs) };
        let factory = self.builder.factory;
        let run = |tree| {
            let extent = if factory.has_positions { Extent::of(&tree, factory)? } else { None };
            Ok(self.run(Some(tree), extent))
        };
        trees.into_iter().map(run).collect()
    }

    /// The only tree, or an `_ambig` of all. One that is itself an `_ambig` gives its children.
    fn choice(&self, mut trees: Vec<Object<'py>>) -> PyResult<Object<'py>> {
        if trees.len() == 1 {
            return Ok(trees.swap_remove(0));
        }
        let mut all = Vec::new();
        for tree in trees {
            all.extend(readings_in(&tree)?.unwrap_or_else(|| vec![tree]));
        }
        let factory = self.builder.factory;
        factory.tree_class.call1((intern!(factory.py(), "_ambig"), all))
    }

    fn run(&mut self, object: Option<Object<'py>>, extent: Option<Extent>) -> Run {
        Run { rope: object.map(|it| self.add(Rope::One(it))), extent }
    }

    fn add(&mut self, rope: Rope<'py>) -> usize {
        self.ropes.push(rope);
        self.ropes.len() - 1
    }

    fn objects(&self, run: Run) -> Vec<Object<'py>> {
        let (mut objects, mut pending) = (Vec::new(), Vec::from_iter(run.rope));
        while let Some(rope) = pending.pop() {
            match &self.ropes[rope] {
                Rope::One(object) => objects.push(object.clone()),
                &Rope::Two(first, second) => pending.extend([second, first]),
            }
        }
        objects
    }

    /// Counts a step that makes a list of so many `children`. Readings that multiply can outgrow any
    /// memory.
    fn step(&mut self, children: usize) -> PyResult<()> {
        self.bytes += BYTES_A_STEP + children * size_of::<usize>();
        self.meter.spend(STEP_COST + children, || self.bytes).map_err(limit_error)?;
        self.builder.step()
    }
}

/// The children of a tree, if it is an `_ambig`.
fn readings_in<'py>(tree: &Object<'py>) -> PyResult<Option<Vec<Object<'py>>>> {
    let py = tree.py();
    match tree.getattr_opt(intern!(py, "data"))? {
        Some(name) if name.eq(intern!(py, "_ambig"))? => {
            tree.getattr(intern!(py, "children"))?.extract()
        }
        _ => Ok(None),
    }
}
