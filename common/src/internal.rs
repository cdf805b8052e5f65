//! What this crate shares with Spinney's other crates: the engines, the notations, the parser, the
//! renderers, the workbench and the command line.
//!
//! They all depend on one another at exact versions, so nothing here is promised to anyone else.

pub use crate::chart::{Chart, Link, Plans, Step};
pub use crate::limits::{Threshold, without_vectors};
pub use crate::meter::Meter;
pub use crate::place::Locator;
pub use crate::threads::{available_threads, in_steps};
pub use crate::tree::assemble::Assembler;
pub use crate::tree::repairs::Repairs;
pub use crate::tree::shape::hidden_children;
pub use crate::tree::tokens::Span;

/// Nullable, productive, reachable, FIRST, FOLLOW and cycles.
pub mod analysis {
    pub use crate::analysis::*;
}

/// What only a grammar in ANTLR's notation has.
pub mod antlr {
    pub use crate::grammar::antlr::*;
}

/// The grammar as one automaton a rule.
pub mod compiled {
    pub use crate::automata::*;
    pub use crate::compiled::*;
}

/// Writing JSON.
pub mod json {
    pub use crate::json::*;
}

/// Derivatives of regular expressions.
pub mod regular {
    pub use crate::regular::*;
}

/// Flat containers.
pub mod store {
    pub use crate::store::*;
}

/// Quoting and escaping.
pub mod text {
    pub use crate::text::*;
}
