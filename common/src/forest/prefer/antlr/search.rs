//! The best path through a lattice: the first that a backtracking matcher finds for an alternative.
//!
//! It tries the options at each place in order, and the rivals for each option. A vertex and a place
//! that have failed once are not tried again, so the work is bounded by the size of the lattice.

use std::ops::Range;

use super::Event;
use super::lattice::{Candidate, Lattice, NO_CHILD, START};
use super::options::{Options, Way};
use crate::regular::TermId;
use crate::store::Memo;

#[derive(Debug, Default)]
pub(super) struct Search {
    stack: Vec<Attempt>,
    visited: Memo<2, ()>,
}

/// A vertex, and a place in the alternative.
#[derive(Clone, Copy, Debug)]
struct Point {
    vertex: u32,
    place: TermId,
    /// An arc to the finish with the same child as the one that led here. A node that may end with an
    /// empty child has two such arcs, and which one is taken shows only in the next decision.
    ending: Option<usize>,
}

/// A point, with what has been tried from there.
#[derive(Debug)]
struct Attempt {
    point: Point,
    /// How many options have been begun, and the arcs that are left for the last of them.
    options: usize,
    arcs: Range<usize>,
    /// How many events came before.
    events: usize,
}

impl Search {
    /// Appends the events of a candidate's best path, or none if it has no path. Returns the steps.
    pub(super) fn run(
        &mut self,
        lattice: &Lattice,
        Candidate { alternative, finish, operand }: Candidate,
        options: &mut Options<'_>,
        events: &mut Vec<Event>,
    ) -> usize {
        let before = events.len();
        let mut first = Point { vertex: START, place: options.start(alternative), ending: None };
        if let (Some(arc), &[Way::Child(_, place)]) = (operand, options.at(first.place)) {
            events.extend(lattice.arcs[arc].events(Event::Operand));
            first = Point { vertex: lattice.arcs[arc].to, place, ending: None };
        }
        events.push(Event::Decision(alternative.rank));
        self.stack.clear();
        self.visited.clear();
        self.begin(first, lattice, finish, events.len());
        let mut steps = 0;
        while let Some(top) = self.stack.last_mut() {
            steps += 4;
            events.truncate(top.events);
            let (point, ways) = (top.point, options.at(top.point.place));
            let next = if let Some(arc) = top.arcs.next().map(|arc| lattice.arcs[arc]) {
                let place = match top.options.checked_sub(1).map(|rank| (rank, ways[rank])) {
                    Some((rank, Way::Child(_, rest))) => {
                        events.push(Event::Decision(rank as u32));
                        rest
                    }
                    _ if arc.to == finish => continue,
                    _ => point.place,
                };
                events.extend(arc.events(Event::Child));
                let mut twins =
                    top.arcs.clone().take_while(|&it| lattice.arcs[it].subtree == arc.subtree);
                Point {
                    vertex: arc.to,
                    place,
                    ending: twins.find(|&it| lattice.arcs[it].to == finish),
                }
            } else {
                let way = ways.get(top.options);
                events.push(Event::Decision(top.options as u32));
                top.options += 1;
                match way {
                    Some(Way::End) if point.vertex == finish || point.ending.is_some() => {
                        events.extend(point.ending.and_then(|it| lattice.arcs[it].choice()));
                        return steps;
                    }
                    Some(&Way::Eof(place)) if lattice.is_at_end[point.vertex as usize] => {
                        Point { place, ..point }
                    }
                    Some(&Way::Child(letter, _)) => {
                        top.arcs = lattice.arcs_from(point.vertex, letter);
                        continue;
                    }
                    Some(_) => continue,
                    None => {
                        self.stack.pop();
                        continue;
                    }
                }
            };
            self.begin(next, lattice, finish, events.len());
        }
        events.truncate(before);
        steps
    }

    /// Goes on from a point, unless that has been done. Its arcs without a child come first.
    #[inline]
    fn begin(&mut self, mut point: Point, lattice: &Lattice, finish: u32, events: usize) {
        if self.visited.insert([point.vertex, point.place.index() as u32], ()) {
            let arcs = lattice.arcs_from(point.vertex, NO_CHILD);
            point.ending = point.ending.or(arcs.clone().find(|&it| lattice.arcs[it].to == finish));
            self.stack.push(Attempt { point, options: 0, arcs, events });
        }
    }
}
