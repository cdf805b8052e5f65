//! Reading a file as text, whole or some lines at a time.

use std::io::{self, BufRead, BufReader, Cursor, IsTerminal};
use std::path::Path;
use std::{fs, mem};

use encoding_rs::{Encoding, UTF_8};
use spinney::LimitError;

use super::decode::{self, Decoding};
use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::output::Output;
use crate::progress;

/// The most bytes that are asked for at once. Threads wait for each other after each block of lines,
/// so fewer cost time, while more would let the results of one outgrow what a batch may capture.
const BLOCK: usize = 1 << 19;
/// No grammar is this long, and a device or a large input in its place is not read to its end.
const LONGEST_GRAMMAR: usize = 1 << 27;

/// A file, standard input or the text of `--text`.
pub(crate) struct File {
    name: String,
    reader: Box<dyn BufRead + Send>,
    is_regular: bool,
    is_terminal: bool,
    /// `None` while it is UTF-8 wherever it can be, and Windows-1252 elsewhere.
    encoding: Option<&'static Encoding>,
    has_noted_guess: bool,
    /// The number of the next line, once [`read_lines`](Self::read_lines) has begun.
    line: Option<usize>,
}

impl File {
    /// Opens a file, or standard input if the path is `-`.
    pub(crate) fn open(path: &Path) -> Result<Self, Failure> {
        if path == "-" {
            let reader = BufReader::with_capacity(BLOCK, io::stdin());
            return Ok(Self {
                is_terminal: io::stdin().is_terminal(),
                ..Self::new("<stdin>", reader)
            });
        }
        let name = path.to_string_lossy();
        let file = fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
        let is_regular = file.metadata().is_ok_and(|it| it.is_file());
        Ok(Self { is_regular, ..Self::new(&name, BufReader::with_capacity(BLOCK, file)) })
    }

    /// A text that needs no decoding.
    pub(crate) fn of_text(text: &str) -> Self {
        let file = Self::new("<text>", Cursor::new(text.to_owned()));
        Self { encoding: Some(UTF_8), line: Some(1), ..file }
    }

