//! Recovery and search on random grammars, against plain verdicts.

use spinney::{Parser, Recovery};

use crate::deriver::Deriver;
use crate::inputs::{Token, damage, short_inputs, text};
use crate::run::check;
use crate::sketch::{Sketch, parsers};
use crate::strategy::sketches;

fn has_sentences(sketch: &Sketch, parser: &Parser) -> bool {
    // Precedence can take away every sentence that the rules have.
    let mut stream = parser.stream();
    Deriver::new(sketch).has_sentences()
        && (stream.is_complete().unwrap() || !stream.expected().unwrap().is_empty())
}

fn cost(recovery: &Recovery<'_>) -> usize {
    recovery.errors().iter().map(|it| it.repair().unwrap().edits().len()).sum()
}

#[test]
fn any_text_is_repaired_to_a_sentence_and_alike_in_every_engine() {
    check(4, sketches(), |sketch, rng| {
        let parsers = parsers(&sketch.grammar());
        if !has_sentences(sketch, &parsers[0]) {
            return;
        }
        for length in [0, 1, 3, 6, 12] {
            let mut text = text(&Vec::from_iter((0..length).map(|_| Token::random(rng))));
            if rng.one_in(3) {
                text.insert(rng.below(length + 1), '?');
            }
            let recovery = parsers[0].recover(&text).unwrap();
            assert_eq!(recovery.errors().is_empty(), parsers[0].recognize(&text).is_ok());
            let repaired = recovery.repaired_text().unwrap();
            assert_eq!(parsers[0].recognize(&repaired), Ok(()), "{text:?} became {repaired:?}");
            for parser in &parsers[1..] {
                let other = parser.recover(&text).unwrap();
                assert!(other.forest() == recovery.forest(), "{} on {text:?}", parser.engine());
                assert_eq!(other.errors(), recovery.errors(), "{text:?}");
            }
        }
    });
}

#[test]
fn one_slip_in_a_short_sentence_costs_one_edit() {
    check(2, sketches(), |sketch, rng| {
        let parser = Parser::new(&sketch.grammar()).unwrap();
        for length in [1, 2, 4, 8] {
            let Some(mut input) = Deriver::new(sketch).sentence(length, rng) else { return };
            if input.len() > 30 || parser.recognize(&text(&input)).is_err() {
                continue;
            }
            match rng.one_in(3) {
                true => input.insert(rng.below(input.len() + 1), Token::random(rng)),
                false => damage(&mut input, rng),
            }
            let text = text(&input);
            let recovery = parser.recover(&text).unwrap();
            let wanted = usize::from(parser.recognize(&text).is_err());
            assert_eq!(cost(&recovery), wanted, "{text:?}: {:?}", recovery.errors());
        }
    });
}

#[test]
fn a_search_finds_what_trying_every_span_does() {
    check(4, sketches(), |sketch, rng| {
        let parser = Parser::new(&sketch.grammar()).unwrap();
        let inputs = short_inputs(sketch, rng);
        for pair in inputs.windows(2) {
            let text = text(&pair.concat());
            let longest = |start: usize| {
                (start..=text.len()).rfind(|&end| parser.recognize(&text[start..end]).is_ok())
            };
            assert_eq!(parser.longest_prefix(&text), Ok(longest(0)), "{text:?}");
            let (mut wanted, mut start) = (Vec::new(), 0);
            while start < text.len() {
                let end = longest(start).filter(|&end| end > start);
                wanted.extend(end.map(|end| Ok(start..end)));
                start = end.unwrap_or(start + 1);
            }
            assert_eq!(Vec::from_iter(parser.find(&text)), wanted, "{text:?}");
        }
    });
}
