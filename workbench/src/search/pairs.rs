//! Growing one text for two runs that have parted, until they end the same node.
//!
//! To the left the runs have read the same symbols, since they had not parted yet, so any text of
//! each will do and the shortest is taken. To the right they take the same tokens. This is A*: a
//! pair is as long as its text and what the needier of its runs lacks for a sentence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::Role;
use spinney_common::internal::store::{bytes_of, bytes_of_map};
use spinney_common::{LimitError, define_id};

use super::alphabet::LetterId;
use super::length::Length;
use super::machine::{Machine, Shift, meet};
use super::run::{Head, Mover, Run};
use super::witness::Kind;

/// The steps that it costs to look a pair up.
const PAIR_STEPS: usize = 24;

define_id! {
    /// A [`Node`].
    NodeId
}

/// What a move adds to the text.
#[derive(Clone, Copy)]
pub(super) enum Growth {
    Nothing,
    Left(Symbol),
    Right(LetterId),
}

/// Two runs over one text, which is that of the parent with its growth.
struct Node {
    runs: [Run; 2],
    length: Length,
    parent: Option<NodeId>,
    growth: Growth,
}

/// A sentence with two trees, and how they differ unless it is only in where the start rule ends.
pub(super) type Candidate = (Option<Kind>, Vec<LetterId>);

pub(super) struct Explorer<'m> {
    pub(super) machine: &'m Machine<'m>,
    mover: Mover<'m>,
    bound: Length,
    nodes: Vec<Node>,
    /// For each pair, the node with its shortest text.
    best: FxHashMap<[Run; 2], NodeId>,
    queue: BinaryHeap<Reverse<(Length, NodeId)>>,
    /// The length of the pair in hand. Every shorter sentence has been seen.
    reached: Length,
    /// Whether a pair was dropped for its length.
    is_cut: bool,
    met: FxHashSet<Option<Kind>>,
    found: Vec<Candidate>,
}

impl<'m> Explorer<'m> {
    pub(super) fn new(machine: &'m Machine<'m>, bound: Length) -> Self {
        Self {
            machine,
            mover: Mover::new(machine),
            bound,
            nodes: Vec::new(),
            best: FxHashMap::default(),
            queue: BinaryHeap::new(),
            reached: Length::NONE,
            is_cut: false,
            met: FxHashSet::default(),
            found: Vec::new(),
        }
    }

    /// Adds a conflict to start from, unless no token can follow for both runs.
    pub(super) fn seed(
        &mut self,
        runs: [Run; 2],
        growth: Growth,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        let is_open = matches!(runs[0].head, Head::At(_));
        if is_open || self.may_go_on(runs) { self.add(runs, None, growth, meter) } else { Ok(()) }
    }

    /// The next sentence in which the runs end a node in a way that they have not before.
    pub(super) fn next(&mut self, meter: &mut Meter) -> Result<Option<Candidate>, LimitError> {
        while self.found.is_empty() {
            let Some(Reverse((length, id))) = self.queue.pop() else {
                self.reached = if self.is_cut { self.bound + Length::ONE } else { Length::ANY };
                break;
            };
            self.reached = length;
            if self.best[&self.nodes[id].runs] == id {
                self.expand(id, meter)?;
            }
        }
        Ok(self.found.pop())
    }

    /// The length up to which it has given every sentence that it will.
    pub(super) fn covered(&self) -> Length {
        if self.reached == Length::ANY { Length::ANY } else { self.reached.one_less() }
    }

    fn expand(&mut self, id: NodeId, meter: &mut Meter) -> Result<(), LimitError> {
        let runs = self.nodes[id].runs;
        if let Some(unfinished) = runs.iter().find(|run| !self.machine.is_initial(run.left)) {
            return self.grow_left(id, *unfinished, meter);
        }
        let [ours, theirs] = runs.map(|run| self.mover.choices(run));
        meter.spend(ours.len() * theirs.len() * 2, || self.bytes())?;
        for &a in &ours {
            for &b in &theirs {
                if self.may_go_on([a, b]) {
                    self.go_on(id, [a, b], meter)?;
                }
            }
        }
        Ok(())
    }

    fn may_go_on(&self, [a, b]: [Run; 2]) -> bool {
        // Nothing follows the root.
        let is_over = |run: Run| {
            matches!(run.head, Head::Ended(_))
                && self.mover.rule(run) == self.machine.compiled.root()
        };
        meet(self.mover.lookahead(a), self.mover.lookahead(b)) || is_over(a) && is_over(b)
    }

    /// A node that one run has begun must begin somewhere, so that is found out first.
    fn grow_left(&mut self, id: NodeId, run: Run, meter: &mut Meter) -> Result<(), LimitError> {
        let edges = self.machine.automata.incoming(run.left);
        let mut symbols: Vec<_> = edges.map(|(_, edge)| edge.symbol).collect();
        symbols.sort_unstable();
        symbols.dedup();
        for symbol in symbols {
            meter.spend(4 * self.machine.uses(symbol).count(), || self.bytes())?;
            let [mut ours, mut theirs] =
                self.nodes[id].runs.map(|it| self.mover.extend_left(it, symbol));
            if let (Length::NONE, Symbol::Rule(whole_text)) = (self.nodes[id].length, symbol) {
                for runs in [&mut ours, &mut theirs] {
                    runs.retain(|&run| self.mover.whole_node(run) != Some(whole_text));
                    runs.iter_mut().for_each(|run| *run = self.mover.barred(*run, whole_text));
                }
            }
            for &a in &ours {
                for &b in &theirs {
                    self.add([a, b], Some(id), Growth::Left(symbol), meter)?;
                }
            }
        }
        Ok(())
    }

