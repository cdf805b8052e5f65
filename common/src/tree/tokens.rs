//! Where the tokens of an input lie in its text.

use std::ops::Range;
use std::sync::Arc;

use super::repairs::Repairs;

/// A stretch of tokens, from the first to just past the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The number of tokens before it.
    pub start: u32,
    /// The number of tokens before its end.
    pub end: u32,
}

impl Span {
    #[inline]
    pub(crate) fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// The text of an input, and the bytes of each token. Cloning it is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Tokens<'t> {
    pub(crate) text: Option<&'t str>,
    /// `None` where a token's number stands in for its bytes: without a text, or if each byte is a
    /// token.
    bytes: Option<Arc<Vec<Range<u32>>>>,
    /// The end of the input is not counted.
    pub(crate) count: u32,
    /// What recovery has changed, if it has been at work.
    pub(crate) repairs: Option<Arc<Repairs>>,
}

impl<'t> Tokens<'t> {
    /// So many tokens, whose `bytes` are left empty if their numbers stand in for those.
    pub(crate) fn new(text: Option<&'t str>, bytes: Vec<Range<u32>>, count: u32) -> Self {
        Self { text, bytes: (!bytes.is_empty()).then(|| Arc::new(bytes)), count, repairs: None }
    }

    /// The same tokens in a copy of their text.
    pub(crate) fn moved_to(self, copy: &str) -> Tokens<'_> {
        Tokens { text: self.text.map(|_| copy), ..self }
    }

    /// The bytes of some tokens. An empty span lies at the end of the token before it.
    #[inline]
    pub(crate) fn range(&self, span: Span) -> Range<u32> {
        let (start, end) = (span.start, span.end.min(self.count));
        let Some(bytes) = &self.bytes else { return start..end };
        let last = end.checked_sub(1).map_or(0, |last| bytes[last as usize].end);
        if start < end { bytes[start as usize].start..last } else { last..last }
    }

    #[inline]
    pub(crate) fn locate(&self, span: Span) -> (Range<usize>, &'t str) {
        let range = self.range(span);
        let range = range.start as usize..range.end as usize;
        (range.clone(), self.text.and_then(|text| text.get(range)).unwrap_or_default())
    }
}

impl PartialEq for Tokens<'_> {
    fn eq(&self, other: &Self) -> bool {
        let mut tokens = (0..self.count).map(|start| Span { start, end: start + 1 });
        (self.text, self.count, &self.repairs) == (other.text, other.count, &other.repairs)
            && tokens.all(|token| self.range(token) == other.range(token))
    }
}
