//! The terminals that rules mention.

use crate::grammar::{Grammar, Symbol};

/// For each terminal, whether some rule mentions it. The others are only parts of terminals, unless
/// they are ignored, and no lexer looks for them.
pub fn mentioned_terminals(grammar: &Grammar) -> Vec<bool> {
    let mut mentioned = vec![false; grammar.terminals().len()];
    let alternatives = grammar.rules().flat_map(|(_, rule)| rule.alternatives());
    for symbol in alternatives.flat_map(|alternative| alternative.body().symbols()) {
        if let Symbol::Terminal(terminal) = symbol {
            mentioned[terminal] = true;
        }
    }
    mentioned
}

/// For each terminal, whether the lexer looks for it. ANTLR's does so even if no rule has a use for it.
pub fn sought_terminals(grammar: &Grammar) -> Vec<bool> {
    let mut sought = mentioned_terminals(grammar);
    for (id, terminal) in grammar.terminals() {
        sought[id] |= terminal.is_ignored() || terminal.lexer_rule().is_some();
    }
    sought
}
