//! General context-free parsing.

mod notation;

pub use notation::{GrammarReader, Notation};
pub use spinney_common::grammar;
pub use spinney_common::{Grammar, GrammarError, Lexer, LimitError, Limits};
