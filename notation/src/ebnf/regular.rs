//! The regular expression of a part of a grammar, which each side of `x - y` must have.
//!
//! A rule is replaced by its body. One that uses itself is still regular if it does so only at its
//! end, or only at its start. That is Arden's rule: `N = digit N | digit` is `digit* digit`. While such
//! a rule is being replaced, an expression is kept as a sum of parts, one for each way to leave it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use spinney_common::grammar::Pattern;
use spinney_common::internal::regular::{Allowance, TermId, Terms};
use spinney_common::internal::store::{Components, Lists};
use spinney_common::{GrammarError, LimitError, Limits, Place};

use super::difference;
use super::syntax::{Node, Production};
use crate::fault::{Code, Result, fault};

pub(super) struct Regular<'a> {
    terms: Terms,
    allowance: Allowance,
    limits: &'a Limits,
    numbers: FxHashMap<&'a str, usize>,
    /// The alternatives of each rule, and the rules that it uses.
    bodies: Lists<&'a Node>,
    components: Components,
    known: FxHashMap<usize, TermId>,
    /// The rules that are being replaced, and the end of their bodies at which they may recur.
    open: Vec<usize>,
    recurs_first: bool,
    depth: usize,
}

/// A sum of expressions, each beside the open rule that follows it (or precedes it), or beside none.
type Sum = BTreeMap<Option<usize>, TermId>;

/// Why a part of a grammar has no regular expression.
enum Failure {
    /// This open rule recurs elsewhere than at the end that is being tried.
    Recursive(usize),
    Prose(Place),
    Limit(LimitError),
}

impl From<LimitError> for Failure {
    fn from(limit: LimitError) -> Self {
        Self::Limit(limit)
    }
}

type Attempt<T> = std::result::Result<T, Failure>;

impl<'a> Regular<'a> {
    /// Every name that `productions` use is defined.
    pub(super) fn new(productions: &'a [Production], limits: &'a Limits) -> Self {
        let mut numbers = FxHashMap::default();
        for production in productions {
            let next = numbers.len();
            numbers.entry(production.name.as_str()).or_insert(next);
        }
        let number = |name: &str| numbers[name];
        let bodies = productions
            .iter()
            .flat_map(|it| it.alternatives.iter().map(|(node, _)| (number(&it.name), node)));
        let uses = productions
            .iter()
            .flat_map(|it| it.uses().map(|(name, _)| (number(&it.name), number(name))));
        let uses = Lists::group(numbers.len(), uses);
        Self {
            terms: Terms::default(),
            allowance: Allowance::new(limits),
            bodies: Lists::group(numbers.len(), bodies),
            components: Components::of(numbers.len(), |rule| uses.get(rule).iter().copied()),
            known: FxHashMap::default(),
            open: Vec::new(),
            recurs_first: false,
            depth: 0,
            limits,
            numbers,
        }
    }

    /// The pattern of the difference at `place`, and whether that has the empty string.
    pub(super) fn pattern(
        &mut self,
        sides: &'a [Node; 2],
        place: &Place,
    ) -> Result<(Pattern, bool)> {
        let written = self.difference(sides).and_then(|(term, may_be_empty)| {
            let regex = difference::write(&self.terms, term, &mut self.allowance, self.limits)?;
            Ok((Pattern::regex(&regex), may_be_empty))
        });
        written.map_err(|failure| match failure {
            Failure::Recursive(rule) => {
                let name = self.numbers.iter().find(|it| *it.1 == rule).map_or("", |it| it.0);
                let message = format!(
                    "both sides of `-` must be regular, but {} nests in itself",
                    Code(name)
                );
                fault(place, message).with_help("write rules for just what is allowed")
            }
            Failure::Prose(prose) => {
                fault(&prose, "a side of `-` needs this prose").with_help("write it in EBNF")
            }
            Failure::Limit(limit) => GrammarError::too_large("this difference", limit).at(place),
        })
    }

    /// The strings of a difference that are not empty, and whether it has the empty one.
    fn difference(&mut self, [kept, lost]: &'a [Node; 2]) -> Attempt<(TermId, bool)> {
        let sides = [self.closed(kept)?, self.closed(lost)?];
        let may_be_empty = sides.map(|it| self.terms.is_nullable(it)) == [true, false];
        Ok((difference::subtract(&mut self.terms, sides, &mut self.allowance)?, may_be_empty))
    }

    /// The expression of a node in which no open rule may recur.
    fn closed(&mut self, node: &'a Node) -> Attempt<TermId> {
        let sum = self.sum(node)?;
        only_closed(sum)
    }

