//! The lexer's DFA against the `regex` crate, on random patterns.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use regex::Regex;
use spinney::grammar::{Expr, Pattern};
use spinney::{Grammar, Lexer, Limits, Parser};

use crate::rng::Rng;
use crate::run::check;

/// One to four bytes long. The Kelvin sign folds to `k`, and there are three sigmas.
const LETTERS: &[char] = &[
    'a',
    'b',
    'A',
    'k',
    '\u{212a}',
    'é',
    'É',
    'σ',
    'ς',
    'Σ',
    '7',
    '٣',
    ' ',
    '\n',
    '😀',
    '\u{10ffff}',
];

const CLASSES: &[&str] = &[
    ".",
    "(?s:.)",
    "[ab]",
    "[^a]",
    "[a-k]",
    "[^a-zé]",
    "[b-σ]",
    "[é-😀]",
    r"\d",
    r"\s",
    r"\S",
    r"\p{Greek}",
    r"(?-u:\w)",
    "[[:upper:]]",
    "[a-z&&[^b]]",
    "[a&&b]",
    "",
];

fn patterns() -> impl Strategy<Value = String> {
    let atom = prop_oneof![
        3 => select(&LETTERS[..2]).prop_map(String::from),
        2 => select(LETTERS).prop_map(String::from),
        2 => select(CLASSES).prop_map(String::from),
    ];
    atom.prop_recursive(4, 16, 3, |inner| {
        let count = select(&["?", "*", "+", "{2}", "{0}", "{2,}", "{0,2}", "{1,3}"]);
        prop_oneof![
            3 => vec(inner.clone(), 2..=4).prop_map(|items| items.concat()),
            2 => vec(inner.clone(), 2..=3).prop_map(|items| format!("({})", items.join("|"))),
            3 => (inner.clone(), count).prop_map(|(body, count)| format!("(?:{body}){count}")),
            1 => inner.prop_map(|body| format!("(?i:{body})")),
        ]
    })
}

/// A few letters in a random order, so that patterns often match far.
fn text(length: usize, rng: &mut Rng) -> String {
    let few = ['a', 'a', 'b', *rng.pick(LETTERS), *rng.pick(LETTERS)];
    let few = &few[rng.below(3)..][..=rng.below(3)];
    (0..length).map(|_| if rng.one_in(10) { *rng.pick(LETTERS) } else { *rng.pick(few) }).collect()
}

pub(crate) fn whole(pattern: &str) -> Regex {
    Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

/// Every end of a match at `start` that is not empty, in rising order.
pub(crate) fn ends(whole: &Regex, text: &str, start: usize) -> Vec<usize> {
    let fits = |&end: &usize| text.get(start..end).is_some_and(|piece| whole.is_match(piece));
    (start + 1..=text.len()).filter(fits).collect()
}

/// Its sentences are any number of `patterns` and, as a last resort, single characters.
fn any_of(patterns: &[String]) -> Grammar {
    let mut builder = Grammar::builder();
    let start = builder.rule("start");
    let mut terminals: Vec<_> = (patterns.iter().enumerate())
        .map(|(index, pattern)| builder.terminal(&format!("T{index}"), Pattern::regex(pattern)))
        .collect();
    terminals.push(builder.terminal("OTHER", Pattern::regex("(?s:.)")));
    builder.terminal_mut(terminals[patterns.len()]).set_priority(-1);
    builder.alternative(start, Expr::choice(terminals.into_iter().map(Expr::from)).repeat(0, None));
    builder.build().unwrap()
}

#[test]
fn each_token_is_the_longest_match_with_every_pattern_that_ties() {
    check(4, vec(patterns(), 1..=3), |patterns, rng| {
        let regexes: Vec<_> = patterns.iter().map(|pattern| whole(pattern)).collect();
        let grammar = any_of(patterns).with_lexer(*rng.pick(&[Lexer::Longest, Lexer::Contextual]));
        let limits = Limits::new().with_cache(*rng.pick(&[0, 2000, 1 << 20]));
        let parser = Parser::within(&grammar, limits).unwrap();
        for length in [3, 6, 10, 10, 70] {
            let (text, mut at) = (text(length, rng), 0);
            for token in parser.tokens(&text).map(Result::unwrap) {
                let longest: Vec<_> = regexes.iter().map(|it| ends(it, &text, at).pop()).collect();
                let wanted = match longest.iter().flatten().max() {
                    Some(&end) => (
                        at..end,
                        (0..regexes.len()).filter(|&it| longest[it] == Some(end)).collect(),
                    ),
                    None => (at..text.ceil_char_boundary(at + 1), vec![regexes.len()]),
                };
                let terminals = token.terminals().iter().map(|terminal| terminal.index()).collect();
                assert_eq!((token.span(), terminals), wanted, "{text:?}");
                at = token.span().end;
            }
            assert_eq!(at, text.len(), "{text:?}");
        }
    });
}

#[test]
fn without_a_scanner_each_cut_into_matches_is_one_tree() {
    check(4, patterns(), |pattern, rng| {
        let regexes = [whole(pattern), whole("(?s:.)")];
        let grammar = any_of(std::slice::from_ref(pattern)).with_lexer(Lexer::Scannerless);
        let parser = match Parser::within(&grammar, Limits::new().with_automaton(2000)) {
            Err(error) if error.limit().is_some() => return,
            parser => parser.unwrap(),
        };
        for length in [2, 5, 8, 12] {
            let text = text(length, rng);
            let mut cuts = vec![0; text.len() + 1];
            cuts[0] = 1;
            for start in 0..text.len() {
                for end in regexes.iter().flat_map(|regex| ends(regex, &text, start)) {
                    cuts[end] += cuts[start];
                }
            }
            assert_eq!(parser.parse(&text).unwrap().count(), cuts[text.len()], "{text:?}");
        }
    });
}
