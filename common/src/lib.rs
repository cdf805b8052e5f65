//! What Spinney's engines share.

mod id;
mod limits;
mod place;

pub mod grammar;
#[doc(hidden)]
pub mod text;

pub use grammar::{Grammar, GrammarError, Lexer};
pub use limits::{Cancel, LimitError, Limits};
pub use place::{Place, Position, Source};
