//! A grammar's lexer on its own.

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use spinney_common::engine::{CompiledGrammar, TokenClass};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::{Locator, Meter};
use spinney_common::{GrammarError, Lexer, LimitError};

use super::{ParseError, Parser, SyntaxError, Token, TokenStream};
use crate::lex::{Blocks, Lexeme, Modes, Nesting, Stepper, Tokenizer, margin};

impl Parser {
    /// The tokens of `text`, with no parse. The scannerless and dynamic lexers need a parse to tell
    /// where a token ends, so in their place it has the contextual one.
    ///
    /// # Errors
    ///
    /// If the contextual lexer cannot do that for this grammar.
    pub fn scanner<'t>(&self, text: &'t str) -> Result<Scanner<'_, 't>, GrammarError> {
        let (tokenizer, compiled) = if self.has_whole_tokens() {
            (self.tokenizer(), self.compiled())
        } else {
            let contextual = || {
                Tokenizer::new(
                    &self.grammar().clone().with_lexer(Lexer::Contextual),
                    0,
                    &self.limits,
                )
            };
            let (tokenizer, compiled) =
                self.helpers.scanning.get_or_init(contextual).as_ref().map_err(Clone::clone)?;
            (tokenizer, compiled)
        };
        Ok(Scanner {
            compiled,
            stepper: Stepper::new(tokenizer, text, &self.limits),
            blocks: tokenizer.blocks(),
            meter: Meter::new(&self.limits),
            locator: Locator::new(text),
            at: 0,
            modes: Modes::FIRST,
            nesting: Nesting::default(),
            ready: VecDeque::new(),
            gives_ignored: false,
        })
    }
}

/// A lexer at work on a text, from [`Parser::scanner`]. It follows modes and indentation.
///
/// As an iterator, it takes the best match among all terminals. Text that is no token is an error,
/// after which it goes on. With a [`TokenStream`], tokens can be changed on their way to the parser:
///
/// ```
/// let parser = spinney::Parser::from_lark(r#"
///     start: TYPE NAME
///     NAME: /[a-z]+/
///     %declare TYPE
///     %ignore " "
/// "#)?;
/// let (text, type_name) = ("size n", parser.grammar().find_terminal("TYPE").unwrap());
/// let (mut scanner, mut stream) = (parser.scanner(text)?, parser.stream());
/// while let Some(token) = scanner.next_for(&mut stream).transpose()? {
///     let terminals = if token.text() == "size" { &[type_name] } else { token.terminals() };
///     if !stream.feed(terminals, token.span())? {
///         return Err(stream.refusal(terminals, token.span(), text)?.into());
///     }
/// }
/// assert_eq!(stream.finish(text)?.first_tree()?.to_string(), r#"(start "size" "n")"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Scanner<'p, 't> {
    compiled: &'p CompiledGrammar,
    stepper: Stepper<'p, 't>,
    blocks: Option<Blocks<'p>>,
    meter: Meter,
    locator: Locator<'t>,
    at: usize,
    modes: Modes,
    nesting: Nesting,
    ready: VecDeque<Result<Token<'t>, ParseError>>,
    gives_ignored: bool,
}

