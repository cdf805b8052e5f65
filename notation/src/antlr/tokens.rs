//! The grammar's terminals, in the order in which the lexer prefers them: the strings that only
//! parser rules have, and then the lexer rules. After those come the names that have no rule.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::Place;
use spinney_common::grammar::{GrammarBuilder, Pattern, TerminalId};
use spinney_common::internal::text::Quoted;

use super::pattern;
use super::syntax::{File, Literal, is_token_name};
use crate::fault::{Code, Result, fault};

pub(super) struct Tokens<'a> {
    named: FxHashMap<&'a str, TerminalId>,
    /// Each string as it is spelt, with the terminals that are just that.
    literals: FxHashMap<&'a str, Vec<(TerminalId, &'a Place)>>,
    pub(super) count: usize,
}

impl<'a> Tokens<'a> {
    /// There is one of `patterns` for each lexer rule.
    pub(super) fn new(
        file: &'a File,
        patterns: Vec<Pattern>,
        builder: &mut GrammarBuilder,
    ) -> Self {
        let mut tokens = Self { named: <_>::default(), literals: <_>::default(), count: 0 };
        let mut texts = FxHashSet::default();
        for literal @ Literal { place, .. } in &file.implicit {
            // Another spelling of the same text is another token, which never wins.
            let name =
                Some(Quoted(&literal.text()).to_string()).filter(|it| texts.insert(it.clone()));
            let pattern = pattern::of_literal(literal, file.ignores_case(None));
            let id =
                tokens.add(name.as_deref().unwrap_or(place.text()), Some(pattern), place, builder);
            tokens.literals.insert(place.text(), vec![(id, place)]);
        }
        for (rule, pattern) in file.lexer_rules().zip(patterns).filter(|it| !it.0.is_fragment) {
            let id = tokens.add(rule.name.text(), Some(pattern), &rule.name, builder);
            tokens.named.insert(rule.name.text(), id);
            if let Some(literal) = rule.as_literal() {
                tokens.literals.entry(literal.place.text()).or_default().push((id, &rule.name));
            }
        }
        let used = file.parser_rules().flat_map(|rule| rule.uses());
        for name in file.tokens.iter().chain(used.filter(|it| is_token_name(it.text()))) {
            if !tokens.named.contains_key(name.text()) {
                let id = tokens.add(name.text(), None, name, builder);
                tokens.named.insert(name.text(), id);
            }
        }
        tokens
    }

    fn add(
        &mut self,
        name: &str,
        pattern: Option<Pattern>,
        place: &Place,
        builder: &mut GrammarBuilder,
    ) -> TerminalId {
        let id = builder.terminal(name, pattern);
        builder.terminal_mut(id).set_place(place.clone()).set_turn(self.count as u32);
        self.count += 1;
        id
    }

    pub(super) fn named(&self, name: &str) -> Option<TerminalId> {
        self.named.get(name).copied()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.named.keys().copied()
    }

    /// The terminal that a string stands for in a parser rule.
    pub(super) fn of_literal(&self, Literal { place, .. }: &Literal) -> Result<TerminalId> {
        let text = Code(place.text());
        match self.literals.get(place.text()).map_or(&[][..], Vec::as_slice) {
            [(only, _)] => Ok(*only),
            [] => Err(fault(place, format!("no lexer rule is just {text}")).with_help(
                "only a combined grammar makes tokens of its strings, so add such a rule",
            )),
            [(_, first), (_, second), ..] => {
                let [first, second] = [first.text(), second.text()].map(Code);
                Err(fault(place, format!("{text} can be both {first} and {second}"))
                    .with_help("write the name of the one that is meant"))
            }
        }
    }
}
