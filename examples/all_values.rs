//! Every value that an expression can have when nothing says how its operators group.
//!
//! `cargo run --example all_values -- "1+2*3-4"`

use std::error::Error;

use spinney::Parser;
use spinney::actions::Actions;
use spinney::forest::Count;

/// The number of trees, and their values in rising order.
fn readings(text: &str) -> Result<(Count, Vec<i64>), Box<dyn Error>> {
    let parser = Parser::from_lark(include_str!("../grammars/arithmetic.lark"))?;
    let actions = Actions::<i64>::new(parser.grammar())
        .on("NUMBER", |number, []| Ok(number.text().parse()?))?
        .on("add", |_, [a, b]| a.checked_add(b).ok_or("overflow".into()))?
        .on("sub", |_, [a, b]| a.checked_sub(b).ok_or("overflow".into()))?
        .on("mul", |_, [a, b]| a.checked_mul(b).ok_or("overflow".into()))?
        .on("div", |_, [a, b]| a.checked_div(b).ok_or("no quotient".into()))?
        .on("neg", |_, [a]| a.checked_neg().ok_or("overflow".into()))?;

    let forest = parser.parse(text)?;
    let mut values = actions.all_values(&forest)?;
    values.sort_unstable();
    Ok((forest.count(), values))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (trees, values) = readings(&std::env::args().nth(1).unwrap_or("1+2*3-4".to_owned()))?;
    println!("{trees} trees have the values {values:?}");
    Ok(())
}

#[test]
fn five_trees_have_four_values() {
    let values = vec![(1 + 2) * (3 - 4), 1 + 2 * (3 - 4), 1 + 2 * 3 - 4, (1 + 2) * 3 - 4];
    assert_eq!(readings("1+2*3-4").unwrap(), (5.into(), values));
}

#[test]
fn the_cost_follows_the_values_and_not_the_trees() {
    // The first 1 is added and the second subtracted. Each of the other 28 can be either.
    let (trees, values) = readings(&["1"; 30].join("-")).unwrap();
    assert_eq!(trees, 1_002_242_216_651_368, "the 29th Catalan number");
    assert_eq!(values, Vec::from_iter((-28..=28).step_by(2)));
}
