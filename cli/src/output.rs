//! Where results and messages go.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anstream::{AutoStream, ColorChoice};

use crate::diagnostic::Diagnostic;
use crate::{machine, progress};

/// The bytes of results that are gathered before they are passed on.
const BUFFER: usize = 1 << 16;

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
    Held {
        held: Held,
        /// The bytes that this and its fellows may still hold.
        room: Arc<AtomicUsize>,
    },
}

/// What was written to an [`Output`] that waited for its turn.
#[derive(Debug, Default)]
pub(crate) struct Held {
    pub(crate) results: Vec<u8>,
    /// Each with the length that the results had when it was said.
    pub(crate) messages: Vec<(usize, Diagnostic)>,
}

impl Output {
    /// The process's own streams.
    pub(crate) fn console() -> Self {
        Self { results: Vec::new(), sink: Sink::Console { lines: String::new() } }
    }

    /// Holds all that it is given. Writing fails once `room` is used up.
    pub(crate) fn holding(room: Arc<AtomicUsize>) -> Self {
        Self { results: Vec::new(), sink: Sink::Held { held: Held::default(), room } }
    }

    /// The number of bytes of results that it holds.
    pub(crate) fn position(&self) -> usize {
        self.results.len()
            + match &self.sink {
                Sink::Held { held, .. } => held.results.len(),
                Sink::Console { .. } => 0,
            }
    }

    pub(crate) fn into_held(mut self) -> Held {
        let Sink::Held { mut held, .. } = self.sink else { return Held::default() };
        held.results.append(&mut self.results);
        held
    }

    /// Whether a person is likely to be reading the messages.
    pub(crate) fn is_watched() -> bool {
        io::stderr().is_terminal()
    }

    /// Writes a message to standard error, after the results so far.
    pub(crate) fn say(&mut self, diagnostic: Diagnostic) {
        let position = self.position();
        match &mut self.sink {
            Sink::Held { held, .. } => held.messages.push((position, diagnostic)),
            Sink::Console { lines } => {
                lines.push_str(&diagnostic.render(true));
                // Results that cannot be written stay, so the next flush meets the error again.
                let _ = self.flush();
            }
        }
    }

    /// Writes a line to standard error. Unless someone is watching, many are sent at once.
    pub(crate) fn say_briefly(&mut self, line: &str, is_watched: bool) {
        if let Sink::Console { lines } = &mut self.sink {
            lines.extend([line, "\n"]);
            if is_watched || lines.len() >= BUFFER {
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
    pub(crate) fn json(&mut self, fields: serde_json::Value) -> io::Result<()> {
        let mut object = serde_json::Map::from_iter([("version".to_owned(), 1.into())]);
        if let serde_json::Value::Object(fields) = fields {
            object.extend(fields);
        }
        serde_json::to_writer(&mut *self, &object)?;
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
            Sink::Held { held, room } => {
                let take = |room: usize| room.checked_sub(self.results.len());
                room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take)
                    .map_err(|_| io::ErrorKind::OutOfMemory)?;
                held.results.append(&mut self.results);
                Ok(())
            }
            Sink::Console { lines } => {
                let written = write_results(&mut self.results);
                if !lines.is_empty() {
                    let mut text = Vec::with_capacity(lines.len());
                    // A message that cannot be written has nowhere else to go.
                    let _ = AutoStream::new(&mut text, AutoStream::choice(&io::stderr()))
                        .write_all(lines.as_bytes());
                    let _ = progress::aside(|| io::stderr().write_all(&text));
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
    if machine::stdout_is_file() { write() } else { progress::aside(write) }?;
    results.clear();
    Ok(())
}
