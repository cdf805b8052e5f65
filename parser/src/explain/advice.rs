//! How to get a reading in a notation that cannot declare precedence.

use spinney_common::Grammar;
use spinney_common::grammar::Expr;
use spinney_common::internal::text::Visible;

use super::ambiguous::Production;
use super::declaration::{Conflict, Operator, parting};
use super::fragment::{Diff, Fragment};
use super::line::GrammarLine;

/// The advice for each fragment. `taken` is the one that ANTLR would choose, if that is known.
pub(super) fn advice(grammar: &Grammar, diff: &Diff, taken: Option<usize>) -> Vec<Option<String>> {
    let for_reading = |(index, fragment)| match taken {
        Some(taken) if taken == index => Some("ANTLR takes this one".to_owned()),
        Some(taken) => in_antlr(grammar, fragment, &diff.fragments[taken]),
        None if grammar.can_declare_precedence() || grammar.antlr().is_some() => None,
        None => Conflict::of(grammar, diff).and_then(|it| by_layers(grammar, it, index)),
    };
    diff.fragments.iter().enumerate().map(for_reading).collect()
}

/// What would make ANTLR choose `wanted`, where it now takes the other.
fn in_antlr(grammar: &Grammar, wanted: &Fragment, taken: &Fragment) -> Option<String> {
    let line = |production| GrammarLine::new(grammar, production);
    let [own, rival] = [wanted.production, taken.production];
    // The order of operators says how tightly they bind, and not which is tried first.
    let is_operator = |it: Production| it.written(grammar).precedence().is_some();
    if own != rival && !is_operator(own) && !is_operator(rival) {
        return Some(format!("to choose it, put `{}` before `{}`", line(own), line(rival)));
    }

    // One of the two ends a node where the other goes on within the same alternative.
    let (a, b) = parting(wanted, taken)?;
    let stops = |fragment: &Fragment, at: usize, other: &Fragment, next: usize| {
        let production = fragment.vertices[at].production?;
        let start = fragment.vertices[at].span.start;
        let parent = other.vertices.iter().find(|it| it.children.contains(&next))?;
        (parent.production == Some(production) && parent.span.start == start).then_some(production)
    };
    let (production, is_greedy) = match stops(wanted, a, taken, b) {
        Some(production) => (production, true),
        None => (stops(taken, b, wanted, a)?, false),
    };
    let mark = last_loop(production.written(grammar).body(), is_greedy)?;
    let [old, new] = if is_greedy { ["", "?"] } else { ["?", ""] };
    Some(format!(
        "to choose it, write `{mark}{new}` for the last `{mark}{old}` in `{}`",
        line(production)
    ))
}

/// The operator with which an alternative ends, if it is as greedy as asked.
fn last_loop(expr: &Expr, is_greedy: bool) -> Option<char> {
    match expr {
        Expr::Sequence(items) => last_loop(items.last()?, is_greedy),
        Expr::NonGreedy(repetition) if !is_greedy => last_loop(repetition, true),
        Expr::Repeat { max: Some(_), .. } if is_greedy => Some('?'),
        Expr::Repeat { min, .. } if is_greedy => Some(if *min == 0 { '*' } else { '+' }),
        _ => None,
    }
}

/// EBNF and ABNF say how operators group with a rule for each level.
fn by_layers(grammar: &Grammar, conflict: Conflict, reading: usize) -> Option<String> {
    let Conflict {
        ending: ending @ Operator::Terminal(_), next: next @ Operator::Terminal(_), ..
    } = conflict
    else {
        return None;
    };
    let ends = conflict.first_ends == (reading == 0);
    let [tight, loose] =
        (if ends { [ending, next] } else { [next, ending] }).map(|it| it.name(grammar));
    let (tight, loose) = (Visible(&tight), Visible(&loose));
    Some(match ending == next {
        true => {
            let side = if ends { "after" } else { "before" };
            format!("to choose it, write a rule without {tight} for the operand {side} {tight}")
        }
        false => {
            format!("to choose it, write a rule without {loose} for what stands beside {tight}")
        }
    })
}
