//! What is known about a grammar's terminals.

pub(crate) mod cover;
pub(crate) mod lexicon;
pub(crate) mod phrase;
