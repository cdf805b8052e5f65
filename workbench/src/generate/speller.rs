//! The texts that stand for each terminal, and those that may stand between tokens.

use spinney_common::grammar::{Expr, Terminal, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::mentioned_terminals;
use spinney_common::internal::regular::{Allowance, Terms};
use spinney_common::internal::store::Rng;
use spinney_common::{GrammarError, Lexer, LimitError};
use spinney_parser::Parser;

use super::texts::Texts;
use crate::cover::Cover;

/// A terminal with no more texts than this has them all listed.
const FEW: usize = 64;

/// How many texts are tried in place of one that the lexer misreads.
const RETRIES: usize = 8;

/// Writes tokens as text that a parser reads back.
#[derive(Debug)]
pub(super) struct Speller {
    pub(super) parser: Parser,
    /// Takes any one token, whatever the grammar expects.
    alone: Option<Parser>,
    spellings: Vec<Spellings>,
    /// What may stand between tokens. The first is the usual one.
    pub(super) separators: Vec<String>,
    /// Whether a text shows no sign of where its tokens meet, so that only characters can be counted.
    pub(super) is_seamless: bool,
}

#[derive(Debug, Default)]
struct Spellings {
    /// Short texts, first those that the lexer takes for the terminal when they stand alone.
    short: Vec<String>,
    /// Whether there are no others.
    is_complete: bool,
    texts: Option<Texts>,
}

impl Speller {
    pub(super) fn new(parser: &Parser) -> Result<Self, GrammarError> {
        let grammar = parser.grammar();
        let mentioned = mentioned_terminals(grammar);
        let mut speller = Self {
            parser: parser.clone(),
            alone: any_one_token(parser, &mentioned)?,
            spellings: Vec::new(),
            separators: Vec::new(),
            is_seamless: false,
        };
        let mut meter = Meter::new(parser.limits());
        let mut allowance = Allowance::new(parser.limits());
        let mut ignored = Vec::new();
        for (id, terminal) in grammar.terminals() {
            let too_large = |limit| {
                GrammarError::too_large(&format!("the terminal `{}`", terminal.name()), limit)
                    .at(terminal.place())
            };
            let (mut spellings, mut is_exact) = (Spellings::default(), true);
            if mentioned[id] || terminal.is_ignored() {
                (spellings, is_exact) =
                    speller.read(terminal, &mut allowance, &mut meter).map_err(too_large)?;
            }
            if terminal.is_ignored() {
                ignored.extend(spellings.short.iter().take(RETRIES / 2).cloned());
            }
            speller.sift(id, &mut spellings, is_exact);
            speller.spellings.push(spellings);
        }
        speller.separators = speller.separators(ignored);
        let mut tokens = grammar.terminals().filter(|&(id, _)| mentioned[id]);
        let has_space = |id| speller.listed(id).iter().any(|text| text.contains(' '));
        speller.is_seamless = grammar.lexer() == Lexer::Scannerless
            && (speller.separators[0].is_empty() || tokens.any(|(id, _)| has_space(id)));
        Ok(speller)
    }

    /// A terminal's texts, and whether it is sure to match them.
    fn read(
        &self,
        terminal: &Terminal,
        allowance: &mut Allowance,
        meter: &mut Meter,
    ) -> Result<(Spellings, bool), LimitError> {
        let Some(pattern) = terminal.pattern() else { return Ok((Spellings::default(), true)) };
        if let Some(text) = pattern.as_literal() {
            let short = Vec::from_iter((!text.is_empty()).then(|| text.to_owned()));
            return Ok((Spellings { short, is_complete: true, texts: None }, true));
        }
        let mut terms = Terms::default();
        let cover = Cover::new(&mut terms, pattern, self.lexer(), meter.limits())?;
        allowance.grant(1 + pattern.to_regex().len());
        let texts = Texts::new(&mut terms, cover.term, allowance)?;
        let short = texts.shortest(FEW + 1, meter)?;
        let is_complete = short.len() <= FEW;
        Ok((Spellings { short, is_complete, texts: Some(texts) }, cover.is_exact))
    }

    /// Puts the texts that lex as the terminal first, and drops the others if no context helps.
    fn sift(&self, terminal: TerminalId, spellings: &mut Spellings, is_exact: bool) {
        let Spellings { short, is_complete, texts } = spellings;
        let (mut good, mut doubtful): (Vec<_>, Vec<_>) =
            short.drain(..).partition(|text| self.is_token(text, terminal));
        if let Some(texts) = texts.as_ref().filter(|_| good.is_empty() && !*is_complete) {
            let mut rng = Rng::new(0);
            let drawn = (0..4 * FEW).filter_map(|_| texts.draw(&mut rng));
            good.extend(drawn.filter(|text| self.is_token(text, terminal)));
            good.sort_by_key(String::len);
        }
        if is_exact && *is_complete && self.lexer() != Lexer::Contextual {
            doubtful.clear();
        }
        *short = [good, doubtful].concat();
    }

    fn is_token(&self, text: &str, terminal: TerminalId) -> bool {
        self.alone.as_ref().is_none_or(|alone| {
            let token = alone.tokens(text).next().and_then(Result::ok);
            token.is_some_and(|it| it.text() == text && it.terminals().contains(&terminal))
        })
    }

    fn separators(&self, ignored: Vec<String>) -> Vec<String> {
        let is_character = |text: &String| text.chars().nth(1).is_none();
        let tokens = self.parser.grammar().terminals().filter(|(_, it)| !it.is_ignored());
        let mut tokens = tokens.map(|(id, _)| &self.spellings[id]);
        let are_characters = tokens
            .all(|it| (it.is_complete || it.short.is_empty()) && it.short.iter().all(is_character));
        let has_space = self.lexer() == Lexer::Words || ignored.iter().any(|text| text == " ");
        let is_tight = are_characters && matches!(self.lexer(), Lexer::Words | Lexer::Scannerless);
        let usual: &[&str] = match (has_space, is_tight) {
            (true, false) => &[" ", ""],
            (true, true) => &["", " "],
            (false, _) => &[""],
        };
        let others = ignored.into_iter().filter(|text| text != " ");
        usual.iter().map(|&text| text.to_owned()).chain(others).collect()
    }

    pub(super) fn lexer(&self) -> Lexer {
        self.parser.grammar().lexer()
    }

    /// A shortest text for a terminal, unless it can be no token.
    pub(super) fn shortest(&self, terminal: TerminalId) -> Option<&str> {
        self.spellings[terminal].short.first().map(String::as_str)
    }

    /// All of a terminal's texts if they are few, or else one.
    pub(super) fn listed(&self, terminal: TerminalId) -> &[String] {
        let Spellings { short, is_complete, .. } = &self.spellings[terminal];
        if *is_complete { short } else { &short[..short.len().min(1)] }
    }

    /// Some short texts for a terminal.
    pub(super) fn substitutes(&self, terminal: TerminalId) -> impl Iterator<Item = &str> {
        self.spellings[terminal].short.iter().take(RETRIES).map(String::as_str)
    }

    /// A random text for a terminal, unless it can be no token.
    pub(super) fn draw(&self, terminal: TerminalId, rng: &mut Rng) -> Option<String> {
        let Spellings { short, texts, .. } = &self.spellings[terminal];
        let mut drawn = texts.iter().cycle().take(RETRIES).filter_map(|texts| texts.draw(rng));
        let drawn = drawn.find(|text| self.is_token(text, terminal));
        drawn.or_else(|| short.get(rng.below(short.len().clamp(1, RETRIES))).cloned())
    }
}

/// A parser whose sentences are single tokens, all of which compete. The scannerless lexer needs none.
fn any_one_token(parser: &Parser, mentioned: &[bool]) -> Result<Option<Parser>, GrammarError> {
    let grammar = parser.grammar();
    let mut builder = grammar.lexicon();
    builder.lexer(match grammar.lexer() {
        Lexer::Scannerless => return Ok(None),
        Lexer::Contextual => Lexer::Longest,
        other => other,
    });
    let token = builder.rule("token");
    for (id, _) in grammar.terminals().filter(|&(id, _)| mentioned[id.index()]) {
        builder.alternative(token, Expr::from(id));
    }
    Parser::within(&builder.build()?, parser.limits().clone()).map(Some)
}
