//! Grammars in ANTLR's notation. Each expected tree follows from the rule that its test names.

use spinney::{GrammarReader, LimitError, Limits, Notation, ParseError, Parser};

use crate::{each_engine, error, forest, linear_engines};

const WORDS: &str = "W : [a-z] ; SPACE : ' ' -> skip ;";

#[track_caller]
fn antlr(rules: &str) -> Parser {
    let grammar = Notation::Antlr.read(&format!("grammar G; {rules}"));
    grammar.and_then(|it| Parser::new(&it)).unwrap_or_else(|error| panic!("{error}"))
}

/// The first tree without its quotes, and how many there are.
#[track_caller]
fn first(rules: &str, text: &str) -> (String, u64) {
    let parser = antlr(&format!("{rules} {WORDS}"));
    let forest = forest(&parser, text);
    let tree = forest.first_tree().unwrap().to_string();
    for parser in each_engine(&parser) {
        assert_eq!(parser.parse(text).unwrap().first_tree().unwrap().to_string(), tree);
        assert_eq!(parser.first_tree(text).unwrap().to_string(), tree);
    }
    let count = forest.count().to_u64().unwrap();
    assert_eq!(forest.trees().count() as u64, count);
    (tree.replace('"', ""), count)
}

#[track_caller]
fn assert_first(rules: &str, text: &str, tree: &str, count: u64) {
    assert_eq!(first(rules, text), (tree.to_owned(), count));
}

/// Each token of `text` as `NAME:text`, under these lexer rules.
#[track_caller]
fn tokens(rules: &str, text: &str) -> String {
    let parser = antlr(&format!("s : .* ; {rules}"));
    let tree = forest(&parser, text).first_tree().unwrap();
    let token = |it: spinney::tree::Node<'_, '_>| format!("{}:{}", it.name(), it.text());
    Vec::from_iter(tree.root().children().map(token)).join(" ")
}

#[test]
fn the_longest_match_wins_and_then_the_earlier_rule() {
    assert_eq!(
        tokens("A : 'ab' ; B : [ab]+ ; C : 'b' ; D : '-' ;", "ab-abb-b"),
        "A:ab D:- B:abb D:- B:b"
    );
}

#[test]
fn a_string_in_a_parser_rule_comes_before_every_lexer_rule() {
    let parser = antlr("s : 'if' | N N ; N : [a-z]+ ; SPACE : ' ' -> skip ;");
    forest(&parser, "iffy i");
    assert_eq!(error(&parser, "a if").span(), 2..4);
}

#[test]
fn a_non_greedy_loop_stops_its_own_rule_and_no_other_alternative() {
    assert_eq!(tokens("A : '<' .*? '>' ;", "<a><b>"), "A:<a> A:<b>");
    assert_eq!(tokens("A : '<' .+? '>' ;", "<>>"), "A:<>>");
    assert_eq!(tokens("A : '<' .*? '>' | '<a>>' ;", "<a>><b>"), "A:<a>> A:<b>");
    assert_eq!(tokens(r"A : '<' ('\\>' | .)*? '>' ;", r"<\>a>"), r"A:<\>a>");
}

#[test]
fn a_lexer_rule_may_hold_itself() {
    let rules = "A : '(' (A | ~[()])* ')' ; B : . ;";
    assert_eq!(tokens(rules, "(a(b))(c()"), "A:(a(b)) B:( B:c A:()");
    let deep = "(".repeat(20_000) + &")".repeat(20_000);
    assert_eq!(antlr(&format!("s : A ; {rules}")).recognize(&deep), Ok(()));
}

#[test]
fn a_lexer_rule_that_doubles_its_ways_at_each_depth_reaches_a_limit() {
    let parser = antlr("s : A ; A : '(' (A 'x' | A 'y')? ')' ;");
    let result = parser.with_limits(Limits::new().with_memory(8 << 20)).recognize(&"(".repeat(64));
    assert_eq!(result, Err(ParseError::Limit(LimitError::Memory(8 << 20))));
}

#[test]
fn eof_ends_a_lexer_rule_and_makes_its_match_the_longer() {
    let rules = "A : '#' 'a'* ; B : '#' 'a'* (';' | EOF) ;";
    assert_eq!(tokens(rules, "#a;#a#aa"), "B:#a; A:#a B:#aa");
}

