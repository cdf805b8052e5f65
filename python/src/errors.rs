//! From the library's errors and reports to the classes of `spinney.errors` and `spinney.reports`.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use spinney::ambiguity::{Ambiguity, Explanation};
use spinney::grammar::TerminalId;
use spinney::{Grammar, SyntaxError};

use crate::index::Index;

pyo3::import_exception!(spinney.errors, AmbiguityError);
pyo3::import_exception!(spinney.errors, Error);
pyo3::import_exception!(spinney.errors, GrammarError);
pyo3::import_exception!(spinney.errors, LimitError);
pyo3::import_exception!(spinney.errors, ParseError);

pub(crate) fn limit_error(error: spinney::LimitError) -> PyErr {
    LimitError::new_err((error.to_string(), limit_name(error)))
}

/// The field of `spinney.Limits` that raises it, if one does.
fn limit_name(error: spinney::LimitError) -> &'static str {
    match error {
        spinney::LimitError::Memory(_) => "memory",
        spinney::LimitError::Steps(_) => "steps",
        spinney::LimitError::Timeout(_) => "timeout",
        spinney::LimitError::Nesting(_) => "nesting",
        spinney::LimitError::Automaton(_) => "automaton",
        _ => "size",
    }
}

pub(crate) fn grammar_error(error: spinney::GrammarError) -> PyErr {
    if let Some(limit) = error.limit() {
        return LimitError::new_err((error.to_string(), limit_name(limit)));
    }
    let all = std::iter::once(&error).chain(error.others()).map(ToString::to_string);
    let (line, column) =
        error.place().map(|it| it.position()).map(|it| (it.line, it.column)).unzip();
    GrammarError::new_err((Vec::from_iter(all).join("\n"), line, column))
}

/// A text and the grammar that it was parsed with, which its errors and reports refer to.
pub(crate) struct Input<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) text: &'a str,
    pub(crate) index: &'a Index,
}

impl Input<'_> {
    pub(crate) fn parse_error(&self, py: Python<'_>, error: spinney::ParseError) -> PyErr {
        match error {
            spinney::ParseError::Syntax(error) => {
                self.syntax_error(&error, |it| self.grammar.name(it))
            }
            spinney::ParseError::Limit(limit) => limit_error(limit),
            spinney::ParseError::Ambiguous(why) => match self.explanation(py, &why) {
                Ok(ambiguities) => AmbiguityError::new_err((why.to_string(), ambiguities.unbind())),
                Err(error) => error,
            },
            other => Error::new_err(other.to_string()),
        }
    }

    pub(crate) fn syntax_error<'n>(
        &self,
        error: &SyntaxError,
        name: impl Fn(TerminalId) -> &'n str,
    ) -> PyErr {
        let (span, position) = (self.index.span(self.text, error.span()), error.position());
        let expected = Vec::from_iter(error.expected().iter().map(|&it| name(it).to_owned()));
        let (line, column, may_end) = (position.line, position.column, error.is_end_expected());
        ParseError::new_err((error.to_string(), line, column, span, expected, may_end))
    }

    pub(crate) fn explanation<'py>(
        &self,
        py: Python<'py>,
        explanation: &Explanation,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let class = py.import("spinney.reports")?.getattr("Ambiguity")?;
        let convert = |it: &Ambiguity| {
            let spans = it.occurrences().iter().map(|it| self.index.span(self.text, it.span()));
            let readings = it.readings().iter().map(|it| it.bracketed());
            let (spans, readings) = (PyTuple::new(py, spans)?, PyTuple::new(py, readings)?);
            class.call1((self.grammar.name(it.rule()), spans, readings, it.to_string()))
        };
        let all = explanation.ambiguities().iter().map(convert);
        PyTuple::new(py, all.collect::<PyResult<Vec<_>>>()?)
    }
}
