//! The two questions that an engine answers about its chart, and the reader that builds a forest
//! from the answers.

mod read;
mod region;

use crate::automata::{EdgeId, StateId};
use crate::compiled::CompiledGrammar;
use crate::forest::graph::Span;
use crate::grammar::RuleId;
use crate::meter::Meter;
use crate::{Forest, LimitError};

/// One way to get to a state: the last child, and where it starts.
#[derive(Clone, Copy, Debug)]
pub struct Step<Cell> {
    /// The edge of the last child.
    pub edge: EdgeId,
    /// The number of tokens before that child.
    pub split: u32,
    /// The cell of the children before it, unless they are empty.
    pub before: Cell,
    /// The cell of that child, unless it is empty or a leaf.
    pub child: Cell,
}

/// What an engine has learnt about an input that it accepted.
///
/// [`Forest::read`] asks from the root down, so every question is about
/// something that is part of a whole parse. It never asks about an empty span, whose derivations
/// follow from the grammar alone. Answers may come in any order, but each only once.
pub trait Chart {
    /// The engine's own handle on a rule or a state over some span.
    type Cell: Copy + Default;

    /// Appends the final states in which `rule` ends, having derived `span`.
    fn endings(
        &mut self,
        rule: RuleId,
        span: Span,
        cell: Self::Cell,
        found: &mut Vec<(StateId, Self::Cell)>,
    );

    /// Appends the ways in which the rule of `state` gets there by deriving `span`.
    fn steps(
        &mut self,
        state: StateId,
        span: Span,
        cell: Self::Cell,
        found: &mut Vec<Step<Self::Cell>>,
    );

    /// A quicker way down, which may always be empty: the only ending of `rule` in its cell, then
    /// that of its [only child](CompiledGrammar::only_child), and so on, while all
    /// lie in the same cell.
    #[inline]
    fn only_endings(&mut self, _: RuleId, _: Span, _: Self::Cell) -> &[StateId] {
        &[]
    }

    /// The answer of [`steps`](Self::steps), if it is one step. An engine may know a quicker way.
    #[inline]
    fn only_step(
        &mut self,
        state: StateId,
        span: Span,
        cell: Self::Cell,
        scratch: &mut Vec<Step<Self::Cell>>,
    ) -> Option<Step<Self::Cell>> {
        self.only_step_of_all(state, span, cell, scratch)
    }

    /// The same, always by listing them.
    fn only_step_of_all(
        &mut self,
        state: StateId,
        span: Span,
        cell: Self::Cell,
        scratch: &mut Vec<Step<Self::Cell>>,
    ) -> Option<Step<Self::Cell>> {
        scratch.clear();
        self.steps(state, span, cell, scratch);
        if let [only] = scratch[..] { Some(only) } else { None }
    }

    /// The bytes that the engine holds.
    fn bytes(&self) -> usize;
}

impl Forest<'static> {
    /// Reads the forest of `length` tokens, the end of the input among them, whose root has `cell`.
    #[doc(hidden)]
    pub fn read<C: Chart>(
        grammar: &CompiledGrammar,
        chart: &mut C,
        cell: C::Cell,
        length: u32,
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        let span = Span { start: 0, end: length };
        let (graph, may_cycle) = read::Reader::new(grammar, chart, meter).read(span, cell)?;
        Ok(Self::new(grammar, graph, may_cycle, length - 1, meter.limits()))
    }
}
