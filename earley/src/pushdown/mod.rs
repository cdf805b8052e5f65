//! The algorithm's own steps, memoised as a deterministic pushdown automaton.
//!
//! The chart is a stack, and closing one origin looks at just one set of it. With origins counted
//! from the latest one, the same few cases come up all through an input:
//!
//! ```text
//! (the open items, the set at their latest origin, the token)
//!     -> (the open items after one closure, how far that origin moves, perhaps a new set)
//! ```
//!
//! The open items are the automaton's *configuration*, and a set is a *frame* of its stack. With
//! `S -> ( S ) | x` on `( ( ( ( x )`, and `F` for a set in which `S -> ( . S )` waits, after the
//! first two tokens:
//!
//! ```text
//! configuration   token   transition                              stack after it
//! S -> ( . S )    (       push F and read: as before              root F F
//! S -> ( . S )    (       the same one, now known                 root F F F
//! S -> ( . S )    x       push F and read: S -> x .               root F F F F
//! S -> x .        )       pop, and do not read: S -> ( S . )      root F F F
//! S -> ( S . )    )       read: S -> ( S ) .                      root F F F
//! ```
//!
//! A transition is [learnt](learn) by watching the [`Recognizer`] take the step. Known ones then run
//! in a loop with one look-up each. This is an LR parser whose table is built on demand, except that
//! a configuration can hold several origins at once. Where the open items grow many, or steps do not
//! repeat, the plain algorithm runs by itself.

mod learn;
mod stack;
mod table;

use std::hint::select_unpredictable;

use spinney_common::Limits;
use spinney_common::internal::Threshold;
use spinney_common::internal::compiled::TokenClass;
use spinney_common::internal::store::make_room;

pub(crate) use stack::Stack;
pub(crate) use table::Table;

use crate::chart::Origin;
use crate::recognizer::Recognizer;
use crate::trace::Record;
use stack::Anchor;
use table::{ConfigurationId, FrameId, Transition};

/// The most transitions for one token. Longer chains are left to Leo's optimisation.
const MOST_TRANSITIONS: usize = 12;
/// Fewer tokens do not repay getting in and out of the automaton.
const FEWEST_TOKENS: Threshold = Threshold::new(8, 1).in_tier(2);
/// More tokens would delay the checks of the limits.
const MOST_TOKENS: usize = 8192;

pub(crate) struct Pushdown {
    stack: Stack,
    fewest_tokens: usize,
    tokens_read: usize,
}

/// Where the automaton stands between two tokens.
#[derive(Clone, Copy)]
struct Stop {
    configuration: ConfigurationId,
    origin: usize,
    tokens: usize,
    /// No set beneath this one has been replaced.
    lowest_push: usize,
}

impl Pushdown {
    pub(crate) fn new(stack: Stack, limits: &Limits) -> Self {
        Self { stack, fewest_tokens: FEWEST_TOKENS.under(limits), tokens_read: 0 }
    }

    /// Reads one or more of `tokens` and returns how many, or 0 if the first is refused.
    #[inline]
    pub(crate) fn read_some(
        &mut self,
        earley: &mut Recognizer<'_>,
        tokens: &[TokenClass],
    ) -> usize {
        let is_worth_trying =
            Table::of(earley).is_in_credit() && tokens.len() >= self.fewest_tokens;
        let start = match earley.position {
            _ if !is_worth_trying => None,
            0 => self.begin(earley, tokens[0]),
            _ => self.enter(earley),
        };
        let Some(start) = start else { return usize::from(earley.read(tokens[0])) };

        let tokens = &tokens[..tokens.len().min(MOST_TOKENS)];
        let stop = if earley.trace.enabled {
            self.run::<true>(earley, start, tokens)
        } else {
            self.run::<false>(earley, start, tokens)
        };
        self.leave(earley, stop, &tokens[..stop.tokens]);
        self.tokens_read += stop.tokens;
        Table::of(earley).credit_tokens(stop.tokens);
        let Some(&missed) = tokens.get(stop.tokens) else { return stop.tokens };
        Table::of(earley).debit_miss();
        stop.tokens + usize::from(learn::read(earley, &mut self.stack, missed, stop.configuration))
    }

