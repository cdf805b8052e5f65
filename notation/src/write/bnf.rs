//! Writing BNF.

use spinney_common::grammar::{Alternative, Expr, Pattern, Terminal};
use spinney_common::{Grammar, Lexer};

use super::names::{Names, words};
use super::{Levels, lacks, lacks_for_rule, lay_out};
use crate::bnf::WHITE_SPACE;
use crate::fault::Result;

const NOTATION: &str = "BNF";

pub(super) struct Style {
    arrow: &'static str,
    is_angled: bool,
    lexer: Lexer,
}

pub(super) const OVER_WORDS: Style = Style { arrow: "->", is_angled: false, lexer: Lexer::Words };
pub(super) const OVER_CHARACTERS: Style =
    Style { arrow: "::=", is_angled: true, lexer: Lexer::Scannerless };

pub(super) fn write(grammar: &Grammar, style: &Style) -> Result<Vec<String>> {
    let terminals = super::spell_mentioned(NOTATION, grammar, quote)?;
    check_ignored(grammar, &terminals)?;

    let mut names = Names::new('_');
    let rules = names.assign(grammar.rules().map(|(_, rule)| (rule.name(), legal(rule.name()))));
    let rules: Vec<_> = rules.into_iter().map(|name| style.spell(name)).collect();
    // The name of a level must not spell a terminal.
    for (_, terminal) in grammar.terminals() {
        names.claim(terminal.pattern().and_then(Pattern::as_literal).unwrap_or_default());
    }
    let levels = Levels::new(grammar, |id| terminals[id].clone(), || names.fresh("LEVEL"));
    let mut alternatives = grammar.rules().flat_map(|(_, rule)| rule.alternatives());
    let has_weights = alternatives.any(|it| it.weight() != 1.0);

    let spell = |alternative: &Alternative| {
        let is_flat = |(expr, _)| matches!(expr, &Expr::Sequence(_) | &Expr::Symbol(_));
        let symbols = alternative.body().symbols();
        let mut words: Vec<_> =
            symbols.map(|it| super::spelling(&rules, &terminals, it).to_owned()).collect();
        if words.is_empty() {
            words.push("ε".to_owned());
        }
        words.extend(has_weights.then(|| format!("[{:?}]", alternative.weight())));
        words.extend(levels.of(alternative));
        alternative.body().walk().all(is_flat).then(|| words.join(" "))
    };
    let mut text = String::new();
    for (id, rule) in super::rules_in_order(grammar) {
        super::check_plain(NOTATION, rule)?;
        let alternatives: Option<Vec<_>> = rule.alternatives().iter().map(spell).collect();
        let mut alternatives = alternatives
            .ok_or_else(|| lacks_for_rule(NOTATION, "the groups and repetitions", rule))?;
        if alternatives.is_empty() {
            alternatives.push(format!("{}  # derives nothing", rules[id]));
        }
        text += &lay_out(&format!("{} {}", rules[id], style.arrow), '|', &alternatives, false);
    }
    Ok(vec![super::lexer_line(grammar, style.lexer), levels.lines(), text])
}

impl Style {
    fn spell(&self, name: String) -> String {
        if self.is_angled || name.contains(' ') { format!("<{name}>") } else { name }
    }
}

fn legal(name: &str) -> String {
    let is_legal = |c: char| c.is_alphanumeric() || "_-'^/.".contains(c);
    let legal = words(name, is_legal, if name.contains(' ') { " " } else { "_" }, "rule");
    // These would read as the empty string, and as the start of an arrow.
    let is_misread = matches!(&*legal, "ε" | "ϵ") || legal.ends_with(" -");
    if is_misread { legal + "_" } else { legal }
}

/// There are no escapes, so the quotes are of a kind that the text lacks.
fn quote(terminal: &Terminal) -> Option<String> {
    let text = terminal.pattern()?.as_literal()?;
    let mut quotes = [['"', '"'], ['\'', '\''], ['“', '”']].into_iter();
    let [open, close] = quotes.find(|&quotes| !text.contains(quotes))?;
    (!text.is_empty() && !text.contains(char::is_control)).then(|| format!("{open}{text}{close}"))
}

/// What BNF ignores follows from its lexer and its terminals.
fn check_ignored(grammar: &Grammar, terminals: &[Option<String>]) -> Result<()> {
    let spells_space = terminals.iter().flatten().any(|it| it.contains(char::is_whitespace));
    let space = Pattern::regex(WHITE_SPACE);
    let implied = (grammar.lexer() != Lexer::Words && !spells_space).then_some(Some(&space));
    let ignored = grammar.terminals().filter(|(_, it)| it.is_ignored());
    if ignored.map(|(_, it)| it.pattern()).eq(implied) {
        return Ok(());
    }
    Err(lacks(NOTATION, "which text this grammar ignores"))
}
