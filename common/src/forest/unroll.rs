//! A cyclic forest seen as the acyclic forest of its trees that go round no cycle.
//!
//! What a node on a cycle may derive depends on which nodes of its component lie above it, so it
//! gets a copy for each such set. There can be exponentially many, so they are made on demand.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Forest;
use super::graph::{Graph, NodeId, StoredDerivation};
use crate::LimitError;
use crate::meter::Meter;
use crate::store::{Components, Interner, bytes_of_map};

/// A node of the forest, and the interned set of nodes that must not occur beneath it.
type Context = (NodeId, usize);

#[derive(Debug)]
pub(crate) struct Unrolled<'f, 't> {
    forest: &'f Forest<'t>,
    /// The forest's nodes under their own ids, then the copies.
    graph: Cow<'f, Graph>,
    /// The nodes whose derivations have not been narrowed yet.
    pending: FxHashMap<NodeId, Context>,
    copies: FxHashMap<Context, NodeId>,
    originals: Vec<NodeId>,
    banned: Interner<NodeId>,
}

impl<'f, 't> Unrolled<'f, 't> {
    pub(crate) fn new(forest: &'f Forest<'t>) -> Self {
        let mut banned = Interner::default();
        let (mut pending, mut copies) = (FxHashMap::default(), FxHashMap::default());
        if let Some(cycles) = forest.cycles() {
            let none = banned.intern(&[]);
            for node in forest.graph.nodes().filter(|node| cycles.on_cycle(node.index())) {
                pending.insert(node, (node, none));
                copies.insert((node, none), node);
            }
        }
        let graph = Cow::Borrowed(&forest.graph);
        Self { forest, graph, pending, copies, originals: Vec::new(), banned }
    }

    /// Unrolls every node beneath the root.
    pub(crate) fn whole(forest: &'f Forest<'t>, meter: &mut Meter) -> Result<Self, LimitError> {
        let mut unrolled = Self::new(forest);
        let mut seen = FxHashSet::default();
        let mut next = Vec::from_iter(forest.is_cyclic().then_some(Graph::ROOT));
        while let Some(node) = next.pop() {
            unrolled.prepare(node, meter)?;
            next.extend(unrolled.graph.children(node).filter(|&child| seen.insert(child)));
        }
        Ok(unrolled)
    }

    /// The graph, which is right for the nodes that have been prepared.
    #[inline]
    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The node of the forest that this one is a copy of.
    pub(crate) fn original(&self, node: NodeId) -> NodeId {
        let copy = node.index().checked_sub(self.forest.graph.nodes().len());
        copy.map_or(node, |copy| self.originals[copy])
    }

    /// Makes a node's derivations those that can be finished without going round a cycle.
    #[inline]
    pub(crate) fn prepare(&mut self, node: NodeId, meter: &mut Meter) -> Result<(), LimitError> {
        let Some(cycles) = self.forest.cycles() else { return Ok(()) };
        match self.pending.remove(&node) {
            Some(context) => self.narrow(node, context, cycles, meter),
            None => Ok(()),
        }
    }

    fn narrow(
        &mut self,
        node: NodeId,
        (original, above): Context,
        cycles: &Components,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        let (forest, graph) = (self.forest, &self.forest.graph);
        let is_prefix = |node| forest.is_prefix(graph, node);
        let outside = |node: NodeId| !cycles.together(node.index(), original.index());

        // A prefix that recurs is a cycle only among the children of one node, so the ban on
        // prefixes does not pass into a child.
        let mut for_prefix = self.banned.get(above).to_vec();
        for_prefix.push(original);
        for_prefix.sort_unstable();
        let for_child: Vec<_> = for_prefix.iter().copied().filter(|&it| !is_prefix(it)).collect();

        let mut derivations: Vec<StoredDerivation<'_>> = graph.derivations(original).collect();
        let mut work = for_prefix.len();
        if derivations.len() > 1 {
            let members = cycles.members(original.index());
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
        self.graph.to_mut().set_from(node, &derivations, |unrolled, part| {
            if outside(part) {
                return part;
            }
            let context = (part, if is_prefix(part) { for_prefix } else { for_child });
            *self.copies.entry(context).or_insert_with(|| {
                let copy = unrolled.add(graph.span(part));
                self.originals.push(part);
                self.pending.insert(copy, context);
                copy
            })
        });
        // These steps are table look-ups, and dearer than most.
        meter.spend(16 * work, || {
            self.graph.bytes() + self.banned.bytes() + bytes_of_map(&self.copies)
        })
    }
}

/// The least set of `members`, none of them `banned`, that have a derivation whose parts are all
/// `allowed` given that set.
fn finishable(
    graph: &Graph,
    members: &[u32],
    banned: &[NodeId],
    work: &mut usize,
    allowed: impl Fn(NodeId, &FxHashSet<NodeId>) -> bool,
) -> FxHashSet<NodeId> {
    let mut known = FxHashSet::default();
    let mut open: Vec<_> = members.iter().map(|&node| NodeId::new(node as usize)).collect();
    open.retain(|node| banned.binary_search(node).is_err());
    loop {
        let before = open.len();
        *work += before;
        open.retain(|&node| {
            let done = graph
                .derivations(node)
                .any(|derivation| derivation.nodes().all(|part| allowed(part, &known)));
            !(done && known.insert(node))
        });
        if open.len() == before {
            return known;
        }
    }
}
