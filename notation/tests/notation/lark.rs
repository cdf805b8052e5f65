use spinney::grammar::{Associativity, Pattern, Shape};
use spinney::{Grammar, Lexer, Notation};

use crate::{assert_faults, matches, read, rules, terminal, terminals};

#[track_caller]
fn lark(text: &str) -> Grammar {
    read(Notation::Lark, text)
}

#[test]
fn operators_stay_repetitions() {
    assert_eq!(
        rules(&lark("a: a? a* a+ [a a] (a | ) a~3 a ~ 2..1000000")),
        ["a = a{0,1} a{0,} a{1,} (a a){0,1} (a | ()) a{3,3} a{2,1000000}"]
    );
}

#[test]
fn a_definition_goes_on_after_a_backslash_or_before_a_bar() {
    let text = "a: b // one\n\n  # two\n  | b \\\n b -> pair\n  | (b\n | a)\n  b:\n";
    assert_eq!(rules(&lark(text)), ["a = b | b b -> pair | (b | a)", "b = ()"]);
    assert_eq!(rules(&lark(&text.replace('\n', "\r\n"))), rules(&lark(text)));
}

#[test]
fn the_start_rule_is_start_or_else_the_first() {
    for (text, start) in [("a: start\nstart: a", "start"), ("t{x}: x\nb: t{a}\na: b", "b")] {
        let grammar = lark(text);
        assert_eq!(grammar.name(grammar.start()), start);
    }
}

