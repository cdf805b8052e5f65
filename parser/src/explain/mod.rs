//! Finding the smallest ambiguous spans of a forest, and grouping those that are alike.

mod advice;
pub(crate) mod ambiguous;
mod brackets;
pub(crate) mod cause;
mod declaration;
mod explanation;
mod fragment;
mod line;
mod reading;

use std::ops::Range;

use rustc_hash::FxHashMap;
use spinney_common::forest::Derivation;
use spinney_common::grammar::Symbol;
use spinney_common::internal::{Locator, Meter};
use spinney_common::{Forest, LimitError, Position};

pub use declaration::Declaration;
pub use explanation::{Ambiguity, Explanation, Occurrence};
pub use line::GrammarLine;
pub use reading::Reading;

use ambiguous::{AmbiguousNode, Production, ambiguous_nodes};
use brackets::without_gap;
use declaration::{Conflict, Operator};
use fragment::{Diff, Fragment};

/// The most readings of one span that are compared and shown.
const MOST_READINGS: usize = 4;

/// The smallest ambiguous spans of a forest, with their readings.
///
/// A span is left out if its readings differ in a shorter ambiguous span, which is the one to
/// settle first: for `1+2*3-4` it gives `1+2*3` and `2*3-4`. An ambiguous span that all its
/// readings share hides nothing. The result is empty only if the forest has one tree.
///
/// It visits no trees, so it takes time about linear in the [size](Forest::size) of the forest,
/// cyclic or not.
///
/// ```
/// let parser = spinney::Parser::from_lark(r#"e: e "+" e | /[0-9]/"#)?;
/// let explanation = spinney::ambiguity::explain(&parser.parse("1+2+3+4+5")?)?;
/// let [sum] = explanation.ambiguities() else { unreachable!() };
/// assert_eq!(sum.occurrences().len(), 3);
/// assert_eq!(sum.readings()[0].bracketed(), "(1+2)+3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If one of the limits of the parse is reached.
pub fn explain(forest: &Forest<'_>) -> Result<Explanation, LimitError> {
    let mut meter = forest.meter();
    let mut groups = FxHashMap::<GroupKey, Group<'_, '_>>::default();
    for ambiguous in ambiguous_nodes(forest, &mut meter)? {
        let mut derivations: Vec<_> = ambiguous.node.derivations().take(MOST_READINGS).collect();
        derivations.sort_by_key(|derivation| derivation.alternative_index());
        let Some(diff) = Diff::if_smallest(ambiguous, &derivations, &mut meter)? else {
            continue;
        };
        let span = without_gap(forest, diff.span.clone());
        let reading_count = ambiguous.node.derivations().len();
        let example = Example { span, reading_count, diff, derivations };
        let key = GroupKey::of(forest, &example.diff);
        match groups.get_mut(&key) {
            Some(group) => group.add(example),
            None => drop(groups.insert(key, Group::new(example))),
        }
    }

    let mut groups: Vec<_> = groups.into_iter().collect();
    for (_, group) in &mut groups {
        group.spans.sort_unstable_by_key(|span| (span.start, span.end));
        group.spans.dedup();
    }
    let first = |group: &Group<'_, '_>| (group.spans[0].start, group.spans[0].end);
    groups.sort_unstable_by(|a, b| (first(&a.1), &a.0).cmp(&(first(&b.1), &b.0)));

    let starts = groups.iter().flat_map(|(_, group)| &group.spans).map(|span| span.start);
    let positions = positions(forest.text(), starts.collect());
    let locate = |span: Range<usize>| Occurrence::new(positions[&span.start], span);
    let mut taken = antlr_choice(forest);
    let describe = |(_, Group { example, spans }): (_, Group<'_, '_>)| {
        let Example { span, reading_count, diff, derivations } = example;
        let readings = Reading::all(forest, &diff, taken(&derivations)?);
        let occurrences = spans.into_iter().map(locate).collect();
        Ok(Ambiguity::new(forest, &diff, readings, reading_count, locate(span), occurrences))
    };
    groups.into_iter().map(describe).collect::<Result<_, _>>().map(Explanation::new)
}

/// A function that says which of some derivations ANTLR would take, if the grammar is one of its.
fn antlr_choice(
    forest: &Forest<'_>,
) -> impl FnMut(&[Derivation<'_, '_>]) -> Result<Option<usize>, LimitError> {
    let mut preference = forest.grammar().antlr().map(|_| forest.preference());
    move |derivations| preference.as_mut().map_or(Ok(None), |it| it(derivations))
}

/// What two ambiguous spans have in common if one is a repeat of the other.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct GroupKey {
    /// The production of each reading, and within one production the child at which it parts.
    readings: Vec<(Production, Option<Symbol>)>,
    /// One production may hold several operators.
    operators: Option<(Operator, Operator)>,
}

impl GroupKey {
    fn of(forest: &Forest<'_>, diff: &Diff) -> Self {
        let reading = |fragment: &Fragment| {
            let first =
                fragment.children(&fragment.vertices[0]).first().and_then(|child| child.symbol);
            (fragment.production, first.filter(|_| diff.is_within_production))
        };
        let mut readings: Vec<_> = diff.fragments.iter().map(reading).collect();
        readings.sort_unstable();
        readings.dedup();
        let conflict = Conflict::of(forest.grammar(), diff);
        Self {
            readings,
            operators: conflict.map(|it| (it.ending.min(it.next), it.ending.max(it.next))),
        }
    }
}

struct Example<'f, 't> {
    span: Range<usize>,
    reading_count: usize,
    diff: Diff,
    derivations: Vec<Derivation<'f, 't>>,
}

/// Spans that are alike, and the shortest of them in full.
struct Group<'f, 't> {
    example: Example<'f, 't>,
    spans: Vec<Range<usize>>,
}

impl<'f, 't> Group<'f, 't> {
    fn new(example: Example<'f, 't>) -> Self {
        Self { spans: vec![example.span.clone()], example }
    }

    fn add(&mut self, other: Example<'f, 't>) {
        self.spans.push(other.span.clone());
        let rank = |example: &Example<'_, '_>| (example.span.len(), example.span.start);
        if rank(&other) < rank(&self.example) {
            self.example = other;
        }
    }
}

/// The position of each of `offsets`, in one pass over the text.
fn positions(text: &str, mut offsets: Vec<usize>) -> FxHashMap<usize, Position> {
    offsets.sort_unstable();
    let mut locator = Locator::new(text);
    offsets.into_iter().map(|offset| (offset, locator.position(offset))).collect()
}

/// The ambiguity between two derivations of one ambiguous node, as if it had no others and occurred
/// once.
pub(crate) fn between<'f, 't>(
    forest: &Forest<'t>,
    ambiguous: AmbiguousNode<'f, 't>,
    derivations: [Derivation<'f, 't>; 2],
    meter: &mut Meter,
) -> Result<Ambiguity, LimitError> {
    let diff = Diff::of(ambiguous, &derivations, meter)?;
    let span = without_gap(forest, diff.span.clone());
    let place = Occurrence::new(Position::of(forest.text(), span.start), span);
    let readings = Reading::all(forest, &diff, antlr_choice(forest)(&derivations)?);
    Ok(Ambiguity::new(forest, &diff, readings, 2, place.clone(), vec![place]))
}
