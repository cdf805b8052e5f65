//! The changes that can be made at one place, each of which costs one.

use std::ops::Range;
use std::rc::Rc;

use spinney_common::internal::compiled::TokenClass;
use spinney_common::{Lexer, LimitError};

use super::Mender;
use super::reader::{Configuration, Next};
use super::spelling::{Spelling, whole_string};
use crate::lex::{Modes, Reindent};

/// The most blocks that reindenting a line closes.
const MOST_DEDENTS: usize = 8;
/// How many marks at the end of a line an unclosed string may leave out.
const MOST_LEFT_OUT: usize = 4;

#[derive(Clone, Debug)]
pub(super) enum Change {
    Insert(Rc<Spelling>),
    /// Some text, with the modes before it.
    Delete(Range<usize>, Modes),
    Replace(Range<usize>, Rc<Spelling>),
    /// Make a token of some text by adding a last character, after which the modes are these.
    Close(Range<usize>, char, TokenClass, Modes),
    /// Take a line end, and put the line after it elsewhere.
    Reindent(Next, Reindent),
}

impl Mender<'_, '_> {
    /// Every change at a configuration, the one to suggest first. `is_stuck` if it cannot read on.
    pub(super) fn changes(
        &mut self,
        from: Configuration,
        is_stuck: bool,
    ) -> Result<Vec<Change>, LimitError> {
        let (spellings, mut changes) = (self.spellings(from)?, Vec::new());
        let next = self.reader.peek(from)?;
        if let Some(next) = &next {
            self.add_closings(from, next, &spellings, &mut changes)?;
            self.add_reindents(from, next, &mut changes);
        }
        let deleted =
            next.map(|it| self.extent(&it).map(|span| (span, it.modes[0]))).transpose()?;
        let insert = |it: &Rc<Spelling>| Change::Insert(it.clone());
        let (marks, others) =
            spellings.split_at(spellings.partition_point(|it| it.is_often_forgotten()));
        changes.extend(marks.iter().map(insert));
        changes.extend(deleted.clone().map(|(span, modes)| Change::Delete(span, modes)));
        changes.extend(others.iter().map(insert));
        if let Some((span, modes)) = deleted {
            let others = if modes == from.modes {
                spellings
            } else {
                self.spellings(Configuration { modes, ..from })?
            };
            changes.extend(others.into_iter().map(|it| Change::Replace(span.clone(), it)));
            let word = self.reader.text()[span.start..]
                .chars()
                .take(64)
                .take_while(|c| c.is_alphanumeric());
            let end = span.start + word.map(char::len_utf8).sum::<usize>();
            if is_stuck && self.reader.lexer() == Lexer::Scannerless && end > span.end {
                changes.push(Change::Delete(span.start..end, modes));
            }
        }
        Ok(changes)
    }

    /// The bytes of a token, or of unknown text up to the next token.
    pub(super) fn extent(&mut self, next: &Next) -> Result<Range<usize>, LimitError> {
        let (reader, start) = (&mut self.reader, next.span.start);
        if next.class.is_some() {
            return Ok(next.span.clone());
        } else if self.unknown.0 != (start, next.modes[0]) {
            let end = reader.stepper.end_of_unknown(start, next.modes[0], &mut reader.meter)?;
            self.unknown = ((start, next.modes[0]), end);
        }
        Ok(start..self.unknown.1)
    }

    /// The tokens that may come next.
    fn spellings(&mut self, from: Configuration) -> Result<Vec<Rc<Spelling>>, LimitError> {
        let mut spellings = Vec::new();
        for terminal in self.reader.expected(from)? {
            if self.reader.lexer() == Lexer::Scannerless {
                spellings.extend(whole_string(terminal, &self.reader).map(Rc::new));
            }
            spellings.extend(self.speller.spell(terminal, from.modes, &mut self.reader)?);
        }
        spellings.sort_by_key(|it| it.rank());
        Ok(spellings)
    }

