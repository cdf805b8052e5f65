//! The grammars and inputs that Spinney is measured on.
//!
//! Criterion's groups and the comparison with other parsers share them. `docs/performance.md` says
//! how to run both.

pub mod atis;
pub mod broken;
pub mod family;
pub mod json;
pub mod large;
pub mod sqlite;
pub mod tokens;

mod random;
