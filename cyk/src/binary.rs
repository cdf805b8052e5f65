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
//! with `rule -> q` for each final state. In this order the grammar grows by a constant factor.
//! The last step, removing unit productions, can square it. [`cnf`](crate::cnf) multiplies them out,
//! and the table applies them to each row instead, with the same result.

use spinney_common::define_id;
use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::{CompiledGrammar, StateId};
use spinney_common::internal::store::Lists;

define_id! {
    /// A nonterminal of the binary form: the states, and then the rules.
    pub(crate) Variable
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Prefix(StateId),
    Rule(RuleId),
}

#[derive(Debug)]
pub(crate) struct BinaryForm {
    pub(crate) grammar: CompiledGrammar,
    states: usize,
    /// For each variable `B`, every `A` with a production `A -> B`.
    unit_heads: Lists<Variable>,
}

impl BinaryForm {
    pub(crate) fn new(grammar: &CompiledGrammar) -> Self {
        let automata = grammar.automata();
        let states = automata.states().len();
        let mut form = Self { grammar: grammar.clone(), states, unit_heads: Lists::default() };
        for state in automata.states() {
            let over_empty =
                automata.calls(state).iter().filter(|call| grammar.nullable().rule(call.symbol));
            let rule = automata.is_final(state).then(|| form.rule(automata.rule_of(state)));
            form.unit_heads.push(over_empty.map(|call| Self::prefix(call.to)).chain(rule));
        }
        for rule in automata.rules() {
            form.unit_heads.push(grammar.opened_by(rule).iter().copied().map(Self::prefix));
        }
        form
    }

    #[inline]
    pub(crate) fn prefix(state: StateId) -> Variable {
        Variable::new(state.index())
    }

    #[inline]
    pub(crate) fn rule(&self, rule: RuleId) -> Variable {
        Variable::new(self.states + rule.index())
    }

    #[inline]
    pub(crate) fn kind(&self, variable: Variable) -> Kind {
        match variable.index().checked_sub(self.states) {
            Some(rule) => Kind::Rule(RuleId::new(rule)),
            None => Kind::Prefix(StateId::new(variable.index())),
        }
    }

    pub(crate) fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + use<> {
        (0..self.unit_heads.count()).map(Variable::new)
    }

    #[inline]
    pub(crate) fn unit_heads(&self, body: Variable) -> &[Variable] {
        self.unit_heads.get(body.index())
    }
}
