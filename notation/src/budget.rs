//! The bound on how far a grammar may outgrow its text.

use spinney_common::{GrammarError, LimitError, Limits, Place};

use crate::fault::{Code, Result};

/// Imports, templates, wildcards and terminals made of terminals all copy what is written, and a copy of
/// copies can be exponential. Each copy is paid for from this one budget, counted in symbols.
pub(crate) struct Budget<'a> {
    pub(crate) limits: &'a Limits,
    allowance: usize,
}

impl<'a> Budget<'a> {
    /// How much of a pattern or a name counts as one symbol.
    const BYTES_PER_SYMBOL: usize = 16;

    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { limits, allowance: limits.automaton() }
    }

    /// Allows for a text, so that no grammar is refused for its written size.
    pub(crate) fn allow(&mut self, text: &str) {
        self.allowance = self.allowance.saturating_add(text.len());
    }

    /// Pays for a copy of one symbol of `bytes`, made for the sake of `name`.
    pub(crate) fn copy(&mut self, bytes: usize, name: &Place) -> Result<()> {
        self.copy_symbols(1 + bytes / Self::BYTES_PER_SYMBOL, name)
    }

    /// Pays for copies of so many symbols.
    pub(crate) fn copy_symbols(&mut self, count: usize, name: &Place) -> Result<()> {
        let Some(left) = self.allowance.checked_sub(count) else {
            let subject = format!("the expansion of {}", Code(name.text()));
            let limit = LimitError::Automaton(self.limits.automaton());
            return Err(GrammarError::too_large(&subject, limit).at(name));
        };
        self.allowance = left;
        Ok(())
    }
}