    fn new(name: &str, reader: impl BufRead + Send + 'static) -> Self {
        Self {
            name: name.to_owned(),
            reader: Box::new(reader),
            is_regular: false,
            is_terminal: false,
            encoding: None,
            has_noted_guess: false,
            line: None,
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is known to be a regular file, so that reading never waits for a writer.
    pub(crate) fn is_regular(&self) -> bool {
        self.is_regular
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// All of it, as the text of a grammar.
    pub(crate) fn read_grammar(
        &mut self,
        decoding: Decoding,
        out: &mut Output,
    ) -> Result<String, Failure> {
        let bytes = self.bytes(LONGEST_GRAMMAR).map_err(|failure| match failure {
            Failure::Limit(_) => self.fault(Diagnostic::error("this is too long to be a grammar")),
            other => other,
        })?;
        let decoding = decoding.for_grammar(&bytes);
        let text = self.decode_whole(bytes, decoding, out)?;
        // The readers know LF and CRLF. With bare CRs, a first comment would swallow the grammar.
        Ok(if decoding.is_exact() || text.contains('\n') { text } else { text.replace('\r', "\n") })
    }

    /// All of it, if it has at most `memory` bytes.
    pub(crate) fn read(
        &mut self,
        decoding: Decoding,
        memory: usize,
        out: &mut Output,
    ) -> Result<String, Failure> {
        let bytes = self.bytes(memory)?;
        self.decode_whole(bytes, decoding, out)
    }

    /// The whole lines that can be had without waiting, at least one, with the number of the first.
    /// Each is decoded on its own, so the result does not depend on how a pipe delivers them.
    pub(crate) fn read_lines(
        &mut self,
        decoding: Decoding,
        memory: usize,
        out: &mut Output,
    ) -> Result<Option<(usize, String)>, Failure> {
        let mut bytes = self.block(memory)?;
        if self.line.is_none() {
            self.detect(&mut bytes, decoding)?;
            if let Some(encoding) = self.encoding.filter(|it| !it.is_ascii_compatible()) {
                // Its bytes do not show where its lines end.
                bytes.extend(self.bytes(memory)?);
                let text = decode::strictly(encoding, bytes, 1).map_err(|it| self.fault(it))?;
                self.reader = Box::new(BufReader::with_capacity(BLOCK, Cursor::new(text)));
                self.encoding = Some(UTF_8);
                bytes = self.block(memory)?;
            }
        }
        let first = self.line.unwrap_or(1);
        self.line = Some(first + memchr::memchr_iter(b'\n', &bytes).count());
        let text = self.decode(bytes, first, decoding, out, |bytes| {
            let lines = bytes.split_inclusive(|&byte| byte == b'\n');
            lines.map(decode::guess).collect()
        })?;
        Ok((!text.is_empty()).then_some((first, text)))
    }

    fn decode_whole(
        &mut self,
        mut bytes: Vec<u8>,
        decoding: Decoding,
        out: &mut Output,
    ) -> Result<String, Failure> {
        if self.encoding.is_none() {
            self.detect(&mut bytes, decoding)?;
        }
        self.decode(bytes, 1, decoding, out, decode::guess)
    }

    /// Learns the encoding from the first bytes, and removes the byte-order mark.
    fn detect(&mut self, start: &mut Vec<u8>, decoding: Decoding) -> Result<(), Failure> {
        let (encoding, mark) = decoding.detect(start).map_err(|it| self.fault(it))?;
        self.encoding = encoding;
        start.drain(..mark);
        Ok(())
    }

    fn decode(
        &mut self,
        bytes: Vec<u8>,
        line: usize,
        decoding: Decoding,
        out: &mut Output,
        guess: impl FnOnce(&[u8]) -> String,
    ) -> Result<String, Failure> {
        if decoding.bytes {
            return Ok(bytes.into_iter().map(char::from).collect());
        } else if let Some(encoding) = self.encoding {
            return decode::strictly(encoding, bytes, line).map_err(|it| self.fault(it));
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
            let is_binary = error.as_bytes().contains(&0);
            if !is_binary && !mem::replace(&mut self.has_noted_guess, true) {
                let good = error.as_bytes().utf8_chunks().next().map_or("", |it| it.valid());
                let place = decode::position_after(good, line);
                let what = if decode::is_mostly_utf8(error.as_bytes()) { "such stray bytes are" } else { "it is" };
                out.say(Diagnostic::note(format!(
                    "{}:{place} is not UTF-8, so {what} read as Windows-1252; `--encoding NAME` says otherwise",
                    self.name
                )));
            }
            guess(error.as_bytes())
        }))
    }

    fn bytes(&mut self, most: usize) -> Result<Vec<u8>, Failure> {
        self.gather(most, |_| None)
    }

    fn block(&mut self, most: usize) -> Result<Vec<u8>, Failure> {
        self.gather(most, |bytes| Some(bytes.iter().rposition(|&byte| byte == b'\n')? + 1))
    }

    /// Reads to the end, or until `enough` says how much of the latest bytes to take.
    fn gather(
        &mut self,
        most: usize,
        enough: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        loop {
            let latest = if self.is_terminal {
                progress::suspend(|| self.reader.fill_buf())
            } else {
                self.reader.fill_buf()
            };
            let latest = match latest {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                latest => latest.map_err(|error| unreadable(&self.name, &error))?,
            };
            let last = if latest.is_empty() { Some(0) } else { enough(latest) };
            if last.is_none() && bytes.len() + latest.len() > most
                || bytes.try_reserve(latest.len()).is_err()
            {
                return Err(LimitError::Memory(most).into());
            }
            let taken = last.unwrap_or(latest.len());
            bytes.extend_from_slice(&latest[..taken]);
            self.reader.consume(taken);
            if last.is_some() {
                bytes.shrink_to_fit();
                return Ok(bytes);
            }
        }
    }

    fn fault(&self, diagnostic: Diagnostic) -> Failure {
        Failure::fault(diagnostic.about(&self.name))
    }
}

fn unreadable(name: &str, error: &io::Error) -> Failure {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => error.to_string(),
    };
    Failure::fault(Diagnostic::error(format!("cannot read `{name}`: {cause}")))
}
