//! The off-side rule, which turns changes of indentation into tokens.
//!
//! It rewrites each batch on its way to the engine. With `⏎` for the line end:
//!
//! ```text
//! text      a : ⏎␣␣          b ( ⏎␣ ) ⏎         c
//! tokens    a : NL INDENT    b (    ) NL DEDENT c
//! levels    0      0 2                   0
//! ```
//!
//! The contextual lexer takes back the tokens from a refused one on, so the state must go back too.
//! Levels are therefore a linked list in an array that only grows, and a state is two numbers.

use std::ops::Range;

use spinney_common::grammar::{Indentation, Pattern, TerminalId};
use spinney_common::internal::compiled::{CompiledGrammar, TokenClass};
use spinney_common::{Grammar, GrammarError};

use super::feed::{Feed, Stop};

/// How many spaces a tab counts as.
const TAB: usize = 8;
const USUAL_BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

/// A line whose indentation no sentence can have.
#[derive(Clone, Debug)]
pub(crate) enum Misindented {
    Deeper,
    Shallower,
    /// Its width lies between those of two open levels.
    Between {
        width: usize,
        outer: usize,
        inner: usize,
    },
}

/// What a token means to the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    None,
    Opening,
    Closing,
    Newline,
}

impl Role {
    pub(super) fn of(grammar: &Grammar, id: TerminalId) -> Self {
        let Some(rule) = grammar.indentation() else { return Self::None };
        let text = grammar.terminal(id).pattern().and_then(Pattern::as_literal);
        let is_on = |side: usize| match rule.brackets() {
            Some(pairs) => pairs.iter().any(|pair| pair[side] == id),
            None => USUAL_BRACKETS.iter().any(|pair| Some(pair[side]) == text),
        };
        match id {
            _ if id == rule.terminals()[0] => Self::Newline,
            _ if is_on(0) => Self::Opening,
            _ if is_on(1) => Self::Closing,
            _ => Self::None,
        }
    }
}

/// A grammar's off-side rule, ready to run.
#[derive(Debug)]
pub(crate) struct OffSide {
    grammar: CompiledGrammar,
    /// For each terminal.
    roles: Vec<Role>,
    indent: TokenClass,
    dedent: TokenClass,
}

impl OffSide {
    pub(super) fn new(
        compiled: &CompiledGrammar,
        rule: &Indentation,
    ) -> Result<Self, GrammarError> {
        let grammar = compiled.grammar();
        check(grammar, rule)?;
        let [_, indent, dedent] = rule.terminals().map(TokenClass::from);
        let roles = grammar.terminals().map(|(id, _)| Role::of(grammar, id)).collect();
        Ok(Self { grammar: compiled.clone(), roles, indent, dedent })
    }

    #[inline]
    fn role(&self, class: TokenClass) -> Role {
        self.roles.get(class.index()).copied().unwrap_or_else(|| {
            // The terminals of one token have one role.
            self.grammar.terminals(class).first().map_or(Role::None, |&it| self.roles[it])
        })
    }
}

fn check(grammar: &Grammar, rule: &Indentation) -> Result<(), GrammarError> {
    let [newline, indent, dedent] = rule.terminals();
    let brackets = rule.brackets().unwrap_or_default().as_flattened();
    if [newline, indent, dedent]
        .iter()
        .chain(brackets)
        .any(|it| it.index() >= grammar.terminals().len())
    {
        return Err(GrammarError::new("the off-side rule uses a terminal of another grammar"));
    }
    let fault = |id: TerminalId, what: &str| {
        let terminal = grammar.terminal(id);
        GrammarError::new(format!("`{}` {what}", terminal.name())).at(terminal.place())
    };
    if grammar.terminal(newline).pattern().is_none() || grammar.terminal(newline).is_ignored() {
        return Err(fault(newline, "ends a line, so it needs a pattern and cannot be ignored")
            .with_help(
                r"the order is NEWLINE, INDENT, DEDENT; write `NEWLINE: /(\r?\n[\t ]*)+/`",
            ));
    }
    if indent == dedent || newline == indent || newline == dedent {
        let twice = if indent == dedent { indent } else { newline };
        return Err(fault(
            twice,
            "has two parts in the off-side rule, which needs three terminals",
        ));
    }
    Ok(())
}

