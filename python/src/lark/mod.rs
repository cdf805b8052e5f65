//! What `spinney.lark` needs from Rust.
//!
//! ```text
//! LarkGrammar -> LarkParser -+- parse: text to forest in one call ---------+-> build -> lark.Tree
//!                            `- LarkLexer -> Python's code -> LarkStream --'
//! ```
//!
//! The second way lets a post-lexer or a callback see each token.

mod ambiguous;
mod build;
mod grammar;
mod objects;
mod parser;
mod positions;
mod stream;
mod walk;

pub(crate) use grammar::LarkGrammar;
pub(crate) use parser::LarkParser;
pub(crate) use stream::{LarkLexer, LarkStream};
