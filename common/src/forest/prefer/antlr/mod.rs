//! ANTLR's order of trees.
//!
//! ANTLR parses from the top down and from left to right. At each *decision*, which is a choice
//! among alternatives or whether to go round a loop, it takes the first way with which the input can
//! be finished. So a tree is a list of decisions, and the first tree has the least list. With
//! `s : 'if' s ('else' s)? | 'x'`, on `if if x else x`:
//!
//! ```text
//! if (if x else x)     s:0  s:0  s:1  else:0  s:1  end:1       comes first
//! if (if x) else x     s:0  s:0  s:1  end:1   else:0  s:1
//! ```
//!
//! A node's decisions lie together in the list, so the best tree is made of best subtrees. The best
//! list of one node is its *trace*: its own decisions, with its children between them.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`subtree`] | Names a node, whether the graph holds it or the tape. |
//! | [`lattice`] | Lays out all of a node's sequences of children. |
//! | [`options`] | The ways to go on within an alternative, in ANTLR's order. |
//! | [`search`] | Finds the best sequence by backtracking. |
//! | [`settle`] | Goes down the best tree, and asks for a trace only where it must. |
//!
//! A left-recursive rule is a loop to ANTLR (see [`climbing`](crate::compiled::climbing)). So there
//! a node's list is that of its left operand, then the decision for its operator, and then the rest.

mod lattice;
mod options;
mod search;
mod settle;
mod subtree;

use std::cmp::Ordering;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Chooser;
use crate::LimitError;
use crate::compiled::Label;
use crate::compiled::climbing::Fixity;
use crate::forest::derivation::NodeId;
use crate::forest::graph::Graph;
use crate::grammar::{Grammar, RuleId};
use crate::store::{bytes_of, bytes_of_map};
use lattice::Lattice;
use options::Options;
use search::Search;
use subtree::{Holes, Subtree};

/// One element of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Event {
    /// The rank of the way that is taken.
    Decision(u32),
    Child(Subtree),
    /// A left operand. The call that reads it goes on to read the operator.
    Operand(Subtree),
    /// The derivation that is taken at the node or at one of its prefixes. It is not compared.
    Choice(NodeId, u32),
}

/// The decision to read no further operator, which is the last resort.
const EXIT: Event = Event::Decision(u32::MAX);

/// What has been worked out about one forest.
#[derive(Debug)]
pub(super) struct Decisions<'f> {
    options: Options<'f>,
    holes: Holes,
    search: Search,
    /// For each node, whether the choices beneath it have been made.
    settled: Vec<bool>,
    /// Where each known trace lies in `events`.
    traces: FxHashMap<Subtree, Range<usize>>,
    events: Vec<Event>,
    /// Subtrees whose traces are needed, the next one last.
    waiting: Vec<Subtree>,
    /// The rest of two lists that are being compared, the next event last.
    pending: [Vec<Event>; 2],
    /// Lattices that are not in use.
    spare: Vec<Lattice>,
}

/// A trace cannot be had yet.
enum Halt {
    /// It depends on subtrees that are now `waiting`.
    Waits,
    Limit(LimitError),
}

impl From<LimitError> for Halt {
    fn from(limit: LimitError) -> Self {
        Self::Limit(limit)
    }
}

impl<'f> Chooser<'f, '_> {
    /// The preferred derivation. It settles every other choice in the node's best tree as well, since
    /// what is best for a prefix depends on the node that it is part of.
    pub(super) fn first_in_antlr(&mut self, node: NodeId) -> Result<usize, LimitError> {
        let (top, mut decisions) = match self.decisions.take() {
            Some(decisions) => (node, decisions),
            None => (Graph::ROOT, Box::new(Decisions::new(self.forest.grammar()))),
        };
        // A prefix that no best tree has belongs to later trees, whose order is free.
        let settled = match self.unrolled.is_prefix(top) {
            true => Ok(()),
            false => decisions.settle(top, self),
        };
        self.decisions = Some(decisions);
        settled.map(|()| self.first.get(&node).map_or(0, |first| first.index as usize))
    }
}

impl<'f> Decisions<'f> {
    fn new(grammar: &'f Grammar) -> Self {
        Self {
            options: Options::new(grammar),
            holes: Holes::default(),
            search: Search::default(),
            settled: Vec::new(),
            traces: FxHashMap::default(),
            events: Vec::new(),
            waiting: Vec::new(),
            pending: <_>::default(),
            spare: Vec::new(),
        }
    }

    /// The trace of a subtree. Those that it depends on are worked out before it.
    fn trace(
        &mut self,
        subtree: Subtree,
        chooser: &mut Chooser<'f, '_>,
    ) -> Result<Range<usize>, LimitError> {
        self.waiting.clear();
        self.waiting.push(subtree);
        while let Some(&top) = self.waiting.last() {
            if self.traces.contains_key(&top) {
                self.waiting.pop();
            } else if let Err(Halt::Limit(limit)) = self.try_trace(top, true, chooser) {
                return Err(limit);
            }
        }
        Ok(self.traces[&subtree].clone())
    }

