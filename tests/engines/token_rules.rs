//! Rules that are made tokens, and ignored text that the reader is given.

use spinney::{GrammarError, GrammarReader, Lexer, Notation, Parser};

use crate::{error, forest, trees};

const LIST: &str = r#"
list    = 1*( word / comment )
word    = 1*ALPHA "."
comment = "(" *( ALPHA / ALPHA / *comment ) ")"
padding = *"_"
"#;

fn parser(reader: GrammarReader, grammar: &str) -> Result<Parser, GrammarError> {
    Parser::new(&reader.read(grammar)?)
}

fn abnf() -> GrammarReader {
    GrammarReader::new(Notation::Abnf)
}

#[test]
fn a_leaf_takes_the_place_of_a_rule_even_if_that_nests_or_has_cycles() {
    let parser = parser(abnf().with_token("WORD").with_token("comment"), LIST).unwrap();
    assert_eq!(trees(&parser, "ab.(c(d)())e."), [r#"(list "ab." "(c(d)())" "e.")"#]);
}

#[test]
fn nothing_is_ignored_inside_a_token() {
    let parser = parser(abnf().with_token("word").with_ignored(" +"), LIST).unwrap();
    let tree = forest(&parser, " ab.  c. ").first_tree().unwrap();
    assert_eq!(Vec::from_iter(tree.root().children().map(|it| it.span())), [1..4, 6..8]);
    assert_eq!(parser.unparse(&tree).unwrap(), "ab. c.");
    assert_eq!(error(&parser, "a b.").span(), 1..2);
}

#[test]
fn a_token_may_be_empty_only_if_nothing_is_ignored() {
    let grammar = "pair = padding \"x\" padding\npadding = *\"_\"";
    let tight = parser(abnf().with_token("padding"), grammar).unwrap();
    assert_eq!(trees(&tight, "x__"), [r#"(pair "" "x" "__")"#]);
    let error = parser(abnf().with_token("padding").with_ignored(" "), grammar).unwrap_err();
    assert_eq!(error.message(), "`padding` can be empty, and so cannot be a token");
}

#[test]
fn the_empty_pattern_ignores_nothing() {
    let reader = GrammarReader::new(Notation::Bnf);
    assert!(parser(reader.clone(), "<s> ::= a b").unwrap().recognize("a b").is_ok());
    assert_eq!(error(&parser(reader.with_ignored(""), "<s> ::= a b").unwrap(), "a b").span(), 1..2);
}

#[test]
fn what_cannot_be_a_token_is_refused() {
    let said = |reader| parser(reader, LIST).unwrap_err().to_string();
    assert!(said(abnf().with_token("ward")).contains("did you mean `word`"));
    assert!(said(abnf().with_token("list")).contains("the start rule `list` cannot be a token"));
    let grammar = abnf().with_token("word").read(LIST).unwrap().with_lexer(Lexer::Longest);
    assert!(Parser::new(&grammar).unwrap_err().message().contains("cannot make a token of a rule"));
}
