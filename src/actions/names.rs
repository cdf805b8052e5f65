//! The names that an action can have.

use spinney_common::grammar::{Rule, Shape};
use spinney_common::text::Visible;
use spinney_common::{Grammar, GrammarError};

/// Refuses a name that no node of a shaped tree can have, since its action would never run.
pub(super) fn check(grammar: &Grammar, name: &str) -> Result<(), GrammarError> {
    let names = || {
        let terminals = grammar.terminals().map(|(_, terminal)| terminal.name());
        grammar.rules().flat_map(|(_, rule)| node_names(rule)).chain(terminals)
    };
    if names().any(|known| known == name) {
        return Ok(());
    }
    let shown = Visible(name);
    if let Some((_, rule)) = grammar.rules().find(|(_, rule)| rule.label() == name) {
        let reason = match (rule.shape(), rule.alternatives()) {
            (_, []) => "it has no alternatives",
            (Shape::Inline, _) => "shaping puts its children in its place",
            _ => "each of its alternatives has an alias",
        };
        let message = format!("an action for the rule `{shown}` would never run, as {reason}");
        return Err(GrammarError::new(message).at(rule.place()));
    }
    let error = GrammarError::new(format!("the grammar has no rule, alias or terminal `{shown}`"));
    Err(match grammar.find_terminal(name) {
        Some(spelt) => error.with_help(format!("did you mean `{}`?", Visible(grammar.name(spelt)))),
        None => error.with_suggestion(name, names()),
    })
}

pub(super) fn twice(name: &str) -> GrammarError {
    GrammarError::new(format!("`{}` has an action already", Visible(name)))
}

fn node_names(rule: &Rule) -> impl Iterator<Item = &str> {
    let own = (rule.shape() != Shape::Inline).then(|| rule.label());
    rule.alternatives().iter().filter_map(move |alternative| alternative.alias().or(own))
}