    /// Works out a trace. Unless it `may_compare`, one that needs comparisons is left waiting, which
    /// keeps this from recursing any further.
    fn try_trace(
        &mut self,
        subtree: Subtree,
        may_compare: bool,
        chooser: &mut Chooser<'f, '_>,
    ) -> Result<Range<usize>, Halt> {
        let mut lattice = self.spare.pop().unwrap_or_default();
        lattice.lay_out(subtree, &mut self.holes, chooser)?;
        let best = if may_compare || !lattice.has_rivals() {
            self.best_path(&mut lattice, chooser)
        } else {
            self.waiting.push(subtree);
            Err(Halt::Waits)
        };
        self.spare.push(lattice);
        let trace = best?;
        self.traces.insert(subtree, trace.clone());
        Ok(trace)
    }

    /// Adds the least list of a lattice to `events`.
    fn best_path(
        &mut self,
        lattice: &mut Lattice,
        chooser: &mut Chooser<'f, '_>,
    ) -> Result<Range<usize>, Halt> {
        // All rivals are sorted even after one pair has to wait, or a long list would be laid out
        // again for each of its items.
        let mut waits = false;
        lattice.sort_rivals(|a, b| {
            self.pending.iter_mut().zip([a, b]).for_each(|(list, it)| {
                list.clear();
                list.push(Event::Child(it));
            });
            match self.compare_pending(chooser) {
                Ok(order) => Ok(order),
                Err(Halt::Limit(limit)) => Err(limit),
                Err(Halt::Waits) => {
                    waits = true;
                    Ok(Ordering::Equal)
                }
            }
        })?;
        if waits {
            return Err(Halt::Waits);
        }
        let mut best: Option<Range<usize>> = None;
        for &candidate in &lattice.candidates {
            let start = self.events.len();
            let steps = self.search.run(lattice, candidate, &mut self.options, &mut self.events);
            chooser.meter.spend(steps, || self.bytes())?;
            let trace = start..self.events.len();
            if trace.is_empty() {
                continue;
            } else if let Some(best) = &best {
                for (list, events) in self.pending.iter_mut().zip([&trace, best]) {
                    list.clear();
                    list.push(EXIT);
                    list.extend(self.events[events.clone()].iter().rev());
                }
                if self.compare_pending(chooser)?.is_ge() {
                    continue;
                }
            }
            best = Some(trace);
        }
        Ok(best.unwrap_or_default())
    }

    /// Compares the two `pending` lists, which start at the same token. They are unfolded side by
    /// side, and a node that both come to is passed over.
    fn compare_pending(&mut self, chooser: &mut Chooser<'f, '_>) -> Result<Ordering, Halt> {
        while let [Some(&a), Some(&b)] = self.pending.each_ref().map(|it| it.last()) {
            let end = |it: Subtree| it.span(chooser).end;
            let side = match (a, b) {
                (Event::Choice(..), _) => 0,
                (_, Event::Choice(..)) => 1,
                _ if a == b => {
                    self.pending.iter_mut().for_each(|it| _ = it.pop());
                    continue;
                }
                (Event::Decision(a), Event::Decision(b)) => return Ok(a.cmp(&b)),
                (Event::Decision(_), _) => 1,
                (_, Event::Decision(_)) => 0,
                // The shorter node may be the left operand of the longer.
                (Event::Child(a) | Event::Operand(a), Event::Child(b) | Event::Operand(b)) => {
                    usize::from(end(a) < end(b))
                }
            };
            self.unfold(side, chooser)?;
        }
        Ok(Ordering::Equal)
    }

    /// Replaces the next event of one pending list by its pieces.
    fn unfold(&mut self, side: usize, chooser: &mut Chooser<'f, '_>) -> Result<(), Halt> {
        let (subtree, last) = match self.pending[side].pop() {
            Some(Event::Child(subtree)) => (subtree, Some(EXIT)),
            Some(Event::Operand(subtree)) => (subtree, None),
            _ => return Ok(()),
        };
        let trace = match self.traces.get(&subtree) {
            Some(trace) => trace.clone(),
            None => self.try_trace(subtree, false, chooser)?,
        };
        chooser.meter.spend(trace.len(), || self.bytes())?;
        self.pending[side].extend(last.into_iter().chain(self.events[trace].iter().rev().copied()));
        Ok(())
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.events) + bytes_of_map(&self.traces) + self.holes.bytes()
    }
}

/// An alternative, as ANTLR ranks it among the others of its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Ranked {
    rule: RuleId,
    alternative: u32,
    /// Whether it has a left operand, and so is a way to go round the rule's loop.
    is_in_loop: bool,
    /// In the loop, binary operators come before suffixes.
    rank: u32,
}

impl Ranked {
    /// That of a label. Only the root has none.
    fn of(label: Label, grammar: &Grammar) -> Option<Self> {
        let Label::Rule { rule, alternative } = label else { return None };
        let all = grammar.rule(rule).alternatives();
        let (is_in_loop, rank) = match Fixity::of(rule, &all[alternative as usize]) {
            Some(Fixity::Binary) => (true, alternative),
            Some(Fixity::Suffix) => (true, all.len() as u32 + alternative),
            Some(Fixity::Prefix) | None => (false, alternative),
        };
        Some(Self { rule, alternative, is_in_loop, rank })
    }
}
