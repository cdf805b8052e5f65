//! Lark's grammar language.
//!
//! ```text
//! text -> token -> parse -> a File -> import, scope -> a Scope -> check -> terminals, rules -> Grammar
//! ```
//!
//! Strings and patterns become `Piece`s as they are parsed, in `literal` and `python`. `lexing` applies
//! the directives for modes and indentation. To be like Lark, `expand` makes each rule plain BNF.

mod anonymous;
mod check;
mod expand;
mod fragment;
mod import;
mod lexing;
mod library;
mod literal;
mod options;
mod parse;
mod piece;
mod python;
mod rules;
mod scope;
mod syntax;
mod terminals;
mod token;

use std::path::Path;

use spinney_common::grammar::{Like, Pattern};
use spinney_common::{Grammar, Limits, Place, Source};

use super::budget::Budget;
use super::fault::Result;
pub use fragment::quantifier;
pub use options::{Importer, LarkOptions};
pub(crate) use parse::DIRECTIVES;
pub(crate) use python::{hex_code, hex_digits};

/// How a grammar is read.
#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    /// It may import files from under this folder.
    pub(super) folder: Option<&'a Path>,
    pub(super) limits: &'a Limits,
    pub(super) like: Option<Like>,
    /// Whether a missing `[item]` leaves a placeholder, if it is read like Lark.
    pub(super) has_placeholders: bool,
    pub(super) options: &'a LarkOptions<'a>,
}

pub(super) fn read(source: &Source, settings: Settings<'_>) -> Result<Grammar> {
    let mut budget = Budget::new(settings.limits);
    let scope = import::load(source, settings, &mut budget)?;
    check::check(&scope)?;
    rules::build(&scope, settings, &mut budget)
}

/// Reads what stands between the slashes of a pattern. Here a slash needs no escape.
pub fn read_pattern(text: &str, limits: &Limits) -> Result<Pattern> {
    pattern_at(&Source::new(None, text).place(0..text.len()), limits)
}

/// The same, for the text at a place.
pub(super) fn pattern_at(place: &Place, limits: &Limits) -> Result<Pattern> {
    Ok(python::translate(place, "", limits)?.pattern().clone())
}
