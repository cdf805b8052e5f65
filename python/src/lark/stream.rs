//! A lexer and a parser that Python drives a token at a time.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use pyo3::prelude::*;
use pyo3::types::PyList;
use self_cell::self_cell;
use spinney::grammar::TerminalId;
use spinney::{Lexer, LimitError, ParseError, Parser, Scanner, TokenStream};

use super::build::{Leaves, extent_of};
use super::objects::{Factory, Object};
use super::parser::LarkParser;
use crate::errors::{grammar_error, limit_error};
use crate::index::Index;
use crate::interrupt::{detached, watched};
use crate::tokens;

self_cell! {
    struct StreamCell {
        owner: Parser,
        #[not_covariant]
        dependent: TokenStream,
    }
}

/// An engine at work on a stream, and how many of the stream's tokens it has read.
struct Run {
    stream: Weak<()>,
    cell: StreamCell,
    read: usize,
}

thread_local! {
    /// A run cannot leave its thread, and a Python object can. So each thread keeps its own runs.
    static RUNS: RefCell<Vec<Run>> = RefCell::default();
}

/// The tokens so far.
#[pyclass(module = "spinney._native")]
pub(crate) struct LarkStream {
    parser: Py<LarkParser>,
    terminals: Vec<TerminalId>,
    /// Its runs point to this.
    identity: Arc<()>,
}

impl LarkStream {
    /// Takes its run on this thread, and drops those whose streams are gone.
    fn take_run(&self) -> Option<Run> {
        let take = |runs: &mut Vec<Run>| {
            runs.retain(|it| it.stream.strong_count() > 0);
            let at =
                runs.iter().rposition(|it| it.stream.as_ptr() == Arc::as_ptr(&self.identity))?;
            Some(runs.swap_remove(at))
        };
        RUNS.try_with(|it| take(&mut it.borrow_mut())).ok()?
    }

    /// Does some work with this thread's run, which first reads any tokens that it has missed.
    fn with_run<T>(
        &mut self,
        work: impl FnOnce(&mut TokenStream<'_>, &mut Vec<TerminalId>) -> Result<T, LimitError>,
    ) -> PyResult<T> {
        let mut run = self.take_run().unwrap_or_else(|| {
            let cell = StreamCell::new(self.parser.get().parser.clone(), |it| it.stream());
            Run { stream: Arc::downgrade(&self.identity), cell, read: 0 }
        });
        let result = watched(|| {
            run.cell.with_dependent_mut(|_, stream| {
                self.terminals[run.read..]
                    .iter()
                    .try_for_each(|&it| stream.feed(&[it], 0..0).map(drop))?;
                work(stream, &mut self.terminals)
            })
        });
        let answer = result?.map_err(limit_error)?;
        RUNS.with_borrow_mut(|runs| runs.push(Run { read: self.terminals.len(), ..run }));
        Ok(answer)
    }
}

impl Drop for LarkStream {
    fn drop(&mut self) {
        self.take_run();
    }
}

#[pymethods]
impl LarkStream {
    #[new]
    fn new(parser: Py<LarkParser>) -> Self {
        Self { parser, terminals: Vec::new(), identity: Arc::default() }
    }

    fn copy(&self, py: Python<'_>) -> Self {
        Self {
            parser: self.parser.clone_ref(py),
            terminals: self.terminals.clone(),
            identity: Arc::default(),
        }
    }

    /// Reads a token of this type. If no sentence goes on that way, returns `False`.
    fn feed(&mut self, name: &str) -> PyResult<bool> {
        let Some(terminal) = self.parser.get().tables.terminal(name) else { return Ok(false) };
        self.with_run(|stream, terminals| {
            let is_taken = stream.feed(&[terminal], 0..0)?;
            terminals.extend(is_taken.then_some(terminal));
            Ok(is_taken)
        })
    }

