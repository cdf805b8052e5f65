//! The class `Parser`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyUnicodeDecodeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple, PyType};
use spinney::{Engine, Lexer, ParseError};

use crate::errors::{Input, grammar_error};
use crate::forest::Forest;
use crate::grammar::{self, TextOptions, choose};
use crate::index::Index;
use crate::interrupt::{Pace, detached};
use crate::text::Text;
use crate::tree::Tree;
use crate::{batch, limits, tokens};

/// Parses texts with one grammar. Make it once: threads may share it, and it gets faster with use.
///
/// `grammar` is the text of a grammar, or an `nltk.CFG` or `nltk.PCFG`.
///
/// notation: "lark", "cfg", "bnf", "abnf", "ebnf" or "antlr". By default it is told from the
///     extension of `name`, or else from the text.
/// start: The rule that a sentence derives from.
/// engine: "earley", "cyk" or "derivative". It changes the cost and nothing else.
/// lexer: "contextual", "longest", "words", "scannerless" or "dynamic", in place of the grammar's.
/// like: "lark" or "lark-lalr", to get that parser's lexer and trees.
/// placeholders: With `like`, whether a missing `[item]` leaves a leaf.
/// indent: The names of the terminals for a line end, an indent and a dedent.
/// token_rules: Rules whose nodes become leaves.
/// ignore: A pattern for the text between tokens, in place of what the grammar ignores.
/// whole_words: Let no keyword end in the middle of a word.
/// true_predicates: Take ANTLR's semantic predicates as true.
/// name: What messages call the grammar.
/// imports: The folder from which the grammar may import files. By default it may import none.
/// limits: A `Limits`, for reading the grammar and for each parse.
///
/// Raises `GrammarError` if the grammar has a fault.
#[pyclass(frozen, module = "spinney")]
pub(crate) struct Parser {
    parser: spinney::Parser,
    pace: Pace,
}