impl<'t> Scanner<'_, 't> {
    /// Gives ignored text too, such as comments, as tokens that [say so](Token::is_ignored).
    #[must_use]
    pub fn with_ignored(self) -> Self {
        Self { gives_ignored: true, ..self }
    }

    /// Goes on from this byte, in the modes and the blocks that it is in.
    #[doc(hidden)]
    pub fn seek(&mut self, offset: usize) {
        self.at = self.stepper.text.ceil_char_boundary(offset);
        self.ready.clear();
    }

    /// The next token. The contextual lexer looks first among the terminals that `stream` expects.
    pub fn next_for(
        &mut self,
        stream: &mut TokenStream<'_>,
    ) -> Option<Result<Token<'t>, ParseError>> {
        let is_asked =
            self.ready.is_empty() && self.compiled.grammar().lexer() == Lexer::Contextual;
        match is_asked.then(|| stream.expected()).transpose() {
            Ok(expected) => self.next_among(expected.as_deref()),
            Err(limit) => Some(Err(limit.into())),
        }
    }

    /// The next token. It looks first among the `expected` terminals, which are in rising order.
    #[doc(hidden)]
    pub fn next_among(
        &mut self,
        expected: Option<&[TerminalId]>,
    ) -> Option<Result<Token<'t>, ParseError>> {
        let length = self.stepper.text.len();
        while self.ready.is_empty() && self.at < length {
            if let Err(limit) = self.read(expected) {
                (self.at, self.nesting) = (length, Nesting::default());
                return Some(Err(limit.into()));
            }
        }
        if self.ready.is_empty() {
            self.begin_line(length..length);
        }
        self.ready.pop_front()
    }

    /// Reads one match.
    fn read(&mut self, expected: Option<&[TerminalId]>) -> Result<(), LimitError> {
        let (start, modes, text) = (self.at, self.modes, self.stepper.text);
        let mut found = expected
            .map(|it| self.stepper.read(start, modes, Some(it), &mut self.meter))
            .transpose()?
            .flatten();
        if found.is_none() {
            found = self.stepper.read(start, modes, None, &mut self.meter)?;
        }
        self.meter.spend(8, || 0)?;
        let Some(Lexeme { end, token, terminal, modes, is_ignorable, .. }) = found else {
            self.at = self.stepper.end_of_unknown(start, modes, &mut self.meter)?;
            let error = self.error(start..self.at, expected);
            self.ready.push_back(Err(error.into()));
            return Ok(());
        };
        (self.at, self.modes) = (end, modes);
        // A terminal that is both ignored and used is skipped where it does not fit.
        let fits = |class: &TokenClass| {
            expected.is_some_and(|all| {
                self.compiled.terminals(*class).iter().any(|it| all.contains(it))
            })
        };
        let token = token.filter(|class| !is_ignorable || fits(class));
        let passed = token.and_then(|class| match &self.blocks {
            Some(blocks) => blocks.pass(&mut self.nesting, class).map(|it| (class, it)),
            None => Some((class, false)),
        });
        match passed {
            Some((class, is_line_end)) => {
                self.push(self.compiled.terminals(class).to_vec(), start..end, false);
                margin(text, start..end)
                    .filter(|_| is_line_end)
                    .into_iter()
                    .for_each(|it| self.begin_line(it));
            }
            None if self.gives_ignored => self.push(Vec::from_iter(terminal), start..end, true),
            None => {}
        }
        Ok(())
    }

    /// Adds a line's indent or dedents. They are empty, as a stream's tokens must not overlap.
    fn begin_line(&mut self, margin: Range<usize>) {
        let (text, mut added) = (self.stepper.text, Vec::new());
        let Some(blocks) = &mut self.blocks else { return };
        let width = blocks.measure(&text[margin.clone()]);
        let begun = blocks.begin_line(&mut self.nesting, width, |it| added.push(it));
        added.into_iter().for_each(|it| {
            self.push(self.compiled.terminals(it).to_vec(), margin.end..margin.end, false)
        });
        if let Err(how) = begun {
            let error = self.error(margin.end..text.ceil_char_boundary(margin.end + 1), None);
            self.ready.push_back(Err(error.misindented(&how).into()));
        }
    }

    fn push(&mut self, terminals: Vec<TerminalId>, span: Range<usize>, is_ignored: bool) {
        let (start, text) = (span.start, &self.stepper.text[span]);
        self.ready.push_back(Ok(Token { terminals, start, text, is_ignored }));
    }

    fn error(&mut self, span: Range<usize>, expected: Option<&[TerminalId]>) -> SyntaxError {
        let any = || {
            let used = mentioned_terminals(self.compiled.grammar()).into_iter().zip(0..);
            used.filter(|it| it.0).map(|it| TerminalId::new(it.1)).collect()
        };
        let (expected, position) =
            (expected.map_or_else(any, <[_]>::to_vec), self.locator.position(span.start));
        SyntaxError::at(position, self.compiled, self.stepper.text, span, &[], expected)
    }
}

impl<'t> Iterator for Scanner<'_, 't> {
    type Item = Result<Token<'t>, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_among(None)
    }
}

impl FusedIterator for Scanner<'_, '_> {}

impl fmt::Debug for Scanner<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("at", &self.at).finish_non_exhaustive()
    }
}
