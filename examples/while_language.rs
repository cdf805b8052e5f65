//! An interpreter for the language of `grammars/while.lark`. Actions turn each phrase into a
//! closure, and running the program is calling the one at the root.
//!
//! `cargo run --example while_language -- "var n = 3; while 0 < n do { print n; n = n - 1; }"`

use std::collections::HashMap;
use std::error::Error;

use spinney::Parser;
use spinney::actions::{Actions, Cause};

#[derive(Default)]
struct Machine {
    /// The variables of each open block, the innermost last.
    scopes: Vec<HashMap<String, i64>>,
    printed: Vec<i64>,
}

impl Machine {
    fn variable(&mut self, name: &str) -> Result<&mut i64, String> {
        let found = self.scopes.iter_mut().rev().find_map(|scope| scope.get_mut(name));
        found.ok_or_else(|| format!("`{name}` is not declared"))
    }
}

/// An expression or a statement. Zero is false, and the value of a statement means nothing.
type Code = Box<dyn Fn(&mut Machine) -> Result<i64, String>>;

fn code(run: impl Fn(&mut Machine) -> Result<i64, String> + 'static) -> Result<Code, Cause> {
    Ok(Box::new(run))
}

fn block(statements: Vec<Code>) -> Result<Code, Cause> {
    code(move |m| {
        m.scopes.push(HashMap::new());
        statements.iter().try_for_each(|statement| statement(m).map(drop))?;
        m.scopes.pop();
        Ok(0)
    })
}

type Operator = fn(i64, i64) -> Option<i64>;

const OPERATORS: [(&str, Operator); 7] = [
    ("add", i64::checked_add),
    ("sub", i64::checked_sub),
    ("mul", i64::checked_mul),
    ("div", i64::checked_div),
    ("rem", i64::checked_rem),
    ("equal", |a, b| Some((a == b).into())),
    ("less", |a, b| Some((a < b).into())),
];

/// The numbers that a program prints.
fn run(program: &str) -> Result<Vec<i64>, Box<dyn Error>> {
    let parser = Parser::from_lark(include_str!("../grammars/while.lark"))?;
    let mut actions = Actions::<Code>::new(parser.grammar())
        .on_list("program", |_, statements| block(statements))?
        .on_list("block", |_, statements| block(statements))?
        .on("declare", |phrase, [value]| {
            let name = phrase.leaves()[0].text().to_owned();
            code(move |m| {
                let value = value(m)?;
                m.scopes.last_mut().ok_or("no block is open")?.insert(name.clone(), value);
                Ok(0)
            })
        })?
        .on("assign", |phrase, [value]| {
            let name = phrase.leaves()[0].text().to_owned();
            code(move |m| {
                *m.variable(&name)? = value(m)?;
                Ok(0)
            })
        })?
        .on("print", |_, [value]| code(move |m| value(m).inspect(|&it| m.printed.push(it))))?
        .on("if", |_, [test, yes]| code(move |m| if test(m)? != 0 { yes(m) } else { Ok(0) }))?
        .on("if_else", |_, [test, yes, no]| {
            code(move |m| if test(m)? != 0 { yes(m) } else { no(m) })
        })?
        .on("while", |_, [test, body]| {
            code(move |m| {
                while test(m)? != 0 {
                    body(m)?;
                }
                Ok(0)
            })
        })?
        .on("or", |_, [a, b]| code(move |m| Ok((a(m)? != 0 || b(m)? != 0).into())))?
        .on("and", |_, [a, b]| code(move |m| Ok((a(m)? != 0 && b(m)? != 0).into())))?
        .on("not", |_, [a]| code(move |m| Ok((a(m)? == 0).into())))?
        .on("neg", |_, [a]| code(move |m| Ok(a(m)?.checked_neg().ok_or("overflow")?)))?
        .on("variable", |phrase, []| {
            let name = phrase.text().to_owned();
            code(move |m| m.variable(&name).copied())
        })?
        .on("INT", |phrase, []| {
            let number = phrase.text().parse()?;
            code(move |_| Ok(number))
        })?;
    for (name, operator) in OPERATORS {
        actions = actions.on(name, move |_, [a, b]| {
            code(move |m| {
                let (a, b) = (a(m)?, b(m)?);
                operator(a, b).ok_or_else(|| format!("{name}({a}, {b}) has no value"))
            })
        })?;
    }

    let mut machine = Machine::default();
    actions.value(&parser.parse_tree(program)?)?(&mut machine)?;
    Ok(machine.printed)
}

const PRIMES: &str = "
    var n = 2;
    while n < 30 do {
        var d = 2;
        while d * d < n + 1 and not n % d == 0 do d = d + 1;
        if n < d * d then print n;
        n = n + 1;
    }";

fn main() -> Result<(), Box<dyn Error>> {
    let program = std::env::args().nth(1).unwrap_or(PRIMES.to_owned());
    run(&program)?.iter().for_each(|number| println!("{number}"));
    Ok(())
}

#[test]
fn a_program_finds_the_primes() {
    assert_eq!(run(PRIMES).unwrap(), [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]);
}

#[test]
fn an_else_belongs_to_the_nearest_if() {
    assert_eq!(run("if 1 then if 0 then print 1; else print 2;").unwrap(), [2]);
    assert!(run("if 0 then if 0 then print 1; else print 2;").unwrap().is_empty());
    assert!(run("if 0 then while 0 do if 0 then print 1; else print 2;").unwrap().is_empty());
}

#[test]
fn a_variable_lives_until_its_block_ends() {
    assert_eq!(run("var x = 1; { x = 2; var x = 3; print x; } print x;").unwrap(), [3, 2]);
    assert_eq!(run("{ var x = 1; } print x;").unwrap_err().to_string(), "`x` is not declared");
}
