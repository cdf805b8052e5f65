//! One value from all the trees of a forest, with each shared node evaluated once.

use std::ops::Range;

use super::derivation::{Derivations, NodeId, PartKind, StoredDerivation};
use super::graph::Graph;
use super::unroll::Unrolled;
use super::{Forest, Leaf};
use crate::LimitError;
use crate::compiled::{Label, LabelId};
use crate::grammar::RuleId;
use crate::meter::Meter;
use crate::store::bytes_of;
use crate::tree::tokens::Span;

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
    /// If a limit is reached.
    pub fn fold<S: Semiring<'t>>(&self, semiring: &mut S) -> Result<S::Value, LimitError> {
        let mut unrolled = Unrolled::new(self.expanded(), self.cycles());
        let shared = Shared::new(self, &unrolled);
        let mut fold = Fold { forest: self, unrolled: &mut unrolled, shared, sees_text: true };
        fold.run(Graph::ROOT, semiring, &mut self.meter(), |_, _| 0)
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

/// Evaluates nodes from the leaves up, without recursion.
pub(super) struct Fold<'a, 'f, 't, V> {
    pub(super) forest: &'f Forest<'t>,
    pub(super) unrolled: &'a mut Unrolled<'f>,
    pub(super) shared: Shared<V>,
    /// Without this the semiring is told of no leaf and no node, so a fragment is one derivation.
    pub(super) sees_text: bool,
}

impl<'f, 't, V> Fold<'_, 'f, 't, V> {
    /// The value of `top`. `visit` sees that of each node, and returns the bytes that it holds.
    pub(super) fn run<S: Semiring<'t, Value = V>>(
        &mut self,
        top: NodeId,
        semiring: &mut S,
        meter: &mut Meter,
        mut visit: impl FnMut(NodeId, &V) -> usize,
    ) -> Result<V, LimitError> {
        let (forest, mut parents, mut held) = (self.forest, Vec::new(), 0);
        let mut frame = self.enter(top, semiring.one(), meter)?;
        loop {
            if let Some(part) = frame.derivation.part(frame.part as usize) {
                match part.kind() {
                    PartKind::Leaf(terminal) => {
                        let span = Span { start: frame.at, end: frame.at + 1 };
                        if let Some(leaf) =
                            self.sees_text.then(|| forest.leaf(terminal, span)).flatten()
                        {
                            let value = semiring.leaf(leaf);
                            frame.product = semiring.multiply(frame.product, &value);
                        }
                        frame.advance(span);
                    }
                    PartKind::Node(child) => match self.shared.get(child) {
                        Some(value) => {
                            frame.product = semiring.multiply(frame.product, value);
                            frame.advance(self.unrolled.span(child));
                            self.shared.release(child);
                        }
                        None => {
                            let child = self.enter(child, semiring.one(), meter)?;
                            parents.push(std::mem::replace(&mut frame, child));
                        }
                    },
                }
                continue;
            }

            meter.spend(1, || {
                held + bytes_of(&parents) + self.shared.bytes() + self.unrolled.bytes()
            })?;
            let span = self.unrolled.span(frame.node);
            let value = match self.sees_text {
                true => forest.label_value(semiring, frame.derivation.label, span, frame.product),
                false => frame.product,
            };
            let sum = match frame.sum {
                Some(sum) => semiring.add(sum, value),
                None => value,
            };
            if let Some(derivation) = frame.later.next() {
                (frame.derivation, frame.part, frame.at) = (derivation, 0, span.start);
                (frame.sum, frame.product) = (Some(sum), semiring.one());
                continue;
            }
            let node = frame.node;
            held = visit(node, &sum);
            let Some(parent) = parents.pop() else { return Ok(sum) };
            frame = parent;
            frame.product = semiring.multiply(frame.product, &sum);
            frame.advance(span);
            self.shared.keep(node, sum);
            self.shared.release(node);
        }
    }

    #[inline]
    fn enter(
        &mut self,
        node: NodeId,
        one: V,
        meter: &mut Meter,
    ) -> Result<Frame<'f, V>, LimitError> {
        let mut later = self.unrolled.derivations(node, meter)?;
        let derivation = later.next().expect("every node has a derivation");
        let at = self.unrolled.span(node).start;
        Ok(Frame { node, derivation, later, part: 0, at, sum: None, product: one })
    }
}

/// A node being evaluated.
struct Frame<'f, V> {
    node: NodeId,
    derivation: StoredDerivation<'f>,
    later: Derivations<'f>,
    part: u32,
    /// The token at which that part starts.
    at: u32,
    /// Over the derivations before `derivation`.
    sum: Option<V>,
    /// Over the parts before `part`.
    product: V,
}

impl<V> Frame<'_, V> {
    fn advance(&mut self, over: Span) {
        self.part += 1;
        self.at = over.end;
    }
}

/// The values that other parents have yet to use. Exact counts are long, so a value is dropped at
/// its last use.
pub(super) struct Shared<V> {
    /// For each node, its index in `values` or 0, and how many uses are left. Where that is not
    /// known it is 0 too, and the value stays.
    nodes: Vec<(u32, u32)>,
    values: Vec<Option<V>>,
}

impl<V> Shared<V> {
    pub(super) fn new(forest: &Forest<'_>, unrolled: &Unrolled<'_>) -> Self {
        let graph = unrolled.graph;
        let mut nodes = vec![(0, 0); graph.nodes().len()];
        if !forest.is_cyclic() {
            // Counting the uses within a dense region would take as long as the fold. It shares no
            // node with the rest of the graph, except its top and empty ones.
            let parents = graph.nodes().filter(|&node| graph.dense(node).is_none());
            for child in parents.flat_map(|node| graph.children(node)) {
                nodes[child].1 += u32::from(!graph.span(child).is_empty());
            }
        }
        Self { nodes, values: vec![None] }
    }

    #[inline]
    pub(super) fn get(&self, node: NodeId) -> Option<&V> {
        self.values[self.nodes.get(node.index())?.0 as usize].as_ref()
    }

    /// Stores a value, before its first use is [released](Self::release).
    #[inline]
    pub(super) fn keep(&mut self, node: NodeId, value: V) {
        self.nodes.resize(self.nodes.len().max(node.index() + 1), (0, 0));
        self.nodes[node].0 = self.values.len() as u32;
        self.values.push(Some(value));
    }

    #[inline]
    fn release(&mut self, node: NodeId) {
        let (slot, uses) = &mut self.nodes[node];
        if *uses == 1 {
            self.values[*slot as usize] = None;
            // Most nodes are used once, straight after they are stored.
            if std::mem::take(slot) as usize == self.values.len() - 1 {
                self.values.pop();
            }
        }
        *uses = uses.saturating_sub(1);
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.nodes) + bytes_of(&self.values)
    }
}
