//! General context-free parsing: any grammar as written, and every parse in one shared forest.
//!
//! A grammar may be ambiguous, left-recursive or cyclic, and may have empty rules. Read it in a
//! [`Notation`] or [build](grammar) it, make a [`Parser`], and parse a text into a [`Forest`].
//!
//! ```
//! let parser = spinney::Parser::from_lark(r#"
//!     ?expr: expr "-" expr -> minus
//!          | NUMBER
//!     NUMBER: /[0-9]+/
//!     %ignore " "
//! "#)?;
//!
//! let forest = parser.parse("3 - 2 - 1")?;
//! assert_eq!(forest.count(), 2);
//! assert_eq!(forest.first_tree()?.to_string(), r#"(minus (minus "3" "2") "1")"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Three [`Engine`]s do the same job and give the same forest. [`Limits`] bound what a grammar or an
//! input may cost. Nothing here panics on either, recurses on the depth of an input, or prints.

pub mod actions;
pub mod ambiguity;
pub mod automaton;
pub mod check;
pub mod combinator;
pub mod generate;
pub mod ll1;

mod lex;
#[cfg(doctest)]
mod manual;
mod notation;
mod parser;
pub mod render;
mod unparse;

pub use notation::{GrammarReader, Notation};
pub use parser::{Engine, ParseError, Parser, SyntaxError, Token, TokenStream, Tokens};
pub use spinney_common::engine::Work;
pub use spinney_common::{
    Cancel, Forest, Grammar, GrammarError, Lexer, LimitError, Limits, Place, Position, Source,
    Tree, forest, grammar, tree,
};
pub use spinney_cyk::chomsky_normal_form;
pub use unparse::UnparseError;
