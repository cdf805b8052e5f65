//! The first line is a pattern, and the rest a text to cut into its matches. Every lexer must cope,
//! and where the longest match is what counts, the `regex` crate says what that is.

#![no_main]

use regex::{Regex, RegexBuilder};
use regex_syntax::hir::{Hir, HirKind};
use spinney::grammar::{Expr, Pattern};
use spinney::{Grammar, Lexer, ParseError};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let data = String::from_utf8_lossy(data);
    let Some((pattern, text)) = data.split_once('\n') else { return };
    let text = &text[..text.floor_char_boundary(48)];

    let mut builder = Grammar::builder();
    let (start, terminal) = (builder.rule("start"), builder.terminal("T", Pattern::regex(pattern)));
    builder.alternative(start, Expr::from(terminal).repeat(0, None));
    let grammar = builder.build().unwrap();

    for lexer in [Lexer::Longest, Lexer::Words, Lexer::Scannerless] {
        let Some(parsers) = spinney_fuzz::parsers(&grammar.clone().with_lexer(lexer)) else {
            return;
        };
        spinney_fuzz::agreed(&parsers[..1], text);
        if lexer == Lexer::Longest
            && let Some(whole) = whole(pattern)
        {
            let mut at = 0;
            for token in parsers[0].tokens(text) {
                let fits = |&end: &usize| text.get(at..end).is_some_and(|it| whole.is_match(it));
                let longest = (at + 1..=text.len()).rfind(fits).map(|end| at..end);
                if !matches!(token, Err(ParseError::Limit(_))) {
                    assert_eq!(token.ok().map(|token| token.span()), longest);
                }
                at = longest.map_or(at, |span| span.end);
            }
        }
    }
});

/// Matches the strings of a small pattern that has no anchor and no lazy quantifier.
fn whole(pattern: &str) -> Option<Regex> {
    let hir = regex_syntax::parse(pattern).ok()?;
    if !hir.properties().look_set().is_empty() || is_lazy(&hir) {
        return None;
    }
    // The line end closes a comment, if the pattern ends in one, and is otherwise skipped.
    let anchored = format!("\\A(?:{pattern}(?x)\n)\\z");
    RegexBuilder::new(&anchored).size_limit(1 << 16).build().ok()
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(it) if !it.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}
