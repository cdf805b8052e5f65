//! Under a random table of precedence, an expression has the one tree that Yacc would give it.

use std::fmt::Write;

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use spinney::Notation;
use spinney::grammar::Associativity;

use crate::agreement::agreed;
use crate::oracle::yacc::{Failure, Fixity, Operator, Table};
use crate::rng::Rng;
use crate::run::check;
use crate::sketch::{directive, parsers};
use crate::strategy::associativities;

fn tables() -> impl Strategy<Value = Table> {
    use Fixity::{Infix, Postfix, Prefix};
    const USES: &[&[Fixity]] =
        &[&[Infix], &[Infix], &[Prefix], &[Postfix], &[Infix, Prefix], &[Postfix, Prefix]];
    let level = || 0..12_usize;
    let sign = (
        proptest::sample::select(USES),
        level(),
        [(); 2].map(|()| option::weighted(0.25, level())),
    );
    (associativities(), vec(sign, 1..=5), option::of((level(), level()))).prop_map(
        |(levels, signs, conditional)| {
            let wrap = |level: usize| level % levels.len();
            let operators =
                signs.into_iter().zip("+-*/^".chars()).flat_map(|((uses, level, own), sign)| {
                    let operator = move |(&fixity, own): (_, Option<_>)| Operator {
                        sign,
                        fixity,
                        level: wrap(level),
                        own_level: own.map(wrap),
                    };
                    uses.iter().zip(own).map(operator)
                });
            let (operators, conditional) =
                (operators.collect(), conditional.map(|(a, b)| (wrap(a), wrap(b))));
            Table { levels, operators, conditional }
        },
    )
}

fn in_lark_notation(table: &Table) -> String {
    let mut tokens: Vec<_> = table.operators.iter().map(|it| (it.sign, it.level)).collect();
    tokens.dedup();
    tokens.extend(
        table.conditional.iter().flat_map(|&(then, otherwise)| [('i', then), ('l', otherwise)]),
    );
    let mut text = String::new();
    for (level, associativity) in table.levels.iter().enumerate() {
        let signs = tokens.iter().filter(|it| it.1 == level);
        let mut names = String::from_iter(signs.map(|(sign, _)| format!(r#" "{sign}""#)));
        if table.operators.iter().any(|it| it.own_level == Some(level)) {
            write!(names, " L{level}").unwrap();
        }
        if !names.is_empty() {
            writeln!(text, "{}{names}", directive(*associativity)).unwrap();
        }
    }
    text += "!e: \"n\" | \"(\" e \")\"\n";
    for Operator { sign, fixity, own_level, .. } in &table.operators {
        let left = if *fixity == Fixity::Prefix { "" } else { "e" };
        let right = if *fixity == Fixity::Postfix { "" } else { "e" };
        let own_level = own_level.map(|level| format!("%prec L{level}")).unwrap_or_default();
        writeln!(text, r#"  | {left} "{sign}" {right} {own_level}"#).unwrap();
    }
    text + table.conditional.map_or("", |_| r#"  | "i" e | "i" e "l" e"#)
}

/// A sentence with this many operators.
fn expression(table: &Table, size: usize, rng: &mut Rng) -> String {
    let Some(rest) = size.checked_sub(1) else { return "n".to_owned() };
    let (split, shape, operator) = (rng.below(size), rng.below(10), *rng.pick(&table.operators));
    let (sign, mut part) = (operator.sign, |size| expression(table, size, rng));
    match (shape, operator.fixity) {
        (0, _) => format!("({})", part(size)),
        (1 | 2, _) if table.conditional.is_some() => format!("i{}", part(rest)),
        (3 | 4, _) if table.conditional.is_some() => {
            format!("i{}l{}", part(split), part(rest - split))
        }
        (_, Fixity::Prefix) => format!("{sign}{}", part(rest)),
        (_, Fixity::Postfix) => format!("{}{sign}", part(rest)),
        (_, Fixity::Infix) => format!("{}{sign}{}", part(split), part(rest - split)),
    }
}

#[test]
fn an_expression_has_the_tree_that_yacc_gives_it() {
    check(5, tables(), |table, rng| {
        let grammar = in_lark_notation(table);
        let parsers = parsers(&Notation::Lark.read(&grammar).unwrap());
        for size in [2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 12] {
            let text = expression(table, size, rng);
            let trees = agreed(&parsers, &text)
                .map(|it| Vec::from_iter(it.trees().take(1000).map(|it| it.to_string())));
            match table.parse(&text) {
                // Yacc never has such an operator between an `i` and its `l`. Here it can stand there.
                Ok(tree) if text.contains('l') && table.cuts_conditionals_short() => {
                    assert!(trees.is_ok_and(|it| it.contains(&tree)), "{text:?} under\n{grammar}");
                }
                Ok(tree) => assert_eq!(trees, Ok(vec![tree]), "{text:?} under\n{grammar}"),
                // Yacc can reduce an `i` that a later `l` needs. Here that rejects nothing, and
                // leaves a tree that need not have Yacc's later conflicts.
                Err(_) if text.contains('l') => {
                    let may_reject = table.levels.contains(&Associativity::None);
                    assert!(trees.is_ok() || may_reject, "{text:?} under\n{grammar}");
                }
                Err(failure) => {
                    assert_eq!(failure, Failure::NonAssociative);
                    assert!(trees.is_err(), "{text:?} is {trees:?} under\n{grammar}");
                }
            }
        }
    });
}
