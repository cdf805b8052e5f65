//! Those of Lark's own arguments that change how a grammar is read.

use std::fmt;

use spinney_common::grammar::Symbol;
use spinney_common::{Grammar, Source};

use crate::fault::Result;

/// What the Python package passes on from `Lark(...)`. The default changes nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct LarkOptions<'a> {
    /// `keep_all_tokens`.
    pub keeps_all_tokens: bool,
    /// `g_regex_flags`, as letters among `aimsx`.
    pub pattern_flags: &'a str,
    /// `regex`: patterns mean what they do to that package, whose `\w` and `\s` are Unicode's classes.
    pub uses_regex_package: bool,
    /// `priority`, as what each written priority is multiplied by.
    pub priority_factor: Option<i32>,
    /// `lexer="dynamic_complete"`.
    pub tries_every_match: bool,
    /// `start`. The lexer knows the terminals that any of these rules needs.
    pub starts: &'a [String],
    /// A post-lexer's `always_accept`: terminals that the lexer knows though no rule uses them.
    pub kept_terminals: &'a [String],
    /// `parser=None`: the lexer knows every terminal, and there need be no rule.
    pub is_lexer_only: bool,
    /// `import_paths`. It is asked before the built-in libraries are.
    pub importer: Option<&'a dyn Importer>,
}

/// Finds the text of imported modules.
pub trait Importer: fmt::Debug {
    /// The module with this dotted `path`, which the source named `from` imports.
    fn import(&self, path: &[String], is_relative: bool, from: Option<&str>) -> Option<Source>;
}

impl LarkOptions<'_> {
    /// Whether the lexer must know this terminal even if no rule uses it.
    pub(super) fn keeps(&self, terminal: &str) -> bool {
        self.is_lexer_only || self.kept_terminals.iter().any(|it| it == terminal)
    }
}

/// Lets the lexer know the terminals that Lark's does. Lark drops each rule that is no start and that
/// no other rule uses, until none is left. So it keeps a cycle of rules that no sentence needs.
pub(super) fn keep_terminals(grammar: Grammar, starts: &[String]) -> Result<Grammar> {
    if starts.is_empty() {
        return Ok(grammar);
    }
    let symbols = |id| grammar.rule(id).alternatives().iter().flat_map(|it| it.body().symbols());
    let others = |id| {
        symbols(id)
            .filter_map(move |it| if let Symbol::Rule(it) = it { Some(it) } else { None })
            .filter(move |&it| it != id)
    };
    let (ids, mut users) = (grammar.rules().map(|(id, _)| id), vec![0; grammar.rules().len()]);
    let starts = starts.iter().filter_map(|it| grammar.find_rule(it));
    ids.clone().flat_map(others).chain(starts).for_each(|it| users[it] += 1);
    let mut dropped = Vec::from_iter(ids.clone().filter(|&it| users[it] == 0));
    while let Some(rule) = dropped.pop() {
        for used in others(rule) {
            users[used] -= 1;
            dropped.extend((users[used] == 0).then_some(used));
        }
    }
    let mut builder = grammar.to_builder();
    for symbol in ids.filter(|&it| users[it] > 0).flat_map(symbols) {
        if let Symbol::Terminal(id) = symbol {
            builder.terminal_mut(id).set_always_lexed();
        }
    }
    builder.build()
}
