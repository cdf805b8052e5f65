//! The nodes of a forest that can be their own descendants.

use rustc_hash::FxHashMap;

use super::derivation::NodeId;
use super::graph::Graph;
use crate::store::Components;

#[derive(Clone, Debug)]
pub(super) struct Cycles {
    /// For each node on a cycle, the index of its strongly connected component.
    component: FxHashMap<NodeId, u32>,
    members: Vec<Vec<NodeId>>,
}

impl Cycles {
    /// The cycles, if there are any. All of their nodes are among the `candidates`.
    pub(super) fn find(graph: &Graph, candidates: &[NodeId]) -> Option<Self> {
        let places: FxHashMap<_, _> = candidates.iter().copied().zip(0..).collect();
        let components = Components::of(candidates.len(), |place| {
            let node = candidates[place];
            let children: Vec<_> = match graph.dense(node) {
                Some((region, key)) => {
                    graph.regions()[region].whole_children(key, graph.span(node)).collect()
                }
                None => {
                    graph.children(node).filter(|&it| graph.span(it) == graph.span(node)).collect()
                }
            };
            children.into_iter().filter_map(|child| places.get(&child).copied())
        });
        let cycles = components.iter().filter(|places| components.on_cycle(places[0] as usize));
        let members: Vec<Vec<_>> = cycles
            .map(|places| places.iter().map(|&it| candidates[it as usize]).collect())
            .collect();
        let component = members
            .iter()
            .zip(0..)
            .flat_map(|(nodes, index)| nodes.iter().map(move |&it| (it, index)));
        (!members.is_empty()).then_some(Self { component: component.collect(), members })
    }

    /// The component of a node, if it is on a cycle.
    #[inline]
    pub(super) fn component(&self, node: NodeId) -> Option<u32> {
        self.component.get(&node).copied()
    }

    pub(super) fn members(&self, component: u32) -> &[NodeId] {
        &self.members[component as usize]
    }
}
