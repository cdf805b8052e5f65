//! ANTLR 4's notation.
//!
//! ```text
//! text -> parse -> import -> calls -> pattern -> tokens -+-> lexer_rules
//!                                                        `-> parser_rules
//! ```
//!
//! This module only says what is written. What it means is done where the other notations' is: the
//! lexer runs the lexer rules, the compiler takes care of operators and `EOF`, and the forest
//! chooses the tree.

mod calls;
mod characters;
mod import;
mod lexer_rules;
mod parse;
mod parser_rules;
mod pattern;
mod syntax;
mod tokens;

use std::path::Path;

use spinney_common::grammar::{GrammarBuilder, Symbol};
use spinney_common::internal::antlr::{Antlr, Code};
use spinney_common::{Grammar, GrammarError, Limits, Source};

use crate::budget::Budget;
use crate::fault::{self, Result, fault};
use calls::Calls;
pub(crate) use parse::has_header;
use syntax::{File, Kind};
use tokens::Tokens;

#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub(super) folder: Option<&'a Path>,
    pub(super) limits: &'a Limits,
    pub(super) has_true_predicates: bool,
}

pub(super) fn read(source: &Source, settings: Settings<'_>) -> Result<Grammar> {
    let mut budget = Budget::new(settings.limits);
    let file = import::with_lexer(source, settings, &mut budget)?;
    if !file.rules.iter().any(|rule| !rule.is_lexer_rule()) {
        let error = fault(&file.name, "the grammar has no parser rule");
        return Err(error.with_help(match file.kind {
            Kind::Lexer => "this is a lexer grammar: use the parser grammar that goes with it",
            _ => "the name of a parser rule begins with a small letter",
        }));
    }
    if !settings.has_true_predicates {
        refuse_predicates(&file)?;
    }
    let mut builder = Grammar::builder();
    let calls = Calls::new(&file)?;
    let patterns = pattern::of_each_rule(&file, &calls, &mut budget)?;
    let tokens = Tokens::new(&file, patterns, &mut builder);
    let terms = lexer_rules::add(&file, &calls, &tokens, &mut builder)?;
    parser_rules::add(&file, &tokens, &mut builder, &mut budget)?;
    let code = code(&file, &tokens, &mut builder);
    builder.antlr(Antlr { terms, eof: tokens.named("EOF"), code });
    builder.build()
}

fn refuse_predicates(file: &File) -> Result<()> {
    let code = file.rules.iter().flat_map(|rule| rule.code.iter().map(move |it| (rule, it)));
    let mut faults = code.filter(|(_, it)| it.is_predicate).take(fault::MOST).map(|(rule, it)| {
        let [predicate, rule] = [it.place.text(), rule.name.text()].map(fault::Code);
        GrammarError::new(format!("the semantic predicate {predicate} in {rule} cannot be run"))
            .at(&it.place)
            .with_help(
                "to take every predicate as true, use `--true-predicates` or \
                 `GrammarReader::with_true_predicates`",
            )
    });
    faults.next().map_or(Ok(()), |first| Err(first.with_others(faults)))
}

/// All that was passed over, each piece with the symbol that it is part of.
fn code(file: &File, tokens: &Tokens<'_>, builder: &mut GrammarBuilder) -> Vec<Code> {
    let mut code = file.code.clone();
    for rule in &file.rules {
        let owner = match rule.is_lexer_rule() {
            true => tokens.named(rule.name.text()).map(Symbol::from),
            false => Some(builder.rule(rule.name.text()).into()),
        };
        code.extend(rule.code.iter().map(|it| Code { owner, ..it.clone() }));
    }
    code
}
