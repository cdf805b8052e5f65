//! Nullable, FIRST, FOLLOW and the table, against what the sentential forms say.

use std::collections::BTreeSet;

use proptest::prelude::*;
use spinney::Grammar;
use spinney::grammar::{Expr, RuleId, Symbol};
use spinney::ll1::{Lookahead, Table};

use crate::{cfg, lark, random};

/// What is true of some sentential form that an expression derives.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Forms {
    pub(crate) empty: bool,
    pub(crate) first: BTreeSet<Symbol>,
    last: BTreeSet<Symbol>,
    neighbours: BTreeSet<(Symbol, Symbol)>,
}

impl Forms {
    /// Of each rule, after one step or more.
    pub(crate) fn of_rules(grammar: &Grammar) -> Vec<Self> {
        let mut known = vec![Self::default(); grammar.rules().len()];
        loop {
            let rules = grammar.rules().map(|(_, rule)| rule.alternatives().iter());
            let rules = rules.map(|it| Expr::choice(it.map(|it| it.body().clone())));
            let next: Vec<_> = rules.map(|body| Self::of(&body, &known)).collect();
            if next == std::mem::replace(&mut known, next.clone()) {
                return known;
            }
        }
    }

    fn of(expr: &Expr, rules: &[Self]) -> Self {
        let of = |expr| Self::of(expr, rules);
        let nothing = Self { empty: true, ..Self::default() };
        match expr {
            Expr::Sequence(items) => items.iter().map(of).fold(nothing, Self::then),
            Expr::Choice(items) => items.iter().map(of).fold(Self::default(), Self::or),
            Expr::Repeat { body, min, max } => {
                let times = |count| (0..count).map(|_| of(body)).fold(nothing.clone(), Self::then);
                (*min..=max.unwrap_or(min + 2)).map(times).fold(Self::default(), Self::or)
            }
            _ => {
                let symbol = expr.symbol().unwrap();
                let itself =
                    Self { first: [symbol].into(), last: [symbol].into(), ..Self::default() };
                let Symbol::Rule(rule) = symbol else { return itself };
                itself.or(rules[rule.index()].clone())
            }
        }
    }

    fn or(mut self, other: Self) -> Self {
        self.empty |= other.empty;
        self.first.extend(other.first);
        self.last.extend(other.last);
        self.neighbours.extend(other.neighbours);
        self
    }

    fn then(self, next: Self) -> Self {
        let mut both = self.clone().or(next.clone());
        both.neighbours
            .extend(self.last.iter().flat_map(|&a| next.first.iter().map(move |&b| (a, b))));
        Self {
            empty: self.empty && next.empty,
            first: if self.empty { both.first } else { self.first },
            last: if next.empty { both.last } else { next.last },
            neighbours: both.neighbours,
        }
    }

    pub(crate) fn mentions(&self, symbol: Symbol) -> bool {
        self.first.contains(&symbol) || self.neighbours.iter().any(|&(_, it)| it == symbol)
    }

    fn follow(&self, rule: RuleId) -> BTreeSet<Lookahead> {
        let after = self.neighbours.iter().filter(|it| it.0 == rule.into()).map(|it| it.1);
        let end = self.last.contains(&rule.into()).then_some(Lookahead::End);
        columns(after).into_iter().chain(end).collect()
    }
}

fn columns(symbols: impl IntoIterator<Item = Symbol>) -> BTreeSet<Lookahead> {
    let column = |symbol| match symbol {
        Symbol::Terminal(terminal) => Some(Lookahead::Terminal(terminal)),
        Symbol::Rule(_) => None,
    };
    symbols.into_iter().filter_map(column).collect()
}

proptest! {
    #[test]
    fn the_sets_are_those_of_the_sentential_forms(text in random::ebnf()) {
        let parser = lark(&text);
        let (grammar, table) = (parser.grammar(), Table::new(&parser).unwrap());
        let forms = Forms::of_rules(grammar);
        let whole = Forms::of(&grammar.start().into(), &forms);
        for ((rule, _), forms) in grammar.rules().zip(forms) {
            prop_assert_eq!(table.is_nullable(rule), forms.empty);
            prop_assert_eq!(columns(table.first(rule).map(Symbol::from)), columns(forms.first));
            prop_assert_eq!(BTreeSet::from_iter(table.follow(rule)), whole.follow(rule));
        }
    }

    #[test]
    fn the_table_and_its_conflicts_are_the_textbooks(text in random::bnf()) {
        let parser = lark(&text);
        let (grammar, table) = (parser.grammar(), Table::new(&parser).unwrap());
        let forms = Forms::of_rules(grammar);
        let whole = Forms::of(&grammar.start().into(), &forms);
        let (mut expected, mut crowded) = (Vec::new(), BTreeSet::new());
        for (id, rule) in grammar.rules() {
            let mut taken = BTreeSet::new();
            for alternative in rule.alternatives() {
                let body = Forms::of(alternative.body(), &forms);
                let mut selectors = columns(body.first);
                selectors.extend(whole.follow(id).into_iter().filter(|_| body.empty));
                if whole.mentions(id.into()) {
                    crowded.extend(selectors.iter().filter(|&&it| !taken.insert(it)).map(|&it| (id, it)));
                    expected.push((id, selectors));
                }
            }
        }
        let found = table.productions().map(|it| (it.rule(), it.lookaheads().collect()));
        prop_assert_eq!(Vec::from_iter(found), expected);
        let cells = table.conflicts().flat_map(|conflict| {
            let rule = conflict.productions().next().unwrap().rule();
            Vec::from_iter(conflict.lookaheads().map(|it| (rule, it)))
        });
        prop_assert_eq!(BTreeSet::from_iter(cells), crowded);
    }
}

#[test]
fn first_looks_through_nullable_and_left_recursive_rules() {
    let parser = cfg("S -> X | Y \n X -> b | S Y \n Y -> Z X b | Y b \n Z -> ε | a");
    let (grammar, table) = (parser.grammar(), Table::new(&parser).unwrap());
    for (id, rule) in grammar.rules() {
        let first: BTreeSet<_> = table.first(id).map(|it| grammar.name(it)).collect();
        let expected = if rule.name() == "Z" { &[r#""a""#][..] } else { &[r#""a""#, r#""b""#] };
        assert_eq!(Vec::from_iter(first), expected);
        assert_eq!(table.is_nullable(id), rule.name() == "Z");
    }
}
