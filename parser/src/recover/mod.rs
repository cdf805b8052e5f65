//! Texts that are no sentences: recovery, completion, and the search for sentences within a text.
//!
//! All three must go back and try again, which an engine's run cannot do cheaply. So they use a
//! [`reader`] on a chart that is never changed. Recovery only settles the tokens there, and the
//! parser's own engine then builds their forest. That is why it is the same in every engine.
//!
//! ```text
//! text -> engine: an error?  -> mender: tokens, with repairs  -> engine -> forest
//!                                 `-> search, or else fallback: changes
//! ```
//!
//! | Module | Job |
//! | --- | --- |
//! | [`mender`] | Reads the text, and notes each error and its [`repair`]. |
//! | [`change`], [`spelling`] | What can be changed at one place, and how a missing token is written. |
//! | [`search`], [`fallback`] | The cheapest repair, and the one that always exists. |
//! | [`text`] | The input with the repairs made. |
//! | [`complete`], [`find`] | Completion, and sentences within a text. |

mod change;
mod complete;
mod fallback;
mod find;
mod mender;
mod reader;
mod repair;
mod run;
mod search;
mod spelling;
mod text;

use spinney_common::{Forest, LimitError};

use crate::{ParseError, Parser, SyntaxError};
pub use complete::Completion;
pub use find::Matches;
use mender::Mender;
use reader::Configuration;
pub use repair::{Edit, Repair};
use text::{Spacing, Splice};

/// How often a repaired text is mended again, where its tokens run together.
const MOST_ROUNDS: usize = 8;

/// A forest for any input, and the errors that were mended on the way to it. See [`Parser::recover`].
#[derive(Clone, Debug)]
pub struct Recovery<'t> {
    parser: Parser,
    forest: Forest<'t>,
    errors: Vec<SyntaxError>,
    splices: Vec<Splice>,
}

impl Parser {
    /// Parses any text, and mends each error with the fewest edits that it can find.
    ///
    /// ```
    /// let parser = spinney::Parser::from_lark(r#"start: "[" (/[0-9]/ ("," /[0-9]/)*)? "]""#)?;
    /// let recovery = parser.recover("[12,3?]")?;
    /// let repair = recovery.errors()[0].repair().unwrap();
    /// assert_eq!(repair.to_string(), r#"insert ",""#);
    /// assert_eq!(
    ///     recovery.forest().first_tree()?.to_string(),
    ///     r#"(start "1" <missing ","> "2" "3" <skipped "?">)"#
    /// );
    /// assert_eq!(recovery.repaired_text()?, "[1,2,3]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit is reached, or the grammar has no sentence at all.
    pub fn recover<'t>(&self, text: &'t str) -> Result<Recovery<'t>, ParseError> {
        let first = match self.parse(text) {
            Err(ParseError::Syntax(error)) => error,
            other => {
                return other.map(|forest| Recovery {
                    parser: self.clone(),
                    forest,
                    errors: Vec::new(),
                    splices: Vec::new(),
                });
            }
        };
        let mut mender = self.widening(|parser| {
            let (mut mender, mut next) =
                (Mender::new(parser, text, false)?, Some(Configuration::start(0)));
            while let Some(found) = next.map(|at| mender.read(at)).transpose()?.flatten() {
                next = mender.mend(&found)?;
            }
            Ok(mender)
        })?;
        text::add_margins(&mender.reader, &mut mender.splices);
        let Mender { reader, errors, repairs, splices, .. } = mender;
        let forest =
            reader.parser.forest_of_tokens(&reader.classes, self.limits())?.ok_or(first)?;
        let forest = forest.with_repaired_text(text, reader.spans, repairs);
        Ok(Recovery { parser: self.clone(), forest, errors, splices })
    }
}

impl<'t> Recovery<'t> {
    /// Every parse of the repaired input. Its spans are those of the input as it was given. Missing
    /// tokens and skipped text are leaves that say so, and shaping hides neither.
    pub fn forest(&self) -> &Forest<'t> {
        &self.forest
    }

    /// The errors from left to right, each with its [`repair`](SyntaxError::repair). A sentence has none.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The input with the repairs made. It is a sentence, unless it needs a token that the lexer
    /// cannot make there, such as one of a terminal with no pattern.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn repaired_text(&self) -> Result<String, LimitError> {
        let mut repaired = self.write()?;
        for _ in 0..MOST_ROUNDS {
            let Err(text) = &repaired else { break };
            repaired = match self.parser.recover(text) {
                Ok(recovery) => recovery.write()?,
                Err(ParseError::Limit(limit)) => return Err(limit),
                Err(_) => break,
            };
        }
        Ok(repaired.unwrap_or_else(|text| text))
    }

    /// The first way to write the repairs that gives a sentence, or else the usual way.
    fn write(&self) -> Result<Result<String, String>, LimitError> {
        let has_margins = self.parser.grammar().indentation().is_some();
        let write = |spacing| text::write(self.forest.text(), &self.splices, spacing, has_margins);
        for text in [Spacing::Usual, Spacing::Everywhere, Spacing::Nowhere].into_iter().map(write) {
            match self.parser.recognize(&text) {
                Ok(()) => return Ok(Ok(text)),
                Err(ParseError::Limit(limit)) => return Err(limit),
                Err(_) => {}
            }
        }
        Ok(Err(write(Spacing::Usual)))
    }
}
