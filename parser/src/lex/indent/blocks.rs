//! The blocks and the brackets that are open, and what one token does to them.
//!
//! Lexers take tokens back, so the state must go back too. It is a stack that is never changed, and a
//! count.

use std::ops::Range;

use spinney_common::internal::compiled::TokenClass;

use super::{Misindented, OffSide, Role};
use crate::lex::stacks::{Stack, Stacks};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Nesting {
    levels: Stack,
    brackets: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Level {
    width: usize,
    /// Recovery has made it part of the block around it, so no token opens or closes it.
    is_silent: bool,
}

/// Where recovery puts a line, whatever its indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reindent {
    /// In a new block.
    In,
    /// After closing so many blocks.
    Out(usize),
}

/// The indentation of the next line, which a line end's text takes in.
pub(crate) fn margin(text: &str, line_end: Range<usize>) -> Option<Range<usize>> {
    text[line_end.clone()].rfind('\n').map(|at| line_end.start + at + 1..line_end.end)
}

/// The off-side rule at work on one text.
#[derive(Debug)]
pub(crate) struct Blocks<'a> {
    pub(super) rule: &'a OffSide,
    levels: Stacks<Level>,
}

impl<'a> Blocks<'a> {
    pub(in crate::lex) fn new(rule: &'a OffSide) -> Self {
        Self { rule, levels: Stacks::default() }
    }

    /// How deep a line is indented that begins with `margin`.
    #[inline]
    pub(crate) fn measure(&self, margin: &str) -> usize {
        self.rule.written.width(margin)
    }

    pub(crate) fn is_line_end(&self, class: TokenClass) -> bool {
        self.rule.role(class) == Role::Newline
    }

    /// Counts brackets, and says whether a token ends a line. If it is dropped, it says nothing.
    #[inline]
    pub(crate) fn pass(&self, nesting: &mut Nesting, class: TokenClass) -> Option<bool> {
        match self.rule.role(class) {
            Role::Newline => return (nesting.brackets == 0).then_some(true),
            Role::Opening => nesting.brackets += 1,
            Role::Closing => nesting.brackets = nesting.brackets.saturating_sub(1),
            Role::None => {}
        }
        Some(false)
    }

    /// The indentation of the innermost block.
    pub(crate) fn width(&self, nesting: Nesting) -> usize {
        self.top(nesting).width
    }

    /// The indentation of each open block, from the innermost out to the text itself.
    pub(crate) fn widths(&self, nesting: Nesting) -> impl Iterator<Item = usize> {
        let levels =
            std::iter::successors(self.levels.pop(nesting.levels), |it| self.levels.pop(it.0));
        levels.filter(|it| !it.1.is_silent).map(|it| it.1.width).chain([0])
    }

    /// Emits the tokens that a line with this indentation begins with.
    #[inline]
    pub(crate) fn begin_line(
        &mut self,
        nesting: &mut Nesting,
        width: usize,
        mut emit: impl FnMut(TokenClass),
    ) -> Result<(), Misindented> {
        let mut inner = self.width(*nesting);
        if width > inner {
            self.open(nesting, Level { width, is_silent: false }, emit);
            return Ok(());
        }
        while width < self.width(*nesting) {
            inner = self.close(nesting, &mut emit).width;
        }
        match self.width(*nesting) {
            outer if outer == width => Ok(()),
            outer => Err(Misindented::Between { width, outer, inner }),
        }
    }

    /// The same for a line that is to stand elsewhere. Later lines as deep as it go with it.
    pub(crate) fn reindent(
        &mut self,
        nesting: &mut Nesting,
        width: usize,
        target: Reindent,
        mut emit: impl FnMut(TokenClass),
    ) {
        let Reindent::Out(mut blocks) = target else {
            let width = width.max(self.width(*nesting) + 1);
            return self.open(nesting, Level { width, is_silent: false }, emit);
        };
        while blocks > 0 || self.top(*nesting).is_silent {
            blocks -= usize::from(!self.close(nesting, &mut emit).is_silent);
        }
        if width > self.width(*nesting) {
            self.open(nesting, Level { width, is_silent: true }, emit);
        }
    }

    fn top(&self, nesting: Nesting) -> Level {
        self.levels.pop(nesting.levels).unwrap_or_default().1
    }

    fn open(&mut self, nesting: &mut Nesting, level: Level, emit: impl FnMut(TokenClass)) {
        nesting.levels = self.levels.push(nesting.levels, level);
        (!level.is_silent).then_some(self.rule.indent).into_iter().for_each(emit);
    }

    fn close(&mut self, nesting: &mut Nesting, emit: impl FnMut(TokenClass)) -> Level {
        let (outer, level) = self.levels.pop(nesting.levels).unwrap_or_default();
        nesting.levels = outer;
        (!level.is_silent).then_some(self.rule.dedent).into_iter().for_each(emit);
        level
    }
}
