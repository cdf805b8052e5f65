//! One input: the recogniser, the automaton that stands in for it where it can, and their limits.

use spinney_common::engine::{Goal, Run, Work};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{CompiledGrammar, TokenClass};
use spinney_common::internal::store::Pooled;
use spinney_common::{Forest, LimitError, Limits};

use crate::cache::Cache;
use crate::pushdown::Pushdown;
use crate::recognizer::Recognizer;

pub(crate) struct Parse<'e> {
    recognizer: Recognizer<'e>,
    pushdown: Pushdown,
    meter: Meter,
    /// The bytes of the cache when it was last made anew.
    kept: usize,
}

impl<'e> Parse<'e> {
    pub(crate) fn new(
        grammar: &'e CompiledGrammar,
        cache: Pooled<'e, Cache>,
        goal: Goal,
        limits: &Limits,
    ) -> Self {
        Self {
            recognizer: Recognizer::new(grammar, cache, goal, limits),
            pushdown: Pushdown::new(limits),
            meter: Meter::new(limits),
            kept: 0,
        }
    }

    #[inline]
    fn check_limits(&mut self) -> Result<(), LimitError> {
        if !self.meter.count(std::mem::take(&mut self.recognizer.cache.steps)) {
            return Ok(());
        }
        self.bound_cache();
        self.meter.check(self.bytes())?;
        self.recognizer.trace.stay_ahead();
        if self.recognizer.is_full() { Err(LimitError::Size) } else { Ok(()) }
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
        self.recognizer.bytes() + self.pushdown.bytes()
    }
}

impl Run for Parse<'_> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        let taken = self.recognizer.read(token);
        self.check_limits().map(|()| taken)
    }

    fn feed_all(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        let mut read = 0;
        while read < tokens.len() {
            let taken = self.pushdown.read_some(&mut self.recognizer, &tokens[read..]);
            self.check_limits()?;
            if taken == 0 {
                break;
            }
            read += taken;
        }
        Ok(read)
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let expected = self.recognizer.expected();
        self.check_limits().map(|()| expected)
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        if !self.recognizer.trace.enabled {
            return Ok(None);
        }
        crate::forest::read(&mut self.recognizer, &mut self.meter)
    }

    fn work(&self) -> Work {
        let Recognizer { cache, chart, leo, .. } = &self.recognizer;
        let counts = vec![
            ("states", cache.items.count() + cache.rules.count()),
            ("sets kept", chart.len()),
            ("tokens memoised", self.pushdown.tokens_read()),
            ("Leo jumps", leo.jump_count()),
        ];
        self.meter.work(self.bytes(), counts)
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Drop for Parse<'_> {
    fn drop(&mut self) {
        if self.recognizer.cache.bytes() > self.meter.limits().cache() {
            *self.recognizer.cache = Cache::new(self.recognizer.grammar);
        }
    }
}
