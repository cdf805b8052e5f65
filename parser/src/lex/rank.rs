//! Which of two terminals that match one text the lexer prefers.

use spinney_common::Lexer;
use spinney_common::grammar::{Pattern, Terminal};

/// Of the terminals that match one text, the lexer keeps those of the greatest rank.
///
/// Between matches of different lengths, the length counts after the priority and before being a
/// keyword.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// The terminal's priority, which is compared first.
    pub priority: i32,
    /// Whether its pattern is a keyword, which breaks a tie.
    pub is_keyword: bool,
}

impl Rank {
    /// The rank of a terminal under a lexer.
    pub fn of(terminal: &Terminal, lexer: Lexer) -> Self {
        match lexer {
            // These offer the parser every terminal that matches, so all rank alike.
            Lexer::Words | Lexer::Scannerless | Lexer::Dynamic => Self::default(),
            _ => Self {
                priority: terminal.priority(),
                is_keyword: terminal.pattern().is_some_and(Pattern::is_keyword),
            },
        }
    }
}
