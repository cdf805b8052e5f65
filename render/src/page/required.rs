//! The derivations that a page keeps even when the forest is too large to export whole: those of
//! the first tree, and at each node a *fallback* that leads into no cycle.

use rustc_hash::FxHashMap;
use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::internal::Meter;
use spinney_common::internal::store::{Components, bytes_of};
use spinney_common::{Forest, LimitError};

pub(super) struct RequiredDerivations {
    /// The node and the index of each choice of the first tree, in preorder.
    pub(super) first: Vec<(usize, usize)>,
    /// The derivations that the first tree takes at a node. Empty nodes can occur more than once.
    taken: FxHashMap<usize, Vec<usize>>,
    /// Empty unless the forest is cyclic.
    fallbacks: Vec<Option<usize>>,
}

impl RequiredDerivations {
    pub(super) fn new(forest: &Forest<'_>, meter: &mut Meter) -> Result<Self, LimitError> {
        let mut choices = forest.first_choices()?.into_iter();
        let (mut first, mut taken) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        let mut next = vec![forest.root()];
        while let Some(node) = next.pop() {
            meter.spend(8, || bytes_of(&first))?;
            let mut index = 0;
            if node.derivations().len() > 1 {
                index = choices.next().unwrap_or(0);
                first.push((node.id(), index));
                let taken = taken.entry(node.id()).or_default();
                taken.extend((!taken.contains(&index)).then_some(index));
            }
            let older = next.len();
            next.extend(node.derivations().nth(index).into_iter().flat_map(nodes_of));
            next[older..].reverse();
        }
        let fallbacks = if forest.is_cyclic() { fallbacks(forest, meter)? } else { Vec::new() };
        Ok(Self { first, taken, fallbacks })
    }

    /// The derivation that a node has until the reader picks another. Following these always ends.
    pub(super) fn fallback(&self, node: usize) -> usize {
        let taken = || Some(self.taken.get(&node)?[0]);
        self.fallbacks.get(node).copied().unwrap_or_else(taken).unwrap_or(0)
    }

    /// The fallback and the derivations of the first tree, in rising order.
    pub(super) fn indices(&self, node: usize) -> Vec<usize> {
        let mut indices = self.taken.get(&node).cloned().unwrap_or_default();
        indices.push(self.fallback(node));
        indices.sort_unstable();
        indices.dedup();
        indices
    }
}

fn nodes_of<'f, 't>(derivation: Derivation<'f, 't>) -> impl Iterator<Item = ForestNode<'f, 't>> {
    derivation.children().filter_map(|child| match child {
        Child::Node(node) => Some(node),
        Child::Leaf(_) => None,
    })
}

/// For each node, a derivation whose children were all given theirs earlier. That order is why
/// following fallbacks cannot go round a cycle.
fn fallbacks(forest: &Forest<'_>, meter: &mut Meter) -> Result<Vec<Option<usize>>, LimitError> {
    let mut nodes: Vec<Option<ForestNode<'_, '_>>> = Vec::new();
    let mut next = vec![forest.root()];
    while let Some(node) = next.pop() {
        nodes.resize(nodes.len().max(node.id() + 1), None);
        if nodes[node.id()].replace(node).is_none() {
            meter.spend(8 * node.derivations().len(), || bytes_of(&nodes) + bytes_of(&next))?;
            next.extend(node.derivations().flat_map(nodes_of));
        }
    }

    let derivations = |id: usize| nodes[id].into_iter().flat_map(ForestNode::derivations);
    let children = |id| derivations(id).flat_map(nodes_of).map(ForestNode::id);
    let mut fallbacks = vec![None; nodes.len()];
    for members in Components::of(nodes.len(), children).iter() {
        let mut open: Vec<_> = members.iter().filter_map(|&id| nodes[id as usize]).collect();
        while !open.is_empty() {
            meter.spend(8 * open.len(), || bytes_of(&nodes))?;
            open.retain(|node| {
                let is_ready = |it| nodes_of(it).all(|child| fallbacks[child.id()].is_some());
                fallbacks[node.id()] = node.derivations().position(is_ready);
                fallbacks[node.id()].is_none()
            });
        }
    }
    Ok(fallbacks)
}
