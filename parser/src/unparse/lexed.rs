//! Writing leaves for a lexer that takes the best match at each place.
//!
//! A match can run over many later leaves, as a comment does from `/` `*` to `*` `/`. So the text
//! is written from right to left, and the lexer is asked about each leaf with all that follows it
//! in place.
//!
//! With the `longest` lexer and the leaves `let` `x` `;`, it tries the separators in order after
//! each, the empty one first:
//!
//! ```text
//!      ;     nothing follows
//!     x;     `x` and `;` both read back
//!  letx;     `let` does not: the lexer finds the name `letx`
//! let x;     now it does
//! ```
//!
//! The buffer is made as long as the text can get, so that writing a leaf moves no other.

use std::ops::Range;

use spinney_common::grammar::{ModeId, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::store::Interner;
use spinney_common::{Lexer, LimitError};

use super::read_back::is_added;
use super::{Leaf, UnparseError, first_misread};
use crate::Parser;
use crate::lex::{ModeStacks, Modes, Probe};

pub(super) fn write(
    parser: &Parser,
    probe: Probe<'_>,
    all_leaves: &[Leaf<'_>],
    separators: &[String],
    meter: Meter,
) -> Result<String, UnparseError> {
    let written = all_leaves.iter().filter(|it| !is_added(parser.grammar(), it.terminal));
    let leaves = &Vec::from_iter(written.cloned());
    let mut writer = Writer {
        probe,
        meter,
        leaves,
        sets: Interner::default(),
        contexts: Vec::new(),
        buffer: String::new(),
        spans: vec![0..0; leaves.len()],
    };
    if writer.probe.splits_at_spaces() {
        writer.write_words();
    } else {
        writer.find_contexts(parser, all_leaves)?;
        writer.write_backwards(separators)?;
    }
    writer.finish(parser)
}

struct Writer<'a> {
    probe: Probe<'a>,
    meter: Meter,
    leaves: &'a [Leaf<'a>],
    sets: Interner<TerminalId>,
    /// The lexer's mode and the set of terminals that the parser expects, at each leaf and then at
    /// the end.
    contexts: Vec<(ModeId, usize)>,
    /// Blanks, and then the text written so far.
    buffer: String,
    /// Where each leaf that has been written lies in the buffer.
    spans: Vec<Range<usize>>,
}

impl Writer<'_> {
    fn write_words(&mut self) {
        for (leaf, span) in self.leaves.iter().zip(&mut self.spans) {
            self.buffer.push(' ');
            *span = self.buffer.len()..self.buffer.len() + leaf.text.len();
            self.buffer.push_str(leaf.text);
        }
    }

    /// Only the contextual lexer cares what is expected. It leaves tied terminals on a token, and the
    /// parser then expects what may follow any of them.
    fn find_contexts(&mut self, parser: &Parser, leaves: &[Leaf<'_>]) -> Result<(), LimitError> {
        let (grammar, mut modes, mut stacks) =
            (parser.grammar(), Modes::FIRST, ModeStacks::default());
        let mut stream = (grammar.lexer() == Lexer::Contextual).then(|| parser.stream());
        for leaf in leaves.iter().map(Some).chain([None]) {
            let expected = stream.as_mut().map_or(Ok(Vec::new()), |it| it.expected())?;
            if leaf.is_none_or(|it| !is_added(grammar, it.terminal)) {
                self.contexts.push((modes.current, self.sets.intern(&expected)));
            }
            let Some(leaf) = leaf else { break };
            if let Some(stream) = &mut stream {
                let found = match leaf.text {
                    _ if leaf.text.is_empty() || is_added(grammar, leaf.terminal) => None,
                    text => self.probe.read(text, 0, modes.current, &expected, &mut self.meter)?,
                };
                let tied = found.filter(|(end, _)| *end == leaf.text.len()).unwrap_or_default().1;
                stream.feed(&[&tied[..], &[leaf.terminal]].concat(), 0..0)?;
            }
            modes = match grammar.antlr() {
                Some(_) => {
                    self.probe.follow_commands(leaf.text, modes, &mut stacks, &mut self.meter)?
                }
                None => stacks.after(modes, grammar.terminal(leaf.terminal).mode_change()),
            };
        }
        Ok(())
    }

    fn write_backwards(&mut self, separators: &[String]) -> Result<(), LimitError> {
        let widest = separators.iter().map(String::len).max().unwrap_or(0);
        let capacity = self.leaves.iter().map(|leaf| leaf.text.len() + widest).sum();
        self.meter.afford(capacity)?;
        self.buffer = " ".repeat(capacity);
        let mut end = capacity;
        for index in (0..self.leaves.len()).rev() {
            let mut fitted = false;
            for separator in separators {
                self.put(index, separator, end);
                fitted = self.fits(index, end)?;
                if fitted {
                    break;
                }
                let tried = self.spans[index].start..end;
                self.buffer.replace_range(tried.clone(), &" ".repeat(tried.len()));
            }
            // A pattern that looks behind may yet match, once the leaf before it is written.
            if !fitted {
                self.put(index, "", end);
            }
            end = self.spans[index].start;
        }
        Ok(())
    }

    /// Writes a leaf and a separator over the blanks before `end`. Nothing after them moves.
    fn put(&mut self, index: usize, separator: &str, end: usize) {
        debug_assert!(self.leaves[index].text.len() + separator.len() <= end);
        let (text, gap) = (self.leaves[index].text, end - separator.len());
        self.buffer.replace_range(gap..end, separator);
        self.buffer.replace_range(gap - text.len()..gap, text);
        self.spans[index] = gap - text.len()..gap;
    }

    /// Whether the lexer reads a leaf, skips to `end`, and still reads the next leaf there.
    fn fits(&mut self, index: usize, end: usize) -> Result<bool, LimitError> {
        let mut at = self.spans[index].end;
        while at < end {
            match self.read(index + 1, at)? {
                Some((after, terminals)) if terminals.is_empty() => at = after,
                _ => return Ok(false),
            }
        }
        let is_last = index + 1 == self.leaves.len();
        Ok(at == end && self.reads_back(index)? && (is_last || self.reads_back(index + 1)?))
    }

    fn reads_back(&mut self, index: usize) -> Result<bool, LimitError> {
        let (span, terminal) = (self.spans[index].clone(), self.leaves[index].terminal);
        let found = if span.is_empty() { None } else { self.read(index, span.start)? };
        Ok(found.is_some_and(|(end, terminals)| end == span.end && terminals.contains(&terminal)))
    }

    /// What the lexer finds at `at`, where the parser waits for this leaf.
    fn read(
        &mut self,
        index: usize,
        at: usize,
    ) -> Result<Option<(usize, Vec<TerminalId>)>, LimitError> {
        let (mode, expected) = self.contexts[index];
        self.probe.read(&self.buffer, at, mode, self.sets.get(expected), &mut self.meter)
    }

    /// The text, once the parser has read every leaf back from it.
    fn finish(mut self, parser: &Parser) -> Result<String, UnparseError> {
        let margin = self.spans.first().map_or(0, |first| first.start);
        self.buffer.drain(..margin);
        let spans = self.spans.iter().map(|span| span.start - margin..span.end - margin);
        let meant = spans.zip(self.leaves.iter().map(|leaf| Some(leaf.terminal)));
        match first_misread(parser, &self.buffer, meant)?.and_then(|index| self.leaves.get(index)) {
            Some(leaf) => Err(leaf.unreadable()),
            None => Ok(self.buffer),
        }
    }
}
