//! A pattern that describes each lexer rule, for messages and for the workbench.
//!
//! The rules that it uses are written out in it. A recursive rule is written out only as deep as its
//! shortest matches go. Writing them out also bounds the work that the lexer has with one character.

use spinney_common::Place;
use spinney_common::grammar::Pattern;
use spinney_common::internal::regular::Letters;

use super::calls::Calls;
use super::characters::{cases, letters_of, merged};
use super::syntax::{File, Literal, Node, Rule};
use crate::budget::Budget;
use crate::class::{Class, push_char};
use crate::fault::Result;

pub(super) fn of_each_rule(
    file: &File,
    calls: &Calls<'_>,
    budget: &mut Budget<'_>,
) -> Result<Vec<Pattern>> {
    let mut writer =
        Writer { calls, written: vec![None; calls.rules.len()], ignores_case: false, budget };
    for members in calls.groups.iter() {
        // Each pass writes the members that can do without those that are still missing.
        let mut missing = Vec::from_iter(members.iter().map(|&it| it as usize));
        let mut before = usize::MAX;
        while missing.len() < std::mem::replace(&mut before, missing.len()) {
            for &index in &missing {
                let rule = calls.rules[index];
                writer.ignores_case = file.ignores_case(Some(rule));
                writer.budget.copy(0, &rule.name)?;
                writer.written[index] = writer.choice(rule.branches.iter().map(|it| &it.items))?;
            }
            missing.retain(|&index| writer.written[index].is_none());
        }
    }
    let pattern = |(rule, regex): (&&Rule, Option<String>)| match rule.only_literal() {
        Some(literal) => of_literal(literal, file.ignores_case(Some(rule))),
        None => Pattern::regex(&regex.unwrap_or_else(|| set(&[]))),
    };
    Ok(calls.rules.iter().zip(writer.written).map(pattern).collect())
}

pub(super) fn of_literal(literal: &Literal, ignores_case: bool) -> Pattern {
    let is_one_letter =
        |&it: &u32| char::from_u32(it).is_some() && cases((it, it), ignores_case) == [(it, it); 2];
    match literal.letters.iter().all(is_one_letter) {
        true => Pattern::literal(&literal.text()),
        false => Pattern::keyword(&string(literal, ignores_case)),
    }
}

fn string(literal: &Literal, ignores_case: bool) -> String {
    literal.letters.iter().map(|&it| set(&merged(cases((it, it), ignores_case)))).collect()
}

fn set(ranges: &[Letters]) -> String {
    let mut regex = String::new();
    match *ranges {
        [(first, last)]
            if first == last
                && let Some(c) = char::from_u32(first) =>
        {
            push_char(&mut regex, c)
        }
        _ => regex = Class::of(ranges).to_regex(false),
    }
    regex
}

/// Its methods give `None` for what matches nothing without a rule that is not written yet.
struct Writer<'a, 'l> {
    calls: &'a Calls<'a>,
    written: Vec<Option<String>>,
    ignores_case: bool,
    budget: &'a mut Budget<'l>,
}

impl Writer<'_, '_> {
    fn choice<'n>(
        &mut self,
        options: impl Iterator<Item = &'n Vec<Node>>,
    ) -> Result<Option<String>> {
        let mut written = Vec::new();
        for items in options {
            written
                .extend(items.iter().map(|it| self.node(it)).collect::<Result<Option<String>>>()?);
        }
        Ok(if written.len() < 2 {
            written.pop()
        } else {
            Some(format!("(?:{})", written.join("|")))
        })
    }

    fn node(&mut self, node: &Node) -> Result<Option<String>> {
        Ok(match node {
            Node::Name(name) => return self.call(name),
            Node::Literal(literal) => Some(string(literal, self.ignores_case)),
            Node::Set(..) | Node::Not(..) => Some(set(&letters_of(node, self.ignores_case)?)),
            Node::Group(options) => self.choice(options.iter())?,
            Node::Repeat { body, min, max, is_greedy } => {
                let mark = if max.is_some() {
                    "?"
                } else if *min == 0 {
                    "*"
                } else {
                    "+"
                };
                let laziness = if *is_greedy { "" } else { "?" };
                let repeated = self.node(body)?.map(|body| format!("(?:{body}){mark}{laziness}"));
                repeated.or((*min == 0).then(String::new))
            }
        })
    }

    fn call(&mut self, name: &Place) -> Result<Option<String>> {
        let Some(rule) = self.calls.index(name) else { return Ok(Some(r"\z".to_owned())) };
        // Most of a long pattern is the ranges of a set, which cost the lexer little.
        self.budget.copy(self.written[rule].as_ref().map_or(0, |it| it.len() / 4), name)?;
        Ok(self.written[rule].clone())
    }
}
