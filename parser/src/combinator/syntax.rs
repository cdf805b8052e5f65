//! The combinators, and the description that they build.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Bound, Range, RangeBounds};

use spinney_common::grammar::{Precedence, RuleId};

use super::machine::{Operation, Stack};
use super::rules::RulesId;
use crate::actions::Cause;

/// A piece of a grammar whose value is a `T`. See the [module](super) for an example.
pub struct Syntax<T> {
    /// In postfix order, so that no depth of nesting makes cloning or dropping recurse.
    pub(super) terms: Vec<Term>,
    value: PhantomData<fn(T) -> T>,
}

/// A part of a [`Syntax`]. Its operands come before it.
#[derive(Clone)]
pub(super) enum Term {
    Literal(String),
    Pattern {
        name: String,
        regex: String,
    },
    Rule(RulesId, RuleId),
    /// It leaves the values of all its operands on the stack.
    Sequence(usize),
    Choice(usize),
    /// `begin` runs once, and `each` after every round.
    Repeat {
        min: u32,
        max: Option<u32>,
        begin: Operation,
        each: Operation,
    },
    /// Turns the values of its operand into one.
    Map(Operation),
    Attribute(Attribute),
}

/// An option of a whole alternative.
#[derive(Clone)]
pub(super) enum Attribute {
    Alias(String),
    Weight(f64),
    Precedence(Precedence),
}

impl<T> Syntax<T> {
    pub(super) fn new(terms: Vec<Term>) -> Self {
        Self { terms, value: PhantomData }
    }

    fn under<U>(mut self, term: Term) -> Syntax<U> {
        self.terms.push(term);
        Syntax::new(self.terms)
    }

    pub(super) fn finished_by<U>(
        self,
        operation: impl Fn(&mut Stack, Range<usize>) -> Result<(), Cause> + Send + Sync + 'static,
    ) -> Syntax<U> {
        self.under(Term::Map(Operation::new(operation)))
    }
}

impl<T> Clone for Syntax<T> {
    fn clone(&self) -> Self {
        Self::new(self.terms.clone())
    }
}

impl<T> fmt::Debug for Syntax<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Syntax").finish_non_exhaustive()
    }
}

/// A terminal with this name, which matches a [regular
/// expression](spinney_common::grammar::Pattern::regex). Its value is its text.
pub fn pattern(name: &str, regex: &str) -> Syntax<String> {
    Syntax::new(vec![Term::Pattern { name: name.to_owned(), regex: regex.to_owned() }])
}

/// Any one of `options`. As the whole of what is [added](super::Rules::add) to a rule, each is an
/// alternative. Elsewhere a choice adds no trees, and the first option that fits gives the value.
pub fn choice<C: Combinator>(options: impl IntoIterator<Item = C>) -> Syntax<C::Value> {
    let (mut terms, mut count) = (Vec::new(), 0);
    for option in options {
        terms.extend(option.into_syntax().terms);
        count += 1;
    }
    terms.push(Term::Choice(count));
    Syntax::new(terms)
}

/// What can stand in a rule: a [`Syntax`], a [`Rule`](super::Rule), a string as a literal terminal,
/// or a tuple of up to ten of these as their sequence. See the [module](super) for an example.
pub trait Combinator: Sized {
    /// What a match is worth.
    type Value: 'static;

    /// The same, in the one type that all combinators with this value share.
    fn into_syntax(self) -> Syntax<Self::Value>;

    /// Changes the value.
    fn map<U: 'static>(self, map: impl Fn(Self::Value) -> U + Send + Sync + 'static) -> Syntax<U> {
        self.try_map(move |value| Ok::<_, Cause>(map(value)))
    }

    /// Changes the value, or fails with the span of the match.
    fn try_map<U: 'static, E: Into<Cause>>(
        self,
        map: impl Fn(Self::Value) -> Result<U, E> + Send + Sync + 'static,
    ) -> Syntax<U> {
        self.into_syntax().finished_by(move |stack, _| {
            let value = map(stack.pop()).map_err(Into::into)?;
            stack.push(value);
            Ok(())
        })
    }

    /// Pairs the value with the bytes of the match.
    fn spanned(self) -> Syntax<(Self::Value, Range<usize>)> {
        self.into_syntax().finished_by(|stack, span| {
            let value: Self::Value = stack.pop();
            stack.push((value, span));
            Ok(())
        })
    }

    /// The [`choice`] of this and `other`.
    fn or(self, other: impl Combinator<Value = Self::Value>) -> Syntax<Self::Value> {
        let mut either = self.into_syntax();
        either.terms.extend(other.into_syntax().terms);
        either.under(Term::Choice(2))
    }

    /// This, or nothing.
    fn optional(self) -> Syntax<Option<Self::Value>> {
        self.repeated(..=1).map(|mut once| once.pop())
    }

    /// This, a number of times: `0..`, `1..`, `2..=5`. It adds no trees, and where the children of
    /// a node can be shared out in several ways, the earlier repetition takes the most.
    fn repeated(self, times: impl RangeBounds<u32>) -> Syntax<Vec<Self::Value>> {
        let min = match times.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let (min, max) = match times.end_bound() {
            Bound::Included(&max) => (min, Some(max)),
            // No count is below zero, and `build` refuses bounds that are the wrong way round.
            Bound::Excluded(&0) => (min.max(1), Some(0)),
            Bound::Excluded(&above) => (min, Some(above - 1)),
            Bound::Unbounded => (min, None),
        };
        let begin = Operation::new(|stack, _| {
            stack.push(Vec::<Self::Value>::new());
            Ok(())
        });
        let each = Operation::new(|stack, _| {
            let item = stack.pop();
            stack.top::<Vec<Self::Value>>().push(item);
            Ok(())
        });
        self.into_syntax().under(Term::Repeat { min, max, begin, each })
    }

    /// One or more of this, with a separator between each two.
    fn separated_by(self, separator: impl Combinator) -> Syntax<Vec<Self::Value>> {
        let item = self.into_syntax();
        let rest = (separator, item.clone()).map(|(_, item)| item).repeated(0..);
        (item, rest).map(|(first, mut items)| {
            items.insert(0, first);
            items
        })
    }

    /// Names the nodes of this alternative, as `-> alias` does.
    fn alias(self, alias: &str) -> Syntax<Self::Value> {
        self.into_syntax().under(Term::Attribute(Attribute::Alias(alias.to_owned())))
    }

    /// Gives this alternative a weight, for [`best_value`](super::TypedParser::best_value) and
    /// [`Forest::best_trees`](spinney_common::Forest::best_trees).
    fn weight(self, weight: f64) -> Syntax<Self::Value> {
        self.into_syntax().under(Term::Attribute(Attribute::Weight(weight)))
    }

    /// Gives this alternative a [level](super::Rules::precedence), as `%prec` does.
    fn prec(self, level: Precedence) -> Syntax<Self::Value> {
        self.into_syntax().under(Term::Attribute(Attribute::Precedence(level)))
    }
}

impl<T: 'static> Combinator for Syntax<T> {
    type Value = T;

    fn into_syntax(self) -> Self {
        self
    }
}

impl<T: 'static> Combinator for &Syntax<T> {
    type Value = T;

    fn into_syntax(self) -> Syntax<T> {
        self.clone()
    }
}

/// A terminal that spells exactly this text. A shaped tree hides it.
impl Combinator for &str {
    type Value = ();

    fn into_syntax(self) -> Syntax<()> {
        Syntax::new(vec![Term::Literal(self.to_owned())])
    }
}
