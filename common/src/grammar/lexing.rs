//! How text is cut into a grammar's tokens: the lexer, its modes, and indentation.

use std::fmt;

use super::TerminalId;
use crate::define_id;

/// A way to cut text into tokens. No lexer makes an empty token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lexer {
    /// Among the terminals that the parser can take here, and the ignored ones: the highest
    /// priority, then the longest match, then a keyword over a pattern. Terminals still tied all
    /// stay on the token, and an ignored terminal loses a tie.
    #[default]
    Contextual,
    /// The same among all terminals, whatever the parser expects. Keywords are reserved.
    Longest,
    /// Splits at white space, and a word must spell a terminal. If every terminal is one
    /// character, each character is a word.
    Words,
    /// Every way to cut the text into terminals is in the forest.
    Scannerless,
    /// Every terminal that the parser can take here is tried, each with its one match, and the
    /// parse decides. Ignored text may be skipped, and need not be.
    Dynamic,
}

impl Lexer {
    /// Every lexer.
    pub const ALL: &[Self] =
        &[Self::Contextual, Self::Longest, Self::Words, Self::Scannerless, Self::Dynamic];

    /// Its name in `%lexer` and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Contextual => "contextual",
            Self::Longest => "longest",
            Self::Words => "words",
            Self::Scannerless => "scannerless",
            Self::Dynamic => "dynamic",
        }
    }

    /// The lexer with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|lexer| lexer.name() == name)
    }
}

impl fmt::Display for Lexer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

define_id! {
    /// A mode of the lexer, in which it looks only for some of the terminals. It is made by
    /// [`GrammarBuilder::mode`](super::GrammarBuilder::mode).
    pub ModeId
}

impl ModeId {
    /// The mode named `default`, in which the lexer starts.
    pub const DEFAULT: Self = Self::new(0);
}

/// What a token does to the lexer's stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ModeChange {
    /// Enters a mode, and remembers the present one.
    Push(ModeId),
    /// Goes back to the mode that was last remembered. If there is none, it does nothing.
    Pop,
    /// Enters a mode in place of the present one.
    Switch(ModeId),
}

/// The off-side rule, as Python has it.
///
/// The text of a `newline` token must take in the next line's indentation. If that is deeper than
/// the last, an `indent` token follows. If it is less deep, a `dedent` follows for each level that it
/// closes. Line ends inside brackets are dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indentation {
    terminals: [TerminalId; 3],
    brackets: Option<Vec<[TerminalId; 2]>>,
    tab: usize,
}

impl Indentation {
    /// The rule with these three terminals. Its brackets are the terminals that spell `()`, `[]` and
    /// `{}`.
    pub fn new(newline: TerminalId, indent: TerminalId, dedent: TerminalId) -> Self {
        Self { terminals: [newline, indent, dedent], brackets: None, tab: 8 }
    }

    /// The same rule with other brackets, each an opening terminal and a closing one.
    #[must_use]
    pub fn with_brackets(self, pairs: impl IntoIterator<Item = [TerminalId; 2]>) -> Self {
        Self { brackets: Some(pairs.into_iter().collect()), ..self }
    }

    /// The same rule, under which a tab counts as so many spaces and not as 8.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tab(self, tab: usize) -> Self {
        Self { tab, ..self }
    }

    /// How deep a line is indented that begins with `margin`.
    #[doc(hidden)]
    #[inline]
    pub fn width(&self, margin: &str) -> usize {
        let of = |byte| if byte == b'\t' { self.tab } else { usize::from(byte == b' ') };
        margin.bytes().map(of).fold(0, usize::saturating_add)
    }

    /// Its `newline`, `indent` and `dedent`.
    pub fn terminals(&self) -> [TerminalId; 3] {
        self.terminals
    }

    /// Its brackets, unless they are the usual ones.
    pub fn brackets(&self) -> Option<&[[TerminalId; 2]]> {
        self.brackets.as_deref()
    }
}
