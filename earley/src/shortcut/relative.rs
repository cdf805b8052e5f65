//! Sets and the work in hand, described without positions, and made again from that.
//!
//! Origins count from the latest one in use. A record counts back from the end of the trace, or
//! on from the [`Anchor`] of the set that refers to it.

use std::hint::select_unpredictable;

use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::Interner;

use crate::agenda::Entry;
use crate::chart::{Origin, Waiting};
use crate::parse::Parse;
use crate::sets::{Items, Rules};
use crate::trace::{Link, Links, RecordId};

/// The most entries in a set or a situation that is described.
pub(super) const WIDTH: usize = 8;
/// Descriptions are never dropped, so there is a bound on their number.
const MOST_SHAPES: usize = u16::MAX as usize;

/// The agenda, and what the closures so far have left waiting and scanned.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SituationId(pub(super) u16);

/// An Earley set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct FrameId(pub(super) u16);

impl FrameId {
    pub(super) const NONE: Self = Self(0);
    /// A set that is not described, and so has no hops.
    pub(super) const WIDE: Self = Self(u16::MAX);
}

/// What ties a set's description to the trace.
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
pub(super) struct Recipe {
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

impl Recipe {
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

/// One entry of a situation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Work {
    list: List,
    origin: i16,
    items: Items,
    links: Recipe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum List {
    Agenda,
    Scanned,
    Waiting,
}

/// A frame is the rules that its set predicts, and then the entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Line {
    Predicted(Rules),
    Waiting { depth: u16, items: Items, offset: u8 },
}

#[derive(Debug)]
pub(super) struct Shapes {
    situations: Interner<Work>,
    frames: Interner<Line>,
    work: Vec<Work>,
    lines: Vec<Line>,
}

impl Default for Shapes {
    fn default() -> Self {
        let mut frames = Interner::default();
        frames.intern(&[]);
        Self { situations: Interner::default(), frames, work: Vec::new(), lines: Vec::new() }
    }
}

impl Shapes {
    pub(super) fn bytes(&self) -> usize {
        self.situations.bytes() + self.frames.bytes()
    }
}

impl Parse<'_> {
    /// Puts the chart's new sets on the stack.
    pub(super) fn mirror_chart(&mut self) {
        let room = self.stack.frames.len().max(self.chart.len());
        self.stack.frames.resize(room, FrameId::NONE);
        self.stack.anchors.resize(if self.trace.enabled { room } else { 0 }, Anchor::default());
        for origin in self.chart.since(self.stack.mirrored) {
            let set = self.chart.set(origin);

            let record = self.chart.waiting(set).first().map(|it| it.record).unwrap_or_default();
            self.stack.frames[origin] = self.describe_set(origin, record).unwrap_or(FrameId::WIDE);
            if self.trace.enabled {
                self.stack.anchors[origin] = Anchor { position: set.position, record };
            }
        }
        self.stack.mirrored = self.position;
    }

    fn describe_set(&mut self, origin: Origin, anchor: RecordId) -> Option<FrameId> {
        let Shapes { frames, lines, .. } =
            &mut self.cache.shortcuts[usize::from(self.trace.enabled)].shapes;
        let set = self.chart.set(origin);
        let waiting = Some(self.chart.waiting(set)).filter(|it| it.len() <= WIDTH)?;
        lines.clear();
        lines.push(Line::Predicted(set.predicted));
        for entry in waiting {
            lines.push(Line::Waiting {
                depth: (origin.index() - entry.origin.index()).try_into().ok()?,
                items: entry.items,
                offset: (entry.record.index() - anchor.index()).try_into().ok()?,
            });
        }
        frames.intern_up_to(MOST_SHAPES, lines).map(|id| FrameId(id as u16))
    }

    pub(super) fn restore_set(&mut self, origin: Origin) {
        let frames = &self.cache.shortcuts[usize::from(self.trace.enabled)].shapes.frames;
        let [Line::Predicted(predicted), ref lines @ ..] =
            *frames.get(self.stack.frames[origin].0.into())
        else {
            unreachable!("a frame begins with its prediction")
        };
        // For a verdict, a position only has to tell a set from those that it replaced.
        let anchor = self.stack.anchors.get(origin.index()).copied();
        let anchor = anchor.unwrap_or(Anchor::new(self.position - 1, 0));
        let waiting = lines.iter().filter_map(|line| match *line {
            Line::Waiting { depth, items, offset } => Some(Waiting {
                origin: Origin::new(origin.index() - usize::from(depth)),
                items,
                record: RecordId::new(anchor.record.index() + usize::from(offset)),
            }),
            Line::Predicted(_) => None,
        });
        self.chart.push(Some(Origin::new(origin.index() - 1)), anchor.position, predicted, waiting);
    }

