//! Writing sets of characters in the syntax of the `regex` crate.

use std::fmt::Write;

/// A character class. Notations speak of code points, of which the surrogates are never in a text.
#[derive(Default)]
pub(crate) struct Class(String);

impl Class {
    pub(crate) fn range(low: u32, high: u32) -> Self {
        Self::of(&[(low, high)])
    }

    pub(crate) fn of(ranges: &[(u32, u32)]) -> Self {
        let mut class = Self::default();
        ranges.iter().for_each(|&(low, high)| class.add_range(low, high));
        class
    }

    /// Adds the characters from `low` to `high`, both included.
    pub(crate) fn add_range(&mut self, low: u32, high: u32) {
        let Some(last) = (0..=high.min(char::MAX.into())).rev().find_map(char::from_u32) else {
            return;
        };
        let Some(first) = (low..=last.into()).find_map(char::from_u32) else { return };
        push_char(&mut self.0, first);
        if first < last {
            self.0.push('-');
            push_char(&mut self.0, last);
        }
    }

    /// Adds a class that is already written, such as `\d` or `[^a]`.
    pub(crate) fn add_class(&mut self, class: &str) {
        self.0.push_str(class);
    }

    pub(crate) fn to_regex(&self, is_negated: bool) -> String {
        // The syntax has no empty class, so it is written as the complement of everything.
        let (items, is_negated) =
            if self.0.is_empty() { (r"\s\S", !is_negated) } else { (&*self.0, is_negated) };
        format!("[{}{items}]", if is_negated { "^" } else { "" })
    }
}

/// Writes what matches just `c`, in a class or outside one.
pub(crate) fn push_char(regex: &mut String, c: char) {
    if c.is_control() {
        _ = write!(regex, r"\x{:02X}", u32::from(c));
    } else {
        regex.extend(regex_syntax::is_meta_character(c).then_some('\\'));
        regex.push(c);
    }
}
