//! Where results and messages go.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anstream::{AutoStream, ColorChoice};

use crate::diagnostic::Diagnostic;
use crate::json::{self, Object, object};
use crate::{machine, progress};

/// The bytes of results that are gathered before they are passed on.
const BUFFER: usize = 1 << 16;
/// The least room for captured results, which another thread may free. glibc lets that thread reuse
/// a block of up to 1 KiB, and grows it under the lock of the thread that made it. Whatever it grows
/// into is that thread's too, so soon the two would wait for one lock in every parse.
const LEAST_CAPTURE: usize = 1 << 11;

/// Results for standard output, which it takes as a [`Write`], and messages for standard error.
#[derive(Debug)]
pub(crate) struct Output {
    results: Vec<u8>,
    sink: Sink,
}

#[derive(Debug)]
enum Sink {
    Console {
        /// One-line messages that wait for the next flush.
        lines: String,
    },
    Captured {
        captured: Captured,
        /// The bytes that may still be captured, shared by the outputs of all threads.
        budget: Arc<AtomicUsize>,
    },
}

/// What was written to a capturing [`Output`], to be replayed later.
#[derive(Debug, Default)]
pub(crate) struct Captured {
    pub(crate) results: Vec<u8>,
    /// Each message, with its position in `results`.
    pub(crate) messages: Vec<(usize, Diagnostic)>,
}

impl Output {
    /// The process's own streams.
    pub(crate) fn console() -> Self {
        Self { results: Vec::new(), sink: Sink::Console { lines: String::new() } }
    }

    /// Keeps results and messages in memory. Writing fails once `budget` is used up.
    pub(crate) fn capturing(budget: Arc<AtomicUsize>) -> Self {
        let captured =
            Captured { results: Vec::with_capacity(LEAST_CAPTURE), messages: Vec::new() };
        Self { results: Vec::new(), sink: Sink::Captured { captured, budget } }
    }

    /// The number of bytes of results that it holds.
    pub(crate) fn position(&self) -> usize {
        self.results.len()
            + match &self.sink {
                Sink::Captured { captured, .. } => captured.results.len(),
                Sink::Console { .. } => 0,
            }
    }

    pub(crate) fn into_captured(mut self) -> Captured {
        let Sink::Captured { mut captured, .. } = self.sink else { return Captured::default() };
        captured.results.append(&mut self.results);
        captured
    }

    /// Whether a person is likely to be reading the messages.
    pub(crate) fn is_interactive() -> bool {
        io::stderr().is_terminal()
    }

    /// Writes a message to standard error, after the results so far.
    pub(crate) fn say(&mut self, diagnostic: Diagnostic) {
        let position = self.position();
        match &mut self.sink {
            Sink::Captured { captured, .. } => captured.messages.push((position, diagnostic)),
            Sink::Console { lines } => {
                lines.push_str(&diagnostic.render(true));
                // Results that cannot be written stay, so the next flush meets the error again.
                let _ = self.flush();
            }
        }
    }

    /// Writes a line to standard error. Unless that is a terminal, lines are buffered.
    pub(crate) fn say_briefly(&mut self, line: &str, is_interactive: bool) {
        if let Sink::Console { lines } = &mut self.sink {
            lines.extend([line, "\n"]);
            if is_interactive || lines.len() >= BUFFER {
                let _ = self.flush();
            }
        }
    }

    /// Writes a message as a result, in colour if standard output takes colour.
    pub(crate) fn show(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        let coloured = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        self.write_all(diagnostic.render(coloured).as_bytes())
    }

    /// Writes a JSON object on a line, with the format's version before `fields`.
    pub(crate) fn json(&mut self, fields: Object) -> io::Result<()> {
        self.write_all(json::to_string(object!({ "version": 1 }).merge(fields)).as_bytes())?;
        self.write_all(b"\n")
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.results.extend_from_slice(bytes);
        if self.results.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Captured { captured, budget } => {
                let take = |budget: usize| budget.checked_sub(self.results.len());
                budget
                    .fetch_update(Ordering::Relaxed, Ordering::Relaxed, take)
                    .map_err(|_| io::ErrorKind::OutOfMemory)?;
                captured.results.append(&mut self.results);
                Ok(())
            }
            Sink::Console { lines } => {
                let written = write_results(&mut self.results);
                if !lines.is_empty() {
                    let mut text = Vec::with_capacity(lines.len());
                    // A message that cannot be written has nowhere else to go.
                    let _ = AutoStream::new(&mut text, AutoStream::choice(&io::stderr()))
                        .write_all(lines.as_bytes());
                    let _ = progress::suspend(|| io::stderr().write_all(&text));
                    lines.clear();
                }
                written
            }
        }
    }
}

fn write_results(results: &mut Vec<u8>) -> io::Result<()> {
    if results.is_empty() {
        return Ok(());
    }
    let write = || {
        let mut stdout = io::stdout().lock();
        stdout.write_all(results).and_then(|()| stdout.flush())
    };
    // A pipe may lead to the same terminal as the progress bar.
    if machine::stdout_is_file() { write() } else { progress::suspend(write) }?;
    results.clear();
    Ok(())
}
