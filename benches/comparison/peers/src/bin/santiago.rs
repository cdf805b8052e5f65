//! santiago, to a verdict: it has a chart and a list of all trees, and no forest between them.

use std::rc::Rc;

use probe::plain::{Grammar, Task};
use santiago::grammar::GrammarBuilder;
use santiago::lexer::{Lexeme, Position};

fn main() -> anyhow::Result<()> {
    let lexeme = |token: &u32| {
        let position = Position { line: 1, column: 1 };
        Rc::new(Lexeme { kind: token.to_string(), raw: String::new(), position })
    };
    let encode = |tokens: &[u32]| tokens.iter().map(lexeme).collect::<Vec<_>>();
    Task::from_arguments()?.run(load, encode, |grammar, lexemes| {
        let chart = santiago::parser::earley(grammar, lexemes);
        // A column shows its items only by printing them.
        let last = chart[lexemes.len()].to_string();
        let accepted = last.lines().any(|it| it.contains(r#""start" :="#) && it.contains("• [0-"));
        (probe::verdict(accepted), chart)
    });
    Ok(())
}

/// A production holds rules or lexemes but not both, so each terminal gets a rule.
fn load(plain: &Grammar) -> santiago::grammar::Grammar<()> {
    let mut builder = GrammarBuilder::new();
    builder.rule_to_rules("start", &[&plain.start.to_string()], |_| ());
    for (rule, body) in &plain.productions {
        let body: Vec<_> = body.iter().map(u32::to_string).collect();
        let body: Vec<_> = body.iter().map(String::as_str).collect();
        builder.rule_to_rules(&rule.to_string(), &body, |_| ());
    }
    for terminal in (0..plain.terminals).map(|it| it.to_string()) {
        builder.rule_to_lexemes(&terminal, &[&terminal], |_| ());
    }
    builder.finish()
}
