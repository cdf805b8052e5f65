//! Rules and their alternatives.

use super::{Expr, TerminalId};
use crate::{Place, define_id};

define_id! {
    /// A rule of a grammar.
    pub RuleId
}

/// A name and the alternatives that derive it.
///
/// The `set_` methods are reached through [`GrammarBuilder::rule_mut`](super::GrammarBuilder).
#[derive(Clone, Debug)]
pub struct Rule {
    name: String,
    label: Option<String>,
    pub(super) alternatives: Vec<Alternative>,
    priority: i32,
    shape: Shape,
    keeps_tokens: bool,
    pub(super) token: Option<TerminalId>,
    place: Option<Place>,
}

impl Rule {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            label: None,
            alternatives: Vec::new(),
            priority: 0,
            shape: Shape::Keep,
            keeps_tokens: false,
            token: None,
            place: None,
        }
    }

    /// Its name, which no other rule has.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a tree calls its nodes. This is its name, unless it is an instance of a template.
    pub fn label(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.name)
    }

    /// Its alternatives, in written order.
    #[inline]
    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// How much the first tree favours its nodes. The default is 0.
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// How a shaped tree shows its nodes.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The terminal whose leaves take the place of its nodes, if it has been made a token.
    #[doc(hidden)]
    pub fn token(&self) -> Option<TerminalId> {
        self.token
    }

    /// Whether its nodes are [placeholders](Shape::Placeholder).
    #[doc(hidden)]
    #[inline]
    pub fn is_placeholder(&self) -> bool {
        self.shape == Shape::Placeholder
            && matches!(&self.alternatives[..], [only] if only.body.symbols().next().is_none())
    }

    /// Where its name stands in its definition.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// Sets the [`label`](Self::label).
    pub fn set_label(&mut self, label: &str) -> &mut Self {
        self.label = Some(label.to_owned());
        self
    }

    /// Sets the [`priority`](Self::priority).
    pub fn set_priority(&mut self, priority: i32) -> &mut Self {
        self.priority = priority;
        self
    }

    /// Sets the [`shape`](Self::shape).
    pub fn set_shape(&mut self, shape: Shape) -> &mut Self {
        self.shape = shape;
        self
    }

    /// Sets the [`place`](Self::place).
    pub fn set_place(&mut self, place: Place) -> &mut Self {
        self.place = Some(place);
        self
    }

    /// Whether it is written as Lark's `!rule`. Its alternatives already say what that hides.
    #[doc(hidden)]
    pub fn keeps_tokens(&self) -> bool {
        self.keeps_tokens
    }

    #[doc(hidden)]
    pub fn set_keeps_tokens(&mut self, keeps_tokens: bool) -> &mut Self {
        self.keeps_tokens = keeps_tokens;
        self
    }
}

/// How a shaped tree shows the nodes of a rule. Shaping never changes the number of trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// The node shows.
    #[default]
    Keep,
    /// Its children take its place, as for Lark's `_rule`.
    Inline,
    /// An only child takes its place unless it has an alias, as for Lark's `?rule`.
    InlineSingle,
    /// The node is a leaf that stands for something left out, as Lark's `None` does for a missing
    /// `[item]`. This holds only for a rule whose one alternative is empty.
    Placeholder,
}

/// One way to derive a rule.
///
/// A node belongs to the first alternative with its alias that fits its children. Alternatives that
/// are made by combinators also stay apart if their `map`s or their weights differ.
#[derive(Clone, Debug)]
pub struct Alternative {
    body: Expr,
    alias: Option<String>,
    reading: u32,
    weight: f64,
    precedence: Option<Precedence>,
    place: Option<Place>,
}

impl Alternative {
    /// An alternative of weight 1 with no alias.
    pub fn new(body: Expr) -> Self {
        Self { body, alias: None, reading: 0, weight: 1.0, precedence: None, place: None }
    }

    /// Gives its nodes a name of their own.
    #[must_use]
    pub fn with_alias(self, alias: &str) -> Self {
        Self { alias: Some(alias.to_owned()), ..self }
    }

    /// Keeps it apart from alternatives with another number, as an alias would, but names no node.
    #[doc(hidden)]
    #[must_use]
    pub fn with_reading(self, reading: u32) -> Self {
        Self { reading, ..self }
    }

    /// Of the alternatives that fit some children and agree in this, only the first has a node.
    #[doc(hidden)]
    pub fn identity(&self) -> (Option<&str>, u32) {
        (self.alias(), self.reading)
    }

    /// Sets its weight, which must be finite and not negative.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Gives it this level in place of its last terminal's, as `%prec` does.
    #[must_use]
    pub fn with_precedence(self, precedence: Precedence) -> Self {
        Self { precedence: Some(precedence), ..self }
    }

    /// Records where it is written.
    #[must_use]
    pub fn with_place(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// The children that it allows.
    pub fn body(&self) -> &Expr {
        &self.body
    }

    /// The name that its nodes have in place of the rule's.
    pub fn alias(&self) -> Option<&str> {
        self.alias.as_deref()
    }

    /// The factor that each of its nodes adds to the weight of a tree.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The level that `%prec` gave it.
    pub fn precedence(&self) -> Option<Precedence> {
        self.precedence
    }

    /// Where it is written.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

impl From<Expr> for Alternative {
    fn from(body: Expr) -> Self {
        Self::new(body)
    }
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a = b = c` is `a = (b = c)`.
    Right,
    /// `a < b < c` is no sentence.
    None,
}

/// A level of precedence, made by [`GrammarBuilder::level`](super::GrammarBuilder::level). The
/// greater of two levels binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precedence {
    pub(super) level: u32,
    pub(super) associativity: Associativity,
}

impl Precedence {
    /// How operators of this level group.
    pub fn associativity(self) -> Associativity {
        self.associativity
    }
}
