//! The expected matches are those of Python 3.11's `re.fullmatch`.

use spinney::Notation;

use crate::{assert_faults, matches, read, terminal};

/// Each case is the definition of a terminal, texts that it matches, and texts that it does not.
#[track_caller]
fn assert_matches(cases: &[(&str, &[&str], &[&str])]) {
    for (definition, accepted, refused) in cases {
        let grammar = read(Notation::Lark, &format!("a: T\nT: {definition}"));
        let terminal = terminal(&grammar, "T");
        for text in *accepted {
            assert!(matches(terminal, text), "{definition} should match {text:?}");
        }
        for text in *refused {
            assert!(!matches(terminal, text), "{definition} should not match {text:?}");
        }
    }
}

#[test]
fn a_brace_that_begins_no_count_is_a_character() {
    assert_matches(&[
        ("/{a}|b{}|c{1, 2}/", &["{a}", "b{}", "c{1, 2}"], &["c"]),
        ("/a{,2}b{,}c{2,}/", &["cc", "aabbbccc"], &["aaacc", "c"]),
    ]);
}

#[test]
fn a_class_has_no_operators_and_does_not_nest() {
    assert_matches(&[
        ("/[[][]][^]]/", &["[]x"], &["[]]"]),
        ("/[a&&b][~~][+--]/", &["&~,", "a~-"], &["c~+"]),
        ("/[[:alpha:]]/", &[":]"], &["b"]),
        (r"/[\b][a-][-a][\]\\]/", &["\x08--]", "\x08aa\\"], &["b--]"]),
        (r"/[^\W\d]/", &["é", "_"], &["1", "-"]),
    ]);
}

#[test]
fn escapes_are_pythons() {
    assert_matches(&[
        (r#"/\<\>\/\"\'\ \é/"#, &["<>/\"' é"], &[]),
        (r"/\0\012\101[\7\60]/", &["\0\nA\x07", "\0\nA0"], &[]),
        (r"/\x2e\u00e9\U0001F600\a\v/", &[".é😀\x07\x0B"], &["xé😀\x07\x0B"]),
        (r"/\w\s/", &["²\x1F"], &["\u{301} "]),
        (r"/(?a)\w\d\b/", &["a1"], &["é1", "a٣"]),
        (r"/\p{Lu}[\P{L}]/", &["É1"], &["é1", "Éa"]),
    ]);
}

#[test]
fn surrogates_match_nothing() {
    assert_matches(&[
        (r"/[\u0100-\ud900][\udc00-\uffff]/", &["\u{d7ff}\u{e000}"], &["\u{e000}\u{e000}"]),
        (r"/[^\ud800-\udfff]|a\ud800/", &["x"], &["ax"]),
    ]);
}

#[test]
fn flags_cover_their_own_pattern() {
    assert_matches(&[
        ("/a./is /b./", &["A\nbx"], &["A\nBx", "A\nb\n"]),
        ("/(?i)a(?-i:b)/ /c/", &["Abc"], &["ABc", "AbC"]),
        ("/a + # one\n [ #] \\ (?#two) b/x / /", &["aa# b ", "a  b "], &["a#b "]),
        (r"/a$\n^b/m", &["a\nb"], &[]),
        (r"/a$\n?b?\Z/", &["a", "a\n"], &["a\nb"]),
    ]);
}

#[test]
fn a_reference_finds_its_group_in_a_joined_pattern() {
    assert_matches(&[
        (r"/(x)/ /(a|b)(c)\1/", &["xaca", "xbcb"], &["xacx", "xacb"]),
        (r#"/(?P<q>['"])/ /.*?(?P=q)/"#, &["'a'"], &["'a\""]),
        (r"/(x)/ /(<)?a(?(1)>|!)/", &["x<a>", "xa!"], &["xa>"]),
        (r"/a*+a|b++c/", &["bbc"], &["aa"]),
    ]);
}

#[test]
fn a_condition_may_be_repeated() {
    assert_matches(&[("/(?!a)+.(?!b)*?./ /(?!c)/? /./", &["bbc"], &["abc"])]);
}

#[test]
fn the_widest_alternative_is_tried_first() {
    let grammar = read(Notation::Lark, "a: T\nT: (\"a\" | \"ab\" | /a.+?c/) /(?!x)/");
    let regex = terminal(&grammar, "T").pattern().unwrap().to_regex();
    let regex = fancy_regex::Regex::new(&regex).unwrap();
    let found = ["abc", "ab", "abx"].map(|text| regex.find(text).unwrap().unwrap().as_str());
    assert_eq!(found, ["abc", "ab", "a"]);
}

#[test]
fn common_matches_what_larks_does_with_plain_patterns() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        ("DECIMAL", &["1.", "1.5", ".5"], &["1", ".", "1e3"]),
        ("FLOAT", &["1e3", "1.E-3", ".5"], &["1", "e3", "-1."]),
        ("SIGNED_NUMBER", &["-1", "+.5e+10", "007", "1e3"], &["--1", "1e", "٣"]),
        ("HEXDIGIT", &["f", "F", "9"], &["g", "ff"]),
        ("CNAME", &["_a1", "Z"], &["1a", "é"]),
        ("ESCAPED_STRING", &[r#""""#, r#""a\"b\\""#], &[r#""a" "b""#, r#""\""#, "\"\n\""]),
        ("C_COMMENT", &["/**/", "/* * /\n**/"], &["/*/", "/* */ */"]),
        ("NEWLINE", &["\n\r\n"], &["\r"]),
        ("WS", &[" \t\x0C\r\n"], &["\u{a0}"]),
        ("SQL_COMMENT", &["--", "-- a\r"], &["-- a\n"]),
    ];
    for (name, accepted, refused) in cases {
        let grammar = read(Notation::Lark, &format!("a: {name}\n%import common.{name}"));
        let regex = terminal(&grammar, name).pattern().unwrap().to_regex();
        let regex = regex::Regex::new(&format!("^(?:{regex})$")).unwrap();
        assert!(accepted.iter().all(|text| regex.is_match(text)), "{name}");
        assert!(!refused.iter().any(|text| regex.is_match(text)), "{name}");
    }
}

#[test]
fn a_fault_in_a_pattern_has_its_own_place() {
    assert_faults(
        Notation::Lark,
        &[
            ("a: /x(y/", "1:6", "this group is never closed"),
            ("a: /x)y/", "1:6", r"`\)`"),
            ("a: /[^/]/", "1:5", "before each `/`"),
            ("a: /x|*/", "1:7", "nothing to repeat"),
            ("a: /x**/", "1:7", "nothing to repeat"),
            ("a: /x{3,2}/", "1:6", "smaller count first"),
            ("a: /[z-a]/", "1:6", "a later one"),
            (r"a: /[\w-.]/", "1:6", "hyphen"),
            (r"a: /x\q/", "1:6", r"no escape `\q`"),
            (r"a: /\u12/", "1:5", r"`\u0041`"),
            (r"a: /(x)\2/", "1:8", "no group 2"),
            ("a: /x(?i)y/", "1:9", "flags begin the pattern"),
        ],
    );
}
