//! The wording of the faults that every notation can have.

use std::fmt::{self, Write};

use rustc_hash::FxHashSet;
use spinney_common::{GrammarError, LimitError, Limits, Place};

pub(crate) type Result<T> = std::result::Result<T, GrammarError>;

/// The most faults of one kind that are reported at once.
pub(crate) const MOST: usize = 100;

/// Prints a piece of a grammar in backquotes, cut short and safe for a terminal.
pub(crate) struct Code<'a>(pub(super) &'a str);

impl fmt::Display for Code<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 60;
        let mut chars = self.0.chars();
        f.write_char('`')?;
        for c in chars.by_ref().take(LONGEST) {
            if c.is_control() { write!(f, "{}", c.escape_default())? } else { f.write_char(c)? }
        }
        f.write_str(if chars.next().is_some() { "…`" } else { "`" })
    }
}

pub(crate) fn fault(place: &Place, message: impl Into<String>) -> GrammarError {
    GrammarError::new(message).at(place)
}

/// `wanted` should stand where `found` does. An empty place is the end of a line or of the text.
pub(crate) fn expected(wanted: &str, found: &Place) -> GrammarError {
    let text = match found.text() {
        "" => "the end of the line".to_owned(),
        text => Code(text).to_string(),
    };
    fault(found, format!("expected {wanted}, found {text}"))
}

/// The `thing` that begins at `opening` has no `closer`.
pub(crate) fn unclosed(thing: &str, opening: &Place, closer: char) -> GrammarError {
    fault(opening, format!("this {thing} is never closed: expected `{closer}`"))
}

/// `kind` is "rule", "terminal" or the like, and `known` are the names that are defined.
pub(crate) fn undefined<'a>(
    kind: &str,
    name: &str,
    place: &Place,
    known: impl IntoIterator<Item = &'a str>,
) -> GrammarError {
    fault(place, format!("the {kind} {} is not defined", Code(name))).with_suggestion(name, known)
}

/// Refuses the first use of each name that is not defined, all at once. `describe` gives the fault.
pub(crate) fn refuse_undefined<'a, T>(
    uses: impl Iterator<Item = (&'a str, T)>,
    describe: impl Fn(&str, T) -> GrammarError,
) -> Result<()> {
    let mut seen = FxHashSet::default();
    let uses = uses.filter(|&(name, _)| seen.insert(name)).take(MOST);
    let mut faults = uses.map(|(name, at)| describe(name, at));
    faults.next().map_or(Ok(()), |first| Err(first.with_others(faults)))
}

pub(crate) fn defined_twice(kind: &str, name: &str, first: &Place, again: &Place) -> GrammarError {
    fault(again, format!("the {kind} {} is already defined, at {first}", Code(name)))
}

pub(crate) fn too_deep(subject: &str, place: &Place, limits: &Limits) -> GrammarError {
    GrammarError::too_large(subject, LimitError::Nesting(limits.nesting())).at(place)
}

/// The count of a repetition, from its decimal `digits`.
pub(crate) fn count(digits: &str, place: &Place) -> Result<u32> {
    digits.parse().map_err(|_| expected(&format!("a count from 0 to {}", u32::MAX), place))
}

/// Refuses the bounds of a repetition if they are the wrong way round.
pub(crate) fn check_bounds(min: u32, max: Option<u32>, place: &Place) -> Result<()> {
    match max {
        Some(max) if max < min => {
            Err(fault(place, format!("nothing repeats at least {min} times and at most {max}"))
                .with_help("write the smaller count first"))
        }
        _ => Ok(()),
    }
}

pub(crate) const NO_ESCAPES: &str =
    "there are no escapes: put a quote mark within quotes of the other kind";

pub(crate) const WEIGHT_HELP: &str =
    "a weight is written `[0.25]` and ends its alternative; to match this text, put it in quotes";

/// The weight that stands at `place`, with its square brackets.
pub(crate) fn weight(place: &Place) -> Result<f64> {
    match place.text()[1..place.text().len() - 1].trim().parse::<f64>() {
        Ok(weight) if weight.is_finite() && weight >= 0.0 => Ok(weight.abs()),
        _ => Err(expected("a weight, which is a number from 0 up", place).with_help(WEIGHT_HELP)),
    }
}
