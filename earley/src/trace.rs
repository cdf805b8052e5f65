//! What a parse writes down for its forest.
//!
//! There is one record for each closure, with links to the records that it came from. Which items
//! took which link is worked out later, and only for what a whole parse uses.

use std::ops::Range;

use spinney_common::compiled::TokenClass;
use spinney_common::define_id;
use spinney_common::store::{Lists, bytes_of, stay_ahead};

use crate::agenda::Entry;
use crate::chart::Origin;
use crate::sets::Items;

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
    /// They read a token, after other children or as their first.
    Scan { before: Option<RecordId> },
    /// Items of `before` moved over rules that `child` completed.
    Completion { before: RecordId, child: RecordId },
    /// All of this list of [`Trace::lists`].
    Several(usize),
    /// This entry of the agenda at which a jump landed.
    Landing { jump: usize, slot: usize },
}

impl Links {
    pub(crate) const FIRST_SCAN: Self = Self(0, Self::SCAN - 1);
    const SCAN: u32 = u32::MAX;
    const SEVERAL: u32 = u32::MAX - 2;
    /// Several links that are still being gathered. They never get into a record.
    const OPEN: u32 = u32::MAX - 3;
    /// The slot is added to this.
    const LANDING: u32 = u32::MAX - 64;

    #[inline]
    pub(crate) fn scan(before: RecordId) -> Self {
        Self(before.0, Self::SCAN)
    }

    /// A scan after `before`, or a first scan, without a branch.
    #[inline]
    pub(crate) fn any_scan(before: RecordId, is_first: bool) -> Self {
        Self(before.0, Self::SCAN - u32::from(is_first))
    }

    #[inline]
    pub(crate) fn completion(before: RecordId, child: RecordId) -> Self {
        Self(before.0, child.0)
    }

    pub(crate) fn landing(jump: usize, slot: usize) -> Self {
        Self(jump as u32, Self::LANDING + slot as u32)
    }

    #[inline(always)]
    pub(crate) fn decode(self) -> Link {
        match self.1 {
            ..Self::LANDING => {
                Link::Completion { before: RecordId(self.0), child: RecordId(self.1) }
            }
            Self::LANDING..Self::OPEN => {
                Link::Landing { jump: self.0 as usize, slot: (self.1 - Self::LANDING) as usize }
            }
            Self::OPEN | Self::SEVERAL => Link::Several(self.0 as usize),
            tag => Link::Scan { before: (tag == Self::SCAN).then_some(RecordId(self.0)) },
        }
    }
}

/// Completions that Leo's optimisation skipped.
#[derive(Clone, Debug)]
pub(crate) struct Jump {
    /// The agenda before the jump, or after it once it has been replayed, in [`Trace::agendas`].
    pub(crate) agenda: Range<u32>,
    /// The latest origin of the agenda after it.
    pub(crate) until: Origin,
    pub(crate) position: u32,
}

/// The lengths of a trace's lists.
pub(crate) struct Mark([usize; 4]);

#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// For a verdict nothing is stored, and links mean nothing.
    pub(crate) enabled: bool,
    pub(crate) records: Vec<Record>,
    pub(crate) lists: Lists<Links>,
    /// The links of entries on the agenda that have several, and the indices that are not in use.
    open: Vec<Vec<Links>>,
    idle: Vec<u32>,
    pub(crate) jumps: Vec<Jump>,
    pub(crate) agendas: Vec<Entry>,
    pub(crate) tokens: Vec<TokenClass>,
}

impl Trace {
    pub(crate) fn new(enabled: bool) -> Self {
        Self { enabled, ..Self::default() }
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, items: Items, start: u32, links: Links) -> RecordId {
        let id = RecordId::new(self.records.len());
        if self.enabled {
            let links = self.seal(links);
            self.records.push(Record { items, start, links });
        }
        id
    }

    /// Adds one link to others.
    #[inline(always)]
    pub(crate) fn merge(&mut self, links: Links, link: Links) -> Links {
        if !self.enabled {
            return links;
        }
        let open = if links.1 == Links::OPEN { links } else { self.open_list(links) };
        self.open[open.0 as usize].push(link);
        open
    }

    fn open_list(&mut self, first: Links) -> Links {
        let index = self.idle.pop().unwrap_or_else(|| {
            self.open.push(Vec::new());
            self.open.len() as u32 - 1
        });
        self.open[index as usize].push(first);
        Links(index, Links::OPEN)
    }

    /// Moves the links of an entry that leaves the agenda to where they stay.
    #[inline(always)]
    fn seal(&mut self, links: Links) -> Links {
        if links.1 != Links::OPEN {
            return links;
        }
        self.idle.push(links.0);
        Links(self.lists.push(self.open[links.0 as usize].drain(..)) as u32, Links::SEVERAL)
    }

    #[inline]
    pub(crate) fn add_tokens(&mut self, tokens: &[TokenClass]) {
        if self.enabled {
            self.tokens.extend_from_slice(tokens);
        }
    }

    /// Notes a jump from an agenda, and returns its number.
    pub(crate) fn jump(&mut self, from: &[Entry], until: Origin, position: u32) -> usize {
        let id = self.jumps.len();
        if self.enabled {
            let agenda = self.add_agenda(from.iter().copied());
            self.jumps.push(Jump { agenda, until, position });
        }
        id
    }

    pub(crate) fn add_agenda(&mut self, entries: impl Iterator<Item = Entry>) -> Range<u32> {
        let start = self.agendas.len() as u32;
        for entry in entries {
            let links = self.seal(entry.links);
            self.agendas.push(Entry { links, ..entry });
        }
        start..self.agendas.len() as u32
    }

    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        Mark([self.records.len(), self.lists.count(), self.jumps.len(), self.agendas.len()])
    }

    /// Forgets all that came after the mark.
    pub(crate) fn rewind(&mut self, Mark([records, lists, jumps, agendas]): Mark) {
        self.records.truncate(records);
        self.lists.truncate(lists);
        self.jumps.truncate(jumps);
        self.agendas.truncate(agendas);
    }

    pub(crate) fn stay_ahead(&mut self) {
        stay_ahead(&mut self.records);
        self.lists.stay_ahead();
        stay_ahead(&mut self.tokens);
    }

    pub(crate) fn is_full(&self) -> bool {
        self.records.len().max(self.lists.items().len()).max(self.agendas.len()) > i32::MAX as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.records)
            + self.lists.bytes()
            + bytes_of(&self.jumps)
            + bytes_of(&self.agendas)
            + bytes_of(&self.tokens)
    }
}
