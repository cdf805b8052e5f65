//! The options that bound what a run may cost.

use std::num::NonZeroUsize;
use std::thread;
use std::time::Duration;

use bytesize::ByteSize;
use clap::builder::RangedU64ValueParser;
use spinney::{LimitError, Limits};

use super::positive;
use crate::machine;

/// The address space that the program takes before it parses, and that each further thread takes
/// for its stack and the allocator's arena.
const SPACE_FOR_PROGRAM: u64 = 32 << 20;
const SPACE_FOR_THREAD: u64 = 72 << 20;

/// A level of nesting takes stack, so there is a bound on their number.
const MOST_NESTING: u64 = 10_000;
const STACK_FOR_LEVEL: usize = 16 << 10;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitArgs {
    /// Memory for one input, such as 512M [default: 4G, or what the machine allows]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,

    /// Time for one input [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// Steps of work for one input
    #[arg(long, value_name = "N", default_value_t = Limits::new().steps())]
    max_steps: u64,

    /// Depth of the grammar's groups, patterns, templates and imports, up to 10000
    #[arg(long, value_name = "N", default_value_t = Limits::new().nesting())]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=MOST_NESTING))]
    max_nesting: usize,

    /// States of the grammar's automata, beyond one for each symbol written
    #[arg(long, value_name = "N", default_value_t = Limits::new().automaton())]
    max_automaton: usize,

    /// What the engine and the lexer may remember on each thread [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    cache_size: Option<usize>,

    /// Threads to work on [default: one a core]
    #[arg(long, value_name = "N", value_parser = positive)]
    threads: Option<NonZeroUsize>,
}

impl LimitArgs {
    /// The limits for each of `at_once` inputs that are parsed at the same time.
    pub(crate) fn shared_by(&self, at_once: usize) -> Limits {
        let defaults = Limits::new();
        let room = self.room().map_or(usize::MAX, |room| room / at_once);
        let limits = Limits::new()
            .with_memory(self.max_memory.unwrap_or(defaults.memory().min(room)))
            .with_cache(self.cache_size.unwrap_or(defaults.cache().min(room / 8)))
            .with_steps(self.max_steps)
            .with_nesting(self.max_nesting)
            .with_automaton(self.max_automaton);
        self.timeout.into_iter().fold(limits, Limits::with_timeout)
    }

    /// The number of threads to use. By default they take at most a quarter of the address space.
    pub(crate) fn threads(&self) -> usize {
        self.threads.map(NonZeroUsize::get).unwrap_or_else(|| {
            let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
            let fit = machine::address_space().map(|space| space / 4 / SPACE_FOR_THREAD);
            fit.map_or(cores, |fit| fit.clamp(1, cores as u64) as usize)
        })
    }

    /// Sizes rayon's pool, which the library uses too.
    pub(crate) fn set_threads(&self) {
        let stack = stack_for(self.max_nesting);
        if self.threads.is_some() || stack.is_some() || machine::address_space().is_some() {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads());
            let pool = stack.into_iter().fold(pool, rayon::ThreadPoolBuilder::stack_size);
            let pool = if self.threads() == 1 { pool.use_current_thread() } else { pool };
            // It fails if the pool has its size already.
            let _ = pool.build_global();
        }
    }

    /// The memory limit that the machine can honour. A table may double just before the limit is
    /// checked, and a tree is built beside its forest, so the limit is a part of what there is.
    fn room(&self) -> Option<usize> {
        let space = machine::address_space().map(|space| {
            let workers = Some(self.threads() as u64).filter(|&threads| threads > 1).unwrap_or(0);
            let taken = SPACE_FOR_PROGRAM + workers.saturating_mul(SPACE_FOR_THREAD);
            space.saturating_sub(taken).max(space / 8) / 3
        });
        let physical = machine::physical_memory().map(|bytes| bytes / 2);
        usize::try_from(space.into_iter().chain(physical).min()?).ok()
    }
}

/// The stack that a thread needs for this much nesting, if that is more than it usually has.
pub(crate) fn stack_for(nesting: usize) -> Option<usize> {
    (nesting > Limits::new().nesting()).then_some(nesting * STACK_FOR_LEVEL)
}

/// How to get past a limit, if there is a way.
pub(crate) fn advice_on(limit: LimitError) -> Option<&'static str> {
    Some(match limit {
        LimitError::Memory(_) if machine::address_space().is_some() => {
            "raise it with `--max-memory SIZE`; by default it follows `ulimit -v`"
        }
        LimitError::Memory(_) => "raise it with `--max-memory SIZE`",
        LimitError::Steps(_) => "raise it with `--max-steps N`",
        LimitError::Timeout(_) => "raise it with `--timeout SECONDS`",
        LimitError::Nesting(_) => "raise it with `--max-nesting N`",
        LimitError::Automaton(_) => "raise it with `--max-automaton N`",
        _ => return None,
    })
}

/// As in `ls` and `sort`, a bare `K`, `M` or `G` is a power of 1024.
fn size(text: &str) -> Result<usize, &'static str> {
    let is_bare = text.ends_with(|c| "KMGTkmgt".contains(c));
    let size: ByteSize = format!("{text}{}", if is_bare { "iB" } else { "" })
        .parse()
        .map_err(|_| "expected a number of bytes, such as 65536, 512M or 1.5G")?;
    Ok(usize::try_from(size.as_u64()).unwrap_or(usize::MAX))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a number of seconds above zero, such as 10 or 0.5")
}
