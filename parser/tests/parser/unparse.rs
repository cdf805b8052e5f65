//! From a tree back to text.

use std::sync::LazyLock;

use proptest::prelude::*;
use spinney::{Lexer, LimitError, Limits, Notation, Parser, Tree, UnparseError};

use crate::{DEEP, cases, lark};

/// Its tokens run together in many ways: into longer words, numbers, operators and comments.
const SOUP: &str = r#"
    start: (word | number | operator | call | STRING)*
    word: NAME
    number: INT | FLOAT
    !operator: "." | "..." | "/" | "*" | "<" | "<<" | "=" | "<="
    call: "if" "(" start ")"
    NAME: /[a-z][a-z0-9]*/
    INT: /[0-9]+/
    FLOAT: /[0-9]+\.[0-9]+/
    STRING: /'[a-z]*'/
    %ignore /[ \n]+/
    %ignore /\/\*[a-z.*]*\*\//
"#;
const PIECES: &[&str] = &[
    "a", "i", "f", "x1", "1", "23", "4.5", ".", ".", "...", "/", "*", "<", "<<", "=", "<=", "'a'",
    "if ( )", "if ( b )",
];

static SOUPS: LazyLock<Vec<Parser>> = LazyLock::new(|| {
    Lexer::ALL.iter().map(|lexer| lark(&format!("{SOUP}%lexer {lexer}"))).collect()
});

fn concrete(tree: Tree<'_>) -> String {
    tree.concrete().to_string()
}

fn rewritten(parser: &Parser, text: &str) -> String {
    parser.unparse(&parser.parse(text).unwrap().first_tree().unwrap()).unwrap()
}

/// A tree of own tokens, each a terminal's name and a text.
fn own<'t>(parser: &Parser, text: &'t str, tokens: &[(&str, &str)]) -> Tree<'t> {
    let (mut stream, mut at) = (parser.stream(), 0);
    for (name, spelling) in tokens {
        let terminal = parser.grammar().find_terminal(name).unwrap();
        assert!(stream.feed(&[terminal], at..at + spelling.len()).unwrap());
        at += spelling.len();
    }
    stream.finish(text).unwrap().first_tree().unwrap()
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_tree_survives_the_round_trip_under_every_lexer(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..7),
    ) {
        let spaced = pieces.join(" \n");
        for parser in SOUPS.iter() {
            let (lexer, forest) = (parser.grammar().lexer(), parser.parse(&spaced).unwrap());
            for tree in forest.random_trees(0).unwrap().take(3).map(Result::unwrap) {
                let text = parser.unparse(&tree).unwrap();
                let (again, tree) = (parser.parse(&text).unwrap(), concrete(tree));
                prop_assert!(again.trees().any(|it| concrete(it) == tree), "{} {:?}", lexer, text);
                prop_assert!(again.count() <= forest.count(), "{} {:?} has new trees", lexer, text);
                if matches!(lexer, Lexer::Scannerless | Lexer::Dynamic) {
                    continue;
                }
                prop_assert_eq!(concrete(again.first_tree()?), concrete(forest.first_tree()?));
                for (at, _) in text.match_indices(' ') {
                    let tighter = [&text[..at], &text[at + 1..]].concat();
                    let same = |it: spinney::Forest<'_>| it.trees().any(|it| concrete(it) == tree);
                    prop_assert!(!parser.parse(&tighter).is_ok_and(same), "{} {:?}", lexer, text);
                }
            }
        }
    }
}

