//! Bounds on what a grammar or an input may cost.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Bounds on reading a grammar and on one parse. The defaults lie above real use.
///
/// ```
/// # use std::time::Duration;
/// # use spinney_common::Limits;
/// let limits = Limits::new().with_memory(64 << 20).with_timeout(Duration::from_secs(2));
/// assert_eq!(limits.memory(), 64 << 20);
/// ```
#[derive(Clone, Debug)]
pub struct Limits {
    memory: usize,
    steps: u64,
    cache: usize,
    nesting: usize,
    automaton: usize,
    timeout: Option<Duration>,
    cancel: Option<Cancel>,
    interrupt: Option<fn() -> bool>,
    lowered_tiers: u8,
    allows_vectors: bool,
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self {
            memory: usize::try_from(4u64 << 30).unwrap_or(usize::MAX),
            steps: 2_000_000_000,
            cache: 64 << 20,
            nesting: 200,
            automaton: 100_000,
            timeout: None,
            cancel: None,
            interrupt: None,
            lowered_tiers: 0,
            allows_vectors: true,
        }
    }

    /// Sets the bytes that one parse may hold. The default is 4 GiB.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Sets the steps that one parse may take. A step is a few nanoseconds of work. Their number
    /// depends on what the caches hold, but not on the machine. The default is two thousand million.
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// Sets the bytes that an engine or a lexer may remember, on each thread. A full cache is
    /// emptied, which costs time and is no error. The sets of items that a running parse refers to
    /// stay until it ends, and count as its memory. The default is 64 MiB.
    #[must_use]
    pub fn with_cache(self, bytes: usize) -> Self {
        Self { cache: bytes, ..self }
    }

    /// Sets how deep a grammar's groups, patterns, templates and imports may nest. Each level
    /// takes up to 8 KiB of the caller's stack. The default is 200.
    #[must_use]
    pub fn with_nesting(self, depth: usize) -> Self {
        Self { nesting: depth, ..self }
    }

    /// Sets how many states a grammar's automata may have beyond one for each symbol written.
    /// The default is 100,000.
    #[must_use]
    pub fn with_automaton(self, states: usize) -> Self {
        Self { automaton: states, ..self }
    }

    /// Gives each parse a deadline, counted from its start. By default there is none.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Lets another thread stop a parse.
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Lets the working thread itself be asked, at each check of the limits, whether to stop.
    #[doc(hidden)]
    #[must_use]
    pub fn with_interrupt(self, should_stop: fn() -> bool) -> Self {
        Self { interrupt: Some(should_stop), ..self }
    }

    /// See [`with_memory`](Self::with_memory).
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// See [`with_steps`](Self::with_steps).
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// See [`with_cache`](Self::with_cache).
    pub fn cache(&self) -> usize {
        self.cache
    }

    /// See [`with_nesting`](Self::with_nesting).
    pub fn nesting(&self) -> usize {
        self.nesting
    }

    /// See [`with_automaton`](Self::with_automaton).
    pub fn automaton(&self) -> usize {
        self.automaton
    }

    /// See [`with_timeout`](Self::with_timeout).
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    /// Whether the [`Cancel`] of these limits has been used.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|cancel| cancel.0.load(Ordering::Relaxed))
            || self.interrupt.is_some_and(|should_stop| should_stop())
    }

    /// The same, with no bound on memory, steps or time, and nothing to cancel it.
    pub(crate) fn unbounded(&self) -> Self {
        Self {
            memory: usize::MAX,
            steps: u64::MAX,
            timeout: None,
            cancel: None,
            interrupt: None,
            ..*self
        }
    }

    /// The same for threads that cannot hear its interrupt. If it has one, `relay` stops them instead.
    pub(crate) fn for_other_threads(&self, relay: &Cancel) -> Self {
        let cancel = if self.has_interrupt() { Some(relay) } else { self.cancel.as_ref() };
        Self { cancel: cancel.cloned(), interrupt: None, ..*self }
    }

    pub(crate) fn has_interrupt(&self) -> bool {
        self.interrupt.is_some()
    }

    pub(crate) fn allows_vectors(&self) -> bool {
        self.allows_vectors
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// A size at which a fast path begins. It changes cost, and never a result.
///
/// The oracles can check only a few tokens, so tests [lower](Self::lower) the thresholds to sizes
/// that those reach. Some paths take the place of others, so tests lower them a tier at a time.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    usual: usize,
    lowered: usize,
    tier: u8,
}

impl Threshold {
    /// Every tier.
    pub const TIERS: [u8; 3] = [1, 2, 3];

    /// A threshold of the first tier with its usual value, and the one for tests.
    pub const fn new(usual: usize, lowered: usize) -> Self {
        Self { usual, lowered, tier: 1 }
    }

    /// The same for a path that keeps those of lower tiers from running.
    #[must_use]
    pub const fn in_tier(self, tier: u8) -> Self {
        Self { tier, ..self }
    }

    /// Its value for a parse with these limits.
    #[inline]
    pub fn under(self, limits: &Limits) -> usize {
        if self.tier <= limits.lowered_tiers { self.lowered } else { self.usual }
    }

    /// The same limits, under which the thresholds up to a tier have their lowered values.
    pub fn lower(limits: Limits, tier: u8) -> Limits {
        Limits { lowered_tiers: tier, ..limits }
    }

    /// The same for all tiers.
    pub fn lower_all(limits: Limits) -> Limits {
        Self::lower(limits, u8::MAX)
    }
}

/// The same limits, under which folds use only the instructions that every processor has.
pub fn without_vectors(limits: Limits) -> Limits {
    Limits { allows_vectors: false, ..limits }
}

/// A switch that stops every parse whose [`Limits`] hold a clone of it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes running and later parses end with [`LimitError::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// A limit was reached. Each variant holds the limit that was in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitError {
    /// See [`Limits::with_memory`].
    #[error("the memory limit of {} was reached", Bytes(*.0))]
    Memory(usize),
    /// See [`Limits::with_steps`].
    #[error("the step limit of {0} was reached")]
    Steps(u64),
    /// See [`Limits::with_timeout`].
    #[error("the time limit of {0:?} was reached")]
    Timeout(Duration),
    /// See [`Limits::with_cancel`].
    #[error("the work was cancelled")]
    Cancelled,
    /// See [`Limits::with_nesting`].
    #[error("the nesting limit of {0} levels was reached")]
    Nesting(usize),
    /// See [`Limits::with_automaton`].
    #[error("the automaton limit of {0} states was reached")]
    Automaton(usize),
    /// Offsets and nodes are numbered with 32 bits, and a pattern that backtracks has a stack of a
    /// fixed size. This limit cannot be raised.
    #[error(
        "the size limit was reached: an input holds under 4 GiB, a forest under 2^31 nodes, \
             and a match that backtracks under a million choices"
    )]
    Size,
}

struct Bytes(usize);

impl std::fmt::Display for Bytes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
        match units.into_iter().find(|&(shift, _)| self.0 >> shift > 0) {
            Some((shift, unit)) => {
                let tenths = (self.0 as f64 / f64::from(1 << shift) * 10.0).round();
                write!(f, "{} {unit}", tenths / 10.0)
            }
            None => write!(f, "{} bytes", self.0),
        }
    }
}