#[pymethods]
impl Parser {
    #[new]
    #[pyo3(signature = (
        grammar, *, notation=None, start=None, engine="earley", lexer=None, like=None,
        placeholders=true, indent=None, token_rules=None, ignore=None, whole_words=false,
        true_predicates=false, name=None, imports=None, limits=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]
    fn new(
        grammar: &Bound<'_, PyAny>,
        notation: Option<String>,
        start: Option<Bound<'_, PyAny>>,
        engine: &str,
        lexer: Option<&str>,
        like: Option<String>,
        placeholders: bool,
        indent: Option<Vec<String>>,
        token_rules: Option<Vec<String>>,
        ignore: Option<String>,
        whole_words: bool,
        true_predicates: bool,
        name: Option<String>,
        imports: Option<PathBuf>,
        limits: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let (py, limits) = (grammar.py(), limits::convert(limits)?);
        let (engine, token_rules) =
            (choose("engine", engine, Engine::ALL)?, token_rules.unwrap_or_default());
        let options = TextOptions {
            notation,
            like,
            placeholders,
            true_predicates,
            token_rules,
            ignore,
            name,
            imports,
        };
        // NLTK's start is a `Nonterminal`.
        let start = start.map(|it| it.str()?.extract::<String>()).transpose()?;
        let mut grammar = grammar::read(grammar, options, start.as_deref(), &limits)?;
        if let Some(names) = indent {
            let indentation = grammar::indentation(&grammar, names)?;
            grammar = grammar.with_indentation(indentation);
        }
        if let Some(lexer) = lexer {
            grammar = grammar.with_lexer(choose("lexer", lexer, Lexer::ALL)?);
        }
        compile(py, &if whole_words { grammar.with_whole_words() } else { grammar }, engine, limits)
            .map(|parser| Self { parser, pace: Pace::default() })
    }

    /// A parser for the grammar in a file of UTF-8, which may import the files beside it.
    /// It takes the keyword arguments of `Parser`.
    #[classmethod]
    #[pyo3(signature = (path, **options))]
    fn open<'py>(
        class: &Bound<'py, PyType>,
        path: PathBuf,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let all = PyDict::new(class.py());
        all.set_item("name", path.to_string_lossy())?;
        all.set_item("imports", path.parent().unwrap_or(Path::new("")))?;
        options.into_iter().try_for_each(|it| all.update(it.as_mapping()))?;
        let py = class.py();
        let text =
            (&path).into_pyobject(py)?.call_method1("read_text", ("utf-8",)).map_err(|error| {
                match error.is_instance_of::<PyUnicodeDecodeError>(py) {
                    true => {
                        PyValueError::new_err(format!("{} is not UTF-8: {error}", path.display()))
                    }
                    false => error,
                }
            })?;
        class.call((text,), Some(&all))
    }

    /// The `Forest` of every parse of `text`. Raises `ParseError` if there is none.
    fn parse(&self, py: Python<'_>, text: Text) -> PyResult<Forest> {
        self.run(py, &text, |it| Ok(Forest::new(it.parse(&text)?, it)))
    }

    /// The one `Tree` of `text`. Raises `AmbiguityError` if there are more.
    fn parse_tree(&self, py: Python<'_>, text: Text) -> PyResult<Tree> {
        Tree::of_text(text, self.parser.limits(), |text| {
            self.run(py, text, |it| it.parse_tree(text))
        })
    }

    /// The preferred `Tree` of `text`, sooner than its forest would give it.
    fn first_tree(&self, py: Python<'_>, text: Text) -> PyResult<Tree> {
        Tree::of_text(text, self.parser.limits(), |text| {
            self.run(py, text, |it| it.first_tree(text))
        })
    }

    /// Whether `text` is a sentence. This is much cheaper than a parse.
    fn recognize(&self, py: Python<'_>, text: Text) -> PyResult<bool> {
        self.run(py, &text, |it| match it.recognize(&text) {
            Err(ParseError::Syntax(_)) => Ok(false),
            other => other.map(|()| true),
        })
    }

    /// Parses `text` whatever its errors, and returns a `Recovery`.
    fn recover<'py>(&self, py: Python<'py>, text: Text) -> PyResult<Bound<'py, PyAny>> {
        let (forest, repaired, errors) = self.run(py, &text, |it| {
            let recovery = it.recover(&text)?;
            let forest = Forest::new(recovery.forest().clone(), it);
            Ok((forest, recovery.repaired_text()?, recovery.errors().to_vec()))
        })?;
        let input = Input { grammar: self.parser.grammar(), text: &text, index: &Index::default() };
        let errors =
            PyTuple::new(py, errors.into_iter().map(|it| input.parse_error(py, it.into())))?;
        py.import("spinney.reports")?.call_method1("Recovery", (forest, errors, repaired))
    }

    /// The `Forest` of tokens from a lexer of your own.
    ///
    /// A token is a pair `(terminal, text)`, or a string that is both. With `text`, it is a triple
    /// `(terminal, start, end)`. A terminal is given by its name or by the text that it spells, and a
    /// token that may be several has a list of them in place of the one.
    #[pyo3(signature = (tokens, text=None))]
    fn parse_tokens(&self, tokens: &Bound<'_, PyAny>, text: Option<String>) -> PyResult<Forest> {
        let (py, grammar) = (tokens.py(), self.parser.grammar());
        refuse_string("tokens", tokens)?;
        let (tokens, text) = match text {
            Some(text) => (tokens::of_spans(grammar, tokens, &text)?, text),
            None => tokens::of_words(grammar, tokens)?,
        };
        let tokens = || tokens.iter().map(|(terminals, span)| (terminals, span.clone()));
        self.run(py, &text, |it| Ok(Forest::new(tokens::parse(it, tokens(), &text)?, it)))
    }

    /// Parses many texts on all cores, or on so many `threads`. Returns a list that has for each
    /// text its `Forest`, or the `ParseError` or `LimitError` that `parse` would raise.
    #[pyo3(signature = (texts, *, threads=None))]
    fn parse_batch(
        &self,
        texts: &Bound<'_, PyAny>,
        threads: Option<usize>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        let (py, none) = (texts.py(), || PyValueError::new_err("`threads` must be 1 or more"));
        let threads = threads.map(|it| NonZeroUsize::new(it).ok_or_else(none)).transpose()?;
        refuse_string("texts", texts)?;
        let texts: Vec<Text> =
            texts.try_iter()?.map(|it| it?.extract()).collect::<PyResult<_>>()?;
        let texts = Vec::from_iter(texts.iter().map(|it| &**it));
        let job = |parser: &spinney::Parser, text: &str| {
            parser.parse(text).map(|it| Forest::new(it, parser))
        };
        let results = detached(py, || batch::map(&self.parser, &texts, threads, job))??;
        let convert = |(result, text): (Result<Forest, _>, _)| match result {
            Ok(forest) => forest.into_py_any(py),
            Err(error) => self.error(py, text, error).into_py_any(py),
        };
        results.into_iter().zip(texts).map(convert).collect()
    }

    fn __repr__(&self) -> String {
        let grammar = self.parser.grammar();
        format!("<spinney.Parser of {:?}, {}>", grammar.name(grammar.start()), self.parser.engine())
    }
}

impl Parser {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        text: &str,
        work: impl Fn(&spinney::Parser) -> Result<T, ParseError> + Sync,
    ) -> PyResult<T> {
        self.pace
            .parse(py, text, || work(&self.parser))?
            .map_err(|error| self.error(py, text, error))
    }

    fn error(&self, py: Python<'_>, text: &str, error: ParseError) -> PyErr {
        Input { grammar: self.parser.grammar(), text, index: &Index::default() }
            .parse_error(py, error)
    }
}

pub(crate) fn compile(
    py: Python<'_>,
    grammar: &spinney::Grammar,
    engine: Engine,
    limits: spinney::Limits,
) -> PyResult<spinney::Parser> {
    let switch =
        |it: spinney::Parser| if it.engine() == engine { it } else { it.with_engine(engine) };
    detached(py, || spinney::Parser::within(grammar, limits).map(switch))?.map_err(grammar_error)
}

/// A string can be iterated too, and would be taken as its characters.
fn refuse_string(argument: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
    match value.is_instance_of::<PyString>() {
        true => Err(PyTypeError::new_err(format!("`{argument}` must be a list, not one string"))),
        false => Ok(()),
    }
}
