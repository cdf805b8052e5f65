//! What the lexer does between tokens: indentation, modes, and keywords as whole words.

use spinney::grammar::{Expr, Indentation, ModeChange, Pattern};
use spinney::{Grammar, Lexer, Notation, Parser};

use crate::{error, forest, lark, trees};

const BLOCKS: &str = r#"
start: line+
line: (WORD | "(" WORD* ")" | "<" WORD* ">" | "let" WORD)+ _NL (_IN line+ _OUT)?
WORD: /[a-z]+/
_NL: /(\n[\t ]*)+/
%ignore " "
%declare _IN _OUT
"#;
const GREETER: &str = include_str!("../../grammars/greeter.lark");

fn blocks(brackets: &str) -> Parser {
    lark(&format!("{BLOCKS}%indent _NL _IN _OUT {brackets}"))
}

#[track_caller]
fn assert_tree(parser: &Parser, text: &str, tree: &str) {
    assert_eq!(Vec::from_iter(trees(parser, text).iter().map(|it| it.replace('"', ""))), [tree]);
}

#[test]
fn indentation_opens_and_closes_blocks() {
    let tree = "(start (line a (line b (line c))) (line d (line e)))";
    assert_tree(&blocks(""), "a\n  b\n\n     c\nd\n e\n", tree);
    assert_tree(&blocks(""), "a\n\tb\n        c\n", "(start (line a (line b) (line c)))");
}

