//! The body of an alternative: a regular expression over symbols.

use super::{RuleId, TerminalId};

/// A rule or a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Terminal(TerminalId),
    /// A rule.
    Rule(RuleId),
}

impl From<RuleId> for Symbol {
    #[inline]
    fn from(id: RuleId) -> Self {
        Self::Rule(id)
    }
}

impl From<TerminalId> for Symbol {
    #[inline]
    fn from(id: TerminalId) -> Self {
        Self::Terminal(id)
    }
}

/// Which sequences of children a node may have.
///
/// Operators add no nodes to a tree and no trees to a forest: a sequence of children that fits in
/// two ways counts once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expr {
    /// One child.
    Symbol(Symbol),
    /// One leaf that shaping hides, such as punctuation.
    Hidden(TerminalId),
    /// Each in turn. With none, it matches no children.
    Sequence(Vec<Expr>),
    /// Any one of them. With none, it never matches.
    Choice(Vec<Expr>),
    /// The body, several times.
    Repeat {
        /// What repeats.
        body: Box<Expr>,
        /// The fewest times.
        min: u32,
        /// The most times, if there is a bound.
        max: Option<u32>,
    },
    /// The same children as this [`Repeat`](Self::Repeat). ANTLR's first tree has as few rounds of
    /// it as it can, where it would otherwise have as many.
    NonGreedy(Box<Expr>),
}

impl Expr {
    /// No children.
    pub fn empty() -> Self {
        Self::Sequence(Vec::new())
    }

    /// Each of `items` in turn.
    pub fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Sequence(items.into_iter().collect())
    }

    /// Any one of `items`.
    pub fn choice(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Choice(items.into_iter().collect())
    }

    /// From `min` to `max` times: `?` is `(0, Some(1))`, `*` is `(0, None)`, `+` is `(1, None)`.
    #[must_use]
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), min, max }
    }

    /// Every symbol that it mentions, in written order, with repeats.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.walk().filter_map(|(expr, _)| expr.symbol())
    }

    /// The symbol that it is, if it is just one, hidden or not.
    pub fn symbol(&self) -> Option<Symbol> {
        match *self {
            Self::Symbol(symbol) => Some(symbol),
            Self::Hidden(terminal) => Some(terminal.into()),
            _ => None,
        }
    }

    /// Itself and all that it holds, in written order, each with its depth.
    #[doc(hidden)]
    pub fn walk(&self) -> impl Iterator<Item = (&Self, usize)> {
        let mut current = std::slice::from_ref(self).iter();
        let mut outer = Vec::new();
        std::iter::from_fn(move || {
            let expr = loop {
                match current.next() {
                    Some(expr) => break expr,
                    None => current = outer.pop()?,
                }
            };
            let depth = outer.len();
            let inner = match expr {
                Self::Sequence(items) | Self::Choice(items) => items.as_slice(),
                Self::Repeat { body, .. } | Self::NonGreedy(body) => std::slice::from_ref(&**body),
                Self::Symbol(_) | Self::Hidden(_) => return Some((expr, depth)),
            };
            outer.push(std::mem::replace(&mut current, inner.iter()));
            Some((expr, depth))
        })
    }
}

impl From<Symbol> for Expr {
    fn from(symbol: Symbol) -> Self {
        Self::Symbol(symbol)
    }
}

impl From<RuleId> for Expr {
    fn from(id: RuleId) -> Self {
        Self::Symbol(id.into())
    }
}

impl From<TerminalId> for Expr {
    fn from(id: TerminalId) -> Self {
        Self::Symbol(id.into())
    }
}
