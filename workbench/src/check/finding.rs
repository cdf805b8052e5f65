//! One thing that a check found.

use std::fmt;

use spinney_common::grammar::Symbol;
use spinney_common::{Grammar, Place};

/// Something about one rule or terminal. It prints as `place: severity: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    kind: Kind,
    severity: Severity,
    symbol: Symbol,
    place: Option<Place>,
    message: String,
    help: Option<String>,
    example: Option<String>,
}

impl Finding {
    /// A finding at the definition of `symbol`, as severe as its kind usually is.
    pub(super) fn new(
        kind: Kind,
        grammar: &Grammar,
        symbol: impl Into<Symbol>,
        message: String,
    ) -> Self {
        let symbol = symbol.into();
        let place = match symbol {
            Symbol::Rule(rule) => grammar.rule(rule).place(),
            Symbol::Terminal(terminal) => grammar.terminal(terminal).place(),
        };
        let severity = match kind {
            Kind::LeftRecursion | Kind::Overlap | Kind::Unchecked => Severity::Note,
            Kind::SplitsWord | Kind::Weights | Kind::Code => Severity::Note,
            _ => Severity::Warning,
        };
        Self { kind, severity, symbol, place: place.cloned(), message, help: None, example: None }
    }

    pub(super) fn at(self, place: &Place) -> Self {
        Self { place: Some(place.clone()), ..self }
    }

    pub(super) fn harmless_if(self, is_harmless: bool) -> Self {
        if is_harmless { Self { severity: Severity::Note, ..self } } else { self }
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn with_example(self, text: String) -> Self {
        Self { example: Some(text), ..self }
    }

    /// What sort of thing it is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether it is likely to be a mistake.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The rule or terminal that it is about. Of rules that lead to each other, it is the first.
    pub fn symbol(&self) -> Symbol {
        self.symbol
    }

    /// Where that is defined, or where its code stands, if the grammar was read from text.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// What was found, in a sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// A way to mend it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// A shortest text that both its terminal and another match.
    pub fn example(&self) -> Option<&str> {
        self.example.as_deref()
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        write!(f, "{}: {}", self.severity.name(), self.message)?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

/// How much a [`Finding`] matters. The lesser matters more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Most likely a mistake, though it stops no parse.
    Warning,
    /// Usual in a sound grammar.
    Note,
}

impl Severity {
    /// `warning` or `note`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// What sort of thing a [`Finding`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A rule has no alternative, a bare word of BNF is a terminal and looks meant for a rule, or
    /// none of ANTLR's lexer rules makes a token.
    Undefined,
    /// The start rule does not lead to a rule, or no rule mentions a terminal.
    Unused,
    /// A rule derives no sequence of terminals.
    Unproductive,
    /// A rule can derive itself alone, or repeats a rule that can be empty.
    Cycle,
    /// The lexer can make no token of a terminal.
    NeverWins,
    /// A terminal matches the empty string, of which no lexer makes a token.
    MatchesEmpty,
    /// A rule can begin with itself.
    LeftRecursion,
    /// Two terminals match the same text.
    Overlap,
    /// The terminals were not compared, because their automaton exceeds its limit.
    Unchecked,
    /// An ignored terminal takes text that a terminal of the rules matches too.
    Swallowed,
    /// A keyword can end in the middle of a word, as `"from"` does in `fromage`.
    SplitsWord,
    /// The weights of a rule's alternatives do not sum to one, or one alternative has two.
    Weights,
    /// A built-in rule uses one that the grammar has defined anew.
    Redefined,
    /// An ANTLR grammar has actions or arguments, which are skipped.
    Code,
    /// It has a semantic predicate, which is taken as true.
    Predicate,
}

impl Kind {
    /// Its name in JSON, such as `left-recursion`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Undefined => "undefined",
            Self::Unused => "unused",
            Self::Unproductive => "unproductive",
            Self::Cycle => "cycle",
            Self::NeverWins => "never-wins",
            Self::MatchesEmpty => "matches-empty",
            Self::LeftRecursion => "left-recursion",
            Self::Overlap => "overlap",
            Self::Unchecked => "unchecked",
            Self::Swallowed => "swallowed",
            Self::SplitsWord => "splits-word",
            Self::Weights => "weights",
            Self::Redefined => "redefined",
            Self::Code => "code",
            Self::Predicate => "predicate",
        }
    }
}
