//! The report on an ambiguous input.

use std::fmt;
use std::ops::Range;

use spinney_common::grammar::RuleId;
use spinney_common::internal::text::Visible;
use spinney_common::{Forest, Position};

use super::brackets::excerpt;
use super::cause::Cause;
use super::fragment::Diff;
use super::reading::Reading;

/// The most repeats whose positions are printed.
const MOST_POSITIONS: usize = 3;

/// Why an input has several trees, from [`explain`](super::explain). It borrows nothing.
///
/// ```
/// let parser = spinney::Parser::from_lark(r#"e: e "-" e | /[0-9]/"#)?;
/// let explanation = spinney::ambiguity::explain(&parser.parse("3-2-1")?)?;
/// assert_eq!(explanation.to_string(), r#"1:1: `e` has 2 readings of `3-2-1`
///   (3-2)-1
///     1:4  e: e "-" e
///     to choose it, declare `%left "-"`
///   3-(2-1)
///     1:4  e: e "-" e
///     to choose it, declare `%right "-"`"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Explanation(Box<[Ambiguity]>);

impl Explanation {
    pub(super) fn new(ambiguities: Vec<Ambiguity>) -> Self {
        Self(ambiguities.into())
    }

    /// Each kind of ambiguity, in the order that they first occur.
    pub fn ambiguities(&self) -> &[Ambiguity] {
        &self.0
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, rest @ ..] = &*self.0 else { return f.write_str("the input has one tree") };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|ambiguity| write!(f, "\n\n{ambiguity}"))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Explanation({self})")
    }
}

impl std::error::Error for Explanation {}

/// A rule with several ways to derive one span, and every span where that is so in the same way.
/// See [`explain`](super::explain) for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    rule: RuleId,
    rule_name: String,
    excerpt: String,
    readings: Vec<Reading>,
    reading_count: usize,
    example: Occurrence,
    occurrences: Vec<Occurrence>,
    pub(crate) cause: Cause,
}

impl Ambiguity {
    /// The ambiguity of `diff`, which shows some of the readings of `example`.
    pub(super) fn new(
        forest: &Forest<'_>,
        diff: &Diff,
        readings: Vec<Reading>,
        reading_count: usize,
        example: Occurrence,
        occurrences: Vec<Occurrence>,
    ) -> Self {
        Self {
            rule: diff.rule(),
            rule_name: forest.grammar().name(diff.rule()).to_owned(),
            excerpt: excerpt(forest, example.span()),
            cause: Cause::of(diff),
            readings,
            reading_count,
            example,
            occurrences,
        }
    }

    /// The rule at which the readings part.
    pub fn rule(&self) -> RuleId {
        self.rule
    }

    /// The shortest of the [`occurrences`](Self::occurrences), which the readings show.
    pub fn example(&self) -> &Occurrence {
        &self.example
    }

    /// Every span of this kind, from left to right.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }

    /// The readings of the example: at least two, and only the first few if there are many.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// How many readings the example has.
    pub fn reading_count(&self) -> usize {
        self.reading_count
    }
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (position, rule) = (self.example.position, Visible(&self.rule_name));
        write!(f, "{position}: `{rule}` has {} readings of ", self.reading_count)?;
        match &*self.excerpt {
            "" => f.write_str("the empty text")?,
            excerpt => write!(f, "`{excerpt}`")?,
        }
        self.readings.iter().try_for_each(|reading| write!(f, "\n  {reading}"))?;
        if self.reading_count > self.readings.len() {
            write!(f, "\n  and {} more", self.reading_count - self.readings.len())?;
        }
        let repeats = self.occurrences.iter().filter(|&it| *it != self.example);
        for (index, repeat) in repeats.take(MOST_POSITIONS).enumerate() {
            write!(f, "{}{}", if index == 0 { "\n  likewise at " } else { ", " }, repeat.position)?;
        }
        match self.occurrences.len().saturating_sub(1 + MOST_POSITIONS) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// A place where an [`Ambiguity`] occurs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    position: Position,
    span: Range<usize>,
}

impl Occurrence {
    pub(super) fn new(position: Position, span: Range<usize>) -> Self {
        Self { position, span }
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        self.position
    }
}
