//! Reporting the outcome of each input, and keeping the worst status.

use std::fmt;

use spinney::{Parser, SyntaxError};
use spinney_common::internal::text::Visible;

use crate::args::InputArgs;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome, Status};
use crate::hints::Hints;
use crate::input::Input;
use crate::output::Output;

/// The rejections that are shown with their source and hints. Later ones get a line each.
pub(super) const SHOWN_IN_FULL: usize = 10;

pub(super) struct Reporter<'a> {
    hints: Hints<'a>,
    status: Status,
    rejections: usize,
    is_interactive: bool,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(args: &'a InputArgs, parser: &Parser) -> Self {
        let hints = Hints::new(args, parser);
        Self {
            hints,
            status: Status::Success,
            rejections: 0,
            is_interactive: Output::is_interactive(),
        }
    }

    pub(super) fn status(&self) -> Status {
        self.status
    }

    /// Takes the outcome of a job. Only a failure to write ends the batch.
    pub(super) fn add(
        &mut self,
        input: &Input<'_>,
        outcome: Outcome,
        out: &mut Output,
    ) -> Result<(), Failure> {
        match outcome {
            Ok(status) => self.status = self.status.max(status),
            Err(Failure::Rejected(error)) => self.reject(input, &error, out),
            Err(failure) => self.fail(Some(&input.to_string()), failure, out)?,
        }
        Ok(())
    }

    /// Reports a failure that has no position in the text. `subject` names the input.
    pub(super) fn fail(
        &mut self,
        subject: Option<&str>,
        failure: Failure,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let hint = match failure {
            Failure::Write(_) => return Err(failure),
            Failure::Limit(limit) => self.hints.on_limit(limit),
            _ => None,
        };
        let (status, diagnostic) = failure.describe();
        self.status = self.status.max(status);
        if let Some(diagnostic) = diagnostic {
            out.say(subject.into_iter().fold(diagnostic.helps(hint), Diagnostic::about));
        }
        Ok(())
    }

    fn reject(&mut self, input: &Input<'_>, error: &SyntaxError, out: &mut Output) {
        self.status = self.status.max(Status::Found);
        self.rejections += 1;
        if self.rejections <= SHOWN_IN_FULL {
            out.say(self.hints.explain(input, error));
        } else {
            self.reject_briefly(&OneLineError(input, error).to_string(), out);
        }
    }

    /// Takes a rejection that comes after those shown in full, as its [`OneLineError`].
    pub(super) fn reject_briefly(&self, line: &str, out: &mut Output) {
        out.say_briefly(line, self.is_interactive);
    }
}

/// Prints a rejection in one line.
pub(super) struct OneLineError<'a>(pub(super) &'a Input<'a>, pub(super) &'a SyntaxError);

impl fmt::Display for OneLineError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(input, error) = self;
        let (file, position) = (Visible(input.name), input.locate(error.position()));
        write!(f, "{file}:{position}: error: {}; {}", error.message(), error.expectation())
    }
}
