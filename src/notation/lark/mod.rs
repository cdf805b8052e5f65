//! Lark's grammar language.
//!
//! ```text
//! text -> token -> parse -> a File -> import, scope -> a Scope -> check -> terminals, rules -> Grammar
//! ```
//!
//! Strings and patterns become `Fragment`s as they are parsed, in `literal` and `python`.

mod check;
mod fragment;
mod growth;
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

use spinney_common::{Grammar, Limits, Source};

use super::fault::Result;
use growth::Growth;

/// Reads a grammar that may import files from under `folder`.
pub(super) fn read(source: &Source, folder: Option<&Path>, limits: &Limits) -> Result<Grammar> {
    let mut growth = Growth::new(limits);
    let scope = import::load(source, folder, &mut growth)?;
    check::check(&scope)?;
    rules::build(&scope, &mut growth)
}