#[test]
fn commands_join_retype_and_hide_matches() {
    let rules = "SIGN : '$' -> more ; A : 'a' ; B : 'b' -> type(A) ; C : 'c' -> channel(HIDDEN) ;
                 D : 'd' -> channel(2), more ; E : 'e' -> skip ;";
    assert_eq!(tokens(rules, "$$bcda$ea"), "A:$$b A:a");
    assert_eq!(error(&antlr(&format!("s : A* ; {rules}")), "a$").span(), 1..2);
}

#[test]
fn changes_of_mode_are_made_in_order_even_by_an_empty_match() {
    let rules = "A : 'a' ; IN : '<' -> pushMode(ONE), pushMode(TWO) ;
                 mode ONE; B : 'a' ; BACK : -> popMode, skip ;
                 mode TWO; C : 'a' -> popMode ;";
    assert_eq!(tokens(rules, "a<aaa<a"), "A:a IN:< C:a B:a B:a IN:< C:a");
}

#[test]
fn empty_matches_that_would_never_end_are_an_error() {
    assert_eq!(error(&antlr("s : A* ; A : 'a'* ;"), "ab").span(), 1..2);
    assert_eq!(error(&antlr("s : A* ; A : 'a'? -> pushMode(DEFAULT_MODE) ;"), "ab").span(), 1..2);
}

#[test]
fn case_is_ignored_before_a_set_is_turned_round() {
    let grammar = "grammar G; options { caseInsensitive = true; } s : 'é' A B ;
                   A : ~[a-c] ; B options { caseInsensitive = false; } : 'xy' ;";
    let parser = Parser::new(&Notation::Antlr.read(grammar).unwrap()).unwrap();
    let accepts = |text| parser.recognize(text).is_ok();
    assert_eq!(["ÉDxy", "éBxy", "édXy"].map(accepts), [true, false, false]);
}

#[test]
fn the_first_alternative_that_leads_to_a_parse_is_taken() {
    let parts = "one : W ; two : W W ;";
    assert_first(&format!("s : (two | one)+ ; {parts}"), "a b c", "(s (two a b) (one c))", 3);
    assert_first(&format!("s : (one | two)+ ; {parts}"), "a b c", "(s (one a) (one b) (one c))", 3);
    assert_first("s : z y y ; z : ; y : W W | W ;", "a b c", "(s (z) (y a b) (y c))", 2);
    assert_first("s : z y y ; z : ; y : W | W W ;", "a b c", "(s (z) (y a) (y b c))", 2);
    assert_first("s : x W? ; x : | W ;", "a", "(s (x) a)", 2);
}

#[test]
fn an_outer_decision_comes_before_an_inner_one() {
    let (short, long, text) = ("'?' s", "'?' s ':' s", "? ? a : b");
    assert_first(&format!("s : {short} | {long} | W ;"), text, "(s ? (s ? (s a) : (s b)))", 2);
    assert_first(&format!("s : {long} | {short} | W ;"), text, "(s ? (s ? (s a)) : (s b))", 2);
}

#[test]
fn a_loop_takes_as_much_as_it_can_unless_it_is_non_greedy() {
    let parts = "x : W ; y : W ; z : ;";
    assert_first(&format!("s : x* y* ; {parts}"), "a b", "(s (x a) (x b))", 3);
    assert_first(&format!("s : x+? y* ; {parts}"), "a b", "(s (x a) (y b))", 2);
    assert_first(&format!("s : W x?? y? ; {parts}"), "a b", "(s a (y b))", 2);
    assert_first(&format!("s : W W z? ; {parts}"), "a b", "(s a b (z))", 2);
    assert_first(&format!("s : W W z?? ; {parts}"), "a b", "(s a b)", 2);
}

const OPERATORS: &str =
    "e : <assoc=right> e '^' e | '-' e | e '*' e | e ('+' | '-') e | '!' e | e '?' | W ;";