#[test]
fn line_ends_inside_brackets_are_dropped() {
    assert_tree(&blocks(""), "a (b\n    c\n)\n", "(start (line a b c))");
    assert_tree(&blocks(r#"("<" ">")"#), "<b\n  c>\n", "(start (line b c))");
    assert_eq!(error(&blocks(r#"("<" ">")"#), "(b\n)\n").span().start, 2);
    assert_eq!(error(&blocks("()"), "(b\n)\n").span().start, 2);
}

#[test]
fn a_refused_guess_takes_the_levels_back_with_it() {
    // Each second `let` is guessed to be the keyword, with whole blocks after it in the batch.
    let text = "let let\n  (a\n b)\n    let let\n c\n".replace(" c", "c").repeat(300);
    assert_eq!(forest(&blocks(""), &text).first_tree().unwrap().root().children().count(), 600);
}

#[test]
fn a_line_at_no_level_is_an_error_that_names_the_levels() {
    let error = error(&blocks(""), "a\n    b\n  c\n");
    assert_eq!(error.position().to_string(), "3:3");
    assert_eq!(error.message(), "this line is indented by 2, which matches no open block");
    assert_eq!(error.help(), Some("indent it by 0 or by 4; a tab counts as 8 spaces"));
}

#[test]
fn an_indent_that_no_rule_wants_is_an_error() {
    let error = error(&lark(GREETER), "say a\n  say b\n");
    assert_eq!(
        (error.position().to_string(), error.message()),
        ("2:3".to_owned(), "unexpected indent")
    );
}

#[test]
fn the_library_can_add_the_off_side_rule() {
    let grammar = Notation::Lark.read(BLOCKS).unwrap();
    let [newline, indent, dedent] =
        ["_NL", "_IN", "_OUT"].map(|it| grammar.find_terminal(it).unwrap());
    let with = |rule| Parser::new(&grammar.clone().with_indentation(rule));
    let parser = with(Indentation::new(newline, indent, dedent)).unwrap();
    assert_tree(&parser, "a\n b\n", "(start (line a (line b)))");
    let error = with(Indentation::new(indent, newline, dedent)).unwrap_err();
    assert!(error.message().starts_with("`_IN` ends a line"), "{error}");
}

#[test]
fn only_a_lexer_with_one_cut_has_state() {
    for lexer in [Lexer::Words, Lexer::Scannerless, Lexer::Dynamic] {
        let error = Parser::new(&blocks("").grammar().clone().with_lexer(lexer)).unwrap_err();
        assert_eq!(error.message(), format!("the {lexer} lexer cannot follow indentation"));
    }
}

#[test]
fn a_mode_has_its_own_terminals_and_ignores_nothing_else() {
    let tree = "(start (say (string (name a)   (string x (name b)))))";
    for lexer in [Lexer::Contextual, Lexer::Longest] {
        let parser = Parser::new(&Notation::Lark.read(GREETER).unwrap().with_lexer(lexer)).unwrap();
        assert_tree(&parser, "say \"${ a } ${\"x${b}\"}\"\n", tree);
    }
}

#[test]
fn the_builder_makes_modes_and_a_pop_of_nothing_stays_put() {
    let mut builder = Grammar::builder();
    let (start, digits) = (builder.rule("start"), builder.mode("digits"));
    let [letter, digit] =
        ["LETTER", "DIGIT"].map(|it| builder.terminal(it, Pattern::regex("[a-z0-9]")));
    let [switch, pop] = ["#", "^"].map(|it| builder.literal(it));
    builder.terminal_mut(switch).set_mode_change(ModeChange::Switch(digits));
    builder.terminal_mut(pop).set_modes([digits]).set_mode_change(ModeChange::Pop);
    builder.terminal_mut(digit).set_modes([digits]);
    let any = Expr::choice([letter, digit, switch, pop].map(Expr::from));
    builder.alternative(start, any.repeat(0, None));
    let parser = Parser::new(&builder.build().unwrap()).unwrap();
    let found = Vec::from_iter(parser.tokens("a#a^a").map(|it| it.unwrap().terminals()[0]));
    assert_eq!(found, [letter, switch, digit, pop, digit]);
}

#[test]
fn a_grammar_with_state_is_written_and_unparsed_with_it() {
    let parser = lark(&Notation::Lark.write(lark(GREETER).grammar()).unwrap());
    let tree = parser.parse_tree("for  a in ( b ,\n c ):\n  say \"${ a } x\"\nsay b\n").unwrap();
    assert_eq!(parser.unparse(&tree).unwrap(), "for a in(b,c):\n  say\"${a} x\"\nsay b\n");
}

#[test]
fn a_whole_word_ends_at_the_edge_of_a_word() {
    let grammar =
        "start: (\"select\" NAME \"from\" NAME \"+\"?)+\nNAME: /[a-zé]+/\n%ignore \" \"\n";
    assert_eq!(forest(&lark(grammar), "select a fromage").count(), 1);
    for lexer in ["contextual", "dynamic"] {
        let parser = lark(&format!("{grammar}%whole_words\n%lexer {lexer}"));
        assert_eq!(forest(&parser, "select a from age+select b from c").count(), 1);
        assert_eq!(error(&parser, "select a from b select a fromage").span().start, 25);
        assert_eq!(error(&parser, "select a fromé").span().start, 9);
    }
    let parser = lark("start: (\"on\" | /[0-9]/)+\n%ignore \" \"\n%whole_words");
    assert_eq!(error(&parser, "on 1on 1 on1").span().start, 9);
}

#[test]
fn a_keyword_that_splits_a_word_falls_back_to_its_shorter_spelling() {
    for lexer in ["contextual", "longest", "dynamic"] {
        let grammar =
            "start: OP /[a-z]+/\nOP: \"!\" | \"! in\"\n%ignore \" \"\n%whole_words\n%lexer ";
        assert_tree(&lark(&format!("{grammar}{lexer}")), "! inside", "(start ! inside)");
    }
}

#[test]
fn a_keyword_of_any_pattern_is_a_whole_word() {
    for pattern in ["a+", "a+(?!!)"] {
        let mut builder = Grammar::builder();
        let start = builder.rule("start");
        let symbols = [("KEYWORD", Pattern::keyword(pattern)), ("REST", Pattern::regex("[b+]"))]
            .map(|(name, pattern)| builder.terminal(name, pattern).into());
        builder.alternative(start, Expr::sequence(symbols));
        let grammar = builder.build().unwrap().with_whole_words();
        for lexer in [Lexer::Contextual, Lexer::Longest, Lexer::Dynamic] {
            let parser = Parser::new(&grammar.clone().with_lexer(lexer)).unwrap();
            assert_tree(&parser, "aaaa+", "(start aaaa +)");
            assert_eq!(error(&parser, "aaaab").span().start, 0, "{pattern} under {lexer}");
        }
    }
}

#[test]
fn a_token_is_a_bracket_only_as_the_terminal_that_is_one() {
    let rules =
        "start: \"a\" OP _NL | \"b\" LP _NL \")\"\nLP: \"(\"\nOP: \"(\" | \"<\"\n_NL: \"\\n\"\n";
    assert_tree(
        &lark(&format!("{rules}%declare _IN _OUT\n%indent _NL _IN _OUT")),
        "a(\n",
        "(start ()",
    );
}

#[test]
fn a_keyword_that_runs_into_a_word_is_an_error_where_the_input_may_end_too() {
    assert_eq!(error(&lark(GREETER), "saya").span().start, 0);
}
