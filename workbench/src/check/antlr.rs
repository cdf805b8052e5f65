//! What there is to say only about a grammar in ANTLR's notation.

use rustc_hash::FxHashSet;
use spinney_common::Grammar;
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::antlr::{Antlr, Code};

use super::finding::{Finding, Kind};
use crate::phrase::code;

pub(super) fn findings(grammar: &Grammar) -> Vec<Finding> {
    let Some(antlr) = grammar.antlr() else { return Vec::new() };
    skipped_code(grammar, antlr).chain(tokens_without_rules(grammar, antlr)).collect()
}

/// Each predicate, and the first other code of each rule.
fn skipped_code(grammar: &Grammar, antlr: &Antlr) -> impl Iterator<Item = Finding> {
    let mut seen = FxHashSet::default();
    let told = antlr.code.iter().filter(move |it| it.is_predicate || seen.insert(it.owner));
    told.map(|Code { owner, place, is_predicate }| {
        let within = owner.map(|it| format!(" of {}", code(grammar.name(it)))).unwrap_or_default();
        let (kind, message) = match is_predicate {
            true => (Kind::Predicate, format!("a predicate{within} is taken as true")),
            false if owner.is_none() => {
                (Kind::Code, "the code outside the rules is skipped".to_owned())
            }
            false => (Kind::Code, format!("the actions and arguments{within} are skipped")),
        };
        Finding::new(kind, grammar, owner.unwrap_or(grammar.start().into()), message).at(place)
    })
}

fn tokens_without_rules(grammar: &Grammar, antlr: &Antlr) -> impl Iterator<Item = Finding> {
    let rules = grammar.terminals().filter_map(|(_, it)| it.lexer_rule());
    let made = FxHashSet::from_iter(rules.filter_map(|it| it.token()).chain(antlr.eof));
    let mentioned = mentioned_terminals(grammar);
    let missing = grammar.terminals().filter(move |(id, _)| mentioned[*id] && !made.contains(id));
    missing.map(|(id, terminal)| {
        let name = code(terminal.name());
        match terminal.lexer_rule() {
            Some(_) => {
                let message = format!("{name} never reaches the parser, because of its commands");
                Finding::new(Kind::NeverWins, grammar, id, message)
            }
            None => {
                Finding::new(Kind::Undefined, grammar, id, format!("no lexer rule makes {name}"))
            }
        }
    })
}