    /// Unknown text may be a string that lacks its closing quote, at or near the end of its line.
    fn add_closings(
        &mut self,
        from: Configuration,
        next: &Next,
        spellings: &[Rc<Spelling>],
        changes: &mut Vec<Change>,
    ) -> Result<(), LimitError> {
        if next.class.is_some() || self.credit <= 0 {
            return Ok(());
        }
        let (start, expected) = (next.span.start, self.reader.expected(from)?);
        let mut line = self.reader.text()[start..].lines().next().unwrap_or_default();
        let lasts =
            spellings.iter().filter(|it| it.is_example).filter_map(|it| it.text.chars().last());
        let mut closers = Vec::from_iter(line.chars().next().into_iter().chain(lasts));
        closers.retain(|c| !c.is_alphanumeric());
        closers.sort_unstable();
        closers.dedup();
        let expected = Some(&expected[..]).filter(|_| self.reader.lexer() != Lexer::Longest);
        for _ in 0..=MOST_LEFT_OUT {
            self.credit -= (1 + closers.len() as i64) * (1 + line.len() as i64 / 16);
            for &closer in &closers {
                let reader = &mut self.reader;
                let found = reader.stepper.read_whole(
                    &format!("{line}{closer}"),
                    next.modes[0],
                    expected,
                    &mut reader.meter,
                )?;
                let span = start..start + line.len();
                changes.extend(
                    found.and_then(|it| Some(Change::Close(span, closer, it.token?, it.modes))),
                );
            }
            match line.strip_suffix([';', ',', ')', ']', '}', ':', ' ']) {
                Some(shorter) if !shorter.is_empty() => line = shorter,
                _ => break,
            }
        }
        Ok(())
    }

    fn add_reindents(&self, from: Configuration, next: &Next, changes: &mut Vec<Change>) {
        let blocks = self
            .reader
            .blocks
            .as_ref()
            .filter(|it| next.class.is_some_and(|class| it.is_line_end(class)));
        let Some(blocks) = blocks else { return };
        let outs = (0..blocks.widths(from.nesting).take(MOST_DEDENTS).count()).map(Reindent::Out);
        changes.extend(outs.chain([Reindent::In]).map(|it| Change::Reindent(next.clone(), it)));
    }

    /// Makes a change, unless the parser refuses it.
    pub(super) fn apply(
        &mut self,
        from: Configuration,
        change: &Change,
    ) -> Result<Option<Configuration>, LimitError> {
        let (modes, class, span, reindent) = match change {
            Change::Delete(span, modes) => {
                return Ok(Some(Configuration { at: span.end, modes: *modes, ..from }));
            }
            Change::Insert(spelling) => return self.insert(from, spelling),
            Change::Replace(span, spelling) => {
                return self.insert(Configuration { at: span.end, ..from }, spelling);
            }
            Change::Close(span, _, class, modes) => (*modes, Some(*class), span, None),
            Change::Reindent(next, target) => {
                (next.modes[1], next.class, &next.span, Some(*target))
            }
        };
        let Some(class) = class else { return Ok(None) };
        Ok(self.reader.take(Configuration { modes, ..from }, class, span.clone(), reindent)?.ok())
    }

    fn insert(
        &mut self,
        from: Configuration,
        spelling: &Spelling,
    ) -> Result<Option<Configuration>, LimitError> {
        let (mut next, reader) =
            (Configuration { modes: spelling.modes, ..from }, &mut self.reader);
        if reader.lexer() != Lexer::Scannerless {
            return Ok(reader.take(next, spelling.terminal.into(), from.at..from.at, None)?.ok());
        }
        for class in spelling.text.chars().filter_map(|c| reader.parser.tokenizer().class_of(c)) {
            if !reader.feed(&mut next, class, from.at..from.at)? {
                return Ok(None);
            }
        }
        Ok(Some(next))
    }
}
