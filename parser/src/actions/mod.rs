//! From trees and forests to values of your own.
//!
//! [`Actions`] holds a function for each name that a node can have. They run from the leaves up,
//! and each is given its [`Phrase`] and the values of its children.
//!
//! ```
//! use spinney::{Parser, actions::Actions};
//!
//! let parser = Parser::from_lark(r#"
//!     ?expr: expr "-" expr -> minus
//!          | NUMBER
//!     NUMBER: /[0-9]+/
//! "#)?;
//! let actions = Actions::<i64>::new(parser.grammar())
//!     .on("NUMBER", |number, []| Ok(number.text().parse()?))?
//!     .on("minus", |_, [a, b]| Ok(a - b))?;
//!
//! let forest = parser.parse("9-5-3")?;
//! assert_eq!(actions.value(&forest.first_tree()?)?, (9 - 5) - 3);
//!
//! let mut values = actions.all_values(&forest)?;
//! values.sort();
//! assert_eq!(values, [(9 - 5) - 3, 9 - (5 - 3)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! All values have one type. To give each rule its own, write the grammar with
//! [`combinator`](crate::combinator)s.

mod error;
mod forest;
mod names;
mod phrase;
mod rope;

use std::fmt;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use spinney_common::tree::Visit;
use spinney_common::{Forest, Grammar, GrammarError, Tree};

use error::Failure;
pub use error::{ActionError, Cause, ValueError};
pub use phrase::Phrase;

/// Semantic actions that make a `T`, keyed by the name of a rule, an alias or a terminal. See the
/// [module](self) for an example.
///
/// Actions see the shaped tree. Where a name has no action:
///
/// - a leaf has no value, and is among the [`leaves`](Phrase::leaves) of its parent;
/// - a node with one child is replaced by that child;
/// - any other node is an error.
///
/// Actions may borrow for `'a`. One set serves any number of inputs, so a phrase's text is lent
/// only for the call. For values that borrow the input, capture it and slice it by
/// [`Phrase::span`].
pub struct Actions<'a, T> {
    grammar: Grammar,
    actions: FxHashMap<String, Action<'a, T>>,
}

type Action<'a, T> = Box<dyn Fn(&Phrase<'_>, Vec<T>) -> Result<T, Failure> + Send + Sync + 'a>;

/// What a child gives its parent.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Item<'p, T> {
    Value(T),
    Leaf(Phrase<'p>),
}

impl<'a, T> Actions<'a, T> {
    /// No actions yet, for the trees of this grammar.
    pub fn new(grammar: &Grammar) -> Self {
        Self { grammar: grammar.clone(), actions: FxHashMap::default() }
    }

    /// Adds the action for nodes whose children have exactly `N` values. A terminal's has none.
    ///
    /// # Errors
    ///
    /// If no node of a shaped tree can have this name, or it has an action already.
    pub fn on<const N: usize>(
        self,
        name: &str,
        action: impl Fn(&Phrase<'_>, [T; N]) -> Result<T, Cause> + Send + Sync + 'a,
    ) -> Result<Self, GrammarError> {
        self.with(name, move |phrase, values| {
            let wrong = |values: Vec<T>| Failure::wrong_count(phrase, N, values.len());
            let values = values.try_into().map_err(wrong)?;
            action(phrase, values).map_err(|cause| Failure::refusal(phrase, cause))
        })
    }

    /// Adds the action for nodes whose children have any number of values.
    ///
    /// # Errors
    ///
    /// As for [`on`](Self::on).
    pub fn on_list(
        self,
        name: &str,
        action: impl Fn(&Phrase<'_>, Vec<T>) -> Result<T, Cause> + Send + Sync + 'a,
    ) -> Result<Self, GrammarError> {
        self.with(name, move |phrase, values| {
            action(phrase, values).map_err(|cause| Failure::refusal(phrase, cause))
        })
    }

    /// The value of a tree. Actions run in the order that their phrases end.
    ///
    /// # Errors
    ///
    /// At the first action that fails, is missing or is given the wrong number of values.
    pub fn value(&self, tree: &Tree<'_>) -> Result<T, ValueError> {
        let (text, mut items, mut starts) = (tree.text(), Vec::new(), Vec::new());
        for visit in tree.root().walk() {
            let item = match visit {
                Visit::Enter(_) => {
                    starts.push(items.len());
                    continue;
                }
                Visit::Leaf(leaf) => self.leaf(Phrase::new(leaf.name(), text, leaf.span())),
                Visit::Exit(node) => {
                    let children = items.drain(starts.pop().unwrap_or_default()..);
                    self.node(Phrase::new(node.name(), text, node.span()), children)
                }
            };
            items.push(item.map_err(|failure| failure.located(text))?);
        }
        let root = items.pop().expect("a walk ends with its root");
        root.into_value().map_err(|failure| failure.located(text))
    }

    /// The values of a forest's trees, each once, in an order that is the same on every run.
    ///
    /// A node that many trees share is evaluated once for each different list of children, so the
    /// cost follows the number of values and not that of trees. Actions should therefore have no
    /// side effects, and large values should be cheap to clone and hash.
    ///
    /// An action that fails rules out the trees that need its value. Of a cyclic forest, only the
    /// trees that go round no cycle count.
    ///
    /// # Errors
    ///
    /// If an action is missing or is given the wrong number of values; with the first failure, if
    /// every tree is ruled out; or if a limit of the parse is reached. The memory limit does not
    /// count what values hold on the heap.
    pub fn all_values(&self, forest: &Forest<'_>) -> Result<Vec<T>, ValueError>
    where
        T: Clone + Eq + Hash,
    {
        forest::all_values(self, forest)
    }

    fn with(
        mut self,
        name: &str,
        action: impl Fn(&Phrase<'_>, Vec<T>) -> Result<T, Failure> + Send + Sync + 'a,
    ) -> Result<Self, GrammarError> {
        names::check(&self.grammar, name)?;
        match self.actions.insert(name.to_owned(), Box::new(action)) {
            None => Ok(self),
            Some(_) => Err(names::twice(name)),
        }
    }

    fn leaf<'p>(&self, leaf: Phrase<'p>) -> Result<Item<'p, T>, Failure> {
        match self.actions.get(leaf.name()) {
            Some(action) => action(&leaf, Vec::new()).map(Item::Value),
            None => Ok(Item::Leaf(leaf)),
        }
    }

    fn node<'p>(
        &self,
        mut phrase: Phrase<'p>,
        mut children: impl ExactSizeIterator<Item = Item<'p, T>>,
    ) -> Result<Item<'p, T>, Failure> {
        let Some(action) = self.actions.get(phrase.name()) else {
            let only = children.next().filter(|_| children.len() == 0);
            return only.ok_or_else(|| Failure::no_action(&phrase));
        };
        let mut values = Vec::with_capacity(children.len());
        for child in children {
            match child {
                Item::Value(value) => values.push(value),
                Item::Leaf(leaf) => phrase.leaves.push(leaf),
            }
        }
        action(&phrase, values).map(Item::Value)
    }
}

impl<T> Item<'_, T> {
    /// The value of a whole tree.
    fn into_value(self) -> Result<T, Failure> {
        match self {
            Self::Value(value) => Ok(value),
            Self::Leaf(leaf) => Err(Failure::no_action(&leaf)),
        }
    }
}

impl<T> fmt::Debug for Actions<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.actions.keys()).finish()
    }
}
