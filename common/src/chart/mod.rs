//! The questions that an engine answers about its chart, and the reader that builds a forest
//! from the answers.

mod dense;
mod fragment;
mod plan;
mod read;
mod region;
mod shared;

pub use plan::Plans;

use crate::automata::{EdgeId, StateId};
use crate::compiled::CompiledGrammar;
use crate::grammar::RuleId;
use crate::meter::Meter;
use crate::store::SpanTable;
use crate::tree::tokens::Span;
use crate::{Forest, LimitError};

/// What a run is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Only whether the input is a sentence, which takes less time and memory.
    Verdict,
    /// Every parse.
    Forest,
    /// A forest that has the [first tree](Forest::first_tree), and may lack the others.
    #[doc(hidden)]
    FirstTree,
}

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

/// How a cell was made from two others. Each step to one of its states is over this link, or else
/// stays within the cell, with a child that is empty or spans all of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link<Cell> {
    /// Links that share this give the same kinds of step, to children with the same endings.
    pub signature: [u32; 3],
    /// The number of tokens before the child.
    pub split: u32,
    /// The cell of the children before it.
    pub before: Cell,
    /// The cell of the child, unless it is a leaf.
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

    /// Appends the final states in which `rule` ends, having derived `span`. They share its cell,
    /// and so does a child that spans all of its parent.
    fn endings(&mut self, rule: RuleId, span: Span, cell: Self::Cell, found: &mut Vec<StateId>);

    /// Appends the ways in which the rule of `state` gets there by deriving `span`.
    fn steps(
        &mut self,
        state: StateId,
        span: Span,
        cell: Self::Cell,
        found: &mut Vec<Step<Self::Cell>>,
    );

    /// A number that cells share only if each rule has the same endings in them. The reader then
    /// asks once.
    #[inline]
    fn signature(&self, _: Self::Cell) -> Option<u32> {
        None
    }

    /// If the engine can tell at once that a cell which ends at `end` was made in just one way.
    #[inline]
    fn only_link(&self, _end: u32, _: Self::Cell) -> Option<Link<Self::Cell>> {
        None
    }

    /// If the engine has rows of bits: adds to `table` those that end at `end`, for the rules, the
    /// terminals and the states that have exits, by their [keys](crate::compiled::Category::key).
    /// It may leave out a state whose children are always one and the same symbol.
    fn copy_rows(&self, _end: u32, _table: &mut SpanTable) -> bool {
        false
    }

    /// Hears that no more questions will lead to cells that were made after this one.
    fn forget_after(&mut self, _: Self::Cell) {}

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
        goal: Goal,
        plans: &mut Plans,
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        let span = Span { start: 0, end: length };
        let (graph, tape, cyclic) =
            read::Reader::new(grammar, chart, goal, plans, meter).read(span, cell)?;
        Ok(Self::new(grammar, graph, tape, cyclic, length - 1, meter.limits()))
    }
}
