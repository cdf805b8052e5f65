//! Which items of a closure came from which, computed once for all records with the same sets.

use std::ops::Range;

use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::compiled::{CompiledGrammar, EdgeId, StateId, TokenClass};
use spinney_common::internal::store::{Memo, bytes_of};

use crate::sets::{Items, Sets};

/// The sets behind one link of a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// `before` is empty if the token is the first that the items read.
    Scan {
        before: Items,
        token: TokenClass,
    },
    Completion {
        before: Items,
        child: Items,
    },
}

impl Cause {
    /// Two words that tell it from every other.
    #[inline(always)]
    pub(crate) fn key(self) -> [u32; 2] {
        match self {
            Self::Scan { before, token } => [before.id(), !(token.index() as u32)],
            Self::Completion { before, child } => [before.id(), child.id()],
        }
    }
}

/// An edge by which an item of a record can be reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InEdge {
    pub(crate) edge: EdgeId,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Over a link.
    Linked,
    /// Within the record, by a child that spans all of it.
    Whole,
    /// Within the record, by an empty child.
    Empty,
}

/// Where an answer lies in its list.
#[derive(Clone, Copy, Debug, Default)]
struct Answer(u32, u32);

impl Answer {
    #[inline(always)]
    fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

#[derive(Debug)]
pub(crate) struct Readings {
    grammar: CompiledGrammar,
    fixed: Vec<Option<InEdge>>,
    entrances: Memo<4, Answer>,
    in_edges: Vec<InEdge>,
}

impl Readings {
    pub(crate) fn new(grammar: &CompiledGrammar) -> Self {
        Self {
            grammar: grammar.clone(),
            fixed: grammar
                .automata()
                .states()
                .map(|state| find_fixed_edge(grammar, state))
                .collect(),
            entrances: Memo::default(),
            in_edges: Vec::new(),
        }
    }

    /// The edge to a state, if the grammar alone tells which it is.
    #[inline(always)]
    pub(crate) fn fixed_edge(&self, state: StateId) -> Option<InEdge> {
        self.fixed[state]
    }

    /// The edges to `state` over one link, and within the `own` items of its record.
    #[inline(always)]
    pub(crate) fn in_edges(
        &mut self,
        sets: &Sets<StateId>,
        state: StateId,
        own: Items,
        cause: Cause,
    ) -> &[InEdge] {
        let Self { grammar, entrances, in_edges, .. } = self;
        let [before, after] = cause.key();
        let key = [state.index() as u32, own.id(), before, after];
        let answer = entrances
            .get_or_insert_with(key, || find_in_edges(grammar, sets, state, own, cause, in_edges));
        &self.in_edges[answer.range()]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.entrances.bytes() + bytes_of(&self.in_edges)
    }
}

fn find_fixed_edge(grammar: &CompiledGrammar, state: StateId) -> Option<InEdge> {
    let automata = grammar.automata();
    let (id, edge) =
        automata.incoming(state).next().filter(|_| automata.incoming(state).len() == 1)?;
    let kind = match edge.symbol {
        Symbol::Terminal(_) => Kind::Linked,
        Symbol::Rule(_) if automata.incoming(edge.from).len() == 0 => Kind::Whole,
        Symbol::Rule(rule)
            if grammar.nullable().rule(rule) || grammar.is_after_empty(edge.from) =>
        {
            return None;
        }
        Symbol::Rule(_) => Kind::Linked,
    };
    Some(InEdge { edge: id, kind })
}

#[cold]
fn find_in_edges(
    grammar: &CompiledGrammar,
    sets: &Sets<StateId>,
    state: StateId,
    own: Items,
    cause: Cause,
    found: &mut Vec<InEdge>,
) -> Answer {
    let holds = |items, item| sets.get(items).binary_search(&item).is_ok();
    let completes = |items, rule| final_states(grammar, sets.get(items), rule).next().is_some();
    let start = found.len();
    for (id, edge) in grammar.automata().incoming(state) {
        let in_edge = |kind| InEdge { edge: id, kind };
        let is_linked = match (edge.symbol, cause) {
            (Symbol::Rule(rule), Cause::Completion { before, child }) => {
                holds(before, edge.from) && completes(child, rule)
            }
            (Symbol::Terminal(terminal), Cause::Scan { before, token }) => {
                let is_next = if before.is_empty() {
                    grammar.is_after_empty(edge.from)
                } else {
                    holds(before, edge.from)
                };
                is_next && grammar.terminals(token).contains(&terminal)
            }
            _ => false,
        };
        found.extend(is_linked.then_some(in_edge(Kind::Linked)));
        if let Symbol::Rule(rule) = edge.symbol {
            found.extend(
                (grammar.is_after_empty(edge.from) && completes(own, rule))
                    .then_some(in_edge(Kind::Whole)),
            );
            found.extend(
                (grammar.nullable().rule(rule) && holds(own, edge.from))
                    .then_some(in_edge(Kind::Empty)),
            );
        }
    }
    Answer(start as u32, found.len() as u32)
}

/// The items in which a rule ends.
pub(crate) fn final_states(
    grammar: &CompiledGrammar,
    items: &[StateId],
    rule: RuleId,
) -> impl Iterator<Item = StateId> {
    let automata = grammar.automata();
    let from = items.partition_point(|&item| item < automata.initial(rule));
    let of_rule =
        items[from..].iter().copied().take_while(move |&item| automata.rule_of(item) == rule);
    of_rule.filter(|&item| automata.is_final(item))
}
