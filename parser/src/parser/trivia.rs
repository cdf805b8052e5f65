//! The ignored text of a tree, as tokens.

use std::ops::Range;

use spinney_common::tree::Node;
use spinney_common::{LimitError, Tree};

use super::{Parser, Token};
use crate::lex::cut_gaps;

/// The comments, white space and other ignored text of one tree, from [`Parser::trivia`].
///
/// Each token has the one terminal that matches it. Text that no terminal matches has none, such as
/// white space under the `words` lexer. A line end that the off-side rule drops is here too.
#[derive(Clone, Debug)]
pub struct Trivia<'t> {
    tokens: Vec<Token<'t>>,
}

impl Parser {
    /// Cuts the ignored text of one of this parser's trees into tokens, which tells comments from
    /// white space. Where the lexer allows several cuts, the earlier tokens are the longest.
    ///
    /// ```
    /// let parser = spinney::Parser::from_lark(r#"
    ///     start: "a" "b"
    ///     COMMENT: /#.*/
    ///     SPACE: /\s+/
    ///     %ignore COMMENT
    ///     %ignore SPACE
    /// "#)?;
    /// let tree = parser.parse_tree("a # note\nb")?.concrete();
    /// let b = tree.root().children().next_back().unwrap();
    /// assert_eq!(b.ignored_before(), " # note\n");
    ///
    /// let trivia = parser.trivia(&tree)?;
    /// let names = trivia.before(b).iter().map(|it| parser.grammar().name(it.terminals()[0]));
    /// assert!(names.eq(["SPACE", "COMMENT", "SPACE"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn trivia<'t>(&self, tree: &Tree<'t>) -> Result<Trivia<'t>, LimitError> {
        let (text, tree) = (tree.text(), tree.clone().concrete());
        let is_own = self.grammar().shares_symbols_with(tree.grammar());
        let leaves = tree.root().leaves().map(|it| (it.span(), it.terminal().filter(|_| is_own)));
        // A tree without a text has spans that count tokens.
        let leaves = leaves.take_while(|(span, _)| span.end <= text.len());
        let pieces = cut_gaps(&self.tokenizer, &self.compiled, text, leaves, &self.limits)?;
        let tokens = pieces.into_iter().map(|(span, terminal)| Token {
            terminals: Vec::from_iter(terminal),
            start: span.start,
            text: &text[span],
            is_ignored: true,
        });
        Ok(Trivia { tokens: tokens.collect() })
    }
}

impl<'t> Trivia<'t> {
    /// All of its tokens, from left to right.
    pub fn tokens(&self) -> &[Token<'t>] {
        &self.tokens
    }

    /// The tokens of [`Node::ignored_before`], for a node of its tree.
    pub fn before(&self, node: Node<'_, '_>) -> &[Token<'t>] {
        self.within(node.gap_before())
    }

    /// The tokens of [`Node::ignored_after`], for a node of its tree.
    pub fn after(&self, node: Node<'_, '_>) -> &[Token<'t>] {
        self.within(node.gap_after())
    }

    fn within(&self, gap: Range<usize>) -> &[Token<'t>] {
        let rest = &self.tokens[self.tokens.partition_point(|it| it.start < gap.start)..];
        &rest[..rest.partition_point(|it| it.start < gap.end)]
    }
}
