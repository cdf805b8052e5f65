//! Which derivation of a node comes first. The rest follow as stored.
//!
//! A grammar carries its order of trees, and each order is a comparison of derivations:
//!
//! | The grammar is | Module |
//! | --- | --- |
//! | as written | [`written`] |
//! | like `lark` | [`lark`] |
//! | like `lark-lalr` | [`shift`] |
//! | like `antlr` | [`antlr`] |

mod agenda;
mod antlr;
mod lark;
mod priority;
mod shift;
mod written;

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Forest;
use super::derivation::{NodeId, Part, PartKind, StoredDerivation};
use super::graph::Graph;
use super::unroll::Unrolled;
use crate::LimitError;
use crate::compiled::Label;
use crate::grammar::Like;
use crate::meter::Meter;
use crate::tree::chain::Chains;

/// The derivations of a forest's nodes in their order of preference, worked out on demand.
#[derive(Debug)]
pub(crate) struct Chooser<'f, 't> {
    pub(super) forest: &'f Forest<'t>,
    pub(super) meter: Meter,
    pub(super) unrolled: Unrolled<'f>,
    /// The forest's chains, and those that its trees have added.
    pub(super) chains: Arc<Chains>,
    /// For each node its priority, unless no rule has one.
    priorities: Vec<i64>,
    first: FxHashMap<NodeId, First>,
    /// The ends of the children of two derivations, from the last back.
    ends: [Vec<u32>; 2],
    waiting: Vec<NodeId>,
    /// When Lark would finish each node, once a tie has needed that.
    replay: Option<agenda::Replay<'f>>,
    /// What ANTLR would decide, once that has been asked.
    decisions: Option<Box<antlr::Decisions<'f>>>,
}

/// The preferred derivation of a node.
#[derive(Clone, Copy, Debug)]
struct First {
    index: u32,
    /// Where its first child ends, or [`CHILDLESS`]. Only the [written] order needs that.
    first_end: u32,
}

/// No first child is longer, and so no derivation beats one without children.
const CHILDLESS: u32 = u32::MAX;

impl<'f, 't> Chooser<'f, 't> {
    /// A chooser on the forest's own graph, or on its expanded one.
    pub(super) fn new(forest: &'f Forest<'t>, graph: &'f Graph) -> Self {
        let adds_up = forest.grammar().like() != Some(Like::LarkLalr);
        let ranked = forest.is_ambiguous() && forest.grammar.has_priorities() && adds_up;
        Self {
            forest,
            meter: forest.meter(),
            unrolled: Unrolled::new(graph, forest.cycles()),
            chains: forest.tape.chains.clone(),
            priorities: if ranked { priority::priorities(forest, graph) } else { Vec::new() },
            first: FxHashMap::default(),
            ends: <_>::default(),
            waiting: Vec::new(),
            replay: None,
            decisions: None,
        }
    }

    /// Gives the next tree limits of its own.
    pub(super) fn begin_tree(&mut self) {
        self.meter = self.forest.meter();
        self.unrolled.trim(self.meter.limits().cache());
    }

    /// How many derivations a node has. This comes before any other question about the node.
    #[inline]
    pub(super) fn arity(&mut self, node: NodeId) -> Result<usize, LimitError> {
        self.unrolled.arity(node, &mut self.meter)
    }

    /// Whether the preferred derivation of a node has been worked out.
    pub(super) fn has_chosen(&self, node: NodeId) -> bool {
        self.first.contains_key(&node)
    }

    /// Where the derivation of this rank is stored.
    pub(super) fn index(&mut self, node: NodeId, rank: usize) -> Result<usize, LimitError> {
        let first = self.first(node)?;
        Ok(match rank {
            0 => first,
            _ if rank <= first => rank - 1,
            _ => rank,
        })
    }

    /// The index of the preferred derivation. Those that it depends on are settled before it.
    fn first(&mut self, node: NodeId) -> Result<usize, LimitError> {
        self.waiting.clear();
        self.waiting.push(node);
        while let Some(&top) = self.waiting.last() {
            if self.first.contains_key(&top) {
                self.waiting.pop();
            } else if let Some(first) = self.try_first(top)? {
                self.first.insert(top, first);
            }
        }
        Ok(self.first[&node].index as usize)
    }

    /// The preferred derivation, unless that waits for other nodes, which are then `waiting`.
    fn try_first(&mut self, node: NodeId) -> Result<Option<First>, LimitError> {
        let index = match self.forest.grammar().like() {
            None => return self.first_as_written(node),
            Some(Like::Lark) => Some(self.first_in_lark(node)?),
            Some(Like::LarkLalr) => self.first_by_shifting(node)?,
            Some(Like::Antlr) => Some(self.first_in_antlr(node)?),
        };
        Ok(index.map(|index| First { index: index as u32, first_end: CHILDLESS }))
    }

    /// What counts before the children do: the priority, and then the earlier alternative.
    #[inline]
    fn standing(&self, derivation: StoredDerivation<'_>) -> (i64, Reverse<u32>) {
        let of = |part: Part| match part.kind() {
            PartKind::Node(node) => self.priorities[self.unrolled.original(node)],
            PartKind::Leaf(terminal) => priority::of_terminal(self.forest, terminal),
        };
        let priority = match self.priorities.is_empty() {
            true => 0,
            false => derivation.parts().map(of).fold(0, i64::saturating_add),
        };
        match self.forest.label(derivation.label) {
            Label::Rule { alternative, .. } => (priority, Reverse(alternative)),
            _ => (priority, Reverse(0)),
        }
    }
}
