//! The lexer's stack of modes.

use spinney_common::grammar::{ModeChange, ModeId};

use super::stacks::{Stack, Stacks};

/// A mode, with those that are remembered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Modes {
    pub(crate) current: ModeId,
    remembered: Stack,
    pub(super) depth: u32,
}

impl Modes {
    pub(crate) const FIRST: Self = Self::only(ModeId::DEFAULT);

    /// One mode, with none remembered.
    pub(crate) const fn only(current: ModeId) -> Self {
        Self { current, remembered: Stack::EMPTY, depth: 0 }
    }
}

/// Holds what each of the [`Modes`] of one text remembers.
#[derive(Debug, Default)]
pub(crate) struct ModeStacks(Stacks<ModeId>);

impl ModeStacks {
    /// The modes after some changes.
    #[inline]
    pub(crate) fn after(
        &mut self,
        modes: Modes,
        changes: impl IntoIterator<Item = ModeChange>,
    ) -> Modes {
        changes.into_iter().fold(modes, |modes @ Modes { current, remembered, depth }, change| {
            match (change, self.0.pop(remembered)) {
                (ModeChange::Push(mode), _) => Modes {
                    current: mode,
                    remembered: self.0.push(remembered, current),
                    depth: depth + 1,
                },
                (ModeChange::Switch(current), _) => Modes { current, ..modes },
                (_, Some((remembered, current))) => Modes { current, remembered, depth: depth - 1 },
                (_, None) => modes,
            }
        })
    }

    pub(super) fn count(&self) -> usize {
        self.0.count()
    }
}
