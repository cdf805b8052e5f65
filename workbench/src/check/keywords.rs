//! Keywords that can end in the middle of a word.
//!
//! With `"select" NAME "from" NAME`, the contextual lexer looks only for `"from"` after the first name.
//! So it accepts `select a fromage`, as `from age`.

use rustc_hash::FxHashSet;
use spinney_common::grammar::{Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::CompiledGrammar;
use spinney_common::internal::regular::contains;
use spinney_common::internal::store::Marks;
use spinney_common::internal::text::Excerpt;
use spinney_common::{Lexer, LimitError};

use super::finding::{Finding, Kind};
use super::shadowing::Shadowing;
use crate::lexicon::Lexicon;
use crate::phrase::code;

/// One finding for the whole grammar, at the first such keyword, since one directive mends them all.
pub(super) fn finding(
    compiled: &CompiledGrammar,
    lexicon: &Lexicon,
    shadowing: &mut Shadowing<'_>,
    meter: &mut Meter,
) -> Result<Option<Finding>, LimitError> {
    let grammar = compiled.grammar();
    if grammar.has_whole_words() || !matches!(grammar.lexer(), Lexer::Contextual | Lexer::Dynamic) {
        return Ok(None);
    }
    let is_keyword = |id| grammar.terminal(id).pattern().is_some_and(|it| it.is_keyword());
    for (keyword, terminal) in
        grammar.terminals().filter(|&(id, it)| is_keyword(id) && !it.is_ignored())
    {
        let Some(state) = lexicon.endings(keyword).next() else { continue };
        let text = lexicon.text(state);
        if text.len() < 2 || !text.ends_with(char::is_alphabetic) {
            continue;
        }
        let next = followers(compiled, keyword, meter)?;
        let begins = |c: char| next.iter().any(|&it| contains_letter(lexicon, it, c));
        // A name that takes the whole word wins, wherever the lexer looks for it beside the keyword.
        let longer = lexicon.steps(state).filter(|&(c, _)| c.is_alphabetic() && begins(c));
        let split = longer.into_iter().find(|&(_, to)| {
            let names = Vec::from_iter(lexicon.terminals(to).filter(|&it| !is_keyword(it)));
            let competes = |&name| {
                grammar.lexer() != Lexer::Dynamic && shadowing.competes(name, keyword, meter)
            };
            !names.is_empty() && !names.iter().any(competes)
        });
        if let Some((c, _)) = split {
            let (name, word) = (code(terminal.name()), format!("{text}{c}"));
            let message =
                format!("{name} can end in the middle of a word, such as {}", Excerpt(&word));
            let finding =
                Finding::new(Kind::SplitsWord, grammar, keyword, message).with_example(word);
            return Ok(Some(
                finding
                    .with_help("`%whole_words` or `--whole-words` forbids that for every keyword"),
            ));
        }
    }
    Ok(None)
}

fn contains_letter(lexicon: &Lexicon, terminal: TerminalId, c: char) -> bool {
    lexicon.first_letters(terminal).iter().any(|&range| contains(&[range], c.into()))
}

/// The terminals that can come after `terminal`: later in its rule, or after that rule if it may end.
fn followers(
    compiled: &CompiledGrammar,
    terminal: TerminalId,
    meter: &mut Meter,
) -> Result<Vec<TerminalId>, LimitError> {
    let automata = compiled.automata();
    let (mut symbols, mut seen, mut states) =
        (vec![Symbol::from(terminal)], FxHashSet::default(), Vec::new());
    while let Some(symbol) = symbols.pop() {
        meter.spend(automata.edges().len(), || 0)?;
        for edge in automata.edges().iter().filter(|edge| edge.symbol == symbol) {
            let rule = automata.rule_of(edge.to);
            states.push(edge.to);
            symbols.extend(
                (automata.is_final(edge.to) && seen.insert(rule)).then_some(Symbol::from(rule)),
            );
        }
    }
    let mut terminals = compiled.first_terminals(states, &mut Marks::new(automata.states().len()));
    terminals.retain(|&it| it < compiled.end());
    Ok(terminals)
}
