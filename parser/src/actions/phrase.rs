//! What an action is told about its node.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::{ActionError, Cause};

/// The node or leaf that an action is to give a value.
///
/// ```
/// # use spinney::{Parser, actions::Actions};
/// let parser = Parser::from_lark("pair: WORD \"=\" WORD\n%import common.WORD")?;
/// let actions = Actions::new(parser.grammar()).on("pair", |pair, []| match pair.leaves() {
///     [key, value] if key.text() == "size" => Ok(value.text().to_owned()),
///     leaves => Err(leaves[0].error("unknown key")),
/// })?;
/// assert_eq!(actions.value(&parser.parse("size=big")?.first_tree()?)?, "big");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Phrase<'p> {
    name: &'p str,
    input: &'p str,
    span: Range<usize>,
    pub(super) leaves: Vec<Self>,
}

impl<'p> Phrase<'p> {
    pub(super) fn new(name: &'p str, input: &'p str, span: Range<usize>) -> Self {
        Self { name, input, span, leaves: Vec::new() }
    }

    /// Its alias if it has one, or else the name of its rule or terminal.
    pub fn name(&self) -> &'p str {
        self.name
    }

    /// Its bytes in the input, from its first leaf to its last, hidden ones included.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The text of its [`span`](Self::span).
    pub fn text(&self) -> &'p str {
        self.input.get(self.span()).unwrap_or_default()
    }

    /// Its children that are leaves with no action, from left to right.
    pub fn leaves(&self) -> &[Self] {
        &self.leaves
    }

    /// A failure that points at this phrase. Any other points at the phrase whose action failed.
    pub fn error(&self, cause: impl Into<Cause>) -> Cause {
        ActionError::new(self.input, self.span(), cause.into()).into()
    }
}

/// Phrases of one input are equal when they have the same name and span.
impl PartialEq for Phrase<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.name, &self.span) == (other.name, &other.span)
    }
}

impl Eq for Phrase<'_> {}

impl Hash for Phrase<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name, &self.span).hash(state);
    }
}

impl fmt::Debug for Phrase<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Phrase").field("name", &self.name).field("span", &self.span).finish()
    }
}
