//! The lexer's stack of modes.

use spinney_common::grammar::{ModeChange, ModeId};

#[derive(Debug)]
pub(crate) struct Modes {
    pub(crate) current: ModeId,
    remembered: Vec<ModeId>,
}

impl Modes {
    pub(crate) fn new() -> Self {
        Self { current: ModeId::DEFAULT, remembered: Vec::new() }
    }

    /// How many modes are remembered.
    pub(super) fn depth(&self) -> usize {
        self.remembered.len()
    }

    pub(crate) fn change(&mut self, change: ModeChange) {
        self.current = match change {
            ModeChange::Push(mode) => {
                self.remembered.push(self.current);
                mode
            }
            ModeChange::Switch(mode) => mode,
            _ => self.remembered.pop().unwrap_or(self.current),
        };
    }
}
