//! From a terminal's pattern to Lark's strings and Python's regular expressions.

use fancy_regex::{Assertion, Expr, LookAround};
use spinney_common::Limits;
use spinney_common::grammar::Pattern;

use super::lark::repeat;
use crate::lark::{quantifier, read_pattern};
use crate::spelling::{ClassPrinter, character, push_escaped, set_of, size};

/// The body of a terminal's definition.
pub(super) enum TerminalBody {
    String(String),
    /// Strings and operators, which keep a keyword one. A rule cannot hold them as one leaf.
    Strings(String),
    Pattern(String),
}

impl TerminalBody {
    pub(super) fn text(&self) -> &str {
        let (Self::String(text) | Self::Strings(text) | Self::Pattern(text)) = self;
        text
    }
}

/// Gives nothing if the pattern is faulty or has something that Python lacks.
pub(super) fn write(pattern: &Pattern) -> Option<TerminalBody> {
    if let Some(text) = pattern.as_literal().filter(|text| !text.is_empty()) {
        return Some(TerminalBody::String(string(text, false)));
    }
    let regex = pattern.to_regex();
    let expr = Expr::parse_tree(&regex).ok()?.expr;
    if pattern.is_keyword() && !regex.is_empty() {
        let text = strings(&expr)?;
        let is_one = matches!(pieces(&expr)?[..], [KeywordPart::Text(..)]);
        return Some(if is_one { TerminalBody::String(text) } else { TerminalBody::Strings(text) });
    }
    let python =
        PythonWriter { classes: &ClassPrinter::new(&regex), ignores_case: ignores_case(&expr) };
    let body = python.choice(&expr)?.replace('/', r"\/");
    let body = if body.is_empty() { "(?:)" } else { &body };
    Some(TerminalBody::Pattern(format!("/{body}/{}", if python.ignores_case { "i" } else { "" })))
}

