//! The memo entries of the grammar's own nodes, which last for one token.

use rustc_hash::FxHashMap;
use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::{Automata, StateId};
use spinney_common::internal::store::{bytes_of_map, clear_map};

use crate::language::Context;
use crate::trace::LinkId;

#[derive(Debug)]
pub(crate) struct Memo {
    /// Counts derivatives, refused ones too. An entry from another round is stale.
    pub(crate) round: u32,
    /// For each rule: a round, and the index of the context that the rule was opened in.
    rules: Vec<[u32; 2]>,
    /// For each state: a round, the start of the first context that it was derived in, and a link.
    states: Vec<[u32; 3]>,
    /// What neither the state's entry nor the context's has room for, which takes a very ambiguous input.
    others: FxHashMap<(StateId, u32), LinkId>,
}

impl Memo {
    pub(crate) fn new(automata: &Automata) -> Self {
        Self {
            round: 0,
            rules: vec![[0; 2]; automata.rules().len()],
            states: vec![[0; 3]; automata.states().len()],
            others: FxHashMap::default(),
        }
    }

    #[inline]
    pub(crate) fn next_round(&mut self) {
        self.round += 1;
        clear_map(&mut self.others);
    }

    /// What is known for a rule. If nothing is, `fresh` is remembered.
    #[inline]
    pub(crate) fn rule(&mut self, rule: RuleId, fresh: usize) -> Option<usize> {
        let entry = &mut self.rules[rule];
        if entry[0] == self.round {
            return Some(entry[1] as usize);
        }
        *entry = [self.round, fresh as u32];
        None
    }

    /// What is known for a state in a context. If nothing is, `fresh` is remembered.
    #[inline]
    pub(crate) fn state(
        &mut self,
        state: StateId,
        context: &Context<'_>,
        fresh: LinkId,
    ) -> Option<LinkId> {
        let (entry, start) = (&mut self.states[state], context.start);
        if entry[0] != self.round {
            *entry = [self.round, start, fresh.index() as u32];
            return None;
        }
        if entry[1] == start {
            return Some(LinkId::new(entry[2] as usize));
        }
        match context.shared.get() {
            (round, ..) if round != self.round => {
                context.shared.set((self.round, state, fresh));
                None
            }
            (_, known, link) if known == state => Some(link),
            _ => self.other(state, start, fresh),
        }
    }

    #[inline(never)]
    fn other(&mut self, state: StateId, start: u32, fresh: LinkId) -> Option<LinkId> {
        let known = self.others.get(&(state, start)).copied();
        if known.is_none() {
            self.others.insert((state, start), fresh);
        }
        known
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of_map(&self.others)
    }
}
