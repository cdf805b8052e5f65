//! Timing one engine on one input.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use spinney::forest::Count;
use spinney::{Engine, Forest, ParseError, Parser, Work};

use crate::input::Input;

/// Unless their number is given, runs go on until one of these is reached.
const RUNS: usize = 9;
const PATIENCE: Duration = Duration::from_secs(1);

/// One engine's result and cost on one input. Its times are medians.
pub(super) struct Measurement {
    pub(super) engine: Engine,
    pub(super) trees: Result<Count, ParseError>,
    pub(super) runs: usize,
    /// The time to make the engine's tables for the grammar.
    pub(super) prepare: Duration,
    /// The time from text to forest, with the engine's cache empty.
    pub(super) cold: Duration,
    /// The same with the cache warm. A parse that reached a limit is not repeated.
    pub(super) warm: Option<Duration>,
    /// The work of a cold parse.
    pub(super) work: Work,
}

impl Measurement {
    pub(super) fn run<'t>(
        parser: &Parser,
        engine: Engine,
        input: &Input<'t>,
        runs: Option<NonZeroUsize>,
    ) -> (Self, Result<Forest<'t>, ParseError>) {
        let started = Instant::now();
        let (mut prepare, mut cold, mut warm) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            // An input may be parsed again without its final line end. Only the last try counts.
            let mut last = None;
            let result = input.attempt(|text| {
                let (fresh, preparing) = timed(|| parser.clone().with_engine(engine));
                let ((result, work), parsing) = timed(|| fresh.parse_counting(text));
                last = Some((fresh, text, preparing, parsing, work));
                result
            });
            let (fresh, text, preparing, parsing, work) = last.expect("an attempt reads the text");
            prepare.push(preparing);
            cold.push(parsing);
            let is_limited = matches!(result, Err(ParseError::Limit(_)));
            if !is_limited {
                warm.push(timed(|| fresh.parse(text)).1);
            }
            let is_enough = match runs {
                Some(runs) => cold.len() == runs.get(),
                None => cold.len() == RUNS || started.elapsed() >= PATIENCE,
            };
            if is_limited || is_enough {
                let measurement = Self {
                    engine,
                    trees: result.as_ref().map(Forest::count).map_err(ParseError::clone),
                    runs: cold.len(),
                    prepare: median(prepare).unwrap_or_default(),
                    cold: median(cold).unwrap_or_default(),
                    warm: median(warm),
                    work,
                };
                return (measurement, result);
            }
        }
    }

    pub(super) fn verdict(&self) -> &'static str {
        match self.trees {
            Ok(_) => "accept",
            Err(ParseError::Syntax(_)) => "reject",
            Err(_) => "limit",
        }
    }

    /// The number of trees, unless a limit was reached.
    pub(super) fn count(&self) -> Option<Count> {
        match &self.trees {
            Ok(count) => Some(count.clone()),
            Err(ParseError::Syntax(_)) => Some(0.into()),
            Err(_) => None,
        }
    }
}

/// Dropping the result is not part of the time.
fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    (work(), started.elapsed())
}

fn median(mut times: Vec<Duration>) -> Option<Duration> {
    times.sort_unstable();
    times.get(times.len().saturating_sub(1) / 2).copied()
}
