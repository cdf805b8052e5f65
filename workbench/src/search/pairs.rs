//! Growing one text for two runs that have parted, until they end the same node.
//!
//! To the left the runs have read the same symbols, since they had not parted yet, so any text of
//! each will do and the shortest is taken. To the right they take the same tokens.
//!
//! This is A*. The cost of a pair is the length of its text. The estimate is the greater of what
//! each run still needs to make a whole sentence, which is never too much, so sentences come out
//! shortest first.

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
use super::grammar::{SearchGrammar, Shift, intersect};
use super::length::Length;
use super::run::{Head, LeftCornerParser, Run};
use super::witness::AmbiguityKey;

/// The steps that it costs to look a pair up.
const PAIR_STEPS: usize = 24;

define_id! {
    /// A [`Node`].
    NodeId
}

/// What a move adds to the text.
#[derive(Clone, Copy)]
pub(super) enum Extension {
    Nothing,
    Left(Symbol),
    Right(LetterId),
}

/// Two runs over one text, which is that of the parent with its extension.
struct Node {
    runs: [Run; 2],
    length: Length,
    parent: Option<NodeId>,
    extension: Extension,
}

/// A sentence with two trees, and how they differ unless it is only in where the start rule ends.
pub(super) type Candidate = (Option<AmbiguityKey>, Vec<LetterId>);

/// The A* search from the conflicts of one state.
pub(super) struct PairSearch<'m> {
    pub(super) grammar: &'m SearchGrammar<'m>,
    parser: LeftCornerParser<'m>,
    bound: Length,
    nodes: Vec<Node>,
    /// For each pair, the node with its shortest text.
    best: FxHashMap<[Run; 2], NodeId>,
    /// The nodes to expand, by their cost plus their estimate.
    queue: BinaryHeap<Reverse<(Length, NodeId)>>,
    /// The length of the pair in hand. Every shorter sentence has been seen.
    reached: Length,
    /// Whether a pair was dropped for its length.
    has_pruned: bool,
    /// The ambiguities for which a sentence has been proposed.
    met: FxHashSet<Option<AmbiguityKey>>,
    found: Vec<Candidate>,
}

impl<'m> PairSearch<'m> {
    pub(super) fn new(grammar: &'m SearchGrammar<'m>, bound: Length) -> Self {
        Self {
            grammar,
            parser: LeftCornerParser::new(grammar),
            bound,
            nodes: Vec::new(),
            best: FxHashMap::default(),
            queue: BinaryHeap::new(),
            reached: Length::NONE,
            has_pruned: false,
            met: FxHashSet::default(),
            found: Vec::new(),
        }
    }

    /// Adds a conflict to start from, unless no token can follow for both runs.
    pub(super) fn seed(
        &mut self,
        runs: [Run; 2],
        extension: Extension,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        let is_open = matches!(runs[0].head, Head::At(_));
        if is_open || self.share_lookahead(runs) {
            self.add(runs, None, extension, meter)
        } else {
            Ok(())
        }
    }

