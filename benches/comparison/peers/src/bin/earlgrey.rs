//! earlgrey. Its items always point back to their sources, and so are its forest.

use earlgrey::{EarleyForest, EarleyParser, GrammarBuilder};
use probe::plain::{Goal, Grammar, Task};

fn main() -> anyhow::Result<()> {
    let task = Task::from_arguments()?;
    task.run(load, names, |(parser, evaluator), tokens| {
        let forest = parser.parse(tokens.iter()).ok();
        let answer = if task.goal == Goal::Count {
            let trees = forest.as_ref().map(|it| evaluator.eval_all(it));
            trees.map_or(0, |it| it.expect("every rule has an action").len()).to_string()
        } else {
            probe::verdict(forest.is_some())
        };
        (answer, forest)
    });
    Ok(())
}

fn names(symbols: &[u32]) -> Vec<String> {
    symbols.iter().map(u32::to_string).collect()
}

fn load(plain: &Grammar) -> (EarleyParser, EarleyForest<'static, ()>) {
    let (mut builder, mut evaluator) = (GrammarBuilder::default(), EarleyForest::new(|_, _| ()));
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
        evaluator.action(&format!("{rule} -> {}", body.join(" ")), |_| ());
    }
    let grammar = builder.into_grammar(&plain.start.to_string()).expect("all symbols are declared");
    (EarleyParser::new(grammar), evaluator)
}
