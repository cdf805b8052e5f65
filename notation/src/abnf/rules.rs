//! The rules and terminals of an ABNF grammar, as they are collected.

use rustc_hash::FxHashMap;
use spinney_common::grammar::{GrammarBuilder, Pattern, RuleId, TerminalId};
use spinney_common::{Grammar, GrammarError, Lexer, Place, Source};

use super::core_rules::{self, CORE, CORE_RULES};
use crate::fault::{Code, Result, defined_twice, refuse_undefined, undefined};
use crate::prose;

#[derive(Default)]
pub(super) struct Rules {
    pub(super) builder: GrammarBuilder,
    /// Each rule and the place of its name, by that name in lower case.
    by_name: FxHashMap<String, (RuleId, Place)>,
    /// The core rules that have an id and no alternatives yet, each with its text.
    pub(super) pending: Vec<(RuleId, Source)>,
    terminals: FxHashMap<Pattern, TerminalId>,
}

impl Rules {
    /// Adds the rule whose name stands at `name`, before `=`.
    pub(super) fn define(&mut self, name: &Place) -> Result<RuleId> {
        let key = name.text().to_ascii_lowercase();
        if let Some((_, first)) = self.by_name.get(&key) {
            return Err(defined_twice("rule", name.text(), first, name)
                .with_help("`=/` adds alternatives to a rule, and names ignore case"));
        }
        let id = self.builder.rule(name.text());
        self.builder.rule_mut(id).set_place(name.clone());
        self.by_name.insert(key, (id, name.clone()));
        Ok(id)
    }

    /// Refuses those of `uses` that name neither a rule of the grammar nor a core rule.
    pub(super) fn check_uses<'a>(&self, uses: impl Iterator<Item = &'a Place>) -> Result<()> {
        let is_known = |name: &str| {
            self.by_name.contains_key(&name.to_ascii_lowercase())
                || core_rules::find(name).is_some()
        };
        let unknown = uses.map(|place| (place.text(), place)).filter(|(name, _)| !is_known(name));
        refuse_undefined(unknown, |name, place| undefined("rule", name, place, self.names()))
    }

    /// The rule that the name at `name` refers to.
    pub(super) fn resolve(&mut self, name: &Place) -> Result<RuleId> {
        self.find(name.text())?.ok_or_else(|| undefined("rule", name.text(), name, self.names()))
    }

    /// The rule with this name. A core rule is added when it is first asked for.
    fn find(&mut self, name: &str) -> Result<Option<RuleId>> {
        if let Some(&(id, _)) = self.by_name.get(&name.to_ascii_lowercase()) {
            return Ok(Some(id));
        }
        let Some((name, body)) = core_rules::find(name) else { return Ok(None) };
        let source = Source::new(Some(CORE_RULES), &format!("{name} = {body}"));
        let id = self.define(&source.place(0..name.len()))?;
        self.pending.push((id, source));
        Ok(Some(id))
    }

    pub(super) fn start_at(&mut self, name: &str) -> Result<()> {
        let id = self.find(name)?.ok_or_else(|| {
            GrammarError::new(format!("the grammar has no rule {} to start at", Code(name)))
                .with_suggestion(name, self.names())
        })?;
        self.builder.start(id);
        Ok(())
    }

    /// The terminal with this pattern, named as it is first written.
    pub(super) fn terminal(&mut self, pattern: Pattern, place: &Place) -> TerminalId {
        *self.terminals.entry(pattern).or_insert_with_key(|pattern| {
            let id = self.builder.terminal(place.text(), pattern.clone());
            self.builder.terminal_mut(id).set_place(place.clone());
            id
        })
    }

    pub(super) fn finish(mut self) -> Result<Grammar> {
        self.builder.lexer(Lexer::Scannerless).without_declarations();
        let grammar = self.builder.build()?;
        prose::refuse_reachable(&grammar, "ABNF")?;
        Ok(grammar)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.values().map(|(_, name)| name.text()).chain(CORE.map(|(name, _)| name))
    }
}
