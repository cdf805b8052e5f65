//! Trees and forests as text and as pictures.
//!
//! Each format is a value that implements `Display`, so it can be written to a stream without being
//! held in memory. A [`Tree`](crate::Tree) itself prints as an S-expression, and a
//! [`Forest`](crate::Forest) in the `forest` format.
//!
//! ```
//! use spinney::{Parser, render};
//!
//! let tree = Parser::from_cfg("S -> a S | b")?.parse("ab")?.first_tree()?;
//! assert_eq!(render::Indented::new(&tree).to_string(), "S\n  \"a\"\n  S\n    \"b\"\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use spinney_render::{Derivation, Indented, Json};
#[cfg(feature = "pictures")]
pub use spinney_render::{Page, Picture};
