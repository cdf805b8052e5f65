//! Writing leaves for the scannerless lexer, which cuts a text in every way.
//!
//! Any text of the leaves has their tree, but leaves that touch may be cut in new ways, which would
//! add trees. So two are parted if the match of any terminal, begun at any possible cut, could run
//! from the one into the other.

use spinney_common::LimitError;
use spinney_common::internal::Meter;

use super::patterns::{Matches, Patterns};
use super::{Leaf, UnparseError};

pub(super) fn write(
    mut patterns: Patterns<'_>,
    leaves: &[Leaf<'_>],
    separators: &[String],
    meter: Meter,
) -> Result<String, UnparseError> {
    let [ignored, all] = patterns.starts();
    let mut cutter = Cutter { patterns, meter };
    let mut ignorable = Vec::new();
    for separator in separators {
        let after = cutter.cut(Matches::NONE, ignored, separator)?;
        if separator.is_empty() || cutter.can_end(after) {
            ignorable.push(separator.as_str());
        }
    }

    let (mut text, mut open) = (String::new(), Matches::NONE);
    for leaf in leaves {
        let Some(first) = leaf.text.chars().next() else { return Err(leaf.unreadable()) };
        let mut after_first = leaf.text.chars().skip(1);
        let begun = cutter.patterns.step([all, Matches::NONE], first, &mut cutter.meter)?;
        let whole = cutter.go_on(begun, &mut after_first)?;
        if !cutter.patterns.ending(whole).any(|terminal| terminal == leaf.terminal) {
            return Err(leaf.unreadable());
        }

        // Where nothing stops every match, a separator still makes it less likely.
        let mut separator = *ignorable.get(1).unwrap_or(&"");
        for &candidate in &ignorable {
            if cutter.go_on(open, candidate.chars().chain([first]))? == Matches::NONE {
                separator = candidate;
                break;
            }
        }
        for piece in [separator, leaf.text] {
            open = cutter.cut(open, all, piece)?;
            text.push_str(piece);
        }
    }
    Ok(text)
}

struct Cutter<'g> {
    patterns: Patterns<'g>,
    meter: Meter,
}

impl Cutter<'_> {
    fn can_end(&self, matches: Matches) -> bool {
        self.patterns.ending(matches).next().is_some()
    }

    /// What is left of `open` after some more characters.
    fn go_on(
        &mut self,
        open: Matches,
        mut text: impl Iterator<Item = char>,
    ) -> Result<Matches, LimitError> {
        text.try_fold(open, |open, c| self.patterns.step([open, Matches::NONE], c, &mut self.meter))
    }

    /// The same, but `start` begins anew before `text` and wherever a match can end.
    fn cut(&mut self, open: Matches, start: Matches, text: &str) -> Result<Matches, LimitError> {
        text.char_indices().try_fold(open, |open, (at, c)| {
            let begun = if at == 0 || self.can_end(open) { start } else { Matches::NONE };
            self.patterns.step([open, begun], c, &mut self.meter)
        })
    }
}
