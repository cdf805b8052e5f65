//! Every parse of an input, as a shared packed parse forest (SPPF).
//!
//! *Shared*: a rule over a span is one node, however many trees have it. *Packed*: a node holds
//! all of its derivations, which the literature calls packed nodes.

mod best;
mod choices;
mod count;
mod extract;
mod filter;
mod fold;
pub(crate) mod graph;
mod index;
mod prefer;
mod print;
mod tokens;
mod trees;
mod unroll;
mod view;
mod weight;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use best::BestTrees;
pub use count::{Count, ParseCountError};
pub use fold::{Branch, Semiring};
use graph::{Graph, NodeId, Part, PartKind, Span};
pub use index::RandomTrees;
use prefer::Chooser;
pub use trees::Trees;
pub use view::{Child, Derivation, ForestNode, Leaf};

use crate::compiled::{CompiledGrammar, Label, LabelId};
use crate::meter::Meter;
use crate::store::Components;
pub use crate::weight::Weight;
use crate::{Grammar, Limits};
use tokens::Tokens;

/// Every parse of one input: a shared packed parse forest (SPPF) over the user's grammar.
///
/// It holds only nodes that are part of some whole parse, and is at most cubic in the length of
/// the input however many trees it has. It is canonical: its printed form (`Display`) and its order
/// of trees do not depend on the engine, the number of threads or the run.
///
/// If a node can be its own descendant, the forest is *cyclic* and its [`count`](Self::count) is
/// infinite. Every other method then works on the finitely many trees that go round no cycle.
///
/// Methods that can take long obey the [`Limits`] of the parse, each with a deadline of its own.
#[derive(Clone, Debug)]
pub struct Forest<'t> {
    grammar: CompiledGrammar,
    graph: Graph,
    /// Whether it has a node that the grammar lets go round a cycle.
    may_cycle: bool,
    cycles: OnceLock<Option<Components>>,
    tokens: Arc<Tokens<'t>>,
    /// For each position, the least ignored text that a node which begins there begins with.
    gaps: OnceLock<Vec<u32>>,
    limits: Limits,
}

impl Forest<'static> {
    /// The forest that `graph` stores, over `count` tokens and without a text.
    pub(crate) fn new(
        grammar: &CompiledGrammar,
        graph: Graph,
        may_cycle: bool,
        count: u32,
        limits: &Limits,
    ) -> Self {
        Self {
            grammar: grammar.clone(),
            graph,
            may_cycle,
            cycles: OnceLock::new(),
            tokens: Arc::new(Tokens { text: None, bytes: Vec::new(), count }),
            gaps: OnceLock::new(),
            limits: limits.clone(),
        }
    }

    /// Gives the forest the text that its tokens came from, with the bytes of each token in turn.
    /// Without a text, spans count tokens and leaves print as their terminals.
    ///
    /// Returns `None` unless there is a range for each token, and the ranges are in order, do not
    /// overlap and can slice `text`.
    pub fn with_text(self, text: &str, tokens: Vec<Range<u32>>) -> Option<Forest<'_>> {
        let slices = |it: &Range<u32>| text.get(it.start as usize..it.end as usize).is_some();
        let fits = tokens.len() == self.tokens.count as usize
            && tokens.iter().all(slices)
            && tokens.is_sorted_by(|a, b| a.end <= b.start);
        fits.then(|| self.with_lexed_text(text, tokens))
    }

    /// The same, for ranges that are known to fit.
    #[doc(hidden)]
    pub fn with_lexed_text(self, text: &str, bytes: Vec<Range<u32>>) -> Forest<'_> {
        let tokens = Arc::new(Tokens { text: Some(text), bytes, count: self.tokens.count });
        Forest { tokens, ..self }
    }
}

impl<'t> Forest<'t> {
    /// The grammar that it was parsed with.
    pub fn grammar(&self) -> &Grammar {
        self.grammar.grammar()
    }

    /// The whole input.
    pub fn text(&self) -> &'t str {
        self.tokens.text.unwrap_or_default()
    }

    /// Whether it has more than one tree. This takes constant time.
    pub fn is_ambiguous(&self) -> bool {
        self.graph.is_ambiguous()
    }

    /// Whether some node can be its own descendant.
    pub fn is_cyclic(&self) -> bool {
        self.cycles().is_some()
    }

    /// The components of the graph, if any is a cycle.
    fn cycles(&self) -> Option<&Components> {
        let find = || self.may_cycle.then(|| self.graph.components()).filter(Components::any_cycle);
        self.cycles.get_or_init(find).as_ref()
    }

    /// How many derivations it stores, which is the measure of its memory.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    /// A new meter for the limits of the parse.
    #[doc(hidden)]
    pub fn meter(&self) -> Meter {
        Meter::new(&self.limits)
    }

    #[inline]
    pub(crate) fn label(&self, id: LabelId) -> Label {
        self.grammar.labels().get(id)
    }

    /// The bytes and the text of a node. Under the scannerless lexer its span has the ignored text
    /// before its first leaf, and this leaves that out.
    #[inline]
    fn locate(&self, span: Span) -> (Range<usize>, &'t str) {
        let gap = self.gaps.get_or_init(|| self.shortest_gaps()).get(span.start as usize);
        let start = span.start.saturating_add(gap.copied().unwrap_or(0));
        self.tokens
            .locate(Span { start: if start < span.end { start } else { span.start }, ..span })
    }

    fn shortest_gaps(&self) -> Vec<u32> {
        let mut gaps = Vec::new();
        if self.grammar.labels().all().contains(&Label::Gap) {
            gaps.resize(self.tokens.count as usize + 1, u32::MAX);
            for node in self
                .graph
                .nodes()
                .filter(|&it| self.label(self.graph.derivation(it, 0).label) == Label::Gap)
            {
                let Span { start, end } = self.graph.span(node);
                gaps[start as usize] = gaps[start as usize].min(end - start);
            }
        }
        gaps
    }

    fn is_prefix(&self, graph: &Graph, node: NodeId) -> bool {
        self.label(graph.derivation(node, 0).label) == Label::Prefix
    }
}

/// Forests of one grammar are equal when they hold the same derivations of the same text.
impl PartialEq for Forest<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.graph == other.graph && self.tokens == other.tokens
    }
}

impl Eq for Forest<'_> {}