    /// The next sentence in which the runs end a node in a way that they have not before.
    pub(super) fn next(&mut self, meter: &mut Meter) -> Result<Option<Candidate>, LimitError> {
        while self.found.is_empty() {
            let Some(Reverse((length, id))) = self.queue.pop() else {
                self.reached = if self.has_pruned { self.bound + Length::ONE } else { Length::ANY };
                break;
            };
            self.reached = length;
            // Otherwise a shorter text for this pair has been found since it was queued.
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
        if let Some(unfinished) = runs.iter().find(|run| !self.grammar.is_initial(run.left)) {
            return self.grow_left(id, *unfinished, meter);
        }
        let [ours, theirs] = runs.map(|run| self.parser.choices(run));
        meter.spend(ours.len() * theirs.len() * 2, || self.bytes())?;
        for &a in &ours {
            for &b in &theirs {
                if self.share_lookahead([a, b]) {
                    self.advance(id, [a, b], meter)?;
                }
            }
        }
        Ok(())
    }

    /// Whether some token can come next for both runs, or both have ended the sentence.
    fn share_lookahead(&self, [a, b]: [Run; 2]) -> bool {
        // Nothing follows the root.
        let is_over = |run: Run| {
            matches!(run.head, Head::Ended(_))
                && self.parser.rule(run) == self.grammar.compiled.root()
        };
        intersect(self.parser.lookahead(a), self.parser.lookahead(b)) || is_over(a) && is_over(b)
    }

    /// Extends the text to the left by each symbol that `run`, whose outermost node begins further
    /// left, can have read there. The text grows to the right only once both runs' nodes begin with
    /// it.
    fn grow_left(&mut self, id: NodeId, run: Run, meter: &mut Meter) -> Result<(), LimitError> {
        let edges = self.grammar.automata.incoming(run.left);
        let mut symbols: Vec<_> = edges.map(|(_, edge)| edge.symbol).collect();
        symbols.sort_unstable();
        symbols.dedup();
        for symbol in symbols {
            meter.spend(4 * self.grammar.uses(symbol).count(), || self.bytes())?;
            let [mut ours, mut theirs] =
                self.nodes[id].runs.map(|it| self.parser.extend_left(it, symbol));
            // The text is just this node, which both runs share. Neither may make it again above
            // itself: cycles of only children are left to `conflicts::degenerate`.
            if let (Length::NONE, Symbol::Rule(whole_text)) = (self.nodes[id].length, symbol) {
                for runs in [&mut ours, &mut theirs] {
                    runs.retain(|&run| self.parser.whole_node(run) != Some(whole_text));
                    runs.iter_mut().for_each(|run| *run = self.parser.forbidden(*run, whole_text));
                }
            }
            for &a in &ours {
                for &b in &theirs {
                    self.add([a, b], Some(id), Extension::Left(symbol), meter)?;
                }
            }
        }
        Ok(())
    }

    /// Moves two runs whose outermost nodes begin together.
    fn advance(
        &mut self,
        id: NodeId,
        [a, b]: [Run; 2],
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        debug_assert!([a, b].iter().all(|run| self.grammar.is_initial(run.left)));
        let (grammar, rules) = (self.grammar, [a, b].map(|run| self.parser.rule(run)));
        match (a.head, b.head) {
            (Head::Shifting(ours), Head::Shifting(theirs)) => {
                self.grow_right(id, [a, b], [ours, theirs].map(|it| grammar.shifts(it)), meter)
            }
            (Head::Ended(ours), Head::Ended(theirs)) => {
                if rules[0] == rules[1] && self.unify(id, rules[0], [ours, theirs]) {
                    return Ok(());
                }
                // The lower one goes up first, so that neither passes a node that both have.
                let [ours, theirs] = rules.map(|rule| grammar.height[rule]);
                if ours <= theirs {
                    self.project(id, a, b, meter)?;
                }
                if theirs <= ours { self.project(id, b, a, meter) } else { Ok(()) }
            }
            (Head::Ended(_), _) => self.project(id, a, b, meter),
            _ => self.project(id, b, a, meter),
        }
    }

    /// Gives the node that `run` has ended each parent that it can have, as a left-corner parser
    /// does.
    fn project(
        &mut self,
        id: NodeId,
        run: Run,
        other: Run,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        let other = self.parser.forbidden(other, self.parser.rule(run));
        for (_, edge) in self.grammar.uses(self.parser.rule(run).into()) {
            let run = self.parser.project(run, edge);
            // Unless the parent can end here, the next token is its own.
            if self.grammar.automata.is_final(edge.to) || self.share_lookahead([run, other]) {
                self.add([run, other], Some(id), Extension::Nothing, meter)?;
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
                let b = self.parser.shift(b, their_shift);
                for &our_shift in ours {
                    let a = self.parser.shift(a, our_shift);
                    self.add([a, b], Some(id), Extension::Right(letter), meter)?;
                }
            }
        }
        Ok(())
    }

    /// Both runs end a node of `rule`. Says whether that is an ambiguity, which it is unless the
    /// node is part of its parent.
    fn unify(&mut self, id: NodeId, rule: RuleId, mut alternatives: [u32; 2]) -> bool {
        alternatives.sort_unstable();
        let key = match self.grammar.compiled.role(rule) {
            Role::Rule(rule) => {
                Some(AmbiguityKey { rule, alternatives: alternatives.map(|it| it as usize) })
            }
            _ if rule == self.grammar.compiled.root() => None,
            _ => return false,
        };
        if self.met.insert(key) {
            let (mut left, mut right) = (Vec::new(), Vec::new());
            for id in std::iter::successors(Some(id), |&id| self.nodes[id].parent) {
                match self.nodes[id].extension {
                    Extension::Nothing => {}
                    Extension::Left(symbol) => left.push(symbol),
                    Extension::Right(letter) => right.push(letter),
                }
            }
            left.reverse();
            let shortest = &self.grammar.shortest;
            let mut text = self.grammar.text(shortest, left);
            text.extend(right.into_iter().rev());
            self.found.push((key, self.grammar.embed(shortest, rule, text)));
        }
        true
    }

    fn add(
        &mut self,
        mut runs: [Run; 2],
        parent: Option<NodeId>,
        extension: Extension,
        meter: &mut Meter,
    ) -> Result<(), LimitError> {
        meter.spend(PAIR_STEPS, || self.bytes())?;
        let length = parent.map_or(Length::NONE, |parent| self.nodes[parent].length)
            + match extension {
                Extension::Nothing => Length::NONE,
                Extension::Left(symbol) => self.grammar.shortest.symbol(symbol),
                Extension::Right(_) => Length::ONE,
            };
        // A pair is the same in either order.
        runs.sort_unstable();
        let entry = self.best.entry(runs);
        if matches!(&entry, Entry::Occupied(known) if self.nodes[*known.get()].length <= length) {
            return Ok(());
        }
        let whole = length + self.parser.missing(runs[0]).max(self.parser.missing(runs[1]));
        if whole > self.bound {
            self.has_pruned = true;
            return Ok(());
        }
        let id = NodeId::new(self.nodes.len());
        entry.insert_entry(id);
        self.nodes.push(Node { runs, length, parent, extension });
        self.queue.push(Reverse((whole, id)));
        if self.nodes.len() < u32::MAX as usize { Ok(()) } else { Err(LimitError::Size) }
    }

    fn bytes(&self) -> usize {
        let queue = self.queue.len() * size_of::<(Length, NodeId)>();
        self.parser.bytes() + bytes_of(&self.nodes) + bytes_of_map(&self.best) + queue
    }
}
