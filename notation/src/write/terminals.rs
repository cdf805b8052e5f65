//! How a Lark file refers to each terminal.
//!
//! The spelling decides the shaping: a string and a `_NAME` are hidden, and a pattern and a `NAME`
//! are shown. A terminal has a name only if it had one or needs one.

use rustc_hash::FxHashMap;
use spinney_common::Grammar;
use spinney_common::grammar::{Expr, Symbol, Terminal, TerminalId};

use super::lark::{NOTATION, priority};
use super::names::{Names, words};
use super::pattern::{self, TerminalBody};
use super::{exprs, hides, lacks_for_terminal};
use crate::fault::Result;

pub(super) struct Terminals {
    spellings: Vec<Spelling>,
    pub(super) definitions: String,
    /// The lines of `%ignore`.
    pub(super) ignored: String,
}

#[derive(Default)]
struct Spelling {
    shown: Option<String>,
    hidden: Option<String>,
}

/// How the rules use a terminal.
#[derive(Clone, Copy, Default)]
struct Uses {
    any: bool,
    hidden: bool,
    /// It is shown by a rule that hides something, and so cannot be a `!rule`.
    shown: bool,
}

impl Terminals {
    pub(super) fn new(grammar: &Grammar, names: &mut Names) -> Result<Self> {
        let mut plans = Vec::new();
        let mut sharers = FxHashMap::<_, Vec<_>>::default();
        for ((id, terminal), uses) in grammar.terminals().zip(uses(grammar)) {
            let is_named = upper_case(terminal.name()) == terminal.name().trim_start_matches('_');
            if !(uses.any || is_named || terminal.is_ignored()) {
                continue;
            }
            let lacking = || lacks_for_terminal(NOTATION, "the pattern of ", terminal);
            let written = terminal.pattern().map(|it| pattern::write(it).ok_or_else(lacking));
            let written = written.transpose()?;
            if let Some(written) = &written {
                sharers.entry(written.text().to_owned()).or_default().push(id);
            }
            plans.push(TerminalPlan { id, terminal, uses, is_named, written });
        }

        let spellings = grammar.terminals().map(|_| Spelling::default()).collect();
        let mut terminals = Self { spellings, definitions: String::new(), ignored: String::new() };
        let mut named = Vec::new();
        for plan in &plans {
            let sharers = plan.written.as_ref().map_or(&[][..], |it| &sharers[it.text()]);
            let spelling = &mut terminals.spellings[plan.id];
            // In a rule, a string or a pattern is the first terminal that is defined as just that.
            match plan.written.as_ref().filter(|_| sharers[0] == plan.id) {
                Some(TerminalBody::String(text)) => spelling.hidden = Some(text.clone()),
                Some(TerminalBody::Pattern(text)) => spelling.shown = Some(text.clone()),
                _ => {}
            }
            if let Some(name) = plan.name(spelling, sharers.len() > 1)? {
                named.push((plan, name));
            }
        }
        let wanted = named.iter().map(|(plan, name)| (plan.terminal.name(), name.clone()));
        for (name, (plan, _)) in names.assign(wanted).into_iter().zip(&named) {
            terminals.define(plan, name);
        }
        for plan in plans.iter().filter(|plan| plan.terminal.is_ignored()) {
            terminals.ignored += &format!("%ignore {}\n", terminals.shown(plan.id));
        }
        Ok(terminals)
    }

    fn define(&mut self, plan: &TerminalPlan<'_>, name: String) {
        self.definitions += &match &plan.written {
            Some(it) => format!("{name}{}: {}\n", priority(plan.terminal.priority()), it.text()),
            None => format!("%declare {name}\n"),
        };
        let Spelling { shown, hidden } = &mut self.spellings[plan.id];
        let spelling = if name.starts_with('_') { hidden } else { shown };
        *spelling = Some(name);
    }

    /// Whether a rule without `!` can show it.
    pub(super) fn can_show(&self, id: TerminalId) -> bool {
        self.spellings[id].shown.is_some()
    }

    /// Its spelling in a directive, unless the file leaves it out.
    pub(super) fn mention(&self, id: TerminalId) -> Option<String> {
        Some(self.shown(id).to_owned()).filter(|spelling| !spelling.is_empty())
    }

    /// The spelling that shows it, or else the one that a `!rule` shows.
    pub(super) fn shown(&self, id: TerminalId) -> &str {
        self.spellings[id].shown.as_deref().unwrap_or_else(|| self.hidden(id))
    }

    pub(super) fn hidden(&self, id: TerminalId) -> &str {
        self.spellings[id].hidden.as_deref().unwrap_or_default()
    }
}

/// A terminal that the file will have, and all that decides how it is written.
struct TerminalPlan<'g> {
    id: TerminalId,
    terminal: &'g Terminal,
    uses: Uses,
    /// Whether its name is a legal one.
    is_named: bool,
    written: Option<TerminalBody>,
}

impl TerminalPlan<'_> {
    /// The name to define it under, unless its `unnamed` spelling will do.
    fn name(&self, unnamed: &Spelling, shares_pattern: bool) -> Result<Option<String>> {
        let Self { terminal, uses, is_named, .. } = *self;
        let must_hide = uses.hidden && unnamed.hidden.is_none();
        let must_show = uses.shown && unnamed.shown.is_none();
        if must_hide && must_show {
            return Err(lacks_for_terminal(NOTATION, "the shaping of ", terminal));
        }
        let has_spelling = unnamed.shown.is_some() || unnamed.hidden.is_some();
        let needs_name = must_hide || must_show || shares_pattern || terminal.priority() != 0;
        let is_hidden = must_hide || !must_show && terminal.name().starts_with('_');
        let name = format!("{}{}", if is_hidden { "_" } else { "" }, upper_case(terminal.name()));
        Ok((is_named || needs_name || !has_spelling).then_some(name))
    }
}

fn upper_case(name: &str) -> String {
    let is_legal = |c: char| c == '_' || c.is_alphanumeric() && !c.is_lowercase();
    let name = words(name.to_uppercase().trim_start_matches('_'), is_legal, "_", "TOKEN");
    if name.contains(char::is_uppercase) { name } else { format!("TOKEN_{name}") }
}

fn uses(grammar: &Grammar) -> Vec<Uses> {
    let mut all = vec![Uses::default(); grammar.terminals().len()];
    for (_, rule) in grammar.rules() {
        let hides = hides(rule);
        for expr in exprs(rule) {
            let Some(Symbol::Terminal(id)) = expr.symbol() else { continue };
            let (uses, is_hidden) = (&mut all[id], matches!(expr, Expr::Hidden(_)));
            uses.any = true;
            uses.hidden |= is_hidden;
            uses.shown |= hides && !is_hidden;
        }
    }
    all
}
