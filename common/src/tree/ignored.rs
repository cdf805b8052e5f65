//! The text between a tree's leaves.
//!
//! The leaves that hold text cut the input into *gaps*: one before each, and one after the last.
//!
//! ```text
//! text     ␣ a ␣/*c*/␣ +   b ⏎
//! leaves     0         1   2
//! gaps     0   1         2   3       gap 2 is empty
//! ```

use std::ops::Range;

use super::{Node, Tree, Visit};

impl Tree<'_> {
    /// The bytes of each leaf that holds text, hidden or not.
    fn leaf_spans(&self) -> &[Range<usize>] {
        self.tables().leaf_spans.get_or_init(|| {
            let mut spans: Vec<Range<usize>> = Vec::new();
            for span in self.visits().filter_map(leaf).map(Node::span) {
                // An indent or a dedent lies within the line end before it.
                if !span.is_empty() && spans.last().is_none_or(|last| last.end <= span.start) {
                    spans.push(span);
                }
            }
            spans
        })
    }

    /// The gap before the first leaf that starts at or after a byte.
    fn gap_at(&self, offset: usize) -> Range<usize> {
        let spans = self.leaf_spans();
        let (before, after) = spans.split_at(spans.partition_point(|it| it.start < offset));
        let start = before.last().map_or(0, |it| it.end);
        start..after.first().map_or(self.text().len(), |it| it.start)
    }
}

fn leaf<'a, 't>(visit: Visit<'a, 't>) -> Option<Node<'a, 't>> {
    if let Visit::Leaf(leaf) = visit { Some(leaf) } else { None }
}

impl<'a, 't> Node<'a, 't> {
    /// The leaves of its subtree that hold text, from left to right. Placeholders, indents and
    /// dedents hold none of their own.
    ///
    /// A [concrete](Tree::concrete) tree gives back its input byte for byte: the
    /// [`ignored_before`](Self::ignored_before) and the [`text`](Self::text) of each of these leaves,
    /// and then the root's [`ignored_after`](Self::ignored_after).
    pub fn leaves(self) -> impl Iterator<Item = Node<'a, 't>> {
        let spans = self.tree.leaf_spans();
        let start = self.span().start;
        let mut spans = &spans[spans.partition_point(|it| it.start < start)..];
        self.walk().filter_map(leaf).filter(move |leaf| {
            let span = leaf.span();
            while !span.is_empty() && spans.first().is_some_and(|it| it.start < span.start) {
                spans = &spans[1..];
            }
            spans.first() == Some(&span)
        })
    }

    /// The comments, white space and other ignored text between its first leaf and the leaf before.
    /// Hidden leaves count, so this never holds a token.
    ///
    /// A node without text has the ignored text that it stands in, both before and after it. The
    /// first call walks the whole tree, and later ones take logarithmic time.
    pub fn ignored_before(self) -> &'t str {
        self.tree.text().get(self.gap_before()).unwrap_or_default()
    }

    /// The ignored text between its last leaf and the leaf after. It is what that leaf has
    /// [before](Self::ignored_before) it.
    pub fn ignored_after(self) -> &'t str {
        self.tree.text().get(self.gap_after()).unwrap_or_default()
    }

    /// The bytes of [`ignored_before`](Self::ignored_before).
    #[doc(hidden)]
    pub fn gap_before(self) -> Range<usize> {
        self.tree.gap_at(self.span().start)
    }

    /// The bytes of [`ignored_after`](Self::ignored_after).
    #[doc(hidden)]
    pub fn gap_after(self) -> Range<usize> {
        self.tree.gap_at(self.span().end)
    }
}
