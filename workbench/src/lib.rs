//! Tools for studying a grammar: [`check`]s, [`ll1`] tables, sentences to [`generate`], the
//! [`automaton`] of a pattern, and the [`search`] for an ambiguous sentence.
//!
//! Depend on the `spinney` crate, which re-exports the stable part of this one. What this crate
//! exports to Spinney's other crates is not promised, and may change in any release.

pub mod automaton;
pub mod check;
pub mod generate;
pub mod ll1;
pub mod search;

mod approximation;
mod lexicon;
mod phrase;
mod plain;
