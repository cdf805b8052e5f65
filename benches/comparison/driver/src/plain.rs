//! Writing grammars and sentences as the bare numbers that `probe::plain` reads.

use std::collections::HashSet;

use anyhow::{Result, bail};
use spinney::Grammar;
use spinney::grammar::{Expr, Symbol};
use spinney_benches::tokens::Splitter;

/// The productions, none of them twice. One more terminal stands for text that is no token.
pub fn grammar(grammar: &Grammar) -> Result<String> {
    let terminals = grammar.terminals().len() + 1;
    let number = |symbol| match symbol {
        Symbol::Terminal(terminal) => terminal.index(),
        Symbol::Rule(rule) => terminals + rule.index(),
    };
    let header = [terminals, terminals + grammar.rules().len(), number(grammar.start().into())];
    let (mut text, mut seen) = (line(header), HashSet::new());
    for (id, rule) in grammar.rules() {
        for body in rule.alternatives().iter().map(|it| it.body()) {
            if !is_plain(body) {
                bail!("the rule {} has an operator, which the peers do not read", rule.name());
            }
            let production = line([id.into()].into_iter().chain(body.symbols()).map(number));
            if seen.insert(production.clone()) {
                text += &production;
            }
        }
    }
    Ok(text)
}

/// The weight of each production, one a line.
pub fn weights(grammar: &Grammar) -> String {
    let alternatives = grammar.rules().flat_map(|(_, rule)| rule.alternatives());
    alternatives.map(|it| format!("{}\n", it.weight())).collect()
}

/// The terminals of each input.
pub fn sentences(grammar: &Grammar, inputs: &[&str]) -> Result<String> {
    let (splitter, unknown) = (Splitter::new(grammar)?, grammar.terminals().len());
    let numbers = |input| splitter.split(input).map(|it| it.map_or(unknown, |it| it.index()));
    Ok(inputs.iter().map(|input| line(numbers(input))).collect())
}

fn is_plain(body: &Expr) -> bool {
    match body {
        Expr::Sequence(items) => items.iter().all(is_plain),
        other => other.symbol().is_some(),
    }
}

fn line(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(" ") + "\n"
}