    pub(super) fn describe_kernel(&mut self) -> Option<SituationId> {
        let mut work = std::mem::take(&mut self.shortcuts().shapes.work);
        let entries = self.kernel.iter().map(|&entry| (List::Agenda, entry));
        let described =
            self.kernel.last().and_then(|latest| self.describe(entries, latest.origin, &mut work));
        self.intern(work, described)
    }

    /// Describes a set that is partly closed, and whose latest open origin is `latest`.
    pub(super) fn describe_work(
        &mut self,
        latest: Origin,
        token: TokenClass,
    ) -> Option<SituationId> {
        let mut work = std::mem::take(&mut self.shortcuts().shapes.work);
        let waiting = self.waiting.iter().map(|&Waiting { origin, items, record }| {
            (List::Waiting, Entry { origin, items, links: Links::scan(Some(record), token) })
        });
        let entries = (self.agenda.entries().map(|entry| (List::Agenda, entry)))
            .chain(self.scanned.iter().map(|&entry| (List::Scanned, entry)))
            .chain(waiting);
        let described = self.describe(entries, latest, &mut work);
        self.intern(work, described)
    }

    fn describe(
        &self,
        entries: impl Iterator<Item = (List, Entry)>,
        latest: Origin,
        work: &mut Vec<Work>,
    ) -> Option<()> {
        work.clear();
        for (list, entry) in entries.take(WIDTH + 1) {
            let origin =
                (entry.origin.index() as isize - latest.index() as isize).try_into().ok()?;
            work.push(Work { list, origin, items: entry.items, links: self.recipe(&entry)? });
        }
        work.sort_unstable_by_key(|it| (it.origin, it.list as u8));
        (work.len() <= WIDTH).then_some(())
    }

    fn intern(&mut self, work: Vec<Work>, described: Option<()>) -> Option<SituationId> {
        let shapes = &mut self.shortcuts().shapes;
        shapes.work = work;
        described?;
        shapes.situations.intern_up_to(MOST_SHAPES, &shapes.work).map(|id| SituationId(id as u16))
    }

    pub(super) fn restore_kernel(
        &mut self,
        situation: SituationId,
        latest: Origin,
        token: TokenClass,
    ) {
        let situations = &self.cache.shortcuts[usize::from(self.trace.enabled)].shapes.situations;
        self.kernel.clear();
        self.kernel.extend(situations.get(situation.0.into()).iter().map(|work| {
            let origin = latest.index().wrapping_add_signed(work.origin.into());
            let links = match self.trace.enabled {
                true => {
                    work.links.resolve(self.trace.records.len(), origin, &self.stack.anchors, token)
                }
                false => Links::NONE,
            };
            Entry { origin: Origin::new(origin), items: work.items, links }
        }));
    }

    /// The recipe for an entry's links, if it has just one.
    pub(super) fn recipe(&self, entry: &Entry) -> Option<Recipe> {
        let first_scan = Recipe::default();
        match entry.links.decode() {
            _ if !self.trace.enabled => Some(first_scan),
            Link::Scan { before: None, .. } => Some(first_scan),
            Link::Scan { before: Some(it), .. } => {
                Some(Recipe { kind: Kind::Scan, age: self.age(it)?, ..first_scan })
            }
            Link::Completion { before, child } => {
                let above = &self.stack.anchors[entry.origin.index()..self.chart.len()];
                let start = self.trace.records[child].start;
                let rise = above.iter().take(256).position(|anchor| anchor.position == start)?;
                let offset = (before.index() - above[rise].record.index()).try_into().ok()?;
                Some(Recipe {
                    kind: Kind::Completion,
                    age: self.age(child)?,
                    rise: rise as u8,
                    offset,
                })
            }
            Link::Several(_) | Link::Landing { .. } => None,
        }
    }

    pub(super) fn age(&self, record: RecordId) -> Option<u8> {
        (self.trace.records.len() - record.index()).try_into().ok()
    }
}
