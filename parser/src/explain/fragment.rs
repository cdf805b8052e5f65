//! What sets some derivations of one node apart.
//!
//! Each derivation is unfolded into a tree *fragment*: the top of a tree, down to the nodes that
//! all the derivations have. Those stay folded, so the work is in proportion to the difference and
//! not to the span. For `1+2*3`, the [`Diff`] has these two, in which `e` over each number is
//! folded:
//!
//! ```text
//! (e  e "+" (e  e "*" e))
//! (e  (e  e "+" e) "*" e)
//! ```
//!
//! Longer spans unfold first. By the time that a span is reached, every fragment that has a node
//! over it has brought that node into the queue, so a shared node is seen to be shared.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use spinney_common::LimitError;
use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::Meter;
use spinney_common::internal::store::bytes_of;

use super::ambiguous::{AmbiguousNode, Production, is_ambiguous};

/// A node or a leaf of a [`Fragment`].
#[derive(Clone, Debug)]
pub(super) struct Vertex {
    /// A partial node has none.
    pub(super) symbol: Option<Symbol>,
    pub(super) span: Range<usize>,
    /// How it is derived, if it is unfolded.
    pub(super) production: Option<Production>,
    pub(super) children: Range<usize>,
}

impl Vertex {
    fn of(child: &Child<'_, '_>) -> Self {
        let (symbol, span) = match child {
            Child::Node(node) => (node.rule().map(Symbol::Rule), node.span()),
            Child::Leaf(leaf) => (Some(leaf.terminal().into()), leaf.span()),
        };
        Self { symbol, span, production: None, children: 0..0 }
    }

    pub(super) fn is_leaf(&self) -> bool {
        matches!(self.symbol, Some(Symbol::Terminal(_)))
    }
}

/// The top of one tree. The first vertex is the ambiguous node itself, and the children of a vertex
/// are consecutive.
#[derive(Clone, Debug)]
pub(super) struct Fragment {
    pub(super) production: Production,
    pub(super) vertices: Vec<Vertex>,
}

/// A step of a walk through a [`Fragment`], with the index of a vertex.
#[derive(Clone, Copy, Debug)]
pub(super) enum Visit {
    Enter(usize),
    Exit(usize),
}

impl Fragment {
    pub(super) fn children(&self, vertex: &Vertex) -> &[Vertex] {
        &self.vertices[vertex.children.clone()]
    }

    /// Goes through the vertices from left to right.
    pub(super) fn walk(&self) -> impl Iterator<Item = Visit> {
        let mut steps = vec![Visit::Enter(0)];
        std::iter::from_fn(move || {
            let step = steps.pop()?;
            if let Visit::Enter(index) = step {
                steps.push(Visit::Exit(index));
                steps.extend(self.vertices[index].children.clone().rev().map(Visit::Enter));
            }
            Some(step)
        })
    }
}

/// The fragments of some derivations of one ambiguous node.
#[derive(Clone, Debug)]
pub(super) struct Diff {
    pub(super) fragments: Vec<Fragment>,
    /// The part of the input that they read differently.
    pub(super) span: Range<usize>,
    /// Whether they are by one production, so that the children on which they agree are left out.
    pub(super) is_within_production: bool,
}

impl Diff {
    pub(super) fn of<'f, 't>(
        ambiguous: AmbiguousNode<'f, 't>,
        derivations: &[Derivation<'f, 't>],
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        let mut unfolder = Unfolder::new(ambiguous, derivations, meter)?;
        while unfolder.unfold_longest(meter)? {}
        Ok(unfolder.diff)
    }

    /// The diff of `derivations`, unless a shorter ambiguous node is in some of them and not in
    /// all.
    pub(super) fn if_smallest<'f, 't>(
        ambiguous: AmbiguousNode<'f, 't>,
        derivations: &[Derivation<'f, 't>],
        meter: &mut Meter,
    ) -> Result<Option<Self>, LimitError> {
        let mut unfolder = Unfolder::new(ambiguous, derivations, meter)?;
        while unfolder.unfold_longest(meter)? {
            if unfolder.met_shorter_ambiguity {
                return Ok(None);
            }
        }
        Ok(Some(unfolder.diff))
    }

