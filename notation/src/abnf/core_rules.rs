//! The core rules, which every ABNF grammar may use (RFC 5234, appendix B).

/// What messages call the text of the core rules.
pub const CORE_RULES: &str = "<core rules>";

/// Each rule's name and body.
pub(super) const CORE: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("DIGIT", "%x30-39"),
    ("HEXDIG", r#"DIGIT / "A" / "B" / "C" / "D" / "E" / "F""#),
    ("BIT", r#""0" / "1""#),
    ("OCTET", "%x00-FF"),
    ("CHAR", "%x01-7F"),
    ("VCHAR", "%x21-7E"),
    ("CTL", "%x00-1F / %x7F"),
    ("DQUOTE", "%x22"),
    ("SP", "%x20"),
    ("HTAB", "%x09"),
    ("WSP", "SP / HTAB"),
    ("CR", "%x0D"),
    ("LF", "%x0A"),
    ("CRLF", "CR LF"),
    ("LWSP", "*([CRLF] WSP)"),
];

/// The core rule with this name, in any case.
pub(super) fn find(name: &str) -> Option<(&'static str, &'static str)> {
    CORE.into_iter().find(|(core, _)| core.eq_ignore_ascii_case(name))
}
