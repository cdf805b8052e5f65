//! From text to a forest, and from there to values, explanations and text again.
//!
//! A module uses only those on lower lines:
//!
//! ```text
//! combinator           grammars written in Rust
//! recover              broken texts, completion, and sentences within a text
//! actions   unparse    values from trees and forests; text from trees
//! parser               Parser, which joins a lexer to an engine, and its errors
//! lex       explain    the five lexers; why a forest has several trees
//! ```
//!
//! Depend on the `spinney` crate, which re-exports the stable part of this one. What this crate
//! exports to Spinney's other crates is not promised, and may change in any release.

pub mod actions;
pub mod combinator;
pub mod explain;
pub mod internal;

mod lex;
mod parser;
mod recover;
mod unparse;

pub use parser::{
    Engine, Mark, ParseError, Parser, Scanner, SyntaxError, Token, TokenStream, Tokens, Trivia,
    only_tree,
};
pub use recover::{Completion, Edit, Matches, Recovery, Repair};
pub use unparse::UnparseError;
