//! What only a grammar in ANTLR's notation has.

use super::{ModeChange, Symbol, TerminalId};
use crate::Place;
use crate::regular::{TermId, Terms};

/// What an ANTLR grammar holds beside its rules and terminals.
#[derive(Debug)]
pub struct Antlr {
    /// The expressions of its [lexer rules](LexerRule).
    pub terms: Terms,
    /// `EOF`, if a rule names it. It is no token: it matches no text, and only at the end.
    pub eof: Option<TerminalId>,
    /// The code that was passed over, in written order.
    pub code: Vec<Code>,
}

/// A lexer rule with its commands. Its terminal's pattern only describes it, as a pattern cannot hold
/// itself.
#[derive(Clone, Debug)]
pub struct LexerRule {
    /// What it matches.
    pub term: TermId,
    /// What becomes of a match.
    pub outcome: Outcome,
    /// If it names a channel, whether that is one which the parser does not see.
    pub hides: Option<bool>,
    /// What a match does to the stack of modes, in order.
    pub mode_changes: Vec<ModeChange>,
}

/// What becomes of the match of a [`LexerRule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// A token of this terminal, which is the rule's own unless `type` names another.
    Token(TerminalId),
    /// Nothing.
    Skip,
    /// The beginning of the next match.
    More,
}

impl LexerRule {
    /// The terminal of the tokens that it gives to the parser.
    pub fn token(&self) -> Option<TerminalId> {
        match self.outcome {
            Outcome::Token(terminal) if self.hides != Some(true) => Some(terminal),
            _ => None,
        }
    }

    /// Whether a match bears on how the text after it is read.
    pub fn has_state(&self) -> bool {
        self.outcome == Outcome::More || !self.mode_changes.is_empty()
    }
}

/// An action, a list of arguments or a predicate.
#[derive(Clone, Debug)]
pub struct Code {
    /// The rule or terminal that it is part of, if any.
    pub owner: Option<Symbol>,
    /// Where it is written.
    pub place: Place,
    /// Whether it is a predicate, which was taken as true.
    pub is_predicate: bool,
}
