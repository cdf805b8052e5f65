//! Writing leaves for the scannerless lexer, which cuts a text in every way.
//!
//! Any text of the leaves has their tree, but leaves that touch may be cut in new ways, which would
//! add trees. So two are parted if the match of any terminal, begun at any possible cut, could run
//! from the one into the other.

use spinney_common::LimitError;
use spinney_common::internal::Meter;

use super::patterns::{MatchSet, Patterns};
use super::{Leaf, UnparseError};

pub(super) fn write(
    mut patterns: Patterns<'_>,
    leaves: &[Leaf<'_>],
    separators: &[String],
    meter: Meter,
) -> Result<String, UnparseError> {
    let [ignored, all] = patterns.starts();
    let mut segmenter = Segmenter { patterns, meter };
    let mut ignorable = Vec::new();
    for separator in separators {
        let after = segmenter.advance_restarting(MatchSet::NONE, ignored, separator)?;
        if separator.is_empty() || segmenter.can_end(after) {
            ignorable.push(separator.as_str());
        }
    }

    let (mut text, mut open, mut follows_rule) = (String::new(), MatchSet::NONE, false);
    for leaf in leaves.iter().filter(|leaf| !(leaf.is_rule && leaf.text.is_empty())) {
        let Some(first) = leaf.text.chars().next() else { return Err(leaf.unreadable()) };
        let mut after_first = leaf.text.chars().skip(1);
        let begun = segmenter.patterns.step([all, MatchSet::NONE], first, &mut segmenter.meter)?;
        let whole = segmenter.advance(begun, &mut after_first)?;
        if !leaf.is_rule && !segmenter.patterns.ending(whole).any(|it| it == leaf.terminal) {
            return Err(leaf.unreadable());
        }

        // Where nothing stops every match, a separator still makes it less likely.
        let mut separator = *ignorable.get(1).unwrap_or(&"");
        // How far a token of a rule could reach is not known, so it is always set apart.
        let touches_rule = std::mem::replace(&mut follows_rule, leaf.is_rule) || leaf.is_rule;
        for &candidate in ignorable.iter().filter(|_| !touches_rule || text.is_empty()) {
            if segmenter.advance(open, candidate.chars().chain([first]))? == MatchSet::NONE {
                separator = candidate;
                break;
            }
        }
        for piece in [separator, leaf.text] {
            open = segmenter.advance_restarting(open, all, piece)?;
            text.push_str(piece);
        }
    }
    Ok(text)
}

/// Follows every way to cut a text into tokens at once.
struct Segmenter<'g> {
    patterns: Patterns<'g>,
    meter: Meter,
}

impl Segmenter<'_> {
    fn can_end(&self, matches: MatchSet) -> bool {
        self.patterns.ending(matches).next().is_some()
    }

    /// What is left of `open` after some more characters.
    fn advance(
        &mut self,
        open: MatchSet,
        mut text: impl Iterator<Item = char>,
    ) -> Result<MatchSet, LimitError> {
        text.try_fold(open, |open, c| {
            self.patterns.step([open, MatchSet::NONE], c, &mut self.meter)
        })
    }

    /// The same, but `start` begins anew before `text` and wherever a match can end.
    fn advance_restarting(
        &mut self,
        open: MatchSet,
        start: MatchSet,
        text: &str,
    ) -> Result<MatchSet, LimitError> {
        text.char_indices().try_fold(open, |open, (at, c)| {
            let begun = if at == 0 || self.can_end(open) { start } else { MatchSet::NONE };
            self.patterns.step([open, begun], c, &mut self.meter)
        })
    }
}
