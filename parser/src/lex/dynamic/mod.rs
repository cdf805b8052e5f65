//! The `dynamic` lexer: every expected terminal is tried, each with its one match.
//!
//! The matches form a lattice, and an engine takes a sequence. So the text is cut wherever a match
//! ends, and each piece is fed as one token, whose class says what it is to each match that covers it.
//! The rules of the [`Lattice`] put the pieces together. With `start: "if" NAME | NAME` and `iffy`:
//!
//! ```text
//! at   expected      matches                  piece   its class
//! 0    "if", NAME    "if" to 2, NAME to 4     if      "if", the beginning of a NAME
//! 2    NAME          NAME to 4                fy      NAME, the end of a NAME
//! ```
//!
//! Where all matches end together, a piece is a whole token. Where no match covers some ignored text,
//! that is skipped. So an input with one cut gives the engine just what another lexer would.

mod forced;
mod lattice;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;

pub(super) use forced::Forcing;
pub(crate) use lattice::Lattice;
use lattice::{Forms, Track};

use super::feed::{Feed, Stop};
use super::matcher::Matcher;

pub(super) fn run(
    lattice: &Lattice,
    matcher: &mut Matcher,
    text: &str,
    feed: &mut Feed<'_>,
) -> Result<(), Stop> {
    let (mut reader, mut at) = (Reader::default(), 0);
    loop {
        at = forced::run(matcher, text, at, feed)?;
        let Some(end) = reader.read(lattice, matcher, text, at, feed)? else { return Ok(()) };
        at = end;
    }
}

/// The lexer between two places that no match goes across.
#[derive(Default)]
pub(super) struct Reader {
    finder: Finder,
    cutter: Cutter,
}

impl Reader {
    /// Feeds pieces from `at` up to the next such place, and returns that, unless the text has ended.
    #[inline]
    pub(super) fn read(
        &mut self,
        lattice: &Lattice,
        matcher: &mut Matcher,
        text: &str,
        mut at: usize,
        feed: &mut Feed<'_>,
    ) -> Result<Option<usize>, Stop> {
        let Self { finder, cutter } = self;
        cutter.open.clear();
        loop {
            let furthest = finder.find(lattice, matcher, text, at, feed)?;
            if cutter.open.is_empty() {
                at = finder.starts.first().copied().unwrap_or(furthest);
                if at == text.len() {
                    return Ok(None);
                } else if finder.starts.is_empty() {
                    return Err(Stop::Unknown(at..text.ceil_char_boundary(at + 1)));
                }
            }
            let (matches, gap_ends) = match finder.starts.split_first() {
                Some((&first, later)) if first == at => (&finder.matches[..], later),
                _ => (&[][..], &finder.starts[..]),
            };
            feed.run.meter().count((1 + cutter.open.len()) * (matches.len() + gap_ends.len()));
            let end = cutter.cut(lattice, matches, gap_ends)?;
            feed.push(matcher.vocabulary().grammar.class(&cutter.class), at..end);
            feed.flush()?;
            at = end;
            if cutter.open.is_empty() {
                return Ok(Some(at));
            }
        }
    }
}

/// Finds where the next token may start, and what it may be.
#[derive(Default)]
struct Finder {
    /// The places, in rising order, that ignored text leads to and where the input can go on or end.
    starts: Vec<usize>,
    /// The expected terminals that match at the first of those, and where each ends.
    matches: Vec<(TerminalId, usize)>,
    allowed: Vec<TerminalId>,
    found: Vec<(TerminalId, usize)>,
    reached: BinaryHeap<Reverse<usize>>,
}

