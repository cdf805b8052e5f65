//! Searching a grammar for ambiguous sentences.
//!
//! Whether a grammar is ambiguous cannot be decided, and its sentences are far too many to try. But
//! two trees of one sentence are two *runs* of a shift/reduce parser, which agree until they meet a
//! conflict. So the search starts at each conflict, and grows a sentence outwards from it for both
//! runs at once, shortest first, until they end the same node. That follows Isradisaikul and Myers,
//! "Finding Counterexamples from Parsing Conflicts" (2015), who call the result a unifying
//! counterexample.
//!
//! # An example
//!
//! In `E -> E "+" E | "n"`, after an `E` and before a `+`, run A ends a sum and run B reads on.
//! Each row below is one pair of runs. A run is shown as its outermost node, with `[` and `]` at
//! the two ends of the text so far, and with a child that has begun and not ended in round
//! brackets.
//!
//! ```text
//! move               text         run A             run B
//! the conflict                    E + E [] ended    E [] + E
//! E to the left      n            E + [E] ended     [E] + E
//! + to the left      + n          E [+ E] ended     E [+ (E] + E)
//! E to the left      n + n        [E + E] ended     [E + (E] + E)
//! A gets a parent    n + n        [E] + E           [E + (E] + E)
//! + to the right     n + n +      [E +] E           [E + (E +] E)
//! n to the right     n + n + n    [E + E] ended     [E + (E + E)] ended
//! ```
//!
//! In a `Run`, `left` is the state at `[`, `head` is the state at `]`, and the stack has a frame
//! for each round bracket that is open there. In the last row both have ended an `E` over the same
//! text. That text is put into a shortest sentence, which is parsed, and what its forest shows is
//! reported.
//!
//! # The parts
//!
//! | Module | Job |
//! | --- | --- |
//! | `alphabet`, `grammar` | The possible tokens, and the grammar without empty children. |
//! | `lr` | The proof that there is no conflict, which is tried first. |
//! | `conflicts` | The pairs to start from. |
//! | `run`, `pairs` | The moves of one run, and the A* search over pairs of them. |
//! | `contexts` | Shortest texts around each point, for the estimates and to finish a sentence. |
//! | `witness`, `trees` | Parsing a sentence, and printing two of its trees. |
//!
//! One conflict may lead nowhere for ever, so each gets the same number of steps in a round, and
//! more in the next. Steps are counted and rounds merge in a fixed order, so threads change
//! nothing.

mod alphabet;
mod conflicts;
mod contexts;
mod grammar;
mod length;
mod lr;
mod pairs;
mod report;
mod run;
mod trees;
mod witness;

use std::fmt;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::StateId;
use spinney_common::{Lexer, LimitError, Limits};
use spinney_parser::Parser;

pub use report::{Progress, Proof, Report};
pub use witness::Witness;

use grammar::SearchGrammar;
use length::Length;
use pairs::PairSearch;
use witness::{Verifier, Witnesses};

/// The steps of each conflict in the first round, and how many times more the next round gives.
const FIRST_BUDGET: u64 = 1 << 15;
const GROWTH: u64 = 3;

/// A search of a grammar for its ambiguities. It needs no input.
///
/// An ambiguity is a rule and two of its alternatives, or one twice, that derive the same span. For
/// each the search gives a shortest sentence. It sees the grammar as the parser does: with its
/// precedence, and with the terminals that its lexer cannot tell apart. It runs on rayon's threads,
/// and unless time or memory runs out, the report does not depend on their number.
///
/// ```
/// use spinney::{Parser, ambiguity::Search};
///
/// let parser = Parser::from_cfg("S -> 'if' S | 'if' S 'else' S | 'go'")?;
/// let report = Search::new(&parser).with_max_length(8).run()?;
/// assert_eq!(report.witnesses()[0].sentence(), "if if go else go");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Search<'a> {
    parser: &'a Parser,
    max_length: usize,
    progress: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Search<'a> {
    /// The most tokens in a sentence, unless [another number](Self::with_max_length) is set.
    pub const DEFAULT_MAX_LENGTH: usize = 40;

    /// The time that a search may take, unless the parser's limits have a timeout.
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);

    /// A search of the grammar of `parser`. The parser's [`Limits`] bound the search as a whole.
    pub fn new(parser: &'a Parser) -> Self {
        Self { parser, max_length: Self::DEFAULT_MAX_LENGTH, progress: &|_| {} }
    }

    /// Sets the most tokens in a sentence. Under the scannerless lexer, they are characters.
    #[must_use]
    pub fn with_max_length(self, tokens: usize) -> Self {
        Self { max_length: tokens, ..self }
    }

    /// Calls `callback` now and then, from any thread, with how far the search has come.
    #[must_use]
    pub fn with_progress(self, callback: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self { progress: callback, ..self }
    }

    /// Searches until every length is covered or a limit is reached. That is no error, since most
    /// searches could go on for ever: the report says how far this one came.
    ///
    /// # Errors
    ///
    /// If a limit is reached while the grammar is analysed, before even the empty sentence is
    /// covered.
    pub fn run(&self) -> Result<Report, LimitError> {
        let limits = self.parser.limits().clone();
        let timeout = limits.timeout().unwrap_or(Self::DEFAULT_TIMEOUT);
        let (limits, started) = (limits.with_timeout(timeout), Instant::now());
        let mut meter = Meter::new(&limits);
        let grammar = SearchGrammar::new(self.parser, &mut meter)?;
        let report = if grammar.ambiguously_empty.is_empty() && lr::is_lr1(&grammar, &mut meter)? {
            Report::proved(Proof::Lr1)
        } else {
            let bound = Length::of_sentence(self.max_length);
            Rounds { search: self, grammar: &grammar, bound, limits, started }.run(&mut meter)?
        };
        let is_dynamic = self.parser.grammar().lexer() == Lexer::Dynamic;
        Ok(if is_dynamic { report.of_one_cut() } else { report })
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("max_length", &self.max_length).finish_non_exhaustive()
    }
}