    /// Takes known transitions, and stops before the first token that needs any other.
    ///
    /// Whether a transition pushes or reads is as good as random to the processor. So the loop does
    /// both every time, and selects the results without a branch.
    #[inline(never)]
    fn run<const TRACE: bool>(
        &mut self,
        earley: &mut Recognizer<'_>,
        start: Stop,
        tokens: &[TokenClass],
    ) -> Stop {
        // A token pushes one frame at most.
        self.stack.make_room(start.origin + tokens.len() + 1, TRACE);
        let (frames, anchors) = (&mut self.stack.frames[..], &mut self.stack.anchors[..]);
        let Table { transitions, outputs, .. } = &earley.cache.tables[usize::from(TRACE)];
        let mut records = std::mem::take(&mut earley.trace.records);
        make_room(&mut records, if TRACE { 2 * tokens.len() } else { 0 });
        let position = earley.position;

        let Stop { mut configuration, mut origin, tokens: mut read, mut lowest_push } = start;
        let mut frame = frames[origin];
        let mut previous = tokens[..read].last().copied().unwrap_or(earley.last_token);
        // Where each transition since the last token began. Only one that reads can push, so these
        // have changed nothing, and a miss can go back to the first.
        let mut trail = [(configuration, origin); MOST_TRANSITIONS];
        let (mut since, mut taken) = (0, 0);
        while since < MOST_TRANSITIONS {
            trail[since] = (configuration, origin);
            let Some(&token) = tokens.get(read) else { break };
            let Some(transition) = transitions.get(Transition::key(configuration, frame, token))
            else {
                break;
            };
            let output = TRACE.then(|| &outputs[usize::from(transition.output)]);
            if let Some(output) = output {
                let links = output.links.resolve(records.len(), origin, anchors, previous);
                records.push(Record {
                    items: output.items,
                    start: anchors[origin].position,
                    links,
                });
            }
            configuration = transition.to;
            origin = origin.wrapping_add_signed(transition.climb.into());
            let pushes = transition.pushed != FrameId::NONE;
            debug_assert!(transition.reads || !pushes);
            frame = select_unpredictable(pushes, transition.pushed, frames[origin]);
            frames[origin] = frame;
            if let Some(output) = output {
                let first_record = records.len() - usize::from(output.pushed_age);
                let new = Anchor::new(position + read as u32, first_record);
                anchors[origin] = select_unpredictable(pushes, new, anchors[origin]);
            }
            lowest_push = lowest_push.min(select_unpredictable(pushes, origin, usize::MAX));
            read += usize::from(transition.reads);
            previous = select_unpredictable(transition.reads, token, previous);
            since = select_unpredictable(transition.reads, 0, since + 1);
            taken += 1;
        }

        records.truncate(records.len().saturating_sub(since));
        earley.trace.records = records;
        earley.cache.steps += taken;
        Stop { configuration: trail[0].0, origin: trail[0].1, tokens: read, lowest_push }
    }

    /// Reads the first token, if an earlier input began with it. That spares a short input the cost of
    /// [entering](Self::enter).
    fn begin(&mut self, earley: &mut Recognizer<'_>, token: TokenClass) -> Option<Stop> {
        let first = *Table::of(earley).transitions.get(Transition::first_key(token))?;
        self.stack.push_first(first.pushed, earley.trace.enabled);
        Some(Stop { configuration: first.to, origin: 0, tokens: 1, lowest_push: 0 })
    }

    /// Describes the chart and the kernel to the automaton, if the kernel is narrow enough.
    fn enter(&mut self, earley: &mut Recognizer<'_>) -> Option<Stop> {
        let origin = earley.kernel.last()?.origin.index();
        if earley.kernel.len() > table::WIDTH {
            return None;
        }
        self.stack.mirror_chart(earley);
        let configuration = self.stack.describe_kernel(earley)?;
        if earley.position == 1 {
            learn::first(earley, &self.stack, configuration);
        }
        Some(Stop { configuration, origin, tokens: 0, lowest_push: origin + 1 })
    }

    /// Brings the chart and the kernel up to date after some tokens.
    fn leave(&mut self, earley: &mut Recognizer<'_>, stop: Stop, tokens: &[TokenClass]) {
        let Some(&last) = tokens.last() else { return };
        earley.position += tokens.len() as u32;
        earley.last_token = last;
        self.stack.restore_chart(earley, stop.lowest_push..=stop.origin);
        self.stack.restore_kernel(earley, stop.configuration, Origin::new(stop.origin));
    }

    /// Forgets the frames, as when their table has gone.
    pub(crate) fn forget_stack(&mut self) {
        self.stack = Stack::default();
    }

    /// Takes its stack, for the next input.
    pub(crate) fn leave_stack(&mut self) -> Stack {
        self.stack.take_arrays()
    }

    /// How many tokens it has read by known transitions alone.
    pub(crate) fn tokens_read(&self) -> usize {
        self.tokens_read
    }

    pub(crate) fn bytes(&self) -> usize {
        self.stack.bytes()
    }
}