    pub(super) fn rule(&self) -> RuleId {
        self.fragments[0].production.rule
    }
}

/// Two children with the same key look the same to a reader.
#[derive(Clone, PartialEq, Eq)]
enum ChildKey {
    /// A symbol over a span. Precedence can make several nodes of one rule and span.
    Labelled(Symbol, Range<usize>),
    /// One node of the forest, by its id.
    Node(usize),
}

/// Builds a [`Diff`], by unfolding all its fragments side by side.
struct Unfolder<'f, 't> {
    diff: Diff,
    root_length: usize,
    /// Whether nodes of one rule and span must be told apart, as nothing else differs.
    exact: bool,
    met_shorter_ambiguity: bool,
    /// The length and the start of each folded node, and its index in `folded`.
    queue: BinaryHeap<(usize, Reverse<usize>, usize)>,
    folded: Vec<Folded<'f, 't>>,
}

/// A node that has not been unfolded yet, and where it stands.
#[derive(Clone, Copy)]
struct Folded<'f, 't> {
    node: ForestNode<'f, 't>,
    fragment: usize,
    vertex: usize,
}

impl<'f, 't> Unfolder<'f, 't> {
    fn new(
        ambiguous: AmbiguousNode<'f, 't>,
        derivations: &[Derivation<'f, 't>],
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        debug_assert!(derivations.len() >= 2);
        let productions: Vec<_> = derivations.iter().map(|&it| ambiguous.production(it)).collect();
        let mut lists: Vec<Vec<_>> = derivations.iter().map(|it| it.children().collect()).collect();
        meter.spend(lists.iter().map(Vec::len).sum(), || 0)?;

        let is_within_production = productions.iter().all(|&it| it == productions[0]);
        let keys = |list: &[_]| Vec::from_iter(list.iter().map(|it| key_of(it, false)));
        let exact = is_within_production && keys(&lists[0]) == keys(&lists[1]);
        let mut span = ambiguous.node.span();
        if is_within_production {
            trim(&mut lists, exact);
            span = extent(&lists).unwrap_or(span);
        }

        let mut unfolder = Self {
            diff: Diff { fragments: Vec::new(), span: span.clone(), is_within_production },
            root_length: ambiguous.node.span().len(),
            exact,
            met_shorter_ambiguity: false,
            queue: BinaryHeap::new(),
            folded: Vec::new(),
        };
        for (fragment, (production, children)) in productions.into_iter().zip(lists).enumerate() {
            let symbol = Some(production.rule.into());
            let top = Vertex { symbol, span: span.clone(), production: None, children: 0..0 };
            unfolder.diff.fragments.push(Fragment { production, vertices: vec![top] });
            for child in unfolder.unfold(fragment, 0, Some(production), children) {
                unfolder.enqueue(child);
            }
        }
        Ok(unfolder)
    }

    fn enqueue(&mut self, folded: Folded<'f, 't>) {
        let span = folded.node.span();
        self.queue.push((span.len(), Reverse(span.start), self.folded.len()));
        self.folded.push(folded);
    }

    /// Gives a vertex its children, and returns those that could unfold in turn. An empty node
    /// stays folded, as its tree can be exponentially large.
    fn unfold(
        &mut self,
        fragment: usize,
        vertex: usize,
        production: Option<Production>,
        children: impl IntoIterator<Item = Child<'f, 't>>,
    ) -> Vec<Folded<'f, 't>> {
        let vertices = &mut self.diff.fragments[fragment].vertices;
        let (first, mut nodes) = (vertices.len(), Vec::new());
        for child in children {
            if let Child::Node(node) = child
                && !node.span().is_empty()
            {
                nodes.push(Folded { node, fragment, vertex: vertices.len() });
            }
            vertices.push(Vertex::of(&child));
        }
        vertices[vertex].production = production;
        vertices[vertex].children = first..vertices.len();
        nodes
    }

