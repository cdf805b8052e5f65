//! The bound on how far a grammar may outgrow its text.

use spinney_common::{GrammarError, LimitError, Limits};

use super::syntax::{Definition, Name};
use crate::fault::{Code, Result};

/// Imports, templates and terminals made of terminals all copy what is written, and a copy of
/// copies can be exponential. Each copy is paid for from this one budget, counted in symbols.
pub(super) struct Budget<'a> {
    pub(super) limits: &'a Limits,
    allowance: usize,
}

impl<'a> Budget<'a> {
    /// How much of a pattern or a name counts as one symbol.
    const BYTES_PER_SYMBOL: usize = 16;

    pub(super) fn new(limits: &'a Limits) -> Self {
        Self { limits, allowance: limits.automaton() }
    }

    /// Allows for a text, so that no grammar is refused for its written size.
    pub(super) fn allow(&mut self, text: &str) {
        self.allowance = self.allowance.saturating_add(text.len());
    }

    /// Pays for a copy of one symbol of `bytes`, made for the sake of `name`.
    pub(super) fn copy(&mut self, bytes: usize, name: &Name) -> Result<()> {
        self.copy_symbols(1 + bytes / Self::BYTES_PER_SYMBOL, name)
    }

    /// Pays for copies of so many symbols.
    pub(super) fn copy_symbols(&mut self, count: usize, name: &Name) -> Result<()> {
        let Some(left) = self.allowance.checked_sub(count) else {
            let subject = format!("the expansion of {}", Code(name.place.text()));
            let limit = LimitError::Automaton(self.limits.automaton());
            return Err(GrammarError::too_large(&subject, limit).at(&name.place));
        };
        self.allowance = left;
        Ok(())
    }

    /// Pays for a copy of a whole definition, by the size of its text.
    pub(super) fn copy_definition(&mut self, definition: &Definition, name: &Name) -> Result<()> {
        self.copy(definition.name.text.len(), name)?;
        definition
            .branches
            .iter()
            .try_for_each(|branch| self.copy(branch.place.text().len(), name))?;
        definition.atoms().try_for_each(|_| self.copy(0, name))
    }
}
