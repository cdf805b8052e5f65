//! A grammar on its way to being compiled, while helper rules can still be added.

use super::precedence;
use crate::automata::Body;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::{GrammarError, Limits};

/// What the nodes of a compiled rule stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Nodes of this rule of the user's. Precedence compiles one rule into several.
    Rule(RuleId),
    /// Nothing: the children belong to the parent.
    Helper,
    /// One leaf of this terminal, which the rule spells out character by character.
    Leaf(TerminalId),
    /// Ignored text.
    Gap,
}

/// The bodies of the user's rules under their own ids, and of helper rules after them.
///
/// Likewise the user's terminals keep their ids. The end of the input is the next terminal, and
/// helper terminals come after it.
#[derive(Debug)]
pub struct Draft {
    pub(super) grammar: Grammar,
    pub(super) bodies: Vec<Body>,
    pub(super) roles: Vec<Role>,
    pub(super) terminals: usize,
    /// What a whole input consists of.
    pub(super) sentence: Vec<Symbol>,
}

impl Draft {
    /// Compiles each rule's alternatives, and the declarations of precedence.
    pub fn new(grammar: &Grammar, limits: &Limits) -> Result<Self, GrammarError> {
        let mut draft = Self {
            grammar: grammar.clone(),
            bodies: Body::of_each_rule(grammar, limits)?,
            roles: grammar.rules().map(|(id, _)| Role::Rule(id)).collect(),
            terminals: grammar.terminals().len() + 1,
            sentence: vec![grammar.start().into()],
        };
        precedence::apply(&mut draft, limits)?;
        Ok(draft)
    }

    /// Adds a rule.
    pub fn add_rule(&mut self, role: Role, body: Body) -> RuleId {
        self.roles.push(role);
        self.bodies.push(body);
        RuleId::new(self.bodies.len() - 1)
    }

    /// Adds a terminal.
    pub fn add_terminal(&mut self) -> TerminalId {
        self.terminals += 1;
        TerminalId::new(self.terminals - 1)
    }

    /// Puts `replacements[t]` wherever one of the user's rules has the terminal `t`.
    pub fn replace_terminals(&mut self, replacements: &[Symbol]) {
        let bodies = self.bodies.iter_mut().zip(&self.roles);
        for (body, _) in bodies.filter(|(_, role)| matches!(role, Role::Rule(_))) {
            for (symbol, _) in body.edges.items_mut() {
                if let Symbol::Terminal(terminal) = *symbol {
                    *symbol = replacements[terminal.index()];
                }
            }
        }
    }

    /// Makes `symbol` follow the start rule in every input.
    pub fn append(&mut self, symbol: Symbol) {
        self.sentence.push(symbol);
    }
}