    fn sum(&mut self, node: &'a Node) -> Attempt<Sum> {
        self.allowance.spend(0)?;
        // A written group is up to three levels: a repetition of a choice of sequences.
        if self.depth / 3 > self.limits.nesting() {
            return Err(LimitError::Nesting(self.limits.nesting()).into());
        }
        self.depth += 1;
        let sum = self.sum_within(node);
        self.depth -= 1;
        sum
    }

    fn sum_within(&mut self, node: &'a Node) -> Attempt<Sum> {
        let term = match node {
            Node::Name(name, _) => return self.rule(self.numbers[name.as_str()]),
            Node::Choice(items) => return self.any_of(items.iter()),
            Node::Sequence(items) => return self.each_of(items),
            Node::Repeat { body, min: 0, max: Some(1) } => {
                let mut sum = self.sum(body)?;
                self.add(&mut sum, None, Terms::EMPTY);
                return Ok(sum);
            }
            Node::Repeat { body, min, max } => {
                let body = self.closed(body)?;
                self.terms.repeat(body, *min, *max)
            }
            Node::Text(text, _) => self.terms.literal(text),
            Node::Set(ranges, _) => self.terms.set(ranges),
            Node::Difference(sides, _) => {
                let (term, may_be_empty) = self.difference(sides)?;
                self.terms.repeat(term, u32::from(!may_be_empty), Some(1))
            }
            Node::Prose(place) => return Err(Failure::Prose(place.clone())),
        };
        Ok(Sum::from([(None, term)]))
    }

    fn any_of(&mut self, options: impl Iterator<Item = &'a Node>) -> Attempt<Sum> {
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for option in options {
            self.sum(option)?
                .into_iter()
                .for_each(|(rule, it)| parts.entry(rule).or_default().push(it));
        }
        Ok(parts.into_iter().map(|(rule, terms)| (rule, self.terms.choice(terms))).collect())
    }

    /// Only the item at the end where rules may recur can have open ones.
    fn each_of(&mut self, items: &'a [Node]) -> Attempt<Sum> {
        let split = if self.recurs_first { items.split_first() } else { items.split_last() };
        let Some((end, others)) = split else { return Ok(Sum::from([(None, Terms::EMPTY)])) };
        let mut rest = Terms::EMPTY;
        for item in others.iter().rev() {
            let head = self.closed(item)?;
            rest = self.terms.concat(head, rest);
        }
        let sum = self.sum(end)?;
        Ok(self.extend(sum, rest))
    }

    fn rule(&mut self, rule: usize) -> Attempt<Sum> {
        if let Some(&known) = self.known.get(&rule) {
            return Ok(Sum::from([(None, known)]));
        } else if self.open.contains(&rule) {
            return Ok(Sum::from([(Some(rule), Terms::EMPTY)]));
        } else if self.open.last().is_some_and(|&outer| self.components.together(outer, rule)) {
            return self.solve(rule);
        }
        // No open rule lies beneath this one, so it may recur at either end.
        let outer = std::mem::replace(&mut self.recurs_first, false);
        let mut solved = self.solve(rule);
        if matches!(solved, Err(Failure::Recursive(it)) if self.components.together(it, rule)) {
            self.recurs_first = true;
            solved = self.solve(rule);
        }
        self.recurs_first = outer;
        self.known.insert(rule, only_closed(solved?)?);
        self.rule(rule)
    }

    /// Arden's rule: `X = a X | b` is `a* b`.
    fn solve(&mut self, rule: usize) -> Attempt<Sum> {
        self.open.push(rule);
        let sum = self.any_of(self.bodies.get(rule).to_vec().into_iter());
        self.open.pop();
        let mut sum = sum?;
        let round = sum.remove(&Some(rule)).unwrap_or(Terms::NOTHING);
        let rounds = self.terms.repeat(round, 0, None);
        Ok(self.extend(sum, rounds))
    }

    /// Puts `term` on that side of each part which is away from its open rule.
    fn extend(&mut self, mut sum: Sum, term: TermId) -> Sum {
        for part in sum.values_mut() {
            let [first, second] = if self.recurs_first { [*part, term] } else { [term, *part] };
            *part = self.terms.concat(first, second);
        }
        sum
    }

    fn add(&mut self, sum: &mut Sum, rule: Option<usize>, term: TermId) {
        let part = sum.entry(rule).or_insert(Terms::NOTHING);
        *part = self.terms.choice(vec![*part, term]);
    }
}

fn only_closed(sum: Sum) -> Attempt<TermId> {
    match sum.last_key_value() {
        Some((&Some(rule), _)) => Err(Failure::Recursive(rule)),
        last => Ok(last.map_or(Terms::NOTHING, |(_, &term)| term)),
    }
}
