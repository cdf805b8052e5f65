//! The automaton's stack, and the translation between it and the recogniser's chart.
//!
//! A description has no positions. Origins count from the latest one in use. A record counts back
//! from the end of the trace, or on from the [`Anchor`] of the set that refers to it.

use std::hint::select_unpredictable;
use std::ops::RangeInclusive;

use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::bytes_of;

use super::table::{ConfigurationId, FrameEntry, FrameId, List, OpenItems, Table, WIDTH};
use crate::agenda::Entry;
use crate::chart::{Origin, Waiting};
use crate::recognizer::Recognizer;
use crate::trace::{Link, Links, RecordId};

/// What ties a frame to the trace.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Anchor {
    pub(super) position: u32,
    /// The record of its first entry.
    pub(super) record: RecordId,
}

impl Anchor {
    #[inline]
    pub(super) fn new(position: u32, record: usize) -> Self {
        Self { position, record: RecordId::new(record) }
    }
}

/// How to make a single link. For a verdict, it is always the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct RelativeLink {
    kind: Kind,
    /// How far back the record of a scan lies, or that of a completed child.
    age: u8,
    /// For a completion: how far the child's origin lies above this one, and how far the parent's
    /// record lies after that set's anchor.
    rise: u8,
    offset: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Kind {
    #[default]
    FirstScan,
    Scan,
    Completion,
}

impl RelativeLink {
    /// The links for an entry of `origin`, after this many records and this token.
    #[inline(always)]
    pub(super) fn resolve(
        self,
        records: usize,
        origin: usize,
        anchors: &[Anchor],
        token: TokenClass,
    ) -> Links {
        let recent = RecordId::new(records - usize::from(self.age));
        let parent =
            anchors[origin + usize::from(self.rise)].record.index() + usize::from(self.offset);
        select_unpredictable(
            self.kind == Kind::Completion,
            Links::completion(RecordId::new(parent), recent),
            select_unpredictable(
                self.kind == Kind::Scan,
                Links::scan(Some(recent), token),
                Links::scan(None, token),
            ),
        )
    }
}

/// The chart as the automaton sees it, indexed by origin.
#[derive(Debug, Default)]
pub(crate) struct Stack {
    pub(super) frames: Vec<FrameId>,
    pub(super) anchors: Vec<Anchor>,
    /// The sets of the chart that lie before this position are here too.
    mirrored: u32,
    frame: Vec<FrameEntry>,
    configuration: Vec<OpenItems>,
}

impl Stack {
    /// Takes its arrays, as the stack of a chart that is yet to be mirrored. They need no clearing:
    /// the loop without branches may load what lies above the top, but then selects another value.
    pub(super) fn take_arrays(&mut self) -> Self {
        Self { mirrored: 0, ..std::mem::take(self) }
    }

    pub(super) fn make_room(&mut self, frames: usize, has_trace: bool) {
        let room = self.frames.len().max(frames);
        self.frames.resize(room, FrameId::NONE);
        self.anchors.resize(if has_trace { room } else { 0 }, Anchor::default());
    }

    /// Puts the set at the start of the input on an empty stack.
    pub(super) fn push_first(&mut self, frame: FrameId, has_trace: bool) {
        self.make_room(1, has_trace);
        self.frames[0] = frame;
        if has_trace {
            self.anchors[0] = Anchor::default();
        }
    }

    /// Puts the chart's new sets on the stack.
    pub(super) fn mirror_chart(&mut self, earley: &mut Recognizer<'_>) {
        self.make_room(earley.chart.len(), earley.trace.enabled);
        for origin in earley.chart.since(self.mirrored) {
            let set = earley.chart.set(origin);
            let record = earley.chart.waiting(set).first().map(|it| it.record).unwrap_or_default();
            self.frames[origin] =
                self.describe_set(earley, origin, record).unwrap_or(FrameId::WIDE);
            if earley.trace.enabled {
                self.anchors[origin] = Anchor { position: set.position, record };
            }
        }
        self.mirrored = earley.position;
    }

    fn describe_set(
        &mut self,
        earley: &mut Recognizer<'_>,
        origin: Origin,
        anchor: RecordId,
    ) -> Option<FrameId> {
        let set = earley.chart.set(origin);
        let waiting = Some(earley.chart.waiting(set)).filter(|it| it.len() <= WIDTH)?;
        self.frame.clear();
        self.frame.push(FrameEntry::Predicted(set.predicted));
        for entry in waiting {
            self.frame.push(FrameEntry::Waiting {
                depth: (origin.index() - entry.origin.index()).try_into().ok()?,
                items: entry.items,
                offset: (entry.record.index() - anchor.index()).try_into().ok()?,
            });
        }
        Table::of(earley).intern_frame(&self.frame)
    }

