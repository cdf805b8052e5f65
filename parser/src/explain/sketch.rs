//! What sets some derivations of one node apart.
//!
//! Each derivation is unfolded into a small tree, its *sketch*, down to the nodes that all of them
//! have. Those stay folded, so the work is in proportion to the difference and not to the span.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use spinney_common::LimitError;
use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::Meter;
use spinney_common::internal::store::bytes_of;

use super::fork::{Fork, Production, is_fork};

/// A node or a leaf of a [`Sketch`].
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// A partial node has none.
    pub(super) symbol: Option<Symbol>,
    pub(super) span: Range<usize>,
    /// How it is derived, if it is unfolded.
    pub(super) production: Option<Production>,
    pub(super) children: Range<usize>,
}

impl Piece {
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

/// The top of one tree. The first piece is the fork itself, and longer pieces unfold first.
#[derive(Clone, Debug)]
pub(super) struct Sketch {
    pub(super) production: Production,
    pub(super) pieces: Vec<Piece>,
}

/// A step of a walk through a [`Sketch`], with the index of a piece.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Enter(usize),
    Exit(usize),
}

impl Sketch {
    pub(super) fn children(&self, piece: &Piece) -> &[Piece] {
        &self.pieces[piece.children.clone()]
    }

    /// Goes through the pieces from left to right.
    pub(super) fn walk(&self) -> impl Iterator<Item = Step> {
        let mut steps = vec![Step::Enter(0)];
        std::iter::from_fn(move || {
            let step = steps.pop()?;
            if let Step::Enter(index) = step {
                steps.push(Step::Exit(index));
                steps.extend(self.pieces[index].children.clone().rev().map(Step::Enter));
            }
            Some(step)
        })
    }
}

/// The sketches of some derivations of one fork.
#[derive(Clone, Debug)]
pub(super) struct Contrast {
    pub(super) sketches: Vec<Sketch>,
    /// The part of the input that they read differently.
    pub(super) span: Range<usize>,
    /// Whether they are by one production, so that the children on which they agree are left out.
    pub(super) is_within_production: bool,
}

impl Contrast {
    pub(super) fn of<'f, 't>(
        fork: Fork<'f, 't>,
        derivations: &[Derivation<'f, 't>],
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        let mut unfolder = Unfolder::new(fork, derivations, meter)?;
        while unfolder.unfold_longest(meter)? {}
        Ok(unfolder.contrast)
    }

    /// The contrast of `derivations`, unless a shorter fork is in some of them and not in all.
    pub(super) fn if_smallest<'f, 't>(
        fork: Fork<'f, 't>,
        derivations: &[Derivation<'f, 't>],
        meter: &mut Meter,
    ) -> Result<Option<Self>, LimitError> {
        let mut unfolder = Unfolder::new(fork, derivations, meter)?;
        while unfolder.unfold_longest(meter)? {
            if unfolder.met_shorter_fork {
                return Ok(None);
            }
        }
        Ok(Some(unfolder.contrast))
    }

    pub(super) fn rule(&self) -> RuleId {
        self.sketches[0].production.rule
    }
}

/// What makes two children the same to a reader.
#[derive(Clone, PartialEq, Eq)]
enum Identity {
    /// Precedence can make several nodes of one rule and span.
    Spelling(Symbol, Range<usize>),
    Node(usize),
}

struct Unfolder<'f, 't> {
    contrast: Contrast,
    fork_length: usize,
    /// Whether nodes of one rule and span must be told apart, as nothing else differs.
    exact: bool,
    met_shorter_fork: bool,
    /// The length and the start of each folded node, and its index in `folded`.
    queue: BinaryHeap<(usize, Reverse<usize>, usize)>,
    folded: Vec<Folded<'f, 't>>,
}

#[derive(Clone, Copy)]
struct Folded<'f, 't> {
    node: ForestNode<'f, 't>,
    sketch: usize,
    piece: usize,
}

