//! The readers of the notations, held against the grammars that they should make.

mod abnf;
mod antlr;
mod bnf;
mod ebnf;
mod habits;
mod imports;
mod lark;
mod limits;
mod patterns;
mod pieces;
mod reader;
mod write;

use spinney::grammar::{Alternative, Expr, Terminal};
use spinney::{Grammar, Notation};

#[track_caller]
fn read(notation: Notation, text: &str) -> Grammar {
    notation.read(text).unwrap_or_else(|error| panic!("{text:?} does not load: {error}"))
}

/// Each rule as `name = a b | c`. A hidden terminal has `-` before it, and a repetition its bounds
/// after it.
fn rules(grammar: &Grammar) -> Vec<String> {
    let alternative = |alternative: &Alternative| {
        let body = match alternative.body() {
            Expr::Sequence(items) if !items.is_empty() => join(grammar, items, " "),
            body => expr(grammar, body),
        };
        body + &alternative.alias().map(|alias| format!(" -> {alias}")).unwrap_or_default()
    };
    let rules = grammar.rules().map(|(_, rule)| {
        let alternatives: Vec<_> = rule.alternatives().iter().map(alternative).collect();
        format!("{} = {}", rule.name(), alternatives.join(" | "))
    });
    rules.collect()
}

fn expr(grammar: &Grammar, item: &Expr) -> String {
    match item {
        Expr::Symbol(symbol) => grammar.name(*symbol).to_owned(),
        Expr::Hidden(terminal) => format!("-{}", grammar.name(*terminal)),
        Expr::Sequence(items) => format!("({})", join(grammar, items, " ")),
        Expr::Choice(items) => format!("({})", join(grammar, items, " | ")),
        Expr::Repeat { body, min, max } => {
            let max = max.map(|max| max.to_string()).unwrap_or_default();
            format!("{}{{{min},{max}}}", expr(grammar, body))
        }
        Expr::NonGreedy(repetition) => format!("{}?", expr(grammar, repetition)),
        other => panic!("{other:?} is new to these tests"),
    }
}

fn join(grammar: &Grammar, items: &[Expr], separator: &str) -> String {
    items.iter().map(|item| expr(grammar, item)).collect::<Vec<_>>().join(separator)
}

/// The names of the terminals, sorted.
fn terminals(grammar: &Grammar) -> Vec<&str> {
    let mut names: Vec<_> = grammar.terminals().map(|(_, terminal)| terminal.name()).collect();
    names.sort_unstable();
    names
}

#[track_caller]
fn terminal<'a>(grammar: &'a Grammar, name: &str) -> &'a Terminal {
    grammar.terminal(grammar.find_terminal(name).expect("the grammar has the terminal"))
}

/// Whether a terminal's pattern matches the whole of `text`.
#[track_caller]
fn matches(terminal: &Terminal, text: &str) -> bool {
    let regex = format!(r"\A(?:{})\z", terminal.pattern().unwrap().to_regex());
    fancy_regex::Regex::new(&regex).unwrap().is_match(text).unwrap()
}

/// Each case is a grammar, the position of its fault, and a part of what the error says.
#[track_caller]
fn assert_faults(notation: Notation, cases: &[(&str, &str, &str)]) {
    for (text, position, words) in cases {
        let Err(error) = notation.read(text) else { panic!("{text:?} loads") };
        let message = error.to_string();
        assert!(
            message.starts_with(&format!("{position}: ")) && message.contains(words),
            "{text:?} should fail at {position} with {words:?}, not with: {message}"
        );
    }
}
