//! Names that are used and not defined, or defined and not used.

use rustc_hash::FxHashSet;
use spinney_common::Grammar;
use spinney_common::grammar::{Symbol, Terminal, TerminalId};
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::compiled::Automata;
use spinney_common::internal::text::closest;
use spinney_notation::CORE_RULES;

use super::finding::{Finding, Kind};
use crate::phrase::code;

/// A bound on the pairs of names that are compared in search of a typo.
const MOST_COMPARISONS: usize = 2_000_000;

pub(super) fn undefined(grammar: &Grammar, is_reachable: &[bool]) -> Vec<Finding> {
    let defined = || grammar.rules().map(|it| it.1).filter(|it| !it.alternatives().is_empty());
    let mut searches = 0..MOST_COMPARISONS / grammar.rules().len();
    let mut meant =
        |name| searches.next().and_then(|_| closest(name, defined().map(|it| it.name())));
    let ask = |rule: &str| format!("did you mean {}?", code(rule));

    let mut findings = Vec::new();
    for (id, rule) in grammar.rules().filter(|(_, rule)| rule.alternatives().is_empty()) {
        let message = format!("the rule {} is not defined", code(rule.name()));
        let finding = Finding::new(Kind::Undefined, grammar, id, message);
        findings.push(meant(rule.name()).map(ask).into_iter().fold(finding, Finding::with_help));
    }

    findings.extend(misread(grammar));

    // In BNF a bare word that has no rule is a terminal, so a typo in a name goes unnoticed.
    let told: FxHashSet<_> = findings.iter().map(Finding::symbol).collect();
    let words = grammar.terminals().filter(|&(id, _)| !told.contains(&id.into()));
    let words: Vec<_> = words.filter_map(word).collect();
    let quoted = words.iter().filter(|word| !word.is_bare).count();
    let quotes_its_words = quoted > 0 && 2 * quoted >= words.len();
    let is_capital = |name: &str| name.parse().is_ok_and(char::is_uppercase);
    let has_capitals_for_rules = defined().all(|rule| is_capital(rule.name()));
    for Word { id, text, .. } in words.into_iter().filter(|word| word.is_bare) {
        // `Noun -> noun` is no typo.
        let is_namesake = |rule: &&str| rule.to_lowercase() == text && !quotes_its_words;
        let meant = meant(text).filter(|rule| !is_namesake(rule));
        let is_missed =
            meant.and_then(|it| grammar.find_rule(it)).map(|it| !is_reachable[it.index()]);
        let is_typo = quotes_its_words
            || is_missed == Some(true)
            || has_capitals_for_rules && is_capital(text);
        if is_typo || meant.is_some() {
            let message =
                format!("{} has no rule, and so is a terminal that spells itself", code(text));
            let help = meant.map_or("give it a rule, or put it in quotes".to_owned(), ask);
            let finding = Finding::new(Kind::Undefined, grammar, id, message);
            findings.push(finding.with_help(help).harmless_if(!is_typo));
        }
    }
    findings
}

/// Bare terminals of BNF that other notations give a meaning.
fn misread(grammar: &Grammar) -> impl Iterator<Item = Finding> {
    const EMPTY: [&str; 5] = ["λ", "Λ", "lambda", "epsilon", "eps"];
    let alternatives = grammar.rules().flat_map(|(_, rule)| rule.alternatives());
    let alone: FxHashSet<_> = alternatives
        .filter(|it| it.body().symbols().count() == 1)
        .flat_map(|it| it.body().symbols())
        .collect();
    let rules: FxHashSet<_> = grammar.rules().map(|(_, rule)| rule.name()).collect();
    let has_quotes = grammar.terminals().any(|(_, it)| bare_text(it).is_none());
    grammar.terminals().filter_map(move |(id, terminal)| {
        let text = bare_text(terminal)?;
        let mut names = text.split(['+', '*', '?', '(', ')', '[', ']', '{', '}', ',', ';']);
        let help = if EMPTY.contains(&text) && alone.contains(&id.into()) {
            "the empty alternative is `ε` or nothing"
        } else if has_quotes && matches!(text, "+" | "*" | "?" | "{" | "[") {
            "BNF has no operators: use the notation `ebnf` for those, or put it in quotes"
        } else if names.any(|name| name != text && rules.contains(name)) {
            "a rule's name is inside it: put spaces between the symbols, or the text in quotes"
        } else {
            return None;
        };
        let message = format!("{} is a terminal that spells itself", code(text));
        Some(Finding::new(Kind::Undefined, grammar, id, message).with_help(help))
    })
}

