//! Why an input has no value.

use std::error::Error;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use spinney_common::internal::text::Visible;
use spinney_common::{LimitError, Position};

use super::Phrase;
use crate::ParseError;

/// What an action fails with. `?` makes one from any error, and `.into()` from a string.
pub type Cause = Box<dyn Error + Send + Sync>;

/// An input has no value.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ValueError {
    /// It was not parsed, for a reason other than a limit.
    #[error(transparent)]
    Parse(ParseError),
    /// An action failed, is missing, or was given the wrong number of values.
    #[error(transparent)]
    Action(#[from] ActionError),
    /// A limit was reached.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// A [`TypedParser`](crate::combinator::TypedParser) was given a tree that is not its own.
    #[error("the tree comes from another grammar, or from another start rule")]
    ForeignTree,
}

impl From<ParseError> for ValueError {
    fn from(error: ParseError) -> Self {
        match error {
            ParseError::Limit(limit) => Self::Limit(limit),
            other => Self::Parse(other),
        }
    }
}

/// A stretch of the input has no value. It prints as `line:column: cause`.
///
/// ```
/// use spinney::actions::{Actions, ValueError};
///
/// let parser = spinney::Parser::from_lark("start: \"#\" BYTE\nBYTE: /[0-9]+/")?;
/// let actions = Actions::<u8>::new(parser.grammar()).on("BYTE", |it, []| Ok(it.text().parse()?))?;
/// let value = actions.value(&parser.parse("#256")?.first_tree()?);
/// let Err(ValueError::Action(error)) = value else { unreachable!() };
/// assert_eq!(error.span(), 1..4);
/// assert!(error.cause().is::<std::num::ParseIntError>());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ActionError {
    span: Range<usize>,
    position: Position,
    cause: Arc<dyn Error + Send + Sync>,
}

impl ActionError {
    /// A cause that has a place already keeps it.
    pub(crate) fn new(text: &str, span: Range<usize>, cause: Cause) -> Self {
        match cause.downcast::<Self>() {
            Ok(placed) => *placed,
            Err(cause) => {
                Self { position: Position::of(text, span.start), span, cause: cause.into() }
            }
        }
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        self.position
    }

    /// What the action failed with.
    pub fn cause(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.cause
    }
}

impl fmt::Display for ActionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position, self.cause)
    }
}

impl Error for ActionError {
    /// The cause is part of the message, so the chain goes on beneath it.
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.cause.source()
    }
}

/// Why a phrase has no value. A forest can have many, so none finds its line until it is reported.
pub(super) struct Failure {
    span: Range<usize>,
    cause: Cause,
    /// The fault lies with the actions, and not with the input.
    pub(super) is_misuse: bool,
}

impl Failure {
    pub(super) fn refusal(phrase: &Phrase<'_>, cause: Cause) -> Self {
        Self { span: phrase.span(), cause, is_misuse: false }
    }

    pub(super) fn no_action(phrase: &Phrase<'_>) -> Self {
        Self::misuse(phrase, format!("there is no action for `{}`", Visible(phrase.name())))
    }

    pub(super) fn wrong_count(phrase: &Phrase<'_>, taken: usize, given: usize) -> Self {
        let (name, values) = (Visible(phrase.name()), if taken == 1 { "value" } else { "values" });
        let help = match phrase.leaves().first().filter(|_| given < taken) {
            Some(leaf) => format!(" (`{}` has no action, and so no value)", Visible(leaf.name())),
            None => String::new(),
        };
        Self::misuse(
            phrase,
            format!("the action for `{name}` takes {taken} {values}, not {given}{help}"),
        )
    }

    pub(super) fn located(self, text: &str) -> ValueError {
        ActionError::new(text, self.span, self.cause).into()
    }

    fn misuse(phrase: &Phrase<'_>, message: String) -> Self {
        Self { span: phrase.span(), cause: message.into(), is_misuse: true }
    }
}
