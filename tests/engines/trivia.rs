//! Comments and other ignored text.

use proptest::prelude::*;
use proptest::sample::select;
use spinney::{Engine, Lexer, Notation, Parser, Token, Tree};

use crate::lark;

const LISTS: &str = r#"
    start: empty item* empty
    item: WORD | "(" empty item* ")"
    empty:
    WORD: /[aé]/
    LINE: /#[^\n]*\n/
    BLOCK: /<.*?>/
    SPACE: /[ \n]+/
    %ignore LINE
    %ignore BLOCK
    %ignore SPACE
"#;

/// The input from a tree's leaves, once with the ignored text whole and once with its tokens.
fn rebuilt(parser: &Parser, tree: &Tree<'_>) -> [String; 2] {
    let (tree, trivia) = (tree.clone().concrete(), parser.trivia(tree).unwrap());
    let (root, join) =
        (tree.root(), |it: &[Token<'_>]| String::from_iter(it.iter().map(Token::text)));
    let whole = String::from_iter(root.leaves().flat_map(|it| [it.ignored_before(), it.text()]));
    let cut =
        String::from_iter(root.leaves().map(|it| it.text().to_owned() + &join(trivia.after(it))));
    [whole + root.ignored_after(), join(trivia.before(root)) + &cut]
}

/// Each ignored token of the first tree as `TERMINAL:text`. The tree must give back its input.
#[track_caller]
fn trivia(parser: &Parser, text: &str) -> Vec<String> {
    let tree = parser.parse(text).unwrap().first_tree().unwrap();
    assert_eq!(rebuilt(parser, &tree), [text; 2]);
    let describe = |token: &Token<'_>| {
        let name = token.terminals().first().map_or("", |&it| parser.grammar().name(it));
        format!("{name}:{}", token.text())
    };
    parser.trivia(&tree).unwrap().tokens().iter().map(describe).collect()
}

#[test]
fn a_tree_gives_back_its_input_and_its_comments_under_every_lexer() {
    let mut parsers = Vec::new();
    for &lexer in Lexer::ALL {
        let parser = lark(&format!("{LISTS}\n%lexer {lexer}"));
        parsers.extend(Engine::ALL.iter().map(|&it| parser.clone().with_engine(it)));
    }
    let pieces = select(&["a", "é", "( a )", "( )", " ", "\n", "<é>", "<a(>", "# a <\n"][..]);
    proptest!(|(mut pieces in prop::collection::vec(pieces, 0..8), parser in select(parsers))| {
        // Where each character is a word, no comment can be one.
        let has_words = parser.grammar().lexer() == Lexer::Words;
        pieces.retain(|it| !(has_words && it.contains('<')));
        let expected = pieces.iter().filter_map(|it| match it.chars().next() {
            Some('#') => Some(format!("LINE:{it}")),
            Some('<') => Some(format!("BLOCK:{it}")),
            _ => None,
        });
        let mut found = trivia(&parser, &pieces.concat());
        found.retain(|it| !it.trim_end().ends_with(if has_words { ":" } else { "SPACE:" }));
        prop_assert_eq!(found, Vec::from_iter(expected));
    });
}

#[test]
fn a_tree_with_indents_and_dedents_gives_back_its_input() {
    let parser = lark(include_str!("../../grammars/greeter.lark"));
    proptest!(|(lines in prop::collection::vec((0..3usize, 0..3usize), 1..6))| {
        let (mut text, mut depth) = (String::new(), 0usize);
        for (closed, opened) in lines {
            depth = depth.saturating_sub(closed);
            for _ in 0..opened {
                text += &format!("{}for a in ( b,\n c ) : \n", "  ".repeat(depth));
                depth += 1;
            }
            text += &format!("{}say \" ${{ a }}\"\n", "  ".repeat(depth));
        }
        let found = trivia(&parser, &text);
        prop_assert!(found.iter().all(|it| it == "\" \": " || it == "_NEWLINE:\n "), "{:?}", found);
    });
}

#[test]
fn a_node_of_a_shaped_tree_has_the_ignored_text_up_to_the_hidden_leaves() {
    let tree = lark(LISTS).parse_tree("<1>(<2>a<3>)<4>").unwrap();
    let list = tree.root().children().nth(1).unwrap();
    let [empty, word] = [0, 1].map(|index| list.children().nth(index).unwrap());
    let around = [list, word, empty].map(|it| [it.ignored_before(), it.ignored_after()]);
    assert_eq!(around, [["<1>", "<4>"], ["<2>", "<3>"], ["<2>", "<2>"]]);
}

#[test]
fn under_the_words_lexer_a_comment_is_a_word_and_white_space_has_no_terminal() {
    let parser = lark("start: \"go\"+\nTAG: /#.*/\n%ignore TAG\n%lexer words");
    assert_eq!(trivia(&parser, "go  #a #b\ngo"), [":  ", "TAG:#a", ": ", "TAG:#b", ":\n"]);
}

#[test]
fn a_shorter_match_is_taken_where_the_longest_leaves_text_over() {
    let grammar = "start: \"x\"\nA: /a+/\nB: \"ab\"\nC: \"bc\"\n%ignore A\n%ignore B\n%ignore C";
    for lexer in ["dynamic", "scannerless"] {
        assert_eq!(trivia(&lark(&format!("{grammar}\n%lexer {lexer}")), "abcx"), ["A:a", "C:bc"]);
    }
    assert_eq!(trivia(&lark(&format!("{grammar}\n%lexer scannerless")), "aabx"), ["A:a", "B:ab"]);
}

#[test]
fn ignored_text_has_the_terminals_of_the_mode_that_it_is_in() {
    let parser = lark(
        r#"start: "<" ">"
           OUTER: " "
           INNER: / +/
           %ignore OUTER
           %ignore INNER
           %mode tag INNER ">"
           %push tag "<"
           %pop ">""#,
    );
    assert_eq!(trivia(&parser, " <  >  "), ["OUTER: ", "INNER:  ", "OUTER: ", "OUTER: "]);
}

#[test]
fn antlr_commands_join_the_matches_of_a_hidden_token() {
    let lexer = r#"grammar G;
        s : (W | STRING)* EOF ;
        W : [a-z] ;
        SPACE : ' ' -> skip ;
        OPEN : '<' -> more, pushMode(IN) ;
        QUOTE : '"' -> more, pushMode(QUOTED) ;
        mode IN;
        COMMENT : '>' -> channel(HIDDEN), popMode ;
        OTHER : . -> more ;
        mode QUOTED;
        STRING : '"' -> popMode ;
        LETTER : . -> more ;"#;
    let parser = Parser::new(&Notation::Antlr.read(lexer).unwrap()).unwrap();
    assert_eq!(trivia(&parser, "a<b c>\"<\" <>"), ["COMMENT:<b c>", "SPACE: ", "COMMENT:<>"]);
}

#[test]
fn text_between_own_tokens_that_no_terminal_matches_is_kept() {
    let parser = lark("start: A\n%declare A\nSPACE: \" \"\n%ignore SPACE");
    let mut stream = parser.stream();
    assert!(stream.feed(&[parser.grammar().find_terminal("A").unwrap()], 4..5).unwrap());
    let tree = stream.finish("é? a!").unwrap().first_tree().unwrap();
    let trivia = parser.trivia(&tree).unwrap();
    let found = Vec::from_iter(trivia.tokens().iter().map(|it| (it.text(), it.terminals().len())));
    assert_eq!(found, [("é?", 0), (" ", 1), ("!", 0)]);
}
