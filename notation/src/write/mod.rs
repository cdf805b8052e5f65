//! From a [`Grammar`] back to text: a writer for each notation, and the layout that they share.

mod abnf;
mod bnf;
mod ebnf;
mod lark;
mod names;
mod pattern;
mod terminals;

use std::collections::BTreeMap;

use spinney_common::grammar::{
    Alternative, Associativity, Expr, Precedence, Rule, RuleId, Shape, Symbol, Terminal, TerminalId,
};
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::{Grammar, GrammarError, Lexer, LimitError, Limits};

use super::Notation;
use super::fault::{Code, Result};

pub(super) fn write(grammar: &Grammar, notation: Notation) -> Result<String> {
    if let Some(like) = grammar.like() {
        return Err(lacks("a notation", &format!("that a grammar is read like `{like}`")));
    }
    if let Some((_, rule)) = grammar.rules().find(|(_, rule)| rule.token().is_some()) {
        return Err(lacks("a notation", &format!("that {} is a token", Code(rule.name()))));
    }
    if notation != Notation::Lark && !lark::is_lexed_plainly(grammar) {
        return Err(lacks(&format!("`{notation}`"), "modes, indentation or whole words"));
    }
    let paragraphs = match notation {
        Notation::Ebnf => ebnf::write(grammar),
        Notation::Lark => lark::write(grammar),
        Notation::Cfg => bnf::write(grammar, &bnf::OVER_WORDS),
        Notation::Bnf => bnf::write(grammar, &bnf::OVER_CHARACTERS),
        Notation::Abnf => abnf::write(grammar),
        Notation::Antlr => return Err(GrammarError::new("ANTLR's notation can only be read")),
    };
    let mut paragraphs = paragraphs?;
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    Ok(paragraphs.join("\n"))
}

/// The start rule, and then the others.
fn rules_in_order(grammar: &Grammar) -> impl Iterator<Item = (RuleId, &Rule)> {
    let start = grammar.start();
    let others = grammar.rules().filter(move |&(id, _)| id != start);
    std::iter::once((start, grammar.rule(start))).chain(others)
}

/// A rule on one line if it fits and has no comment, and else with a line for each alternative.
fn lay_out(head: &str, bar: char, alternatives: &[String], has_comment: bool) -> String {
    const WIDTH: usize = 80;
    let line = alternatives.join(&format!(" {bar} "));
    let indent = head.chars().count();
    if !has_comment && indent + line.chars().count() < WIDTH {
        return format!("{head} {line}\n");
    }
    let indent = if indent < WIDTH / 2 { indent } else { 5 };
    format!("{head} {}\n", alternatives.join(&format!("\n{bar:>indent$} ")))
}

fn lexer_line(grammar: &Grammar, default: Lexer) -> String {
    let lexer = grammar.lexer();
    if lexer == default { String::new() } else { format!("%lexer {lexer}\n") }
}

/// The operands of each line of precedence. No line is empty.
struct Levels(BTreeMap<Precedence, Vec<String>>);

impl Levels {
    /// `spell` gives the terminals that are written, and `fresh` a name for a level that has none.
    fn new(
        grammar: &Grammar,
        spell: impl Fn(TerminalId) -> Option<String>,
        mut fresh: impl FnMut() -> String,
    ) -> Self {
        let mut levels = BTreeMap::<_, Vec<_>>::new();
        for (id, terminal) in grammar.terminals() {
            if let Some((level, operator)) = terminal.precedence().zip(spell(id)) {
                levels.entry(level).or_default().push(operator);
            }
        }
        let alternatives = grammar.rules().flat_map(|(_, rule)| rule.alternatives());
        for level in alternatives.filter_map(Alternative::precedence) {
            levels.entry(level).or_insert_with(|| vec![fresh()]);
        }
        Self(levels)
    }

    /// The `%prec` of an alternative, if it has one.
    fn of(&self, alternative: &Alternative) -> Option<String> {
        alternative.precedence().map(|level| format!("%prec {}", self.0[&level][0]))
    }

    fn lines(&self) -> String {
        let lines = self.0.iter().map(|(level, operators)| {
            let directive = match level.associativity() {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::None => "%nonassoc",
            };
            format!("{directive} {}\n", operators.join(" "))
        });
        lines.collect()
    }
}

