//! What a parse writes down for its forest.
//!
//! There is one record for each closure, with links to the records that it came from. Which items
//! took which link is worked out later, and only for what a whole parse uses.

use std::fmt::Debug;

use spinney_common::compiled::TokenClass;
use spinney_common::store::bytes_of;
use spinney_common::{Forest, LimitError, define_id};

use crate::agenda::Entry;
use crate::chart::Origin;
use crate::parse::Parse;
use crate::sets::Items;

/// The algorithm's view of the trace, so that a verdict pays nothing for it.
pub(crate) trait Tracer: Default + Sized {
    type Record: Copy + Debug;
    type Links: Copy + Debug + Default;
    type Mark;

    /// Items read a token, after `before` or as their first.
    fn scan(before: Option<Self::Record>) -> Self::Links;
    /// Items of `before` moved over rules that `child` completed.
    fn completion(before: Self::Record, child: Self::Record) -> Self::Links;
    /// Adds one link to others.
    fn merge(&mut self, links: Self::Links, link: Self::Links) -> Self::Links;
    fn record(&mut self, items: Items, start: u32, links: Self::Links) -> Self::Record;
    fn token(&mut self, token: TokenClass);
    /// Notes a jump from an agenda to one whose latest origin is `until`. The result gives the
    /// links of each entry where it lands.
    fn jump(
        &mut self,
        from: Vec<Entry<Self::Links>>,
        until: Origin,
        position: u32,
    ) -> impl Fn(usize) -> Self::Links + use<Self>;
    fn mark(&self) -> Self::Mark;
    /// Forgets all that came after the mark.
    fn rewind(&mut self, mark: Self::Mark);
    fn is_full(&self) -> bool;
    fn bytes(&self) -> usize;
    fn forest(parse: &mut Parse<'_, Self>) -> Result<Option<Forest<'static>>, LimitError>;
}

#[derive(Default)]
pub(crate) struct NoTrace;

impl Tracer for NoTrace {
    type Record = ();
    type Links = ();
    type Mark = ();

    fn scan(_: Option<()>) {}
    fn completion((): (), (): ()) {}
    fn merge(&mut self, (): (), (): ()) {}
    fn record(&mut self, _: Items, _: u32, (): ()) {}
    fn token(&mut self, _: TokenClass) {}
    fn jump(&mut self, _: Vec<Entry<()>>, _: Origin, _: u32) -> impl Fn(usize) + use<> {
        |_| ()
    }
    fn mark(&self) {}
    fn rewind(&mut self, (): ()) {}
    fn is_full(&self) -> bool {
        false
    }
    fn bytes(&self) -> usize {
        0
    }
    fn forest(_: &mut Parse<'_, Self>) -> Result<Option<Forest<'static>>, LimitError> {
        Ok(None)
    }
}

define_id! {
    /// A [`Record`].
    #[derive(Default)]
    pub(crate) RecordId
}

/// The closed items of one origin at one position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) items: Items,
    /// The position of the origin.
    pub(crate) start: u32,
    pub(crate) links: Links,
}

/// A [`Link`] in two words. The second is a record, or one of the tags that lie above all records.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Links(u32, u32);

/// Where some items came from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Link {
    Scan {
        before: Option<RecordId>,
    },
    Completion {
        before: RecordId,
        child: RecordId,
    },
    /// Both halves of this entry of [`Trace::pairs`].
    Pair(usize),
    /// This entry of the agenda at which a jump landed.
    Landing {
        jump: usize,
        slot: usize,
    },
}

impl Links {
    const SCAN: u32 = u32::MAX;
    const FIRST_SCAN: u32 = u32::MAX - 1;
    const PAIR: u32 = u32::MAX - 2;
    /// The slot is added to this.
    const LANDING: u32 = u32::MAX - 64;

    #[inline]
    pub(crate) fn decode(self) -> Link {
        let (first, second) = (self.0 as usize, self.1 as usize);
        match self.1 {
            ..Self::LANDING => {
                Link::Completion { before: RecordId::new(first), child: RecordId::new(second) }
            }
            Self::SCAN => Link::Scan { before: Some(RecordId::new(first)) },
            Self::FIRST_SCAN => Link::Scan { before: None },
            Self::PAIR => Link::Pair(first),
            _ => Link::Landing { jump: first, slot: second - Self::LANDING as usize },
        }
    }
}

/// Completions that Leo's optimisation skipped.
#[derive(Debug)]
pub(crate) struct Jump {
    /// The agenda before the jump, or after it once it has been replayed.
    pub(crate) agenda: Vec<Entry<Links>>,
    pub(crate) until: Origin,
    pub(crate) position: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub(crate) records: Vec<Record>,
    /// The earlier links, and one more.
    pub(crate) pairs: Vec<[Links; 2]>,
    pub(crate) jumps: Vec<Jump>,
    pub(crate) tokens: Vec<TokenClass>,
}

impl Tracer for Trace {
    type Record = RecordId;
    type Links = Links;
    type Mark = [usize; 3];

    #[inline]
    fn scan(before: Option<RecordId>) -> Links {
        before.map_or(Links(0, Links::FIRST_SCAN), |before| Links(before.0, Links::SCAN))
    }

    #[inline]
    fn completion(before: RecordId, child: RecordId) -> Links {
        Links(before.0, child.0)
    }

    #[inline]
    fn merge(&mut self, links: Links, link: Links) -> Links {
        self.pairs.push([links, link]);
        Links(self.pairs.len() as u32 - 1, Links::PAIR)
    }

    #[inline]
    fn record(&mut self, items: Items, start: u32, links: Links) -> RecordId {
        self.records.push(Record { items, start, links });
        RecordId::new(self.records.len() - 1)
    }

    #[inline]
    fn token(&mut self, token: TokenClass) {
        self.tokens.push(token);
    }

    fn jump(
        &mut self,
        agenda: Vec<Entry<Links>>,
        until: Origin,
        position: u32,
    ) -> impl Fn(usize) -> Links + use<> {
        let jump = self.jumps.len() as u32;
        self.jumps.push(Jump { agenda, until, position });
        move |slot| Links(jump, Links::LANDING + slot as u32)
    }

    #[inline]
    fn mark(&self) -> [usize; 3] {
        [self.records.len(), self.pairs.len(), self.jumps.len()]
    }

    fn rewind(&mut self, [records, pairs, jumps]: [usize; 3]) {
        self.records.truncate(records);
        self.pairs.truncate(pairs);
        self.jumps.truncate(jumps);
    }

    fn is_full(&self) -> bool {
        self.records.len().max(self.pairs.len()) > i32::MAX as usize
    }

    fn bytes(&self) -> usize {
        let jumps = self.jumps.len() * (size_of::<Jump>() + 4 * size_of::<Entry<Links>>());
        bytes_of(&self.records) + bytes_of(&self.pairs) + bytes_of(&self.tokens) + jumps
    }

    fn forest(parse: &mut Parse<'_, Self>) -> Result<Option<Forest<'static>>, LimitError> {
        crate::forest::read(parse)
    }
}
