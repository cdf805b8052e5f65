//! A cyclic forest seen as the acyclic forest of its trees that go round no cycle.
//!
//! What a node on a cycle may derive depends on which nodes of its component lie above it, so it
//! gets a copy for each such set. There can be exponentially many, so they are made on demand.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cycles::Cycles;
use super::derivation::{Derivations, NodeId, PackedNode, StoredDerivation};
use super::graph::Graph;
use crate::LimitError;
use crate::compiled::Labels;
use crate::meter::Meter;
use crate::store::{Interner, bytes_of, bytes_of_map};
use crate::tree::tokens::Span;

/// A node of the forest, and the interned set of nodes that must not occur beneath it.
type Context = (NodeId, usize);
/// The empty set. A node with nothing banned needs no copy.
const NOTHING: usize = 0;

/// A graph's nodes under their own ids, and then the copies.
#[derive(Debug)]
pub(crate) struct Unrolled<'f> {
    pub(super) graph: &'f Graph,
    cycles: Option<&'f Cycles>,
    /// The derivations of the nodes on cycles that have been prepared.
    narrowed: FxHashMap<NodeId, Vec<PackedNode>>,
    /// Those of the dense nodes that have been, so that each is found at once by its index.
    listed: FxHashMap<NodeId, Derivations<'f>>,
    listed_bytes: usize,
    narrowed_bytes: usize,
    copies: FxHashMap<Context, NodeId>,
    contexts: Vec<Context>,
    banned: Interner<NodeId>,
}

impl<'f> Unrolled<'f> {
    pub(super) fn new(graph: &'f Graph, cycles: Option<&'f Cycles>) -> Self {
        let mut banned = Interner::default();
        if cycles.is_some() {
            banned.intern(&[]);
        }
        let (narrowed, listed, copies, contexts) = Default::default();
        Self {
            graph,
            cycles,
            narrowed,
            listed,
            listed_bytes: 0,
            narrowed_bytes: 0,
            copies,
            contexts,
            banned,
        }
    }

    /// The number of nodes so far.
    pub(super) fn count(&self) -> usize {
        self.graph.nodes().len() + self.contexts.len()
    }

    #[inline]
    fn context(&self, node: NodeId) -> Context {
        let copy = node.index().checked_sub(self.graph.nodes().len());
        copy.map_or((node, NOTHING), |copy| self.contexts[copy])
    }

    /// The node of the forest that this one is a copy of.
    #[inline]
    pub(super) fn original(&self, node: NodeId) -> NodeId {
        self.context(node).0
    }

    #[inline]
    pub(super) fn span(&self, node: NodeId) -> Span {
        self.graph.span(self.original(node))
    }

    #[inline]
    pub(super) fn is_prefix(&self, node: NodeId) -> bool {
        self.graph.label(self.original(node)) == Labels::PREFIX
    }

