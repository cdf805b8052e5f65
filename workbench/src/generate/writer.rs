//! The texts that stand for each terminal, and those that may stand between tokens.

use spinney_common::grammar::{Expr, Terminal, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::{mentioned_terminals, sought_terminals};
use spinney_common::internal::regular::{Allowance, Terms};
use spinney_common::internal::store::Rng;
use spinney_common::{GrammarError, Lexer, LimitError};
use spinney_parser::{Parser, internal};

use super::nfa::PatternNfa;
use crate::approximation::Approximation;

/// A terminal with no more texts than this has them all listed.
const FEW: usize = 64;

/// How many texts are tried in place of one that the lexer misreads.
const RETRIES: usize = 8;

/// Writes tokens as text that a parser reads back.
#[derive(Debug)]
pub(super) struct TokenWriter {
    pub(super) parser: Parser,
    /// Takes any one token, whatever the grammar expects.
    single_token: Option<Parser>,
    lexemes: Vec<Lexemes>,
    /// What may stand between tokens. The first is the usual one.
    pub(super) separators: Vec<String>,
    /// Whether a text shows no sign of where its tokens meet, so that only characters can be
    /// counted.
    pub(super) counts_characters: bool,
}

/// The texts of one terminal.
#[derive(Debug, Default)]
struct Lexemes {
    /// Short texts, first those that the lexer takes for the terminal when they stand alone.
    short: Vec<String>,
    /// Whether there are no others.
    is_complete: bool,
    /// Where random ones come from, unless the terminal is a literal.
    texts: Option<PatternNfa>,
}

impl Lexemes {
    const NONE: Self = Self { short: Vec::new(), is_complete: true, texts: None };
}

impl TokenWriter {
    pub(super) fn new(parser: &Parser) -> Result<Self, GrammarError> {
        let grammar = parser.grammar();
        let mentioned = mentioned_terminals(grammar);
        let mut writer = Self {
            parser: parser.clone(),
            single_token: any_one_token(parser, &mentioned)?,
            lexemes: Vec::new(),
            separators: Vec::new(),
            counts_characters: false,
        };
        let mut meter = Meter::new(parser.limits());
        let mut allowance = Allowance::new(parser.limits());
        let (mut ignored, sought) = (Vec::new(), sought_terminals(grammar));
        for (id, terminal) in grammar.terminals() {
            let too_large = |limit| {
                GrammarError::too_large(&format!("the terminal `{}`", terminal.name()), limit)
                    .at(terminal.place())
            };
            let (mut lexemes, mut is_exact) = (Lexemes::default(), true);
            if sought[id] {
                (lexemes, is_exact) =
                    writer.read(terminal, &mut allowance, &mut meter).map_err(too_large)?;
            }
            if terminal.is_ignored() {
                ignored.extend(lexemes.short.iter().take(RETRIES / 2).cloned());
            }
            writer.order_by_lexer(grammar.token_of(id).unwrap_or(id), &mut lexemes, is_exact);
            writer.lexemes.push(lexemes);
        }
        if grammar.antlr().is_some() {
            writer.follow_commands();
        }
        writer.separators = writer.separators(ignored);
        let mut tokens = grammar.terminals().filter(|&(id, _)| mentioned[id]);
        let has_space = |id| writer.listed(id).iter().any(|text| text.contains(' '));
        writer.counts_characters = grammar.lexer() == Lexer::Scannerless
            && (writer.separators[0].is_empty() || tokens.any(|(id, _)| has_space(id)));
        Ok(writer)
    }

    /// A terminal's texts, and whether it is sure to match them.
    fn read(
        &self,
        terminal: &Terminal,
        allowance: &mut Allowance,
        meter: &mut Meter,
    ) -> Result<(Lexemes, bool), LimitError> {
        let Some(pattern) = terminal.pattern() else { return Ok((Lexemes::default(), true)) };
        if let Some(text) = pattern.as_literal() {
            let short = Vec::from_iter((!text.is_empty()).then(|| text.to_owned()));
            return Ok((Lexemes { short, is_complete: true, texts: None }, true));
        }
        let mut terms = Terms::default();
        let approximation =
            Approximation::of(&mut terms, pattern, self.parser.grammar(), meter.limits())?;
        allowance.grant(1 + pattern.to_regex().len());
        let texts = PatternNfa::new(&mut terms, approximation.term, allowance)?;
        let short = texts.shortest(FEW + 1, meter)?;
        let is_complete = short.len() <= FEW;
        Ok((Lexemes { short, is_complete, texts: Some(texts) }, approximation.is_exact))
    }

    /// Puts the texts that lex as the terminal first, and drops the others if no context helps.
    fn order_by_lexer(&self, terminal: TerminalId, lexemes: &mut Lexemes, is_exact: bool) {
        let Lexemes { short, is_complete, texts } = lexemes;
        let (mut good, mut doubtful): (Vec<_>, Vec<_>) =
            short.drain(..).partition(|text| self.is_token(text, terminal));
        if let Some(texts) = texts.as_ref().filter(|_| good.is_empty() && !*is_complete) {
            let mut rng = Rng::new(0);
            let drawn = (0..4 * FEW).filter_map(|_| texts.sample(&mut rng));
            good.extend(drawn.filter(|text| self.is_token(text, terminal)));
            good.sort_by_key(String::len);
        }
        if is_exact && *is_complete && self.lexer() != Lexer::Contextual {
            doubtful.clear();
        }
        *short = [good, doubtful].concat();
    }

    /// Gives the texts of ANTLR's lexer rules to the terminals that their commands make of them.
    fn follow_commands(&mut self) {
        let grammar = self.parser.grammar();
        let mut given = Vec::from_iter(self.lexemes.iter().map(|_| Lexemes::NONE));
        for ((id, _), own) in grammar.terminals().zip(self.lexemes.drain(..)) {
            let Some(token) = grammar.token_of(id).map(|it| &mut given[it]) else { continue };
            token.is_complete &= own.is_complete || own.short.is_empty() && own.texts.is_none();
            token.short.extend(own.short);
            token.texts = token.texts.take().or(own.texts);
        }
        self.lexemes = given;
    }

    fn is_token(&self, text: &str, terminal: TerminalId) -> bool {
        if self.parser.grammar().antlr().is_some() {
            return internal::is_token(&self.parser, text, terminal);
        }
        self.single_token.as_ref().is_none_or(|single_token| {
            let token = single_token.tokens(text).next().and_then(Result::ok);
            token.is_some_and(|it| it.text() == text && it.terminals().contains(&terminal))
        })
    }

    fn separators(&self, ignored: Vec<String>) -> Vec<String> {
        let is_character = |text: &String| text.chars().nth(1).is_none();
        let tokens = self.parser.grammar().terminals().filter(|(_, it)| !it.is_ignored());
        let mut tokens = tokens.map(|(id, _)| &self.lexemes[id]);
        let are_characters = tokens
            .all(|it| (it.is_complete || it.short.is_empty()) && it.short.iter().all(is_character));
        let has_space = self.lexer() == Lexer::Words || ignored.iter().any(|text| text == " ");
        // Nothing may stand inside a rule that has been made a token.
        let is_tight = are_characters && matches!(self.lexer(), Lexer::Words | Lexer::Scannerless)
            || self.parser.grammar().rules().any(|(_, rule)| rule.token().is_some());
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
        self.lexemes[terminal].short.first().map(String::as_str)
    }

    /// All of a terminal's texts if they are few, or else one.
    pub(super) fn listed(&self, terminal: TerminalId) -> &[String] {
        let Lexemes { short, is_complete, .. } = &self.lexemes[terminal];
        if *is_complete { short } else { &short[..short.len().min(1)] }
    }

    /// Some short texts for a terminal.
    pub(super) fn substitutes(&self, terminal: TerminalId) -> impl Iterator<Item = &str> {
        self.lexemes[terminal].short.iter().take(RETRIES).map(String::as_str)
    }

    /// A random text for a terminal, unless it can be no token.
    pub(super) fn sample(&self, terminal: TerminalId, rng: &mut Rng) -> Option<String> {
        let Lexemes { short, texts, .. } = &self.lexemes[terminal];
        let mut drawn = texts.iter().cycle().take(RETRIES).filter_map(|texts| texts.sample(rng));
        let drawn = drawn.find(|text| self.is_token(text, terminal));
        drawn.or_else(|| short.get(rng.below(short.len().clamp(1, RETRIES))).cloned())
    }
}

/// A parser whose sentences are single tokens, all of which compete. The scannerless lexer needs
/// none, and ANTLR's is asked directly.
fn any_one_token(parser: &Parser, mentioned: &[bool]) -> Result<Option<Parser>, GrammarError> {
    let grammar = parser.grammar();
    let mut builder = grammar.lexicon();
    builder.without_lexer_state().lexer(match grammar.lexer() {
        _ if grammar.antlr().is_some() => return Ok(None),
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