    /// Puts the frames that the automaton pushed into the chart.
    pub(super) fn restore_chart(
        &mut self,
        earley: &mut Recognizer<'_>,
        new: RangeInclusive<usize>,
    ) {
        let table = &earley.cache.tables[usize::from(earley.trace.enabled)];
        for origin in new {
            let [FrameEntry::Predicted(predicted), ref entries @ ..] =
                *table.frame(self.frames[origin])
            else {
                unreachable!("a frame begins with its prediction")
            };
            // For a verdict, a position only has to tell a set from those that it replaced.
            let anchor = self.anchors.get(origin).copied();
            let anchor = anchor.unwrap_or(Anchor::new(earley.position - 1, 0));
            let waiting = entries.iter().filter_map(|entry| match *entry {
                FrameEntry::Waiting { depth, items, offset } => Some(Waiting {
                    origin: Origin::new(origin - usize::from(depth)),
                    items,
                    record: RecordId::new(anchor.record.index() + usize::from(offset)),
                }),
                FrameEntry::Predicted(_) => None,
            });
            let beneath = origin.checked_sub(1).map(Origin::new);
            earley.chart.push(beneath, anchor.position, predicted, waiting);
        }
        self.mirrored = earley.position;
    }

    /// The configuration between two tokens.
    pub(super) fn describe_kernel(
        &mut self,
        earley: &mut Recognizer<'_>,
    ) -> Option<ConfigurationId> {
        let entries = earley.kernel.iter().map(|&entry| (List::Agenda, entry));
        self.describe(earley, entries, earley.kernel.last()?.origin)?;
        Table::of(earley).intern_configuration(&self.configuration)
    }

    /// The configuration of a set that is partly closed, and whose latest open origin is `latest`.
    pub(super) fn describe_open_set(
        &mut self,
        earley: &mut Recognizer<'_>,
        latest: Origin,
        token: TokenClass,
    ) -> Option<ConfigurationId> {
        let waiting = earley.waiting.iter().map(|&Waiting { origin, items, record }| {
            (List::Waiting, Entry { origin, items, links: Links::scan(Some(record), token) })
        });
        let entries = (earley.agenda.entries().map(|entry| (List::Agenda, entry)))
            .chain(earley.scanned.iter().map(|&entry| (List::Scanned, entry)))
            .chain(waiting);
        self.describe(earley, entries, latest)?;
        Table::of(earley).intern_configuration(&self.configuration)
    }

    fn describe(
        &mut self,
        earley: &Recognizer<'_>,
        entries: impl Iterator<Item = (List, Entry)>,
        latest: Origin,
    ) -> Option<()> {
        self.configuration.clear();
        for (list, entry) in entries.take(WIDTH + 1) {
            let origin =
                (entry.origin.index() as isize - latest.index() as isize).try_into().ok()?;
            let links = self.relative_link(earley, &entry)?;
            self.configuration.push(OpenItems { list, origin, items: entry.items, links });
        }
        // The agenda lists its entries in no order, and equal configurations must look the same.
        self.configuration.sort_unstable_by_key(|it| (it.origin, it.list as u8));
        (self.configuration.len() <= WIDTH).then_some(())
    }

    pub(super) fn restore_kernel(
        &self,
        earley: &mut Recognizer<'_>,
        configuration: ConfigurationId,
        latest: Origin,
    ) {
        let Recognizer { cache, kernel, trace, last_token, .. } = earley;
        let entries = cache.tables[usize::from(trace.enabled)].configuration(configuration);
        kernel.clear();
        kernel.extend(entries.iter().map(|entry| {
            debug_assert_eq!(entry.list, List::Agenda, "a run stops only between two tokens");
            let origin = latest.index().wrapping_add_signed(entry.origin.into());
            let links = match trace.enabled {
                true => {
                    entry.links.resolve(trace.records.len(), origin, &self.anchors, *last_token)
                }
                false => Links::NONE,
            };
            Entry { origin: Origin::new(origin), items: entry.items, links }
        }));
    }

    /// An entry's link without positions, if it has just one.
    pub(super) fn relative_link(
        &self,
        earley: &Recognizer<'_>,
        entry: &Entry,
    ) -> Option<RelativeLink> {
        let (first_scan, trace) = (RelativeLink::default(), &earley.trace);
        match entry.links.decode() {
            _ if !trace.enabled => Some(first_scan),
            Link::Scan { before: None, .. } => Some(first_scan),
            Link::Scan { before: Some(it), .. } => {
                Some(RelativeLink { kind: Kind::Scan, age: trace.age(it)?, ..first_scan })
            }
            Link::Completion { before, child } => {
                let above = &self.anchors[entry.origin.index()..earley.chart.len()];
                let start = trace.records[child].start;
                let rise = above.iter().take(256).position(|anchor| anchor.position == start)?;
                let offset = (before.index() - above[rise].record.index()).try_into().ok()?;
                let age = trace.age(child)?;
                Some(RelativeLink { kind: Kind::Completion, age, rise: rise as u8, offset })
            }
            Link::Several(_) | Link::Landing { .. } => None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.frames) + bytes_of(&self.anchors)
    }
}
