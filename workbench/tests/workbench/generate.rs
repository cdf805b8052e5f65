//! Generated sentences, against the texts that the parser accepts.

use std::collections::BTreeSet;

use proptest::prelude::*;
use spinney::generate::{GenerateError, Generator};
use spinney::{LimitError, Limits, Notation, Parser};

use crate::{cfg, json, lark, parser, random, strings};

fn first(parser: &Parser, count: usize) -> Vec<String> {
    Generator::new(parser).unwrap().sentences().take(count).map(Result::unwrap).collect()
}

fn up_to(parser: &Parser, length: u64) -> Vec<String> {
    let generator = Generator::new(parser).unwrap().with_max_length(length);
    generator.sentences().map(Result::unwrap).collect()
}

fn accepted(parser: &Parser, alphabet: &str, longest: usize) -> Vec<String> {
    strings(alphabet, longest).into_iter().filter(|text| parser.recognize(text).is_ok()).collect()
}

fn random_sentences(parser: &Parser, count: usize) -> Vec<String> {
    let sentences = Generator::new(parser).unwrap().random(1).take(count).map(Result::unwrap);
    sentences.inspect(|text| assert_eq!(parser.recognize(text), Ok(()), "{text:?}")).collect()
}

proptest! {
    #[test]
    fn the_list_is_the_language_in_order(text in random::ebnf()) {
        let parser = lark(&text);
        let expected = accepted(&parser, "abc", 5);
        prop_assert_eq!(&up_to(&parser, 5), &expected);
        // With no bound, it neither ends early nor goes on in vain.
        let unbounded = first(&parser, expected.len() + 1);
        prop_assert_eq!(&unbounded[..expected.len()], &expected[..]);
        let longer = up_to(&parser, 6).len() > expected.len();
        prop_assert!(!longer || unbounded.len() > expected.len());
    }

    #[test]
    fn random_sentences_are_in_the_language_and_have_each_of_its_lengths(text in random::ebnf()) {
        let parser = lark(&text);
        let language = accepted(&parser, "abc", 4);
        let generator = Generator::new(&parser).unwrap().with_max_length(4);
        let drawn: Vec<_> = generator.random(0).take(80).map(Result::unwrap).collect();
        prop_assert!(drawn.iter().all(|text| language.contains(text)));
        let lengths = |texts: &[String]| BTreeSet::from_iter(texts.iter().map(String::len));
        prop_assert_eq!(lengths(&drawn), lengths(&language));
    }

    #[test]
    fn under_every_lexer_sentences_parse_and_come_once(text in random::lexical()) {
        let parser = lark(&text).with_limits(Limits::new().with_steps(1_000_000));
        let generator = Generator::new(&parser).unwrap().with_max_length(4);
        let listed: Vec<_> = generator.sentences().take(40).flatten().collect();
        prop_assert_eq!(BTreeSet::from_iter(&listed).len(), listed.len());
        for text in listed.into_iter().chain(generator.random(0).take(10).flatten()) {
            prop_assert_eq!(parser.recognize(&text), Ok(()), "{:?}", text);
        }
    }
}

#[test]
fn balanced_brackets_come_in_catalan_numbers_however_ambiguous_the_grammar() {
    let sentences = up_to(&cfg("S -> S S | ( S ) | S | ε"), 14);
    let counts: Vec<_> = sentences.chunk_by(|a, b| a.len() == b.len()).map(<[_]>::len).collect();
    assert_eq!(counts, [1, 1, 2, 5, 14, 42, 132, 429]);
}

#[test]
fn empty_and_finite_languages_end() {
    let empty = Generator::new(&cfg("S -> a S")).unwrap();
    assert_eq!(
        (empty.min_length(), empty.sentences().next(), empty.random(0).next()),
        (None, None, None)
    );
    assert_eq!(first(&cfg("S -> S | S E | a | b b\nE -> E E | ε"), 9), ["a", "bb"]);
}

#[test]
fn an_exponential_shortest_sentence_is_refused_at_once() {
    let doubling: String = (0..60).map(|it| format!("r{it}: r{0} r{0}\n", it + 1)).collect();
    let generator = Generator::new(&lark(&format!("{doubling}r60: \"a\""))).unwrap();
    assert_eq!(generator.min_length(), Some(1 << 60));
    for mut sentences in [generator.sentences(), generator.random(0)] {
        assert!(matches!(sentences.next(), Some(Err(GenerateError::Limit(LimitError::Memory(_))))));
        assert_eq!(sentences.next(), None);
    }
    assert_eq!(generator.with_max_length(1000).sentences().next(), None);
}

