//! An alternative as the grammar's author wrote it.

use std::fmt;

use spinney_common::grammar::{Expr, RuleId};
use spinney_common::internal::text::Visible;
use spinney_common::{Grammar, Place};

use super::ambiguous::Production;

/// An alternative that a [`Reading`](super::Reading) uses. It prints as it is written, after the
/// name of its rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarLine {
    production: Production,
    place: Option<Place>,
    text: String,
}

impl GrammarLine {
    pub(super) fn new(grammar: &Grammar, production: Production) -> Self {
        let rule = grammar.rule(production.rule);
        let place = production.written(grammar).place().cloned();
        let body = match &place {
            Some(place) if place.text().trim().is_empty() => "ε".to_owned(),
            Some(place) => place.text().split_whitespace().collect::<Vec<_>>().join(" "),
            None => plain(grammar, production.written(grammar).body())
                .unwrap_or_else(|| format!("alternative {}", production.alternative + 1)),
        };
        Self { production, place, text: format!("{}: {}", Visible(rule.name()), Visible(&body)) }
    }

    /// Its rule.
    pub fn rule(&self) -> RuleId {
        self.production.rule
    }

    /// Its index among the alternatives of the rule.
    pub fn alternative_index(&self) -> usize {
        self.production.alternative
    }

    /// Where it is written.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

/// A body that was built by a program and has no text, if it is just a sequence of symbols.
fn plain(grammar: &Grammar, body: &Expr) -> Option<String> {
    let name = |part: &Expr| match *part {
        Expr::Symbol(symbol) => Some(grammar.name(symbol)),
        Expr::Hidden(terminal) => Some(grammar.name(terminal)),
        _ => None,
    };
    Some(match body {
        Expr::Sequence(parts) if parts.is_empty() => "ε".to_owned(),
        Expr::Sequence(parts) => parts.iter().map(name).collect::<Option<Vec<_>>>()?.join(" "),
        _ => name(body)?.to_owned(),
    })
}

impl fmt::Display for GrammarLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