    /// Moves two runs whose outermost nodes begin together.
    fn go_on(&mut self, id: NodeId, [a, b]: [Run; 2], meter: &mut Meter) -> Result<(), LimitError> {
        let (machine, rules) = (self.machine, [a, b].map(|run| self.mover.rule(run)));
        match (a.head, b.head) {
            (Head::Shifting(ours), Head::Shifting(theirs)) => {
                self.grow_right(id, [a, b], [ours, theirs].map(|it| machine.shifts(it)), meter)
            }
            (Head::Ended(ours), Head::Ended(theirs)) => {
                if rules[0] == rules[1] && self.meet_at(id, rules[0], [ours, theirs]) {
                    return Ok(());
                }
                // The lower one goes up first, so that neither passes a node that both have.
                let [ours, theirs] = rules.map(|rule| machine.height[rule]);
                if ours <= theirs {
                    self.climb(id, a, b, meter)?;
                }
                if theirs <= ours { self.climb(id, b, a, meter) } else { Ok(()) }
            }
            (Head::Ended(_), _) => self.climb(id, a, b, meter),
            _ => self.climb(id, b, a, meter),
        }
    }

    /// Gives the node that `run` has ended each parent that it can have.
    fn climb(
        &mut self,
        id: NodeId,
        run: Run,
        other: Run,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        let other = self.mover.barred(other, self.mover.rule(run));
        for (_, edge) in self.machine.uses(self.mover.rule(run).into()) {
            let run = self.mover.climb(run, edge);
            // Unless the parent can end here, the next token is its own.
            if self.machine.automata.is_final(edge.to) || self.may_go_on([run, other]) {
                self.add([run, other], Some(id), Growth::Nothing, meter)?;
            }
        }
        Ok(())
    }

    fn grow_right(
        &mut self,
        id: NodeId,
        [a, b]: [Run; 2],
        [ours, mut theirs]: [&[Shift]; 2],
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        meter.spend(ours.len() + theirs.len(), || self.bytes())?;
        for ours in ours.chunk_by(|a, b| a.letter == b.letter) {
            let letter = ours[0].letter;
            theirs = &theirs[theirs.partition_point(|shift| shift.letter < letter)..];
            for &their_shift in theirs.iter().take_while(|shift| shift.letter == letter) {
                let b = self.mover.shift(b, their_shift);
                for &our_shift in ours {
                    let a = self.mover.shift(a, our_shift);
                    self.add([a, b], Some(id), Growth::Right(letter), meter)?;
                }
            }
        }
        Ok(())
    }

    /// Both runs end a node of `rule`. Says whether that is an ambiguity, which it is unless the
    /// node is part of its parent.
    fn meet_at(&mut self, id: NodeId, rule: RuleId, mut alternatives: [u32; 2]) -> bool {
        alternatives.sort_unstable();
        let kind = match self.machine.compiled.role(rule) {
            Role::Rule(rule) => {
                Some(Kind { rule, alternatives: alternatives.map(|it| it as usize) })
            }
            _ if rule == self.machine.compiled.root() => None,
            _ => return false,
        };
        if self.met.insert(kind) {
            let (mut left, mut right) = (Vec::new(), Vec::new());
            for id in std::iter::successors(Some(id), |&id| self.nodes[id].parent) {
                match self.nodes[id].growth {
                    Growth::Nothing => {}
                    Growth::Left(symbol) => left.push(symbol),
                    Growth::Right(letter) => right.push(letter),
                }
            }
            left.reverse();
            let shortest = &self.machine.shortest;
            let mut text = self.machine.text(shortest, left);
            text.extend(right.into_iter().rev());
            self.found.push((kind, self.machine.embed(shortest, rule, text)));
        }
        true
    }

    fn add(
        &mut self,
        mut runs: [Run; 2],
        parent: Option<NodeId>,
        growth: Growth,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        meter.spend(PAIR_STEPS, || self.bytes())?;
        let length = parent.map_or(Length::NONE, |parent| self.nodes[parent].length)
            + match growth {
                Growth::Nothing => Length::NONE,
                Growth::Left(symbol) => self.machine.shortest.symbol(symbol),
                Growth::Right(_) => Length::ONE,
            };
        runs.sort_unstable();
        let entry = self.best.entry(runs);
        if matches!(&entry, Entry::Occupied(known) if self.nodes[*known.get()].length <= length) {
            return Ok(());
        }
        let whole = length + self.mover.missing(runs[0]).max(self.mover.missing(runs[1]));
        if whole > self.bound {
            self.is_cut = true;
            return Ok(());
        }
        let id = NodeId::new(self.nodes.len());
        entry.insert_entry(id);
        self.nodes.push(Node { runs, length, parent, growth });
        self.queue.push(Reverse((whole, id)));
        if self.nodes.len() < u32::MAX as usize { Ok(()) } else { Err(LimitError::Size) }
    }

    fn bytes(&self) -> usize {
        let queue = self.queue.len() * size_of::<(Length, NodeId)>();
        self.mover.bytes() + bytes_of(&self.nodes) + bytes_of_map(&self.best) + queue
    }
}
