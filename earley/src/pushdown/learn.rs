//! Learning transitions by watching the algorithm.

use spinney_common::internal::compiled::TokenClass;

use super::MOST_TRANSITIONS;
use super::stack::Stack;
use super::table::{ConfigurationId, FrameId, Output, Table, Transition};
use crate::chart::Origin;
use crate::recognizer::Recognizer;

/// A transition that is not known yet, and has yet to show where it leads.
struct Begun {
    key: [u32; 2],
    origin: Origin,
    output: Output,
}

/// Does what [`Recognizer::read`] does, from a kernel in this configuration, and notes a transition
/// for each closure between two configurations that can be described.
#[inline(never)]
pub(super) fn read(
    earley: &mut Recognizer<'_>,
    stack: &mut Stack,
    token: TokenClass,
    configuration: ConfigurationId,
) -> bool {
    let mark = earley.open_set();
    let mut from = Some(configuration);
    for _ in 0..MOST_TRANSITIONS {
        let Some(entry) = earley.agenda.pop() else { break };
        let frame = Some(stack.frames[entry.origin]).filter(|&it| it != FrameId::WIDE);
        let key = from.zip(frame).map(|(from, frame)| Transition::key(from, frame, token));
        let known = key.and_then(|key| Table::of(earley).transitions.get(key).copied());
        let unknown = key.filter(|_| known.is_none()).zip(stack.relative_link(earley, &entry));
        let items = earley.close(entry, token).items;
        let begun = unknown.map(|(key, links)| Begun {
            key,
            origin: entry.origin,
            output: Output { items, links, pushed_age: 0 },
        });

        let Some(next) = earley.agenda.peek() else {
            let taken = earley.predict_and_scan(token, mark);
            begun.filter(|_| taken).and_then(|begun| begun.end_with_scan(earley, stack));
            return taken;
        };
        from = known.map(|it| it.to).or_else(|| stack.describe_open_set(earley, next, token));
        if let (Some(begun), Some(to)) = (begun, from) {
            begun.end(Table::of(earley), Transition { to, ..Transition::default() }, next);
        }
    }
    earley.close_set(token);
    earley.predict_and_scan(token, mark)
}

/// Notes that the first token, which has just been read, leads to this configuration.
pub(super) fn first(earley: &mut Recognizer<'_>, stack: &Stack, to: ConfigurationId) {
    debug_assert!(earley.trace.records.is_empty(), "nothing is closed before the first token");
    let (key, pushed) = (Transition::first_key(earley.last_token), stack.frames[0]);
    if pushed != FrameId::WIDE {
        let transition = Transition { to, pushed, reads: true, ..Transition::default() };
        Table::of(earley).transitions.insert(key, transition);
    }
}

impl Begun {
    /// Learns the transition that has just read a token, if it can be described.
    fn end_with_scan(mut self, earley: &mut Recognizer<'_>, stack: &mut Stack) -> Option<()> {
        let origin = earley.kernel.last()?.origin;
        stack.mirror_chart(earley);
        let to = stack.describe_kernel(earley)?;
        let mut transition = Transition { to, reads: true, ..Transition::default() };
        if earley.chart.set(origin).position + 1 == earley.position {
            transition.pushed = Some(stack.frames[origin]).filter(|&it| it != FrameId::WIDE)?;
            if earley.trace.enabled {
                self.output.pushed_age = earley.trace.age(stack.anchors[origin].record)?;
            }
        }
        self.end(Table::of(earley), transition, origin)
    }

    /// Learns a transition after which the latest origin is `origin`, if its numbers fit.
    fn end(self, table: &mut Table, transition: Transition, origin: Origin) -> Option<()> {
        let climb = (origin.index() as isize - self.origin.index() as isize).try_into().ok()?;
        let output = table.outputs.len().try_into().ok()?;
        table.outputs.push(self.output);
        table.transitions.insert(self.key, Transition { climb, output, ..transition });
        Some(())
    }
}
