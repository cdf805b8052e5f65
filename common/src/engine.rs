//! What every engine does.
//!
//! An [`Engine`] starts a [`Run`], which takes tokens from left to right. The end of the input is
//! one more token, [`CompiledGrammar::end`], so an input is a sentence exactly when that token is
//! taken.

use std::fmt::Debug;

pub use crate::chart::Goal;
pub use crate::compiled::{CompiledGrammar, TokenClass};
use crate::grammar::TerminalId;
use crate::meter::Meter;
pub use crate::meter::Work;
use crate::{Forest, LimitError, Limits};

/// A parsing algorithm, prepared for one grammar. It may run on many threads at once.
///
/// Only Spinney's own crates implement this trait and [`Run`], and both may gain methods.
pub trait Engine: Debug + Send + Sync {
    /// Begins an input.
    fn start(&self, goal: Goal, limits: &Limits) -> Box<dyn Run + '_>;
}

/// One input being read. After a [`LimitError`], its answers mean nothing.
pub trait Run {
    /// Reads a token. If no sentence goes on that way, returns `false` and changes nothing.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError>;

    /// Reads tokens up to the first that is refused, and returns how many it read.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    fn feed_all(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        for (read, &token) in tokens.iter().enumerate() {
            if !self.feed(token)? {
                return Ok(read);
            }
        }
        Ok(tokens.len())
    }

    /// The terminals that [`feed`](Self::feed) would take, in rising order.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError>;

    /// The parses, if the goal is more than a verdict and the end of the input has been read.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError>;

    /// The same, for a caller who will not ask again. That may spare a copy.
    #[doc(hidden)]
    fn take_forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        self.forest()
    }

    /// What the run has cost so far.
    fn work(&self) -> Work;

    /// Lets the lexer charge its own work to the same limits.
    #[doc(hidden)]
    fn meter(&mut self) -> &mut Meter;
}
