//! The set of terminals that a token may be.

use std::ops::Deref;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::define_id;
use crate::grammar::TerminalId;

define_id! {
    /// All that an engine knows of a token: the set of its terminals, as one word can be both a
    /// noun and a verb. A set of one is made with `into`, and others by
    /// [`CompiledGrammar::class`](super::CompiledGrammar::class).
    pub TokenClass
}

impl From<TerminalId> for TokenClass {
    #[inline]
    fn from(terminal: TerminalId) -> Self {
        Self::new(terminal.index())
    }
}

/// The terminals of a [`TokenClass`], in rising order.
#[derive(Clone, Debug)]
pub enum Terminals {
    /// The usual case.
    One(TerminalId),
    /// Any other number.
    Several(Arc<[TerminalId]>),
}

impl Deref for Terminals {
    type Target = [TerminalId];

    #[inline]
    fn deref(&self) -> &[TerminalId] {
        match self {
            Self::One(terminal) => std::slice::from_ref(terminal),
            Self::Several(terminals) => terminals,
        }
    }
}

/// Numbers the classes. One terminal is its own class, and other sets are numbered after those.
#[derive(Debug)]
pub(super) struct Classes {
    terminals: usize,
    sets: RwLock<Sets>,
}

#[derive(Debug, Default)]
struct Sets {
    list: Vec<Arc<[TerminalId]>>,
    classes: FxHashMap<Arc<[TerminalId]>, TokenClass>,
}

impl Classes {
    pub(super) fn new(terminals: usize) -> Self {
        Self { terminals, sets: RwLock::default() }
    }

    pub(super) fn class(&self, terminals: &[TerminalId]) -> TokenClass {
        let mut set = match *terminals {
            [only] if only.index() < self.terminals => return only.into(),
            _ => terminals.to_vec(),
        };
        set.retain(|terminal| terminal.index() < self.terminals);
        set.sort_unstable();
        set.dedup();
        if let [only] = set[..] {
            return only.into();
        }
        let Sets { list, classes } =
            &mut *self.sets.write().unwrap_or_else(PoisonError::into_inner);
        *classes.entry(set.into()).or_insert_with_key(|set| {
            list.push(Arc::clone(set));
            TokenClass::new(self.terminals + list.len() - 1)
        })
    }

    #[inline]
    pub(super) fn terminals(&self, class: TokenClass) -> Terminals {
        match class.index().checked_sub(self.terminals) {
            None => Terminals::One(TerminalId::new(class.index())),
            Some(index) => {
                let sets = self.sets.read().unwrap_or_else(PoisonError::into_inner);
                Terminals::Several(sets.list.get(index).cloned().unwrap_or_default())
            }
        }
    }
}
