//! The arrays that one input leaves to the next. A short input would otherwise spend as long on
//! allocating them as on reading its tokens.

use spinney_common::internal::compiled::TokenClass;

use crate::agenda::{Agenda, Entry};
use crate::chart::{Chart, Waiting};
use crate::pushdown::Stack;
use crate::trace::Record;

/// A longer input leaves only its records, since the other arrays may have grown as long as it is.
pub(crate) const SHORT_INPUT: u32 = 1 << 10;

#[derive(Debug, Default)]
pub(crate) struct Spare {
    pub(crate) records: Vec<Record>,
    pub(crate) chart: Chart,
    pub(crate) agenda: Agenda,
    pub(crate) kernel: Vec<Entry>,
    pub(crate) scanned: Vec<Entry>,
    pub(crate) waiting: Vec<Waiting>,
    pub(crate) stack: Stack,
    pub(crate) history: Vec<TokenClass>,
}

/// Takes an array, and empties it.
pub(crate) fn emptied<T>(items: &mut Vec<T>) -> Vec<T> {
    items.clear();
    std::mem::take(items)
}
