//! Where an input or a grammar is ambiguous, and why.
//!
//! [`explain`] lists the ambiguous places of one forest. [`only_tree`] and
//! [`Parser::parse_tree`] return the one tree of an input, or that list as an error. A [`Search`]
//! needs no input: it finds the shortest sentences on which a grammar is ambiguous.
//!
//! ```
//! use spinney::{ParseError, Parser};
//!
//! let parser = Parser::from_lark(r#"?e: e "+" e -> add | e "*" e -> mul | /[0-9]/"#)?;
//! assert_eq!(parser.parse_tree("1+2")?.to_string(), r#"(add "1" "2")"#);
//!
//! let Err(ParseError::Ambiguous(why)) = parser.parse_tree("1+2*3") else { unreachable!() };
//! let readings = why.ambiguities()[0].readings();
//! assert_eq!([readings[0].bracketed(), readings[1].bracketed()], ["1+(2*3)", "(1+2)*3"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod brackets;
mod declaration;
mod explain;
mod explanation;
mod fork;
mod reading;
mod search;
mod sketch;

pub use declaration::Declaration;
pub use explain::explain;
pub use explanation::{Ambiguity, Explanation, Occurrence};
pub use reading::{GrammarLine, Reading};
pub use search::{Progress, Proof, Report, Search, Witness};

use crate::{Forest, ParseError, Parser, Tree};

/// The one tree of a forest.
///
/// ```
/// let parser = spinney::Parser::from_cfg("S -> S S | 'a'")?;
/// assert!(spinney::ambiguity::only_tree(&parser.parse("a a")?).is_ok());
/// assert!(spinney::ambiguity::only_tree(&parser.parse("a a a")?).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`ParseError::Ambiguous`] if it has more, or [`ParseError::Limit`].
pub fn only_tree<'t>(forest: &Forest<'t>) -> Result<Tree<'t>, ParseError> {
    if forest.is_ambiguous() { Err(explain(forest)?.into()) } else { Ok(forest.first_tree()?) }
}

impl Parser {
    /// The one tree of `text`. Use this wherever a second tree would be a fault in the grammar.
    ///
    /// ```
    /// let parser = spinney::Parser::from_lark(r#"start: start "-" start | /[0-9]/"#)?;
    /// assert_eq!(parser.parse_tree("3-2")?.to_string(), r#"(start (start "3") (start "2"))"#);
    /// assert!(parser.parse_tree("3-2-1").unwrap_err().to_string().contains(r#"%left "-""#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse), and [`ParseError::Ambiguous`] if `text` has several trees.
    pub fn parse_tree<'t>(&self, text: &'t str) -> Result<Tree<'t>, ParseError> {
        only_tree(&self.parse(text)?)
    }
}
