//! Short texts that a pattern matches, for whoever must write a token that the input lacks.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use spinney_common::LimitError;
use spinney_common::grammar::Pattern;
use spinney_common::internal::Meter;
use spinney_common::internal::regular::{Letters, TermId, Terms, Thread, contains};

use super::pattern::{self, PatternKind};
use super::relax::relax;

/// Up to `most` short texts that are not empty, the shortest first. If the pattern is not regular,
/// it may not match them all.
pub(crate) fn samples(
    pattern: &Pattern,
    most: usize,
    meter: &mut Meter,
) -> Result<Vec<String>, LimitError> {
    let mut terms = Terms::default();
    let mut read = |pattern: &Pattern| match pattern::read(&mut terms, pattern, meter.limits()) {
        Ok(PatternKind::Regular(term) | PatternKind::Lazy(term)) => Some(term),
        _ => None,
    };
    let term = read(pattern).or_else(|| read(&Pattern::regex(&relax(&pattern.to_regex()))));
    let mut next = VecDeque::from_iter(term.map(|it| (it, String::new())));
    let (mut visits, mut moves, mut found) =
        (FxHashMap::<TermId, usize>::default(), Vec::new(), Vec::new());
    while let Some((term, text)) = next.pop_front().filter(|_| found.len() < most) {
        terms.derive(&[Thread { tag: 0, term }], &mut moves);
        meter.spend(moves.len() * (1 + text.len()), || terms.bytes())?;
        for (on, rest) in moves.drain(..).map(|it| (it.on, it.rest.term)) {
            for c in plainest(terms.letters(on)) {
                let visits = visits.entry(rest).or_default();
                *visits += 1;
                if *visits <= most {
                    found.extend(terms.is_nullable(rest).then(|| format!("{text}{c}")));
                    next.push_back((rest, format!("{text}{c}")));
                }
            }
        }
    }
    found.truncate(most);
    Ok(found)
}

/// A few of `letters`, those that read best first.
fn plainest(letters: &[Letters]) -> Vec<char> {
    let usual = " ax0z1".chars().filter(|&c| contains(letters, c.into()));
    let printable = letters.iter().flat_map(|&(first, last)| first.max(' '.into())..=last);
    let other = printable.chain(letters.iter().map(|&(first, _)| first)).find_map(char::from_u32);
    let mut found = Vec::from_iter(usual);
    found.extend(other.filter(|it| !found.contains(it)));
    found
}
