//! A grammar written in Rust: the types of a functional language, each rule with its own value.
//!
//! `cargo run --example combinators -- "(int -> bool) -> int list"`

use std::error::Error;

use spinney::GrammarError;
use spinney::combinator::{Combinator, Rules, TypedParser, pattern};
use spinney::grammar::Associativity;

#[derive(Debug, PartialEq)]
enum Type {
    Named(String),
    List(Box<Type>),
    Function(Box<Type>, Box<Type>),
    Record(Vec<(String, Type)>),
}

fn types() -> Result<TypedParser<Type>, GrammarError> {
    let mut rules = Rules::new();
    let (ty, field) = (rules.rule::<Type>("type"), rules.rule::<(String, Type)>("field"));
    let name = pattern("NAME", "[a-z]+");

    rules.add(ty, (&name).map(Type::Named));
    rules.add(ty, (ty, "list").map(|(item, ())| Type::List(item.into())));
    rules.add(ty, (ty, "->", ty).map(|(from, (), to)| Type::Function(from.into(), to.into())));
    rules.add(ty, ("{", field.separated_by(","), "}").map(|((), fields, ())| Type::Record(fields)));
    rules.add(ty, ("(", ty, ")").map(|((), inner, ())| inner));
    rules.add(field, (&name, ":", ty).map(|(name, (), ty)| (name, ty)));

    rules.precedence(Associativity::Right, &["->"]);
    rules.precedence(Associativity::Left, &["list"]);
    rules.ignore(r"\s+");
    rules.build(ty)
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).unwrap_or("{ x: int } -> int list".to_owned());
    println!("{:#?}", types()?.parse(&text)?);
    Ok(())
}

#[test]
fn every_engine_reads_a_type_as_ml_would() {
    let named = |name: &str| Type::Named(name.to_owned());
    let arrow = |from: Type, to: Type| Type::Function(from.into(), to.into());
    let record = Type::Record(vec![("x".to_owned(), named("a")), ("y".to_owned(), named("b"))]);
    let expected = arrow(record, arrow(named("c"), Type::List(named("d").into())));
    for &engine in spinney::Engine::ALL {
        let parser = types().unwrap().with_engine(engine);
        assert_eq!(parser.parse("{ x: a, y: b } -> c -> d list").unwrap(), expected);
    }
}
