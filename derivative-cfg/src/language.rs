//! A language as a node of a graph.

use std::cell::Cell;

use spinney_common::internal::compiled::{EdgeId, StateId};

use crate::trace::{ReductionId, Step};

/// A set of strings of tokens. Nodes live in an arena, and may form cycles.
pub(crate) type Language<'a> = &'a Node<'a>;

/// How a language is made of others.
#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    /// `∅`, which has no strings.
    Empty,
    /// `ε`, which has just the empty string. It may carry reductions for the forest.
    Epsilon(Option<ReductionId>),
    /// The rest of a rule. The grammar's automata are these nodes' children.
    Rest(Item),
    /// `a ∪ b ∪ …`
    Union(&'a [Language<'a>]),
    /// `head · tail`
    Sequence(Language<'a>, Language<'a>),
    /// `body*`
    Repetition(Language<'a>),
    /// A language that was asked for before it could be worked out. It is *tied* once it has been.
    Delayed(Option<Language<'a>>),
}

/// A point part of the way through a rule, and perhaps the step by which the rule got there.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub(crate) state: StateId,
    /// An `Option` would make every node larger.
    step: Step,
}

impl Item {
    const NO_EDGE: EdgeId = EdgeId::new(u32::MAX as usize);

    /// An item with no past: the beginning of a rule, or any point if no forest is wanted.
    #[inline(always)]
    pub(crate) fn of(state: StateId) -> Self {
        Self { state, step: Step { origin: 0, edge: Self::NO_EDGE, split: 0 } }
    }

    #[inline(always)]
    pub(crate) fn after(step: Step, state: StateId) -> Self {
        Self { state, step }
    }

    #[inline(always)]
    pub(crate) fn step(self) -> Option<Step> {
        (self.step.edge != Self::NO_EDGE).then_some(self.step)
    }
}

/// What a language is known to hold. While a fixed point is being found, it may yet hold more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holds {
    /// It is empty.
    Nothing,
    /// Some strings, but not the empty one.
    Strings,
    /// The empty string, and perhaps others: it is nullable.
    EmptyString,
}

pub(crate) struct Node<'a> {
    pub(crate) form: Cell<Form<'a>>,
    pub(crate) holds: Cell<Holds>,
    /// Whether `holds` is final.
    pub(crate) is_settled: Cell<bool>,
    /// Whether it is the derivative of a rule, and so no deeper than the grammar.
    pub(crate) is_shallow: Cell<bool>,
    /// The memo has one entry: the derivative that was last asked for, under the stamp `derived_in`.
    /// It is
    /// `None` while that is being worked out.
    pub(crate) derivative: Cell<Option<Language<'a>>>,
    pub(crate) derived_in: Cell<u32>,
    /// The last walk that came here. See [`Graph::new_walk`](crate::graph::Graph::new_walk).
    visited_by: Cell<u32>,
    /// An index into the tables of whichever pass is running: the fixed point for a node that is
    /// not settled, and otherwise factoring or collection. Deriving notes here the last round that
    /// met the node as a part of the whole language.
    pub(crate) slot: Cell<u32>,
}

/// Tells one walk over the graph from all earlier ones.
#[derive(Clone, Copy)]
pub(crate) struct Walk(pub(crate) u32);

impl<'a> Node<'a> {
    /// A slot that indexes nothing.
    pub(crate) const NO_SLOT: u32 = u32::MAX;

    #[inline(always)]
    pub(crate) fn new(form: Form<'a>, holds: Holds) -> Self {
        Self {
            form: Cell::new(form),
            holds: Cell::new(holds),
            is_settled: Cell::new(true),
            is_shallow: Cell::new(false),
            derivative: Cell::new(None),
            derived_in: Cell::new(0),
            visited_by: Cell::new(0),
            slot: Cell::new(Self::NO_SLOT),
        }
    }

    #[inline(always)]
    pub(crate) fn form(&self) -> Form<'a> {
        self.form.get()
    }

    /// Whether it is `∅`. Every settled language without strings is.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self.form(), Form::Empty)
    }

    /// Whether it is an `ε` that carries nothing.
    #[inline(always)]
    pub(crate) fn is_epsilon(&self) -> bool {
        matches!(self.form(), Form::Epsilon(None))
    }

    #[inline(always)]
    pub(crate) fn is_nullable(&self) -> bool {
        debug_assert!(self.is_settled.get(), "nullability is read only after its fixed point");
        self.holds.get() == Holds::EmptyString
    }

    #[inline(always)]
    pub(crate) fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }

    /// Notes that a walk has come here, and says whether that is news.
    #[inline(always)]
    pub(crate) fn visit(&self, Walk(walk): Walk) -> bool {
        self.visited_by.replace(walk) != walk
    }
}