impl<'f, 't> Unfolder<'f, 't> {
    fn new(
        fork: Fork<'f, 't>,
        derivations: &[Derivation<'f, 't>],
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        let productions: Vec<_> = derivations.iter().map(|&it| fork.production(it)).collect();
        let mut lists: Vec<Vec<_>> = derivations.iter().map(|it| it.children().collect()).collect();
        meter.spend(lists.iter().map(Vec::len).sum(), || 0)?;

        let is_within_production = productions.iter().all(|&it| it == productions[0]);
        let spellings = |list: &[_]| Vec::from_iter(list.iter().map(|it| identity(it, false)));
        let exact = is_within_production && spellings(&lists[0]) == spellings(&lists[1]);
        let mut span = fork.node.span();
        if is_within_production {
            trim(&mut lists, exact);
            span = extent(&lists).unwrap_or(span);
        }

        let mut unfolder = Self {
            contrast: Contrast { sketches: Vec::new(), span: span.clone(), is_within_production },
            fork_length: fork.node.span().len(),
            exact,
            met_shorter_fork: false,
            queue: BinaryHeap::new(),
            folded: Vec::new(),
        };
        for (sketch, (production, children)) in productions.into_iter().zip(lists).enumerate() {
            let symbol = Some(production.rule.into());
            let top = Piece { symbol, span: span.clone(), production: None, children: 0..0 };
            unfolder.contrast.sketches.push(Sketch { production, pieces: vec![top] });
            for child in unfolder.unfold(sketch, 0, Some(production), children) {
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

    /// Gives a piece its children, and returns those that could unfold in turn. An empty node stays
    /// folded, as its tree can be exponentially large.
    fn unfold(
        &mut self,
        sketch: usize,
        piece: usize,
        production: Option<Production>,
        children: impl IntoIterator<Item = Child<'f, 't>>,
    ) -> Vec<Folded<'f, 't>> {
        let pieces = &mut self.contrast.sketches[sketch].pieces;
        let (first, mut nodes) = (pieces.len(), Vec::new());
        for child in children {
            if let Child::Node(node) = child
                && !node.span().is_empty()
            {
                nodes.push(Folded { node, sketch, piece: pieces.len() });
            }
            pieces.push(Piece::of(&child));
        }
        pieces[piece].production = production;
        pieces[piece].children = first..pieces.len();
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
            while let Some(Folded { node, sketch, piece }) = next.take() {
                meter.spend(16, || 2 * bytes_of(&self.folded))?;
                if shared == Some(identity(&Child::Node(node), self.exact)) {
                    break;
                }
                let Some(only) = only_derivation(node) else {
                    self.met_shorter_fork |= length < self.fork_length;
                    break;
                };
                for child in self.unfold(sketch, piece, Production::of(only), only.children()) {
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

    /// The highest node that every sketch has over the span of `rivals`.
    fn shared(&self, rivals: &[Folded<'f, 't>]) -> Option<Identity> {
        if rivals.len() < self.contrast.sketches.len() {
            return None;
        }
        let chain = |rival: &Folded<'f, 't>| {
            unit_chain(rival.node).map(|node| identity(&Child::Node(node), self.exact))
        };
        chain(&rivals[0]).find(|it| rivals[1..].iter().all(|rival| chain(rival).any(|x| x == *it)))
    }
}

fn only_derivation<'f, 't>(node: ForestNode<'f, 't>) -> Option<Derivation<'f, 't>> {
    node.derivations().next().filter(|_| !is_fork(node))
}

/// A node and its descendants of the same span, down to a fork. Every cycle holds a fork.
fn unit_chain<'f, 't>(top: ForestNode<'f, 't>) -> impl Iterator<Item = ForestNode<'f, 't>> {
    std::iter::successors(Some(top), |&node| {
        only_derivation(node)?.children().find_map(|child| match child {
            Child::Node(child) if child.span() == node.span() => Some(child),
            _ => None,
        })
    })
}

fn identity(child: &Child<'_, '_>, exact: bool) -> Identity {
    match child {
        Child::Leaf(leaf) => Identity::Spelling(leaf.terminal().into(), leaf.span()),
        Child::Node(node) => match node.rule() {
            Some(rule) if !exact => Identity::Spelling(rule.into(), node.span()),
            _ => Identity::Node(node.id()),
        },
    }
}

/// Removes the children that all the lists begin or end with.
fn trim(lists: &mut [Vec<Child<'_, '_>>], exact: bool) {
    for _ in ["end", "beginning"] {
        loop {
            let mut lasts = lists.iter().map(|list| list.last().map(|it| identity(it, exact)));
            let Some(first @ Some(_)) = lasts.next() else { break };
            if !lasts.all(|last| last == first) {
                break;
            }
            lists.iter_mut().for_each(|list| list.truncate(list.len() - 1));
        }
        lists.iter_mut().for_each(|list| list.reverse());
    }
}

/// The span of some children. An empty one counts only if all are, as it may lie before white space.
fn extent(lists: &[Vec<Child<'_, '_>>]) -> Option<Range<usize>> {
    let mut spans = lists.iter().flatten().map(|child| Piece::of(child).span);
    let filled = spans.clone().filter(|span| !span.is_empty());
    filled.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).or_else(|| spans.next())
}
