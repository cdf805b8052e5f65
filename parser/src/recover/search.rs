//! The search for the cheapest repair, and among those for the one that parses furthest.
//!
//! It tries each change at the error, as CPCT+ does (Diekmann and Tratt 2020), and at the tokens before
//! it, as Burke and Fisher do (1987), since a lost bracket shows late. After each change it reads on.
//! One that comes to a configuration which an earlier one had has nothing to add, and is dropped.
//!
//! ```text
//! f(a b);       at `b`     insert ";"    refused
//!                          insert ","    reads to the end, and is taken
//! ```
//!
//! If no single change gets past the error, those that came near it get a second, and then a third.

use rustc_hash::FxHashSet;
use spinney_common::Lexer;

use super::Mender;
use super::change::Change;
use super::reader::{Configuration, Step};
use crate::lex::Stop;

/// A repair must let this many tokens be read after the error, or the input end.
const ENOUGH: usize = 3;
/// One that lets this many be read is taken at once.
const FAR: usize = 1000;
/// How far back changes are tried, each time with how many tokens make it needless to go further.
const WINDOWS: [(usize, usize); 3] = [(3, FAR), (64, 100), (400, 0)];
/// The most configurations that a search looks back on.
pub(super) const HISTORY: usize = 400 * CHARACTERS;
/// Under the scannerless lexer, a token is worth this many.
const CHARACTERS: usize = 4;
const MOST_CHANGES: usize = 3;
/// The steps for repairs with several changes.
const BUDGET: i64 = 20_000;

/// Some changes, each with the configuration at which it is made.
pub(super) type Plan = Vec<(Configuration, Change)>;

/// How far reading goes. The greater is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reach {
    /// The offset at which it is stuck.
    offset: usize,
    /// The tokens that it has read beyond the error.
    tokens: usize,
}

impl Reach {
    const FAR: Self = Self { offset: usize::MAX, tokens: usize::MAX };
}

struct Search {
    /// Where the token starts that was refused.
    error: usize,
    visited: FxHashSet<Configuration>,
    best: Option<(Reach, Plan)>,
    /// The plans that are stuck near the error, and where.
    stuck: Vec<(Configuration, Plan)>,
}

impl Search {
    fn tokens(&self) -> usize {
        self.best.as_ref().map_or(0, |it| it.0.tokens)
    }
}

impl Mender<'_, '_> {
    /// A repair for the error at the last configuration of the history, if a short one is found.
    pub(super) fn search(&mut self, error: usize) -> Result<Option<Plan>, Stop> {
        let mut search =
            Search { error, visited: FxHashSet::default(), best: None, stuck: Vec::new() };
        let mut back = 0;
        for (window, enough) in WINDOWS {
            while back < self.history.len().min(window * self.scale())
                && search.tokens() < usize::MAX
                && self.credit > 0
            {
                let (from, _) = self.history[self.history.len() - 1 - back];
                search.visited.insert(from);
                let stuck = search.stuck.len();
                self.try_changes(from, &Plan::new(), back == 0, &mut search)?;
                search.stuck.truncate(if window == WINDOWS[0].0 { usize::MAX } else { stuck });
                back += 1;
            }
            if search.tokens() >= enough * self.scale() {
                break;
            }
        }
        // At the end of the input, a shortest ending does better.
        let floor =
            if error == self.reader.text().len() { self.credit } else { self.credit - BUDGET };
        for _ in 1..MOST_CHANGES {
            if search.best.is_some() {
                break;
            }
            for (from, plan) in std::mem::take(&mut search.stuck) {
                if self.credit > floor.max(0) && search.tokens() < usize::MAX {
                    self.try_changes(from, &plan, true, &mut search)?;
                }
            }
        }
        Ok(search.best.map(|(_, plan)| plan))
    }

    /// Tries each change at `from`, after those of a plan.
    fn try_changes(
        &mut self,
        from: Configuration,
        plan: &Plan,
        is_stuck: bool,
        search: &mut Search,
    ) -> Result<(), Stop> {
        let tokens = self.reader.classes.len();
        for change in self.changes(from, is_stuck)? {
            self.credit -= 1;
            let changed = self.apply(from, &change)?;
            let outcome = changed
                .map(|it| self.read_on(it, search.error, FAR, Some(&mut search.visited)))
                .transpose()?;
            self.reader.truncate(tokens);
            let Some(Some((reach, last))) = outcome else { continue };
            let plan = || plan.iter().cloned().chain([(from, change)]).collect();
            if !self.is_enough(reach) {
                search.stuck.extend((reach.offset >= search.error).then(|| (last, plan())));
            } else if search.best.as_ref().is_none_or(|best| reach.offset > best.0.offset) {
                search.best = Some((reach, plan()));
                if reach == Reach::FAR {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether a few tokens can be read from a configuration, or the input can end there.
    pub(super) fn resumes(&mut self, from: Configuration) -> Result<bool, Stop> {
        let tokens = self.reader.classes.len();
        let outcome = self.read_on(from, from.at, ENOUGH, None)?;
        self.reader.truncate(tokens);
        Ok(outcome.is_some_and(|(reach, last)| {
            self.is_enough(reach) || reach.offset == self.reader.text().len() && last != from
        }))
    }

    /// Reads up to `most` tokens beyond the error. Returns how far it came and its last configuration,
    /// unless it has met one that was `visited`.
    fn read_on(
        &mut self,
        mut at: Configuration,
        error: usize,
        most: usize,
        mut visited: Option<&mut FxHashSet<Configuration>>,
    ) -> Result<Option<(Reach, Configuration)>, Stop> {
        let mut tokens = 0;
        while tokens < most * self.scale() {
            self.credit -= 1;
            if visited.as_mut().is_some_and(|it| !it.insert(at)) {
                return Ok(None);
            }
            let offset = match self.reader.advance(at)? {
                Step::Token(next) => {
                    (at, tokens) = (next, tokens + usize::from(next.at > error));
                    continue;
                }
                Step::End if self.may_end(at)? => break,
                Step::End => self.reader.text().len(),
                Step::Stuck(next) => next.span.start,
            };
            return Ok(Some((Reach { offset, tokens }, at)));
        }
        Ok(Some((Reach::FAR, at)))
    }

    fn is_enough(&self, reach: Reach) -> bool {
        reach.tokens >= ENOUGH * self.scale()
    }

    fn scale(&self) -> usize {
        if self.reader.lexer() == Lexer::Scannerless { CHARACTERS } else { 1 }
    }
}
