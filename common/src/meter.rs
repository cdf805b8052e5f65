//! Counting the cost of a parse, and holding it to its limits.

use std::time::Instant;

use crate::{Cancel, LimitError, Limits};

/// Steps between looks at the clock and at memory.
const INTERVAL: u64 = 1 << 13;

/// Counts steps, and now and then checks every limit.
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    deadline: Option<Instant>,
    steps: u64,
    next_check: u64,
    elsewhere: usize,
    peak: usize,
    /// How many dense regions the forest has, once one has been read. [`Work`] reports it.
    pub(crate) dense_regions: Option<usize>,
}

impl Meter {
    /// Starts the clock.
    pub fn new(limits: &Limits) -> Self {
        let deadline = limits.timeout().and_then(|timeout| Instant::now().checked_add(timeout));
        Self {
            limits: limits.clone(),
            deadline,
            steps: 0,
            next_check: 0,
            elsewhere: 0,
            peak: 0,
            dense_regions: None,
        }
    }

    /// A copy under [`Limits::for_other_threads`].
    pub(crate) fn for_other_threads(&self, relay: &Cancel) -> Self {
        Self { limits: self.limits.for_other_threads(relay), ..*self }
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The steps so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Counts steps. `bytes` gives the memory that the caller holds, and is seldom called.
    #[inline]
    pub fn spend(&mut self, steps: usize, bytes: impl FnOnce() -> usize) -> Result<(), LimitError> {
        if self.count(steps) { self.check(bytes()) } else { Ok(()) }
    }

    /// Counts steps, and says whether it is time to [`check`](Self::check).
    #[inline]
    pub fn count(&mut self, steps: usize) -> bool {
        self.steps += steps as u64;
        self.steps >= self.next_check
    }

    /// Checks every limit now, given the bytes that the caller holds.
    #[cold]
    pub fn check(&mut self, bytes: usize) -> Result<(), LimitError> {
        self.peak = self.peak.max(bytes + self.elsewhere);
        self.afford(bytes)?;
        if self.steps > self.limits.steps() {
            return Err(LimitError::Steps(self.limits.steps()));
        }
        if self.limits.is_cancelled() {
            return Err(LimitError::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(LimitError::Timeout(self.limits.timeout().unwrap_or_default()));
        }
        self.next_check = (self.steps + INTERVAL).min(self.limits.steps().saturating_add(1));
        Ok(())
    }

    /// Checks that the caller could hold this many bytes.
    pub fn afford(&self, bytes: usize) -> Result<(), LimitError> {
        if bytes.saturating_add(self.elsewhere) > self.limits.memory() {
            return Err(LimitError::Memory(self.limits.memory()));
        }
        Ok(())
    }

    /// Records the bytes that the parse holds outside the engine, in its tokens.
    pub fn hold_elsewhere(&mut self, bytes: usize) {
        self.elsewhere = bytes;
    }

    /// The cost so far, given the bytes that the caller holds and its own counts.
    pub fn work(&self, bytes: usize, mut counts: Vec<(&'static str, usize)>) -> Work {
        counts.extend(self.dense_regions.map(|count| ("dense regions", count)));
        Work { steps: self.steps, memory: self.peak.max(bytes + self.elsewhere), counts }
    }
}

/// What a parse cost.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Work {
    steps: u64,
    memory: usize,
    counts: Vec<(&'static str, usize)>,
}

impl Work {
    /// The steps taken, as [`Limits::with_steps`] counts them.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The most bytes held at once, as [`Limits::with_memory`] counts them.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// What the engine built, such as `("states", 700)`. The names are for people, and may change.
    pub fn counts(&self) -> &[(&'static str, usize)] {
        &self.counts
    }
}