    /// The types that may come next.
    fn expected(&mut self) -> PyResult<Vec<&str>> {
        let expected = self.with_run(|it, _| it.expected())?;
        Ok(expected.into_iter().map(|it| self.parser.get().tables.name(it)).collect())
    }

    fn is_complete(&mut self) -> PyResult<bool> {
        self.with_run(|it, _| it.is_complete())
    }

    /// The tree whose leaves are `tokens`, which are those that it has read. They are read again, so
    /// that the stream can go on and the forest is made without the GIL.
    fn finish<'py>(
        &self,
        tokens: Bound<'py, PyList>,
        factory: Factory<'py>,
    ) -> PyResult<Object<'py>> {
        let (parser, text) = (self.parser.get(), " ".repeat(self.terminals.len()));
        let spans = self.terminals.iter().zip(0..).map(|(&it, at)| ([it], at..at + 1));
        let forest = detached(factory.py(), || tokens::parse(&parser.parser, spans, &text))?;
        let forest =
            forest.map_err(|error| parser.error(factory.py(), &text, &Index::default(), error))?;
        parser.convert(&forest, Leaves::Objects(tokens), &factory)
    }
}

type TextScanner<'a> = Scanner<'a, 'a>;

self_cell! {
    struct ScannerCell {
        owner: (Parser, String),
        #[not_covariant]
        dependent: TextScanner,
    }
}

/// The lexer at work on a text.
#[pyclass(module = "spinney._native")]
pub(crate) struct LarkLexer {
    parser: Py<LarkParser>,
    /// The mutex is never locked. It only makes the class `Sync`.
    cell: Mutex<ScannerCell>,
    index: Index,
    /// The terminals that it looks for whatever a stream expects.
    always: Vec<TerminalId>,
    /// The offset of the next character.
    #[pyo3(get)]
    offset: usize,
}

#[pymethods]
impl LarkLexer {
    #[new]
    fn new(
        parser: Py<LarkParser>,
        text: String,
        always: Vec<String>,
        gives_ignored: bool,
    ) -> PyResult<Self> {
        let cell = ScannerCell::try_new((parser.get().parser.clone(), text), |(parser, text)| {
            parser.scanner(text).map(|it| if gives_ignored { it.with_ignored() } else { it })
        });
        let always = always.iter().filter_map(|it| parser.get().tables.terminal(it)).collect();
        Ok(Self {
            parser,
            cell: cell.map_err(grammar_error)?.into(),
            index: Index::default(),
            always,
            offset: 0,
        })
    }

    /// Goes on from this offset.
    fn seek(&mut self, offset: usize) {
        let cell = self.cell.get_mut().unwrap_or_else(PoisonError::into_inner);
        cell.with_dependent_mut(|(_, text), it| {
            it.seek(self.index.byte(text, offset).unwrap_or(text.len()))
        });
        self.offset = offset;
    }

    /// The next token, or `None` at the end. It looks first among those that `stream` expects.
    fn next<'py>(
        &mut self,
        factory: Factory<'py>,
        stream: Option<&mut LarkStream>,
    ) -> PyResult<Option<Object<'py>>> {
        let mut expected = stream.map(|it| it.with_run(|it, _| it.expected())).transpose()?;
        if let Some(expected) = expected.as_mut().filter(|_| !self.always.is_empty()) {
            expected.extend(&self.always);
            expected.sort_unstable();
            expected.dedup();
        }
        let cell = self.cell.get_mut().unwrap_or_else(PoisonError::into_inner);
        cell.with_dependent_mut(|(_, text), scanner| {
            let Some(found) = watched(|| scanner.next_among(expected.as_deref()))? else {
                return Ok(None);
            };
            let token = found.map_err(|error: ParseError| {
                self.parser.get().error(factory.py(), text, &self.index, error)
            })?;
            self.offset = self.index.span(text, token.span()).1;
            let extent = extent_of(text, &self.index, token.span(), Lexer::Longest);
            factory.token(token.terminals()[0], token.text(), extent).map(Some)
        })
    }
}
