//! From `spinney.Limits` to the library's.

use std::time::Duration;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use spinney::Limits;

use crate::interrupt::should_stop;

/// A `spinney.Limits`, which has checked its own fields.
#[derive(Default, FromPyObject)]
struct Fields {
    memory: Option<usize>,
    steps: Option<u64>,
    timeout: Option<f64>,
    cache: Option<usize>,
    nesting: Option<usize>,
    automaton: Option<usize>,
}

/// The limits that Python has asked for, which also stop at a signal.
pub(crate) fn convert(limits: Option<&Bound<'_, PyAny>>) -> PyResult<Limits> {
    let fields = |it: &Bound<'_, PyAny>| {
        if !it.is_instance(&it.py().import("spinney.limits")?.getattr("Limits")?)? {
            return Err(PyTypeError::new_err("`limits` must be a `spinney.Limits`"));
        }
        it.extract::<Fields>()
    };
    let Fields { memory, steps, timeout, cache, nesting, automaton } =
        limits.map(fields).transpose()?.unwrap_or_default();
    let usual = Limits::new();
    let limits = Limits::new()
        .with_memory(memory.unwrap_or(usual.memory()))
        .with_steps(steps.unwrap_or(usual.steps()))
        .with_cache(cache.unwrap_or(usual.cache()))
        .with_nesting(nesting.unwrap_or(usual.nesting()))
        .with_automaton(automaton.unwrap_or(usual.automaton()))
        .with_interrupt(should_stop);
    // A time that is too long for a `Duration` is no limit.
    let timeout = timeout.and_then(|it| Duration::try_from_secs_f64(it).ok());
    Ok(timeout.into_iter().fold(limits, Limits::with_timeout))
}
