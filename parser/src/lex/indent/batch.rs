//! Rewriting each batch of tokens on its way to the engine.

use std::ops::Range;

use spinney_common::internal::compiled::TokenClass;

use super::{Blocks, Misindented, Nesting, OffSide, margin};
use crate::lex::feed::{Feed, Stop};

pub(in crate::lex) struct Indenter<'a> {
    blocks: Blocks<'a>,
    text: &'a str,
    nesting: Nesting,
    /// The batch as the lexer made it.
    raw: Vec<(TokenClass, Range<usize>)>,
    /// Where the last token ends.
    end: usize,
}

impl<'a> Indenter<'a> {
    pub(in crate::lex) fn new(rule: &'a OffSide, text: &'a str) -> Self {
        Self {
            blocks: Blocks::new(rule),
            text,
            nesting: Nesting::default(),
            raw: Vec::new(),
            end: 0,
        }
    }

    /// Rewrites the batch and feeds it. After a refusal, the state is that before the refused token.
    pub(in crate::lex) fn flush(&mut self, feed: &mut Feed<'_>) -> Result<(), Stop> {
        feed.take_batch(&mut self.raw);
        let (before, rule) = (self.nesting, self.blocks.rule);
        let misaligned = self.rewrite(usize::MAX, |class, span| feed.push(class, span));
        match feed.flush() {
            Ok(()) => misaligned,
            Err(Stop::Refused(span, class)) if class == rule.indent => {
                Err(Stop::Misindented(span.end, Misindented::Deeper))
            }
            Err(Stop::Refused(span, class)) if class == rule.dedent => {
                // A line that matches no level is at fault for that, whatever its dedents meet.
                misaligned.or_else(|it| match it {
                    Stop::Misindented(at, _) if at == span.end => Err(it),
                    _ => Ok(()),
                })?;
                Err(Stop::Misindented(span.end, Misindented::Shallower))
            }
            Err(Stop::Refused(span, class)) => {
                self.nesting = before;
                self.rewrite(span.start, |_, _| {})?;
                Err(Stop::Refused(span, class))
            }
            Err(other) => Err(other),
        }
    }

    /// Passes on the raw tokens that start before `until`, with those that the rule adds.
    #[inline]
    fn rewrite(
        &mut self,
        until: usize,
        mut emit: impl FnMut(TokenClass, Range<usize>),
    ) -> Result<(), Stop> {
        for index in 0..self.raw.partition_point(|(_, span)| span.start < until) {
            let (class, span) = self.raw[index].clone();
            let Some(is_line_end) = self.blocks.pass(&mut self.nesting, class) else { continue };
            emit(class, span.clone());
            self.end = span.end;
            if is_line_end && let Some(margin) = margin(self.text, span) {
                self.begin_line(margin, &mut emit)?;
            }
        }
        Ok(())
    }

    /// As in Lark, the text of an added token is the line's `margin`, which the line end has too.
    fn begin_line(
        &mut self,
        margin: Range<usize>,
        emit: &mut impl FnMut(TokenClass, Range<usize>),
    ) -> Result<(), Stop> {
        let width = self.blocks.measure(&self.text[margin.clone()]);
        let begun =
            self.blocks.begin_line(&mut self.nesting, width, |class| emit(class, margin.clone()));
        begun.map_err(|how| Stop::Misindented(margin.end, how))
    }

    /// Closes the levels that are open at the end of the text.
    pub(in crate::lex) fn finish(mut self, feed: &mut Feed<'_>) -> Result<(), Stop> {
        let end = self.end;
        self.begin_line(end..end, &mut |class, span| feed.push(class, span))?;
        feed.flush().map_err(|stop| match stop {
            Stop::Refused(_, class) => Stop::Refused(self.text.len()..self.text.len(), class),
            other => other,
        })
    }
}
