//! One value from all the trees of a forest, with each shared node evaluated once.

use std::ops::Range;

use super::graph::{Graph, NodeId, PartKind, Span};
use super::unroll::Unrolled;
use super::{Forest, Leaf};
use crate::LimitError;
use crate::compiled::{Label, LabelId};
use crate::grammar::RuleId;

/// What [`Forest::fold`] computes.
///
/// The value of a tree is built from its leaves up: the children's values are multiplied from left
/// to right, and [`node`](Self::node) makes the parent's value from their product. The value of a
/// forest is the sum over its trees, provided that `multiply` is associative and that `multiply`
/// and `node` distribute over `add`. No zero is needed, as every node has a derivation.
///
/// The fold sees the concrete tree: shaping does not apply.
pub trait Semiring<'t> {
    /// The value of a sequence of children, or of several alternative sequences.
    type Value;

    /// The value of no children.
    fn one(&mut self) -> Self::Value;

    /// The value of either.
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// The value of `left` followed by `right`.
    fn multiply(&mut self, left: Self::Value, right: &Self::Value) -> Self::Value;

    /// The value of a leaf. By default it is [`one`](Self::one).
    fn leaf(&mut self, leaf: Leaf<'t>) -> Self::Value {
        let _ = leaf;
        self.one()
    }

    /// The value of a node, given that of its children. By default it is theirs.
    fn node(&mut self, branch: Branch<'t>, children: Self::Value) -> Self::Value {
        let _ = branch;
        children
    }
}

/// A rule that derives a stretch of the input by one of its alternatives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch<'t> {
    rule: RuleId,
    alternative: u32,
    span: Range<usize>,
    text: &'t str,
}

impl<'t> Branch<'t> {
    /// The rule.
    pub fn rule(&self) -> RuleId {
        self.rule
    }

    /// The index of the alternative among the rule's.
    pub fn alternative_index(&self) -> usize {
        self.alternative as usize
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its text.
    pub fn text(&self) -> &'t str {
        self.text
    }
}

impl<'t> Forest<'t> {
    /// The sum of the values of all trees that go round no cycle, in time linear in the size of an
    /// acyclic forest. See [`Semiring`].
    ///
    /// # Errors
    ///
    /// If a limit is reached in taking the cycles out of a cyclic forest.
    pub fn fold<S: Semiring<'t>>(&self, semiring: &mut S) -> Result<S::Value, LimitError> {
        let unrolled = Unrolled::whole(self, &mut self.meter())?;
        Ok(self.fold_graph(unrolled.graph(), semiring, |_, _| {}))
    }

    /// Folds an acyclic graph, and shows each node's value to `visit`.
    pub(super) fn fold_graph<S: Semiring<'t>>(
        &self,
        graph: &Graph,
        semiring: &mut S,
        mut visit: impl FnMut(NodeId, &S::Value),
    ) -> S::Value {
        let mut shared = Shared::new(graph);
        let mut parents = Vec::new();
        let mut frame = Frame::new(graph, Graph::ROOT, semiring.one());
        loop {
            let derivation = graph.derivation(frame.node, frame.derivation);
            if let Some(part) = derivation.parts.get(frame.part) {
                match part.kind() {
                    PartKind::Leaf(terminal) => {
                        let span = Span { start: frame.at, end: frame.at + 1 };
                        if let Some(leaf) = self.leaf(terminal, span) {
                            let value = semiring.leaf(leaf);
                            frame.product = semiring.multiply(frame.product, &value);
                        }
                        frame.advance(span);
                    }
                    PartKind::Node(child) => match shared.get(child) {
                        Some(value) => {
                            frame.product = semiring.multiply(frame.product, value);
                            frame.advance(graph.span(child));
                            shared.release(child);
                        }
                        None => {
                            let child = Frame::new(graph, child, semiring.one());
                            parents.push(std::mem::replace(&mut frame, child));
                        }
                    },
                }
                continue;
            }

            let Frame { node, derivation: index, sum, product, .. } = frame;
            let value = self.label_value(semiring, derivation.label, graph.span(node), product);
            let sum = match sum {
                Some(sum) => semiring.add(sum, value),
                None => value,
            };
            if index + 1 < graph.arity(node) {
                frame = Frame {
                    derivation: index + 1,
                    sum: Some(sum),
                    ..Frame::new(graph, node, semiring.one())
                };
                continue;
            }
            visit(node, &sum);
            let Some(parent) = parents.pop() else { return sum };
            frame = parent;
            frame.product = semiring.multiply(frame.product, &sum);
            frame.advance(graph.span(node));
            shared.keep(node, sum);
        }
    }

    #[inline]
    fn label_value<S: Semiring<'t>>(
        &self,
        semiring: &mut S,
        label: LabelId,
        span: Span,
        children: S::Value,
    ) -> S::Value {
        match self.label(label) {
            Label::Rule { rule, alternative } => {
                let (span, text) = self.locate(span);
                semiring.node(Branch { rule, alternative, span, text }, children)
            }
            Label::Leaf(terminal) => {
                self.leaf(terminal, span).map_or(children, |it| semiring.leaf(it))
            }
            Label::Prefix | Label::Helper | Label::Gap => children,
        }
    }
}

/// A node being evaluated.
struct Frame<V> {
    node: NodeId,
    derivation: usize,
    part: usize,
    /// The token at which that part starts.
    at: u32,
    /// Over the derivations before `derivation`.
    sum: Option<V>,
    /// Over the parts before `part`.
    product: V,
}

impl<V> Frame<V> {
    fn new(graph: &Graph, node: NodeId, one: V) -> Self {
        Self { node, derivation: 0, part: 0, at: graph.span(node).start, sum: None, product: one }
    }

    fn advance(&mut self, over: Span) {
        self.part += 1;
        self.at = over.end;
    }
}

/// The values that other parents have yet to use. Exact counts are long, so a value is dropped at
/// its last use.
struct Shared<V> {
    /// For each node, its index in `values` once it has one, and how many uses are left.
    nodes: Vec<(Option<std::num::NonZeroU32>, u32)>,
    values: Vec<Option<V>>,
}

impl<V> Shared<V> {
    fn new(graph: &Graph) -> Self {
        let mut nodes = vec![(None, 0); graph.nodes().len()];
        graph.nodes().flat_map(|node| graph.children(node)).for_each(|child| nodes[child].1 += 1);
        Self { nodes, values: vec![None] }
    }

    fn get(&self, node: NodeId) -> Option<&V> {
        self.values[self.nodes[node].0?.get() as usize].as_ref()
    }

    /// Stores a value after its first use.
    fn keep(&mut self, node: NodeId, value: V) {
        let (slot, uses) = &mut self.nodes[node];
        *uses -= 1;
        if *uses > 0 {
            *slot = std::num::NonZeroU32::new(self.values.len() as u32);
            self.values.push(Some(value));
        }
    }

    fn release(&mut self, node: NodeId) {
        let (slot, uses) = &mut self.nodes[node];
        *uses -= 1;
        if let (0, Some(slot)) = (*uses, slot) {
            self.values[slot.get() as usize] = None;
        }
    }
}
