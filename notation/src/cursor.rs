//! A position in a grammar's text.

use spinney_common::{Place, Source};

/// Reads a stretch of a source from left to right. Offsets count from the start of the source.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    source: &'a Source,
    rest: &'a str,
    end: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(source: &'a Source) -> Self {
        Self { source, rest: source.text(), end: source.text().len() }
    }

    /// A cursor here that stops at the offset `end`.
    pub(crate) fn until(self, end: usize) -> Self {
        Self { rest: &self.rest[..end - self.offset()], end, ..self }
    }

    pub(crate) fn source(&self) -> &'a Source {
        self.source
    }

    pub(crate) fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    pub(crate) fn rest(&self) -> &'a str {
        self.rest
    }

    /// The rest of this line, without the line feed.
    pub(crate) fn line(&self) -> &'a str {
        &self.rest[..self.rest.find('\n').unwrap_or(self.rest.len())]
    }

    pub(crate) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub(crate) fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    pub(crate) fn take_char(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.take(c.len_utf8());
        Some(c)
    }

    pub(crate) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()))
    }

    /// Goes to the line feed that ends this line.
    pub(crate) fn take_line(&mut self) -> &'a str {
        self.take(self.line().len())
    }

    /// Takes white space, but no line feed.
    #[inline]
    pub(crate) fn take_blanks(&mut self) -> &'a str {
        // Nearly always plain spaces are followed by ASCII, and no character need be decoded.
        let spaces = self.rest.bytes().take_while(|&byte| byte == b' ').count();
        match self.rest.as_bytes().get(spaces) {
            Some(b'!'..=b'~' | b'\n') => self.take(spaces),
            _ => self.take_while(is_blank),
        }
    }

    /// Takes `text` if it comes next.
    pub(crate) fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// The place from the offset `start` to here.
    pub(crate) fn since(&self, start: usize) -> Place {
        self.source.place(start..self.offset())
    }
}

/// Whether `c` is white space within a line. The carriage return of a CRLF is, and so is the
/// byte-order mark that joining two files leaves behind.
pub(crate) fn is_blank(c: char) -> bool {
    c != '\n' && (c.is_whitespace() || c == '\u{feff}')
}
