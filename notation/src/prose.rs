//! Prose: a part of a grammar that is only described in words. It is a terminal with no pattern.

use rustc_hash::FxHashSet;
use spinney_common::grammar::{GrammarBuilder, Symbol, TerminalId};
use spinney_common::{Grammar, GrammarError, Place};

use crate::fault::{Code, Result};

/// The terminal for the prose at `place`.
pub(crate) fn terminal(builder: &mut GrammarBuilder, place: &Place) -> TerminalId {
    let words: Vec<_> = place.text().split_whitespace().collect();
    let id = builder.terminal(&words.join(" "), None);
    let terminal = builder.terminal_mut(id);
    if terminal.place().is_none() {
        terminal.set_place(place.clone());
    }
    id
}

/// Refuses a grammar in `notation` whose start rule leads to prose.
pub(crate) fn refuse_reachable(grammar: &Grammar, notation: &str) -> Result<()> {
    let mut reached = FxHashSet::from_iter([grammar.start()]);
    let mut pending = vec![grammar.start()];
    while let Some(rule) = pending.pop() {
        for alternative in grammar.rule(rule).alternatives() {
            for symbol in alternative.body().symbols() {
                match symbol {
                    Symbol::Rule(id) if reached.insert(id) => pending.push(id),
                    Symbol::Terminal(id) if grammar.terminal(id).pattern().is_none() => {
                        let (start, prose) = (grammar.name(grammar.start()), grammar.name(id));
                        let message =
                            format!("{} needs the prose value {}", Code(start), Code(prose));
                        return Err(GrammarError::new(message).at(alternative.place()).with_help(
                            format!("write it in {notation}, or start at another rule"),
                        ));
                    }
                    _ => {}
                }
            }
        }
    }
    Ok(())
}
