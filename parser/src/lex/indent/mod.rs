//! The off-side rule, which turns changes of indentation into tokens.
//!
//! With `⏎` for the line end:
//!
//! ```text
//! text      a : ⏎␣␣          b ( ⏎␣ ) ⏎         c
//! tokens    a : NL INDENT    b (    ) NL DEDENT c
//! levels    0      0 2                   0
//! ```
//!
//! [`blocks`] applies the rule to one token, and [`batch`] to each batch on its way to the engine.

mod batch;
mod blocks;

use spinney_common::grammar::{Indentation, Pattern, TerminalId};
use spinney_common::internal::compiled::{CompiledGrammar, TokenClass};
use spinney_common::{Grammar, GrammarError};

pub(super) use batch::Indenter;
pub(crate) use blocks::{Blocks, Nesting, Reindent, margin};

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
    written: Indentation,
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
        Ok(Self { grammar: compiled.clone(), written: rule.clone(), roles, indent, dedent })
    }

    #[inline]
    fn role(&self, class: TokenClass) -> Role {
        self.roles.get(class.index()).copied().unwrap_or_else(|| {
            // The terminals of one token have one role, and the end of the input has none.
            let role =
                self.grammar.terminals(class).first().and_then(|it| self.roles.get(it.index()));
            role.copied().unwrap_or(Role::None)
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
