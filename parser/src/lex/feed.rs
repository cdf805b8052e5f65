//! Passing tokens to an engine in batches, so that lexer and engine each run a tight loop.

use std::ops::Range;

use spinney_common::LimitError;
use spinney_common::engine::{Run, TokenClass};
use spinney_common::internal::store::{bytes_of, stay_ahead};

use super::indent::Misindented;

/// Why a lexer stopped before the end of its text.
#[derive(Clone, Debug)]
pub(crate) enum Stop {
    /// No sentence goes on with this token.
    Refused(Range<usize>, TokenClass),
    /// This text is no token.
    Unknown(Range<usize>),
    /// The line whose indentation ends here breaks the off-side rule.
    Misindented(usize, Misindented),
    /// More tokens of one terminal overlap than the [`Lattice`](super::dynamic::Lattice) has tracks.
    Crowded,
    Limit(LimitError),
}

impl Stop {
    /// The limit behind a stop that is no syntax error.
    pub(crate) fn limit(&self) -> LimitError {
        if let Self::Limit(limit) = self { *limit } else { LimitError::Size }
    }
}

impl From<LimitError> for Stop {
    fn from(limit: LimitError) -> Self {
        Self::Limit(limit)
    }
}

/// What to keep of the tokens that the engine took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// No more than the batch in hand.
    Nothing,
    /// Their bytes in the text.
    Spans,
    /// Their classes too, which then hold only terminals that the lexer was looking for.
    Everything,
}

/// A run of an engine, and the batch of tokens that waits for it.
pub(crate) struct Feed<'r> {
    pub(crate) run: &'r mut dyn Run,
    pub(crate) keep: Keep,
    /// The bytes of the tokens kept, and then of those in the batch.
    pub(crate) spans: Vec<Range<u32>>,
    pub(crate) classes: Vec<TokenClass>,
    batch: Vec<TokenClass>,
}

impl<'r> Feed<'r> {
    /// A batch stays in the processor's cache, and lets CYK fill many columns at once.
    pub(super) const BATCH: usize = 4096;

    /// With room for so many tokens from the start, a short text never grows its arrays.
    const FEW: usize = 32;

    pub(crate) fn new(run: &'r mut dyn Run, keep: Keep) -> Self {
        let (spans, batch) = (Vec::with_capacity(Self::FEW), Vec::with_capacity(Self::FEW));
        Self { run, keep, spans, classes: Vec::new(), batch }
    }

    /// The tokens in the batch.
    #[inline]
    pub(super) fn pending(&self) -> usize {
        self.batch.len()
    }

    /// Adds a token to the batch.
    #[inline]
    pub(super) fn push(&mut self, class: TokenClass, span: Range<usize>) {
        self.batch.push(class);
        self.spans.push(span.start as u32..span.end as u32);
    }

    /// Adds several tokens to the batch.
    #[inline]
    pub(super) fn extend(
        &mut self,
        classes: impl Iterator<Item = TokenClass>,
        spans: impl Iterator<Item = Range<u32>>,
    ) {
        self.batch.extend(classes);
        self.spans.extend(spans);
    }

    /// Adds a token, and flushes a full batch.
    #[inline]
    pub(super) fn token(&mut self, class: TokenClass, span: Range<usize>) -> Result<(), Stop> {
        self.push(class, span);
        if self.pending() < Self::BATCH { Ok(()) } else { self.flush() }
    }

    /// Moves the batch to `tokens`, in place of what that holds.
    pub(super) fn take_batch(&mut self, tokens: &mut Vec<(TokenClass, Range<usize>)>) {
        let spans = self.spans.drain(self.spans.len() - self.batch.len()..);
        tokens.clear();
        tokens.extend(self.batch.drain(..).zip(spans.map(|it| it.start as usize..it.end as usize)));
    }

    /// Feeds the batch. If a token is refused, it and those after it are dropped.
    pub(super) fn flush(&mut self) -> Result<(), Stop> {
        debug_assert!(self.spans.len() >= self.batch.len(), "each token of the batch has a span");
        let before = self.spans.len() - self.batch.len();
        self.run.meter().hold_elsewhere(bytes_of(&self.spans) + bytes_of(&self.classes));
        let taken = self.run.feed_all(&self.batch)?;
        let refused = self.batch.get(taken).map(|&class| {
            let Range { start, end } = self.spans[before + taken];
            Stop::Refused(start as usize..end as usize, class)
        });
        self.spans.truncate(if self.keep == Keep::Nothing { 0 } else { before + taken });
        if self.keep == Keep::Everything {
            self.classes.extend(&self.batch[..taken]);
        }
        self.batch.clear();
        stay_ahead(&mut self.spans);
        refused.map_or(Ok(()), Err)
    }

    /// Ends at text that is no token, unless a token before it is refused.
    pub(super) fn unknown(&mut self, span: Range<usize>) -> Result<(), Stop> {
        self.flush()?;
        Err(Stop::Unknown(span))
    }
}
