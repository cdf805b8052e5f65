//! Working without the GIL, and stopping at Ctrl-C.
//!
//! Python runs a signal's handler only when it is asked to, and with the GIL. So every parser's limits
//! hold [`should_stop`], which the engines call often and which seldom takes the GIL to ask.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Taking the GIL from a busy thread costs 5 ms, so this loses a twentieth of the time at worst.
pub(crate) const INTERVAL: Duration = Duration::from_millis(100);
/// Work that asks no more often than this is brief: worth no look at the clock, and no letting go of
/// the GIL. Even the shortest parse asks at its start and its end.
const FEW_ASKS: u8 = 4;
/// The bytes of a text whose parse is likely to take only microseconds.
const SHORT_TEXT: usize = 1 << 10;

#[derive(Clone, Copy)]
enum Watch {
    /// No call from Python is at work on this thread.
    Off,
    /// The work has asked so often, and is still brief.
    Begun(u8),
    /// Python was last asked at this time.
    Since(Instant),
    Stopped,
    /// The work has kept the GIL and has asked so often. After [`FEW_ASKS`] it must stop.
    Holding(u8),
}

thread_local! {
    static WATCH: Cell<Watch> = const { Cell::new(Watch::Off) };
    /// What the handler that stopped the work has raised, which is most often `KeyboardInterrupt`.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

pub(crate) fn should_stop() -> bool {
    match WATCH.get() {
        Watch::Begun(times) if times < FEW_ASKS => WATCH.set(Watch::Begun(times + 1)),
        Watch::Begun(_) => WATCH.set(Watch::Since(Instant::now())),
        Watch::Since(asked) if asked.elapsed() >= INTERVAL => return should_stop_now(),
        Watch::Off | Watch::Since(_) => {}
        Watch::Stopped => return true,
        Watch::Holding(times) => {
            WATCH.set(Watch::Holding(times.saturating_add(1)));
            return times >= FEW_ASKS;
        }
    }
    false
}

/// The same, but asks Python whatever the time is.
pub(crate) fn should_stop_now() -> bool {
    if matches!(WATCH.get(), Watch::Stopped) {
        return true;
    }
    // The watch is off while a handler runs, as that may parse too.
    WATCH.set(Watch::Off);
    let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
    let is_stopped = raised.is_some();
    RAISED.set(raised);
    WATCH.set(if is_stopped { Watch::Stopped } else { Watch::Since(Instant::now()) });
    is_stopped
}

/// Does some work while other threads run. If a signal stops it, its result is dropped.
pub(crate) fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    // A loop in C, such as `list(forest.trees())`, never asks for signals itself.
    py.check_signals()?;
    py.detach(|| watched(work))
}

/// Does some work that must keep the GIL. If a signal stops it, its result is dropped.
pub(crate) fn watched<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    let outer = WATCH.replace(Watch::Begun(0));
    let result = work();
    match WATCH.replace(outer) {
        Watch::Stopped => Err(RAISED.take().expect("only an exception stops the work")),
        _ => Ok(result),
    }
}

/// Whether a parser's latest short text was brief work, so that the next is likely to be.
#[derive(Default)]
pub(crate) struct Pace(AtomicBool);

impl Pace {
    /// Does the parse of a text, most often [`detached`]. Getting the GIL back can take a thousand times
    /// as long as brief work, so that keeps it. If it then proves not to be brief, it begins again.
    pub(crate) fn parse<T: Send>(
        &self,
        py: Python<'_>,
        text: &str,
        work: impl Fn() -> T + Send,
    ) -> PyResult<T> {
        if text.len() > SHORT_TEXT {
            return detached(py, work);
        }
        if self.0.load(Relaxed) {
            let outer = WATCH.replace(Watch::Holding(0));
            let result = work();
            if let Watch::Holding(..=FEW_ASKS) = WATCH.replace(outer) {
                return Ok(result);
            }
        }
        detached(py, move || {
            let result = work();
            self.0.store(matches!(WATCH.get(), Watch::Begun(_)), Relaxed);
            result
        })
    }
}