    /// The derivations of a node that can be finished without going round a cycle. This is for a
    /// caller that asks once about each node.
    #[inline]
    pub(super) fn derivations(
        &mut self,
        node: NodeId,
        meter: &mut Meter,
    ) -> Result<Derivations<'f>, LimitError> {
        Ok(match self.narrow_once(node, meter)? {
            Some(narrowed) => Derivations::Packed(Cow::Owned(narrowed.to_vec()), 0),
            None => self.graph.derivations(node),
        })
    }

    /// How many such derivations a node has. This comes before asking for [one](Self::derivation).
    #[inline]
    pub(super) fn arity(&mut self, node: NodeId, meter: &mut Meter) -> Result<usize, LimitError> {
        if let Some(narrowed) = self.narrow_once(node, meter)? {
            return Ok(narrowed.len());
        }
        if self.graph.dense(node).is_none() {
            return Ok(self.graph.derivations(node).len());
        }
        let mut steps = 0;
        let listed = self.listed.entry(node).or_insert_with(|| {
            let derivations = self.graph.derivations(node);
            steps = derivations.len();
            derivations
        });
        let arity = listed.len();
        self.listed_bytes += steps * size_of::<PackedNode>();
        meter.spend(steps, || self.bytes()).map(|()| arity)
    }

    #[inline]
    pub(super) fn derivation(&self, node: NodeId, index: usize) -> StoredDerivation<'f> {
        if let Some(narrowed) = self.cycles.and_then(|_| self.narrowed.get(&node)) {
            return narrowed[index].derivation();
        }
        match self.graph.dense(node).and_then(|_| self.listed.get(&node)) {
            Some(Derivations::Packed(listed, _)) => listed[index].derivation(),
            _ => self.graph.derivations(node).nth(index).expect("an index is below the arity"),
        }
    }

    /// Forgets the derivations of dense nodes, if they take more than `bound` bytes.
    pub(super) fn trim(&mut self, bound: usize) {
        if self.listed_bytes > bound {
            (self.listed, self.listed_bytes) = Default::default();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let maps =
            bytes_of_map(&self.narrowed) + bytes_of_map(&self.listed) + bytes_of_map(&self.copies);
        maps + self.narrowed_bytes
            + self.listed_bytes
            + bytes_of(&self.contexts)
            + self.banned.bytes()
    }

    /// The derivations of a node that is on a cycle.
    #[inline]
    fn narrow_once(
        &mut self,
        node: NodeId,
        meter: &mut Meter,
    ) -> Result<Option<&[PackedNode]>, LimitError> {
        let Some(cycles) = self.cycles else { return Ok(None) };
        let Some(component) = cycles.component(self.original(node)) else { return Ok(None) };
        if !self.narrowed.contains_key(&node) {
            self.narrow(node, cycles, component, meter)?;
        }
        Ok(Some(&self.narrowed[&node]))
    }

    fn narrow(
        &mut self,
        node: NodeId,
        cycles: &Cycles,
        component: u32,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        let (graph, (original, above)) = (self.graph, self.context(node));
        let is_prefix = |node| graph.label(node) == Labels::PREFIX;
        let outside = |node| {
            graph.span(node) != graph.span(original) || cycles.component(node) != Some(component)
        };

        // A prefix that recurs is a cycle only among the children of one node, so the ban on
        // prefixes does not pass into a child.
        let mut for_prefix = self.banned.get(above).to_vec();
        for_prefix.push(original);
        for_prefix.sort_unstable();
        let for_child: Vec<_> = for_prefix.iter().copied().filter(|&it| !is_prefix(it)).collect();

        let mut derivations: Vec<StoredDerivation<'_>> = graph.derivations(original).collect();
        let mut work = for_prefix.len();
        if derivations.len() > 1 {
            let members = cycles.members(component);
            let children = finishable(graph, members, &for_child, &mut work, |part, known| {
                outside(part) || known.contains(&part)
            });
            let allowed = |part, prefixes: &FxHashSet<_>| {
                outside(part) || if is_prefix(part) { prefixes } else { &children }.contains(&part)
            };
            let prefixes = finishable(graph, members, &for_prefix, &mut work, allowed);
            derivations
                .retain(|derivation| derivation.nodes().all(|part| allowed(part, &prefixes)));
        }

        let (for_prefix, for_child) =
            (self.banned.intern(&for_prefix), self.banned.intern(&for_child));
        let first_copy = graph.nodes().len();
        let mut copy_of = |part| {
            let context = (part, if is_prefix(part) { for_prefix } else { for_child });
            *self.copies.entry(context).or_insert_with(|| {
                if context.1 == NOTHING {
                    return part;
                }
                self.contexts.push(context);
                NodeId::new(first_copy + self.contexts.len() - 1)
            })
        };
        let narrowed = derivations
            .iter()
            .map(|it| it.renamed(|it| if outside(it) { it } else { copy_of(it) }));
        let narrowed: Vec<_> = narrowed.collect();
        self.narrowed_bytes += bytes_of(&narrowed);
        self.narrowed.insert(node, narrowed);
        // These steps are table look-ups, and dearer than most.
        meter.spend(16 * work + derivations.len(), || self.bytes())
    }
}

/// The least set of `members`, none of them `banned`, that have a derivation whose parts are all
/// `allowed` given that set.
fn finishable(
    graph: &Graph,
    members: &[NodeId],
    banned: &[NodeId],
    work: &mut usize,
    allowed: impl Fn(NodeId, &FxHashSet<NodeId>) -> bool,
) -> FxHashSet<NodeId> {
    let mut known = FxHashSet::default();
    let mut open = members.to_vec();
    open.retain(|node| banned.binary_search(node).is_err());
    loop {
        let before = open.len();
        *work += before;
        open.retain(|&node| {
            let done =
                graph.has_derivation(node, |it| it.nodes().all(|part| allowed(part, &known)));
            !(done && known.insert(node))
        });
        if open.len() == before {
            return known;
        }
    }
}
