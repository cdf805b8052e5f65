//! Matching by derivatives, a character at a time.

use std::fmt;

use spinney_common::LimitError;
use spinney_common::internal::Meter;
use spinney_common::internal::regular::{Move, Terms, Thread};
use spinney_common::internal::store::bytes_of;

use super::Regex;

/// What is left of a [`Regex`] after a prefix of a text. It prints as a regular expression.
///
/// See [`Regex::derivatives`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivative {
    character: Option<char>,
    expression: String,
    is_nullable: bool,
}

impl Derivative {
    /// The last character of the prefix, unless it is empty.
    pub fn character(&self) -> Option<char> {
        self.character
    }

    /// Whether it matches the empty string, so that the prefix is a match.
    pub fn is_nullable(&self) -> bool {
        self.is_nullable
    }
}

impl fmt::Display for Derivative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.expression)
    }
}

pub(super) struct Matcher<'r> {
    regex: &'r Regex,
    terms: Terms,
    /// The partial derivatives by the text so far.
    threads: Vec<Thread>,
    moves: Vec<Move>,
    meter: Meter,
}

impl<'r> Matcher<'r> {
    /// A move hashes a few terms, and so counts as this many steps.
    const MOVE_COST: usize = 8;

    pub(super) fn new(regex: &'r Regex) -> Self {
        let (terms, meter) = (regex.terms.clone(), Meter::new(&regex.limits));
        Self { regex, terms, threads: vec![regex.start], moves: Vec::new(), meter }
    }

    pub(super) fn matches(mut self, text: &str) -> Result<bool, LimitError> {
        for c in text.chars() {
            self.feed(c)?;
            if self.threads.is_empty() {
                break;
            }
        }
        Ok(self.is_nullable())
    }

    pub(super) fn derivatives(
        mut self,
        text: &str,
    ) -> impl Iterator<Item = Result<Derivative, LimitError>> {
        std::iter::once(None).chain(text.chars().map(Some)).map_while(move |character| {
            (!self.threads.is_empty()).then(|| {
                character.map_or(Ok(()), |c| self.feed(c)).inspect_err(|_| self.threads.clear())?;
                let expression = self.regex.printer.expression(&self.terms, &self.threads);
                let is_nullable = self.is_nullable();
                Ok(Derivative { character, expression, is_nullable })
            })
        })
    }

    fn is_nullable(&self) -> bool {
        self.terms.accepted(&self.threads).next().is_some()
    }

    fn feed(&mut self, c: char) -> Result<(), LimitError> {
        let Self { terms, threads, moves, meter, .. } = self;
        moves.clear();
        terms.derive(threads, moves);
        terms.step(moves, c.into(), threads);
        meter.spend(Self::MOVE_COST * moves.len(), || terms.bytes() + bytes_of(moves))
    }
}
