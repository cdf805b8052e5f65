//! From a tree back to text: its leaves, with ignored text where the lexer needs some.
//!
//! | Lexer | Module |
//! | --- | --- |
//! | `contextual`, `longest`, `words` | [`lexed`] asks the lexer itself |
//! | `scannerless`, `dynamic` | [`scannerless`] follows every way to cut the text |

mod lexed;
mod patterns;
mod read_back;
mod scannerless;

use std::ops::Range;

use rustc_hash::FxHashSet;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::text::{Excerpt, Visible};
use spinney_common::tree::Visit;
use spinney_common::{Grammar, Lexer, LimitError, Tree};

use crate::Parser;
use crate::lex::Probe;
pub(crate) use patterns::Patterns;
pub use read_back::first_misread;

/// A tree was not turned into text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnparseError {
    /// The lexer would not read a leaf back, whatever stood around it. Its terminal may have no
    /// pattern, its text may not match or be reserved, or the grammar may ignore nothing that could
    /// part it from the next leaf.
    #[error("the lexer would not read {} back as {}", Excerpt(.text), Visible(.terminal))]
    #[non_exhaustive]
    Leaf {
        /// The name of its terminal.
        terminal: String,
        /// Its text.
        text: String,
        /// Its bytes in the tree's input.
        span: Range<usize>,
    },
    /// The tree is not one of this parser's.
    #[error("the tree comes from another grammar, or from another start rule")]
    ForeignTree,
    /// A limit was reached.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

impl Parser {
    /// All the leaves of `tree` as a text, hidden ones too, with ignored text only where two would
    /// otherwise run together.
    ///
    /// The text parses to a tree with the same rules, alternatives and leaves. That tree is not `==`
    /// to `tree` unless the two texts are equal, since `==` compares texts and spans too.
    ///
    /// Nothing between the leaves of the old input is kept, so this also serves a tree of
    /// [own tokens](Self::stream), in which a leaf with no text is written as its terminal's
    /// literal. If the leaves have several trees, the text has them too.
    ///
    /// ```
    /// let parser = spinney::Parser::from_lark(r#"
    ///     start: "let" NAME "=" NAME ";"
    ///     NAME: /[a-z]+/
    ///     %ignore /\s+/
    ///     %lexer longest
    /// "#)?;
    /// let tree = parser.parse("let\n  x = y ;")?.first_tree()?;
    /// assert_eq!(parser.unparse(&tree)?, "let x=y;");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lexer would not read some leaf back, the tree is of another grammar, or a limit is
    /// reached.
    pub fn unparse(&self, tree: &Tree<'_>) -> Result<String, UnparseError> {
        let (grammar, theirs) = (self.grammar(), tree.grammar());
        if !grammar.shares_symbols_with(theirs) || grammar.start() != theirs.start() {
            return Err(UnparseError::ForeignTree);
        }
        let leaves = leaves(grammar, tree);
        let mut meter = Meter::new(self.limits());
        let mut patterns = Patterns::new(grammar, self.limits());
        let separators = patterns.separators(&mut meter)?;
        match Probe::new(self.tokenizer()).filter(|_| grammar.lexer() != Lexer::Dynamic) {
            Some(probe) => lexed::write(self, probe, &leaves, &separators, meter),
            None => scannerless::write(patterns, &leaves, &separators, meter),
        }
    }
}

#[derive(Clone)]
struct Leaf<'a> {
    terminal: TerminalId,
    name: &'a str,
    text: &'a str,
    span: Range<usize>,
    /// Whether it stands for a rule that has been made a token.
    is_rule: bool,
}

impl Leaf<'_> {
    fn unreadable(&self) -> UnparseError {
        let (terminal, text) = (self.name.to_owned(), self.text.to_owned());
        UnparseError::Leaf { terminal, text, span: self.span.clone() }
    }
}

fn leaves<'a>(grammar: &'a Grammar, tree: &Tree<'a>) -> Vec<Leaf<'a>> {
    let concrete = tree.clone().concrete();
    let rule_tokens = FxHashSet::from_iter(grammar.rules().filter_map(|(_, rule)| rule.token()));
    let leaf = |visit| {
        let Visit::Leaf(leaf) = visit else { return None };
        let id = leaf.terminal()?;
        let literal = || grammar.terminal(id).pattern()?.as_literal();
        let text = Some(leaf.text()).filter(|text| !text.is_empty()).or_else(literal);
        let (name, text) = (grammar.name(id), text.unwrap_or_default());
        let is_rule = rule_tokens.contains(&id);
        Some(Leaf { terminal: id, name, text, span: leaf.span(), is_rule })
    };
    concrete.root().walk().filter_map(leaf).collect()
}
