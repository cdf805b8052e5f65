//! All the sequences of children that one node may have, as paths through a graph without cycles.
//!
//! A vertex is a point between two children, and an arc is a child. Prefixes that derivations share
//! are vertices that paths share. For `s : a b` over `x x x`, where `a` and `b` take one `x` or two:
//!
//! ```text
//! START --a 0..1--> 2 --b 1..3--> finish
//!   `----a 0..2--> 3 --b 2..3------^
//! ```
//!
//! Arcs that leave one vertex with one symbol are *rivals*: the decisions inside them say which is
//! better. Once they are sorted, the first path that a [search](super::search) finds is the best.

use std::cmp::Ordering;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::options::letter;
use super::subtree::{Holes, Piece, Subtree};
use super::{Event, Ranked};
use crate::LimitError;
use crate::forest::Chooser;
use crate::forest::derivation::NodeId;

pub(super) const START: u32 = 0;
/// The letter of an arc that has no child, and only records a choice.
pub(super) const NO_CHILD: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    from: u32,
    pub(super) to: u32,
    letter: u32,
    pub(super) subtree: Option<Subtree>,
    /// The derivation that it ends, if the node has others.
    choice: Option<(NodeId, u32)>,
}

impl Arc {
    #[inline]
    fn of(child: Piece, from: u32, to: u32, chooser: &Chooser<'_, '_>) -> Self {
        let letter = child.symbol(chooser).map_or(NO_CHILD, letter);
        Self { from, to, letter, subtree: child.subtree(), choice: None }
    }

    pub(super) fn events(&self, kind: fn(Subtree) -> Event) -> impl Iterator<Item = Event> {
        self.subtree.map(kind).into_iter().chain(self.choice())
    }

    pub(super) fn choice(&self) -> Option<Event> {
        self.choice.map(|(node, index)| Event::Choice(node, index))
    }
}

/// Some paths, whose best is compared in full with those of the other candidates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) alternative: Ranked,
    pub(super) finish: u32,
    /// Their first arc, if that is a left operand.
    pub(super) operand: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Lattice {
    pub(super) arcs: Vec<Arc>,
    /// For each vertex, whether the input ends there.
    pub(super) is_at_end: Vec<bool>,
    /// The alternatives that may be the best, each with the vertex at which it finishes.
    finishes: Vec<(Ranked, u32)>,
    pub(super) candidates: Vec<Candidate>,
    /// Whether it has one path, because no node in it has two derivations that count.
    is_line: bool,
    /// The position of `START`, and where each prefix or child leads from a vertex there.
    start: u32,
    beginnings: FxHashMap<(u32, Piece), u32>,
    unread: Vec<(NodeId, u32)>,
    pieces: Vec<Piece>,
}

/// Building.
impl Lattice {
    /// Becomes the lattice of a subtree.
    pub(super) fn lay_out(
        &mut self,
        subtree: Subtree,
        holes: &mut Holes,
        chooser: &mut Chooser<'_, '_>,
    ) -> Result<(), LimitError> {
        self.arcs.clear();
        self.is_at_end.clear();
        self.finishes.clear();
        crate::store::clear_map(&mut self.beginnings);
        self.is_line = true;
        let span = subtree.span(chooser);
        let arity = if let Subtree::Node(node) = subtree { chooser.arity(node)? } else { 1 };
        self.start = span.start;
        self.add_vertex(span.start, chooser);
        match (holes.visit_children(subtree, chooser, |it| self.pieces.push(it)), subtree) {
            (Some(label), _) => {
                let finish = self.add_vertex(span.end, chooser);
                let ranked = Ranked::of(chooser.forest.label(label), chooser.forest.grammar());
                self.finishes.extend(ranked.map(|it| (it, finish)));
                self.add_pieces(finish, span.end, None, chooser);
            }
            (None, Subtree::Node(node)) => self.add_alternatives(node, arity, chooser),
            (None, Subtree::Link { .. }) => debug_assert!(false, "a leaf is no subtree"),
        }
        while let Some((prefix, vertex)) = self.unread.pop() {
            let arity = chooser.arity(prefix)?;
            self.is_line &= arity == 1;
            (0..arity).for_each(|it| self.add_derivation(prefix, it, arity, vertex, chooser));
        }
        chooser.meter.spend(self.arcs.len(), || crate::store::bytes_of(&self.arcs))
    }

    /// Adds the derivations by the first alternative that has any, and by all those in the loop.
    fn add_alternatives(&mut self, node: NodeId, arity: usize, chooser: &Chooser<'_, '_>) {
        let mut added = 0;
        let ranked = |index| {
            let label = chooser.unrolled.derivation(node, index).label;
            Ranked::of(chooser.forest.label(label), chooser.forest.grammar())
        };
        let first =
            (0..arity).filter_map(ranked).filter(|it| !it.is_in_loop).min_by_key(|it| it.rank);
        for index in 0..arity {
            let ranked = ranked(index);
            if ranked.is_some_and(|it| !it.is_in_loop && ranked != first) {
                continue;
            }
            let known = self.finishes.iter().find(|it| Some(it.0) == ranked).map(|it| it.1);
            let finish = known.unwrap_or_else(|| {
                let finish = self.add_vertex(chooser.unrolled.span(node).end, chooser);
                self.finishes.extend(ranked.map(|it| (it, finish)));
                finish
            });
            self.add_derivation(node, index, arity, finish, chooser);
            added += 1;
        }
        self.is_line = added == 1;
    }

