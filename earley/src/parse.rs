//! One input: which of the three ways to read it runs, and the limits on them all.
//!
//! The [`Recognizer`] is the algorithm, and the [`Pushdown`] automaton stands in for it where its
//! steps repeat. If the input proves very ambiguous, a [`DenseRecognizer`] reads it again from the
//! start. Should that stop paying, the first goes on from where it was left.

use std::mem::take;

use spinney_common::engine::{Goal, Run, Work};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::compiled::{CompiledGrammar, TokenClass};
use spinney_common::internal::store::{Pooled, bytes_of};
use spinney_common::internal::{Meter, Threshold};
use spinney_common::{Forest, LimitError, Limits};

use crate::cache::Cache;
use crate::dense::DenseRecognizer;
use crate::pushdown::Pushdown;
use crate::recognizer::Recognizer;
use crate::spare::{SHORT_INPUT, emptied};

/// An input is dense once its completions have looked at so many origins for each token, and at a
/// quarter of the square of its length.
const DENSE_LINKS: Threshold = Threshold::new(48, 1).in_tier(3);
/// A short one is too if a token takes so many steps. Its sets of items are then too large and too
/// various for a cache, as under a treebank's grammar.
const DENSE_STEPS: Threshold = Threshold::new(300, 8).in_tier(3);
/// The most tokens of a short input. The dense recogniser is not given up before that many.
const SHORT: Threshold = Threshold::new(128, 5).in_tier(3);
/// After this many tokens, an input is not read again.
const MOST_REREAD: usize = 1 << 14;

pub(crate) struct Parse<'e> {
    recognizer: Recognizer<'e>,
    goal: Goal,
    pushdown: Pushdown,
    dense: Option<Box<DenseRecognizer>>,
    /// The tokens so far, while they may have to be read again.
    history: Option<Vec<TokenClass>>,
    dense_tokens: usize,
    /// Reading a forest uses up the chart, so the answer is kept.
    forest: Option<Box<Result<Forest<'static>, LimitError>>>,
    meter: Meter,
    /// The bytes of the cache when it was last made anew.
    kept: usize,
}

impl<'e> Parse<'e> {
    pub(crate) fn new(
        grammar: &'e CompiledGrammar,
        mut cache: Pooled<'e, Cache>,
        goal: Goal,
        limits: &Limits,
    ) -> Self {
        let (stack, history) = (take(&mut cache.spare.stack), take(&mut cache.spare.history));
        Self {
            recognizer: Recognizer::new(grammar, cache, goal, limits),
            goal,
            pushdown: Pushdown::new(stack, limits),
            dense: None,
            history: Some(history),
            dense_tokens: 0,
            forest: None,
            meter: Meter::new(limits),
            kept: 0,
        }
    }

    /// Reads one or more of `tokens` and returns how many, or 0 if the first is refused.
    #[inline]
    fn read_some(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        let taken = match &mut self.dense {
            Some(dense) => usize::from(dense.read(tokens[0])),
            None => self.pushdown.read_some(&mut self.recognizer, tokens),
        };
        self.check_limits()?;
        if let Some(history) = self.history.as_mut().filter(|_| taken > 0) {
            history.extend_from_slice(&tokens[..taken]);
            let read = history.len();
            self.choose_recognizer(read, read + tokens.len() - taken)?;
        }
        Ok(taken)
    }

    /// Changes recognisers if that is due, after `read` tokens of at least `length`.
    #[inline]
    fn choose_recognizer(&mut self, read: usize, length: usize) -> Result<(), LimitError> {
        let (limits, tokens, steps) = (self.meter.limits(), read as u64, self.meter.steps());
        if let Some(dense) = &self.dense {
            self.dense_tokens += 1;
            // The other would take at least a step for each link.
            let has_lost = read > SHORT.under(limits) && steps > 2 * dense.links;
            return if has_lost { self.leave_dense() } else { Ok(()) };
        }
        let is_wide =
            self.recognizer.links >= tokens * (DENSE_LINKS.under(limits) as u64).max(tokens / 4);
        let is_heavy =
            length <= SHORT.under(limits) && steps >= tokens * DENSE_STEPS.under(limits) as u64;
        if read > MOST_REREAD {
            self.history = None;
        } else if is_wide || is_heavy {
            return self.enter_dense();
        }
        Ok(())
    }

    #[cold]
    fn enter_dense(&mut self) -> Result<(), LimitError> {
        let idle = self.recognizer.cache.idle.take();
        self.dense = idle.or_else(|| Some(Box::new(DenseRecognizer::new(self.recognizer.grammar))));
        for token in self.history.clone().unwrap_or_default() {
            let is_taken = self.dense.as_mut().is_some_and(|dense| dense.read(token));
            debug_assert!(is_taken, "both recognisers take the same tokens");
            self.check_limits()?;
        }
        Ok(())
    }

