//! What the fuzz targets share. Each target panics on a fault, and libFuzzer reports a hang.

use std::hint::black_box;

use spinney::{
    Engine, Forest, Grammar, GrammarError, GrammarReader, Limits, Notation, ParseError, Parser,
    chomsky_normal_form,
};

/// Limits so low that a slow run means work that no limit counts.
pub fn limits() -> Limits {
    Limits::new().with_automaton(1000).with_steps(200_000).with_memory(16 << 20).with_cache(1 << 16)
}

/// Reads `data` as a grammar. Any lines after a line of `---` are inputs for it.
pub fn read_and_parse(reader: GrammarReader, data: &[u8]) {
    let data = String::from_utf8_lossy(data);
    let (source, inputs) = data.split_once("\n---\n").unwrap_or((&data, ""));
    black_box(Notation::guess(source));
    let grammar = match reader.with_limits(limits()).read(source) {
        Ok(grammar) => grammar,
        Err(error) => return check_message(&error),
    };
    let Some(parsers) = parsers(&grammar) else { return };
    if let Err(error) = chomsky_normal_form(&grammar, &limits()) {
        check_message(&error);
    }
    for text in inputs.lines().take(4).chain([&*likely_sentence(&parsers[0])]) {
        if let Some(Ok(forest)) = agreed(&parsers, text) {
            query(&forest);
        }
    }
}

/// A message may quote the user's text, but must not let it steer a terminal.
fn check_message(error: &GrammarError) {
    let message = error.to_string();
    assert!(!message.contains(char::is_control), "{message:?}");
    black_box(error.place().map(|place| place.text()));
}

/// A parser for each engine, unless the grammar has a fault.
pub fn parsers(grammar: &Grammar) -> Option<Vec<Parser>> {
    let parser = Parser::within(grammar, limits()).inspect_err(check_message).ok()?;
    Some(Engine::ALL.iter().map(|&engine| parser.clone().with_engine(engine)).collect())
}

/// Spells out a few terminals, each one that the parser expects.
fn likely_sentence(parser: &Parser) -> String {
    let (mut stream, mut text) = (parser.stream(), String::new());
    for step in 0..8 {
        let expected = stream.expected().unwrap_or_default();
        let Some(&terminal) = expected.get(step % expected.len().max(1)) else { break };
        assert_ne!(stream.feed(&[terminal], 0..0), Ok(false), "an expected terminal is refused");
        let pattern = parser.grammar().terminal(terminal).pattern();
        text.extend(pattern.and_then(|it| it.as_literal()).unwrap_or("a").chars().take(8));
        if step > 2 && stream.is_complete() == Ok(true) {
            break;
        }
    }
    text
}

/// The one result of all the parsers that reach no limit, if any does.
pub fn agreed<'t>(parsers: &[Parser], text: &'t str) -> Option<Result<Forest<'t>, ParseError>> {
    let results = parsers.iter().map(|parser| (parser, parser.parse(text)));
    let mut results = results.filter(|(_, result)| !matches!(result, Err(ParseError::Limit(_))));
    let (parser, first) = results.next()?;
    for (other, result) in results {
        assert!(result == first, "{} and {} differ on {text:?}", parser.engine(), other.engine());
    }
    let verdict = parser.recognize(text).err();
    if !matches!(verdict, Some(ParseError::Limit(_))) {
        assert_eq!(verdict.as_ref(), first.as_ref().err());
    }
    if let (Ok(Ok(tree)), Ok(pruned)) =
        (first.as_ref().map(Forest::first_tree), parser.first_tree(text))
    {
        assert!(tree == pruned, "pruning changes the first tree of {text:?}");
    }
    Some(first)
}

/// Prints a forest, and checks that the ways to get its trees agree.
pub fn query(forest: &Forest<'_>) {
    black_box(forest.to_string());
    let mut iterator = forest.trees();
    let trees: Vec<_> = iterator.by_ref().take(3).collect();
    if iterator.limit_reached().is_some() {
        return;
    }
    black_box((trees[0].to_string(), trees[0].root().position()));
    if let Some(count) = forest.count().to_u64() {
        assert_eq!(trees.len() as u64, count.min(3));
    }
    if let Ok(second) = forest.nth_tree(1) {
        assert_eq!(second.as_ref(), trees.get(1));
    }
    if let Ok(Some(Ok((best, _)))) = forest.best_trees().map(|mut best| best.next()) {
        assert!(trees.iter().all(|tree| tree.weight().ln() <= best.ln() + 1e-6));
    }
}
