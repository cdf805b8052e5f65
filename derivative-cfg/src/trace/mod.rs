//! The parses that the derivatives have made so far.
//!
//! In the papers a derivative leaves an ε node that carries the trees of what it consumed. Those
//! trees are kept here, apart from the language, so that collecting the arena never copies them.

mod chart;

use spinney_common::define_id;
use spinney_common::internal::compiled::{Automata, EdgeId};
use spinney_common::internal::store::{bytes_of, stay_ahead};

use chart::Traced;

define_id! {
    /// A [`Link`], and through it every parse of one state over one span.
    pub(crate) LinkId
}

define_id! {
    /// Every parse of one rule over one span.
    pub(crate) ParseId
}

define_id! {
    /// A [`Reduction`].
    pub(crate) ReductionId
}

impl LinkId {
    pub(crate) const NONE: Self = Self(u32::MAX);
}

impl ParseId {
    pub(crate) const NONE: Self = Self(u32::MAX);
}

impl ReductionId {
    pub(crate) const NONE: Self = Self(u32::MAX);
}

/// One way for a rule to get to a state: the children before, and one more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) edge: EdgeId,
    /// Where the last child starts, or [`DEFERRED`](Self::DEFERRED).
    split: u32,
    /// The children before, unless they are empty. In a deferred link, a reduction.
    before: LinkId,
    /// The last child, unless it is empty or a leaf.
    child: ParseId,
}

impl Link {
    /// The child is not this edge's own: a reduction has yet to be applied to it.
    const DEFERRED: u32 = u32::MAX;
    pub(crate) const NONE: Self = Self::new(EdgeId::new(0), 0, LinkId::NONE);

    #[inline]
    pub(crate) const fn new(edge: EdgeId, split: u32, before: LinkId) -> Self {
        Self { edge, split, before, child: ParseId::NONE }
    }

    #[inline]
    pub(crate) fn with_child(self, child: ParseId, reduction: ReductionId) -> Self {
        match reduction {
            ReductionId::NONE => Self { child, ..self },
            _ => Self { child, split: Self::DEFERRED, before: LinkId(reduction.0), ..self },
        }
    }

    #[inline]
    fn deferred(self) -> Option<ReductionId> {
        (self.split == Self::DEFERRED).then_some(ReductionId(self.before.0))
    }
}

/// What compaction took out of the language: wrap a parse in this link, and then in `outer`.
#[derive(Clone, Copy, Debug)]
struct Reduction {
    link: Link,
    outer: ReductionId,
}

/// When it is not enabled it stores nothing, and its ids mean nothing.
#[derive(Debug)]
pub(crate) struct Trace {
    enabled: bool,
    /// Each link with the next one to the same state over the same span.
    links: Vec<(Link, LinkId)>,
    /// The links to a final state, with the next such entry of the same parse.
    parses: Vec<(LinkId, ParseId)>,
    reductions: Vec<Reduction>,
}

impl Trace {
    pub(crate) fn new(enabled: bool) -> Self {
        Self { enabled, links: Vec::new(), parses: Vec::new(), reductions: Vec::new() }
    }

    #[inline]
    pub(crate) fn add_link(&mut self, link: Link) -> LinkId {
        if !self.enabled {
            return LinkId::NONE;
        }
        self.links.push((link, LinkId::NONE));
        LinkId::new(self.links.len() - 1)
    }

    /// Makes a new link an alternative to `first`.
    #[inline]
    pub(crate) fn chain(&mut self, first: LinkId, new: LinkId) {
        if new != LinkId::NONE {
            self.links[new].1 = std::mem::replace(&mut self.links[first].1, new);
        }
    }

    #[inline]
    pub(crate) fn new_parse(&mut self, ending: LinkId) -> ParseId {
        if !self.enabled {
            return ParseId::NONE;
        }
        self.parses.push((ending, ParseId::NONE));
        ParseId::new(self.parses.len() - 1)
    }

    #[inline]
    pub(crate) fn add_ending(&mut self, parse: ParseId, ending: LinkId) {
        if self.enabled {
            let new = self.new_parse(ending);
            self.parses[new].1 = std::mem::replace(&mut self.parses[parse].1, new);
        }
    }

    pub(crate) fn new_reduction(&mut self, link: Link, outer: ReductionId) -> ReductionId {
        let id = ReductionId::new(self.reductions.len());
        if self.enabled {
            self.reductions.push(Reduction { link, outer });
        }
        id
    }

    /// The chart whose root ends with `link`, and the root's cell. `held` counts the other bytes
    /// of the parse.
    pub(crate) fn chart<'t>(
        &'t mut self,
        automata: &'t Automata,
        link: Link,
        held: usize,
    ) -> Option<(Traced<'t>, u32)> {
        let ending = self.add_link(link);
        let root = self.new_parse(ending);
        self.enabled.then_some((Traced { trace: self, automata, held }, root.0))
    }

    #[inline]
    pub(crate) fn mark(&self) -> [usize; 3] {
        [self.links.len(), self.parses.len(), self.reductions.len()]
    }

    /// Forgets all that came after the mark.
    pub(crate) fn rewind(&mut self, [links, parses, reductions]: [usize; 3]) {
        self.links.truncate(links);
        self.parses.truncate(parses);
        self.reductions.truncate(reductions);
    }

    pub(crate) fn len(&self) -> usize {
        self.links.len()
    }

    pub(crate) fn stay_ahead(&mut self) {
        stay_ahead(&mut self.links);
        stay_ahead(&mut self.parses);
    }

    pub(crate) fn is_full(&self) -> bool {
        self.links.len() > i32::MAX as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.links) + bytes_of(&self.parses) + bytes_of(&self.reductions)
    }
}