/// Shares the steps out among the conflicts, in rounds of growing size.
struct Rounds<'a> {
    search: &'a Search<'a>,
    grammar: &'a SearchGrammar<'a>,
    bound: Length,
    limits: Limits,
    started: Instant,
}

/// The conflicts at one state, and how far they have been followed.
struct Task {
    state: StateId,
    /// Every sentence up to this length has been covered.
    covered: Length,
    /// What ended the last attempt, if it did not finish.
    limit: Option<LimitError>,
}

impl Task {
    fn is_open(&self) -> bool {
        matches!(self.limit, Some(LimitError::Steps(_)))
    }

    fn ends_search(&self) -> bool {
        matches!(self.limit, Some(LimitError::Timeout(_) | LimitError::Cancelled))
    }
}

impl Rounds<'_> {
    fn run(&self, meter: &mut Meter) -> Result<Report, LimitError> {
        // `beyond` falls to the bound if a longer sentence is known to be ambiguous, so that the
        // report does not claim to have covered every length.
        let (mut known, mut beyond) = (Witnesses::default(), Length::ANY);
        for sentence in conflicts::degenerate(self.grammar, self.bound) {
            let Some(sentence) = sentence else {
                beyond = self.bound;
                continue;
            };
            match self.verifier(&known).verify(&sentence, None, meter) {
                Ok(found) => known.merge(found),
                Err(limit) if sentence.is_empty() => return Err(limit),
                Err(limit) => return Ok(Report::new(known.into_sorted(), Some(0), Some(limit))),
            }
        }
        let task = |state| Task { state, covered: Length::NONE, limit: Some(LimitError::Steps(0)) };
        let mut tasks: Vec<_> = self.grammar.automata.states().map(task).collect();
        let covered = |tasks: &[Task]| tasks.iter().map(|it| it.covered).fold(beyond, Ord::min);

        let (mut budget, mut steps_left) = (FIRST_BUDGET, self.limits.steps());
        let mut last_share = 0;
        while !tasks.iter().any(Task::ends_search) {
            let open = tasks.iter().filter(|task| task.is_open()).count() as u64;
            let share = steps_left.checked_div(open).unwrap_or(0).min(budget);
            // Each round starts afresh, so one with no more steps than the last would find nothing
            // new.
            if share <= last_share {
                break;
            }
            let so_far = covered(&tasks);
            let attempt = |task: &mut Task| {
                let outcome = self.attempt(task, share, &known);
                self.show_progress(so_far, &known);
                outcome
            };
            let open = tasks.par_iter_mut().with_max_len(1).filter(|task| task.is_open());
            for (found, steps) in open.map(attempt).collect::<Vec<_>>() {
                known.merge(found);
                steps_left = steps_left.saturating_sub(steps);
            }
            (last_share, budget) = (share, budget.saturating_mul(GROWTH));
        }
        let last =
            tasks.iter().filter(|task| task.limit.is_some()).max_by_key(|it| it.ends_search());
        let limit = last.and_then(|task| self.limit_of(task));
        Ok(Report::new(known.into_sorted(), covered(&tasks).tokens(), limit))
    }

    /// Follows a task's conflicts from their start, which costs less than to keep every task's
    /// tables between rounds. Returns the witnesses that beat the `known` ones, and the steps
    /// taken.
    fn attempt(&self, task: &mut Task, steps: u64, known: &Witnesses) -> (Witnesses, u64) {
        let time = self.timeout().saturating_sub(self.started.elapsed());
        let memory = self.limits.memory() / rayon::current_num_threads();
        let limits = self.limits.clone().with_steps(steps).with_timeout(time).with_memory(memory);
        let (mut meter, mut found) = (Meter::new(&limits), Witnesses::default());
        let mut pairs = PairSearch::new(self.grammar, self.bound);
        let mut follow = || {
            conflicts::seed(&mut pairs, task.state, &mut meter)?;
            while let Some((key, sentence)) = pairs.next(&mut meter)? {
                if !key.is_some_and(|key| known.has(key, sentence.len())) {
                    found.merge(self.verifier(known).verify(&sentence, key, &mut meter)?);
                }
            }
            Ok(())
        };
        task.limit = follow().err();
        task.covered = task.covered.max(pairs.covered());
        (found, meter.work(0, Vec::new()).steps())
    }

    /// The limit that stopped a task, with the value that the user set and not the task's share.
    fn limit_of(&self, task: &Task) -> Option<LimitError> {
        task.limit.map(|limit| match limit {
            LimitError::Steps(_) => LimitError::Steps(self.limits.steps()),
            LimitError::Memory(_) => LimitError::Memory(self.limits.memory()),
            LimitError::Timeout(_) => LimitError::Timeout(self.timeout()),
            other => other,
        })
    }

    fn verifier<'a>(&'a self, known: &'a Witnesses) -> Verifier<'a> {
        Verifier { parser: self.search.parser, grammar: self.grammar, known }
    }

    fn timeout(&self) -> Duration {
        self.limits.timeout().unwrap_or(Search::DEFAULT_TIMEOUT)
    }

    fn show_progress(&self, covered: Length, known: &Witnesses) {
        (self.search.progress)(Progress {
            searched_length: covered.tokens().unwrap_or(self.search.max_length),
            found: known.len(),
            time_used: self.started.elapsed().div_duration_f64(self.timeout()).min(1.0),
        });
    }
}
