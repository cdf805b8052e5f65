//! Learning hops by watching the algorithm.

use spinney_common::internal::compiled::TokenClass;

use super::relative::{FrameId, SituationId};
use super::{Hop, MOST_HOPS, Note};
use crate::chart::Origin;
use crate::parse::Parse;

/// The first half of a hop that is not known yet.
struct Lesson {
    key: [u32; 2],
    origin: Origin,
    note: Note,
}

impl Parse<'_> {
    /// Does what [`read`](Self::read) does, from a kernel that is in this situation, and notes a
    /// hop for each closure between two situations that can be described.
    #[inline(never)]
    pub(super) fn read_and_learn(&mut self, token: TokenClass, situation: SituationId) -> bool {
        let mark = self.open_set();
        let mut from = Some(situation);
        for _ in 0..MOST_HOPS {
            let Some(entry) = self.agenda.pop() else { break };
            let frame = Some(self.stack.frames[entry.origin]).filter(|&it| it != FrameId::WIDE);
            let key = from.zip(frame).map(|(from, frame)| Hop::key(from, frame, token));
            let known = key.and_then(|key| self.shortcuts().hops.get(key).copied());
            let unknown = key.filter(|_| known.is_none()).zip(self.recipe(&entry));
            let items = self.close(entry, token).items;
            let lesson = unknown.map(|(key, links)| Lesson {
                key,
                origin: entry.origin,
                note: Note { items, links, pushed_age: 0 },
            });

            let Some(next) = self.agenda.peek() else {
                let taken = self.predict_and_scan(token, mark);
                lesson.filter(|_| taken).and_then(|lesson| self.learn_scan(lesson));
                return taken;
            };
            from = known.map(|hop| hop.to).or_else(|| self.describe_work(next, token));
            if let (Some(lesson), Some(to)) = (lesson, from) {
                self.learn(lesson, Hop { to, ..Hop::default() }, next);
            }
        }
        self.close_set(token);
        self.predict_and_scan(token, mark)
    }

    /// Learns the hop that has just read a token, if it can be described.
    fn learn_scan(&mut self, mut lesson: Lesson) -> Option<()> {
        let origin = self.kernel.last()?.origin;
        self.mirror_chart();
        let mut hop = Hop { to: self.describe_kernel()?, scans: true, ..Hop::default() };
        if self.chart.set(origin).position + 1 == self.position {
            hop.pushed = Some(self.stack.frames[origin]).filter(|&frame| frame != FrameId::WIDE)?;
            if self.trace.enabled {
                lesson.note.pushed_age = self.age(self.stack.anchors[origin].record)?;
            }
        }
        self.learn(lesson, hop, origin)
    }

    fn learn(&mut self, lesson: Lesson, hop: Hop, origin: Origin) -> Option<()> {
        let shortcuts = self.shortcuts();
        let climb = (origin.index() as isize - lesson.origin.index() as isize).try_into().ok()?;
        let note = shortcuts.notes.len().try_into().ok()?;
        shortcuts.notes.push(lesson.note);
        shortcuts.hops.insert(lesson.key, Hop { climb, note, ..hop });
        Some(())
    }
}