impl Finder {
    /// Looks from `at` on, and returns the furthest place that ignored text leads to.
    fn find(
        &mut self,
        lattice: &Lattice,
        matcher: &mut Matcher,
        text: &str,
        at: usize,
        feed: &mut Feed<'_>,
    ) -> Result<usize, LimitError> {
        let (expected, end) = (feed.run.expected()?, matcher.vocabulary().grammar.end());
        let is_expected = |terminal| expected.binary_search(&terminal).is_ok();
        let may_skip = lattice.gap.as_ref().is_some_and(|gap| is_expected(gap.whole));
        let own = &expected[..expected.partition_point(|&it| it < end)];
        self.allowed.clear();
        self.allowed.extend(own);
        self.allowed = matcher.vocabulary().with_ignored(std::mem::take(&mut self.allowed));
        feed.run.meter().count(expected.len());

        self.starts.clear();
        let mut place = at;
        while place < text.len() {
            matcher.find_each(text, place, &self.allowed, &mut self.found, feed.run.meter())?;
            let infos = &matcher.vocabulary().info;
            let skipped = self.found.iter().filter(|it| may_skip && infos[it.0].ignored);
            self.reached.extend(skipped.map(|&(_, end)| Reverse(end)));
            // Lark's `dynamic_complete` tries shorter matches of tokens, but not of ignored text.
            if matcher.vocabulary().grammar.grammar().tries_every_match() {
                matcher.find_every(text, place, own, &mut self.found, feed.run.meter())?;
            }
            self.found.retain(|it| is_expected(it.0));
            if !self.found.is_empty() {
                if self.starts.is_empty() {
                    std::mem::swap(&mut self.matches, &mut self.found);
                }
                self.starts.push(place);
            }
            let mut later = std::iter::from_fn(|| self.reached.pop().map(|it| it.0));
            let Some(next) = later.find(|&it| it > place) else { return Ok(place) };
            place = next;
        }
        self.reached.clear();
        self.starts.extend(is_expected(end).then_some(place));
        Ok(place)
    }
}

/// Cuts pieces, and follows the tokens and gaps that go on beyond them.
#[derive(Default)]
struct Cutter {
    open: Vec<Open>,
    /// The engine's terminals for the latest piece.
    class: Vec<TerminalId>,
}

/// Tokens of one terminal, or gaps, that have begun and will end alike.
struct Open {
    track: Track,
    /// From the last back. A gap may have several, and so may a token if every match is tried.
    ends: Vec<usize>,
}

impl Cutter {
    /// Sets the class of the piece with which these matches and a gap begin, and returns its end.
    fn cut(
        &mut self,
        lattice: &Lattice,
        matches: &[(TerminalId, usize)],
        gap_ends: &[usize],
    ) -> Result<usize, Stop> {
        let new = matches.iter().map(|(_, end)| end).chain(gap_ends.first());
        let ends = self.open.iter().filter_map(|it| it.ends.last()).chain(new);
        let cut = *ends.min().expect("some token or gap is open or begins here");
        self.class.clear();
        self.open.retain_mut(|Open { track, ends }| {
            self.class.extend(ends.pop_if(|end| *end == cut).map(|_| track.end));
            self.class.extend(ends.last().map(|_| track.middle));
            !ends.is_empty()
        });
        for matches in matches.chunk_by(|a, b| a.0 == b.0) {
            let forms = &lattice.terminals[matches[0].0];
            match *matches {
                [(_, end)] => self.begin(forms, &[end], cut)?,
                _ => self.begin(forms, &Vec::from_iter(matches.iter().map(|it| it.1)), cut)?,
            }
        }
        if let Some(gap) = &lattice.gap {
            self.begin(gap, gap_ends, cut)?;
        }
        Ok(cut)
    }

    /// Begins something that may end at any of `ends`, which rise, with a piece that ends at `cut`.
    fn begin(&mut self, forms: &Forms, ends: &[usize], cut: usize) -> Result<(), Stop> {
        let later = ends.strip_prefix(&[cut]).inspect(|_| self.class.push(forms.whole));
        let later = later.unwrap_or(ends).iter().rev();
        if later.len() == 0 {
            return Ok(());
        }
        let is_alike = |it: &&Open| forms.tracks.contains(&it.track) && later.clone().eq(&it.ends);
        if let Some(alike) = self.open.iter().find(is_alike) {
            self.class.push(alike.track.begin);
            return Ok(());
        }
        let is_free = |track: &&Track| self.open.iter().all(|it| it.track != **track);
        let &track = forms.tracks.iter().find(is_free).ok_or(Stop::Crowded)?;
        self.class.push(track.begin);
        self.open.push(Open { track, ends: later.copied().collect() });
        Ok(())
    }
}
