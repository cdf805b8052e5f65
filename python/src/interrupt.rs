//! Working without the GIL, and stopping at Ctrl-C.
//!
//! Python runs a signal's handler only when it is asked to, and with the GIL. So every parser's limits
//! hold [`should_stop`], which the engines call often and which seldom takes the GIL to ask.

use std::cell::Cell;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Taking the GIL from a busy thread costs 5 ms, so this loses a twentieth of the time at worst.
pub(crate) const INTERVAL: Duration = Duration::from_millis(100);

#[derive(Default)]
enum Watch {
    /// No call from Python is at work on this thread.
    #[default]
    Off,
    /// The work has not asked yet. Most work is over before the time matters.
    Begun,
    /// Python was last asked at this time.
    Since(Instant),
    /// A handler has raised this, which is most often `KeyboardInterrupt`.
    Stopped(PyErr),
}

thread_local! {
    static WATCH: Cell<Watch> = Cell::default();
}

pub(crate) fn should_stop() -> bool {
    // The watch is off while a handler runs, as that may parse too.
    let watch = match WATCH.take() {
        Watch::Begun => Watch::Since(Instant::now()),
        Watch::Since(asked) if asked.elapsed() >= INTERVAL => {
            let signals = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
            signals.map_or_else(Watch::Stopped, |()| Watch::Since(Instant::now()))
        }
        watch => watch,
    };
    let is_stopped = matches!(watch, Watch::Stopped(_));
    WATCH.set(watch);
    is_stopped
}

/// Does some work while other threads run. If a signal stops it, its result is dropped.
pub(crate) fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| watched(work))
}

/// The same for work that must keep the GIL.
pub(crate) fn watched<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    let outer = WATCH.replace(Watch::Begun);
    let result = work();
    match WATCH.replace(outer) {
        Watch::Stopped(error) => Err(error),
        Watch::Off | Watch::Begun | Watch::Since(_) => Ok(result),
    }
}
