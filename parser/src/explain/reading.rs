//! One way to read an ambiguous span, and the lines of the grammar behind it.

use std::fmt;

use rustc_hash::FxHashSet;
use spinney_common::Forest;
use spinney_common::internal::text::Visible;

use super::advice::advice;
use super::brackets::{bracketed, is_inlined_unit};
use super::declaration::{Conflict, Declaration};
use super::fragment::{Diff, Fragment};
use super::line::GrammarLine;

/// The most lines of the grammar given for one reading.
const MOST_LINES: usize = 3;

/// One way to read the span of an [`Ambiguity`](super::Ambiguity).
///
/// ```
/// let parser = spinney::Parser::from_cfg("S -> N | V\nN -> 'saw'\nV -> 'saw'")?;
/// let explanation = spinney::ambiguity::explain(&parser.parse("saw")?)?;
/// let verb = &explanation.ambiguities()[0].readings()[1];
/// assert_eq!(verb.bracketed(), "(V: saw)");
/// assert_eq!(verb.grammar_lines()[1].place().unwrap().position().line, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    bracketed: String,
    grammar_lines: Vec<GrammarLine>,
    declaration: Option<Declaration>,
    advice: Option<String>,
}

impl Reading {
    /// A reading for each fragment. `taken` is the one that ANTLR would choose.
    pub(super) fn all(forest: &Forest<'_>, diff: &Diff, taken: Option<usize>) -> Vec<Self> {
        let grammar = forest.grammar();
        let used =
            |it: &Fragment| FxHashSet::from_iter(it.vertices.iter().flat_map(|it| it.production));
        let in_all = diff.fragments.iter().map(used).reduce(|a, b| &a & &b).unwrap_or_default();
        let lines = |fragment: &Fragment| {
            let mut listed = in_all.clone();
            let shown = fragment.vertices.iter().filter(|vertex| !is_inlined_unit(grammar, vertex));
            let own = shown.flat_map(|vertex| vertex.production).filter(|&it| listed.insert(it));
            let mut lines: Vec<_> = own.take(MOST_LINES).collect();
            lines.extend(lines.is_empty().then_some(fragment.production));
            lines.into_iter().map(|production| GrammarLine::new(grammar, production)).collect()
        };
        let declarations = Conflict::of(grammar, diff).and_then(|it| it.declarations(grammar));
        let mut declarations = declarations.into_iter().flatten();
        let reading = |((fragment, bracketed), advice): (_, Option<String>)| {
            let declaration = declarations.next();
            let declare = declaration.as_ref().map(|it| format!("to choose it, declare {it}"));
            Self {
                bracketed,
                grammar_lines: lines(fragment),
                declaration,
                advice: declare.or(advice),
            }
        };
        let readings = diff.fragments.iter().zip(bracketed(forest, diff));
        readings.zip(advice(grammar, diff, taken)).map(reading).collect()
    }

    /// The text with brackets around what this reading groups and some other does not, such as
    /// `(1+2)*3`. Where that would not tell the readings apart, the brackets name their rules.
    ///
    /// The brackets are of a kind that the text does not hold. It is one line for people to read:
    /// long stretches are abridged, and control characters are escaped.
    pub fn bracketed(&self) -> &str {
        &self.bracketed
    }

    /// The outermost few alternatives that set it apart. There is at least one.
    pub fn grammar_lines(&self) -> &[GrammarLine] {
        &self.grammar_lines
    }

    /// How to get this reading, in words that fit the grammar's notation, or that ANTLR takes it.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }

    /// The precedence that would leave only this reading, if some would and the notation has any.
    pub fn declaration(&self) -> Option<&Declaration> {
        self.declaration.as_ref()
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.bracketed)?;
        for line in &self.grammar_lines {
            match line.place() {
                Some(place) => write!(f, "\n    {}  {line}", Visible(&place.to_string()))?,
                None => write!(f, "\n    {line}")?,
            }
        }
        self.advice.iter().try_for_each(|advice| write!(f, "\n    {advice}"))
    }
}
