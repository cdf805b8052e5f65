//! In C, `a * b;` declares a pointer if `a` names a type, and multiplies if it does not. The forest
//! has both readings, and a filter that knows the typedef names keeps the right one.

use std::collections::HashSet;
use std::error::Error;

use spinney::{Forest, Parser};

const PROGRAM: &str = "void f(void) { a * b; c * d; }";

/// The trees in which just these names are types, if there are any.
fn resolve<'t>(forest: &Forest<'t>, typedefs: &HashSet<&str>) -> Option<Forest<'t>> {
    forest.filter(|derivation| {
        let node = derivation.node();
        match node.rule().map(|rule| forest.grammar().name(rule)) {
            Some("typedef_name") => typedefs.contains(node.text()),
            Some("primary") => !typedefs.contains(node.text()),
            _ => true,
        }
    })
}

/// What each item in the body of the program's last function is.
fn items(program: &str, typedefs: &[&str]) -> Result<Vec<String>, Box<dyn Error>> {
    let forest = Parser::from_lark(include_str!("../grammars/c.lark"))?.parse(program)?;
    let forest = resolve(&forest, &typedefs.iter().copied().collect()).ok_or("no reading fits")?;
    let tree = spinney::ambiguity::only_tree(&forest)?;
    let body = tree.root().children().last().and_then(|function| function.children().last());
    let items = body.ok_or("there is no function")?.children();
    Ok(items.map(|item| format!("{} {}", item.text(), item.name())).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", items(PROGRAM, &["a"])?.join("\n"));
    Ok(())
}

#[test]
fn the_typedef_names_decide() {
    assert_eq!(
        items(PROGRAM, &["a"]).unwrap(),
        ["a * b; declaration", "c * d; expression_statement"]
    );
    assert_eq!(
        items(PROGRAM, &["c"]).unwrap(),
        ["a * b; expression_statement", "c * d; declaration"]
    );
}

#[test]
fn a_type_is_no_operand() {
    assert_eq!(
        items("void f(void) { 2 * a; }", &["a"]).unwrap_err().to_string(),
        "no reading fits"
    );
}
