//! A terminal's pattern as a regular expression over characters.

use fancy_regex::Expr;
use regex_syntax::hir::{Class, Hir, HirKind};
use regex_syntax::{ParserBuilder, ast};
use spinney_common::grammar::{Pattern, Terminal};
use spinney_common::internal::regular::{TermId, Terms};
use spinney_common::{GrammarError, LimitError, Limits};

/// What kind of matching a pattern needs.
#[derive(Clone, Copy, Debug)]
pub enum PatternKind {
    /// It is a set of strings, and the longest wins.
    Regular(TermId),
    /// It is a set of strings, but a lazy quantifier says which one wins.
    Lazy(TermId),
    /// It has look-around, an anchor, a back-reference or the like.
    Irregular,
}

/// Reads a pattern. The error has no place yet.
pub fn read(
    terms: &mut Terms,
    pattern: &Pattern,
    limits: &Limits,
) -> Result<PatternKind, GrammarError> {
    if let Some(text) = pattern.as_literal() {
        return Ok(PatternKind::Regular(literal(terms, text)));
    }
    let source = pattern.to_regex();
    // A written group is up to four levels: a repetition of a group of a choice of sequences.
    let depth = u32::try_from(limits.nesting().saturating_mul(4)).unwrap_or(u32::MAX);
    let cause = match ParserBuilder::new().nest_limit(depth).build().parse(&source) {
        Ok(hir) if !hir.properties().look_set().is_empty() => return Ok(PatternKind::Irregular),
        Ok(hir) => {
            let mut lazy = false;
            let term = translate(terms, &hir, &mut lazy);
            return Ok(if lazy { PatternKind::Lazy(term) } else { PatternKind::Regular(term) });
        }
        Err(regex_syntax::Error::Parse(error)) => match error.kind() {
            ast::ErrorKind::NestLimitExceeded(_) => {
                return Err(GrammarError::too_large(
                    "the pattern",
                    LimitError::Nesting(limits.nesting()),
                ));
            }
            ast::ErrorKind::UnsupportedLookAround | ast::ErrorKind::UnsupportedBackreference => {
                None
            }
            kind => Some(kind.to_string()),
        },
        Err(regex_syntax::Error::Translate(error)) => Some(error.kind().to_string()),
        Err(error) => Some(error.to_string()),
    };
    // Compiling a call takes memory by the number of its group, and by how the calls nest.
    let is_call = |expr: &Expr| matches!(expr, Expr::SubroutineCall(_));
    if Expr::parse_tree(&source).is_ok_and(|tree| tree.expr.has_descendant_or_self(is_call)) {
        return Err(invalid("a pattern cannot call a group; write a rule for what nests"));
    }
    match fancy_regex::Regex::new(&source) {
        Ok(_) => Ok(PatternKind::Irregular),
        Err(error) => Err(invalid(cause.unwrap_or_else(|| error.to_string()))),
    }
}

/// Reads a terminal's pattern, if it has one.
pub(crate) fn read_terminal(
    terms: &mut Terms,
    terminal: &Terminal,
    limits: &Limits,
) -> Result<Option<PatternKind>, GrammarError> {
    let kind = terminal.pattern().map(|pattern| read(terms, pattern, limits));
    kind.transpose().map_err(|error| error.at(terminal.place()))
}

pub(super) fn invalid(cause: impl std::fmt::Display) -> GrammarError {
    GrammarError::new(format!("the pattern is not valid: {cause}"))
}

fn literal(terms: &mut Terms, text: &str) -> TermId {
    text.chars().rev().fold(Terms::EMPTY, |tail, c| {
        let head = terms.letter(c.into());
        terms.concat(head, tail)
    })
}

fn translate(terms: &mut Terms, hir: &Hir, lazy: &mut bool) -> TermId {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Terms::EMPTY,
        HirKind::Literal(bytes) => literal(terms, &String::from_utf8_lossy(&bytes.0)),
        HirKind::Class(Class::Unicode(class)) => {
            terms.set(&Vec::from_iter(class.iter().map(|it| (it.start().into(), it.end().into()))))
        }
        HirKind::Class(Class::Bytes(class)) => {
            terms.set(&Vec::from_iter(class.iter().map(|it| (it.start().into(), it.end().into()))))
        }
        HirKind::Repetition(repetition) => {
            *lazy |= !repetition.greedy;
            let body = translate(terms, &repetition.sub, lazy);
            terms.repeat(body, repetition.min, repetition.max)
        }
        HirKind::Capture(group) => translate(terms, &group.sub, lazy),
        HirKind::Concat(items) => items.iter().rev().fold(Terms::EMPTY, |tail, item| {
            let head = translate(terms, item, lazy);
            terms.concat(head, tail)
        }),
        HirKind::Alternation(items) => {
            let options = items.iter().map(|item| translate(terms, item, lazy)).collect();
            terms.choice(options)
        }
    }
}
