//! What is written reads back as the same grammar.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use spinney::grammar::{Alternative, Associativity, Expr, Pattern, Shape};
use spinney::{Grammar, Lexer, Limits, Notation, Parser, chomsky_normal_form};

use crate::{matches, read, terminal};

#[track_caller]
fn rewrite(from: Notation, text: &str, to: Notation) -> String {
    to.write(&read(from, text)).unwrap()
}

#[test]
fn a_tidy_grammar_is_written_as_it_was() {
    let lark = r#"%lexer longest

%left "+" MINUS
%right LEVEL

?sum.2: sum ("+" | MINUS) sum -> add | "-" sum %prec LEVEL | _atom~1..3
_atom: NAME | /[\d_]+/ | "(" sum? ")" | "if"i _END | INDENT
!word: // ε
     | "\"\n"+
%declare never  // derives nothing

MINUS: "minus"
NAME.-1: /[a-z]\w*/i
_END: "end" | "fi"
%declare INDENT

%ignore " "
"#;
    let cfg = r#"%left "+"

NP -> NP "+" NP [0.25] | <a name> '"' [1e-9] | ε [1.0]
<a name> -> E' [1.0]
E' -> "ε" [1.0] %prec "+"
"#;
    let bnf = "<list> ::= \"x\" <list> | ε\n";
    let abnf = "a-b = 2*3(\"go\" / %s\"Go\") [a-b %x30-39] / *%d13.10 / \"\"\n";
    let cases = [
        (Notation::Lark, lark),
        (Notation::Cfg, cfg),
        (Notation::Bnf, bnf),
        (Notation::Abnf, abnf),
    ];
    for (notation, text) in cases {
        assert_eq!(rewrite(notation, text, notation), text);
    }
}

#[test]
fn names_are_made_legal_and_stay_distinct() {
    let text = "NP -> np Np start <2 b> [0.5]\nnp -> x\nNp -> x\nstart -> x\n<2 b> -> x";
    let written = rewrite(Notation::Cfg, text, Notation::Lark);
    assert!(written.contains("np: np_2 np_3 start_2 rule_2_b [0.5]\n"), "{written}");
}

