//! Any text as a broken input. The first byte picks a grammar and its lexer.

#![no_main]

use std::hint::black_box;
use std::sync::LazyLock;

use spinney::{Lexer, Notation, ParseError, Parser};

const JSON: &str = include_str!("../../../grammars/json.lark");
const SUMS: &str = include_str!("../../../grammars/arithmetic.lark");

/// For each grammar, a parser with each engine.
static PARSERS: LazyLock<Vec<Vec<Parser>>> = LazyLock::new(|| {
    let read = |notation: Notation, source| notation.read(source).unwrap();
    let mut grammars = vec![
        read(Notation::Lark, include_str!("../../../grammars/greeter.lark")),
        read(Notation::Lark, include_str!("../../../grammars/c.lark")),
        read(Notation::Antlr, include_str!("../../../grammars/Script.g4")),
    ];
    for lexer in
        [Lexer::Contextual, Lexer::Longest, Lexer::Words, Lexer::Scannerless, Lexer::Dynamic]
    {
        grammars.extend([JSON, SUMS].map(|it| read(Notation::Lark, it).with_lexer(lexer)));
    }
    let limits = spinney_fuzz::limits().with_steps(2_000_000);
    let engines = |parser: Parser| {
        let parser = parser.with_limits(limits.clone());
        spinney::Engine::ALL.iter().map(|&it| parser.clone().with_engine(it)).collect()
    };
    grammars.iter().map(|it| engines(Parser::new(it).unwrap())).collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else { return };
    let (choice, text) = (usize::from(choice), String::from_utf8_lossy(text));
    let parsers = &PARSERS[choice % PARSERS.len()];
    let parser = &parsers[0];
    black_box(parser.completions(&text, text.len()).is_ok());
    for span in parser.find(&text).flatten() {
        black_box(&text[span]);
    }
    let recovery = match parser.recover(&text) {
        Err(ParseError::Limit(_)) => return,
        other => other.expect("every input gets a forest"),
    };
    if let Ok(repaired) = recovery.repaired_text() {
        let verdict = parser.recognize(&repaired);
        assert!(!matches!(verdict, Err(ParseError::Syntax(_))), "{text:?} became {repaired:?}");
    }
    if let Ok(other) = parsers[choice / PARSERS.len() % parsers.len()].recover(&text) {
        assert!(other.errors() == recovery.errors() && other.forest() == recovery.forest());
    }
    let best = recovery.forest().best_trees().ok().and_then(|mut it| it.next()?.ok());
    for tree in recovery.forest().trees().take(2).chain(best.map(|it| it.1)) {
        let tree = tree.concrete();
        let pieces = tree.root().leaves().flat_map(|it| [it.ignored_before(), it.text()]);
        assert_eq!(String::from_iter(pieces.chain([tree.root().ignored_after()])), text);
    }
    spinney_fuzz::query(recovery.forest());
});