    #[cold]
    fn leave_dense(&mut self) -> Result<(), LimitError> {
        self.dense = None;
        let history = self.history.take().unwrap_or_default();
        let unread = &history[self.recognizer.position as usize..];
        self.feed_all(unread).map(|taken| debug_assert_eq!(taken, unread.len()))
    }

    #[inline]
    fn check_limits(&mut self) -> Result<(), LimitError> {
        let dense = self.dense.as_mut().map_or(0, |dense| take(&mut dense.steps));
        if !self.meter.count(dense + take(&mut self.recognizer.cache.steps)) {
            return Ok(());
        }
        let mut bytes = self.bytes();
        if bytes > self.meter.limits().cache() {
            self.bound_cache();
            bytes = self.bytes();
        }
        self.meter.check(bytes)?;
        self.recognizer.trace.stay_ahead();
        let is_full =
            self.recognizer.is_full() || self.dense.as_ref().is_some_and(|it| it.is_full());
        if is_full { Err(LimitError::Size) } else { Ok(()) }
    }

    /// A forest's trace refers to every set that was ever made. A verdict needs only the sets in
    /// its chart, so it moves those to a new cache, once that costs a small part of filling one.
    fn bound_cache(&mut self) {
        let (bound, recognizer) = (self.meter.limits().cache(), &mut self.recognizer);
        let moving = self.kept + recognizer.chart.bytes();
        if recognizer.trace.enabled || recognizer.cache.bytes() <= bound.max(4 * moving) {
            return recognizer.cache.trim(bound);
        }
        recognizer.move_to_new_cache();
        self.pushdown.forget_stack();
        self.kept = recognizer.cache.bytes();
    }

    fn bytes(&self) -> usize {
        let dense = self.dense.as_ref().map_or(0, |dense| dense.bytes());
        let history = self.history.as_deref().map_or(0, bytes_of);
        self.recognizer.bytes() + self.pushdown.bytes() + dense + history
    }
}

impl Run for Parse<'_> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        Ok(self.read_some(&[token])? == 1)
    }

    fn feed_all(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        let mut read = 0;
        while read < tokens.len() {
            match self.read_some(&tokens[read..])? {
                0 => break,
                taken => read += taken,
            }
        }
        Ok(read)
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let expected = match &mut self.dense {
            Some(dense) => dense.expected(),
            None => self.recognizer.expected(),
        };
        self.check_limits().map(|()| expected)
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        let forest = self.take_forest();
        self.forest = forest.clone().transpose().map(Box::new);
        forest
    }

    fn take_forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        if self.forest.is_some() || !self.recognizer.trace.enabled {
            return self.forest.take().map(|it| *it).transpose();
        }
        let mut plans = self.recognizer.cache.plans.take().unwrap_or_default();
        let (goal, meter) = (self.goal, &mut self.meter);
        let forest = match &mut self.dense {
            Some(dense) => dense.forest(goal, &mut plans, meter),
            None => crate::forest::read(&mut self.recognizer, goal, &mut plans, meter),
        };
        self.recognizer.cache.plans = Some(plans);
        forest
    }

    fn work(&self) -> Work {
        let Recognizer { cache, chart, leo, .. } = &self.recognizer;
        let counts = vec![
            ("states", cache.items.count() + cache.rules.count()),
            ("sets kept", chart.len()),
            ("tokens memoised", self.pushdown.tokens_read()),
            ("Leo jumps", leo.jump_count()),
            ("dense tokens", self.dense_tokens),
        ];
        self.meter.work(self.bytes(), counts)
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Drop for Parse<'_> {
    fn drop(&mut self) {
        let recognizer = &mut self.recognizer;
        let Some(room) = self.meter.limits().cache().checked_sub(recognizer.cache.bytes()) else {
            *recognizer.cache = Cache::new(recognizer.grammar);
            return;
        };
        if recognizer.trace.enabled {
            recognizer.cache.spare.records = recognizer.trace.take_spare(room);
        }
        if let Some(mut dense) = self.dense.take().filter(|it| it.bytes() <= room) {
            dense.restart();
            recognizer.cache.idle = Some(dense);
        }
        if recognizer.position <= SHORT_INPUT {
            recognizer.leave_arrays();
            recognizer.cache.spare.stack = self.pushdown.leave_stack();
            recognizer.cache.spare.history = self.history.as_mut().map(emptied).unwrap_or_default();
        }
    }
}
