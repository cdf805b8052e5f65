//! A grammar from its text, or from one of NLTK's objects.

use std::path::{Path, PathBuf};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use spinney::grammar::{Alternative, Expr, Indentation, TerminalId};
use spinney::{Grammar, GrammarError, GrammarReader, Lexer, Like, Limits, Notation};

use crate::errors::grammar_error;
use crate::interrupt::detached;

/// The arguments of `Parser` that only a grammar's text can have.
#[derive(PartialEq)]
pub(crate) struct TextOptions {
    pub(crate) notation: Option<String>,
    pub(crate) like: Option<String>,
    pub(crate) placeholders: bool,
    pub(crate) true_predicates: bool,
    pub(crate) token_rules: Vec<String>,
    pub(crate) ignore: Option<String>,
    pub(crate) name: Option<String>,
    pub(crate) imports: Option<PathBuf>,
}

impl TextOptions {
    const NONE: Self = Self {
        notation: None,
        like: None,
        placeholders: true,
        true_predicates: false,
        token_rules: Vec::new(),
        ignore: None,
        name: None,
        imports: None,
    };

    fn reader(self, text: &str) -> PyResult<GrammarReader> {
        let notation =
            self.notation.map(|it| choose("notation", &it, Notation::ALL)).transpose()?;
        let by_name = || Notation::from_path(Path::new(self.name.as_ref()?));
        let like = self.like.map(|it| choose("like", &it, Like::ALL)).transpose()?;
        if like.is_none() && !self.placeholders {
            return Err(PyValueError::new_err(
                "`placeholders` needs `like`, as without it there are none",
            ));
        }
        let mut reader =
            GrammarReader::new(notation.or_else(by_name).unwrap_or_else(|| Notation::guess(text)));
        reader = like.into_iter().fold(reader, GrammarReader::with_like);
        reader = self.name.as_deref().into_iter().fold(reader, GrammarReader::with_name);
        reader = self.imports.into_iter().fold(reader, GrammarReader::with_imports);
        reader = self.ignore.as_deref().into_iter().fold(reader, GrammarReader::with_ignored);
        reader = self.token_rules.iter().fold(reader, |reader, rule| reader.with_token(rule));
        reader = if self.true_predicates { reader.with_true_predicates() } else { reader };
        Ok(if self.placeholders { reader } else { reader.without_placeholders() })
    }
}

pub(crate) fn read(
    source: &Bound<'_, PyAny>,
    options: TextOptions,
    start: Option<&str>,
    limits: &Limits,
) -> PyResult<Grammar> {
    let Ok(text) = source.cast::<PyString>() else {
        let grammar = from_nltk(source)?;
        if options != TextOptions::NONE {
            let message =
                "the arguments for reading a grammar's text do not go with NLTK's grammar";
            return Err(PyValueError::new_err(message));
        }
        return start.into_iter().try_fold(grammar, Grammar::with_start).map_err(grammar_error);
    };
    let text = text.to_str()?;
    let reader = options.reader(text)?.with_limits(limits.clone());
    let reader = start.into_iter().fold(reader, GrammarReader::with_start);
    detached(source.py(), || reader.read(text))?.map_err(|error| {
        grammar_error(match Path::new(text).is_file() {
            true => error.with_help("this is the path of a file, which `Parser.open` takes"),
            false => error,
        })
    })
}

/// A head, a body of names that each say whether they are a rule's, and a weight.
type Production = (String, Vec<(String, bool)>, f64);

fn from_nltk(grammar: &Bound<'_, PyAny>) -> PyResult<Grammar> {
    let plain = grammar.py().import("spinney._nltk")?.call_method1("productions", (grammar,))?;
    let (start, productions): (String, Vec<Production>) = plain.extract()?;
    let mut builder = Grammar::builder();
    let start = builder.rule(&start);
    builder.start(start).lexer(Lexer::Words);
    for (head, body, weight) in productions {
        let head = builder.rule(&head);
        let body = Expr::sequence(body.iter().map(|(name, is_rule)| match is_rule {
            true => builder.rule(name).into(),
            false => builder.literal(name).into(),
        }));
        builder.alternative(head, Alternative::new(body).with_weight(weight));
    }
    builder.build().map_err(grammar_error)
}

/// The off-side rule with the terminals of these names.
pub(crate) fn indentation(grammar: &Grammar, names: Vec<String>) -> PyResult<Indentation> {
    let wrong = |_| {
        PyValueError::new_err(
            "`indent` names three terminals: the line end, the indent and the dedent",
        )
    };
    let names: [String; 3] = names.try_into().map_err(wrong)?;
    let [newline, indent, dedent] =
        names.map(|name| terminal(grammar, &name).map_err(grammar_error));
    Ok(Indentation::new(newline?, indent?, dedent?))
}

pub(crate) fn terminal(grammar: &Grammar, name: &str) -> Result<TerminalId, GrammarError> {
    grammar.find_terminal(name).ok_or_else(|| {
        GrammarError::new(format!("the grammar has no terminal {name:?}"))
            .with_suggestion(name, grammar.terminals().map(|(_, it)| it.name()))
    })
}

/// The one of `all` that an argument names.
pub(crate) fn choose<T: Copy + ToString>(argument: &str, name: &str, all: &[T]) -> PyResult<T> {
    all.iter().copied().find(|it| it.to_string() == name).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().map(|it| format!("'{}'", it.to_string())));
        PyValueError::new_err(format!("`{argument}` is one of {}, not {name:?}", names.join(", ")))
    })
}
