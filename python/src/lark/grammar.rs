//! A grammar that is read like Lark, with the tables for making Lark's trees of it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use pyo3::prelude::*;
use spinney::grammar::{Alternative, Expr, RuleId, Shape, TerminalId};
use spinney::{Grammar, GrammarReader, Importer, LarkOptions, Lexer, Like, Notation, Source};

use crate::errors::grammar_error;
use crate::grammar::choose;
use crate::limits;

/// `spinney.lark._options.Reading`.
#[derive(FromPyObject)]
struct Reading<'py> {
    like: String,
    lexer: String,
    placeholders: bool,
    keeps_all_tokens: bool,
    pattern_flags: String,
    uses_regex_package: bool,
    priority_factor: i32,
    tries_every_match: bool,
    starts: Vec<String>,
    kept_terminals: Vec<String>,
    is_lexer_only: bool,
    limits: Option<Bound<'py, PyAny>>,
}

/// A Python function that finds a module's name and text, and the first exception that it raised.
#[derive(Debug)]
struct Finder<'py>(Bound<'py, PyAny>, RefCell<Option<PyErr>>);

impl Importer for Finder<'_> {
    fn import(&self, path: &[String], is_relative: bool, from: Option<&str>) -> Option<Source> {
        let found = self
            .0
            .call1((path, is_relative, from))
            .and_then(|it| it.extract::<Option<(String, String)>>());
        let (name, text) =
            found.map_err(|error| _ = self.1.borrow_mut().get_or_insert(error)).ok()??;
        Some(Source::new(Some(&name), &text))
    }
}

/// What becomes of the nodes of one alternative.
pub(super) struct Production {
    /// The index of its name in `labels`.
    pub(super) label: usize,
    pub(super) shape: Shape,
    /// For each child, whether it is a token that no tree shows.
    pub(super) hides: Box<[bool]>,
}

pub(super) struct Tables {
    pub(super) grammar: Grammar,
    pub(super) limits: spinney::Limits,
    productions: Vec<Vec<Production>>,
    /// The names of nodes, and whether each is an alias.
    labels: Vec<(String, bool)>,
    types: HashMap<String, TerminalId>,
}

impl Tables {
    fn new(grammar: Grammar, limits: spinney::Limits) -> Self {
        let (mut labels, mut known) = (Vec::new(), HashMap::new());
        let mut production = |rule: &spinney::grammar::Rule, alternative: &Alternative| {
            let name = (
                alternative.alias().unwrap_or(rule.label()).to_owned(),
                alternative.alias().is_some(),
            );
            let label = *known.entry(name).or_insert_with_key(|name| {
                labels.push(name.clone());
                labels.len() - 1
            });
            let shape = match rule.shape() {
                Shape::InlineSingle if alternative.alias().is_some() => Shape::Keep,
                shape => shape,
            };
            let Expr::Sequence(children) = alternative.body() else {
                unreachable!("to be like Lark, each alternative is expanded to a sequence")
            };
            Production {
                label,
                shape,
                hides: children.iter().map(|it| matches!(it, Expr::Hidden(_))).collect(),
            }
        };
        let productions = grammar
            .rules()
            .map(|(_, rule)| rule.alternatives().iter().map(|it| production(rule, it)).collect())
            .collect();
        let types =
            grammar.terminals().map(|(id, it)| (it.name_in_lark().to_owned(), id)).collect();
        Self { grammar, limits, productions, labels, types }
    }

    pub(super) fn production(&self, rule: RuleId, alternative: usize) -> &Production {
        &self.productions[rule.index()][alternative]
    }

    /// The terminal whose tokens have this type.
    pub(super) fn terminal(&self, name: &str) -> Option<TerminalId> {
        self.types.get(name).copied()
    }

    pub(super) fn name(&self, terminal: TerminalId) -> &str {
        self.grammar.terminal(terminal).name_in_lark()
    }
}

#[pyclass(frozen, module = "spinney._native")]
pub(crate) struct LarkGrammar(pub(super) Arc<Tables>);

#[pymethods]
impl LarkGrammar {
    #[new]
    fn new(
        text: &str,
        name: &str,
        reading: Reading<'_>,
        finder: Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let (finder, limits) =
            (Finder(finder, RefCell::default()), limits::convert(reading.limits.as_ref())?);
        let options = LarkOptions {
            keeps_all_tokens: reading.keeps_all_tokens,
            pattern_flags: &reading.pattern_flags,
            uses_regex_package: reading.uses_regex_package,
            priority_factor: Some(reading.priority_factor),
            tries_every_match: reading.tries_every_match,
            starts: &reading.starts,
            kept_terminals: &reading.kept_terminals,
            is_lexer_only: reading.is_lexer_only,
            importer: Some(&finder),
        };
        let reader = GrammarReader::new(Notation::Lark)
            .with_name(name)
            .with_like(choose("like", &reading.like, Like::ALL)?)
            .with_limits(limits.clone());
        let reader = if reading.placeholders { reader } else { reader.without_placeholders() };
        let grammar = reader.read_with(text, &options);
        finder.1.take().map_or(Ok(()), Err)?;
        let grammar = grammar.map_err(grammar_error)?.with_lexer(choose(
            "lexer",
            &reading.lexer,
            Lexer::ALL,
        )?);
        Ok(Self(Arc::new(Tables::new(grammar, limits))))
    }

    /// The names of nodes, and whether each is an alias.
    fn labels(&self) -> Vec<(String, bool)> {
        self.0.labels.clone()
    }

    /// For each terminal: its type, how it is written, whether it has a pattern, and whether it is
    /// ignored.
    fn terminals(&self) -> Vec<(&str, &str, bool, bool)> {
        let terminals = self.0.grammar.terminals().map(|(_, it)| it);
        terminals
            .map(|it| (it.name_in_lark(), it.name(), it.pattern().is_some(), it.is_ignored()))
            .collect()
    }
}
