//! The sentences that lie within a text.
//!
//! A search begins at each place in turn. Two that come to the same configuration have the same future,
//! so the later one stops there. With `start: "a"+ "b"`, the search at the second `a` of `aaaa…` stops
//! after two tokens, and the whole takes linear time.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use rustc_hash::FxHashSet;
use spinney_common::{Lexer, LimitError};

use super::reader::{Configuration, Reader, Step};
use crate::lex::{Modes, Stop};
use crate::{ParseError, Parser};

impl Parser {
    /// The length of the longest prefix of `text` that is a sentence, if any is. It ends where a token
    /// does.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn longest_prefix(&self, text: &str) -> Result<Option<usize>, LimitError> {
        let end = self.widening(|parser| longest(&mut Reader::new(parser, text)?, 0, None))?;
        end.map(|end| self.without_gaps(text, 0..end).map(|it| it.end)).transpose()
    }

    /// The bytes of each sentence within `text`: the leftmost, as long as it can be, and then the next
    /// after it. None is empty, or begins or ends with ignored text.
    ///
    /// ```
    /// let parser = spinney::Parser::from_lark(r#"start: /[0-9]+/ ("-" /[0-9]+/)+"#)?;
    /// let text = "From 2024-05 to 2025-01-31, in 3 parts.";
    /// let found = parser.find(text).map(|span| span.map(|it| &text[it]));
    /// assert_eq!(found.collect::<Result<Vec<_>, _>>()?, ["2024-05", "2025-01-31"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find<'t>(&self, text: &'t str) -> Matches<'_, 't> {
        Matches {
            parser: self,
            text,
            reader: None,
            at: 0,
            visited: FxHashSet::default(),
            furthest: 0,
        }
    }

    /// A sentence without the ignored text at its ends, which some lexers make part of it.
    fn without_gaps(&self, text: &str, span: Range<usize>) -> Result<Range<usize>, LimitError> {
        let grammar = self.grammar();
        if !matches!(grammar.lexer(), Lexer::Scannerless | Lexer::Dynamic)
            || !grammar.terminals().any(|(_, it)| it.is_ignored())
        {
            return Ok(span);
        }
        match self.parse(&text[span.clone()]).map(|forest| forest.root().span()) {
            Ok(inner) => Ok(span.start + inner.start..span.start + inner.end),
            Err(ParseError::Limit(limit)) => Err(limit),
            Err(_) => Ok(span),
        }
    }
}

/// The end of the longest sentence that begins at `start`, unless that needs a `visited` configuration.
fn longest(
    reader: &mut Reader<'_, '_>,
    start: usize,
    mut visited: Option<(&mut FxHashSet<Configuration>, &mut usize)>,
) -> Result<Option<usize>, Stop> {
    let (mut at, mut end) = (Configuration::start(start), None);
    loop {
        end = reader.finish(at)?.then_some(at.at).or(end);
        reader.truncate(0);
        let Step::Token(next) = reader.advance(at)? else { return Ok(end) };
        at = next;
        match &mut visited {
            Some((visited, _)) if visited.contains(&at) => return Ok(end),
            Some((visited, furthest)) => {
                visited.insert(at);
                **furthest = at.at.max(**furthest);
                reader.meter.hold_elsewhere(2 * visited.capacity() * size_of::<Configuration>());
            }
            None => reader.tidy([&mut at].into_iter()),
        }
    }
}

/// The iterator of [`Parser::find`]. An error is its last item.
pub struct Matches<'p, 't> {
    parser: &'p Parser,
    text: &'t str,
    reader: Option<Reader<'p, 't>>,
    at: usize,
    /// Configurations after which no sentence ends beyond the last match, and the last of their places.
    visited: FxHashSet<Configuration>,
    furthest: usize,
}

impl Matches<'_, '_> {
    fn search(&mut self) -> Result<Option<Range<usize>>, Stop> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            none => none.insert(Reader::new(self.parser, self.text)?),
        };
        while self.at < self.text.len() {
            let start = self.at;
            let first = reader.stepper.read(start, Modes::FIRST, None, &mut reader.meter)?;
            reader.meter.spend(1, || 0)?;
            self.at = match first {
                Some(word) if reader.lexer() == Lexer::Words => word.end,
                None if reader.lexer() == Lexer::Words => {
                    reader.stepper.end_of_unknown(start, Modes::FIRST, &mut reader.meter)?
                }
                // What looks like a comment may hold a sentence, but white space cannot.
                Some(it)
                    if it.token.is_none() && self.text[start..it.end].trim_start().is_empty() =>
                {
                    it.end
                }
                _ => self.text.ceil_char_boundary(start + 1),
            };
            if first.is_none_or(|it| it.token.is_none()) {
                continue;
            } else if start >= self.furthest {
                self.visited.clear();
                self.visited.shrink_to(64);
                reader.tidy(std::iter::empty());
            }
            let next = std::mem::replace(&mut self.at, start);
            let end = longest(reader, start, Some((&mut self.visited, &mut self.furthest)))?;
            let found =
                end.map(|end| self.parser.without_gaps(self.text, start..end)).transpose()?;
            let found = found.filter(|it| !it.is_empty());
            self.at = found.as_ref().map_or(next, |it| it.end);
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}

impl Iterator for Matches<'_, '_> {
    type Item = Result<Range<usize>, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let limit = match self.search() {
                Ok(found) => return found.map(Ok),
                Err(Stop::Crowded) => match self.parser.wider(self.parser.limits()) {
                    Ok(wider) => {
                        (self.parser, self.reader, self.visited) =
                            (wider, None, FxHashSet::default());
                        continue;
                    }
                    Err(limit) => limit,
                },
                Err(stop) => stop.limit(),
            };
            (self.text, self.at, self.reader) = ("", 0, None);
            return Some(Err(limit));
        }
    }
}

impl FusedIterator for Matches<'_, '_> {}

impl fmt::Debug for Matches<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("at", &self.at).finish_non_exhaustive()
    }
}
