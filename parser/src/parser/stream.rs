//! Parsing tokens that the caller made.

use std::fmt;
use std::ops::Range;

use spinney_common::engine::{CompiledGrammar, Run};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::store::bytes_of;
use spinney_common::{Forest, LimitError};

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
    spans: Vec<Range<u32>>,
    /// Once a limit is reached, it is the answer to everything.
    limit: Option<LimitError>,
}

impl<'p> TokenStream<'p> {
    pub(super) fn new(grammar: &'p CompiledGrammar, run: Box<dyn Run + 'p>) -> Self {
        Self { grammar, run, spans: Vec::new(), limit: None }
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
        self.run.meter().hold_elsewhere(bytes_of(&self.spans));
        let taken = self.attempt(|run| run.feed(class))?;
        self.spans.extend(taken.then_some(start..end));
        Ok(taken)
    }

    /// The terminals that may come next, in rising order.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let mut expected = self.attempt(|run| run.expected())?;
        expected.pop_if(|last| *last == self.grammar.end());
        Ok(expected)
    }

    /// Whether the tokens so far are a sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn is_complete(&mut self) -> Result<bool, LimitError> {
        Ok(self.attempt(|run| run.expected())?.last() == Some(&self.grammar.end()))
    }

    /// Ends the input, and returns every parse. Leaves take their text from `text`.
    ///
    /// # Errors
    ///
    /// If the tokens are no sentence, their spans do not fit `text`, or a limit is reached.
    pub fn finish(mut self, text: &str) -> Result<Forest<'_>, ParseError> {
        let end = self.grammar.end();
        self.attempt(|run| run.feed(end.into()))?;
        match self.run.forest()? {
            Some(forest) => forest.with_text(text, self.spans).ok_or(ParseError::Spans),
            None => {
                let expected = self.run.expected()?;
                Err(SyntaxError::new(self.grammar, text, text.len()..text.len(), &[], expected)
                    .into())
            }
        }
    }

    fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut dyn Run) -> Result<T, LimitError>,
    ) -> Result<T, LimitError> {
        let result = self.limit.map_or_else(|| work(&mut *self.run), Err);
        result.inspect_err(|&limit| self.limit = Some(limit))
    }
}

impl fmt::Debug for TokenStream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokenStream").field("tokens", &self.spans.len()).finish_non_exhaustive()
    }
}