fn string(text: &str, ignores_case: bool) -> String {
    let mut written = String::from('"');
    text.chars().for_each(|c| push_escaped(&mut written, c, r#"\""#));
    written + if ignores_case { "\"i" } else { "\"" }
}

/// One of the things that follow each other in a keyword.
enum KeywordPart {
    /// A text, and whether it ignores case if it has a letter.
    Text(String, Option<bool>),
    Group(String),
    Repetition(String),
}

fn strings(expr: &Expr) -> Option<String> {
    if let Expr::Alt(options) = expr {
        return Some(options.iter().map(strings).collect::<Option<Vec<_>>>()?.join(" | "));
    }
    let pieces = pieces(expr)?.into_iter().map(|piece| match piece {
        KeywordPart::Text(text, ignores_case) => string(&text, ignores_case == Some(true)),
        KeywordPart::Group(text) | KeywordPart::Repetition(text) => text,
    });
    Some(Vec::from_iter(pieces).join(" "))
}

fn pieces(expr: &Expr) -> Option<Vec<KeywordPart>> {
    let piece = match expr {
        Expr::Empty => return Some(Vec::new()),
        Expr::Group(inner) => return pieces(inner),
        Expr::Concat(items) => {
            let mut all = Vec::new();
            for item in items {
                pieces(item)?.into_iter().for_each(|piece| append(&mut all, piece));
            }
            return Some(all);
        }
        Expr::Literal { val, casei } => {
            KeywordPart::Text(val.clone(), (!val.is_ascii() || has_letter(val)).then_some(*casei))
        }
        Expr::Delegate { inner, casei } => letters(inner, *casei)?,
        Expr::Alt(_) => KeywordPart::Group(format!("({})", strings(expr)?)),
        Expr::Repeat { child, lo, hi, greedy: true } => {
            let body = strings(child)?;
            let is_string = matches!(&**child, Expr::Literal { .. });
            let atom = if is_string { body } else { format!("({body})") };
            KeywordPart::Repetition(repeat(
                &atom,
                (*lo).try_into().ok()?,
                Some((*hi).try_into().ok()?),
            ))
        }
        _ => return None,
    };
    Some(vec![piece])
}

fn has_letter(text: &str) -> bool {
    text.contains(char::is_alphabetic)
}

fn append(pieces: &mut Vec<KeywordPart>, piece: KeywordPart) {
    match (pieces.last_mut(), piece) {
        (Some(KeywordPart::Text(text, case)), KeywordPart::Text(more, other))
            if case.zip(other).is_none_or(|(case, other)| case == other) =>
        {
            text.push_str(&more);
            *case = case.or(other);
        }
        (_, piece) => pieces.push(piece),
    }
}

/// A small class in a keyword, as ABNF's `[Aa]` is.
fn letters(class: &str, ignores_case: bool) -> Option<KeywordPart> {
    const MOST: usize = 128;
    let set = set_of(class, ignores_case).filter(|set| size(set) <= MOST)?;
    let members: Vec<_> =
        set.iter().flat_map(|it| it.start()..=it.end()).map(String::from).collect();
    let last = members.last()?;
    if set_of(&regex_syntax::escape(last), true).is_some_and(|cases| cases == set) {
        return Some(KeywordPart::Text(last.clone(), (members.len() > 1).then_some(true)));
    }
    let members: Vec<_> = members.iter().map(|member| string(member, false)).collect();
    Some(KeywordPart::Group(format!("({})", members.join(" | "))))
}

/// Whether something in `expr` ignores case, and nothing heeds it.
fn ignores_case(expr: &Expr) -> bool {
    let has = |wanted: bool| {
        let is = |expr: &Expr| match expr {
            Expr::Literal { casei, .. }
            | Expr::Delegate { casei, .. }
            | Expr::Backref { casei, .. } => *casei == wanted,
            _ => false,
        };
        is(expr) || expr.has_descendant(is)
    };
    has(true) && !has(false)
}

/// Writes a regular expression. The parser of `fancy-regex` has bounded its depth.
#[derive(Clone, Copy)]
struct PythonWriter<'a> {
    classes: &'a ClassPrinter,
    /// Whether the flag `i` is on here.
    ignores_case: bool,
}

impl PythonWriter<'_> {
    fn choice(self, expr: &Expr) -> Option<String> {
        let Expr::Alt(options) = expr else { return self.sequence(expr) };
        Some(options.iter().map(|it| self.choice(it)).collect::<Option<Vec<_>>>()?.join("|"))
    }

    fn sequence(self, expr: &Expr) -> Option<String> {
        match expr {
            _ if !self.ignores_case && ignores_case(expr) => self.atom(expr),
            Expr::Empty => Some(String::new()),
            Expr::Literal { val, .. } => Some(val.chars().map(character).collect()),
            Expr::Concat(items) => items.iter().map(|item| self.sequence(item)).collect(),
            Expr::Repeat { child, lo, hi, greedy } => {
                let max = if *hi == usize::MAX { None } else { Some((*hi).try_into().ok()?) };
                let quantifier = quantifier((*lo).try_into().ok()?, max);
                Some(self.atom(child)? + &quantifier + if *greedy { "" } else { "?" })
            }
            _ => self.atom(expr),
        }
    }

    fn atom(self, expr: &Expr) -> Option<String> {
        let group = |kind: &str, inner: &Expr| Some(format!("({kind}{})", self.choice(inner)?));
        let text = match expr {
            _ if !self.ignores_case && ignores_case(expr) => {
                return Some(format!("(?i:{})", Self { ignores_case: true, ..self }.choice(expr)?));
            }
            Expr::Literal { val, .. } if val.chars().count() == 1 => return self.sequence(expr),
            Expr::Empty | Expr::Literal { .. } | Expr::Concat(_) | Expr::Alt(_) => {
                return group("?:", expr);
            }
            Expr::Repeat { .. } => return group("?:", expr),
            Expr::Group(inner) => return group("", inner),
            Expr::AtomicGroup(inner) => return group("?>", inner),
            Expr::LookAround(inner, LookAround::LookAhead) => return group("?=", inner),
            Expr::LookAround(inner, LookAround::LookAheadNeg) => return group("?!", inner),
            Expr::LookAround(inner, LookAround::LookBehind) => return group("?<=", inner),
            Expr::LookAround(inner, LookAround::LookBehindNeg) => return group("?<!", inner),
            Expr::Delegate { inner, .. } => return self.class(inner),
            // The brackets keep it from a digit that follows.
            Expr::Backref { group: group @ ..100, .. } => return Some(format!(r"(?:\{group})")),
            Expr::Conditional { condition, true_branch, false_branch } => {
                let Expr::BackrefExistsCondition { group, .. } = **condition else { return None };
                let (yes, no) = (self.sequence(true_branch)?, self.sequence(false_branch)?);
                return Some(format!("(?({group}){yes}|{no})"));
            }
            Expr::Any { newline: true, .. } => r"[\s\S]",
            Expr::Any { crlf: true, .. } => r"[^\n\r]",
            Expr::Any { .. } => ".",
            Expr::Assertion(Assertion::StartText) => r"\A",
            Expr::Assertion(Assertion::EndText) => r"\Z",
            Expr::Assertion(Assertion::StartLine { crlf: false }) => "(?m:^)",
            Expr::Assertion(Assertion::EndLine { crlf: false }) => "(?m:$)",
            Expr::Assertion(Assertion::WordBoundary) => r"\b",
            Expr::Assertion(Assertion::NotWordBoundary) => r"\B",
            _ => return None,
        };
        Some(text.to_owned())
    }

    /// Under the flag `i`, cases are added before a class is negated. So a class may be spelled
    /// without them only if that reads back as the same characters.
    fn class(self, class: &str) -> Option<String> {
        let spelled = self.classes.spell(&set_of(class, false)?);
        if !self.ignores_case {
            return Some(spelled);
        }
        let set = set_of(class, true)?;
        let read = read_pattern(&spelled, &Limits::new()).ok()?;
        let is_same = set_of(&read.to_regex(), true)? == set;
        Some(if is_same { spelled } else { format!("(?-i:{})", self.classes.spell(&set)) })
    }
}
