//! From text to tokens: the five lexers.
//!
//! | Lexer | Module |
//! | --- | --- |
//! | `contextual`, `longest` | [`munch`] |
//! | `words` | [`words`] |
//! | `dynamic` | [`dynamic`] |
//! | `scannerless` | [`scannerless`] |
//!
//! The first four find their matches with a [`matcher`], which runs a lazy [`dfa`] over the
//! terminals of the [`vocabulary`], and lets those that need to [`backtrack`] compete with it. The
//! first two have a fast path, the [`sweep`], which replays transitions that the matcher has taken
//! before, on a long text in several [`lanes`] at once. They alone have state between tokens:
//! [`modes`], [`indent`]ation, and ANTLR's [`commands`]. All five pass their tokens to the engine through a [`feed`].

mod alphabet;
mod backtrack;
mod commands;
mod dfa;
mod dynamic;
mod feed;
mod gaps;
mod indent;
mod lanes;
mod matcher;
mod modes;
mod munch;
pub(crate) mod pattern;
mod probe;
mod rank;
pub(crate) mod relax;
mod retype;
mod rewrite;
pub(crate) mod sample;
mod scannerless;
mod stacks;
mod step;
mod sweep;
mod vocabulary;
mod winners;
mod words;

use std::sync::Arc;

use spinney_common::grammar::{Rule, Terminal, TerminalId};
use spinney_common::internal::compiled::{CompiledGrammar, Draft, TokenClass};
use spinney_common::internal::store::{Pool, Pooled};
use spinney_common::{Grammar, GrammarError, Lexer, Limits};

pub(crate) use dynamic::Lattice;
pub use feed::Keep;
pub(crate) use feed::{Feed, Stop};
pub(crate) use gaps::cut_gaps;
use indent::OffSide;
pub(crate) use indent::{Blocks, Misindented, Nesting, Reindent, margin};
use matcher::Matcher;
pub(crate) use modes::{ModeStacks, Modes};
pub(crate) use probe::Probe;
pub use rank::Rank;
use scannerless::Characters;
pub(crate) use step::{Lexeme, Stepper};
use vocabulary::Vocabulary;

/// A grammar's lexer, ready to run.
#[derive(Debug)]
pub(crate) enum Tokenizer {
    Tokens(Box<Lexicon>),
    Characters(Box<Characters>),
}

/// A lexer that matches whole terminals.
#[derive(Debug)]
pub(crate) struct Lexicon {
    /// One for each mode.
    vocabularies: Vec<Arc<Vocabulary>>,
    matchers: Pool<Vec<Matcher>>,
    off_side: Option<OffSide>,
    lattice: Option<Lattice>,
    has_commands: bool,
}

impl Lexicon {
    fn has_lexer_rules(&self) -> bool {
        self.vocabularies[0].grammar.grammar().antlr().is_some()
    }

    /// A matcher for each mode.
    fn matchers(&self) -> Pooled<'_, Vec<Matcher>> {
        self.matchers.take(|| self.vocabularies.iter().map(Matcher::new).collect())
    }

    /// The same, made ready for a new text.
    fn matchers_for_text(&self, limits: &Limits) -> Pooled<'_, Vec<Matcher>> {
        let mut matchers = self.matchers();
        matchers.iter_mut().for_each(|it| it.begin_text(limits));
        matchers
    }
}

impl Tokenizer {
    fn lexicon(&self) -> Option<&Lexicon> {
        if let Self::Tokens(lexicon) = self { Some(lexicon) } else { None }
    }

