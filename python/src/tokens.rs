//! Tokens that Python has made.

use std::ops::Range;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PySequence, PyString, PyTuple};
use spinney::grammar::TerminalId;
use spinney::{Forest, Grammar, ParseError, Parser};

use crate::grammar::terminal;
use crate::index::Index;

/// The terminals that a token may be, and its bytes.
pub(crate) type Token = (Vec<TerminalId>, Range<usize>);

#[derive(FromPyObject)]
enum Names {
    One(String),
    Several(Vec<String>),
}

impl Names {
    fn terminals(&self, grammar: &Grammar, number: usize) -> PyResult<Vec<TerminalId>> {
        let names = match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Several(names) => names,
        };
        let found = names.iter().map(|it| terminal(grammar, it)).collect::<Result<_, _>>();
        found.map_err(|error| PyValueError::new_err(format!("token {number}: {error}")))
    }
}

/// Reads tokens that bring their own texts, and joins those with spaces.
pub(crate) fn of_words(
    grammar: &Grammar,
    items: &Bound<'_, PyAny>,
) -> PyResult<(Vec<Token>, String)> {
    let (mut tokens, mut text) = (Vec::new(), String::new());
    for (number, item) in items.try_iter()?.enumerate() {
        items.py().check_signals()?;
        let item = item?;
        let (terminals, word) = if let Ok(word) = item.cast::<PyString>() {
            // A word that the grammar lacks is a syntax error, and no fault of the caller's.
            (Vec::from_iter(grammar.find_terminal(word.to_str()?)), word.to_str()?.to_owned())
        } else {
            let wrong = |_| misshapen(number, "a string or a pair (terminal, text)");
            let (names, word): (Names, String) =
                as_tuple(&item).and_then(|it| it.extract()).map_err(wrong)?;
            (names.terminals(grammar, number)?, word)
        };
        text.push_str(if number == 0 { "" } else { " " });
        tokens.push((terminals, text.len()..text.len() + word.len()));
        text.push_str(&word);
    }
    Ok((tokens, text))
}

/// Reads tokens that lie in `text`.
pub(crate) fn of_spans(
    grammar: &Grammar,
    items: &Bound<'_, PyAny>,
    text: &str,
) -> PyResult<Vec<Token>> {
    let (mut tokens, index, mut last) = (Vec::new(), Index::default(), 0);
    for (number, item) in items.try_iter()?.enumerate() {
        items.py().check_signals()?;
        let wrong =
            |_| misshapen(number, "a terminal and two offsets from 0 up, since `text` is given");
        let (names, start, end): (Names, usize, usize) =
            as_tuple(&item?).and_then(|it| it.extract()).map_err(wrong)?;
        let bytes = index.byte(text, start).zip(index.byte(text, end));
        let (first, after) = bytes.filter(|_| last <= start && start <= end).ok_or_else(|| {
            let fault = "must lie in the text, and after the token before it";
            PyValueError::new_err(format!("token {number}, from {start} to {end}, {fault}"))
        })?;
        tokens.push((names.terminals(grammar, number)?, first..after));
        last = end;
    }
    Ok(tokens)
}

/// A token from JSON is a list.
fn as_tuple<'py>(item: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
    item.cast::<PySequence>()?.to_tuple()
}

fn misshapen(number: usize, shape: &str) -> PyErr {
    PyTypeError::new_err(format!("token {number} must be {shape}"))
}

pub(crate) fn parse<'t>(
    parser: &Parser,
    tokens: impl IntoIterator<Item = (impl AsRef<[TerminalId]>, Range<usize>)>,
    text: &'t str,
) -> Result<Forest<'t>, ParseError> {
    let mut stream = parser.stream();
    for (terminals, span) in tokens {
        if !stream.feed(terminals.as_ref(), span.clone())? {
            return Err(stream.refusal(terminals.as_ref(), span, text)?.into());
        }
    }
    stream.finish(text)
}
