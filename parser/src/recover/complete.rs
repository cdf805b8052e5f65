//! What may be typed at a place.
//!
//! The text before it is read with recovery, but for its last word, which may be half typed. Then each
//! of the last few configurations is asked: does a terminal that it expects begin with the text from
//! there to the place?

use std::collections::BTreeMap;
use std::ops::Range;

use regex_syntax::is_word_character;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{Lexer, LimitError};

use super::mender::Mender;
use super::reader::{Configuration, Step};
use crate::Parser;
use crate::lex::Stop;
use crate::lex::sample::samples;
use crate::unparse::Patterns;

/// How many tokens back a half-typed one may begin. Under the scannerless lexer they are characters.
const MOST_BACK: usize = 64;

/// A terminal that may stand at a place, from [`Parser::completions`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    terminal: TerminalId,
    span: Range<usize>,
}

impl Completion {
    /// The terminal.
    pub fn terminal(&self) -> TerminalId {
        self.terminal
    }

    /// What has been typed of it already. That may be nothing, and ends at the place.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl Parser {
    /// The terminals that may stand at a byte offset of `text`, in rising order. Errors before the
    /// offset are mended as [`recover`](Self::recover) would, and the text after it is not read.
    ///
    /// ```
    /// let parser = spinney::Parser::from_lark(r#"
    ///     start: ("select" | "set" | "show") /[0-9]+/ ";"
    ///     %ignore " "
    /// "#)?;
    /// let found = parser.completions("se", 2)?;
    /// let names = Vec::from_iter(found.iter().map(|it| parser.grammar().name(it.terminal())));
    /// assert_eq!((names, found[0].span()), (vec![r#""select""#, r#""set""#], 0..2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn completions(&self, text: &str, offset: usize) -> Result<Vec<Completion>, LimitError> {
        let text = &text[..text.floor_char_boundary(offset)];
        let found = self.widening(|parser| {
            let mut completer = Completer {
                mender: Mender::new(parser, text.trim_end_matches(is_word_character), true)?,
                patterns: Patterns::new(parser.grammar(), parser.limits()),
                text,
                starts: BTreeMap::new(),
            };
            completer.run().map(|()| completer.starts)
        })?;
        Ok(found
            .into_iter()
            .map(|(terminal, start)| Completion { terminal, span: start..text.len() })
            .collect())
    }
}

struct Completer<'p, 't> {
    /// It reads the text without its last word.
    mender: Mender<'p, 't>,
    patterns: Patterns<'p>,
    text: &'t str,
    /// For each terminal that has been found, where it starts.
    starts: BTreeMap<TerminalId, usize>,
}

impl Completer<'_, '_> {
    fn run(&mut self) -> Result<(), Stop> {
        let mut next = Some(Configuration::start(0));
        while let Some(found) = next.map(|at| self.mender.read(at)).transpose()?.flatten() {
            // An open string is no error, but a token that is being typed.
            if found.class.is_none() || found.span.end == self.mender.reader.text().len() {
                self.look_back(found.span.start)?;
                if !self.starts.is_empty() {
                    return Ok(());
                }
            }
            next = self.mender.mend(&found)?;
        }
        let mender = &mut self.mender;
        mender.reader.stepper.lengthen(self.text, mender.reader.meter.limits());
        // The last token before the word may go on into it, so it is read again.
        let mut at = mender.history[mender.history.len().saturating_sub(2)].0;
        mender.history.truncate(mender.history.len().saturating_sub(1).max(1));
        while let Step::Token(next) = mender.reader.advance(at)? {
            mender.history.push((next, 0));
            at = next;
        }
        Ok(self.look_back(self.text.len())?)
    }

    /// Finds the terminals that begin no later than `latest`, and may go on to the end of the text.
    fn look_back(&mut self, latest: usize) -> Result<(), LimitError> {
        let Mender { reader, history, .. } = &mut self.mender;
        let (parser, text) = (reader.parser, self.text);
        let ends_in_word =
            text.ends_with(is_word_character) && reader.lexer() != Lexer::Scannerless;
        for &(from, _) in &history[history.len().saturating_sub(MOST_BACK)..] {
            let start = reader.peek(from)?.map_or(reader.text().len(), |it| it.span.start);
            let terminals = parser.owners(&reader.expected(from)?);
            for terminal in
                terminals.into_iter().filter(|&it| start <= latest && it < parser.compiled().end())
            {
                // A word cannot begin where another ends.
                let runs_on = start == text.len()
                    && ends_in_word
                    && is_word(parser, terminal, &mut reader.meter)?;
                if !self.starts.contains_key(&terminal)
                    && !runs_on
                    && self.patterns.can_begin(terminal, &text[start..], &mut reader.meter)?
                {
                    self.starts.insert(terminal, start);
                }
            }
        }
        Ok(())
    }
}

/// Whether a terminal's shortest text begins with a letter, a digit or `_`.
fn is_word(parser: &Parser, terminal: TerminalId, meter: &mut Meter) -> Result<bool, LimitError> {
    let Some(pattern) = parser.grammar().terminal(terminal).pattern() else { return Ok(false) };
    Ok(samples(pattern, 1, meter)?.iter().any(|it| it.starts_with(is_word_character)))
}