#[test]
fn an_earlier_operator_binds_tighter_and_leaves_one_tree() {
    for (text, tree) in [
        ("a+b*c", "(e (e a) + (e (e b) * (e c)))"),
        ("a-b-c", "(e (e (e a) - (e b)) - (e c))"),
        ("-a^b^c", "(e - (e (e a) ^ (e (e b) ^ (e c))))"),
        ("a*!b+c", "(e (e a) * (e ! (e (e b) + (e c))))"),
        ("a+b?*c", "(e (e (e (e a) + (e b)) ?) * (e c))"),
    ] {
        assert_first(OPERATORS, text, tree, 1);
    }
}

#[test]
fn an_operand_that_is_not_last_has_no_precedence() {
    let rules = "e : e '~' e ('#' e)? | e '+' e | W ;";
    assert_first(rules, "a~b+c", "(e (e a) ~ (e (e b) + (e c)))", 2);
}

#[test]
fn a_binary_operator_is_tried_before_a_suffix() {
    assert_first("e : e '-' W | e '-' e | W ;", "a-b", "(e (e a) - (e b))", 2);
}

#[test]
fn a_long_expression_takes_linear_steps() {
    for parser in linear_engines(&antlr(&format!("{OPERATORS} {WORDS}"))) {
        let steps = |count| parser.parse_counting(&("a*-b+".repeat(count) + "c")).1.steps();
        let (short, long) = (steps(1000), steps(4000));
        assert!(long < 5 * short, "{}: {short} and {long}", parser.engine());
    }
}

#[test]
fn eof_matches_only_at_the_end_and_as_often_as_it_is_asked() {
    let rules = "s : line+ EOF ; line : W+ (';' | EOF) ;";
    assert_first(rules, "a b; c", "(s (line a b ;) (line c))", 1);
    assert_first(rules, "a;", "(s (line a ;))", 1);
    assert_first("s : W* EOF? ;", "a", "(s a)", 1);
    assert_first("s : x EOF | y | x ; x : W ; y : W ;", "a", "(s (x a))", 2);
    assert_eq!(
        error(&antlr(&format!("s : x W | ';' ; x : ';' EOF ; {WORDS}")), "; a").span(),
        2..3
    );
}

#[test]
fn a_wildcard_is_any_one_token() {
    assert_first("s : '(' ~(')' | W)* ')' . ;", "((()a", "(s ( ( ( ) a)", 1);
    error(&antlr(&format!("s : '(' . ; {WORDS}")), "(");
}

#[test]
fn the_first_tree_of_a_very_deep_ambiguous_input_is_found() {
    let parser = antlr(&format!("s : '(' s ')' | x | y ; x : W ; y : W ; {WORDS}"));
    let text = "(".repeat(100_000) + "a" + &")".repeat(100_000);
    let tree = parser.parse(&text).unwrap().first_tree().unwrap();
    assert!(tree.to_string().contains(r#"(x "a")"#));
}

#[test]
fn a_tree_with_modes_is_written_back() {
    let rules =
        "s : (W | TEXT)* ; W : [a-z]+ ; SPACE : ' ' -> skip ; OPEN : '<' -> more, pushMode(IN) ;
                 mode IN; TEXT : '>' -> popMode ; OTHER : . -> more ;";
    let parser = antlr(rules);
    assert_eq!(parser.unparse(&parser.parse_tree("a  <b c>  d  e").unwrap()).unwrap(), "a<b c>d e");
}

#[test]
fn a_predicate_that_is_taken_as_true_leaves_its_alternative_first() {
    let reader = GrammarReader::new(Notation::Antlr).with_true_predicates();
    let grammar = reader.read("grammar G; s : {new()}? x | y ; x : 'a' ; y : 'a' ;").unwrap();
    assert_eq!(
        crate::trees(&Parser::new(&grammar).unwrap(), "a"),
        [r#"(s (x "a"))"#, r#"(s (y "a"))"#]
    );
}

#[test]
fn an_earlier_branch_wins_only_among_those_of_its_own_group() {
    let rules = "a : W ; b : W ; c : W ;";
    assert_first(&format!("s : (c | a | b) W ; {rules}"), "x y", "(s (c x) y)", 3);
    // Here `b` also stands before the group, where it comes first.
    assert_first(&format!("s : (b | (a | b)) W ; {rules}"), "x y", "(s (b x) y)", 2);
    assert_first(&format!("s : c? (b | a)? ; {rules}"), "x", "(s (c x))", 3);
}
