//! Writing ABNF.

use spinney_common::Grammar;
use spinney_common::grammar::{Expr, Terminal};

use super::names::{Names, words};
use super::{lacks_for_rule, lay_out};
use crate::abnf::pattern_of;
use crate::fault::Result;

const NOTATION: &str = "ABNF";

pub(super) fn write(grammar: &Grammar) -> Result<Vec<String>> {
    super::check_scannerless(NOTATION, grammar)?;
    let legal = |name| words(name, |c| c.is_ascii_alphanumeric(), "-", "rule");
    let names = grammar.rules().map(|(_, rule)| (rule.name(), legal(rule.name())));
    let writer = Writer {
        rules: Names::new('-').ignoring_case().assign(names),
        terminals: super::spell_mentioned(NOTATION, grammar, value)?,
    };
    let mut text = String::new();
    for (id, rule) in super::rules_in_order(grammar) {
        let alternatives = rule.alternatives().iter().map(|it| writer.concatenation(it.body()));
        let mut alternatives = Option::<Vec<_>>::from_iter(alternatives)
            .ok_or_else(|| lacks_for_rule(NOTATION, "the empty choice", rule))?;
        let name = &writer.rules[id];
        if alternatives.is_empty() {
            alternatives.push(format!("{name}  ; derives nothing"));
        }
        text += &lay_out(&format!("{name} ="), '/', &alternatives, false);
    }
    Ok(vec![text])
}

struct Writer {
    rules: Vec<String>,
    terminals: Vec<Option<String>>,
}

impl Writer {
    fn concatenation(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Sequence(items) if !items.is_empty() => self.join(items, " "),
            Expr::Repeat { body, min: 0, max: Some(1) } => {
                Some(format!("[{}]", self.alternation(body)?))
            }
            Expr::Repeat { body, min, max } => {
                let least = if *min == 0 { String::new() } else { min.to_string() };
                let bounds = match max {
                    Some(max) if max == min => max.to_string(),
                    Some(max) => format!("{least}*{max}"),
                    None => format!("{least}*"),
                };
                Some(bounds + &self.element(body)?)
            }
            _ => self.element(expr),
        }
    }

    fn element(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Symbol(it) => Some(super::spelling(&self.rules, &self.terminals, *it).to_owned()),
            Expr::Sequence(items) if items.is_empty() => Some(r#""""#.to_owned()),
            Expr::Sequence(_) | Expr::Choice(_) | Expr::Repeat { .. } => {
                Some(format!("({})", self.alternation(expr)?))
            }
            _ => None,
        }
    }

    fn alternation(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Choice(items) if items.is_empty() => None,
            Expr::Choice(items) => self.join(items, " / "),
            _ => self.concatenation(expr),
        }
    }

    fn join(&self, items: &[Expr], separator: &str) -> Option<String> {
        let items: Option<Vec<_>> = items.iter().map(|item| self.concatenation(item)).collect();
        Some(items?.join(separator))
    }
}

/// A terminal that was read from ABNF is named as it was written. Any other must be a literal.
fn value(terminal: &Terminal) -> Option<String> {
    let pattern = terminal.pattern()?;
    if pattern_of(terminal.name()).as_ref() == Some(pattern) {
        return Some(terminal.name().to_owned());
    }
    let text = pattern.as_literal().filter(|text| !text.is_empty())?;
    if text.chars().all(|c| matches!(c, ' '..='~') && c != '"') {
        let has_case = text.contains(char::is_alphabetic);
        return Some(format!("{}\"{text}\"", if has_case { "%s" } else { "" }));
    }
    let codes: Vec<_> = text.chars().map(|c| format!("{:02X}", u32::from(c))).collect();
    Some(format!("%x{}", codes.join(".")))
}
