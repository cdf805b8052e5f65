//! The repair that always exists: skip text, and close what is open.
//!
//! It skips tokens until a few can be read, either as things stand or after the first few tokens of a
//! shortest ending (Röhrich 1980). If the text runs out first, it adds all of that ending.

use std::ops::Range;
use std::rc::Rc;

use spinney_common::grammar::TerminalId;
use spinney_common::{Lexer, LimitError};
use spinney_earley::prefixes::Endings;

use super::Mender;
use super::change::Change;
use super::reader::Configuration;
use super::search::Plan;
use super::spelling::Spelling;
use crate::lex::{Modes, Stop};

/// The most tokens that are put in before the end of the text.
const MOST_CLOSERS: usize = 12;

impl Mender<'_, '_> {
    /// A plan after which reading goes on, or the text has ended.
    pub(super) fn skip(&mut self, from: Configuration) -> Result<Plan, Stop> {
        // The places where reading may go on: `from`, and one after each closer.
        let (mut anchors, mut closers) = (vec![from], None);
        let (mut at, mut skipped) = (from, None);
        let chosen = loop {
            if self.credit > 0 && closers.is_none() {
                closers = Some(self.closers(&mut anchors)?);
            }
            let mut resumed = None;
            for (index, &anchor) in
                anchors.iter().enumerate().take(if self.credit > 0 { usize::MAX } else { 1 })
            {
                let modes = if index == 0 { at.modes } else { anchor.modes };
                if self.resumes(Configuration { at: at.at, modes, ..anchor })?
                    && (index > 0 || skipped.is_some())
                {
                    resumed = Some(index);
                    break;
                }
            }
            let Some(next) = self.reader.peek(at)?.filter(|_| resumed.is_none()) else {
                break resumed.unwrap_or(0);
            };
            // A token with no text only changes the mode. A character goes with it, to get on.
            let (span, modes) = match self.extent(&next)? {
                span if span.is_empty() => {
                    (span.start..self.reader.text().ceil_char_boundary(span.end + 1), next.modes[1])
                }
                span => (span, next.modes[0]),
            };
            self.earn(span.end);
            skipped = Some(skipped.map_or(span.start, |it: Range<usize>| it.start)..span.end);
            at = Configuration { at: span.end, modes, ..at };
        };
        let inserts = closers.unwrap_or_default().into_iter().take(chosen).map(Change::Insert);
        let mut plan = Plan::from_iter(anchors.iter().copied().zip(inserts));
        let modes = if chosen == 0 { at.modes } else { anchors[chosen].modes };
        plan.extend(skipped.map(|span| (anchors[chosen], Change::Delete(span, modes))));
        Ok(plan)
    }

    /// The first tokens of a shortest ending. The configuration after each is added to `anchors`.
    fn closers(
        &mut self,
        anchors: &mut Vec<Configuration>,
    ) -> Result<Vec<Rc<Spelling>>, LimitError> {
        let (tokens, mut closers, mut at) = (self.reader.classes.len(), Vec::new(), anchors[0]);
        let ending = self.ending(at)?.unwrap_or_default();
        self.credit -= 64 + 4 * ending.len() as i64;
        for terminal in ending.into_iter().take(MOST_CLOSERS) {
            let Some(spelling) = self.speller.spell(terminal, at.modes, &mut self.reader)? else {
                break;
            };
            let Some(next) = self.apply(at, &Change::Insert(spelling.clone()))? else { break };
            at = next;
            anchors.push(next);
            closers.push(spelling);
        }
        self.reader.truncate(tokens);
        Ok(closers)
    }

    /// The fewest terminals that finish the input: if it can be, only such as can be written.
    pub(super) fn ending(
        &mut self,
        from: Configuration,
    ) -> Result<Option<Vec<TerminalId>>, LimitError> {
        let compiled = self.reader.parser.compiled();
        if self.endings.is_none() {
            let terminals = (0..compiled.automata().terminal_count()).map(TerminalId::new);
            let is_writable =
                terminals.map(|it| self.is_writable(it)).collect::<Result<Vec<_>, _>>()?;
            self.endings = Some(Endings::new(compiled, |it| is_writable[it]));
        }
        let reader = &mut self.reader;
        let found = self
            .endings
            .as_ref()
            .map(|it| reader.prefixes.ending(from.prefix, it, &mut reader.meter));
        match found.transpose()?.flatten() {
            Some(ending) => Ok(Some(ending)),
            // The dynamic lexer's terminals after the end are only pieces.
            None => {
                let is_whole =
                    |it| reader.parser.tokenizer().lattice().is_none() || it < compiled.end();
                let all = self.any_endings.get_or_insert_with(|| Endings::new(compiled, is_whole));
                reader.prefixes.ending(from.prefix, all, &mut reader.meter)
            }
        }
    }

    fn is_writable(&mut self, terminal: TerminalId) -> Result<bool, LimitError> {
        let grammar = self.reader.parser.grammar();
        if grammar.indentation().is_some_and(|it| it.terminals().contains(&terminal)) {
            return Ok(true);
        } else if self.reader.lexer() != Lexer::Scannerless
            && terminal >= self.reader.parser.compiled().end()
        {
            return Ok(false);
        }
        for (current, _) in grammar.modes() {
            let modes = Modes::only(current);
            if self.speller.spell(terminal, modes, &mut self.reader)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
