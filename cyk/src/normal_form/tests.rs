//! The table's grammar is in normal form, and is the one that is printed.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use spinney_common::Limits;
use spinney_common::grammar::{Expr, Grammar, Symbol};

use super::write::Writer;
use super::*;

const RULES: usize = 12;

/// Each alternative is a rule and its symbols, of which the last three are terminals.
fn grammar(alternatives: &[(usize, Vec<usize>)]) -> CompiledGrammar {
    let mut builder = Grammar::builder();
    let rules: Vec<_> = (0..RULES).map(|it| builder.rule(&format!("r{it}"))).collect();
    let terminals = ["a", "b", "c"].map(|it| builder.literal(it));
    let symbols: Vec<Expr> =
        rules.iter().map(|&it| it.into()).chain(terminals.map(Into::into)).collect();
    for (rule, body) in alternatives {
        builder
            .alternative(rules[*rule], Expr::sequence(body.iter().map(|&it| symbols[it].clone())));
    }
    CompiledGrammar::new(&builder.build().unwrap(), &Limits::new()).unwrap()
}

/// Every production, through the same methods that fill the table.
fn productions(form: &NormalForm) -> BTreeSet<(Variable, Body)> {
    let mut sets = Vec::new();
    for left in form.variables.all() {
        sets.extend(form.pairs(left).iter().map(|it| (it.heads, Body::Pair(left, it.right))));
    }
    for terminal in (0..form.grammar.automata().terminal_count()).map(TerminalId::new) {
        sets.push((form.terminal_heads(terminal), Body::Terminal(terminal)));
    }
    let mut productions = BTreeSet::new();
    while let Some((heads, body)) = sets.pop() {
        productions.extend(form.head_sets.listed(heads).iter().map(|&head| (head, body)));
        sets.extend(form.head_sets.included(heads).iter().map(|&set| (set, body)));
    }
    productions
}

proptest! {
    #[test]
    fn the_printed_grammar_has_the_productions_of_the_table(
        alternatives in vec((0..RULES, vec(0..RULES + 3, 0..4)), 20..50),
    ) {
        let form = NormalForm::new(&grammar(&alternatives));
        let (table, mut writer) = (productions(&form), Writer::new(&form));
        let printed = writer.write(&Limits::new()).unwrap();

        let old_start = form.variables.of_symbol(form.grammar.grammar().start());
        let variable = |rule| writer.rules.iter().find(|it| *it.1 == rule).map_or(old_start, |it| *it.0);
        for (id, rule) in printed.rules() {
            let bodies = rule.alternatives().iter().filter_map(|alternative| {
                match alternative.body().symbols().collect::<Vec<_>>()[..] {
                    [Symbol::Rule(b), Symbol::Rule(c)] => Some(Body::Pair(variable(b), variable(c))),
                    [Symbol::Terminal(terminal)] => Some(Body::Terminal(terminal)),
                    [] if id == printed.start() => None,
                    ref other => panic!("{other:?} is neither two rules nor a terminal"),
                }
            });
            let used = table.iter().filter(|it| it.0 == variable(id)).map(|it| it.1);
            prop_assert_eq!(bodies.collect::<BTreeSet<_>>(), used.collect::<BTreeSet<_>>());
        }
    }
}

#[test]
fn a_chain_of_unit_rules_shares_its_sets_of_heads() {
    const LENGTH: usize = 3000;
    let mut builder = Grammar::builder();
    let rules: Vec<_> = (0..=LENGTH).map(|it| builder.rule(&format!("r{it}"))).collect();
    for (index, &rule) in rules.iter().enumerate() {
        let own = builder.literal(&format!("t{index}"));
        let next = rules.get(index + 1).map(|&next| next.into());
        builder.alternative(rule, Expr::choice([own.into()].into_iter().chain(next)));
    }
    let grammar = CompiledGrammar::new(&builder.build().unwrap(), &Limits::new()).unwrap();
    let sets = NormalForm::new(&grammar).head_sets;
    let size = |set| sets.listed(set).len() + sets.included(set).len();
    // Multiplied out, the sets would have LENGTH² / 2 members.
    assert!((0..sets.count()).map(Heads::new).map(size).sum::<usize>() < 20 * LENGTH);
}
