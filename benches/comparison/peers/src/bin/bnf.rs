//! bnf, to a verdict: it has no forest, and its first tree is the only way to ask for one.

use bnf::{Expression, GrammarParser, Production, Term};
use probe::plain::{Grammar, Task};

fn main() -> anyhow::Result<()> {
    let encode = |tokens: &[u32]| tokens.iter().map(|&it| letter(it)).collect::<String>();
    Task::from_arguments()?.run(load, encode, |(parser, start), text| {
        let tree = parser.parse_input_starting_with(text, start).next();
        (probe::verdict(tree.is_some()), tree)
    });
    Ok(())
}

/// bnf has no lexer, so each terminal is one character.
fn letter(terminal: u32) -> char {
    char::from_u32(terminal).expect("terminals are fewer than the characters below the surrogates")
}

fn load(plain: &Grammar) -> (GrammarParser<'static>, Term) {
    let term = |symbol: u32| {
        if symbol < plain.terminals {
            Term::Terminal(letter(symbol).into())
        } else {
            Term::Nonterminal(symbol.to_string())
        }
    };
    let productions = plain.productions.iter().map(|(rule, body)| {
        let mut terms: Vec<_> = body.iter().map(|&it| term(it)).collect();
        terms.extend(body.is_empty().then(|| Term::Terminal(String::new())));
        Production::from_parts(term(*rule), vec![Expression::from_parts(terms)])
    });
    let grammar = Box::leak(Box::new(bnf::Grammar::from_parts(productions.collect())));
    (grammar.build_parser().expect("every rule is defined"), term(plain.start))
}
