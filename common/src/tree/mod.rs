//! One parse of an input.
//!
//! A tree is a *tape*: an array of 8-byte entries, each before its descendants. One entry stands for
//! a whole *chain* of only children. With `sum: sum "+" term | term`, `term: atom` and `atom: NUM`,
//! the tape of `1 + 2` is:
//!
//! ```text
//! chain                      second word
//! sum                        4 entries in its subtree
//! sum > term > atom > NUM    ends after token 1
//! "+"                        ends after token 2
//! term > atom > NUM          ends after token 3
//! ```
//!
//! Nothing records where a node starts, since whoever comes to it from the left knows. A forest
//! keeps its unambiguous stretches in the same form, so the tree of an unambiguous input is the
//! forest's own tape, shared and not copied.

pub(crate) mod assemble;
pub(crate) mod chain;
mod cursor;
pub(crate) mod entry;
mod id;
mod ignored;
mod locate;
mod node;
mod owned;
mod relatives;
pub(crate) mod repairs;
#[cfg(feature = "serde")]
mod serialize;
pub(crate) mod shape;
pub(crate) mod tokens;
mod walk;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use chain::{Chains, View};
pub use cursor::Cursor;
use entry::Entry;
pub use id::NodeId;
use id::TreeId;
pub use node::{Children, Node};
pub use owned::OwnedTree;
use relatives::Relatives;
use tokens::Tokens;
pub use walk::{Visit, Walk};

use crate::Grammar;
use crate::compiled::CompiledGrammar;
use crate::grammar::Shape;
use crate::weight::Weight;

/// Entries, and the chains that they name. Cloning it is cheap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub(crate) entries: Arc<Vec<Entry>>,
    pub(crate) chains: Arc<Chains>,
}

/// One parse. It borrows the input's text, and not the forest that it came from.
/// [`into_owned`](Self::into_owned) makes one that borrows nothing.
///
/// A tree is shown *shaped*, as its grammar asks: punctuation is dropped and some rules are
/// inlined. [`concrete`](Self::concrete) shows every node. `Display` prints an S-expression.
///
/// Its nodes lie in one array, so no depth can overflow the stack.
#[derive(Clone)]
pub struct Tree<'t> {
    grammar: CompiledGrammar,
    tokens: Tokens<'t>,
    tape: Tape,
    view: View,
    id: TreeId,
    tables: OnceLock<Arc<Tables>>,
}

/// What a tree works out when it is first asked. Most trees need none of it, so it lies apart, and
/// a tree is cheap to make and to move.
#[derive(Default)]
struct Tables {
    line_starts: OnceLock<Vec<usize>>,
    /// For each position, the tokens of ignored text that begin there. Most lexers leave none.
    gaps: OnceLock<Vec<u32>>,
    /// Those of each entry, in the shaped tree and in the concrete one.
    relatives: [OnceLock<Vec<Relatives>>; 2],
    leaf_spans: OnceLock<Vec<Range<usize>>>,
}

impl<'t> Tree<'t> {
    pub(crate) fn new(grammar: CompiledGrammar, tokens: Tokens<'t>, tape: Tape) -> Self {
        let (view, id, tables) = (View::Shaped, TreeId::new(), OnceLock::new());
        let mut tree = Self { grammar, tokens, tape, view, id, tables };
        if let Some(repairs) = &tree.tokens.repairs {
            tree.tape = tree.repaired_tape(repairs);
        }
        tree
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(Arc::default)
    }

    /// The node at the top. Shaping can make it a leaf.
    pub fn root(&self) -> Node<'_, 't> {
        let top = self.top();
        let is_inlined = |rule| self.grammar().rule(rule).shape() == Shape::InlineSingle;
        if !top.is_shown() && top.rule().is_some_and(is_inlined) {
            top.children().next().unwrap_or(top)
        } else {
            top
        }
    }

    /// The node of the start rule.
    fn top(&self) -> Node<'_, 't> {
        let mut tops = Children::over(self, View::Concrete, 0..self.tape.entries.len(), 0);
        tops.next().expect("a tree has a node of the start rule")
    }

    /// Every node and leaf of the concrete tree.
    fn visits(&self) -> Walk<'_, 't> {
        Walk::new(self.top(), View::Concrete)
    }

    /// The same tree without shaping.
    #[must_use]
    pub fn concrete(self) -> Self {
        Self { view: View::Concrete, ..self }
    }

    /// The same tree with shaping.
    #[must_use]
    pub fn shaped(self) -> Self {
        Self { view: View::Shaped, ..self }
    }

    /// The grammar that it was parsed with.
    pub fn grammar(&self) -> &Grammar {
        self.grammar.grammar()
    }

    /// The whole input, ignored text included.
    pub fn text(&self) -> &'t str {
        self.tokens.text.unwrap_or_default()
    }

    /// The product of the weights of its alternatives.
    pub fn weight(&self) -> Weight {
        let weights = self.visits().filter_map(|visit| match visit {
            Visit::Enter(node) => Some(node.alternative()?.weight()),
            Visit::Leaf(_) | Visit::Exit(_) => None,
        });
        Weight(weights.map(f64::ln).sum())
    }
}

/// Trees of one grammar are equal when they are the same parse of the same text.
impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        let describe = |visit: Visit<'_, '_>| match visit {
            Visit::Enter(node) | Visit::Leaf(node) => {
                Some((node.span(), node.terminal(), node.branch()))
            }
            Visit::Exit(_) => None,
        };
        self.tokens.text == other.tokens.text
            && self.visits().map(describe).eq(other.visits().map(describe))
    }
}

impl Eq for Tree<'_> {}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
