//! earlgrey. Its items always point back to their sources, and so are its forest.

use earlgrey::{EarleyParser, GrammarBuilder};
use probe::plain::{Grammar, Task};

fn main() -> anyhow::Result<()> {
    let task = Task::from_arguments()?;
    task.run(load, names, |parser, tokens| {
        let forest = parser.parse(tokens.iter()).ok();
        (probe::verdict(forest.is_some()), forest)
    });
    Ok(())
}

fn names(symbols: &[u32]) -> Vec<String> {
    symbols.iter().map(u32::to_string).collect()
}

fn load(plain: &Grammar) -> EarleyParser {
    let mut builder = GrammarBuilder::default();
    for symbol in 0..plain.symbols {
        let name = symbol.to_string();
        builder = if symbol < plain.terminals {
            builder.terminal(&name.clone(), move |token| token == name)
        } else {
            builder.nonterm(&name)
        };
    }
    for (rule, body) in &plain.productions {
        let body = names(body);
        let body: Vec<_> = body.iter().map(String::as_str).collect();
        builder = builder.rule(&rule.to_string(), &body);
    }
    let grammar = builder.into_grammar(&plain.start.to_string()).expect("all symbols are declared");
    EarleyParser::new(grammar)
}
