//! Nullable, FIRST, FOLLOW, the LL(1) [`Table`] with its conflicts, and the [`Parser`] that it
//! drives.
//!
//! All of it is the textbook's, over the alternatives as they are written. An EBNF operator gets a
//! row of its own, in which `x*` is `x x*` or nothing. Precedence declarations play no part.
//!
//! A table without conflicts proves that no text has two trees. To make that so, terminals that
//! the lexer cannot tell apart count as a conflict wherever the parser would have to.
//!
//! ```
//! use spinney::{Parser, ll1};
//!
//! let left = ll1::Table::new(&Parser::from_cfg("B -> ε | B ( B )")?)?;
//! let conflicts: Vec<_> = left.conflicts().map(|it| it.to_string()).collect();
//! assert_eq!(conflicts, [r#"on "(", `B` can be `ε` or `B "(" B ")"`"#]);
//!
//! let right = ll1::Parser::new(&Parser::from_cfg("B -> ε | ( B ) B")?)?;
//! assert_eq!(right.parse("()")?.to_string(), r#"(B "(" (B) ")" (B))"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bnf;
mod conflict;
mod lexical;
mod machine;
mod parser;
mod sets;
mod table;

pub use conflict::Conflict;
pub use parser::Parser;
pub use table::{Lookahead, Production, Table};