    /// Unfolds the nodes of the longest span that waits, and says whether there was one.
    fn unfold_longest(&mut self, meter: &mut Meter) -> Result<bool, LimitError> {
        let Some(&(length, start, _)) = self.queue.peek() else { return Ok(false) };
        let mut rivals = Vec::new();
        while self.queue.peek().is_some_and(|next| (next.0, next.1) == (length, start)) {
            rivals.extend(self.queue.pop().map(|(.., index)| self.folded[index]));
        }
        let shared = self.shared(&rivals);
        for rival in rivals {
            let mut next = Some(rival);
            while let Some(Folded { node, fragment, vertex }) = next.take() {
                meter.spend(16, || 2 * bytes_of(&self.folded))?;
                if shared == Some(key_of(&Child::Node(node), self.exact)) {
                    break;
                }
                let Some(only) = only_derivation(node) else {
                    self.met_shorter_ambiguity |= length < self.root_length;
                    break;
                };
                for child in self.unfold(fragment, vertex, Production::of(only), only.children()) {
                    if child.node.span() == node.span() {
                        next = Some(child);
                    } else {
                        self.enqueue(child);
                    }
                }
            }
        }
        Ok(true)
    }

    /// The highest node that every fragment has over the span of `rivals`.
    fn shared(&self, rivals: &[Folded<'f, 't>]) -> Option<ChildKey> {
        if rivals.len() < self.diff.fragments.len() {
            return None;
        }
        let chain = |rival: &Folded<'f, 't>| {
            unit_chain(rival.node).map(|node| key_of(&Child::Node(node), self.exact))
        };
        chain(&rivals[0]).find(|it| rivals[1..].iter().all(|rival| chain(rival).any(|x| x == *it)))
    }
}

fn only_derivation<'f, 't>(node: ForestNode<'f, 't>) -> Option<Derivation<'f, 't>> {
    node.derivations().next().filter(|_| !is_ambiguous(node))
}

/// A node and its descendants of the same span, down to an ambiguous one. It ends, since a cycle
/// must have a way out, and so a node with a second derivation.
fn unit_chain<'f, 't>(top: ForestNode<'f, 't>) -> impl Iterator<Item = ForestNode<'f, 't>> {
    std::iter::successors(Some(top), |&node| {
        only_derivation(node)?.children().find_map(|child| match child {
            Child::Node(child) if child.span() == node.span() => Some(child),
            _ => None,
        })
    })
}

fn key_of(child: &Child<'_, '_>, exact: bool) -> ChildKey {
    match child {
        Child::Leaf(leaf) => ChildKey::Labelled(leaf.terminal().into(), leaf.span()),
        Child::Node(node) => match node.rule() {
            Some(rule) if !exact => ChildKey::Labelled(rule.into(), node.span()),
            _ => ChildKey::Node(node.id()),
        },
    }
}

/// Removes the children that all the lists begin or end with.
fn trim(lists: &mut [Vec<Child<'_, '_>>], exact: bool) {
    for _ in ["end", "beginning"] {
        loop {
            let mut lasts = lists.iter().map(|list| list.last().map(|it| key_of(it, exact)));
            let Some(first @ Some(_)) = lasts.next() else { break };
            if !lasts.all(|last| last == first) {
                break;
            }
            lists.iter_mut().for_each(|list| list.truncate(list.len() - 1));
        }
        lists.iter_mut().for_each(|list| list.reverse());
    }
}

/// The span of some children. An empty one counts only if all are, as it may lie before white
/// space.
fn extent(lists: &[Vec<Child<'_, '_>>]) -> Option<Range<usize>> {
    let mut spans = lists.iter().flatten().map(|child| Vertex::of(child).span);
    let filled = spans.clone().filter(|span| !span.is_empty());
    filled.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).or_else(|| spans.next())
}