#[test]
fn the_instances_of_a_template_keep_its_name_in_trees() {
    let text = "start: two{A} two{\"b\"}\ntwo{x}: x x\nA: \"a\"";
    let parser = Parser::from_lark(&rewrite(Notation::Lark, text, Notation::Lark)).unwrap();
    let tree = parser.parse("aabb").unwrap().first_tree().unwrap().to_string();
    assert_eq!(tree, r#"(start (two "a" "a") (two))"#);
}

#[test]
fn a_normal_form_is_written_in_the_notation_that_it_came_in() {
    let cases = [
        (Notation::Cfg, "S -> a S b | ε"),
        (Notation::Bnf, "<S> ::= a <S> b | ε"),
        (Notation::Abnf, "S = [\"a\" S %x62-63]"),
        (Notation::Lark, "s: (\"a\" s /b/)?"),
    ];
    for (notation, text) in cases {
        let cnf = chomsky_normal_form(&read(notation, text), &Limits::new()).unwrap();
        let parser = Parser::new(&read(notation, &notation.write(&cnf).unwrap())).unwrap();
        let verdicts = ["", "aabb", "aab", "ba"].map(|text| parser.recognize(text).is_ok());
        assert_eq!(verdicts, [true, true, false, false], "{notation}");
    }
}

#[test]
fn what_a_notation_cannot_say_is_an_error_that_names_it() {
    let cases = [
        (Notation::Cfg, "s: /a+/", "1:4: BNF cannot say the terminal `/a+/`"),
        (Notation::Cfg, "%lexer words\n!s: \"a\"+", "the groups and repetitions of the rule `s`"),
        (Notation::Cfg, "%lexer words\ns: \"a\"", "the shaping of the rule `s`"),
        (Notation::Bnf, "!s: \"a\"", "which text this grammar ignores"),
        (Notation::Abnf, "!s: \"a\"", "that the lexer is `contextual`"),
    ];
    for (notation, text, words) in cases {
        let error = notation.write(&read(Notation::Lark, text)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

const ATOMS: &[&str] = &[
    "a",
    "k",
    "/",
    r"\.",
    r"\n",
    " ",
    "é",
    "1",
    ".",
    "(?s:.)",
    r"\w",
    r"\W",
    r"\s",
    r"\S",
    r"\d",
    "[a-k]",
    "[^a]",
    r"[^\W\d]",
    r"[\]\-^]",
    r"[\w&&[^k]]",
    r"\p{Greek}",
    "[[:upper:]]",
    r"\x1C",
    "[^A-Z]",
    r"(a|1)\k<-1>1",
    "(?=a).",
    "(?<!a)k",
    r"a\b",
    "(?>a*)a",
    "(a)?(?(<-1>)k|1)",
];

fn regexes() -> impl Strategy<Value = String> {
    select(ATOMS).prop_map(String::from).prop_recursive(3, 8, 3, |inner| {
        let wrappers =
            &[("(?:", ")*"), ("(", ")+?"), ("(?:", "){2}"), ("(?i:", ")"), ("(?:", "|)")];
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(|items| items.concat()),
            vec(inner.clone(), 2..4).prop_map(|items| format!("(?:{})", items.join("|"))),
            (inner, select(wrappers)).prop_map(|(it, (open, close))| format!("{open}{it}{close}")),
        ]
    })
}

/// An alternative over numbered symbols: rules, then shown terminals, then hidden ones.
#[derive(Clone, Debug)]
enum Body {
    Symbol(usize),
    Sequence(Vec<Body>),
    Choice(Vec<Body>),
    Repeat(Box<Body>, u32, Option<u32>),
}

impl Body {
    fn expr(&self, symbols: &[Expr]) -> Expr {
        match self {
            Self::Symbol(index) => symbols[index % symbols.len()].clone(),
            Self::Sequence(items) => Expr::sequence(items.iter().map(|it| it.expr(symbols))),
            Self::Choice(items) => Expr::choice(items.iter().map(|it| it.expr(symbols))),
            Self::Repeat(body, min, more) => {
                body.expr(symbols).repeat(*min, more.map(|more| min + more))
            }
        }
    }
}

fn bodies(is_flat: bool) -> BoxedStrategy<Body> {
    let symbol = (0..60usize).prop_map(Body::Symbol);
    if is_flat {
        return vec(symbol, 0..4).prop_map(Body::Sequence).boxed();
    }
    let nested = symbol.prop_recursive(3, 8, 3, |inner| {
        let bounds = (0..3u32, proptest::option::of(0..2u32));
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Body::Sequence),
            vec(inner.clone(), 1..3).prop_map(Body::Choice),
            (inner, bounds).prop_map(|(it, (min, more))| Body::Repeat(Box::new(it), min, more)),
        ]
    });
    nested.boxed()
}

/// Grammars of three rules that have all that `notation` can say, under awkward names.
fn grammars(notation: Notation) -> impl Strategy<Value = Grammar> {
    const NAMES: &[&str] = &["start", "S", "s", "_s", "s_2", "a b", "E'", "ε", "1", "<|>", "語"];
    let is_lark = notation == Notation::Lark;
    let is_plain = matches!(notation, Notation::Abnf | Notation::Ebnf);
    let alternatives = vec((bodies(!is_lark && !is_plain), 0..6usize), 0..4);
    let rules = vec((alternatives, 0..6usize), 3);
    let names = proptest::sample::subsequence(NAMES, 3).prop_shuffle();
    (rules, names, 0..3usize, select(Lexer::ALL)).prop_map(move |(rules, names, start, lexer)| {
        let mut builder = Grammar::builder();
        let ids: Vec<_> = names.iter().map(|name| builder.rule(name)).collect();
        let mut terminals = vec![builder.literal("a"), builder.literal("\"")];
        let mut symbols: Vec<Expr> = ids.iter().map(|&id| id.into()).collect();
        if is_lark {
            let twin = builder.terminal("twin", Pattern::literal("a"));
            symbols.extend([twin.into(), Expr::choice([])]);
            terminals.push(builder.terminal("_ANY", Pattern::regex("[a\"]a?")));
            symbols.extend(terminals.iter().map(|&id| Expr::Hidden(id)));
            let space = builder.terminal("white space", Pattern::regex(" +"));
            builder.terminal_mut(space).set_ignored(true);
            builder.terminal_mut(twin).set_priority(start as i32 - 1);
        }
        symbols.extend(terminals.iter().map(|&id| Expr::from(id)));
        let levels = [Associativity::Left, Associativity::Right].map(|it| builder.level(it));
        if !is_plain {
            builder.terminal_mut(terminals[1]).set_precedence(levels[0]);
        }
        for (&id, (alternatives, options)) in ids.iter().zip(&rules) {
            match options {
                0 if is_lark => _ = builder.rule_mut(id).set_shape(Shape::Inline),
                1 if is_lark => _ = builder.rule_mut(id).set_shape(Shape::InlineSingle),
                2 if is_lark => _ = builder.rule_mut(id).set_priority(2),
                _ => {}
            }
            for (body, extra) in alternatives {
                let alternative = Alternative::new(body.expr(&symbols));
                let alternative = match extra {
                    0 | 1 if !is_plain => alternative.with_precedence(levels[*extra]),
                    2 if is_lark && *options > 0 => alternative.with_alias("An alias"),
                    3 if !is_plain => alternative.with_weight(0.125),
                    _ => alternative,
                };
                builder.alternative(id, alternative);
            }
        }
        builder.start(ids[start]).lexer(match notation {
            Notation::Lark => lexer,
            _ if is_plain => Lexer::Scannerless,
            _ => Lexer::Words,
        });
        builder.build().unwrap()
    })
}

/// The number of trees, and the weight and the shape of the first, without the names of rules.
fn outcome(parser: &Parser, text: &str) -> Option<String> {
    let forest = parser.parse(text).ok()?;
    let tree = forest.first_tree().unwrap();
    let (mut pending, mut shape) = (vec![tree.root()], Vec::new());
    while let Some(node) = pending.pop() {
        shape.push((node.span(), node.alternative_index(), node.children().count()));
        pending.extend(node.children());
    }
    Some(format!("{} {} {shape:?}", forest.count(), tree.weight()))
}

const WRITTEN: &[Notation] =
    &[Notation::Lark, Notation::Cfg, Notation::Bnf, Notation::Abnf, Notation::Ebnf];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn a_written_grammar_has_the_same_trees(
        (notation, grammar) in select(WRITTEN).prop_flat_map(|it| (Just(it), grammars(it))),
    ) {
        let written = notation.write(&grammar).unwrap();
        let old = Parser::new(&grammar).unwrap();
        let new = Parser::new(&read(notation, &written)).unwrap();
        for text in ["", "a", "\"", "aa", "a\"", "\"a", "a a", "a\"a", "aaa", "a\"a\"a"] {
            prop_assert_eq!(outcome(&old, text), outcome(&new, text), "{:?} in\n{}", text, written);
        }
    }

    #[test]
    fn a_written_pattern_matches_the_same_texts(
        regex in regexes(),
        texts in vec("[aAkK\u{212a}/.\n é1\\]^_λ\u{1c}\u{301}]{0,3}", 60),
    ) {
        let mut builder = Grammar::builder();
        let (rule, id) = (builder.rule("s"), builder.terminal("T", Pattern::regex(&regex)));
        builder.alternative(rule, Expr::from(id));
        let old = builder.build().unwrap();
        let written = Notation::Lark.write(&old).unwrap();
        let new = read(Notation::Lark, &written);
        let [old, new] = [&old, &new].map(|grammar| {
            let regex = terminal(grammar, "T").pattern().unwrap().to_regex().into_owned();
            fancy_regex::Regex::new(&format!(r"\A(?:{regex})\z")).unwrap()
        });
        for text in &texts {
            let verdicts = [&old, &new].map(|regex| regex.is_match(text).unwrap());
            prop_assert_eq!(verdicts[0], verdicts[1], "{:?} in\n{}", text, written);
        }
    }
}

#[test]
fn a_keyword_stays_one_and_folds_the_cases_that_it_did() {
    let written = rewrite(Notation::Abnf, r#"a = "go:" "ok""#, Notation::Lark);
    assert!(written.contains(r#""go:"i"#), "{written}");
    let grammar = read(Notation::Lark, &written);
    let ok = terminal(&grammar, "OK");
    assert!(ok.pattern().unwrap().is_keyword());
    // The Kelvin sign is a case of `k` to Unicode, and not to ABNF.
    assert_eq!(["OK", "ok", "o\u{212a}"].map(|text| matches(ok, text)), [true, true, false]);
}
