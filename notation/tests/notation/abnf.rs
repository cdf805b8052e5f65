use spinney::{Grammar, GrammarReader, Lexer, Notation};

use crate::{assert_faults, matches, read, rules, terminal};

#[track_caller]
fn abnf(text: &str) -> Grammar {
    read(Notation::Abnf, text)
}

#[test]
fn counts_come_before_what_they_repeat() {
    let grammar = abnf(r#"a = *a 1*a *2a 3*4a 5a [a a] (a / "") 0<nothing>"#);
    assert_eq!(rules(&grammar), ["a = a{0,} a{1,} a{0,2} a{3,4} a{5,5} (a a){0,1} (a | ()) ()"]);
    assert_eq!(grammar.lexer(), Lexer::Scannerless);
}

#[test]
fn names_ignore_case_and_alternatives_add_up() {
    assert_eq!(
        rules(&abnf("Top = ITEM / top\r\nitem = \"1\"\r\nTOP =/ \"2\"\r\n")),
        [r#"Top = item | Top | "2""#, r#"item = "1""#]
    );
}

#[test]
fn strings_ignore_the_case_of_ascii_letters_unless_marked() {
    let grammar = abnf(r#"a = "k.s" %s"Ab" %i"C""#);
    let accepts = |name, text| matches(terminal(&grammar, name), text);
    assert!(accepts("\"k.s\"", "K.s") && accepts("%s\"Ab\"", "Ab") && accepts("%i\"C\"", "c"));
    assert!(!accepts("\"k.s\"", "kxs") && !accepts("%s\"Ab\"", "ab"));
    assert!(!accepts("\"k.s\"", "\u{212A}.s"), "the Kelvin sign is no K");
}

#[test]
fn numbers_are_code_points() {
    let grammar = abnf("a = %d13.10 %b1000001 %x5B-5E %xD000-DFFF %xE000-7FFFFFFF");
    let accepts = |name, text| matches(terminal(&grammar, name), text);
    assert!(accepts("%d13.10", "\r\n") && accepts("%b1000001", "A") && !accepts("%b1000001", "a"));
    assert!(accepts("%x5B-5E", "\\") && accepts("%x5B-5E", "^") && !accepts("%x5B-5E", "_"));
    assert!(accepts("%xD000-DFFF", "\u{D7FF}") && accepts("%xE000-7FFFFFFF", "\u{10FFFF}"));
}

#[test]
fn two_spellings_of_one_text_are_one_terminal() {
    assert_eq!(rules(&abnf(r#"a = "." %x2E "x" "X""#)), [r#"a = "." "." "x" "x""#]);
}

#[test]
fn core_rules_come_when_used_and_may_be_replaced_or_extended() {
    assert_eq!(rules(&abnf("a = wsp")), ["a = WSP", "WSP = SP | HTAB", "SP = %x20", "HTAB = %x09"]);
    assert_eq!(rules(&abnf("a = DIGIT\ndigit = \"0\"")), ["a = digit", r#"digit = "0""#]);
    assert_eq!(rules(&abnf("a = BIT\nBIT =/ \"2\""))[1], r#"BIT = "0" | "1" | "2""#);
    assert_eq!(rules(&abnf("a = SP\nSP = <see the core rules>"))[1], "SP = %x20");
}

#[test]
fn a_paste_may_have_indentation_and_page_breaks() {
    let text = "greeting = word ; first\n              word\n\n\
                Author                Standards Track                 [Page 7]\n\x0C\n\
                RFC 0000               Greetings                  January 2000\n\n\
                \x20           / word\n   word\n        = \"!\"\n";
    assert_eq!(rules(&abnf(text)), ["greeting = word word | word", r#"word = "!""#]);
}

#[test]
fn prose_is_an_error_only_if_the_start_rule_reaches_it() {
    let text = "plain = \"x\"\nvague = plain / inner\ninner = <any word>";
    let starting_at = |rule| GrammarReader::new(Notation::Abnf).with_start(rule).read(text);
    assert!(Notation::Abnf.read(text).is_ok() && starting_at("PLAIN").is_ok());
    let error = starting_at("Vague").unwrap_err().to_string();
    assert!(error.starts_with("3:9: `vague` needs the prose value `<any word>`"), "{error}");
}

#[test]
fn a_fault_names_its_cause() {
    assert_faults(
        Notation::Abnf,
        &[
            ("a = DIGT", "1:5", "did you mean `DIGIT`?"),
            ("a = b\nb \"x\"", "2:3", "expected `=` after `b`"),
            ("a = \"x\"\nA = \"y\"", "2:1", "`=/` adds"),
            ("a = \"x\"\nb =/ a", "2:1", "a rule that `=` defines"),
            ("a = \"x\" | \"y\"", "1:9", "separated by `/`"),
            ("a = 1#a", "1:6", "HTTP"),
            ("a = a*", "1:6", "the count comes first"),
            ("a = 3*2a", "1:5", "smaller count first"),
            ("a =\nb = a", "1:4", "the empty string is written"),
            ("a = ( a\nb = a", "1:5", "never closed"),
            ("a = a )", "1:7", "found `)`"),
            ("a = \"x", "1:5", "never closed"),
            ("a = %x4G", "1:5", "`%x41`"),
            ("a = %x39-30", "1:5", "is empty"),
            ("a = %xD800", "1:5", "no Unicode character"),
        ],
    );
}
