//! What a parse writes down for its forest.
//!
//! There is one record for each closure, with links to the records that it came from. Which items
//! took which link is worked out later, and only for what a whole parse uses.

use std::hint::black_box;
use std::ops::Range;

use spinney_common::define_id;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::{Lists, bytes_of, stay_ahead};

use crate::agenda::Entry;
use crate::chart::Origin;
use crate::sets::Items;

/// The capacity for so many records passes from one input to the next. It does for about a megabyte of text.
const KEPT_RECORDS: usize = (8 << 20) / size_of::<Record>();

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
    Scan { before: Option<RecordId>, token: TokenClass },
    /// Items of `before` moved over rules that `child` completed.
    Completion { before: RecordId, child: RecordId },
    /// All of this list of [`Trace::lists`].
    Several(usize),
    /// This entry of the agenda at which a jump landed.
    Landing { jump: usize, slot: usize },
}

impl Links {
    /// For a verdict.
    pub(crate) const NONE: Self = Self(0, 0);
    /// The token is added to this.
    const SCAN: u32 = 1 << 31;
    /// The slot is added to this.
    const LANDING: u32 = u32::MAX - 64;
    /// Several links that are still being gathered. They never get into a record.
    const OPEN: u32 = u32::MAX - 1;
    const SEVERAL: u32 = u32::MAX;

    #[inline]
    pub(crate) fn scan(before: Option<RecordId>, token: TokenClass) -> Self {
        Self(before.map_or(u32::MAX, |it| it.0), Self::SCAN | token.index() as u32)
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
            ..Self::SCAN => Link::Completion { before: RecordId(self.0), child: RecordId(self.1) },
            Self::SCAN..Self::LANDING => Link::Scan {
                before: (self.0 != u32::MAX).then_some(RecordId(self.0)),
                token: TokenClass::new((self.1 - Self::SCAN) as usize),
            },
            Self::LANDING..Self::OPEN => {
                Link::Landing { jump: self.0 as usize, slot: (self.1 - Self::LANDING) as usize }
            }
            Self::OPEN.. => Link::Several(self.0 as usize),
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
    pub(crate) token: TokenClass,
}

/// The lengths of a trace's lists.
pub(crate) struct Mark([usize; 4]);

#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// For a verdict nothing is stored, and links mean nothing.
    pub(crate) enabled: bool,
    pub(crate) records: Vec<Record>,
    /// Whether it has had more records than are kept. It then frees them all while they are read.
    is_long: bool,
    pub(crate) lists: Lists<Links>,
    /// The links of entries on the agenda that have several, and the indices that are not in use.
    open: Vec<Vec<Links>>,
    idle: Vec<u32>,
    pub(crate) jumps: Vec<Jump>,
    pub(crate) agendas: Vec<Entry>,
}

impl Trace {
    /// A trace that is kept, in the memory of an earlier one's `records`.
    pub(crate) fn enabled(mut records: Vec<Record>) -> Self {
        records.clear();
        Self { enabled: true, records, ..Self::default() }
    }

    /// Up to `bound` bytes of its capacity for the next trace, which is then spared page faults.
    pub(crate) fn take_spare(&mut self, bound: usize) -> Vec<Record> {
        self.records.clear();
        self.records.shrink_to(KEPT_RECORDS.min(bound / size_of::<Record>()));
        std::mem::take(&mut self.records)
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

    /// How many records back one lies, if that fits a byte.
    pub(crate) fn age(&self, record: RecordId) -> Option<u8> {
        (self.records.len() - record.index()).try_into().ok()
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

    /// Notes a jump from an agenda, and returns its number.
    pub(crate) fn jump(
        &mut self,
        from: &[Entry],
        until: Origin,
        position: u32,
        token: TokenClass,
    ) -> usize {
        let agenda = self.add_agenda(from.iter().copied());
        self.jumps.push(Jump { agenda, until, position, token });
        self.jumps.len() - 1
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

    /// Gives back the memory of the records after this one, once there is a lot of it. Links lead
    /// only to earlier records, except where a jump is replayed at the end of the trace.
    pub(crate) fn forget_after(&mut self, record: RecordId) {
        const READ_AHEAD: usize = 6144;
        const WORTH_FREEING: usize = (1 << 20) / size_of::<Record>();
        if self.jumps.is_empty() {
            self.is_long |= self.records.len() > KEPT_RECORDS;
            self.records.truncate(record.index() + 1);
            if self.is_long && self.records.capacity() > self.records.len() + WORTH_FREEING {
                self.records.shrink_to_fit();
            }
        }
        // The reader's links lead a little ahead of it, and it would wait for memory at each. So the
        // next stretch is loaded in one sweep.
        let ahead = &self.records[record.index().saturating_sub(READ_AHEAD)..record.index()];
        black_box(
            ahead.iter().rev().step_by(64 / size_of::<Record>()).fold(0, |all, it| all | it.start),
        );
    }

    pub(crate) fn stay_ahead(&mut self) {
        stay_ahead(&mut self.records);
        stay_ahead(&mut self.jumps);
        stay_ahead(&mut self.agendas);
        self.lists.stay_ahead();
    }

    pub(crate) fn is_full(&self) -> bool {
        self.records.len().max(self.lists.items().len()).max(self.agendas.len()) > 1 << 30
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.records)
            + self.lists.bytes()
            + bytes_of(&self.jumps)
            + bytes_of(&self.agendas)
    }
}