/// The text of a literal that was first written without quotes.
fn bare_text(terminal: &Terminal) -> Option<&str> {
    let text = terminal.pattern()?.as_literal()?;
    // `IF: "IF"` is a definition, and no bare word.
    (terminal.place()?.text() == text && terminal.name() != text).then_some(text)
}

/// A literal that could be a name.
struct Word<'a> {
    id: TerminalId,
    text: &'a str,
    /// Whether it was first written without quotes.
    is_bare: bool,
}

fn word((id, terminal): (TerminalId, &Terminal)) -> Option<Word<'_>> {
    let text = terminal.pattern()?.as_literal().filter(|it| it.starts_with(char::is_alphabetic))?;
    terminal.place().map(|_| Word { id, text, is_bare: bare_text(terminal).is_some() })
}

pub(super) fn unused(
    grammar: &Grammar,
    automata: &Automata,
    is_reachable: &[bool],
) -> Vec<Finding> {
    let mut users = vec![None; grammar.rules().len()];
    for (rule, edge) in automata.call_edges().filter(|(it, edge)| automata.rule_of(edge.to) != *it)
    {
        users[rule].get_or_insert(automata.rule_of(edge.to));
    }
    let rules = grammar.rules().filter(|(id, _)| !is_reachable[id.index()]).map(|(id, rule)| {
        let name = code(rule.name());
        let message = match users[id].map(|user| code(grammar.name(user))) {
            Some(user) => format!("the rule {name} is used only by unused rules, such as {user}"),
            None => format!("the rule {name} is never used"),
        };
        Finding::new(Kind::Unused, grammar, id, message)
    });
    let mut mentioned = mentioned_terminals(grammar);
    let off_side = grammar.indentation().into_iter().flat_map(|it| it.terminals());
    grammar
        .rules()
        .filter_map(|(_, rule)| rule.token())
        .chain(off_side)
        .for_each(|id| mentioned[id] = true);
    // A lexer rule with `more` gives no token of its own, and one with `type` gives another.
    let is_used = |id| grammar.token_of(id).is_none_or(|token| mentioned[token]);
    let terminals = grammar.terminals().filter(|&(id, it)| !is_used(id) && !it.is_ignored());
    // BNF's white space is written nowhere, and is left over if something else is ignored.
    let is_from_text = grammar.rule(grammar.start()).place().is_some();
    let terminals = terminals.filter(|(_, it)| it.place().is_some() || !is_from_text);
    let terminals = terminals.map(|(id, terminal)| {
        let message = format!("the terminal {} is never used", code(terminal.name()));
        Finding::new(Kind::Unused, grammar, id, message)
    });
    rules.chain(terminals).collect()
}

/// Rules of the grammar's own that ABNF's core rules use in place of their namesakes.
pub(super) fn redefined(grammar: &Grammar) -> Vec<Finding> {
    let is_core =
        |id| grammar.rule(id).place().is_some_and(|it| it.source().name() == Some(CORE_RULES));
    let mut findings = Vec::new();
    for (_, core) in grammar.rules().filter(|&(id, _)| is_core(id)) {
        for symbol in core.alternatives().iter().flat_map(|it| it.body().symbols()) {
            if let Symbol::Rule(own) = symbol
                && !is_core(own)
            {
                let (user, name) = (code(core.name()), grammar.name(own));
                let message = format!(
                    "{} replaces a core rule, and so changes the core rule {user}",
                    code(name)
                );
                // In capitals it is meant to, or is only a copy.
                findings.push(
                    Finding::new(Kind::Redefined, grammar, own, message)
                        .with_help("names ignore case, so give it another if that is not meant")
                        .harmless_if(!name.contains(char::is_lowercase)),
                );
            }
        }
    }
    findings
}
