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
//!
//! # Features
//!
//! The first two are on by default. A program that only parses can turn them off, and compiles less.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `workbench` | The modules `check`, `ll1`, `generate` and `automaton`, and `ambiguity::Search`. |
//! | `pictures` | DOT, SVG and HTML: `render::Picture`, `render::Page`, and drawings of automata. |
//! | `serde` | `serde::Serialize` for trees and their [nodes](tree::Node). |

pub mod ambiguity;
pub mod render;

#[cfg(all(doctest, feature = "workbench", feature = "pictures"))]
mod manual;

pub use spinney_common::engine::Work;
pub use spinney_common::grammar::Like;
pub use spinney_common::{
    Cancel, Forest, Grammar, GrammarError, Lexer, LimitError, Limits, Place, Position, Source,
    Tree, forest, grammar, tree,
};
pub use spinney_cyk::chomsky_normal_form;
pub use spinney_notation::{GrammarReader, Notation};
#[doc(hidden)]
pub use spinney_notation::{Importer, LarkOptions};
pub use spinney_parser::{
    Completion, Edit, Engine, Mark, Matches, ParseError, Parser, Recovery, Repair, Scanner,
    SyntaxError, Token, TokenStream, Tokens, Trivia, UnparseError, actions, combinator,
};
#[cfg(feature = "workbench")]
pub use spinney_workbench::{automaton, check, generate, ll1};
