//! The choice of algorithm.

use std::fmt;
use std::sync::Arc;

use spinney_common::engine::{self, CompiledGrammar};

/// A parsing algorithm. All give the same forests and the same errors, and differ only in cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Earley's algorithm with memoised states: the fastest on long inputs.
    #[default]
    Earley,
    /// Bit-parallel CYK: the fastest verdict on short, highly ambiguous inputs, and never linear.
    Cyk,
    /// Parsing with derivatives.
    Derivative,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Earley, Self::Cyk, Self::Derivative];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Earley => "earley",
            Self::Cyk => "cyk",
            Self::Derivative => "derivative",
        }
    }

    /// The engine with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|engine| engine.name() == name)
    }

    pub(super) fn prepare(self, grammar: &CompiledGrammar) -> Arc<dyn engine::Engine> {
        match self {
            Self::Earley => Arc::new(spinney_earley::Earley::new(grammar)),
            Self::Cyk => Arc::new(spinney_cyk::Cyk::new(grammar)),
            Self::Derivative => Arc::new(spinney_derivative_cfg::Derivative::new(grammar)),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
