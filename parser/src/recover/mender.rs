//! Reading a whole text, and mending each error on the way.

use std::ops::Range;

use spinney_common::LimitError;
use spinney_common::internal::{Locator, Repairs};
use spinney_earley::prefixes::Endings;

use super::change::Change;
use super::reader::{Configuration, Next, Reader, Step};
use super::repair::{Edit, Repair};
use super::search::{HISTORY, Plan};
use super::spelling::{Speller, Spelling, separator};
use super::text::{INDENT, Splice, SpliceKind};
use crate::lex::{Modes, Reindent, Stop, margin};
use crate::{Parser, SyntaxError};

/// The steps that searches may take, and how many more each byte of the text earns. Past that, errors
/// get only the [fallback](super::fallback), which keeps the time linear.
const CREDIT: i64 = 1 << 19;
const CREDIT_PER_BYTE: i64 = 2;

pub(super) struct Mender<'p, 't> {
    pub(super) reader: Reader<'p, 't>,
    /// Whether the text is only the beginning of an input, so that it may end anywhere.
    is_prefix: bool,
    /// The latest configurations since the last repair, each with the number of tokens before it.
    pub(super) history: Vec<(Configuration, usize)>,
    pub(super) credit: i64,
    earned_until: usize,
    pub(super) speller: Speller,
    /// The endings with terminals that can be written, and those with any.
    pub(super) endings: Option<Endings>,
    pub(super) any_endings: Option<Endings>,
    /// The start and the modes of the last unknown text, and its end.
    pub(super) unknown: ((usize, Modes), usize),
    locator: Locator<'t>,
    pub(super) errors: Vec<SyntaxError>,
    pub(super) repairs: Repairs,
    pub(super) splices: Vec<Splice>,
}

impl<'p, 't> Mender<'p, 't> {
    pub(super) fn new(
        parser: &'p Parser,
        text: &'t str,
        is_prefix: bool,
    ) -> Result<Self, LimitError> {
        let (history, speller, errors, repairs, splices) = Default::default();
        Ok(Self {
            reader: Reader::new(parser, text)?,
            is_prefix,
            history,
            credit: CREDIT,
            earned_until: 0,
            speller,
            endings: None,
            any_endings: None,
            unknown: ((usize::MAX, Modes::FIRST), 0),
            locator: Locator::new(text),
            errors,
            repairs,
            splices,
        })
    }

    /// Reads up to the next error, and returns what stands there. At the end, that is an empty span.
    pub(super) fn read(&mut self, mut at: Configuration) -> Result<Option<Next>, Stop> {
        self.history.clear();
        loop {
            self.history.push((at, self.reader.classes.len()));
            if self.history.len() == 4 * HISTORY {
                self.history.drain(..3 * HISTORY);
                at = self.tidy();
            }
            match self.reader.advance(at)? {
                Step::Token(next) => at = next,
                Step::Stuck(next) => return Ok(Some(next)),
                Step::End if self.may_end(at)? => return Ok(None),
                Step::End => {
                    let end = self.reader.text().len();
                    return Ok(Some(Next {
                        span: end..end,
                        class: None,
                        modes: [at.modes; 2],
                        misindented: None,
                    }));
                }
            }
        }
    }

    /// Mends the error that [`read`](Self::read) has stopped at, and returns where to go on, unless the
    /// input is finished. If the grammar has no sentence, the error is left without a repair.
    pub(super) fn mend(&mut self, found: &Next) -> Result<Option<Configuration>, Stop> {
        let stuck = self.tidy();
        let error = self.describe(stuck, found)?;
        self.earn(found.span.start);
        let (plan, is_searched) = match self.search(found.span.start)? {
            Some(plan) => (plan, true),
            None => (self.skip(stuck)?, false),
        };
        let mut edits = Vec::new();
        let mut next = Some(self.commit(stuck, &plan, &mut edits)?);
        if let Some(last) = next.filter(|_| !is_searched && !self.is_prefix)
            && self.reader.peek(last)?.is_none()
        {
            next = None;
            if !self.reader.finish(last)? && !self.add_ending(last, &mut edits)? {
                self.errors.push(error);
                return Ok(None);
            }
        }
        self.errors.push(error.with_repair(Repair::new(edits)));
        Ok(next)
    }

    pub(super) fn may_end(&mut self, at: Configuration) -> Result<bool, LimitError> {
        Ok(self.is_prefix || self.reader.finish(at)?)
    }

    /// Gives credit for the text up to an offset.
    pub(super) fn earn(&mut self, offset: usize) {
        self.credit += CREDIT_PER_BYTE * offset.saturating_sub(self.earned_until) as i64;
        self.earned_until = self.earned_until.max(offset);
    }

    /// Frees what the history does not need, and returns its last configuration.
    fn tidy(&mut self) -> Configuration {
        self.reader.tidy(self.history.iter_mut().map(|it| &mut it.0));
        self.history[self.history.len() - 1].0
    }

