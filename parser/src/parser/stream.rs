//! Parsing tokens that the caller made.
//!
//! An engine's run cannot go back. So from the first mark on, tokens are only checked against a
//! [`Prefix`], and the engine gets those that are left when the input is finished.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use spinney_common::engine::{CompiledGrammar, Run, TokenClass};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::store::bytes_of;
use spinney_common::{Forest, LimitError};
use spinney_earley::Earley;
use spinney_earley::prefixes::{Prefix, Prefixes};

use super::{ParseError, SyntaxError};

/// An input that arrives one token at a time, from [`Parser::stream`](super::Parser::stream).
///
/// ```
/// let parser = spinney::Parser::from_lark("start: NAME (\",\" NAME)*\n%declare NAME")?;
/// let [name, comma] = ["NAME", ","].map(|it| parser.grammar().find_terminal(it).unwrap());
///
/// let mut stream = parser.stream();
/// assert!(stream.feed(&[name], 0..2)?);
/// assert!(!stream.feed(&[name], 2..3)?, "a refused token changes nothing");
/// assert_eq!(stream.expected()?, [comma]);
/// assert!(stream.feed(&[comma], 2..3)? && stream.feed(&[name], 4..6)?);
/// assert_eq!(stream.finish("ab, cd")?.first_tree()?.to_string(), r#"(start "ab" "cd")"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TokenStream<'p> {
    grammar: &'p CompiledGrammar,
    run: Box<dyn Run + 'p>,
    classes: Vec<TokenClass>,
    spans: Vec<Range<u32>>,
    /// Once a limit is reached, it is the answer to everything.
    limit: Option<LimitError>,
    earley: &'p OnceLock<Earley>,
    marked: Option<Box<Marked<'p>>>,
}

/// What a stream keeps once it has been marked.
struct Marked<'p> {
    prefixes: Prefixes<'p>,
    /// The number of tokens that the engine has had, and the prefix there and after each later token.
    fed: usize,
    path: Vec<Prefix>,
    /// The marks that it has not gone back past, and how many it has made.
    marks: Vec<Mark>,
    made: usize,
}

/// A place in a [`TokenStream`] to [go back](TokenStream::rewind) to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    number: usize,
    tokens: usize,
}

impl<'p> TokenStream<'p> {
    pub(super) fn new(
        grammar: &'p CompiledGrammar,
        run: Box<dyn Run + 'p>,
        earley: &'p OnceLock<Earley>,
    ) -> Self {
        Self {
            grammar,
            run,
            classes: Vec::new(),
            spans: Vec::new(),
            limit: None,
            earley,
            marked: None,
        }
    }

