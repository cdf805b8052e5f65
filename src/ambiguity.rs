//! Where an input or a grammar is ambiguous, and why.
//!
//! [`explain`] lists the ambiguous places of one forest. [`only_tree`] and
//! [`Parser::parse_tree`](crate::Parser::parse_tree) return the one tree of an input, or that list
//! as an error. A `Search`, from the feature `workbench`, needs no input: it finds the shortest
//! sentences on which a grammar is ambiguous.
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

pub use spinney_parser::explain::{
    Ambiguity, Declaration, Explanation, GrammarLine, Occurrence, Reading, explain,
};
pub use spinney_parser::only_tree;
#[cfg(feature = "workbench")]
pub use spinney_workbench::search::{Progress, Proof, Report, Search, Witness};
