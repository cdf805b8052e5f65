//! The names that an action can have.

use spinney_common::grammar::{Expr, Rule, Shape, Symbol};
use spinney_common::internal::text::Visible;
use spinney_common::{Grammar, GrammarError};

/// Refuses a name that no node of a shaped tree can have, since its action would never run.
pub(super) fn check(grammar: &Grammar, name: &str) -> Result<(), GrammarError> {
    let rules = || grammar.rules().map(|(_, rule)| rule);
    let leaves = || rules().flat_map(|rule| leaf_names(grammar, rule));
    let names = || rules().flat_map(node_names).chain(leaves());
    if names().any(|known| known == name) {
        return Ok(());
    }
    let shown = Visible(name);
    let idle =
        |reason| GrammarError::new(format!("an action for `{shown}` would never run, as {reason}"));
    if let Some(rule) = rules().find(|rule| rule.label() == name) {
        let reason = match (rule.shape(), rule.alternatives()) {
            (_, []) => "it has no alternatives",
            (Shape::Inline, _) => "shaping puts its children in its place",
            _ => "each of its alternatives has an alias",
        };
        return Err(idle(reason).at(rule.place()));
    }
    let unknown =
        GrammarError::new(format!("the grammar has no rule, alias or terminal `{shown}`"));
    Err(match grammar.find_terminal(name).map(|id| grammar.terminal(id)) {
        Some(spelt) if leaves().any(|known| known == spelt.name()) => {
            unknown.with_help(format!("did you mean `{}`?", Visible(spelt.name())))
        }
        Some(hidden) => idle("no shaped tree shows this terminal").at(hidden.place()),
        None => unknown.with_suggestion(name, names()),
    })
}

pub(super) fn twice(name: &str) -> GrammarError {
    GrammarError::new(format!("`{}` has an action already", Visible(name)))
}

fn node_names(rule: &Rule) -> impl Iterator<Item = &str> {
    let own = (rule.shape() != Shape::Inline).then(|| rule.label());
    rule.alternatives().iter().filter_map(move |alternative| alternative.alias().or(own))
}

fn leaf_names<'g>(grammar: &'g Grammar, rule: &'g Rule) -> impl Iterator<Item = &'g str> {
    let exprs = rule.alternatives().iter().flat_map(|alternative| alternative.body().walk());
    exprs.filter_map(|(expr, _)| match *expr {
        Expr::Symbol(Symbol::Terminal(terminal)) => Some(grammar.name(terminal)),
        _ => None,
    })
}
