//! Telling a grammar's notation from its text.

use super::{Notation, antlr, bnf, lark};

/// The notation of the first line that only one notation would have.
pub(crate) fn notation_of(text: &str) -> Option<Notation> {
    if antlr::has_header(text) {
        return Some(Notation::Antlr);
    }
    text.trim_start_matches('\u{feff}').lines().map(str::trim_start).find_map(notation_of_line)
}

fn notation_of_line(line: &str) -> Option<Notation> {
    if lark::DIRECTIVES.iter().any(|directive| line.starts_with(directive)) {
        return Some(Notation::Lark);
    }
    if ["(*", "/*"].iter().any(|comment| line.starts_with(comment)) || is_numbered_rule(line) {
        return Some(Notation::Ebnf);
    }
    if line.starts_with("//") || line.starts_with(['#', ';', '%']) {
        return None;
    }
    let in_name = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    let name = line.trim_start_matches(['?', '!']);
    if name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        let mut rest = name.trim_start_matches(in_name).trim_start();
        if let Some((_, after)) = rest.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
            rest = after.trim_start_matches(in_name).trim_start();
        }
        match rest.as_bytes() {
            [b':', b':' | b'=', ..] | [b'=', b'>', ..] => {}
            [b':', ..] => return Some(Notation::Lark),
            [b'=', ..] => {
                return Some(if is_iso_or_wirth(rest) { Notation::Ebnf } else { Notation::Abnf });
            }
            _ => {}
        }
    }
    if bnf::printed_start(line).is_some() {
        return Some(Notation::Cfg);
    }
    let head = bnf::Head::of(line)?;
    Some(if head.is_angled || head.arrow == "::=" { Notation::Bnf } else { Notation::Cfg })
}

/// Whether a line begins as `[4a] Name ::=` does.
fn is_numbered_rule(line: &str) -> bool {
    let rest = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    rest.is_some_and(|(_, rest)| {
        bnf::Head::of(rest.trim_start()).is_some_and(|it| it.arrow == "::=")
    })
}

/// Whether the body of a rule with `=` has a comma, a brace or a closing full stop, outside quotes,
/// prose and ABNF's comments.
fn is_iso_or_wirth(body: &str) -> bool {
    let unquoted = String::from_iter(body.split('"').step_by(2));
    let code = unquoted.split([';', '<']).next().unwrap_or_default();
    code.contains([',', '{']) || code.trim_end().ends_with('.')
}