    fn add_derivation(
        &mut self,
        node: NodeId,
        index: usize,
        arity: usize,
        to: u32,
        chooser: &Chooser<'_, '_>,
    ) {
        self.pieces.extend(chooser.unrolled.derivation(node, index).parts().map(Piece::from));
        let choice = (arity > 1).then_some((node, index as u32));
        self.add_pieces(to, chooser.unrolled.span(node).end, choice, chooser);
    }

    /// Turns `pieces` into a path to a vertex at the position `end`, from the last one back.
    fn add_pieces(
        &mut self,
        mut to: u32,
        mut end: u32,
        mut choice: Option<(NodeId, u32)>,
        chooser: &Chooser<'_, '_>,
    ) {
        let (origin, shared) = self.add_beginning(chooser);
        let children = shared..self.pieces.len();
        if children.is_empty() {
            self.arcs.push(Arc { from: origin, to, letter: NO_CHILD, subtree: None, choice });
        }
        for index in children.clone().rev() {
            let piece = self.pieces[index];
            end = piece.subtree().map_or_else(|| end - 1, |it| it.span(chooser).start);
            let from = if index == children.start { origin } else { self.add_vertex(end, chooser) };
            self.arcs.push(Arc { choice: choice.take(), ..Arc::of(piece, from, to, chooser) });
            to = from;
        }
        self.pieces.clear();
    }

    /// Adds the first of `pieces`, where derivations that begin alike must share a vertex: a prefix,
    /// or the children up to one that is not empty. Returns that vertex and their number.
    fn add_beginning(&mut self, chooser: &Chooser<'_, '_>) -> (u32, usize) {
        // One derivation may list the empty children that another has a prefix for.
        while let Some(prefix) = self.pieces.first().and_then(|it| it.prefix(chooser))
            && chooser.unrolled.span(prefix).is_empty()
            && chooser.forest.cycles().is_none()
            && let Some(only) = chooser.unrolled.graph.only_derivation(prefix)
        {
            self.pieces.splice(..1, only.parts().map(Piece::from));
        }
        let (mut vertex, mut end, mut count) = (START, self.start, 0);
        while let Some(&piece) = self.pieces.get(count).filter(|_| end == self.start)
            && let prefix = piece.prefix(chooser)
            && (prefix.is_some() || count + 1 < self.pieces.len())
        {
            let (from, new) = (vertex, self.is_at_end.len() as u32);
            end = piece.subtree().map_or(end + 1, |it| it.span(chooser).end);
            (vertex, count) = (*self.beginnings.entry((from, piece)).or_insert(new), count + 1);
            if vertex == new {
                self.add_vertex(end, chooser);
                match prefix {
                    Some(prefix) => self.unread.push((prefix, vertex)),
                    None => self.arcs.push(Arc::of(piece, from, vertex, chooser)),
                }
            }
        }
        (vertex, count)
    }

    fn add_vertex(&mut self, position: u32, chooser: &Chooser<'_, '_>) -> u32 {
        self.is_at_end.push(position >= chooser.forest.tokens.count);
        self.is_at_end.len() as u32 - 1
    }
}

/// Reading.
impl Lattice {
    /// Whether finding its best path may need comparisons.
    pub(super) fn has_rivals(&self) -> bool {
        !self.is_line
    }

    /// Sorts the arcs by their vertex and their symbol, and rivals by `compare`.
    pub(super) fn sort_rivals(
        &mut self,
        mut compare: impl FnMut(Subtree, Subtree) -> Result<Ordering, LimitError>,
    ) -> Result<(), LimitError> {
        let is_finish = |vertex| self.finishes.iter().any(|it| it.1 == vertex);
        self.arcs.sort_by_key(|arc| (arc.from, arc.letter, is_finish(arc.to)));
        // Left operands are compared together with all that follows them.
        let in_loop = self.finishes.iter().find(|(it, _)| it.is_in_loop);
        let operands = in_loop.map(|(it, _)| (START, letter(it.rule.into())));
        for rivals in self.arcs.chunk_by_mut(|a, b| (a.from, a.letter) == (b.from, b.letter)) {
            if operands == Some((rivals[0].from, rivals[0].letter)) {
                continue;
            }
            // The library's sorts may panic if comparisons contradict one another, as those that
            // have to wait do.
            for index in 1..rivals.len() {
                let Some(new) = rivals[index].subtree else { continue };
                let mut room = 0..index;
                while !room.is_empty() {
                    let middle = room.start.midpoint(room.end);
                    match rivals[middle].subtree.map(|old| compare(new, old)).transpose()? {
                        Some(Ordering::Less) => room.end = middle,
                        _ => room.start = middle + 1,
                    }
                }
                rivals[room.start..=index].rotate_right(1);
            }
        }
        self.candidates.clear();
        for &(alternative, finish) in &self.finishes {
            let candidate = |operand| Candidate { alternative, finish, operand };
            let operands = self.arcs_from(START, letter(alternative.rule.into()));
            match alternative.is_in_loop {
                true => self.candidates.extend(operands.map(Some).map(candidate)),
                false => self.candidates.push(candidate(None)),
            }
        }
        Ok(())
    }

    pub(super) fn arcs_from(&self, vertex: u32, letter: u32) -> Range<usize> {
        let start = self.arcs.partition_point(|arc| (arc.from, arc.letter) < (vertex, letter));
        let is_rival = |arc: &&Arc| (arc.from, arc.letter) == (vertex, letter);
        start..start + self.arcs[start..].iter().take_while(is_rival).count()
    }
}
