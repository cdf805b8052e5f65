//! From `spinney.Limits` to the library's.

use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::interrupt::should_stop;

/// Each level takes up to 8 KiB of a stack whose size is Python's to choose.
const MOST_NESTING: usize = 500;

#[derive(Default, FromPyObject)]
pub(crate) struct Limits {
    memory: Option<usize>,
    steps: Option<u64>,
    timeout: Option<f64>,
    cache: Option<usize>,
    nesting: Option<usize>,
    automaton: Option<usize>,
}

impl Limits {
    /// The limits that Python has asked for, which also stop at a signal.
    pub(crate) fn convert(limits: Option<Self>) -> PyResult<spinney::Limits> {
        let Self { memory, steps, timeout, cache, nesting, automaton } = limits.unwrap_or_default();
        if nesting > Some(MOST_NESTING) {
            return Err(PyValueError::new_err(format!("`nesting` can be {MOST_NESTING} at most")));
        }
        let timeout = timeout.map(Duration::try_from_secs_f64).transpose();
        let timeout = timeout
            .map_err(|_| PyValueError::new_err("`timeout` is a number of seconds from 0 up"))?;
        let usual = spinney::Limits::new();
        let limits = spinney::Limits::new()
            .with_memory(memory.unwrap_or(usual.memory()))
            .with_steps(steps.unwrap_or(usual.steps()))
            .with_cache(cache.unwrap_or(usual.cache()))
            .with_nesting(nesting.unwrap_or(usual.nesting()))
            .with_automaton(automaton.unwrap_or(usual.automaton()))
            .with_interrupt(should_stop);
        Ok(timeout.into_iter().fold(limits, spinney::Limits::with_timeout))
    }
}