    /// Reads a token that may be any of `terminals`, and lies at `span` in the text that
    /// [`finish`](Self::finish) will be given. If no sentence goes on that way, returns `false` and
    /// changes nothing.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn feed(
        &mut self,
        terminals: &[TerminalId],
        span: Range<usize>,
    ) -> Result<bool, LimitError> {
        let (Ok(start), Ok(end)) = (span.start.try_into(), span.end.try_into()) else {
            return Err(LimitError::Size);
        };
        if terminals.contains(&self.grammar.end()) {
            return Ok(false);
        }
        let class = self.grammar.class(terminals);
        self.run.meter().hold_elsewhere(bytes_of(&self.spans) + bytes_of(&self.classes));
        let taken = self.attempt(|Self { run, marked, .. }| {
            let Some(Marked { prefixes, path, .. }) = marked.as_deref_mut() else {
                return run.feed(class);
            };
            let next = prefixes.after(path[path.len() - 1], class, run.meter())?;
            Ok(next.map(|it| path.push(it)).is_some())
        })?;
        self.classes.extend(taken.then_some(class));
        self.spans.extend(taken.then_some(start..end));
        Ok(taken)
    }

    /// The error for a token that [`feed`](Self::feed) has refused, which lies at `span` in `text`.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn refusal(
        &mut self,
        terminals: &[TerminalId],
        span: Range<usize>,
        text: &str,
    ) -> Result<SyntaxError, LimitError> {
        let start = text.floor_char_boundary(span.start);
        let span = start..text.ceil_char_boundary(span.end).max(start);
        let known = Vec::from_iter(terminals.iter().copied().filter(|&it| it < self.grammar.end()));
        Ok(SyntaxError::new(self.grammar, text, span, &known, self.expected_or_end()?))
    }

    /// The terminals that may come next, in rising order.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let mut expected = self.expected_or_end()?;
        expected.pop_if(|last| *last == self.grammar.end());
        Ok(expected)
    }

    /// Whether the tokens so far are a sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn is_complete(&mut self) -> Result<bool, LimitError> {
        Ok(self.expected_or_end()?.last() == Some(&self.grammar.end()))
    }

    /// Marks the place after the tokens so far. The first mark reads them again, and later ones and
    /// going back cost next to nothing. Tokens that are taken back hold their memory until the end.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn mark(&mut self) -> Result<Mark, LimitError> {
        let mut marked = match self.marked.take() {
            Some(marked) => marked,
            None => self.attempt(|Self { grammar, run, classes, earley, .. }| {
                let mut prefixes =
                    earley.get_or_init(|| Earley::new(grammar)).prefixes(run.meter().limits());
                let step = |prefix, &class| {
                    prefixes.after(prefix, class, run.meter()).map(Option::unwrap_or_default)
                };
                let path = vec![classes.iter().try_fold(Prefix::EMPTY, step)?];
                Ok(Box::new(Marked {
                    prefixes,
                    fed: classes.len(),
                    path,
                    marks: Vec::new(),
                    made: 0,
                }))
            })?,
        };
        let mark = Mark { number: marked.made, tokens: self.spans.len() };
        marked.made += 1;
        marked.marks.push(mark);
        self.marked = Some(marked);
        Ok(mark)
    }

    /// Takes back the tokens after one of its marks, and says whether it could. A mark that it
    /// has gone back past is void.
    pub fn rewind(&mut self, mark: Mark) -> bool {
        let Some(marked) = &mut self.marked else { return false };
        let found = marked.marks.binary_search_by_key(&mark.number, |it| it.number);
        if !found.is_ok_and(|index| marked.marks[index] == mark) {
            return false;
        }
        let tokens = mark.tokens;
        marked.marks.truncate(marked.marks.partition_point(|it| it.tokens <= tokens));
        marked.path.truncate(1 + tokens - marked.fed);
        self.classes.truncate(tokens);
        self.spans.truncate(tokens);
        true
    }

    /// The index and the span of the first token that does not slice `text`, or that begins before the
    /// last one ends. With such a token, [`finish`](Self::finish) gives [`ParseError::Spans`].
    pub fn misplaced(&self, text: &str) -> Option<(usize, Range<usize>)> {
        let mut end = 0;
        let mut spans = self.spans.iter().map(|it| it.start as usize..it.end as usize).enumerate();
        spans.find(|(_, it)| {
            it.start < std::mem::replace(&mut end, it.end) || text.get(it.clone()).is_none()
        })
    }

    /// Ends the input, and returns every parse. Leaves take their text from `text`.
    ///
    /// # Errors
    ///
    /// If the tokens are no sentence, their spans do not fit `text`, or a limit is reached.
    pub fn finish(mut self, text: &str) -> Result<Forest<'_>, ParseError> {
        self.attempt(|Self { grammar, run, classes, marked, .. }| {
            run.feed_all(marked.take().map_or(&[], |it| &classes[it.fed..]))?;
            run.feed(grammar.end().into())
        })?;
        match self.run.take_forest()? {
            Some(forest) => forest.with_text(text, self.spans).ok_or(ParseError::Spans),
            None => Err(self.refusal(&[], text.len()..text.len(), text)?.into()),
        }
    }

    fn expected_or_end(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        self.attempt(|Self { run, marked, .. }| match marked.as_deref_mut() {
            Some(Marked { prefixes, path, .. }) => {
                prefixes.expected(path[path.len() - 1], run.meter()).map(<[_]>::to_vec)
            }
            None => run.expected(),
        })
    }

    fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, LimitError>,
    ) -> Result<T, LimitError> {
        let result = self.limit.map_or_else(|| work(self), Err);
        result.inspect_err(|&limit| self.limit = Some(limit))
    }
}

impl fmt::Debug for TokenStream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokenStream").field("tokens", &self.spans.len()).finish_non_exhaustive()
    }
}
