//! A calculator: an ambiguous grammar, three lines of precedence, and an action for each operator.
//!
//! `cargo run --example calculator -- "2 * (3 + 4)"`

use std::error::Error;

use spinney::Parser;
use spinney::actions::Actions;

const GRAMMAR: &str = r#"
    ?expr: expr "+" expr       -> add
         | expr "-" expr       -> sub
         | expr "*" expr       -> mul
         | expr "/" expr       -> div
         | expr "^" expr       -> pow
         | "-" expr %prec NEG  -> neg
         | "(" expr ")"
         | NUMBER

    %left "+" "-"
    %left "*" "/"
    %right NEG "^"

    %import common (NUMBER, WS)
    %ignore WS
"#;

fn calculate(text: &str) -> Result<f64, Box<dyn Error>> {
    let parser = Parser::from_lark(GRAMMAR)?;
    let actions = Actions::<f64>::new(parser.grammar())
        .on("NUMBER", |number, []| Ok(number.text().parse()?))?
        .on("add", |_, [a, b]| Ok(a + b))?
        .on("sub", |_, [a, b]| Ok(a - b))?
        .on("mul", |_, [a, b]| Ok(a * b))?
        .on("div", |_, [a, b]| if b == 0.0 { Err("division by zero".into()) } else { Ok(a / b) })?
        .on("pow", |_, [a, b]| Ok(a.powf(b)))?
        .on("neg", |_, [a]| Ok(-a))?;
    Ok(actions.value(&parser.parse_tree(text)?)?)
}

fn main() {
    let text = std::env::args().nth(1).unwrap_or("1 + 2 * 3 - 4".to_owned());
    match calculate(&text) {
        Ok(value) => println!("{value}"),
        Err(error) => eprintln!("{error}"),
    }
}

#[test]
fn operators_group_as_in_arithmetic() {
    assert_eq!(calculate("1 + 2 * 3 - 4").unwrap(), 3.0);
    assert_eq!(calculate("8 / 4 / 2 - 1 - 1").unwrap(), -1.0);
    assert_eq!(calculate("2 ^ 3 ^ 2").unwrap(), 512.0);
    assert_eq!(calculate("-2 ^ 2 + 2 ^ -1").unwrap(), -3.5);
}

#[test]
fn a_failure_names_its_place() {
    assert_eq!(calculate("1 + 6 / (2 - 2)").unwrap_err().to_string(), "1:5: division by zero");
}
