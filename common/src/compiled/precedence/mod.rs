//! Precedence, compiled into the grammar so that no engine builds the trees that it rules out.
//!
//! A declaration settles a conflict between ending a node and reading on, as in Yacc. There are two
//! kinds. In `- a + b`, a rule `e` is both at the end of `- e` and at the start of `e + b`, and
//! either may hold the other. In `if a if b s else s`, two nodes that could both end could also
//! both take the `else`. The two nodes need not be parent and child: it is enough that one lies on
//! the other's *spine*, its chain of first or of last children.
//!
//! So a rule is compiled once for each [`Context`] that it is used in, without the paths that lose
//! there, and then the copies that came out alike are merged. For a table of infix operators, that
//! leaves the familiar rule for each level.
//!
//! A path is dropped only where the tree that wins is sure to exist. That tree makes the same
//! moves up to the conflict, and a better one there, so some tree always remains unless the level
//! is `%nonassoc`, where both lose.

mod context;
mod outline;
mod survey;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Body, Draft, Role};
use crate::grammar::{RuleId, Symbol};
use crate::regular::Allowance;
use crate::store::Interner;
use crate::{GrammarError, LimitError, Limits};
use context::Context;
use outline::Outline;
use survey::Survey;

/// Rewrites a draft that has only the user's rules. Each keeps its id for use in no context.
pub(super) fn apply(draft: &mut Draft, limits: &Limits) -> Result<(), GrammarError> {
    let grammar = &draft.grammar;
    let alternatives = || grammar.rules().flat_map(|(_, rule)| rule.alternatives());
    if grammar.terminals().all(|(_, it)| it.precedence().is_none())
        && alternatives().all(|it| it.precedence().is_none())
    {
        return Ok(());
    }
    let copies = copy_for_each_context(&Survey::new(grammar, &draft.bodies), limits)
        .map_err(|limit| GrammarError::too_large("the table of precedence", limit))?;

    // Classes are numbered in order of appearance, and the user's rules come first.
    let classes = classify(&copies);
    draft.bodies.clear();
    draft.roles.clear();
    for ((rule, mut body), &class) in copies.into_iter().zip(&classes) {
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
    survey: &Survey<'_>,
    limits: &Limits,
) -> Result<Vec<(RuleId, Body)>, LimitError> {
    let mut allowance = Allowance::new(limits);
    let mut wanted: IndexSet<_, FxBuildHasher> =
        survey.grammar.rules().map(|(rule, _)| (rule, Context::outermost(rule, survey))).collect();
    let mut outlines = FxHashMap::default();
    let mut branches = Interner::default();
    for (rule, _) in survey.grammar.rules().filter(|&(rule, _)| survey.is_recursive(rule)) {
        allowance.grant(4 * survey.body(rule).states());
        outlines.insert(rule, Outline::new(rule, survey, &mut branches, &mut allowance)?);
    }

    let mut copies = Vec::new();
    while let Some((rule, context)) = wanted.get_index(copies.len()).cloned() {
        let body = match outlines.get(&rule) {
            None => survey.body(rule).clone(),
            Some(outline) => {
                allowance.spend(outline.size())?;
                outline.body(&context, survey, |copy| RuleId::new(wanted.insert_full(copy).0))
            }
        };
        copies.push((rule, body));
    }
    Ok(copies)
}

/// For each copy, a number that it shares with those that have the same trees, by Moore's method.
fn classify(copies: &[(RuleId, Body)]) -> Vec<usize> {
    let mut classes: Vec<_> = copies.iter().map(|(rule, _)| rule.index()).collect();
    loop {
        let mut signatures = Interner::default();
        let mut signature = Vec::new();
        let refine = |((_, body), &class): (&(RuleId, Body), &usize)| {
            signature.clear();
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