#[test]
fn each_lexer_gets_only_the_separators_that_it_needs() {
    let grammar = lark("start: \"let\" NAME \"=\" NAME NAME\nNAME: /[a-z]+/\n%ignore \" \"");
    for (lexer, expected) in [
        (Lexer::Contextual, "letx=y z"),
        (Lexer::Longest, "let x=y z"),
        (Lexer::Words, "let x = y z"),
    ] {
        let parser = Parser::new(&grammar.grammar().clone().with_lexer(lexer)).unwrap();
        assert_eq!(rewritten(&parser, " let  x  =  y  z "), expected);
    }
    let json = Notation::Lark.read(include_str!("../../../grammars/json.lark")).unwrap();
    let json = Parser::new(&json.with_lexer(Lexer::Scannerless)).unwrap();
    assert_eq!(rewritten(&json, r#"{ "a b" : [ 1 , true ] }"#), r#"{"a b":[1,true]}"#);
    assert_eq!(rewritten(&Parser::from_cfg("S -> aSb | ε").unwrap(), "a a b b"), "aabb");
}

#[test]
fn c_keeps_its_operators_apart_and_opens_no_comment() {
    let parser = lark(include_str!("../../../grammars/c.lark"));
    let text = r#"int f(int *p) { return 6 / *p - - 1 + ++ * p [ "*/" ] ; /* gone */ }"#;
    assert_eq!(rewritten(&parser, text), r#"int f(int*p){return 6/ *p- -1+ ++*p["*/"];}"#);
}

#[test]
fn a_grammar_without_white_space_is_parted_by_what_it_does_ignore() {
    for (ignored, expected) in
        [("\",\"", "a,b"), (r"/<[a-z]*>/", "a<>b"), (r"/#[^\n]*\n/", "a#\nb")]
    {
        for lexer in ["contextual", "longest", "scannerless"] {
            let parser =
                lark(&format!("start: W W\nW: /[a-z]+/\n%ignore {ignored}\n%lexer {lexer}"));
            let tree = own(&parser, "ab", &[("W", "a"), ("W", "b")]);
            assert_eq!(parser.unparse(&tree).unwrap(), expected, "{lexer}");
        }
    }
}

#[test]
fn patterns_that_look_around_get_their_context() {
    let parser = lark(
        r#"start: "(" /(?<=\()a/ /b(?= )/ ";" /c/ /\bd/
        %ignore " ""#,
    );
    assert_eq!(rewritten(&parser, " (a  b  ;  c  d"), "(ab ;c d");
}

#[test]
fn own_tokens_without_text_are_written_as_their_literals() {
    for parser in SOUPS.iter() {
        let tree = own(parser, "", &[("<", ""), ("=", ""), ("<", ""), ("<", "")]);
        let expected = if parser.grammar().lexer() == Lexer::Words { "< = < <" } else { "< =< <" };
        assert_eq!(parser.unparse(&tree).unwrap(), expected);
    }
}

#[test]
fn a_leaf_that_cannot_be_read_back_is_named() {
    for parser in SOUPS.iter() {
        for (text, name) in [("", "NAME"), ("é!", "INT")] {
            let error = parser.unparse(&own(parser, text, &[(name, text)])).unwrap_err();
            assert_eq!(
                error.to_string(),
                format!("the lexer would not read {text:?} back as {name}")
            );
        }
    }
    let inseparable = lark("start: W W\nW: /[a-z]+/");
    let error = inseparable.unparse(&own(&inseparable, "ab", &[("W", "a"), ("W", "b")]));
    assert!(matches!(error, Err(UnparseError::Leaf { span, .. }) if span == (0..1)));
}

#[test]
fn a_tree_of_another_grammar_is_refused() {
    let tree = lark("start: \"a\"").parse("a").unwrap().first_tree().unwrap();
    assert_eq!(SOUPS[0].unparse(&tree), Err(UnparseError::ForeignTree));
}

#[test]
fn a_deep_tree_takes_no_stack_and_obeys_the_limits() {
    let text = "(".repeat(DEEP) + &")".repeat(DEEP);
    for lexer in Lexer::ALL {
        let parser = lark(&format!("start: \"(\" start? \")\"\n%lexer {lexer}"));
        let tree = parser.parse(&text).unwrap().first_tree().unwrap();
        assert!(parser.unparse(&tree).unwrap() == text);
        let hurried = parser.with_limits(Limits::new().with_steps(1000));
        assert_eq!(hurried.unparse(&tree), Err(LimitError::Steps(1000).into()));
    }
}

#[test]
fn unparsed_text_has_the_same_nodes_but_an_equal_tree_only_if_it_is_the_same_text() {
    let parser = lark("start: \"(\" /[a-z]/ \")\"\n%ignore \" \"");
    for (text, is_equal) in [("( a )", false), ("(a)", true)] {
        let tree = parser.parse_tree(text).unwrap().concrete();
        let unparsed = parser.unparse(&tree).unwrap();
        let again = parser.parse_tree(&unparsed).unwrap().concrete();
        assert_eq!((again.to_string(), again == tree), (tree.to_string(), is_equal));
    }
}
