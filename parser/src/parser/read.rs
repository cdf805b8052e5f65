//! Taking one text through the lexer and the engine, to a verdict.

use std::mem::take;

use spinney_common::engine::{Goal, TokenClass};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::{Forest, Lexer, LimitError, Limits};

use super::{ParseError, Parser, SyntaxError};
use crate::lex::{Feed, Keep, Probe, Stop};

/// A text that has been read to its end, or to an error.
pub(super) struct Reading<'p, 'r> {
    pub(super) parser: &'p Parser,
    pub(super) feed: Feed<'r>,
    pub(super) error: Option<ParseError>,
}

impl Reading<'_, '_> {
    pub(super) fn forest<'t>(&mut self, text: &'t str) -> Result<Forest<'t>, ParseError> {
        self.error.take().map_or(Ok(()), Err)?;
        let forest = self.feed.run.take_forest()?.expect("the run has read the end of its input");
        Ok(forest.with_lexed_text(text, take(&mut self.feed.spans)))
    }
}

impl Parser {
    /// Reads `text`, and gives what came of it to `finish`.
    pub(super) fn read<'p, T>(
        &'p self,
        text: &str,
        goal: Goal,
        keep: Keep,
        finish: impl FnOnce(&mut Reading<'p, '_>) -> T,
    ) -> T {
        let mut parser = self;
        loop {
            let mut run = parser.prepared.start(goal, &self.limits);
            let mut feed = Feed::new(&mut *run, keep);
            let mut lexed = parser.lex(text, &mut feed);
            if let Err(Stop::Crowded) = lexed {
                match parser.wider(&self.limits) {
                    Ok(wider) => {
                        parser = wider;
                        continue;
                    }
                    Err(limit) => lexed = Err(limit.into()),
                }
            }
            let error = parser.conclude(text, lexed, &mut feed).err();
            return finish(&mut Reading { parser, feed, error });
        }
    }

    /// A forest needs the bytes of each token, unless each byte is one.
    pub(super) fn keep_for_forest(&self, text: &str) -> Keep {
        let is_bytewise = self.grammar().lexer() == Lexer::Scannerless && text.is_ascii();
        if is_bytewise { Keep::Nothing } else { Keep::Spans }
    }

    /// Does some work with this parser, and again with a wider one for as long as it runs short of
    /// tracks. The work stops for no syntax error.
    pub(crate) fn widening<'p, T>(
        &'p self,
        mut work: impl FnMut(&'p Self) -> Result<T, Stop>,
    ) -> Result<T, LimitError> {
        let mut parser = self;
        loop {
            match work(parser) {
                Err(Stop::Crowded) => parser = parser.wider(&self.limits)?,
                done => return done.map_err(|stop| stop.limit()),
            }
        }
    }

    /// The forest of some tokens, if they are a sentence.
    pub(crate) fn forest_of_tokens(
        &self,
        tokens: &[TokenClass],
        limits: &Limits,
    ) -> Result<Option<Forest<'static>>, LimitError> {
        let mut run = self.prepared.start(Goal::Forest, limits);
        let is_sentence =
            run.feed_all(tokens)? == tokens.len() && run.feed(self.compiled.end().into())?;
        if is_sentence { run.take_forest() } else { Ok(None) }
    }

    pub(crate) fn wider(&self, limits: &Limits) -> Result<&Self, LimitError> {
        if let Some(wider) = self.wider.get() {
            return Ok(wider);
        }
        let tracks = self.tokenizer.lattice().map_or(0, |lattice| 4 * lattice.tracks());
        let wider = Self::build(self.grammar(), self.engine, tracks, limits.clone());
        let wider = wider.map_err(|error| error.limit().unwrap_or(LimitError::Size))?;
        Ok(self.wider.get_or_init(|| wider))
    }

    /// Feeds the tokens of `text`.
    pub(crate) fn lex(&self, text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
        u32::try_from(text.len()).map_err(|_| LimitError::Size)?;
        self.tokenizer.run(text, feed)
    }

    /// Feeds the end of the input if all of `text` was `lexed`, and says why it is no sentence.
    pub(crate) fn conclude(
        &self,
        text: &str,
        lexed: Result<(), Stop>,
        feed: &mut Feed<'_>,
    ) -> Result<(), ParseError> {
        let (span, found) = match lexed {
            Ok(()) if feed.run.feed(self.compiled.end().into())? => return Ok(()),
            Ok(()) => (text.len()..text.len(), Vec::new()),
            Err(Stop::Refused(span, class)) => (span, self.owners(&self.compiled.terminals(class))),
            Err(Stop::Unknown(span)) => (span, Vec::new()),
            Err(Stop::Misindented(at, how)) => {
                let (span, expected) = (at..text.ceil_char_boundary(at + 1), feed.run.expected()?);
                let error = SyntaxError::new(&self.compiled, text, span, &[], expected);
                return Err(error.misindented(&how).into());
            }
            Err(stop @ (Stop::Crowded | Stop::Limit(_))) => return Err(stop.limit().into()),
        };
        let expected = self.owners(&feed.run.expected()?);
        let is_no_token = found.is_empty() && self.grammar().lexer() != Lexer::Words;
        let probe = is_no_token.then(|| Probe::new(&self.tokenizer)).flatten();
        let meter = &mut Meter::new(feed.run.meter().limits());
        let begun = probe.and_then(|mut it| it.furthest(text, span.start, &expected, meter));
        let error = SyntaxError::new(&self.compiled, text, span, &found, expected);
        Err(match begun {
            Some((terminal, end)) => error.inside(self.grammar().name(terminal), text, end),
            None => error,
        }
        .into())
    }

    /// The user's terminals behind some of the engine's, in rising order.
    pub(crate) fn owners(&self, terminals: &[TerminalId]) -> Vec<TerminalId> {
        let mut owners: Vec<_> =
            terminals.iter().filter_map(|&it| self.tokenizer.owner(it)).collect();
        owners.sort_unstable();
        owners.dedup();
        owners
    }
}
