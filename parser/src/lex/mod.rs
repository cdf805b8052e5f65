//! From text to tokens: the four lexers.
//!
//! | Lexer | Module |
//! | --- | --- |
//! | `contextual`, `longest` | [`munch`] |
//! | `words` | [`words`] |
//! | `scannerless` | [`scannerless`] |
//!
//! The first three find one match at a time with a [`matcher`], which runs a lazy [`dfa`] over the
//! terminals of the [`vocabulary`], and lets those that need to [`backtrack`] compete with it. The
//! first two have a fast path, the [`sweep`], which replays transitions that the matcher has taken
//! before, on a long text in several [`lanes`] at once. All four pass their tokens to the engine
//! through a [`feed`].

mod alphabet;
mod backtrack;
mod dfa;
mod feed;
mod lanes;
mod matcher;
mod munch;
pub(crate) mod pattern;
mod probe;
mod rank;
mod scannerless;
mod sweep;
mod vocabulary;
mod words;

use std::sync::Arc;

use spinney_common::grammar::TerminalId;
use spinney_common::internal::compiled::{CompiledGrammar, Draft, TokenClass};
use spinney_common::internal::store::Pool;
use spinney_common::{Grammar, GrammarError, Lexer, Limits};

pub use feed::Keep;
pub(crate) use feed::{Feed, Stop};
use matcher::Matcher;
pub(crate) use probe::Probe;
pub use rank::Rank;
use scannerless::Characters;
use vocabulary::Vocabulary;

/// A grammar's lexer, ready to run.
#[derive(Debug)]
pub(crate) enum Tokenizer {
    Tokens { vocabulary: Arc<Vocabulary>, matchers: Pool<Matcher> },
    Characters(Box<Characters>),
}

impl Tokenizer {
    /// Builds the lexer, and the grammar over the tokens that it makes.
    pub(crate) fn new(
        grammar: &Grammar,
        limits: &Limits,
    ) -> Result<(Self, CompiledGrammar), GrammarError> {
        let draft = Draft::new(grammar, limits)?;
        if grammar.lexer() == Lexer::Scannerless {
            let (characters, compiled) = Characters::new(grammar, draft, limits)?;
            return Ok((Self::Characters(Box::new(characters)), compiled));
        }
        let compiled = CompiledGrammar::from_draft(draft, limits)?;
        let vocabulary = Arc::new(Vocabulary::new(&compiled, limits)?);
        Ok((Self::Tokens { vocabulary, matchers: Pool::default() }, compiled))
    }

    /// Feeds every token of `text`.
    pub(crate) fn run(&self, text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
        let (vocabulary, matchers) = match self {
            Self::Characters(characters) => return characters.run(text, feed),
            Self::Tokens { vocabulary, matchers } => (vocabulary, matchers),
        };
        let mut matcher = matchers.take(|| Matcher::new(vocabulary));
        matcher.begin_text(feed.run.meter().limits());
        match vocabulary.lexer {
            Lexer::Words => words::run(vocabulary, &mut matcher, text, feed),
            _ => munch::run(vocabulary, &mut matcher, text, feed),
        }
    }

    /// Under the scannerless lexer, a character of each class: the first of `preferred` that fits.
    pub(crate) fn characters(
        &self,
        preferred: impl Iterator<Item = char>,
    ) -> Vec<(char, TokenClass)> {
        match self {
            Self::Tokens { .. } => Vec::new(),
            Self::Characters(characters) => characters.samples(preferred),
        }
    }

    /// The user's terminal that one of the engine's stands for, if it is one to speak of.
    pub(crate) fn owner(&self, terminal: TerminalId) -> Option<TerminalId> {
        match self {
            Self::Tokens { .. } => Some(terminal),
            Self::Characters(characters) => characters.owner(terminal),
        }
    }
}
