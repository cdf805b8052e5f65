//! How a command ends: its exit status, and what is said if it fails.

use std::io;

use spinney::{GrammarError, LimitError, ParseError, SyntaxError};

use crate::args::advice_on;
use crate::diagnostic::{Diagnostic, Excerpt};
use crate::output::Output;

/// The exit status. With several inputs, the greatest is the one returned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    #[default]
    Success = 0,
    /// An input was rejected, or the command found what it looks for.
    Found = 1,
    /// Wrong usage, an unreadable file, or a grammar that does not load.
    Fault = 2,
    Limit = 3,
}

/// What a command, or its job on one input, returns.
pub(crate) type Outcome = Result<Status, Failure>;

/// Why a command, or its job on one input, stopped short.
#[derive(Debug)]
pub(crate) enum Failure {
    Rejected(SyntaxError),
    Limit(LimitError),
    /// Results could not be written. An error in reading is a [`fault`](Self::fault).
    Write(io::Error),
    Other(Status, Diagnostic),
}

impl Failure {
    /// A failure with [`Status::Fault`].
    pub(crate) fn fault(diagnostic: Diagnostic) -> Self {
        Self::Other(Status::Fault, diagnostic)
    }

    /// Its exit status and its message. A closed pipe has none: the reader has all that it wanted.
    pub(crate) fn describe(self) -> (Status, Option<Diagnostic>) {
        let (status, diagnostic) = match self {
            Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return (Status::Success, None);
            }
            Self::Write(error) => {
                (Status::Fault, Diagnostic::error(format!("cannot write the results: {error}")))
            }
            Self::Rejected(error) => (Status::Found, Diagnostic::error(error.to_string())),
            Self::Limit(limit) => {
                (Status::Limit, Diagnostic::error(limit.to_string()).helps(advice_on(limit)))
            }
            Self::Other(status, diagnostic) => (status, diagnostic),
        };
        (status, Some(diagnostic))
    }

    /// Changes its diagnostic, if it is of the kind that holds one.
    pub(crate) fn amend(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        match self {
            Self::Other(status, diagnostic) => Self::Other(status, change(diagnostic)),
            other => other,
        }
    }

    /// Says what went wrong, and returns the exit status.
    pub(crate) fn report(self, out: &mut Output) -> Status {
        let (status, diagnostic) = self.describe();
        diagnostic.into_iter().for_each(|diagnostic| out.say(diagnostic));
        status
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}

impl From<LimitError> for Failure {
    fn from(limit: LimitError) -> Self {
        Self::Limit(limit)
    }
}

impl From<ParseError> for Failure {
    fn from(error: ParseError) -> Self {
        match error {
            ParseError::Syntax(error) => Self::Rejected(error),
            ParseError::Limit(limit) => Self::Limit(limit),
            other => Self::fault(Diagnostic::error(other.to_string())),
        }
    }
}

impl From<GrammarError> for Failure {
    fn from(error: GrammarError) -> Self {
        let excerpt = error.place().map(|place| Excerpt::at(place, ""));
        // A grammar that is too deep or too large does not load. The other limits bound work.
        let status = match error.limit() {
            Some(LimitError::Memory(_) | LimitError::Steps(_) | LimitError::Timeout(_)) => {
                Status::Limit
            }
            _ => Status::Fault,
        };
        Self::Other(
            status,
            Diagnostic::error(error.message())
                .excerpts(excerpt)
                .helps(error.help())
                .helps(error.limit().and_then(advice_on)),
        )
    }
}