    /// The off-side rule, ready for a text, if the grammar has one.
    pub(crate) fn blocks(&self) -> Option<Blocks<'_>> {
        self.lexicon()?.off_side.as_ref().map(Blocks::new)
    }

    /// Under the scannerless lexer, the token that a character is.
    pub(crate) fn class_of(&self, c: char) -> Option<TokenClass> {
        if let Self::Characters(characters) = self { Some(characters.class(c)) } else { None }
    }

    /// Builds the lexer, and the grammar over the tokens that it makes. Only the dynamic lexer has
    /// `tracks`.
    pub(crate) fn new(
        grammar: &Grammar,
        tracks: usize,
        limits: &Limits,
    ) -> Result<(Self, CompiledGrammar), GrammarError> {
        check_features(grammar)?;
        let mut draft = Draft::new(grammar, limits)?;
        let lattice = match grammar.lexer() {
            Lexer::Scannerless => {
                let (characters, compiled) = Characters::new(grammar, draft, limits)?;
                return Ok((Self::Characters(Box::new(characters)), compiled));
            }
            Lexer::Dynamic => Some(Lattice::new(grammar, &mut draft, tracks, limits)?),
            _ => None,
        };
        let compiled = CompiledGrammar::from_draft(draft, limits)?;
        let vocabulary = |(mode, _)| Vocabulary::new(&compiled, mode, limits).map(Arc::new);
        let lexicon = Lexicon {
            off_side: grammar.indentation().map(|it| OffSide::new(&compiled, it)).transpose()?,
            vocabularies: grammar.modes().map(vocabulary).collect::<Result<_, _>>()?,
            matchers: Pool::default(),
            lattice,
            has_commands: commands::are_needed(grammar),
        };
        Ok((Self::Tokens(Box::new(lexicon)), compiled))
    }

    /// Feeds every token of `text`.
    pub(crate) fn run(&self, text: &str, feed: &mut Feed<'_>) -> Result<(), Stop> {
        let lexicon = match self {
            Self::Characters(characters) => return characters.run(text, feed),
            Self::Tokens(lexicon) => lexicon,
        };
        let mut matchers = lexicon.matchers_for_text(feed.run.meter().limits());
        match (&lexicon.lattice, lexicon.vocabularies[0].lexer) {
            (Some(lattice), _) => dynamic::run(lattice, &mut matchers[0], text, feed),
            (_, Lexer::Words) => words::run(&mut matchers[0], text, feed),
            // In an empty text, a lexer rule may match nothing.
            _ if lexicon.has_commands || text.is_empty() && lexicon.has_lexer_rules() => {
                commands::run(&mut matchers, text, feed)
            }
            _ => munch::run(&mut matchers, lexicon.off_side.as_ref(), text, feed),
        }
    }

    /// Under the dynamic lexer, the rules for its pieces.
    pub(crate) fn lattice(&self) -> Option<&Lattice> {
        self.lexicon()?.lattice.as_ref()
    }

    /// Under the scannerless lexer, a character of each class: the first of `preferred` that fits.
    pub(crate) fn characters(
        &self,
        preferred: impl Iterator<Item = char>,
    ) -> Vec<(char, TokenClass)> {
        match self {
            Self::Tokens(_) => Vec::new(),
            Self::Characters(characters) => characters.samples(preferred),
        }
    }

    /// The user's terminal that one of the engine's stands for, if it is one to speak of.
    pub(crate) fn owner(&self, terminal: TerminalId) -> Option<TerminalId> {
        match self {
            Self::Tokens(_) => self.lattice().map_or(Some(terminal), |it| it.owner(terminal)),
            Self::Characters(characters) => characters.owner(terminal),
        }
    }
}

/// Refuses what the grammar's lexer cannot do. State between tokens needs one cut of the text.
fn check_features(grammar: &Grammar) -> Result<(), GrammarError> {
    let lexer = grammar.lexer();
    let is_token = |rule: &Rule| rule.token().is_some();
    if is_token(grammar.rule(grammar.start())) {
        let start = grammar.name(grammar.start());
        return Err(GrammarError::new(format!("the start rule `{start}` cannot be a token")));
    }
    if lexer != Lexer::Scannerless && grammar.rules().any(|(_, rule)| is_token(rule)) {
        return Err(GrammarError::new(format!("the {lexer} lexer cannot make a token of a rule"))
            .with_help("use the scannerless lexer, or write it as a terminal"));
    }
    if grammar.antlr().is_some() && lexer != Lexer::Longest {
        return Err(GrammarError::new(format!(
            "the {lexer} lexer cannot follow ANTLR's lexer rules"
        ))
        .with_help("use the longest lexer"));
    }
    if grammar.indentation().is_some() && commands::are_needed(grammar) {
        return Err(GrammarError::new(
            "lexer rules with modes or `more` cannot follow indentation",
        ));
    }
    let changes_mode = |(_, terminal): (_, &Terminal)| terminal.mode_change().is_some();
    let feature = match lexer {
        Lexer::Contextual | Lexer::Longest => return Ok(()),
        _ if grammar.indentation().is_some() => "follow indentation",
        _ if grammar.modes().count() > 1 || grammar.terminals().any(changes_mode) => "have modes",
        Lexer::Scannerless if grammar.has_whole_words() => "keep keywords to whole words",
        _ => return Ok(()),
    };
    Err(GrammarError::new(format!("the {lexer} lexer cannot {feature}"))
        .with_help("use the contextual lexer"))
}
