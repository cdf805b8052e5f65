//! General context-free parsing.

pub use spinney_common::grammar;
pub use spinney_common::{Grammar, GrammarError, Lexer, LimitError, Limits};
