//! Terms as regular expressions that people can read.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use spinney_common::internal::regular::{Term, TermId, Terms, Thread};
use spinney_notation::quantifier;
use spinney_notation::spelling::ClassPrinter;

use super::graph::{Characters, characters, merge_ranges};

/// The bytes after which an expression is cut. The states of a long word would else be quadratic.
const LONGEST: usize = 1000;

#[derive(Debug)]
pub(super) struct Printer {
    classes: ClassPrinter,
    /// The spelling of each set of the terms. Taking derivatives makes no new ones.
    sets: Vec<String>,
}

/// How tightly the operator around an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    Choice,
    Sequence,
    Repetition,
}

impl Printer {
    /// A printer for `terms`, which were read from `regex`, and for their derivatives.
    pub(super) fn new(terms: &Terms, regex: &str) -> Self {
        let mut printer = Self { classes: ClassPrinter::new(regex), sets: Vec::new() };
        let sets = terms.sets().map(|set| merge_ranges(set.iter().copied().filter_map(characters)));
        printer.sets = sets.map(|set| printer.class(&set)).collect();
        printer
    }

    /// What matches one character of `set`.
    pub(super) fn class(&self, set: &[Characters]) -> String {
        // Alone, these would not be seen, or would be taken for the signs that they are here.
        if let [(c @ (' ' | 'ε' | '∅' | '…'), last)] = set
            && c == last
        {
            return format!("[{c}]");
        }
        let ranges = set.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last));
        self.classes.spell(&ClassUnicode::new(ranges))
    }

    /// The choice of some partial derivatives.
    pub(super) fn expression(&self, terms: &Terms, threads: &[Thread]) -> String {
        let mut text = String::from(if threads.is_empty() { "∅" } else { "" });
        match self.choice(terms, threads.iter().map(|thread| thread.term), &mut text) {
            Some(()) => text,
            None => text + "…",
        }
    }

    fn choice(
        &self,
        terms: &Terms,
        options: impl Iterator<Item = TermId>,
        text: &mut String,
    ) -> Option<()> {
        options.enumerate().try_for_each(|(index, option)| {
            text.extend((index > 0).then_some('|'));
            self.write(terms, option, Context::Choice, text)
        })
    }

    /// Gives nothing if it ran out of room. The recursion is as deep as the pattern was written.
    fn write(
        &self,
        terms: &Terms,
        mut term: TermId,
        context: Context,
        text: &mut String,
    ) -> Option<()> {
        if text.len() > LONGEST {
            return None;
        }
        let has_brackets = match terms.get(term) {
            Term::Choice(_) => context > Context::Choice,
            Term::Concat(..) | Term::Repeat(..) => context > Context::Sequence,
            _ => false,
        };
        text.extend(has_brackets.then_some('('));
        match terms.get(term) {
            Term::Nothing => text.push('∅'),
            Term::Empty => text.push('ε'),
            Term::Set(set) => text.push_str(&self.sets[set]),
            Term::Concat(..) => {
                while let Term::Concat(head, tail) = terms.get(term) {
                    self.write(terms, head, Context::Sequence, text)?;
                    term = tail;
                }
                self.write(terms, term, Context::Sequence, text)?;
            }
            Term::Choice(list) => self.choice(terms, terms.options(list).iter().copied(), text)?,
            Term::Repeat(body, min, max) => {
                self.write(terms, body, Context::Repetition, text)?;
                text.push_str(&quantifier(min, max));
            }
            // Only the scannerless lexer puts automata in terms, and they have no spelling.
            Term::Lazy(_) | Term::State(_) | Term::Call(_) => return None,
        }
        text.extend(has_brackets.then_some(')'));
        Some(())
    }
}
