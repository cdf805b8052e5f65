//! When work lets go of the GIL, and how it stops at Ctrl-C.
//!
//! Python runs a signal's handler only when it is asked to, and with the GIL. So every parser's limits
//! hold [`should_stop`], which the engines call often and which seldom takes the GIL to ask. The
//! same calls tell a [`Pace`] whether a parse is too brief to be worth letting go.

use std::cell::Cell;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Taking the GIL from a busy thread costs 5 ms, so this loses a twentieth of the time at worst.
pub(crate) const INTERVAL: Duration = Duration::from_millis(100);
/// Work that asks no more often than this is brief: worth no look at the clock, and no letting go of
/// the GIL. Even the shortest parse asks at its start and its end.
const FEW_ASKS: u8 = 4;
/// The bytes of a text whose parse is likely to take only microseconds.
const SHORT_TEXT: usize = 1 << 10;
/// The parses in a row that may keep the GIL. A loop in C, such as `map(parser.parse, lines)`, runs
/// nothing else that would hear a signal or give other threads their turn.
const MOST_HELD: u16 = 1 << 10;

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
    match under(Watch::Begun(0), work) {
        (_, Watch::Stopped) => Err(RAISED.take().expect("only an exception stops the work")),
        (result, _) => Ok(result),
    }
}

/// Does some work under a watch of its own, and also returns what has become of that.
fn under<T>(watch: Watch, work: impl FnOnce() -> T) -> (T, Watch) {
    /// Puts the outer watch back, even after a panic, which Python can catch.
    struct Outer(Watch);
    impl Drop for Outer {
        fn drop(&mut self) {
            WATCH.set(self.0);
        }
    }
    let _outer = Outer(WATCH.replace(watch));
    (work(), WATCH.get())
}

/// How many more short texts a parser may begin with the GIL. There are none unless its latest was
/// brief work. Threads may lose each other's updates, which changes no result.
#[derive(Default)]
pub(crate) struct Pace(AtomicU16);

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
        if let Some(left) = self.0.load(Relaxed).checked_sub(1) {
            self.0.store(left, Relaxed);
            if let (result, Watch::Holding(..=FEW_ASKS)) = under(Watch::Holding(0), &work) {
                return Ok(result);
            }
        }
        detached(py, move || {
            let result = work();
            let is_brief = matches!(WATCH.get(), Watch::Begun(_));
            self.0.store(if is_brief { MOST_HELD } else { 0 }, Relaxed);
            result
        })
    }
}
