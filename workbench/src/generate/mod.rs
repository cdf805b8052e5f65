//! Sentences of a grammar: all of them, shortest first, or random ones.
//!
//! ```
//! use spinney::{Parser, generate::Generator};
//!
//! let generator = Generator::new(&Parser::from_cfg("B -> ε | ( B ) B")?)?.with_max_length(4);
//! let all = generator.sentences().collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(all, ["", "()", "(())", "()()"]);
//! assert!(all.contains(&generator.random(7).next().unwrap()?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod enumerate;
mod join;
mod language;
mod lengths;
mod longest;
mod nfa;
mod sample;
mod writer;

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use spinney_common::engine::CompiledGrammar;
use spinney_common::internal::Meter;
use spinney_common::{GrammarError, LimitError};
use spinney_parser::Parser;

use enumerate::Enumerator;
use language::Language;
use sample::Sampler;
use writer::TokenWriter;

/// Without a bound, a random sentence is at most this much longer than the shortest.
const DEFAULT_SLACK: u64 = 30;

/// How many tokens in a row may go into sentences that the lexer reads differently, and how many
/// of them one sentence counts for at most.
const MOST_WASTED: usize = 50_000;
const MOST_WASTED_AT_ONCE: usize = 500;

/// Makes sentences that its parser accepts. Cloning it is cheap.
///
/// A sentence's *length* is its number of tokens. Where the scannerless lexer takes terminals with
/// nothing between them, as in ABNF, it is its number of characters.
///
/// Tokens are set apart by a space if the grammar ignores one, and otherwise by ignored text only
/// where they would run together. A sentence is left out if no way is found to write it that the
/// lexer reads back, as are those with a terminal that has no pattern.
#[derive(Clone)]
pub struct Generator {
    writer: Arc<TokenWriter>,
    /// The grammar over whole tokens, whatever its lexer.
    compiled: CompiledGrammar,
    /// The same with each terminal as one letter, which gives the lengths of random sentences.
    terminal_language: Arc<Language>,
    max_length: Option<u64>,
}

impl Generator {
    /// A generator for a parser's grammar. The parser's limits hold for each sentence.
    ///
    /// # Errors
    ///
    /// If a pattern exceeds a limit.
    pub fn new(parser: &Parser) -> Result<Self, GrammarError> {
        let writer = TokenWriter::new(parser)?;
        let compiled = CompiledGrammar::new(parser.grammar(), parser.limits())?;
        let terminal_language = Arc::new(sample::terminal_language(&compiled, &writer));
        Ok(Self { writer: Arc::new(writer), compiled, terminal_language, max_length: None })
    }

    /// Leaves out longer sentences.
    #[must_use]
    pub fn with_max_length(self, length: u64) -> Self {
        Self { max_length: Some(length), ..self }
    }

    /// The length below which there is no sentence, or `None` if there is none at all. It stops
    /// at `u64::MAX`.
    pub fn min_length(&self) -> Option<u64> {
        self.terminal_language.shortest()
    }

    /// Every sentence once: the shorter first, and those of one length in the order of their
    /// tokens' texts. It ends if the language is finite or the length is bounded.
    ///
    /// A terminal that matches up to 64 texts takes each in turn, though not each mix of upper and
    /// lower case. For any other, one shortest text stands for all.
    pub fn sentences(&self) -> Sentences {
        let enumerator = Enumerator::new(&self.compiled, &self.writer, self.max_length);
        self.start(Source::All(Box::new(enumerator)))
    }

    /// Random sentences without end, unless there are none. Each length that the grammar allows is
    /// as likely as any other, up to the bound, or else up to 30 more than the least. One seed
    /// gives the same sentences on every machine.
    pub fn random(&self, seed: u64) -> Sentences {
        let default = self.min_length().unwrap_or(0).saturating_add(DEFAULT_SLACK);
        let sampler =
            Sampler::new(&self.terminal_language, self.max_length.unwrap_or(default), seed);
        self.start(Source::Random(Box::new(sampler)))
    }

    fn start(&self, source: Source) -> Sentences {
        Sentences { writer: Arc::clone(&self.writer), source: Some(source) }
    }
}

/// The iterator of [`Generator::sentences`] and [`Generator::random`]. An error is its last item.
pub struct Sentences {
    writer: Arc<TokenWriter>,
    source: Option<Source>,
}

enum Source {
    All(Box<Enumerator>),
    Random(Box<Sampler>),
}

/// A sentence of the grammar, and its text if the lexer reads that back.
struct Attempt {
    length: usize,
    text: Option<String>,
}

impl Sentences {
    fn find(&mut self) -> Result<Option<String>, GenerateError> {
        let mut meter = Meter::new(self.writer.parser.limits());
        let mut wasted = 0;
        while wasted < MOST_WASTED {
            let attempt = match &mut self.source {
                Some(Source::All(enumerator)) => enumerator.next(&self.writer, &mut meter)?,
                Some(Source::Random(sampler)) => sampler.next(&self.writer, &mut meter)?,
                None => None,
            };
            match attempt {
                Some(Attempt { text: None, length }) => {
                    wasted += MOST_WASTED_AT_ONCE.min(1 + length)
                }
                other => return Ok(other.and_then(|attempt| attempt.text)),
            }
        }
        Err(GenerateError::Misread)
    }
}

impl Iterator for Sentences {
    type Item = Result<String, GenerateError>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.find().transpose();
        if !matches!(found, Some(Ok(_))) {
            self.source = None;
        }
        found
    }
}

impl FusedIterator for Sentences {}

impl fmt::Debug for Sentences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences").finish_non_exhaustive()
    }
}

/// Why no further sentence was made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// A limit was reached.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The lexer cut one sentence after another into other tokens than were meant, as it does when
    /// two names must stand side by side and nothing may come between them.
    #[error("the lexer reads sentence after sentence as other tokens than were meant")]
    Misread,
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator")
            .field("grammar", &self.compiled)
            .field("max_length", &self.max_length)
            .finish_non_exhaustive()
    }
}
