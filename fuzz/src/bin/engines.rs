//! Bytes become a grammar and an input. The engines must agree, and on a short input they must
//! agree with the oracle of the differential tests.

#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../../tests/differential"]
mod differential {
    pub(crate) mod deriver;
    pub(crate) mod inputs;
    pub(crate) mod oracle;
    pub(crate) mod rng;
    pub(crate) mod sketch;
}

use differential::{deriver, inputs, oracle, rng, sketch};
use inputs::Token;
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use sketch::{Body, Production, Rule, Sketch, TERMINALS};
use spinney::{Lexer, ParseError};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // An input that runs out of bytes is no fault.
    let _ = compare(&mut Unstructured::new(data));
});

fn compare(bytes: &mut Unstructured<'_>) -> Result<()> {
    let lexer = *bytes.choose(&[Lexer::Longest, Lexer::Contextual, Lexer::Scannerless])?;
    let count = bytes.int_in_range(1..=6)?;
    let sketch = Sketch::new((0..count).map(|_| rule(bytes, count)).collect::<Result<_>>()?);
    let tokens: Vec<_> = Token::all().collect();
    let input =
        (0..bytes.len()).map(|_| bytes.choose(&tokens).copied()).collect::<Result<Vec<_>>>()?;
    let text = inputs::text(&input);
    if std::env::var_os("SPINNEY_SHOW").is_some() {
        eprintln!("{sketch:?}{lexer} on {text:?}");
    }

    let Some(parsers) = spinney_fuzz::parsers(&sketch.grammar().with_lexer(lexer)) else {
        return Ok(());
    };
    let Some(result) = spinney_fuzz::agreed(&parsers, &text) else { return Ok(()) };
    if let Ok(forest) = &result {
        spinney_fuzz::query(forest);
    }
    if input.len() <= 6 {
        match (result, oracle::rejection(&sketch, &input)) {
            (Ok(forest), None) => {
                if let Some(count) = oracle::Parses::new(&sketch, &input).map(|it| it.count()) {
                    assert_eq!(forest.is_cyclic(), count.is_none());
                    assert_eq!(forest.count().to_u64(), count.and_then(|it| it.try_into().ok()));
                }
            }
            (Err(ParseError::Syntax(error)), Some(wanted)) => {
                let expected: Vec<_> = error.expected().iter().map(|it| it.index()).collect();
                assert_eq!((error.span().start, expected), (wanted.at, wanted.expected));
            }
            (result, wanted) => panic!("{:?} is not {wanted:?}", result.err()),
        }
    }
    Ok(())
}

fn rule(bytes: &mut Unstructured<'_>, rules: usize) -> Result<Rule> {
    let priority = *bytes.choose(&[0, 0, 1, -1])?;
    let productions = (0..bytes.int_in_range(1..=4)?).map(|_| {
        let (alias, weight) =
            *bytes.choose(&[(None, 1.0), (None, 0.5), (None, 0.0), (Some("x"), 2.0)])?;
        let mut production = Production::new(Body::Sequence(items(bytes, rules, 2)?));
        (production.alias, production.weight) = (alias, weight);
        Ok(production)
    });
    Ok(Rule { priority, productions: productions.collect::<Result<_>>()? })
}

fn items(bytes: &mut Unstructured<'_>, rules: usize, depth: usize) -> Result<Vec<Body>> {
    let item = |bytes: &mut Unstructured<'_>| {
        let group =
            |bytes: &mut Unstructured<'_>| items(bytes, rules, depth - 1).map(Body::Sequence);
        Ok(match bytes.int_in_range(0..=if depth == 0 { 5 } else { 7 })? {
            0..=2 => Body::Terminal(bytes.choose_index(TERMINALS.len())?),
            3..=5 => Body::Rule(bytes.choose_index(rules)?),
            6 => Body::Choice(vec![group(bytes)?, group(bytes)?]),
            _ => {
                let (min, max) =
                    *bytes.choose(&[(0, Some(1)), (0, None), (1, None), (2, Some(3))])?;
                Body::Repeat(Box::new(group(bytes)?), min, max)
            }
        })
    };
    (0..bytes.int_in_range(0..=4)?).map(|_| item(bytes)).collect()
}
