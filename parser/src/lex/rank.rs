//! Which of two terminals that match one text the lexer prefers.

use spinney_common::Lexer;
use spinney_common::grammar::{Pattern, Terminal};

/// Of the terminals that match one text, the lexer keeps those of the greatest rank.
///
/// Between matches of different lengths, the length counts after the priority and before the
/// tie-break.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// The terminal's priority, which is compared first.
    pub priority: i32,
    /// This is 1 for a keyword and 0 for another pattern. In ANTLR, the earlier rule has more.
    pub tie_break: u32,
}

impl Rank {
    /// The rank of a terminal under a lexer.
    pub fn of(terminal: &Terminal, lexer: Lexer) -> Self {
        match lexer {
            // These offer the parser every terminal that matches, so all rank alike.
            Lexer::Words | Lexer::Scannerless | Lexer::Dynamic => Self::default(),
            _ if terminal.lexer_rule().is_some() => {
                Self { priority: 0, tie_break: !terminal.turn() }
            }
            _ => Self {
                priority: terminal.priority(),
                tie_break: terminal.pattern().is_some_and(Pattern::is_keyword).into(),
            },
        }
    }
}