#[derive(Clone, Copy, Debug, Default)]
struct State {
    /// The innermost open level.
    level: usize,
    brackets: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Level {
    width: usize,
    outer: usize,
}

/// The off-side rule at work on one text.
pub(super) struct Indenter<'a> {
    rule: &'a OffSide,
    text: &'a str,
    levels: Vec<Level>,
    state: State,
    /// The batch as the lexer made it.
    raw: Vec<(TokenClass, Range<usize>)>,
    /// Where the last token ends.
    end: usize,
}

impl<'a> Indenter<'a> {
    pub(super) fn new(rule: &'a OffSide, text: &'a str) -> Self {
        let (levels, state) = (vec![Level::default()], State::default());
        Self { rule, text, levels, state, raw: Vec::new(), end: 0 }
    }

    /// Rewrites the batch and feeds it. After a refusal, the state is that before the refused token.
    pub(super) fn flush(&mut self, feed: &mut Feed<'_>) -> Result<(), Stop> {
        feed.take_batch(&mut self.raw);
        let (before, levels) = (self.state, self.levels.len());
        let misaligned = self.rewrite(usize::MAX, |class, span| feed.push(class, span));
        match feed.flush() {
            Ok(()) => misaligned,
            Err(Stop::Refused(span, class)) if class == self.rule.indent => {
                Err(Stop::Misindented(span.end, Misindented::Deeper))
            }
            Err(Stop::Refused(span, class)) if class == self.rule.dedent => {
                // A line that matches no level is at fault for that, whatever its dedents meet.
                misaligned.or_else(|it| match it {
                    Stop::Misindented(at, _) if at == span.end => Err(it),
                    _ => Ok(()),
                })?;
                Err(Stop::Misindented(span.end, Misindented::Shallower))
            }
            Err(Stop::Refused(span, class)) => {
                self.state = before;
                self.levels.truncate(levels);
                self.rewrite(span.start, |_, _| {})?;
                Err(Stop::Refused(span, class))
            }
            Err(other) => Err(other),
        }
    }

    /// Passes on the raw tokens that start before `until`, with those that the rule adds.
    #[inline]
    fn rewrite(
        &mut self,
        until: usize,
        mut emit: impl FnMut(TokenClass, Range<usize>),
    ) -> Result<(), Stop> {
        for index in 0..self.raw.partition_point(|(_, span)| span.start < until) {
            let (class, span) = self.raw[index].clone();
            let role = self.rule.role(class);
            match role {
                Role::Newline if self.state.brackets > 0 => continue,
                Role::Opening => self.state.brackets += 1,
                Role::Closing => self.state.brackets = self.state.brackets.saturating_sub(1),
                Role::Newline | Role::None => {}
            }
            emit(class, span.clone());
            self.end = span.end;
            if role == Role::Newline
                && let Some(line_feed) = self.text[span.clone()].rfind('\n')
            {
                self.begin_line(span.start + line_feed + 1..span.end, &mut emit)?;
            }
        }
        Ok(())
    }

    /// As in Lark, the text of an added token is the line's `margin`, which the line end has too.
    fn begin_line(
        &mut self,
        margin: Range<usize>,
        emit: &mut impl FnMut(TokenClass, Range<usize>),
    ) -> Result<(), Stop> {
        let columns = |byte| if byte == b'\t' { TAB } else { usize::from(byte == b' ') };
        let width = self.text[margin.clone()].bytes().map(columns).sum();
        let mut inner = self.levels[self.state.level].width;
        if width > inner {
            self.levels.push(Level { width, outer: self.state.level });
            self.state.level = self.levels.len() - 1;
            emit(self.rule.indent, margin);
            return Ok(());
        }
        while width < self.levels[self.state.level].width {
            Level { width: inner, outer: self.state.level } = self.levels[self.state.level];
            emit(self.rule.dedent, margin.clone());
        }
        match self.levels[self.state.level].width {
            outer if outer == width => Ok(()),
            outer => {
                Err(Stop::Misindented(margin.end, Misindented::Between { width, outer, inner }))
            }
        }
    }

    /// Closes the levels that are open at the end of the text.
    pub(super) fn finish(mut self, feed: &mut Feed<'_>) -> Result<(), Stop> {
        let end = self.end;
        self.begin_line(end..end, &mut |class, span| feed.push(class, span))?;
        feed.flush().map_err(|stop| match stop {
            Stop::Refused(_, class) => Stop::Refused(self.text.len()..self.text.len(), class),
            other => other,
        })
    }
}
