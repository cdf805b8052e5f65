//! ANTLR's operators, compiled into copies of their rule as [declarations](super::precedence) are.
//!
//! ANTLR parses a left-recursive rule by precedence climbing. Each alternative is a level, the first
//! the highest. A call `e[p]` reads an operand, and then any operators of level `p` and above:
//!
//! ```text
//! e : e '*' e      level 4           e[p] : ('-' e[2] | N)
//!   | e '+' e      level 3                  ( '*' e[5]     if p ≤ 4
//!   | '-' e        level 2                  | '+' e[4]     if p ≤ 3
//!   | N ;                                   )* ;
//! ```
//!
//! The loop is greedy, so an operator goes to the innermost call that can take it. That says which
//! nodes may stand where, in two numbers: the [`Context`]. A node of `+` is no right operand of `*`,
//! as `e[5]` does not take `+`. It is no left operand either, as its own `e[4]` would have taken the
//! `*`. Only trees that lose in this way are dropped, so the rule keeps all of its sentences.
//!
//! Yacc's rules would not do, as they give a level to a terminal and not to an alternative.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Draft, Role};
use crate::automata::{Body, BodyBuilder};
use crate::grammar::{Alternative, Associativity, Expr, Rule, RuleId, Symbol};
use crate::regular::Allowance;
use crate::{GrammarError, Limits};

/// Where an operator's alternative has its own rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    /// First and last. A ternary operator is one too.
    Binary,
    /// Only last.
    Prefix,
    /// Only first.
    Suffix,
}

impl Fixity {
    /// That of an alternative of `rule`, if it is an operator.
    pub(crate) fn of(rule: RuleId, alternative: &Alternative) -> Option<Self> {
        alternative.precedence()?;
        let Expr::Sequence(items) = alternative.body() else { return None };
        let [first, .., last] = &items[..] else { return None };
        match [first, last].map(|it| it.symbol() == Some(rule.into())) {
            [true, true] => Some(Self::Binary),
            [false, true] => Some(Self::Prefix),
            [true, false] => Some(Self::Suffix),
            [false, false] => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Operator {
    fixity: Fixity,
    level: usize,
    /// The `p` of the call that reads its right operand.
    right: usize,
}

/// Where a node stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    /// The `p` of the call that builds it.
    least: usize,
    /// The level of the operator after it, which no call inside it may be able to take, or 0.
    next: usize,
}

/// For each alternative of one rule, its operator.
struct Operators(Vec<Option<Operator>>);

impl Operators {
    fn of(id: RuleId, rule: &Rule) -> Self {
        let operator = |(level, alternative): (usize, &Alternative)| {
            let fixity = Fixity::of(id, alternative)?;
            let groups_left = fixity == Fixity::Binary
                && alternative.precedence()?.associativity() != Associativity::Right;
            Some(Operator { fixity, level, right: level + usize::from(groups_left) })
        };
        let levels = (1..=rule.alternatives().len()).rev();
        Self(levels.zip(rule.alternatives()).map(operator).collect())
    }

    /// The context of an alternative's left or right operand, unless its node cannot stand there.
    fn operand(&self, alternative: usize, is_left: bool, outer: Context) -> Option<Context> {
        let Operator { level, right, .. } = self.0[alternative]?;
        match is_left {
            true => (level >= outer.least).then(|| self.context(outer.least, level)),
            false => (right > outer.next).then(|| self.context(right, outer.next)),
        }
    }

    /// One context for all that allow the same trees, or there would be a copy for each two levels.
    fn context(&self, least: usize, next: usize) -> Context {
        let levels = |wanted: fn(Fixity) -> bool| {
            self.0.iter().flatten().filter(move |it| wanted(it.fixity)).map(|it| it.level)
        };
        let lowest = |wanted| levels(wanted).filter(|&it| it >= least).fold(usize::MAX, Ord::min);
        if least <= next {
            // `next` alone keeps out every binary operator that `least` does.
            return Context { least: next.min(lowest(|it| it == Fixity::Suffix)), next };
        }
        // And here it keeps out only prefixes.
        let next = levels(|it| it == Fixity::Prefix).filter(|&it| it <= next).fold(0, Ord::max);
        Context { least: lowest(|it| it != Fixity::Prefix), next }
    }
}

/// Rewrites a draft that has only the user's rules. Each keeps its id for use beside no operator.
pub(super) fn apply(draft: &mut Draft, limits: &Limits) -> Result<(), GrammarError> {
    let grammar = draft.grammar.clone();
    let (mut builder, mut allowance) = (BodyBuilder::new(&grammar, limits), Allowance::new(limits));
    // Ids beyond the grammar's stand for operands: two for each alternative.
    let first_marker = grammar.rules().len();
    for (id, rule) in grammar.rules() {
        let operators = Operators::of(id, rule);
        if operators.0.iter().all(Option::is_none) {
            continue;
        }
        let marked = mark_operands(rule, &operators, first_marker);
        let template = builder.build(rule, marked.iter())?;

        // `wanted` is both the table of copies and the queue: making one body can ask for more.
        let mut wanted = IndexSet::<_, FxBuildHasher>::from_iter([operators.context(1, 0)]);
        let second_copy = draft.bodies.len();
        let copy = |index| if index == 0 { id } else { RuleId::new(second_copy + index - 1) };
        let mut bodies = Vec::new();
        while let Some(&context) = wanted.get_index(bodies.len()) {
            allowance.spend(template.edges.items().len()).map_err(|limit| {
                let subject = format!("the table of precedence of `{}`", rule.name());
                GrammarError::too_large(&subject, limit).at(rule.place())
            })?;
            bodies.push(with_rules(&template, |child| {
                let Some(marker) = child.index().checked_sub(first_marker) else {
                    return Some(child);
                };
                let operand = operators.operand(marker / 2, marker % 2 == 0, context)?;
                Some(copy(wanted.insert_full(operand).0))
            }));
        }
        draft.bodies[id] = bodies.remove(0);
        bodies.into_iter().for_each(|body| _ = draft.add_rule(Role::Rule(id), body));
    }
    Ok(())
}

/// A rule's alternatives, with an id of its own for each operand.
fn mark_operands(rule: &Rule, operators: &Operators, first_marker: usize) -> Vec<Expr> {
    let mut bodies = Vec::from_iter(rule.alternatives().iter().map(|it| it.body().clone()));
    for (index, (body, operator)) in bodies.iter_mut().zip(&operators.0).enumerate() {
        if let (Expr::Sequence(items), Some(operator)) = (body, operator)
            && let [left, .., right] = &mut items[..]
        {
            let marker = |side| RuleId::new(first_marker + 2 * index + side).into();
            if operator.fixity != Fixity::Prefix {
                *left = marker(0);
            }
            if operator.fixity != Fixity::Suffix {
                *right = marker(1);
            }
        }
    }
    bodies
}

/// A copy of a body in which each rule is replaced, or else its edge is left out.
fn with_rules(body: &Body, mut replace: impl FnMut(RuleId) -> Option<RuleId>) -> Body {
    let mut copy = Body::default();
    for state in 0..body.states() {
        let edges = body.edges.get(state).iter().filter_map(|&(symbol, to)| match symbol {
            Symbol::Rule(rule) => Some((replace(rule)?.into(), to)),
            Symbol::Terminal(_) => Some((symbol, to)),
        });
        copy.add_state(edges, body.endings.get(state).iter().copied());
    }
    copy
}
