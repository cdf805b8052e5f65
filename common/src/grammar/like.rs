//! The other parsers whose reading of a grammar Spinney can follow.

use std::fmt;

/// Another parser, whose tokens and first tree a grammar is to have.
///
/// The trees that the other parser would pass over stay in the forest. Like Lark, a pattern takes
/// Python's first match, and not the longest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Like {
    /// Lark 1.3 with its Earley parser and its `dynamic` lexer.
    Lark,
    /// Lark 1.3 with its LALR parser, which prefers to shift, and its `contextual` lexer.
    LarkLalr,
    /// ANTLR 4, which takes the first alternative that leads to a parse. Every grammar in its
    /// notation is read so, and no other.
    Antlr,
}

impl Like {
    /// Those that a grammar in Lark's notation can be read like.
    pub const ALL: &[Self] = &[Self::Lark, Self::LarkLalr];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lark => "lark",
            Self::LarkLalr => "lark-lalr",
            Self::Antlr => "antlr",
        }
    }
}

impl fmt::Display for Like {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
