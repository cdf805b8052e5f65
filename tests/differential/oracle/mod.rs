//! What the answers are by definition, found by brute force and with no code of the library.

mod language;
mod parses;
pub(crate) mod yacc;

pub(crate) use language::{Rejection, Spans, is_viable, rejection, what_may_follow};
pub(crate) use parses::{Child, Item, Parse, Parses, items};
