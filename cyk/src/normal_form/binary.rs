//! The first steps to Chomsky normal form: binarise, then remove the empty rules.
//!
//! Each state `q` of a rule becomes a variable for the non-empty prefixes that lead to it, and an
//! edge `p -X-> q` becomes these productions:
//!
//! ```text
//! q -> p X
//! q -> X      if p can be empty
//! q -> p      if X can be empty
//! ```
//!
//! with `rule -> q` for each final state. In this order the grammar grows by a constant factor
//! (Lange and Leiß 2009). The unit productions that it leaves are removed in the last step.

use spinney_common::define_id;
use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::compiled::{CompiledGrammar, EdgeId, StateId};
use spinney_common::internal::store::{Components, Lists};

define_id! {
    /// A nonterminal of the normal form: the rules, then the terminals, then the states.
    pub(crate) Variable
}

/// What a variable derives, apart from the empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Rule(RuleId),
    /// Just this terminal, so that it can stand in a pair.
    Terminal(TerminalId),
    /// The children that lead to this state.
    Prefix(StateId),
}

/// Numbers the variables of a grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variables {
    rules: usize,
    symbols: usize,
    count: usize,
}

impl Variables {
    pub(super) fn new(grammar: &CompiledGrammar) -> Self {
        let automata = grammar.automata();
        let rules = automata.rules().len();
        let symbols = rules + automata.terminal_count();
        Self { rules, symbols, count: symbols + automata.states().len() }
    }

    pub(crate) fn all(self) -> impl ExactSizeIterator<Item = Variable> {
        (0..self.count).map(Variable::new)
    }

    /// How many stand for a rule or a terminal. They come first, and only they end a pair.
    #[inline]
    pub(crate) fn symbols(self) -> usize {
        self.symbols
    }

    #[inline]
    pub(crate) fn of_symbol(self, symbol: impl Into<Symbol>) -> Variable {
        Variable::new(match symbol.into() {
            Symbol::Rule(rule) => rule.index(),
            Symbol::Terminal(terminal) => self.rules + terminal.index(),
        })
    }

    #[inline]
    pub(super) fn of_state(self, state: StateId) -> Variable {
        Variable::new(self.symbols + state.index())
    }

    #[inline]
    pub(crate) fn meaning(self, variable: Variable) -> Meaning {
        match variable.index() {
            index if index < self.rules => Meaning::Rule(RuleId::new(index)),
            index if index < self.symbols => Meaning::Terminal(TerminalId::new(index - self.rules)),
            index => Meaning::Prefix(StateId::new(index - self.symbols)),
        }
    }
}

/// A production `head -> body` between two variables, and what it leaves out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) head: Variable,
    pub(super) body: Variable,
    pub(super) origin: UnitOrigin,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum UnitOrigin {
    /// `q -> X`, as the prefix before this edge can be empty.
    EmptyPrefix(EdgeId),
    /// `q -> p`, as this rule can be empty.
    EmptyChild(RuleId),
    /// `rule -> q`, as the rule can end at this state.
    Ending(StateId),
}

/// The unit productions of the binary form.
pub(super) struct Units {
    by_body: Lists<Unit>,
    /// Variables that derive each other. A component comes after the heads of its members.
    pub(super) components: Components,
}

impl Units {
    pub(super) fn new(grammar: &CompiledGrammar, variables: Variables) -> Self {
        let (automata, mut units) = (grammar.automata(), Vec::new());
        for state in automata.states() {
            let head = variables.of_state(state);
            for (id, edge) in automata.incoming(state) {
                if grammar.is_after_empty(edge.from) {
                    let body = variables.of_symbol(edge.symbol);
                    units.push(Unit { head, body, origin: UnitOrigin::EmptyPrefix(id) });
                }
                if let Symbol::Rule(rule) = edge.symbol
                    && grammar.nullable().rule(rule)
                {
                    let body = variables.of_state(edge.from);
                    units.push(Unit { head, body, origin: UnitOrigin::EmptyChild(rule) });
                }
            }
            if automata.is_final(state) {
                let rule = variables.of_symbol(automata.rule_of(state));
                units.push(Unit { head: rule, body: head, origin: UnitOrigin::Ending(state) });
            }
        }
        let by_body = Lists::group(variables.count, units.iter().map(|&it| (it.body.index(), it)));
        let heads = |body| by_body.get(body).iter().map(|unit| unit.head.index());
        Self { components: Components::of(variables.count, heads), by_body }
    }

    pub(super) fn all(&self) -> &[Unit] {
        self.by_body.items()
    }

    /// Every `A` with a production `A -> body`.
    pub(super) fn heads(&self, body: Variable) -> impl Iterator<Item = Variable> {
        self.by_body.get(body.index()).iter().map(|unit| unit.head)
    }
}

/// For each variable, whether it derives anything now that the empty string does not count.
pub(super) fn non_empty(grammar: &CompiledGrammar, variables: Variables) -> Vec<bool> {
    // Every edge is part of a sentence, so one non-empty part is enough to make the whole so.
    let automata = grammar.automata();
    let edges = automata.edges().iter().flat_map(|edge| {
        let parts = [variables.of_state(edge.from), variables.of_symbol(edge.symbol)];
        parts.map(|part| (part.index(), variables.of_state(edge.to)))
    });
    let endings = automata.states().filter(|&state| automata.is_final(state)).map(|state| {
        (variables.of_state(state).index(), variables.of_symbol(automata.rule_of(state)))
    });
    let wholes = Lists::group(variables.count, edges.chain(endings));
    let mut next: Vec<_> = (variables.rules..variables.symbols).map(Variable::new).collect();
    let mut known = vec![false; variables.count];
    while let Some(variable) = next.pop() {
        if !std::mem::replace(&mut known[variable], true) {
            next.extend(wholes.get(variable.index()));
        }
    }
    known
}
