//! Showing on a terminal that long work goes on.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// How long the terminal must be silent before a bar appears.
const DELAY: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(100);

/// The terminal's one line for progress, shared by every [`Progress`].
static STATUS_LINE: Mutex<StatusLine> = Mutex::new(StatusLine { drawn: None, last_used: None });

struct StatusLine {
    drawn: Option<ProgressBar>,
    last_used: Option<Instant>,
}

impl StatusLine {
    fn lock() -> MutexGuard<'static, Self> {
        STATUS_LINE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Draws a copy of `state`, so that the threads which update it never write to the terminal.
    fn draw(&mut self, state: &ProgressBar) {
        if self.last_used.is_some_and(|used| used.elapsed() < DELAY) {
            return;
        }
        let bar = self.drawn.get_or_insert_with(|| {
            let template = match state.length() {
                Some(_) => "{spinner} {msg} {bar:30} {percent}% {elapsed}",
                None => "{spinner} {msg} {elapsed}",
            };
            ProgressBar::with_draw_target(state.length(), ProgressDrawTarget::stderr())
                .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
                .with_elapsed(state.elapsed())
        });
        bar.set_message(state.message());
        bar.set_position(state.position());
        bar.tick();
    }

    fn clear(&mut self) {
        self.drawn.take().inspect(ProgressBar::finish_and_clear);
        self.last_used = Some(Instant::now());
    }
}

/// A spinner or a bar on standard error, until it is dropped. It shows only on a terminal, and only
/// while nothing else is being written there.
#[derive(Debug)]
pub(crate) struct Progress {
    state: ProgressBar,
    /// Dropping the sender stops the thread.
    drawer: Option<(mpsc::Sender<()>, thread::JoinHandle<()>)>,
}

impl Progress {
    /// A bar of `length` steps, or a spinner if that is not known.
    pub(crate) fn start(activity: &str, length: Option<u64>) -> Self {
        let state = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
            .with_message(activity.to_owned());
        let drawer = io::stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let state = state.clone();
            StatusLine::lock().clear();
            let thread = thread::Builder::new().spawn(move || {
                while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    StatusLine::lock().draw(&state);
                }
                StatusLine::lock().clear();
            });
            Some((stop, thread.ok()?))
        });
        Self { state, drawer: drawer.flatten() }
    }

    /// Moves the bar forward to `position`, and says what is going on there.
    pub(crate) fn reach(&self, position: u64, activity: impl FnOnce() -> String) {
        if self.drawer.is_some() {
            self.state.set_position(position.max(self.state.position()));
            self.state.set_message(activity());
        }
    }

    pub(crate) fn advance(&self, steps: u64) {
        if self.drawer.is_some() {
            self.state.inc(steps);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.drawer.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

/// Keeps any bar off the terminal while `action` uses it.
pub(crate) fn suspend<T>(action: impl FnOnce() -> T) -> T {
    let mut line = StatusLine::lock();
    line.clear();
    let result = action();
    line.last_used = Some(Instant::now());
    result
}
