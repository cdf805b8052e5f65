//! A parser for one start rule, whose results are Lark's objects.

use std::sync::Arc;

use pyo3::prelude::*;
use spinney::grammar::{Indentation, TerminalId};
use spinney::{Engine, Forest, ParseError, Parser};

use super::build::{Builder, Leaves};
use super::grammar::{LarkGrammar, Tables};
use super::objects::{Factory, Object};
use super::{ambiguous, walk};
use crate::collector::without_collector;
use crate::errors::{Input, grammar_error, limit_error};
use crate::grammar::choose;
use crate::index::Index;
use crate::interrupt::{Pace, detached};
use crate::parser::compile;

/// From this many bytes on, Python's cycle collector waits while a tree is made.
const LONG_TEXT: usize = 1 << 13;

/// The attributes of a `lark.indenter.Indenter`.
#[derive(FromPyObject)]
struct Indenter {
    #[pyo3(attribute("NL_type"))]
    newline: String,
    #[pyo3(attribute("INDENT_type"))]
    indent: String,
    #[pyo3(attribute("DEDENT_type"))]
    dedent: String,
    #[pyo3(attribute("OPEN_PAREN_types"))]
    opening: Vec<String>,
    #[pyo3(attribute("CLOSE_PAREN_types"))]
    closing: Vec<String>,
    tab_len: usize,
}

impl Indenter {
    fn rule(&self, tables: &Tables) -> Option<Indentation> {
        let [newline, indent, dedent] =
            [&self.newline, &self.indent, &self.dedent].map(|it| tables.terminal(it));
        let [opening, closing] = [&self.opening, &self.closing]
            .map(|names| Vec::from_iter(names.iter().filter_map(|it| tables.terminal(it))));
        // Brackets are only counted, so any may pair with any.
        let pairs =
            opening.iter().flat_map(|&open| closing.iter().map(move |&close| [open, close]));
        let rule = Indentation::new(newline?, indent?, dedent?).with_brackets(pairs);
        (opening.is_empty() == closing.is_empty()).then(|| rule.with_tab(self.tab_len))
    }
}

#[pyclass(frozen, module = "spinney._native")]
pub(crate) struct LarkParser {
    pub(super) parser: Parser,
    pub(super) tables: Arc<Tables>,
    pace: Pace,
}

#[pymethods]
impl LarkParser {
    #[new]
    fn new(
        py: Python<'_>,
        grammar: &LarkGrammar,
        start: &str,
        engine: &str,
        indenter: Option<Indenter>,
    ) -> PyResult<Self> {
        let tables = grammar.0.clone();
        let mut grammar = tables.grammar.clone().with_start(start).map_err(grammar_error)?;
        if let Some(indenter) = indenter {
            let unfit =
                || grammar_error(spinney::GrammarError::new("the indenter needs other terminals"));
            grammar = grammar.with_indentation(indenter.rule(&tables).ok_or_else(unfit)?);
        }
        let parser =
            compile(py, &grammar, choose("engine", engine, Engine::ALL)?, tables.limits.clone())?;
        Ok(Self { parser, tables, pace: Pace::default() })
    }

    /// `None` and the tree of `text`, or a `ParseError` with Lark's names for terminals and `None`.
    /// That is not raised, or it could not be told from one that a transformer raises.
    fn parse<'py>(
        &self,
        text: &str,
        factory: Factory<'py>,
    ) -> PyResult<(Option<PyErr>, Option<Object<'py>>)> {
        let (py, index) = (factory.py(), Index::default());
        match self.pace.parse(py, text, || self.parser.parse(text))? {
            Ok(forest) => {
                Ok((None, Some(self.convert(&forest, Leaves::Text(text, index), &factory)?)))
            }
            Err(error @ ParseError::Syntax(_)) => {
                Ok((Some(self.error(py, text, &index, error)), None))
            }
            Err(error) => Err(self.error(py, text, &index, error)),
        }
    }

    /// Why `text` has several trees, or nothing.
    fn explain(&self, py: Python<'_>, text: &str) -> PyResult<String> {
        let explain =
            || Some(spinney::ambiguity::explain(&self.parser.parse(text).ok()?).ok()?.to_string());
        Ok(detached(py, explain)?.unwrap_or_default())
    }
}

impl LarkParser {
    pub(super) fn convert<'py>(
        &self,
        forest: &Forest<'_>,
        leaves: Leaves<'_, 'py>,
        factory: &Factory<'py>,
    ) -> PyResult<Object<'py>> {
        let (py, added) = (factory.py(), self.added());
        let builder =
            Builder { tables: &self.tables, factory, leaves, added, previous: 0..0, steps: 0 };
        let is_long = forest.text().len() >= LONG_TEXT && !factory.has_callbacks();
        if factory.shows_ambiguity && forest.is_ambiguous() {
            // The forest gives each of its nodes an id when it is first asked for one.
            detached(py, || _ = forest.root())?;
            return without_collector(py, !factory.has_callbacks(), || {
                ambiguous::convert(builder, forest)
            });
        }
        // Letting go of the GIL can cost 5 ms, and the one tree of a forest is there already.
        let tree = if forest.is_ambiguous() {
            detached(py, || forest.first_tree())?
        } else {
            forest.first_tree()
        };
        let tree = tree.map_err(limit_error)?;
        without_collector(py, is_long, || walk::convert(builder, tree))
    }

    fn added(&self) -> Option<[TerminalId; 2]> {
        let [_, indent, dedent] = self.parser.grammar().indentation()?.terminals();
        Some([indent, dedent])
    }

    pub(super) fn error(
        &self,
        py: Python<'_>,
        text: &str,
        index: &Index,
        error: ParseError,
    ) -> PyErr {
        let input = Input { grammar: self.parser.grammar(), text, index };
        match error {
            ParseError::Syntax(error) => input.syntax_error(&error, |it| self.tables.name(it)),
            other => input.parse_error(py, other),
        }
    }
}