#[test]
fn a_long_sentence_takes_no_stack() {
    let chain: String = (0..20_000).map(|it| format!("R{it} -> 'a' R{}\n", it + 1)).collect();
    let parser = cfg(&format!("{chain}R20000 -> ε"));
    assert_eq!(first(&parser, 2), ["a".repeat(20_000)]);
    assert_eq!(random_sentences(&parser, 1), ["a".repeat(20_000)]);
}

#[test]
fn a_name_is_never_a_keyword() {
    let parser = lark("s: \"a\" \"b\" NAME\nNAME: /[a-z]+/\n%ignore \" \"\n%lexer longest");
    assert_eq!(first(&parser, 9), ["a b c"]);
    assert!(BTreeSet::from_iter(random_sentences(&parser, 100)).len() > 50);
}

#[test]
fn a_terminal_with_few_texts_takes_each_but_not_each_case() {
    let parser = lark("s: \"go\"i SIGN\nSIGN: \"+\" | \"-\"");
    assert_eq!(first(&parser, 9), ["go+", "go-"]);
}

#[test]
fn tokens_that_would_run_together_are_parted_or_spelt_otherwise() {
    assert_eq!(first(&lark("s: W W \";\"\nW: /a+/\n%ignore \"_\""), 9), ["a_a;"]);
    assert_eq!(first(&lark("s: W W\nW: /a+|b/"), 9), ["ba"]);
    let hopeless = Generator::new(&lark("s: W W+\nW: /a+/")).unwrap();
    assert_eq!(hopeless.random(0).next(), Some(Err(GenerateError::Misread)));
}

#[test]
fn no_space_stands_beside_a_token_that_would_swallow_it() {
    let parser = lark("s: \"k\" \"=\" REST \";\" \"\\n\" \"k\"\nREST: /[^;]+/\n%ignore \" \"");
    assert_eq!(first(&parser, 9), ["k =a;\nk"]);
}

#[test]
fn what_nonassoc_rules_out_is_not_generated() {
    let parser = lark("e: e \"<\" e | e \"+\" e | \"a\"\n%nonassoc \"<\"\n%left \"+\"");
    let sentences = up_to(&parser, 7);
    assert_eq!(sentences, accepted(&parser, "+<a", 7));
    assert!(sentences.iter().all(|text| text.matches('<').count() < 2));
}

#[test]
fn scannerless_texts_come_once_however_they_are_cut() {
    let parser = parser(Notation::Abnf, "s = *(\"a\" / \"aa\" / %x30-31 \"a\")");
    assert_eq!(up_to(&parser, 5), accepted(&parser, "01a", 5));
}

#[test]
fn a_bound_in_characters_holds_for_drawn_texts() {
    let parser = lark("s: W (\",\" W)*\nW: /[a-z]+/\n%lexer scannerless");
    let generator = Generator::new(&parser).unwrap().with_max_length(9);
    assert_eq!(generator.random(0).take(200).map(|it| it.unwrap().len()).max(), Some(9));
}

#[test]
fn lazy_quantifiers_look_around_and_back_references_are_obeyed() {
    for pattern in [r"<.*?>", r"(?!a)[a-z]+(?<![0-9b])", r#"(['x])[a-w]*\1"#, r"[ab]*a[ab]{30}"] {
        let parser = lark(&format!("s: T+\nT: /{pattern}/\n%ignore \" \""));
        assert!(first(&parser, 3).iter().all(|text| parser.recognize(text).is_ok()));
        assert!(BTreeSet::from_iter(random_sentences(&parser, 20)).len() > 15, "{pattern}");
    }
}

#[test]
fn real_grammars_give_sentences_that_parse_and_a_seed_repeats_them() {
    for parser in [json(), lark(include_str!("../../../grammars/c.lark"))] {
        assert_eq!(random_sentences(&parser, 50), random_sentences(&parser, 50));
        assert_eq!(BTreeSet::from_iter(first(&parser, 200)).len(), 200);
    }
}
