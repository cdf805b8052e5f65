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

mod canvas;
mod derivation;
pub(crate) mod diagram;
mod indented;
mod json;
mod label;
mod page;
mod picture;

pub use derivation::Derivation;
pub use indented::Indented;
pub use json::Json;
pub use page::Page;
pub use picture::Picture;
