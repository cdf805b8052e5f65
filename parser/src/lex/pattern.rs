//! A terminal's pattern as a regular expression over characters.

use fancy_regex::Expr;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use regex_syntax::{ParserBuilder, ast};
use spinney_common::grammar::{Pattern, Terminal};
use spinney_common::internal::regular::{TermId, Terms};
use spinney_common::{GrammarError, LimitError, Limits};

use super::rewrite::rewrite;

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
    read_for(Preference::Longest, terms, pattern, limits)
}

/// Which of a pattern's matches at one place is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Preference {
    Longest,
    /// The one that Python finds. A [`PatternKind::Regular`] then keeps its order and its laziness.
    First,
    /// The longest, but a non-greedy loop stops early. It is for ANTLR's lexer rules, not for patterns.
    NonGreedy,
}

/// The same, for a lexer with this preference.
pub(super) fn read_for(
    preference: Preference,
    terms: &mut Terms,
    pattern: &Pattern,
    limits: &Limits,
) -> Result<PatternKind, GrammarError> {
    if let Some(text) = pattern.as_literal() {
        return Ok(PatternKind::Regular(terms.literal(text)));
    }
    let source = pattern.to_regex();
    // A written group is up to four levels: a repetition of a group of a choice of sequences.
    let depth = u32::try_from(limits.nesting().saturating_mul(4)).unwrap_or(u32::MAX);
    let cause = match ParserBuilder::new().nest_limit(depth).build().parse(&source) {
        Ok(hir) if !hir.properties().look_set().is_empty() => return Ok(PatternKind::Irregular),
        Ok(hir) => {
            let mut translator = Translator { terms, preference, needs_backtracking: false };
            let term = translator.translate(&hir);
            let kind = if translator.needs_backtracking {
                PatternKind::Lazy
            } else {
                PatternKind::Regular
            };
            return Ok(kind(term));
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
    let rewritten = rewrite(&source);
    if let Some(plain) = rewritten.as_ref().filter(|it| regex_syntax::parse(it).is_ok())
        && preference == Preference::First
    {
        return read_for(preference, terms, &Pattern::regex(plain), limits);
    }
    match fancy_regex::Regex::new(rewritten.as_deref().unwrap_or(&source)) {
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

struct Translator<'t> {
    terms: &'t mut Terms,
    preference: Preference,
    /// Whether the term has the right strings, but does not tell which of them is the match.
    needs_backtracking: bool,
}

impl Translator<'_> {
    fn translate(&mut self, hir: &Hir) -> TermId {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Terms::EMPTY,
            HirKind::Literal(bytes) => self.terms.literal(&String::from_utf8_lossy(&bytes.0)),
            HirKind::Class(Class::Unicode(class)) => {
                let ranges = class.iter().map(|it| (it.start().into(), it.end().into()));
                self.terms.set(&Vec::from_iter(ranges))
            }
            HirKind::Class(Class::Bytes(class)) => {
                let ranges = class.iter().map(|it| (it.start().into(), it.end().into()));
                self.terms.set(&Vec::from_iter(ranges))
            }
            HirKind::Repetition(repetition) => self.repetition(repetition),
            HirKind::Capture(group) => self.translate(&group.sub),
            HirKind::Concat(items) => items.iter().rev().fold(Terms::EMPTY, |tail, item| {
                let head = self.translate(item);
                self.terms.concat(head, tail)
            }),
            HirKind::Alternation(items) => {
                let options: Vec<_> = items.iter().map(|item| self.translate(item)).collect();
                match self.preference {
                    Preference::Longest => self.terms.choice(options),
                    _ => self.terms.choice_in_order(&options),
                }
            }
        }
    }

    fn repetition(&mut self, &Repetition { min, max, greedy, ref sub }: &Repetition) -> TermId {
        let body = self.translate(sub);
        let term = self.terms.repeat(body, min, max);
        if self.preference == Preference::Longest {
            self.needs_backtracking |= !greedy;
            return term;
        }
        // Rounds that match nothing would be counted, where Python stops at the first of them.
        let is_counted = max.is_some_and(|max| max > 1) || min > 0 && !greedy;
        self.needs_backtracking |= is_counted && self.terms.is_nullable(body);
        if greedy || term == body { term } else { self.terms.lazy(term) }
    }
}
