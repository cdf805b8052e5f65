//! Rules that never end, that go round in a cycle, or that begin with themselves.

use spinney_common::Grammar;
use spinney_common::grammar::RuleId;
use spinney_common::internal::analysis::{self, Derives};
use spinney_common::internal::compiled::Automata;
use spinney_common::internal::store::Components;

use super::finding::{Finding, Kind};
use crate::phrase::{code, list};

pub(super) fn findings(grammar: &Grammar, automata: Automata) -> Vec<Finding> {
    let (nullable, productive) = (Derives::nullable(&automata), Derives::productive(&automata));
    let mut findings = unproductive(grammar, &automata, &productive);

    let after_empty = analysis::after_empty(&automata, &nullable);
    for rules in cycles(&analysis::left_recursion(&automata, &after_empty)) {
        let message =
            format!("{} is left-recursive{}", name(grammar, rules[0]), by(grammar, &rules));
        findings.push(Finding::new(Kind::LeftRecursion, grammar, rules[0], message));
    }
    for rules in cycles(&analysis::unit_cycles(&automata, &nullable, &after_empty)) {
        let (first, others) = (name(grammar, rules[0]), by(grammar, &rules));
        let result = if productive.rule(rules[0]) { ENDLESS } else { "" };
        let message = format!("{first} can derive just itself{others}{result}");
        findings.push(Finding::new(Kind::Cycle, grammar, rules[0], message));
    }

    let loops = analysis::empty_loops(&automata, &nullable);
    let mut repeats: Vec<_> = automata
        .call_edges()
        .filter(|&(rule, it)| nullable.rule(rule) && loops.together(it.from.index(), it.to.index()))
        .map(|(rule, edge)| (automata.rule_of(edge.from), rule))
        .collect();
    repeats.sort_unstable();
    repeats.dedup_by_key(|&mut (rule, _)| rule);
    for (rule, child) in repeats {
        let (outer, inner) = (name(grammar, rule), name(grammar, child));
        let result = if productive.rule(rule) { ENDLESS } else { "" };
        let message = format!("{outer} can repeat an empty {inner} without end{result}");
        findings.push(Finding::new(Kind::Cycle, grammar, rule, message));
    }
    findings
}

const ENDLESS: &str = ", and so has infinitely many trees";

fn unproductive(grammar: &Grammar, automata: &Automata, productive: &Derives) -> Vec<Finding> {
    let unproductive =
        grammar.rules().filter(|&(id, it)| !productive.rule(id) && !it.alternatives().is_empty());
    let finding = |(rule, _)| {
        let calls = automata.states_of(rule).flat_map(|state| automata.calls(state));
        let mut needed: Vec<_> =
            calls.map(|it| it.symbol).filter(|&it| !productive.rule(it)).collect();
        needed.sort_unstable();
        needed.dedup();
        let result = if rule == grammar.start() { ", so the grammar has no sentence" } else { "" };
        let message = format!("the rule {} derives nothing{result}", name(grammar, rule));
        let names = list(needed.iter().map(|&it| name(grammar, it)), "or");
        Finding::new(Kind::Unproductive, grammar, rule, message).with_help(match needed[..] {
            [] => "none of its alternatives can match".to_owned(),
            [only] if only == rule => format!("add an alternative that does not need {names}"),
            _ => format!("each of its alternatives needs {names}, which can never end"),
        })
    };
    unproductive.map(finding).collect()
}

/// Each set of rules that lead to each other, all in written order.
fn cycles(components: &Components) -> Vec<Vec<RuleId>> {
    let cyclic = components.iter().filter(|members| components.on_cycle(members[0] as usize));
    let rules =
        |members: &[u32]| Vec::from_iter(members.iter().map(|&it| RuleId::new(it as usize)));
    let mut cycles: Vec<_> = cyclic.map(rules).collect();
    cycles.iter_mut().for_each(|rules| rules.sort_unstable());
    cycles.sort_unstable();
    cycles
}

fn by(grammar: &Grammar, cycle: &[RuleId]) -> String {
    let others = list(cycle[1..].iter().map(|&rule| name(grammar, rule)), "and");
    if others.is_empty() { others } else { format!(", through {others}") }
}

fn name(grammar: &Grammar, rule: RuleId) -> String {
    code(grammar.name(rule))
}
