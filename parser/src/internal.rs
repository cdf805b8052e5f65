//! What the workbench needs of this crate, and users do not.
//!
//! These are functions because a public method of [`Parser`] would be part of `spinney`'s API.

use std::ops::Range;

use spinney_common::engine::{CompiledGrammar, Run, TokenClass};
use spinney_common::forest::Derivation;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{Forest, LimitError};

pub use crate::explain::ambiguous::{AmbiguousNode, Production};
pub use crate::explain::cause::Cause;
pub use crate::lex::{Keep, Rank};
pub use crate::unparse::first_misread;

use crate::explain::{self, Ambiguity};
use crate::lex::{Feed, Probe};
use crate::{ParseError, Parser};

/// A terminal's pattern as a regular expression over characters.
pub mod pattern {
    pub use crate::lex::pattern::{PatternKind, read};
    pub use crate::lex::relax::relax;
}

/// A parser's grammar as its engine sees it, but without the dynamic lexer's pieces of tokens.
pub fn compiled(parser: &Parser) -> &CompiledGrammar {
    match parser.tokenizer().lattice() {
        Some(_) => parser.over_whole_tokens().0,
        None => parser.compiled(),
    }
}

/// Under the scannerless lexer, a character of each class: the first of `preferred` that fits.
pub fn characters(
    parser: &Parser,
    preferred: impl Iterator<Item = char>,
) -> Vec<(char, TokenClass)> {
    parser.tokenizer().characters(preferred)
}

/// Feeds all of `text` and its end to `run` in place of the parser's own engine, and returns the
/// spans of the tokens that were kept.
///
/// # Errors
///
/// If `run` refuses the text, or a limit is reached.
pub fn feed(
    parser: &Parser,
    run: &mut dyn Run,
    text: &str,
    keep: Keep,
) -> Result<Vec<Range<u32>>, ParseError> {
    let mut feed = Feed::new(run, keep);
    let lexed = parser.lex(text, &mut feed);
    parser.conclude(text, lexed, &mut feed)?;
    Ok(feed.spans)
}

/// Whether the lexer makes one token of `terminal` of all of `text`, in some mode.
pub fn is_token(parser: &Parser, text: &str, terminal: TerminalId) -> bool {
    let Some(mut probe) = Probe::new(parser.tokenizer()) else { return false };
    let mut meter = Meter::new(parser.limits());
    let mut read = |mode| probe.read(text, 0, mode, &[terminal], &mut meter).ok().flatten();
    let mut found = parser.grammar().modes().filter_map(|(mode, _)| read(mode));
    found.any(|(end, terminals)| end == text.len() && terminals.contains(&terminal))
}

/// What an ambiguity shares with those that one change would mend too.
pub fn cause(ambiguity: &Ambiguity) -> &Cause {
    &ambiguity.cause
}

/// The ambiguity between two derivations of one ambiguous node, as if it had no others and occurred
/// once.
///
/// # Errors
///
/// If a limit is reached.
pub fn ambiguity_between<'f, 't>(
    forest: &Forest<'t>,
    ambiguous: AmbiguousNode<'f, 't>,
    derivations: [Derivation<'f, 't>; 2],
    meter: &mut Meter,
) -> Result<Ambiguity, LimitError> {
    explain::between(forest, ambiguous, derivations, meter)
}
