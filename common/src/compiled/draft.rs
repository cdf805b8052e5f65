//! A grammar on its way to being compiled, while helper rules can still be added.

use super::{climbing, eof, precedence};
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
    /// One leaf of this terminal, which the rule spells out piece by piece.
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
        match grammar.antlr() {
            None => precedence::apply(&mut draft, limits)?,
            Some(antlr) => {
                climbing::apply(&mut draft, limits)?;
                antlr.eof.map_or(Ok(()), |terminal| eof::apply(&mut draft, terminal, limits))?;
            }
        }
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

    /// Puts `replace(symbol)` wherever one of the user's rules has `symbol`.
    pub fn replace_symbols(&mut self, replace: impl Fn(Symbol) -> Symbol) {
        let bodies = self.bodies.iter_mut().zip(&self.roles);
        for (body, _) in bodies.filter(|(_, role)| matches!(role, Role::Rule(_))) {
            body.edges.items_mut().iter_mut().for_each(|(symbol, _)| *symbol = replace(*symbol));
        }
    }

    /// Adds a helper copy of each of the user's rules, in which each terminal is replaced and the rules
    /// are copies too. Returns each rule's copy.
    pub fn copy_rules(&mut self, replace: impl Fn(TerminalId) -> Symbol) -> Vec<Symbol> {
        let originals = self.roles.iter().take_while(|it| matches!(it, Role::Rule(_))).count();
        let first = self.roles.len();
        let copy_of = |rule: usize| Symbol::Rule(RuleId::new(first + rule));
        for rule in 0..originals {
            let mut body = self.bodies[rule].clone();
            for (symbol, _) in body.edges.items_mut() {
                *symbol = match *symbol {
                    Symbol::Terminal(terminal) => replace(terminal),
                    Symbol::Rule(rule) => copy_of(rule.index()),
                };
            }
            self.add_rule(Role::Helper, body);
        }
        (0..originals).map(copy_of).collect()
    }

    /// The user's rule that a symbol stands for. Precedence compiles one rule into several.
    pub fn origin(&self, rule: RuleId) -> Option<RuleId> {
        if let Role::Rule(origin) = self.roles[rule] { Some(origin) } else { None }
    }

    /// Allows `others[t]` too, if there is one, wherever one of the user's rules has the terminal `t`.
    pub fn add_beside_terminals(&mut self, others: &[Option<Symbol>]) {
        let bodies = self.bodies.iter_mut().zip(&self.roles);
        for (body, _) in bodies.filter(|(_, role)| matches!(role, Role::Rule(_))) {
            let old = std::mem::take(&mut body.edges);
            for edges in (0..old.count()).map(|state| old.get(state)) {
                let beside = edges.iter().filter_map(|&(symbol, to)| match symbol {
                    Symbol::Terminal(terminal) => Some((others[terminal.index()]?, to)),
                    Symbol::Rule(_) => None,
                });
                body.edges.push(edges.iter().copied().chain(beside));
            }
        }
    }

    /// Makes `symbol` follow the start rule in every input.
    pub fn append(&mut self, symbol: Symbol) {
        self.sentence.push(symbol);
    }
}
