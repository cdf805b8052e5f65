//! Guarding a grammar with a snapshot of a forest, as a crate that uses Spinney would.
//!
//! A forest prints as one derivation a line, the same from every engine, in a format with a version.
//! If a change to the grammar adds or loses a reading, `cargo insta review` shows it as a line.

use std::error::Error;

use spinney::Parser;

const GRAMMAR: &str = r#"
    sum: sum "+" sum -> add
       | DIGIT
    DIGIT: "0".."9"
"#;

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", Parser::from_lark(GRAMMAR)?.parse("1+2+3")?);
    Ok(())
}

#[test]
fn a_sum_of_three_groups_either_way() -> Result<(), Box<dyn Error>> {
    insta::assert_snapshot!(Parser::from_lark(GRAMMAR)?.parse("1+2+3")?, @r#"
    spinney forest 1
    sum[0..5] = sum[0..3] "+"[3..4] sum[4..5] -> add
    sum[0..5] = sum[0..1] "+"[1..2] sum[2..5] -> add
    sum[0..3] = sum[0..1] "+"[1..2] sum[2..3] -> add
    sum[2..3] = DIGIT:"2"[2..3]
    sum[4..5] = DIGIT:"3"[4..5]
    sum[0..1] = DIGIT:"1"[0..1]
    sum[2..5] = sum[2..3] "+"[3..4] sum[4..5] -> add
    "#);
    Ok(())
}
