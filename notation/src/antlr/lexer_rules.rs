//! What each lexer rule matches, and what its commands make of a match.

use spinney_common::Place;
use spinney_common::grammar::{GrammarBuilder, ModeChange, ModeId, TerminalId};
use spinney_common::internal::antlr::{LexerRule, Outcome};
use spinney_common::internal::regular::{END_OF_TEXT, TermId, Terms};

use super::calls::Calls;
use super::characters::{cases, letters_of, merged};
use super::syntax::{Command, File, Literal, Node};
use super::tokens::Tokens;
use crate::fault::{Code, Result, fault, undefined};

const COMMANDS: [&str; 7] = ["skip", "more", "popMode", "type", "channel", "mode", "pushMode"];

/// Gives the terminals their lexer rules, and returns the store of their expressions.
pub(super) fn add(
    file: &File,
    calls: &Calls<'_>,
    tokens: &Tokens<'_>,
    builder: &mut GrammarBuilder,
) -> Result<Terms> {
    let mut terms = Terms::default();
    let declared = Vec::from_iter(calls.is_nullable.iter().map(|&it| terms.declare(it)));
    let ignores_case = file.ignores_case(None);
    let mut translator = Translator { terms, calls, declared, ignores_case };
    for literal in &file.implicit {
        let id = tokens.of_literal(literal)?;
        builder.terminal_mut(id).set_lexer_rule(plain(translator.literal(literal), id));
    }

    let mut modes = vec![("DEFAULT_MODE", ModeId::DEFAULT)];
    for name in file.modes.iter().map(Place::text) {
        if modes.iter().all(|&(known, _)| known != name) {
            // To the builder, `default` is the name of the first mode.
            modes.push((name, builder.mode(if name == "default" { "default_" } else { name })));
        }
    }
    let names = Names { file, tokens, modes };
    for (index, rule) in calls.rules.iter().enumerate() {
        translator.ignores_case = file.ignores_case(Some(rule));
        let term = translator.choice(rule.branches.iter().map(|it| &it.items))?;
        translator.terms.define(translator.declared[index], term);
        let Some(id) = tokens.named(rule.name.text()).filter(|_| !rule.is_fragment) else {
            continue;
        };
        let mut lexer_rule = plain(term, id);
        rule.commands.iter().try_for_each(|it| names.apply(it, &mut lexer_rule))?;
        builder
            .terminal_mut(id)
            .set_modes(rule.mode.as_ref().map(|it| names.mode(it)).transpose()?)
            .set_ignored(lexer_rule.outcome != Outcome::More && lexer_rule.token().is_none())
            .set_lexer_rule(lexer_rule);
    }
    Ok(translator.terms)
}

/// A rule without commands.
fn plain(term: TermId, terminal: TerminalId) -> LexerRule {
    LexerRule { term, outcome: Outcome::Token(terminal), hides: None, mode_changes: Vec::new() }
}

/// What commands can refer to.
struct Names<'a> {
    file: &'a File,
    tokens: &'a Tokens<'a>,
    modes: Vec<(&'a str, ModeId)>,
}

impl Names<'_> {
    fn apply(&self, Command { name, argument }: &Command, rule: &mut LexerRule) -> Result<()> {
        match (name.text(), argument) {
            ("skip", None) => rule.outcome = Outcome::Skip,
            ("more", None) => rule.outcome = Outcome::More,
            ("type", Some(token)) => rule.outcome = Outcome::Token(self.token(token)?),
            ("channel", Some(channel)) => rule.hides = Some(self.is_hidden(channel)?),
            ("popMode", None) => rule.mode_changes.push(ModeChange::Pop),
            ("mode", Some(mode)) => rule.mode_changes.push(ModeChange::Switch(self.mode(mode)?)),
            ("pushMode", Some(mode)) => rule.mode_changes.push(ModeChange::Push(self.mode(mode)?)),
            (known, _) if COMMANDS.contains(&known) => {
                let needs = if argument.is_some() { "takes no" } else { "needs an" };
                return Err(fault(name, format!("the command {} {needs} argument", Code(known))));
            }
            (other, _) => return Err(undefined("command", other, name, COMMANDS)),
        }
        Ok(())
    }

    fn token(&self, name: &Place) -> Result<TerminalId> {
        let found = self.tokens.named(name.text()).filter(|_| name.text() != "EOF");
        found.ok_or_else(|| undefined("token", name.text(), name, self.tokens.names()))
    }

    fn mode(&self, name: &Place) -> Result<ModeId> {
        let numbered = name.text().parse().ok().and_then(|index: usize| self.modes.get(index));
        let found = numbered.or_else(|| self.modes.iter().find(|it| it.0 == name.text()));
        let unknown = || undefined("mode", name.text(), name, self.modes.iter().map(|it| it.0));
        found.map(|it| it.1).ok_or_else(unknown)
    }

    fn is_hidden(&self, channel: &Place) -> Result<bool> {
        let hidden = || self.file.channels.iter().map(Place::text).chain(["HIDDEN"]);
        match channel.text() {
            "DEFAULT_TOKEN_CHANNEL" => Ok(false),
            name if let Ok(number) = name.parse::<u32>() => Ok(number > 0),
            name if hidden().any(|it| it == name) => Ok(true),
            name => Err(undefined("channel", name, channel, hidden())),
        }
    }
}

struct Translator<'a> {
    terms: Terms,
    calls: &'a Calls<'a>,
    /// For each rule, the term that calls it.
    declared: Vec<TermId>,
    ignores_case: bool,
}

impl Translator<'_> {
    fn choice<'n>(&mut self, options: impl Iterator<Item = &'n Vec<Node>>) -> Result<TermId> {
        let sequence = |items: &Vec<Node>| {
            items.iter().rev().try_fold(Terms::EMPTY, |tail, item| {
                self.node(item).map(|head| self.terms.concat(head, tail))
            })
        };
        let options = options.map(sequence).collect::<Result<Vec<_>>>()?;
        Ok(self.terms.choice_in_order(&options))
    }

    fn node(&mut self, node: &Node) -> Result<TermId> {
        Ok(match node {
            Node::Name(name) => match self.calls.index(name) {
                Some(rule) => self.declared[rule],
                None => self.terms.letter(END_OF_TEXT),
            },
            Node::Literal(literal) => self.literal(literal),
            Node::Set(..) | Node::Not(..) => self.terms.set(&letters_of(node, self.ignores_case)?),
            Node::Group(options) => self.choice(options.iter())?,
            Node::Repeat { body, min, max, is_greedy } => {
                let body = self.node(body)?;
                let repetition = self.terms.repeat(body, *min, *max);
                if *is_greedy { repetition } else { self.terms.lazy(repetition) }
            }
        })
    }

    fn literal(&mut self, literal: &Literal) -> TermId {
        literal.letters.iter().rev().fold(Terms::EMPTY, |tail, &letter| {
            let head = self.terms.set(&merged(cases((letter, letter), self.ignores_case)));
            self.terms.concat(head, tail)
        })
    }
}
