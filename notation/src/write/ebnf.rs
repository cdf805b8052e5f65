//! Writing EBNF, in the dialect of the W3C.

use std::fmt::Write;

use spinney_common::Grammar;
use spinney_common::grammar::{Expr, Terminal};

use super::names::{Names, words};
use super::{lacks_for_rule, lay_out};
use crate::fault::Result;
use crate::spelling::set_of;

const NOTATION: &str = "EBNF";
/// The dialect has no counts, so a repetition is written out, up to this many times.
const MOST_COPIES: u32 = 100;

pub(super) fn write(grammar: &Grammar) -> Result<Vec<String>> {
    super::check_scannerless(NOTATION, grammar)?;
    let legal = |name| words(name, |c| c.is_ascii_alphanumeric(), "_", "rule");
    let names = grammar.rules().map(|(_, rule)| (rule.name(), legal(rule.name())));
    let writer = Writer {
        rules: Names::new('_').assign(names),
        terminals: super::spell_mentioned(NOTATION, grammar, value)?,
    };
    let mut text = String::new();
    for (id, rule) in super::rules_in_order(grammar) {
        let alternatives = rule.alternatives().iter().map(|it| writer.sequence(it.body(), 1));
        let mut alternatives = Option::<Vec<_>>::from_iter(alternatives)
            .ok_or_else(|| lacks_for_rule(NOTATION, "the empty choice or the counts", rule))?;
        let name = &writer.rules[id];
        if alternatives.is_empty() {
            alternatives.push(format!("{name}  /* derives nothing */"));
        }
        text += &lay_out(&format!("{name} ::="), '|', &alternatives, false);
    }
    Ok(vec![text])
}

struct Writer {
    rules: Vec<String>,
    terminals: Vec<Option<String>>,
}

impl Writer {
    /// `copies` is how often the repetitions around `expr` write it.
    fn sequence(&self, expr: &Expr, copies: u32) -> Option<String> {
        match *expr {
            Expr::Sequence(ref items) if !items.is_empty() => self.join(items, " ", copies),
            Expr::Repeat { max: Some(0), .. } => self.item(&Expr::empty(), copies),
            Expr::Repeat { ref body, min, max } => {
                let count = max.unwrap_or(min.max(1));
                let copies = copies.checked_mul(count).filter(|&it| it <= MOST_COPIES)?;
                let item = self.item(body, copies)?;
                let operator = |round| match max {
                    None if min == 0 => "*",
                    None if round == count => "+",
                    _ if round > min => "?",
                    _ => "",
                };
                Some(Vec::from_iter((1..=count).map(|it| item.clone() + operator(it))).join(" "))
            }
            _ => self.item(expr, copies),
        }
    }

    fn item(&self, expr: &Expr, copies: u32) -> Option<String> {
        match expr {
            Expr::Symbol(it) => Some(super::spelling(&self.rules, &self.terminals, *it).to_owned()),
            Expr::Sequence(items) if items.is_empty() => Some("''".to_owned()),
            Expr::Choice(items) if items.is_empty() => None,
            Expr::Choice(items) => Some(format!("({})", self.join(items, " | ", copies)?)),
            Expr::Sequence(_) | Expr::Repeat { .. } => {
                Some(format!("({})", self.sequence(expr, copies)?))
            }
            _ => None,
        }
    }

    fn join(&self, items: &[Expr], separator: &str, copies: u32) -> Option<String> {
        let items: Option<Vec<_>> = items.iter().map(|item| self.sequence(item, copies)).collect();
        Some(items?.join(separator))
    }
}

/// A string in quotes, or a class of characters by their codes.
fn value(terminal: &Terminal) -> Option<String> {
    let pattern = terminal.pattern()?;
    let is_printable = |text: &&str| !text.is_empty() && !text.contains(char::is_control);
    if let Some(text) = pattern.as_literal().filter(is_printable) {
        let quote = ['\'', '"'].into_iter().find(|&quote| !text.contains(quote))?;
        return Some(format!("{quote}{text}{quote}"));
    }
    let mut class = String::from("[");
    for range in set_of(&pattern.to_regex(), false)?.iter() {
        _ = write!(class, "#x{:X}-#x{:X}", u32::from(range.start()), u32::from(range.end()));
    }
    (class.len() > 1).then(|| class + "]")
}
