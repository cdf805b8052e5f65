//! Lark's grammar language.
//!
//! ```text
//! text -> token -> parse -> a File -> import, scope -> a Scope -> check -> terminals, rules -> Grammar
//! ```
//!
//! Strings and patterns become `Fragment`s as they are parsed, in `literal` and `python`.

mod budget;
mod check;
mod fragment;
mod import;
mod library;
mod literal;
mod parse;
mod python;
mod rules;
mod scope;
mod syntax;
mod terminals;
mod token;

use std::path::Path;

use spinney_common::grammar::Pattern;
use spinney_common::{Grammar, Limits, Source};

use super::fault::Result;
use budget::Budget;
pub use fragment::quantifier;
pub(crate) use parse::DIRECTIVES;

/// Reads a grammar that may import files from under `folder`.
pub(super) fn read(source: &Source, folder: Option<&Path>, limits: &Limits) -> Result<Grammar> {
    let mut budget = Budget::new(limits);
    let scope = import::load(source, folder, &mut budget)?;
    check::check(&scope)?;
    rules::build(&scope, &mut budget)
}

/// Reads what stands between the slashes of a pattern. Here a slash needs no escape.
pub fn read_pattern(text: &str, limits: &Limits) -> Result<Pattern> {
    let place = Source::new(None, text).place(0..text.len());
    Ok(python::translate(&place, "", limits)?.pattern().clone())
}
