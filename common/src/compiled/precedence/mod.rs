//! Precedence, compiled into the grammar so that no engine builds the trees that it rules out.
//!
//! # An example
//!
//! ```text
//! e: e "+" e | e "*" e | "n"            e0: e0 "+" e1 | e1 "*" e2 | "n"
//! %left "+"                   becomes   e1:             e1 "*" e2 | "n"
//! %left "*"                             e2:                         "n"
//! ```
//!
//! `e0` is `e` with no operator beside it. Each of its operands touches an operator, and so loses
//! the alternatives that a Yacc parser would not build there:
//!
//! | Operand | Loses | Because | Is |
//! | --- | --- | --- | --- |
//! | left of `+` | nothing | `n + n` and `n * n` both end before a `+` | `e0` |
//! | right of `+` | `e + e` | the outer node ends before another `+` | `e1` |
//! | left of `*` | `e + e` | `n + n` reads on at a `*` | `e1` |
//! | right of `*` | `e + e`, `e * e` | the outer node ends before either | `e2` |
//!
//! So `n + n * n` has one tree, `e0(e0(n) + e1(e1(n) * e2(n)))`. All three copies have the
//! [`Role`] of `e`, and a user sees only that.
//!
//! # Conflicts
//!
//! A declaration resolves a shift/reduce conflict, between ending a node and reading on. There are
//! two kinds.
//!
//! - **Two operators want one operand.** In `- a + b`, a rule `e` is both at the end of `- e` and
//!   at the start of `e + b`, and either may hold the other.
//! - **A dangling `else`.** In `if a if b s else s`, two nodes that could both end could also both
//!   take the `else`. Such an optional tail is a [`Branch`](split::Branch).
//!
//! The two nodes need not be parent and child: it is enough that one lies on the other's *spine*,
//! its chain of first or of last children.
//!
//! # The steps
//!
//! 1. [`Spines`] finds the rules that can lie on their own spines. No other has a conflict.
//! 2. [`SplitBody`] splits the automaton of each until an edge knows the operators beside its child.
//! 3. [`copy_for_each_context`] copies a rule once for each [`Context`] that it is used in, without
//!    the paths that lose there.
//! 4. [`classify`] merges the copies that came out alike, as the two `e1` above.
//!
//! A path is dropped only where the tree that wins is sure to exist. That tree makes the same
//! moves up to the conflict, and a better one there, so some tree always remains unless the level
//! is `%nonassoc`, where both lose.

mod context;
mod spines;
mod split;
#[cfg(test)]
mod tests;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Draft, Role};
use crate::automata::Body;
use crate::grammar::{RuleId, Symbol};
use crate::regular::Allowance;
use crate::store::Interner;
use crate::{GrammarError, LimitError, Limits};
use context::Context;
use spines::Spines;
use split::SplitBody;

/// Rewrites a draft that has only the user's rules. Each keeps its id for use in no context.
pub(super) fn apply(draft: &mut Draft, limits: &Limits) -> Result<(), GrammarError> {
    let grammar = &draft.grammar;
    debug_assert_eq!(draft.bodies.len(), grammar.rules().len(), "helper rules come later");
    let alternatives = || grammar.rules().flat_map(|(_, rule)| rule.alternatives());
    if grammar.terminals().all(|(_, it)| it.precedence().is_none())
        && alternatives().all(|it| it.precedence().is_none())
    {
        return Ok(());
    }
    let copies = copy_for_each_context(&Spines::new(grammar, &draft.bodies), limits)
        .map_err(|limit| GrammarError::too_large("the table of precedence", limit))?;

    // Classes are numbered in order of appearance, and the user's rules come first. So the first
    // copy of each class is the one to keep, and the class is its id.
    let classes = classify(&copies);
    debug_assert!(
        (0..draft.bodies.len()).all(|rule| classes[rule] == rule),
        "rules keep their ids"
    );
    draft.bodies.clear();
    draft.roles.clear();
    for ((rule, mut body), &class) in copies.into_iter().zip(&classes) {
        debug_assert!(class <= draft.bodies.len(), "classes are in order of appearance");
        if class == draft.bodies.len() {
            for (symbol, _) in body.edges.items_mut() {
                if let Symbol::Rule(copy) = symbol {
                    *copy = RuleId::new(classes[*copy]);
                }
            }
            draft.add_rule(Role::Rule(rule), body);
        }
    }
    Ok(())
}

/// The user's rule and the body of each copy. Bodies call copies by their index here.
fn copy_for_each_context(
    spines: &Spines<'_>,
    limits: &Limits,
) -> Result<Vec<(RuleId, Body)>, LimitError> {
    let mut allowance = Allowance::new(limits);
    let mut wanted: IndexSet<_, FxBuildHasher> =
        spines.grammar.rules().map(|(rule, _)| (rule, Context::outermost(rule, spines))).collect();
    let mut split_bodies = FxHashMap::default();
    let mut branches = Interner::default();
    for (rule, _) in spines.grammar.rules().filter(|&(rule, _)| spines.is_recursive(rule)) {
        // A grammar that is merely large should not reach the limit, so splitting may grow each
        // rule by a constant factor for free.
        allowance.grant(4 * spines.body(rule).states());
        split_bodies.insert(rule, SplitBody::new(rule, spines, &mut branches, &mut allowance)?);
    }

    // `wanted` is both the table of copies and the queue: making one body can ask for more.
    let mut copies = Vec::new();
    while let Some((rule, context)) = wanted.get_index(copies.len()).cloned() {
        let body = match split_bodies.get(&rule) {
            // A rule on no cycle of spines hands nothing down, so its children are the user's rules.
            None => spines.body(rule).clone(),
            Some(split) => {
                allowance.spend(split.size())?;
                split.body(&context, spines, |copy| RuleId::new(wanted.insert_full(copy).0))
            }
        };
        copies.push((rule, body));
    }
    Ok(copies)
}

/// For each copy, a number that it shares with those that have the same trees, by Moore's method.
///
/// Copies call each other in cycles, so they cannot be compared from the bottom up. All copies of
/// one rule start out in one class, and a class is split while its members' bodies differ.
fn classify(copies: &[(RuleId, Body)]) -> Vec<usize> {
    let mut classes: Vec<_> = copies.iter().map(|(rule, _)| rule.index()).collect();
    loop {
        let mut signatures = Interner::default();
        let mut signature = Vec::new();
        let refine = |((_, body), &class): (&(RuleId, Body), &usize)| {
            signature.clear();
            // With the old class in the signature, classes only ever split, so the loop ends.
            signature.push(class);
            for state in 0..body.states() {
                let (edges, endings) = (body.edges.get(state), body.endings.get(state));
                signature.extend([edges.len(), endings.len()]);
                signature.extend(endings.iter().map(|&ending| ending as usize));
                signature.extend(edges.iter().flat_map(|&(symbol, to)| match symbol {
                    Symbol::Terminal(terminal) => [0, terminal.index(), to as usize],
                    Symbol::Rule(copy) => [1, classes[copy], to as usize],
                }));
            }
            signatures.intern(&signature)
        };
        let refined: Vec<_> = copies.iter().zip(&classes).map(refine).collect();
        if refined == classes {
            return classes;
        }
        classes = refined;
    }
}
