//! Terminals and the text that they match.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::antlr::LexerRule;
use super::{ModeChange, ModeId, Precedence};
use crate::{Place, define_id};

define_id! {
    /// A terminal of a grammar.
    pub TerminalId
}

/// A kind of token.
///
/// The `set_` methods are reached through [`GrammarBuilder::terminal_mut`](super::GrammarBuilder).
#[derive(Clone, Debug)]
pub struct Terminal {
    name: String,
    pattern: Option<Pattern>,
    priority: i32,
    ignored: bool,
    precedence: Option<Precedence>,
    place: Option<Place>,
    /// Empty if it is only in the default mode.
    modes: Vec<ModeId>,
    mode_change: Option<ModeChange>,
    turn: u32,
    name_in_lark: Option<Box<str>>,
    is_always_lexed: bool,
    lexer_rule: Option<LexerRule>,
}

impl Terminal {
    pub(super) fn new(name: &str, pattern: Option<Pattern>) -> Self {
        Self {
            name: name.to_owned(),
            pattern,
            priority: 0,
            ignored: false,
            precedence: None,
            place: None,
            modes: Vec::new(),
            mode_change: None,
            turn: 0,
            name_in_lark: None,
            is_always_lexed: false,
            lexer_rule: None,
        }
    }

    /// The type of its tokens in Lark, which makes up names for strings and patterns.
    #[doc(hidden)]
    pub fn name_in_lark(&self) -> &str {
        self.name_in_lark.as_deref().unwrap_or(&self.name)
    }

    #[doc(hidden)]
    pub fn set_name_in_lark(&mut self, name: &str) -> &mut Self {
        self.name_in_lark = Some(name.into());
        self
    }

    /// Whether the lexer knows it even if no sentence has it.
    #[doc(hidden)]
    pub fn is_always_lexed(&self) -> bool {
        self.is_always_lexed
    }

    #[doc(hidden)]
    pub fn set_always_lexed(&mut self) -> &mut Self {
        self.is_always_lexed = true;
        self
    }

    /// One of the terminals whose ids follow those of every grammar's own.
    #[cold]
    pub(super) fn reserved(index: usize) -> &'static Self {
        static RESERVED: LazyLock<[Terminal; 2]> =
            LazyLock::new(|| ["end of input", "skipped"].map(|name| Terminal::new(name, None)));
        &RESERVED[index]
    }

    /// A copy with only what the lexer needs.
    pub(super) fn for_lexicon(&self) -> Self {
        Self { precedence: None, place: None, ..self.clone() }
    }

    pub(super) fn leave_modes(&mut self) {
        (self.modes, self.mode_change) = Default::default();
    }

    /// The modes that it is in or leads to.
    pub(super) fn named_modes(&self) -> impl Iterator<Item = ModeId> {
        self.modes.iter().copied().chain(match self.mode_change {
            Some(ModeChange::Push(mode) | ModeChange::Switch(mode)) => Some(mode),
            Some(ModeChange::Pop) | None => None,
        })
    }

    /// Its name. One that was given none is called as it is written: `"+"` or `/\d+/`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that it matches. Without a pattern, only the caller's own tokens can be of it, and
    /// those that ANTLR's `type` gives it. The pattern of a recursive lexer rule leaves out what nests.
    pub fn pattern(&self) -> Option<&Pattern> {
        self.pattern.as_ref()
    }

    /// A higher priority wins over a longer match. The default is 0.
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// Whether its text may stand between any two tokens.
    pub fn is_ignored(&self) -> bool {
        self.ignored
    }

    /// Its level as an operator.
    pub fn precedence(&self) -> Option<Precedence> {
        self.precedence
    }

    /// Where it is defined, or first written if it has no definition.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// The modes in which the lexer looks for it. By default that is only [`ModeId::DEFAULT`].
    pub fn modes(&self) -> &[ModeId] {
        if self.modes.is_empty() { &[ModeId::DEFAULT] } else { &self.modes }
    }

    /// What each of its tokens does to the lexer's mode.
    pub fn mode_change(&self) -> Option<ModeChange> {
        self.mode_change
    }

    /// How many terminals a lexer [like](super::Like) another parser's tries before this one.
    #[doc(hidden)]
    pub fn turn(&self) -> u32 {
        self.turn
    }

    /// In ANTLR's notation, the lexer rule that has its name.
    #[doc(hidden)]
    #[inline]
    pub fn lexer_rule(&self) -> Option<&LexerRule> {
        self.lexer_rule.as_ref()
    }

    #[doc(hidden)]
    pub fn set_lexer_rule(&mut self, rule: LexerRule) -> &mut Self {
        self.lexer_rule = Some(rule);
        self
    }

    /// Sets the [`modes`](Self::modes). With none, it is in the default one.
    pub fn set_modes(&mut self, modes: impl IntoIterator<Item = ModeId>) -> &mut Self {
        self.modes = modes.into_iter().collect();
        self
    }

    /// Sets the [`mode_change`](Self::mode_change).
    pub fn set_mode_change(&mut self, change: ModeChange) -> &mut Self {
        self.mode_change = Some(change);
        self
    }

    #[doc(hidden)]
    pub fn set_turn(&mut self, turn: u32) -> &mut Self {
        self.turn = turn;
        self
    }

    /// Sets the [`priority`](Self::priority).
    pub fn set_priority(&mut self, priority: i32) -> &mut Self {
        self.priority = priority;
        self
    }

    /// Sets whether it [`is_ignored`](Self::is_ignored).
    pub fn set_ignored(&mut self, ignored: bool) -> &mut Self {
        self.ignored = ignored;
        self
    }

    /// Sets the [`precedence`](Self::precedence).
    pub fn set_precedence(&mut self, precedence: Precedence) -> &mut Self {
        self.precedence = Some(precedence);
        self
    }

    /// Sets the [`place`](Self::place).
    pub fn set_place(&mut self, place: Place) -> &mut Self {
        self.place = Some(place);
        self
    }
}

/// The text that a terminal matches.
///
/// ```
/// # use spinney_common::grammar::Pattern;
/// assert_eq!(Pattern::literal("a+").to_regex(), r"a\+");
/// assert!(Pattern::keyword("(?i)select|from").is_keyword());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    text: String,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Literal,
    Keyword,
    Regex,
}

impl Pattern {
    /// Exactly this text. It is a keyword.
    pub fn literal(text: &str) -> Self {
        Self { text: text.to_owned(), kind: Kind::Literal }
    }

    /// A regular expression in the syntax of the `regex` crate, with look-around and
    /// back-references too. It is checked when a parser is built.
    pub fn regex(source: &str) -> Self {
        Self { text: source.to_owned(), kind: Kind::Regex }
    }

    /// A regular expression that stands for literal strings, and so wins a tie with other patterns.
    pub fn keyword(source: &str) -> Self {
        Self { text: source.to_owned(), kind: Kind::Keyword }
    }

    /// Whether it wins a tie with a pattern that is no keyword.
    pub fn is_keyword(&self) -> bool {
        self.kind != Kind::Regex
    }

    /// Its text, if it is a [`literal`](Self::literal).
    pub fn as_literal(&self) -> Option<&str> {
        (self.kind == Kind::Literal).then_some(&self.text)
    }

    /// A regular expression for what it matches.
    pub fn to_regex(&self) -> Cow<'_, str> {
        let Some(text) = self.as_literal() else { return Cow::Borrowed(&self.text) };
        let escape = |c| r"\.+*?()|[]{}^$#&-~".contains(c).then_some('\\').into_iter().chain([c]);
        text.chars().flat_map(escape).collect()
    }
}