/// Bounds the recursion of a writer. A group is up to three levels: a repeated choice of sequences.
fn check_depth(rule: &Rule) -> Result<()> {
    let nesting = Limits::new().nesting();
    let mut parts = rule.alternatives().iter().flat_map(|it| it.body().walk());
    if parts.all(|(_, depth)| depth <= 3 * (nesting + 1)) {
        return Ok(());
    }
    let subject = format!("the rule {}", Code(rule.name()));
    Err(GrammarError::too_large(&subject, LimitError::Nesting(nesting)).at(rule.place()))
}

/// Whether a rule hides any leaf.
fn hides(rule: &Rule) -> bool {
    exprs(rule).any(|expr| matches!(expr, Expr::Hidden(_)))
}

/// Every expression in a rule's alternatives, at any depth.
fn exprs(rule: &Rule) -> impl Iterator<Item = &Expr> {
    rule.alternatives().iter().flat_map(|it| it.body().walk()).map(|(expr, _)| expr)
}

/// Refuses what only Lark's notation has for a rule.
fn check_plain(notation: &str, rule: &Rule) -> Result<()> {
    let feature = if rule.priority() != 0 {
        "the priority"
    } else if rule.shape() != Shape::Keep || hides(rule) {
        "the shaping"
    } else if rule.alternatives().iter().any(|it| it.alias().is_some()) {
        "the aliases"
    } else {
        return Ok(());
    };
    Err(lacks_for_rule(notation, feature, rule))
}

/// The text of each terminal that a rule mentions, for a notation that only has them in its rules.
fn spell_mentioned(
    notation: &str,
    grammar: &Grammar,
    spell: impl Fn(&Terminal) -> Option<String>,
) -> Result<Vec<Option<String>>> {
    let mut patterns = rustc_hash::FxHashSet::default();
    let terminals = grammar.terminals().zip(mentioned_terminals(grammar));
    let spellings = terminals.map(|((_, terminal), is_mentioned)| {
        if !is_mentioned {
            return Ok(None);
        }
        let is_plain = terminal.priority() == 0 && !terminal.is_ignored();
        let spelling = spell(terminal).filter(|_| is_plain && patterns.insert(terminal.pattern()));
        spelling.map(Some).ok_or_else(|| lacks_for_terminal(notation, "", terminal))
    });
    spellings.collect()
}

fn spelling<'a>(rules: &'a [String], terminals: &'a [Option<String>], symbol: Symbol) -> &'a str {
    match symbol {
        Symbol::Rule(id) => &rules[id.index()],
        Symbol::Terminal(id) => terminals[id.index()].as_deref().unwrap_or_default(),
    }
}

fn lacks(notation: &str, feature: &str) -> GrammarError {
    GrammarError::new(format!("{notation} cannot say {feature}"))
}

fn lacks_for_rule(notation: &str, feature: &str, rule: &Rule) -> GrammarError {
    lacks(notation, &format!("{feature} of the rule {}", Code(rule.name()))).at(rule.place())
}

/// `feature` is empty, or ends in "of ".
fn lacks_for_terminal(notation: &str, feature: &str, terminal: &Terminal) -> GrammarError {
    let feature = format!("{feature}the terminal {}", Code(terminal.name()));
    lacks(notation, &feature).at(terminal.place())
}

/// Refuses what a notation lacks that has no lexer, precedence or weights.
fn check_scannerless(notation: &str, grammar: &Grammar) -> Result<()> {
    if grammar.lexer() != Lexer::Scannerless {
        return Err(lacks(notation, &format!("that the lexer is `{}`", grammar.lexer()))
            .with_help(format!("{notation} is always scannerless, so choose that lexer")));
    }
    if grammar.terminals().any(|(_, it)| it.is_ignored() || it.precedence().is_some()) {
        return Err(lacks(notation, "that a terminal is ignored or has a precedence"));
    }
    rules_in_order(grammar).try_for_each(|(_, rule)| {
        check_plain(notation, rule)?;
        check_depth(rule)?;
        let is_plain = |it: &Alternative| it.weight() == 1.0 && it.precedence().is_none();
        match rule.alternatives().iter().all(is_plain) {
            true => Ok(()),
            false => Err(lacks_for_rule(notation, "the weights or the precedence", rule)),
        }
    })
}
