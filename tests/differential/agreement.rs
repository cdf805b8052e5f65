//! Verdicts, errors and forests do not depend on the engine, nor on how it is driven.

use spinney::grammar::TerminalId;
use spinney::{Forest, Lexer, Limits, ParseError, Parser};

use crate::fast_paths::lowered;
use crate::inputs::{Token, short_inputs, text};
use crate::oracle::{Rejection, rejection, what_may_follow};
use crate::run::check;
use crate::sketch::parsers;
use crate::strategy::sketches;

fn indices(terminals: &[TerminalId]) -> Vec<usize> {
    terminals.iter().map(|terminal| terminal.index()).collect()
}

pub(crate) fn rejection_of<T>(result: &Result<T, ParseError>) -> Option<Rejection> {
    result.as_ref().err().map(|error| match error {
        ParseError::Syntax(error) => Rejection {
            at: error.span().start,
            expected: indices(error.expected()),
            end_expected: error.is_end_expected(),
        },
        other => panic!("{other}"),
    })
}

fn printed(result: &Result<Forest<'_>, ParseError>) -> String {
    result.as_ref().map_or_else(ParseError::to_string, Forest::to_string)
}

/// Parses and recognises `text` with each parser, and returns the result that all of them give.
pub(crate) fn agreed<'t>(parsers: &[Parser], text: &'t str) -> Result<Forest<'t>, ParseError> {
    let result = parsers[0].parse(text);
    let print = printed(&result);
    let first = result.as_ref().ok().filter(|it| it.is_ambiguous()).map(Forest::first_tree);
    for (index, parser) in parsers.iter().enumerate() {
        let engine = parser.engine();
        if let Some(Ok(first)) = &first {
            assert_eq!(&parser.first_tree(text).unwrap(), first, "{engine} prunes {text:?}");
        }
        assert_eq!(
            parser.recognize(text).err(),
            result.clone().err(),
            "{engine} recognises {text:?}"
        );
        if index > 0 {
            let other = parser.parse(text);
            let other_print = printed(&other);
            assert!(
                other_print == print,
                "{engine} parses {text:?} as\n{other_print}\nnot\n{print}"
            );
            assert!(
                other == result,
                "{engine}'s result for {text:?} prints alike but is not equal"
            );
        }
    }
    result
}

#[test]
fn the_engines_give_one_forest_or_the_oracles_error() {
    check(1, sketches(), |sketch, rng| {
        let parsers = parsers(&sketch.grammar());
        for input in short_inputs(sketch, rng) {
            let text = text(&input);
            assert_eq!(
                rejection_of(&agreed(&parsers, &text)),
                rejection(sketch, &input),
                "{text:?}"
            );
        }
    });
}

#[test]
fn a_stream_expects_what_the_oracle_does_and_a_refused_token_changes_nothing() {
    check(2, sketches(), |sketch, rng| {
        let grammar = sketch.grammar();
        let mut parsers = parsers(&grammar);
        parsers.push(lowered(&parsers[0]));
        for _ in 0..3 {
            let mut streams: Vec<_> = parsers.iter().map(Parser::stream).collect();
            let (mut taken, mut offered) = (Vec::new(), Vec::new());
            let mut next = what_may_follow(sketch, &taken);
            while offered.len() < 14 && !(next.1 && rng.one_in(5)) {
                let token = Token::random(rng);
                let fits = next.0.iter().any(|&terminal| token.has(terminal));
                offered.push(token);
                for (stream, parser) in streams.iter_mut().zip(&parsers) {
                    let context = || format!("{} offered {:?}", parser.engine(), text(&offered));
                    // Asking must change nothing either, so it is left out at random.
                    if rng.one_in(2) {
                        let expected = indices(&stream.expected().unwrap());
                        assert_eq!(
                            (expected, stream.is_complete().unwrap()),
                            next,
                            "{}",
                            context()
                        );
                    }
                    let span = taken.len()..taken.len() + 1;
                    assert_eq!(
                        stream.feed(&token.terminals(&grammar), span),
                        Ok(fits),
                        "{}",
                        context()
                    );
                }
                if fits {
                    taken.push(token);
                    next = what_may_follow(sketch, &taken);
                }
            }
            let (taken, offered) = (text(&taken), text(&offered));
            let whole = printed(&parsers[0].parse(&taken));
            for (stream, parser) in streams.into_iter().zip(&parsers) {
                let engine = parser.engine();
                assert_eq!(printed(&stream.finish(&taken)), whole, "{engine} offered {offered:?}");
            }
        }
    });
}

#[test]
fn cold_warm_and_tiny_caches_give_the_same_results() {
    check(4, sketches(), |sketch, rng| {
        let warm = parsers(&sketch.grammar());
        let cold = |parser: &Parser| parser.clone().with_engine(parser.engine());
        let limits = Limits::new().with_cache(*rng.pick(&[0, 500, 2000, 8000]));
        let tiny: Vec<_> = warm.iter().map(|it| cold(it).with_limits(limits.clone())).collect();
        for input in short_inputs(sketch, rng) {
            let all: Vec<_> =
                warm.iter().map(cold).chain(warm.iter().chain(&tiny).cloned()).collect();
            _ = agreed(&all, &text(&input));
        }
    });
}

#[test]
fn where_each_character_is_a_token_the_lexer_makes_no_difference() {
    check(4, sketches(), |sketch, rng| {
        let inputs = short_inputs(sketch, rng);
        let longest = Parser::new(&sketch.grammar()).unwrap();
        for lexer in [Lexer::Contextual, Lexer::Scannerless] {
            let parsers = parsers(&sketch.grammar().with_lexer(lexer));
            for text in inputs.iter().map(|input| text(input)) {
                let [result, wanted] = [agreed(&parsers, &text), longest.parse(&text)];
                assert_eq!(rejection_of(&result), rejection_of(&wanted), "{lexer} on {text:?}");
                let [count, wanted] = [result, wanted].map(|it| it.ok().map(|it| it.count()));
                assert_eq!(count, wanted, "{lexer} on {text:?}");
            }
        }
    });
}
