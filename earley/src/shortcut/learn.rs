//! Learning hops by watching the algorithm.

use spinney_common::compiled::TokenClass;

use super::relative::{FrameId, SituationId};
use super::{Hop, MOST_HOPS};
use crate::chart::Origin;
use crate::parse::Parse;

impl Parse<'_> {
    /// Does what [`read`](Self::read) does, from a kernel that is in this situation, and notes a
    /// hop for each closure between two situations that can be described.
    #[inline(never)]
    pub(super) fn read_and_learn(&mut self, token: TokenClass, situation: SituationId) -> bool {
        let mark = self.open_set();
        let mut from = Some(situation);
        for _ in 0..MOST_HOPS {
            let Some(entry) = self.agenda.pop() else { break };
            let frame = self.stack.frames[entry.origin];
            let key = from
                .filter(|_| frame != FrameId::WIDE)
                .map(|it| [it.id(), frame.id(), token.index() as u32]);
            let known = key.and_then(|key| self.shortcuts().hops.get(key).copied());
            let links = self.recipe(&entry);
            let hop = Hop { items: self.close(entry, token).items, ..Hop::default() };
            let climb = |to: Origin| {
                i16::try_from(to.index() as isize - entry.origin.index() as isize).ok()
            };

            let Some(next) = self.agenda.peek() else {
                let position = self.position;
                let taken = self.predict_and_scan(token, mark);
                if let (true, None, Some(key), Some(links)) = (taken, known, key, links)
                    && let Some((origin, hop)) = self.finish_hop(Hop { links, ..hop }, position)
                    && let Some(climb) = climb(origin)
                {
                    self.shortcuts().hops.insert(key, Hop { climb, ..hop });
                }
                return taken;
            };
            from = known.map(|hop| hop.to).or_else(|| self.describe_work(next));
            if let (None, Some(key), Some(to), Some(links), Some(climb)) =
                (known, key, from, links, climb(next))
            {
                self.shortcuts().hops.insert(key, Hop { to, climb, links, ..hop });
            }
        }
        self.close_set(token);
        self.predict_and_scan(token, mark)
    }

    /// Completes the hop that has read the token at `position`, and gives the origin where it ends.
    fn finish_hop(&mut self, hop: Hop, position: u32) -> Option<(Origin, Hop)> {
        let origin = self.kernel.last()?.origin;

        self.mirror_chart();
        let mut hop = Hop { to: self.describe_kernel()?, scans: true, ..hop };
        if self.chart.set(origin).position == position {
            hop.pushed = Some(self.stack.frames[origin]).filter(|&frame| frame != FrameId::WIDE)?;
            if self.trace.enabled {
                hop.pushed_age = self.age(self.stack.anchors[origin].record)?;
            }
        }
        Some((origin, hop))
    }
}
