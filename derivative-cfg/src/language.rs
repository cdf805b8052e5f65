//! What is left of the grammar's language after some tokens, as a graph in an arena.
//!
//! ```text
//! Language = Focus ∪ Focus ∪ …
//! Focus    = (the rest of a rule) · Context
//! Context  = Focus ∪ Focus ∪ …
//! ```
//!
//! A context is the zipper's view upwards: all that may follow one rule begun at one position.
//! Left recursion makes it refer to itself.

use std::cell::Cell;

use bumpalo::Bump;
use spinney_common::internal::compiled::StateId;

use crate::trace::{Link, LinkId, ParseId, ReductionId};

/// The rest of a rule from `state` on, followed by `context`.
#[derive(Clone, Copy)]
pub(crate) struct Focus<'a> {
    pub(crate) state: StateId,
    pub(crate) context: &'a Context<'a>,
    /// How the rule got to that state. In a context, its last child is still missing.
    pub(crate) link: Link,
}

pub(crate) struct Context<'a> {
    /// The number of tokens before its rule.
    pub(crate) start: u32,
    first: Cell<Option<&'a Alternative<'a>>>,
    /// The one-entry memo: the last round that derived it, and the parse of its rule in that round.
    pub(crate) derived: Cell<(u32, ParseId)>,
    /// The same for the first state that it met after another context had: the round, the state and
    /// its link.
    pub(crate) shared: Cell<(u32, StateId, LinkId)>,
    /// Present once it has been compacted: the way from its rule up to its only focus.
    pub(crate) reduction: Cell<ReductionId>,
    /// One more than the index of its copy, during a collection.
    copy: Cell<u32>,
}

struct Alternative<'a> {
    focus: Focus<'a>,
    next: Option<&'a Alternative<'a>>,
}

impl<'a> Context<'a> {
    /// A context with no alternatives yet.
    #[inline]
    pub(crate) fn new(arena: &'a Bump, start: u32) -> &'a Self {
        arena.alloc(Self {
            start,
            first: Cell::new(None),
            derived: Cell::new((0, ParseId::NONE)),
            shared: Cell::new((0, StateId::new(0), LinkId::NONE)),
            reduction: Cell::new(ReductionId::NONE),
            copy: Cell::new(0),
        })
    }

    #[inline]
    pub(crate) fn add(&self, arena: &'a Bump, focus: Focus<'a>) {
        self.first.set(Some(arena.alloc(Alternative { focus, next: self.first.get() })));
    }

    #[inline]
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = Focus<'a>> + use<'a> {
        std::iter::successors(self.first.get(), |it| it.next).map(|it| it.focus)
    }

    #[inline]
    pub(crate) fn only_alternative(&self) -> Option<Focus<'a>> {
        self.first.get().filter(|it| it.next.is_none()).map(|it| it.focus)
    }

    /// Gives it the alternatives of another.
    pub(crate) fn redirect(&self, to: &Self) {
        self.first.set(to.first.get());
    }
}

/// A union of foci, with the lists that deriving it needs.
#[derive(Default)]
pub(crate) struct Language<'a> {
    pub(crate) foci: Vec<Focus<'a>>,
    /// The derivative being built.
    pub(crate) next: Vec<Focus<'a>>,
    /// The contexts made for the current token, each after the one that first called it.
    pub(crate) opened: Vec<&'a Context<'a>>,
    pub(crate) pending: Vec<crate::derive::Task<'a>>,
}

impl Language<'_> {
    /// Copies what is still reachable into another arena (Cheney's algorithm).
    pub(crate) fn copy_into<'b>(&self, arena: &'b Bump) -> Language<'b> {
        let mut copies = Vec::new();
        let foci = self.foci.iter().map(|&focus| copy_focus(focus, arena, &mut copies)).collect();
        let mut done = 0;
        while let Some(&(old, new)) = copies.get(done) {
            for focus in old.alternatives() {
                new.add(arena, copy_focus(focus, arena, &mut copies));
            }
            done += 1;
        }
        Language { foci, ..Language::default() }
    }
}

fn copy_focus<'a, 'b>(
    Focus { state, context: old, link }: Focus<'a>,
    arena: &'b Bump,
    copies: &mut Vec<(&'a Context<'a>, &'b Context<'b>)>,
) -> Focus<'b> {
    if old.copy.get() == 0 {
        let new = Context::new(arena, old.start);
        new.reduction.set(old.reduction.get());
        copies.push((old, new));
        old.copy.set(copies.len() as u32);
    }
    Focus { state, context: copies[old.copy.get() as usize - 1].1, link }
}

self_cell::self_cell! {
    /// A [`Language`] with the arena that holds it.
    pub(crate) struct Heap {
        owner: Bump,
        #[not_covariant]
        dependent: Language,
    }
}
