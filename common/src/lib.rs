//! What Spinney's engines share: the [`Grammar`], the [`engine`] traits and the [`Forest`].
//!
//! Most programs want the `spinney` crate, which adds notations and lexers and re-exports what is
//! here. This crate and one engine's are enough to parse tokens of your own.
//!
//! ```text
//! Grammar -> CompiledGrammar -+
//!                             +-> Engine -> Forest -> Tree, Count, Weight, any Semiring
//!                     tokens -+
//! ```
//!
//! The forest is a shared packed parse forest (SPPF): every parse of an input in one graph.
//!
//! Items that these pages do not show serve Spinney's other crates, and may change at any time.

mod analysis;
mod automata;
mod chart;
mod compiled;
mod id;
mod json;
#[cfg(test)]
mod layers;
mod limits;
mod meter;
mod place;
mod regular;
mod store;
mod text;
mod threads;
mod weight;

pub mod engine;
pub mod forest;
pub mod grammar;
#[doc(hidden)]
pub mod internal;
pub mod tree;

pub use forest::Forest;
pub use grammar::{Grammar, GrammarError, Lexer};
pub use limits::{Cancel, LimitError, Limits};
pub use place::{Place, Position, Source};
pub use tree::Tree;
