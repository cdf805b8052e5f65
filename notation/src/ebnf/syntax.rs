//! An EBNF file as it is written, whatever its dialect.

use spinney_common::Place;
use spinney_common::internal::regular::Letters;

pub(super) struct Production {
    pub(super) name: String,
    pub(super) place: Place,
    pub(super) alternatives: Vec<(Node, Place)>,
}

pub(super) enum Node {
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
    Name(String, Place),
    Text(String, Place),
    /// One character out of sorted, disjoint ranges.
    Set(Vec<Letters>, Place),
    /// What the first matches and the second does not.
    Difference(Box<[Node; 2]>, Place),
    Prose(Place),
}

impl Production {
    /// The names that its alternatives use, in written order.
    pub(super) fn uses(&self) -> impl Iterator<Item = (&str, &Place)> {
        let mut pending = Vec::from_iter(self.alternatives.iter().rev().map(|(node, _)| node));
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Node::Name(name, place) => return Some((name.as_str(), place)),
                    Node::Sequence(items) | Node::Choice(items) => {
                        pending.extend(items.iter().rev())
                    }
                    Node::Difference(sides, _) => pending.extend(sides.iter().rev()),
                    Node::Repeat { body, .. } => pending.push(body),
                    Node::Text(..) | Node::Set(..) | Node::Prose(_) => {}
                }
            }
        })
    }
}

impl Node {
    pub(super) fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), min, max }
    }

    /// The one character that it spells, if it is no more than that.
    pub(super) fn character(&self) -> Option<u32> {
        let Self::Text(text, _) = self else { return None };
        text.parse::<char>().ok().map(u32::from)
    }
}
