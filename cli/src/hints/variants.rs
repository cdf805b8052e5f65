//! Other ways to read the grammar, under which a rejected input may be a sentence.

use spinney::grammar::Symbol;
use spinney::{Grammar, Lexer, Like, Notation, Parser};
use spinney_common::internal::text::Visible;

use super::is_small;
use crate::args::GrammarArgs;
use crate::input::Input;

/// The most rules that are tried as the start.
const MOST_STARTS: usize = 12;

/// A parser, and what to say if it accepts.
type Variant = (Parser, String);

/// Variants by what they change, the likeliest of each kind first.
pub(super) struct Variants(Vec<Vec<Variant>>);

impl Variants {
    /// The variants of `parser`, within its limits.
    pub(super) fn new(args: &GrammarArgs, parser: &Parser) -> Self {
        let (grammar, limits) = (parser.grammar(), parser.limits());
        if !is_small(parser) {
            return Self(Vec::new());
        }
        let kinds = [other_starts(grammar), other_readings(args, parser), other_lexers(grammar)];
        let build =
            |(grammar, advice)| Some((Parser::within(&grammar, limits.clone()).ok()?, advice));
        Self(kinds.map(|kind| kind.into_iter().filter_map(build).collect()).into())
    }

    /// The advice of the first variant of each kind that accepts `input`.
    pub(super) fn advice(&self, input: &Input<'_>) -> impl Iterator<Item = &str> {
        let accepts = |(parser, _): &&Variant| input.attempt(|text| parser.recognize(text)).is_ok();
        self.0.iter().filter_map(move |kind| kind.iter().find(accepts)).map(|(_, advice)| &**advice)
    }
}

/// The grammar from each rule that no other uses, as the start rule may not be the first in the file.
fn other_starts(grammar: &Grammar) -> Vec<(Grammar, String)> {
    let mut is_used = vec![false; grammar.rules().len()];
    is_used[grammar.start()] = true;
    for (user, rule) in grammar.rules() {
        for symbol in rule.alternatives().iter().flat_map(|it| it.body().symbols()) {
            match symbol {
                Symbol::Rule(id) if id != user => is_used[id] = true,
                _ => {}
            }
        }
    }
    let unused = grammar.rules().filter(|&(id, _)| !is_used[id]).take(MOST_STARTS);
    let variant = |name: &str| {
        let (shown, start) = (Visible(name), Visible(grammar.name(grammar.start())));
        let quote = if name.contains(|c: char| !c.is_alphanumeric() && !"_-".contains(c)) {
            "'"
        } else {
            ""
        };
        let advice = format!(
            "the start rule is `{start}`, but `{shown}` accepts this input: use `--start {quote}{shown}{quote}`"
        );
        Some((grammar.clone().with_start(name).ok()?, advice))
    };
    unused.filter_map(|(_, rule)| variant(rule.name())).collect()
}

/// The grammar as Lark would read it, or BNF as EBNF.
fn other_readings(args: &GrammarArgs, parser: &Parser) -> Vec<(Grammar, String)> {
    let like = |&like: &Like| {
        let advice =
            format!("read as Lark would, the grammar accepts this input: use `--like {like}`");
        Some((args.read_again(Notation::Lark, Some(like), parser.limits())?, advice))
    };
    match args.notation() {
        Some(Notation::Lark) => Like::ALL
            .iter()
            .filter(|&&it| parser.grammar().like() != Some(it))
            .filter_map(like)
            .collect(),
        Some(Notation::Bnf | Notation::Cfg) => {
            let advice = "read as EBNF, the grammar accepts this input: use `--notation ebnf`";
            Vec::from_iter(
                args.read_again(Notation::Ebnf, None, parser.limits()).zip(Some(advice.to_owned())),
            )
        }
        _ => Vec::new(),
    }
}

/// The grammar with the lexers that allow more than its own.
fn other_lexers(grammar: &Grammar) -> Vec<(Grammar, String)> {
    let lexers: &[_] = match grammar.lexer() {
        Lexer::Words => &[Lexer::Longest, Lexer::Contextual, Lexer::Scannerless],
        Lexer::Longest => &[Lexer::Contextual, Lexer::Scannerless, Lexer::Dynamic],
        Lexer::Contextual => &[Lexer::Scannerless, Lexer::Dynamic],
        Lexer::Dynamic => &[Lexer::Scannerless],
        _ => &[],
    };
    let variant = |&lexer| {
        let advice = format!(
            "the `{lexer}` lexer accepts this input: use `--lexer {lexer}`, or `%lexer {lexer}` in the grammar"
        );
        (grammar.clone().with_lexer(lexer), advice)
    };
    lexers.iter().map(variant).collect()
}
