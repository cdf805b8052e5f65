//! EBNF, in the dialects of ISO 14977, Wirth and the W3C, and as BNF with brackets.
//!
//! ```text
//! text -> dialect -> parse -> productions -> Grammar
//!                                 `-> regular, difference -> the pattern of each `x - y`
//! ```
//!
//! One parser takes the operators of all four. Where they give one spelling two meanings, as they do
//! `[ab]`, the [`dialect`] of the whole file decides.

mod characters;
mod dialect;
mod difference;
mod parse;
mod regular;
mod syntax;

use rustc_hash::FxHashMap;
use spinney_common::grammar::{Alternative, Expr, GrammarBuilder, Pattern, RuleId, TerminalId};
use spinney_common::{Grammar, Lexer, Limits, Place, Source};

use crate::class::Class;
use crate::fault::{Result, refuse_undefined, undefined};
use crate::prose;
use dialect::{Dialect, Head};
use regular::Regular;
use syntax::{Node, Production};

/// Reads a grammar that will start at `start`, or else at its first rule.
pub(super) fn read(source: &Source, start: Option<&str>, limits: &Limits) -> Result<Grammar> {
    let productions = parse::parse(source, &Dialect::of(source.text()), limits)?;
    let (mut builder, mut rules) = (Grammar::builder(), FxHashMap::default());
    for Production { name, place, .. } in &productions {
        rules.entry(name.as_str()).or_insert_with(|| {
            let id = builder.rule(name);
            builder.rule_mut(id).set_place(place.clone());
            id
        });
    }
    let uses = productions.iter().flat_map(Production::uses);
    refuse_undefined(uses.filter(|(name, _)| !rules.contains_key(name)), |name, place| {
        undefined("rule", name, place, rules.keys().copied())
    })?;

    let regular = Regular::new(&productions, limits);
    let mut reader = Reader { builder, rules, terminals: FxHashMap::default(), regular };
    for Production { name, alternatives, .. } in &productions {
        for (node, place) in alternatives {
            let alternative = Alternative::new(reader.expr(node)?).with_place(place.clone());
            reader.builder.alternative(reader.rules[name.as_str()], alternative);
        }
    }
    reader.builder.lexer(Lexer::Scannerless).without_declarations();
    let grammar = start.into_iter().try_fold(reader.builder.build()?, Grammar::with_start)?;
    prose::refuse_reachable(&grammar, "EBNF")?;
    Ok(grammar)
}

/// Whether some line of `text` begins as a rule does.
pub(super) fn has_rules(text: &str) -> bool {
    text.lines().any(|line| Head::of(line).is_some())
}

struct Reader<'a> {
    builder: GrammarBuilder,
    rules: FxHashMap<&'a str, RuleId>,
    terminals: FxHashMap<Pattern, TerminalId>,
    regular: Regular<'a>,
}

impl<'a> Reader<'a> {
    fn expr(&mut self, node: &'a Node) -> Result<Expr> {
        let mut each = |nodes: &'a [Node]| Result::from_iter(nodes.iter().map(|it| self.expr(it)));
        Ok(match node {
            Node::Sequence(items) => Expr::Sequence(each(items)?),
            Node::Choice(items) => Expr::Choice(each(items)?),
            Node::Repeat { body, min, max } => self.expr(body)?.repeat(*min, *max),
            Node::Name(name, _) => self.rules[name.as_str()].into(),
            Node::Text(text, _) if text.is_empty() => Expr::empty(),
            Node::Text(text, place) => self.terminal(Pattern::literal(text), place).into(),
            Node::Set(ranges, place) => {
                let pattern = Pattern::regex(&Class::of(ranges).to_regex(false));
                self.terminal(pattern, place).into()
            }
            Node::Prose(place) => prose::terminal(&mut self.builder, place).into(),
            Node::Difference(sides, place) => {
                let (pattern, may_be_empty) = self.regular.pattern(sides, place)?;
                let leaf = Expr::from(self.terminal(pattern, place));
                // No token is empty.
                if may_be_empty { leaf.repeat(0, Some(1)) } else { leaf }
            }
        })
    }

    /// The terminal with this pattern. Unless it is a string, it is named as it is first written.
    fn terminal(&mut self, pattern: Pattern, place: &Place) -> TerminalId {
        *self.terminals.entry(pattern).or_insert_with_key(|pattern| {
            let written = Vec::from_iter(place.text().split_whitespace()).join(" ");
            let id = match pattern.as_literal() {
                Some(text) => self.builder.literal(text),
                None if place.text().contains('\n') => {
                    self.builder.terminal(&written, pattern.clone())
                }
                None => self.builder.terminal(place.text(), pattern.clone()),
            };
            self.builder.terminal_mut(id).set_place(place.clone());
            id
        })
    }
}
