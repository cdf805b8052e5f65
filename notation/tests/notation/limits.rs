use proptest::prelude::*;

use spinney::{GrammarReader, LimitError, Limits, Notation};

use crate::read;

fn limit(notation: Notation, text: &str) -> Option<LimitError> {
    notation.read(text).err().map(|error| error.limit().unwrap_or_else(|| panic!("{error}")))
}

/// Grammars that nest `depth` deep, each in its own way.
fn nested(depth: usize) -> [(Notation, String); 6] {
    let nest = |open: &str, close: &str| format!("{}a{}", open.repeat(depth), close.repeat(depth));
    [
        (Notation::Lark, format!("a: {}", nest("(a | a ", ")*"))),
        (
            Notation::Lark,
            format!("a: T\nT: {}", nest("[A | A ", "]+").replace('a', "A") + "\nA: /a/"),
        ),
        (Notation::Lark, format!("a: {}\nt{{x}}: x", nest("t{", "}"))),
        (Notation::Lark, format!("a: /{}/", nest("(", ")+"))),
        (Notation::Abnf, format!("a = {}", nest("*[a / a ", "]"))),
        (Notation::Ebnf, format!("a = {};", nest("{a | a, ", "}"))),
    ]
}

#[test]
fn nesting_is_allowed_up_to_the_limit_and_no_further() {
    for (depth, expected) in [(200, None), (201, Some(200)), (100_000, Some(200))] {
        for (notation, text) in nested(depth) {
            assert_eq!(limit(notation, &text), expected.map(LimitError::Nesting), "{text:.40}");
        }
    }
}

#[test]
fn a_level_of_nesting_takes_at_most_8_kib_of_stack() {
    const DEPTH: usize = 1000;
    let thread = std::thread::Builder::new().stack_size(DEPTH * (8 << 10)).spawn(|| {
        for (notation, text) in nested(DEPTH) {
            let limits = Limits::new().with_nesting(DEPTH).with_automaton(1_000_000);
            GrammarReader::new(notation).with_limits(limits).read(&text).unwrap();
        }
    });
    thread.unwrap().join().unwrap();
}

#[test]
fn a_template_that_grows_without_end_reaches_a_limit() {
    let growing = |body| {
        limit(Notation::Lark, &format!("a: t{{a}}\nt{{x}}: {body}\nu{{x}}: x\nv{{x, y}}: x y"))
    };
    assert_eq!(growing("x | t{u{x}}"), Some(LimitError::Nesting(200)));
    assert_eq!(growing("t{v{x, x}}"), Some(LimitError::Automaton(100_000)));
    assert_eq!(growing("t{v{x, a}} t{v{a, x}}"), Some(LimitError::Automaton(100_000)));
}

#[test]
fn a_terminal_that_doubles_at_each_step_reaches_the_automaton_limit() {
    let steps: String = (0..60).map(|n| format!("T{n}: T{0} T{0}\n", n + 1)).collect();
    let text = format!("a: T0\n{steps}T60: \"x\"");
    assert_eq!(limit(Notation::Lark, &text), Some(LimitError::Automaton(100_000)));
}

#[test]
fn no_grammar_is_refused_for_its_written_size() {
    const RULES: usize = 100_000;
    let chain = |link: fn(usize) -> String| (0..RULES).map(link).collect::<String>();
    for (notation, text) in [
        (Notation::Cfg, chain(|n| format!("R{n} -> 'w{n}' R{}\n", (n + 1) % RULES))),
        (Notation::Abnf, chain(|n| format!("r{n} = \"{n}\" r{}\n", (n + 1) % RULES))),
        (Notation::Lark, chain(|n| format!("r{n}: T{n}\nT{n}: T{}\n", n + 1)) + "T100000: \"x\""),
    ] {
        assert_eq!(read(notation, &text).rules().len(), RULES);
    }
}

/// Texts made of the pieces of one notation, after a beginning that gets them past the first line.
fn soup(beginning: &'static str, pieces: &'static str) -> impl Strategy<Value = String> {
    let pieces: Vec<_> =
        pieces.split(' ').chain([" ", " ", "\n", "\r\n", "é", "\u{feff}"]).collect();
    prop::collection::vec(prop::sample::select(pieces), 0..14)
        .prop_map(move |pieces| beginning.to_owned() + &pieces.concat())
}

fn grammar_like() -> impl Strategy<Value = (Notation, String)> {
    let lark = r#"a t T x : | ( ) [ ] { } , "x" " /x/ / \ i ? ! * ~ 2 - . .. -> # %import common INT %ignore %declare %extend %override %left %prec %lexer"#;
    let pattern = r"a ( ) [ ] ^ $ - | * + ? { } , 1 0 \ \x \u \p d b (? (?P< < > = ! : # i x /";
    let bnf = r#"S A a -> → ::= | < > <S> ' " ‘ ” [ ] 0.5 - ε # \ % %start %left %prec %lexer"#;
    let abnf = r#"a B SP = =/ / ( ) [ ] * 0 2 " "x" %s % %x 41 - . < > ; RFC [Page"#;
    let ebnf = r#"a b = ::= ; . , | ( ) [ ] { } < > (* *) /* */ ' " 'x' \ ^ - ... ? * + 2 #x 41 #"#;
    prop_oneof![
        soup("a =", ebnf).prop_map(|text| (Notation::Ebnf, text)),
        soup("a ::=", ebnf).prop_map(|text| (Notation::Ebnf, text)),
        soup("t{x}: x\nT: /t/\na:", lark).prop_map(|text| (Notation::Lark, text)),
        soup("a: /", pattern).prop_map(|text| (Notation::Lark, text + "/")),
        soup("S ->", bnf).prop_map(|text| (Notation::Cfg, text)),
        soup("", bnf).prop_map(|text| (Notation::Bnf, text)),
        soup("a =", abnf).prop_map(|text| (Notation::Abnf, text)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(20_000))]

    #[test]
    fn any_text_gives_a_grammar_or_an_error_with_a_place((notation, text) in grammar_like()) {
        if let Err(error) = notation.read(&text) {
            prop_assert!(error.place().is_some() || error.message().contains("no rules"), "{error}");
        }
    }
}
