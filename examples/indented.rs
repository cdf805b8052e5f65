//! An interpreter for a language with blocks by indentation and with string interpolation. Its grammar
//! does all the lexing, with `%indent` and a mode for the inside of a string.

use std::collections::HashMap;
use std::error::Error;

use spinney::Parser;
use spinney::tree::Node;

const PROGRAM: &str = r#"
let mark = "!"
for greeting in ("Hello", "Goodbye"):
    for name in ("Ada",
                 "Alan"):
        say "${greeting} ${name}${mark}"
say "That cost $0, ${ "all ${ "told" }" }."
"#;

#[derive(Default)]
struct Interpreter<'t> {
    variables: HashMap<&'t str, String>,
    said: Vec<String>,
}

impl<'t> Interpreter<'t> {
    fn execute(&mut self, statement: Node<'_, 't>) -> Result<(), String> {
        match (statement.name(), &Vec::from_iter(statement.children())[..]) {
            ("say", &[value]) => self.said.push(self.evaluate(value)?),
            ("let", &[name, value]) => {
                _ = self.variables.insert(name.text(), self.evaluate(value)?)
            }
            ("loop", [name, list, body @ ..]) => {
                for value in list.children() {
                    self.variables.insert(name.text(), self.evaluate(value)?);
                    body.iter().try_for_each(|&statement| self.execute(statement))?;
                }
            }
            (_, statements) => statements.iter().try_for_each(|&it| self.execute(it))?,
        }
        Ok(())
    }

    fn evaluate(&self, value: Node<'_, 't>) -> Result<String, String> {
        match value.name() {
            "string" => value.children().map(|part| self.evaluate(part)).collect(),
            "name" => {
                let unknown = || format!("{}: `{}` has no value", value.position(), value.text());
                self.variables.get(value.text()).cloned().ok_or_else(unknown)
            }
            _ => Ok(value.text().to_owned()),
        }
    }
}

fn run(program: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let parser = Parser::from_lark(include_str!("../grammars/greeter.lark"))?;
    let mut interpreter = Interpreter::default();
    interpreter.execute(parser.parse_tree(program)?.root())?;
    Ok(interpreter.said)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", run(PROGRAM)?.join("\n"));
    Ok(())
}

#[test]
fn blocks_nest_and_so_do_strings() {
    let greetings = ["Hello Ada!", "Hello Alan!", "Goodbye Ada!", "Goodbye Alan!"];
    assert_eq!(run(PROGRAM).unwrap(), [&greetings[..], &["That cost $0, all told."]].concat());
}

#[test]
fn a_line_between_two_levels_is_an_error() {
    let error = run("for a in (\"\"):\n    say a\n  say a\n").unwrap_err().to_string();
    assert!(error.starts_with("3:3: this line is indented by 2"), "{error}");
}
