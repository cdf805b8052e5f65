//! Python's cycle collector, which would go through a growing tree again and again, and find nothing.

use pyo3::prelude::*;

/// Does some work, during which the collector waits if it `pauses`.
pub(crate) fn without_collector<T>(
    py: Python<'_>,
    pauses: bool,
    work: impl FnOnce() -> PyResult<T>,
) -> PyResult<T> {
    let Some(collector) = pauses.then(|| py.import("gc")).transpose()? else { return work() };
    if !collector.call_method0("isenabled")?.is_truthy()? {
        return work();
    }
    collector.call_method0("disable")?;
    let _paused = Paused(collector);
    work()
}

/// The module `gc`, which is turned on again however the work ends.
struct Paused<'py>(Bound<'py, PyModule>);

impl Drop for Paused<'_> {
    fn drop(&mut self) {
        if let Err(error) = self.0.call_method0("enable") {
            error.write_unraisable(self.0.py(), None);
        }
    }
}
