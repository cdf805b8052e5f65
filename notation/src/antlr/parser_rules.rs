//! Parser rules as the rules of a grammar.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::{
    Alternative, Associativity, Expr, GrammarBuilder, RuleId, TerminalId,
};

use super::syntax::{Branch, File, Node, Rule, is_token_name};
use super::tokens::Tokens;
use crate::budget::Budget;
use crate::fault::{Code, Result, fault, refuse_undefined, undefined};
use crate::one_or;

pub(super) fn add(
    file: &File,
    tokens: &Tokens<'_>,
    builder: &mut GrammarBuilder,
    budget: &mut Budget<'_>,
) -> Result<()> {
    let mut rules = FxHashMap::default();
    for Rule { name, .. } in file.parser_rules() {
        let id = builder.rule(name.text());
        builder.rule_mut(id).set_place(name.clone());
        rules.insert(name.text(), id);
    }
    let uses = file.parser_rules().flat_map(Rule::uses).map(|it| (it.text(), it));
    let unknown = uses.filter(|(name, _)| !is_token_name(name) && !rules.contains_key(name));
    refuse_undefined(unknown, |name, place| undefined("rule", name, place, rules.keys().copied()))?;

    let mut reader = Reader { wildcard: wildcard(tokens, builder), rules, tokens, budget };
    for rule in file.parser_rules() {
        let is_own = |node: Option<&Node>| matches!(node, Some(Node::Name(it)) if it.text() == rule.name.text());
        let is_left_recursive = rule.branches.iter().any(|it| is_own(it.items.first()));
        // A later level binds tighter, and so does an earlier alternative.
        let level = |Branch { items, groups_right, .. }: &Branch| {
            let is_operator = is_left_recursive && (is_own(items.first()) || is_own(items.last()));
            let side = if *groups_right { Associativity::Right } else { Associativity::Left };
            is_operator.then(|| builder.level(side))
        };
        let levels = Vec::from_iter(rule.branches.iter().rev().map(level));
        for (branch, level) in rule.branches.iter().zip(levels.into_iter().rev()) {
            let mut alternative = Alternative::new(reader.sequence(&branch.items)?);
            alternative = level.into_iter().fold(alternative, Alternative::with_precedence);
            alternative =
                branch.label.iter().fold(alternative, |it, label| it.with_alias(label.text()));
            builder.alternative(
                reader.rules[rule.name.text()],
                alternative.with_place(branch.place.clone()),
            );
        }
    }
    Ok(())
}

/// The terminals that can reach the parser: from a lexer rule, or for want of one from the caller.
fn wildcard(tokens: &Tokens<'_>, builder: &mut GrammarBuilder) -> Vec<TerminalId> {
    let given = |id| builder.terminal_mut(id).lexer_rule().map_or(Some(id), |rule| rule.token());
    let mut terminals = Vec::from_iter((0..tokens.count).map(TerminalId::new).filter_map(given));
    terminals.retain(|&id| Some(id) != tokens.named("EOF"));
    terminals.sort_unstable();
    terminals.dedup();
    terminals
}

struct Reader<'a, 'l> {
    rules: FxHashMap<&'a str, RuleId>,
    tokens: &'a Tokens<'a>,
    wildcard: Vec<TerminalId>,
    budget: &'a mut Budget<'l>,
}

impl Reader<'_, '_> {
    fn sequence(&mut self, items: &[Node]) -> Result<Expr> {
        let items = items.iter().map(|it| self.expr(it)).collect::<Result<_>>()?;
        Ok(one_or(items, Expr::Sequence))
    }

    fn expr(&mut self, node: &Node) -> Result<Expr> {
        Ok(match node {
            Node::Name(name) if let Some(&rule) = self.rules.get(name.text()) => rule.into(),
            Node::Name(_) | Node::Literal(_) | Node::Set(..) => self.terminal(node)?.into(),
            Node::Not(members, place) => {
                let left_out =
                    members.iter().map(|it| self.terminal(it)).collect::<Result<FxHashSet<_>>>()?;
                self.budget.copy(self.wildcard.len(), place)?;
                Expr::choice(
                    self.wildcard.iter().filter(|it| !left_out.contains(it)).map(|&it| it.into()),
                )
            }
            // The brackets stay even round one item, which is then no operand.
            Node::Group(options) => {
                Expr::Choice(options.iter().map(|it| self.sequence(it)).collect::<Result<_>>()?)
            }
            Node::Repeat { body, min, max, is_greedy } => {
                let repetition = self.expr(body)?.repeat(*min, *max);
                if *is_greedy { repetition } else { Expr::NonGreedy(Box::new(repetition)) }
            }
        })
    }

    fn terminal(&self, node: &Node) -> Result<TerminalId> {
        match node {
            Node::Literal(literal) => self.tokens.of_literal(literal),
            Node::Name(name) => self.tokens.named(name.text()).ok_or_else(|| {
                fault(name, format!("`~` cannot leave out the parser rule {}", Code(name.text())))
            }),
            Node::Set(_, place) => Err(fault(place, "a range can stand only in a lexer rule")),
            _ => unreachable!("`~` takes no such member"),
        }
    }
}