#[test]
fn strings_and_underscored_terminals_are_hidden_unless_the_rule_keeps_them() {
    let body = r#""x" "y"i /z/ "a".."c" T _U"#;
    let grammar = lark(&format!("a: {body}\n!b: {body}\nT: \"t\"\n_U: \"u\""));
    assert_eq!(
        rules(&grammar),
        [r#"a = -"x" -"y"i /z/ "a".."c" T -_U"#, r#"b = "x" "y"i /z/ "a".."c" T _U"#]
    );
}

#[test]
fn marks_set_the_shape_and_numbers_the_priority() {
    let grammar = lark("a.2: _b c d T\n_b:\n?c.-1:\n!?d:\nT.7: \"t\"");
    let options: Vec<_> =
        grammar.rules().map(|(_, rule)| (rule.shape(), rule.priority())).collect();
    assert_eq!(
        options,
        [(Shape::Keep, 2), (Shape::Inline, 0), (Shape::InlineSingle, -1), (Shape::InlineSingle, 0)]
    );
    assert_eq!(terminal(&grammar, "T").priority(), 7);
}

#[test]
fn a_string_or_pattern_is_the_terminal_that_has_it() {
    let grammar = lark("a: \"+\" /b+/ \"A\" \"\\x41\" \"+\"i\nPLUS: \"+\"\n_B: /b+/");
    assert_eq!(rules(&grammar), [r#"a = -PLUS _B -"A" -"A" -"+"i"#]);
}

#[test]
fn a_terminal_is_a_keyword_if_it_is_a_finite_set_of_strings() {
    let grammar = lark(
        r#"a: ONE SAME CHOICE CASE OPTION LOOP RANGE MIXED
        ONE: "a.b"
        SAME: (ONE)
        CHOICE: "x" | ONE "y"
        CASE: "if"i
        OPTION: "x" "s"?
        LOOP: ("0" | "1")+
        RANGE: "a".."z"
        MIXED: "x" | /y/"#,
    );
    let pattern = |name| terminal(&grammar, name).pattern().unwrap();
    assert_eq!([pattern("ONE"), pattern("SAME")], [&Pattern::literal("a.b"); 2]);
    assert!(["CHOICE", "CASE", "OPTION"].into_iter().all(|name| pattern(name).is_keyword()));
    assert!(!["LOOP", "RANGE", "MIXED"].into_iter().any(|name| pattern(name).is_keyword()));
}

#[test]
fn the_parts_of_a_terminal_keep_their_own_meaning() {
    let grammar =
        lark("a: T\nT: /a|b/ \"c\"i (\"d.\" | P)+ [\"e\" \"f\"] \"gh\"~2\nP: /(?i)x/ /y/");
    for text in ["aCd.ghgh", "bcXyd.efghgh"] {
        assert!(matches(terminal(&grammar, "T"), text), "{text}");
    }
    for text in ["a", "Acd.ghgh", "acdxghgh", "acxYghgh", "acd.eghgh", "acd.ghh"] {
        assert!(!matches(terminal(&grammar, "T"), text), "{text}");
    }
}

#[test]
fn strings_have_larks_escapes() {
    let grammar = lark(
        r#"a: T
        T: "\"\\\n\t\r\f\x41\u00e9\U0001F600\d\'""#,
    );
    let text = "\"\\\n\t\r\x0CAé😀\\d\\'";
    assert_eq!(terminal(&grammar, "T").pattern(), Some(&Pattern::literal(text)));
}

#[test]
fn parts_and_unused_imports_stay_out_of_the_grammar() {
    let grammar = lark(
        "a: NUMBER WHOLE\nWHOLE: PART+\nPART: /p/\nIDLE: /i/\nBLANK: \" \"\n\
         %declare INDENT\n%import common (NUMBER, WS, WORD)\n%ignore WS\n%ignore BLANK+",
    );
    assert_eq!(terminals(&grammar), ["BLANK+", "IDLE", "INDENT", "NUMBER", "WHOLE", "WS"]);
    assert!(terminal(&grammar, "WS").is_ignored() && terminal(&grammar, "BLANK+").is_ignored());
    assert_eq!(terminal(&grammar, "INDENT").pattern(), None);
}

#[test]
fn each_use_of_a_template_with_new_arguments_is_a_rule() {
    let grammar = lark(
        "a: list{a, \",\"} list{a, \",\"} twice{box, C}\nlist{x, s}: x | x s list{x, s}\n\
         twice{f, x}: f{f{x}}\n?box{x}: x\nC: \"c\"",
    );
    assert_eq!(
        rules(&grammar),
        [
            r#"a = list{a,","} list{a,","} twice{box,C}"#,
            r#"list{a,","} = a | a -"," list{a,","}"#,
            "twice{box,C} = box{box{C}}",
            "box{C} = C",
            "box{box{C}} = box{C}",
        ]
    );
    let instance = grammar.rule(grammar.find_rule("box{C}").unwrap());
    assert_eq!((instance.label(), instance.shape()), ("box", Shape::InlineSingle));
}

#[test]
fn an_argument_is_hidden_unless_the_caller_or_the_template_keeps_it() {
    let grammar = lark("a: t{\"x\"} k{\"x\"} b\n!b: t{\"x\"}\nt{p}: p\n!k{p}: p");
    assert_eq!(rules(&grammar)[2..], [r#"t{"x"} = -"x""#, r#"k{"x"} = "x""#, r#"t{!"x"} = "x""#]);
}

#[test]
fn extend_puts_its_alternatives_first_and_override_replaces() {
    let grammar = lark("a: b T\nb: a\nT: \"t\"\n%extend a: b b\n%override b: T\n%extend T: \"u\"");
    assert_eq!(rules(&grammar), ["a = b b | b T", "b = T"]);
    assert!(["t", "u"].iter().all(|text| matches(terminal(&grammar, "T"), text)));
}

#[test]
fn each_extension_keeps_its_own_order_before_the_earlier_ones() {
    let grammar = lark("a: A\n%extend a: B | C\n%extend a: D | E\n%declare A B C D E");
    assert_eq!(rules(&grammar), ["a = D | E | B | C | A"]);
}

#[test]
fn later_lines_of_precedence_bind_tighter() {
    let grammar = lark(
        r#"e: e "+" e | e POW e | "-" e %prec NEG -> neg | "!" e -> not %prec "+"
        POW: "^"
        %left "+" "-"
        %nonassoc NEG
        %right "^"
        %lexer longest"#,
    );
    let level = |name| terminal(&grammar, name).precedence().unwrap();
    let alternatives = grammar.rule(grammar.start()).alternatives();
    let neg = alternatives[2].precedence().unwrap();
    assert!(level("+") == level("-") && level("+") < neg && neg < level("POW"));
    assert_eq!(
        [level("+"), neg, level("POW")].map(|level| level.associativity()),
        [Associativity::Left, Associativity::None, Associativity::Right]
    );
    assert_eq!(alternatives[3].precedence(), Some(level("+")));
    assert_eq!((grammar.find_terminal("NEG"), grammar.lexer()), (None, Lexer::Longest));
}

#[test]
fn everything_has_its_place() {
    let grammar = lark("?sum: sum \"+\" INT -> add // c\n  | T\nT.2: /t/\n%import common.INT");
    let rule = grammar.rule(grammar.start());
    assert_eq!(rule.place().unwrap().position().to_string(), "1:2");
    let written: Vec<_> = rule.alternatives().iter().map(|it| it.place().unwrap().text()).collect();
    assert_eq!(written, ["sum \"+\" INT -> add", "T"]);
    let places =
        ["+", "T", "INT"].map(|name| terminal(&grammar, name).place().unwrap().to_string());
    assert_eq!(places, ["1:11", "3:1", "4:16"]);
}

#[test]
fn a_fault_of_syntax_says_what_was_expected() {
    assert_faults(
        Notation::Lark,
        &[
            ("a: b\nb \"x\"", "2:3", "expected `:` after `b`"),
            ("a: b\n   c d", "2:6", "begins with `|`"),
            ("a: b\nb ::= \"x\"", "2:3", "a Lark rule is written `name: ...`"),
            ("my-rule: \"x\"", "1:3", "letters, digits and `_`"),
            ("a: \"x\nb: \"y\"", "1:4", "this string is never closed"),
            ("a: \"\\\"", "1:4", "`\\\\` for a backslash"),
            ("a: /x\nb: /y/", "1:4", "this pattern is never closed"),
            ("a: (\"x\"\nb:", "1:4", "expected `)`"),
            ("a: (\"x\"]", "1:8", "expected `)`, found `]`"),
            ("a: \"x\")", "1:7", "closes no bracket"),
            ("a: 'x'", "1:4", "double quotes"),
            ("a: a;", "1:5", "ends with its line"),
            ("a: b b: a", "1:7", "each definition begins a line"),
            ("a: a+?", "1:6", "`(x+)?`"),
            ("a: (a -> b)", "1:7", "outside any brackets"),
            ("a: a~3..2", "1:5", "smaller count first"),
            ("a: a~99999999999", "1:6", "a count from 0 to 4294967295"),
            ("a: \"\"", "1:4", "cannot be empty"),
            ("a: \"\\xZ\"", "1:4", "faulty escape"),
            ("a: \"z\"..\"a\"", "1:4", "range is empty"),
            ("a: \"a\"..\"zz\"", "1:9", "one character"),
            ("Expr: \"x\"", "1:1", "mixes cases"),
            ("a:\n%ignor \" \"", "2:1", "did you mean `%ignore`?"),
            ("a:\n%lexer longst", "2:8", "did you mean `longest`?"),
            ("a:\n%lexer words\n%lexer words", "3:1", "given twice"),
            ("a:\n%import common", "2:15", "`%import common.WS`"),
        ],
    );
}

#[test]
fn a_fault_of_meaning_names_its_cause() {
    assert_faults(
        Notation::Lark,
        &[
            ("a: vlaue\nvalue:", "1:4", "the rule `vlaue` is not defined (did you mean `value`?)"),
            ("a: name\nNAME: /n/", "1:4", "terminals in upper case"),
            ("a: NUMBER", "1:4", "`%import common.NUMBER`"),
            ("a: ε", "1:4", "written as nothing"),
            ("a:\nt{x}: x y", "2:9", "`y` is not defined"),
            ("a:\na:", "2:1", "already defined, at 1:1"),
            ("a: T\nT: a", "2:4", "the terminal `T` cannot use the rule `a`"),
            ("a:\nws: \" \"\n%ignore ws", "3:9", "`%ignore` cannot use the rule `ws`"),
            ("a: T\nT: U\nU: \"x\" T?", "3:8", "a part of itself"),
            ("a: T\nT:", "2:1", "is empty"),
            ("a: T\nT: D+\n%declare D", "2:4", "has no pattern"),
            ("a: T\nT: \"x\" -> b", "2:4", "only a rule takes `->`"),
            ("_a: _a -> b", "1:11", "cannot have an alias"),
            ("a: t{a}\nt{x, y}: x y", "1:4", "takes 2 arguments, not 1"),
            ("a: t\nt{x}: x", "1:4", "takes 1 argument, not 0"),
            ("a: a{a}", "1:4", "no template"),
            ("a:\n%extend b: a", "2:9", "no rule `b` to change"),
            ("a: PLUS\nPLUS: \"+\"\n%left PLSU", "3:7", "no terminal (did you mean `PLUS`?)"),
            ("a: \"+\"\n%left \"+\" \"-\"", "2:11", "is no terminal"),
            ("a: \"+\"\n%left \"+\"\n%right \"+\"", "3:8", "already has a precedence"),
            ("a: \"+\" %prec NEG", "1:14", "`NEG` has no precedence"),
            ("a:\n%left a", "2:7", "is a rule"),
        ],
    );
}