    fn describe(&mut self, stuck: Configuration, found: &Next) -> Result<SyntaxError, LimitError> {
        let (parser, text) = (self.reader.parser, self.reader.text());
        let expected = parser.owners(&self.reader.expected(stuck)?);
        let terminals =
            found.class.map_or(Vec::new(), |it| parser.owners(&parser.compiled().terminals(it)));
        let (span, terminals) = match found.misindented {
            Some(_) => (found.span.end..text.ceil_char_boundary(found.span.end + 1), Vec::new()),
            None if found.span.is_empty() => (found.span.clone(), terminals),
            None => (self.extent(found)?, terminals),
        };
        let position = self.locator.position(span.start);
        let error = SyntaxError::at(position, parser.compiled(), text, span, &terminals, expected);
        Ok(found.misindented.iter().fold(error, SyntaxError::misindented))
    }

    /// Goes back to the start of a plan, carries it out, and returns the configuration after it.
    fn commit(
        &mut self,
        stuck: Configuration,
        plan: &Plan,
        edits: &mut Vec<Edit>,
    ) -> Result<Configuration, Stop> {
        let mut at = plan.first().map_or(stuck, |it| it.0);
        let start = self.history.iter().rfind(|it| it.0 == at);
        self.reader.truncate(start.map_or(usize::MAX, |it| it.1));
        for (from, change) in plan {
            while at != *from
                && let Step::Token(next) = self.reader.advance(at)?
            {
                at = next;
            }
            debug_assert_eq!(at, *from, "reading gives what it gave in the search");
            let tokens = self.reader.classes.len();
            at = self.apply(at, change)?.unwrap_or(at);
            edits.push(self.record(*from, change, tokens)?);
        }
        Ok(at)
    }

    /// Notes a change that has been made after so many tokens.
    fn record(
        &mut self,
        from: Configuration,
        change: &Change,
        tokens: usize,
    ) -> Result<Edit, LimitError> {
        let (span, spelling) = match change {
            Change::Insert(spelling) => (from.at..from.at, Some(&**spelling)),
            Change::Delete(span, _) => (span.clone(), None),
            Change::Replace(span, spelling) => (span.clone(), Some(&**spelling)),
            Change::Close(span, closer, ..) => {
                let (span, text) = (span.end..span.end, closer.to_string());
                self.splices.push(Splice {
                    tokens,
                    span: span.clone(),
                    text: text.clone(),
                    kind: SpliceKind::Exact,
                });
                return Ok(Edit::new(span, "", text, None));
            }
            Change::Reindent(next, target) => {
                let mut widths = self.reader.blocks.iter().flat_map(|it| it.widths(from.nesting));
                let (outwards, more) =
                    if let Reindent::Out(it) = *target { (it, 0) } else { (0, INDENT) };
                let width = widths.nth(outwards).unwrap_or(0) + more;
                let span = margin(self.reader.text(), next.span.clone());
                return Ok(Edit::indent(span.unwrap_or(next.span.end..next.span.end), width));
            }
        };
        self.record_text(from.modes, span, spelling, tokens)
    }

    /// Notes that `span` is skipped, and that the tokens from an index on are missing.
    fn record_text(
        &mut self,
        modes: Modes,
        span: Range<usize>,
        spelling: Option<&Spelling>,
        tokens: usize,
    ) -> Result<Edit, LimitError> {
        self.repairs.missing.extend(tokens as u32..self.reader.classes.len() as u32);
        let bytes = span.start as u32..span.end as u32;
        self.repairs.skipped.extend((!span.is_empty()).then_some((tokens as u32, bytes)));
        let [before, after] = [modes, spelling.map_or(modes, |it| it.modes)]
            .map(|it| separator(it, &mut self.reader));
        let (text, kind) = (
            spelling.map(|it| it.text.clone()).unwrap_or_default(),
            SpliceKind::Token([before?, after?]),
        );
        self.splices.push(Splice { tokens, span: span.clone(), text: text.clone(), kind });
        let name = spelling
            .filter(|it| it.is_example)
            .map(|it| self.reader.parser.grammar().name(it.terminal));
        Ok(Edit::new(span.clone(), &self.reader.text()[span], text, name))
    }

    /// Adds a shortest ending, and says whether there is one. Its indents and dedents are given, so
    /// the off-side rule has no part in this.
    fn add_ending(
        &mut self,
        mut at: Configuration,
        edits: &mut Vec<Edit>,
    ) -> Result<bool, LimitError> {
        let Some(ending) = self.ending(at)? else { return Ok(false) };
        let indentation = self.reader.parser.grammar().indentation();
        for terminal in ending {
            let (tokens, span) = (self.reader.classes.len(), at.at..at.at);
            let is_taken = self.reader.feed(&mut at, terminal.into(), span.clone())?;
            debug_assert!(is_taken, "an ending follows its prefix");
            if indentation.is_none_or(|it| !it.terminals()[1..].contains(&terminal)) {
                let unwritten =
                    Spelling { terminal, text: String::new(), modes: at.modes, is_example: true };
                let spelling = self.speller.spell(terminal, at.modes, &mut self.reader)?;
                let spelling = spelling.as_deref().unwrap_or(&unwritten);
                edits.push(self.record_text(at.modes, span, Some(spelling), tokens)?);
                at.modes = spelling.modes;
            }
        }
        Ok(true)
    }
}
