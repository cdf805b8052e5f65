//! The fault that keeps a grammar from loading.

use std::fmt;

use crate::text::{Visible, closest};
use crate::{LimitError, Place};

/// A grammar cannot be used: what is wrong, where, and often how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: String,
    place: Option<Place>,
    help: Option<String>,
    limit: Option<LimitError>,
    others: Vec<GrammarError>,
}

impl GrammarError {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where, if the grammar was read from text.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// A way out.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The limit that the grammar ran into, if that is the fault.
    pub fn limit(&self) -> Option<LimitError> {
        self.0.limit
    }

    /// Further faults that were found with it. If it is a name that is not defined, they are the
    /// other such names, up to a hundred in all.
    pub fn others(&self) -> &[Self] {
        &self.0.others
    }
}

/// Constructors for Spinney's own crates.
#[doc(hidden)]
impl GrammarError {
    pub fn new(message: impl Into<String>) -> Self {
        // Messages quote the grammar, and so do those of the crates that read its patterns.
        let (message, others) = (Visible(&message.into()).to_string(), Vec::new());
        Self(Box::new(Details { message, place: None, help: None, limit: None, others }))
    }

    /// `subject` is what grew too large, such as ``the rule `list` ``.
    pub fn too_large(subject: &str, limit: LimitError) -> Self {
        let mut error = Self::new(format!("{subject} is too large: {limit}"));
        error.0.limit = Some(limit);
        error
    }

    #[must_use]
    pub fn at<'a>(mut self, place: impl Into<Option<&'a Place>>) -> Self {
        self.0.place = place.into().cloned();
        self
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(Visible(&help.into()).to_string());
        self
    }

    #[must_use]
    pub fn with_others(mut self, others: impl IntoIterator<Item = Self>) -> Self {
        self.0.others.extend(others);
        self
    }

    /// Adds "did you mean" if one of the `known` names is close to `name`.
    #[must_use]
    pub fn with_suggestion<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(name, known) {
            Some(closest) => self.with_help(format!("did you mean `{closest}`?")),
            None => self,
        }
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

impl std::error::Error for GrammarError {}
