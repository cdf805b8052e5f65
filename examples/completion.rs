//! Tokens from a lexer of one's own, and completion from the terminals that the parser expects.
//!
//! `cargo run --example completion -- "select name f"`

use std::error::Error;

use spinney::Parser;

const GRAMMAR: &str = r#"
    query: "select" ("*" | COLUMN ("," COLUMN)*) "from" TABLE ["order" "by" COLUMN]
    %declare COLUMN TABLE
"#;

/// What the grammar cannot know. One name is both a table and a column.
const SCHEMA: [(&str, &str); 4] =
    [("age", "COLUMN"), ("name", "COLUMN"), ("name", "TABLE"), ("people", "TABLE")];

/// The words that can finish the last one of `line`, which may be empty.
fn complete(line: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let parser = Parser::from_lark(GRAMMAR)?;
    let grammar = parser.grammar();
    let keywords =
        grammar.terminals().filter_map(|(id, it)| Some((it.pattern()?.as_literal()?, id)));
    let names =
        SCHEMA.iter().filter_map(|&(word, kind)| Some((word, grammar.find_terminal(kind)?)));
    let lexicon = Vec::from_iter(keywords.chain(names));

    let (finished, begun) = line.rsplit_once(' ').unwrap_or(("", line));
    let (mut stream, mut at) = (parser.stream(), 0);
    for word in finished.split(' ') {
        let terminals = Vec::from_iter(lexicon.iter().filter(|it| it.0 == word).map(|it| it.1));
        if !word.is_empty() && !stream.feed(&terminals, at..at + word.len())? {
            return Err(format!("`{word}` cannot stand at byte {at}").into());
        }
        at += word.len() + 1;
    }

    let expected = stream.expected()?;
    let fitting =
        lexicon.iter().filter(|(word, id)| word.starts_with(begun) && expected.contains(id));
    Ok(fitting.map(|(word, _)| word.to_string()).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", complete(&std::env::args().nth(1).unwrap_or("select ".to_owned()))?.join("\n"));
    Ok(())
}

#[test]
fn only_words_that_can_come_next_are_offered() {
    assert_eq!(complete("").unwrap(), ["select"]);
    assert_eq!(complete("select ").unwrap(), ["*", "age", "name"]);
    assert_eq!(complete("select name f").unwrap(), ["from"]);
    assert_eq!(complete("select name , age from ").unwrap(), ["name", "people"]);
    assert_eq!(complete("select * from name order by a").unwrap(), ["age"]);
}

#[test]
fn a_word_out_of_place_is_refused() {
    let error = complete("select people ").unwrap_err();
    assert_eq!(error.to_string(), "`people` cannot stand at byte 7");
}
