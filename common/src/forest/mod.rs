//! Every parse of an input, as a shared packed parse forest (SPPF).
//!
//! *Shared*: a rule over a span is one node, however many trees have it. *Packed*: a node holds
//! all of its derivations, which the literature calls packed nodes.
//!
//! Most of a real input has one reading, and a very ambiguous one has cubically many derivations. So
//! the graph spells out only what lies between those extremes. Unambiguous stretches are
//! *fragments* of a tape, in the form that a tree has, and very ambiguous ones are *dense* regions.

mod best;
mod choices;
mod count;
mod cycles;
pub(crate) mod dense;
pub(crate) mod derivation;
mod equal;
mod expand;
mod extract;
mod filter;
mod fold;
pub(crate) mod graph;
mod heaviest;
mod index;
mod owned;
mod prefer;
mod print;
mod trees;
mod unroll;
mod view;
mod weight;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use best::BestTrees;
pub use count::{Count, ParseCountError};
use cycles::Cycles;
use derivation::NodeId;
pub use fold::{Branch, Semiring};
use graph::Graph;
pub use index::RandomTrees;
pub use owned::{OwnedForest, OwnedTrees};
use prefer::Chooser;
pub use trees::Trees;
pub use view::{Child, Derivation, ForestNode, Leaf};

use crate::compiled::{CompiledGrammar, Label, LabelId};
use crate::meter::Meter;
use crate::tree::Tape;
use crate::tree::repairs::Repairs;
use crate::tree::tokens::{Span, Tokens};
pub use crate::weight::Weight;
use crate::{Grammar, Limits};

/// Every parse of one input: a shared packed parse forest (SPPF) over the user's grammar.
///
/// It holds only nodes that are part of some whole parse, and has at most cubically many
/// derivations in the length of the input, however many trees it has. It is canonical: its printed form (`Display`) and its order
/// of trees do not depend on the engine, the number of threads or the run.
///
/// If a node can be its own descendant, the forest is *cyclic* and its [`count`](Self::count) is
/// infinite. Every other method then works on the finitely many trees that go round no cycle.
///
/// Methods that can take long obey the [`Limits`] of the parse, each with a deadline of its own.
#[derive(Clone)]
pub struct Forest<'t> {
    grammar: CompiledGrammar,
    /// If the tape is one finished tree, the graph has only the root, and is made when it is needed.
    graph: OnceLock<Arc<Graph>>,
    tape: Tape,
    /// The graph with its fragments spelt out, once someone has asked for single nodes.
    expanded: OnceLock<Box<Graph>>,
    /// The nodes that the grammar lets go round a cycle.
    cyclic: Vec<NodeId>,
    cycles: OnceLock<Option<Box<Cycles>>>,
    tokens: Tokens<'t>,
    /// For each position, the least ignored text that a node which begins there begins with.
    gaps: OnceLock<Vec<u32>>,
    limits: Limits,
}

impl Forest<'static> {
    /// The forest that `graph` and `tape` store, over `count` tokens and without a text.
    pub(crate) fn new(
        grammar: &CompiledGrammar,
        graph: Option<Graph>,
        tape: Tape,
        cyclic: Vec<NodeId>,
        count: u32,
        limits: &Limits,
    ) -> Self {
        Self {
            grammar: grammar.clone(),
            graph: graph.map(|it| Arc::new(it).into()).unwrap_or_default(),
            tape,
            expanded: OnceLock::new(),
            cyclic,
            cycles: OnceLock::new(),
            tokens: Tokens::new(None, Vec::new(), count),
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

    /// The same, for ranges that are known to fit. None are needed if each byte is a token.
    #[doc(hidden)]
    pub fn with_lexed_text(self, text: &str, bytes: Vec<Range<u32>>) -> Forest<'_> {
        Forest { tokens: Tokens::new(Some(text), bytes, self.tokens.count), ..self }
    }

    /// The same, for the tokens that recovery has made of `text`.
    #[doc(hidden)]
    pub fn with_repaired_text(
        self,
        text: &str,
        bytes: Vec<Range<u32>>,
        repairs: Repairs,
    ) -> Forest<'_> {
        let mut forest = self.with_lexed_text(text, bytes);
        forest.tokens.repairs = Some(Arc::new(repairs));
        forest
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
        self.graph.get().is_some_and(|it| it.is_ambiguous())
    }

    /// Whether some node can be its own descendant.
    pub fn is_cyclic(&self) -> bool {
        self.cycles().is_some()
    }

    #[inline]
    fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| {
            let mut graph = Graph::default();
            let root = graph.add(Span { start: 0, end: self.tokens.count + 1 });
            let label = self.tape.chains.top_label(self.tape.entries[0].chain());
            graph.set_fragment(root, label, &[], 0);
            Arc::new(graph)
        })
    }

    #[inline]
    fn cycles(&self) -> Option<&Cycles> {
        self.cycles
            .get_or_init(|| Cycles::find(self.graph(), &self.cyclic).map(Box::new))
            .as_deref()
    }

    /// The graph with a node for each node of the forest.
    #[inline]
    fn expanded(&self) -> &Graph {
        if self.tape.entries.is_empty() {
            return self.graph();
        }
        self.expanded.get_or_init(|| {
            Box::new(expand::expand(self.graph(), &self.tape, self.grammar.labels()))
        })
    }

    /// How many derivations it has. A very ambiguous forest stores far less than that.
    pub fn size(&self) -> usize {
        let Tape { entries, chains } = &self.tape;
        let in_tape = entries.iter().map(|entry| chains.get(entry.chain()).nodes as usize);
        self.graph().size() + in_tape.sum::<usize>()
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
        if self.grammar.has_gaps() {
            gaps.resize(self.tokens.count as usize + 1, u32::MAX);
            let graph = self.expanded();
            for node in graph.nodes().filter(|&it| self.label(graph.label(it)) == Label::Gap) {
                let Span { start, end } = graph.span(node);
                gaps[start as usize] = gaps[start as usize].min(end - start);
            }
        }
        gaps
    }
}

impl fmt::Debug for Forest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("tokens", &self.tokens.count)
            .field("is_ambiguous", &self.is_ambiguous())
            .finish_non_exhaustive()
    }
}
