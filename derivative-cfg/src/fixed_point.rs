//! Whether new nodes are nullable, and whether they are empty, as one least fixed point.
//!
//! A node without a cycle beneath it knows both when it is made. Any other starts from the least
//! answer that its children allow, and is *unsettled*. With `X` and `Z` delayed nodes:
//!
//! ```text
//!                   when made    round 1        round 2
//! X = Y ∪ ε         empty        nullable       nullable
//! Y = X · a*        empty        empty          nullable
//! Z = Z · a         empty        empty          empty, and so becomes ∅
//! ```
//!
//! Each round looks only at the parents of the nodes that changed in the one before, and a node
//! changes twice at most, so the work is linear (Adams, Hollenbeck and Might 2016, section 4.2).

use crate::language::{Form, Holds, Language, Node};

#[derive(Default)]
pub(crate) struct FixedPoint<'a> {
    unsettled: Vec<Language<'a>>,
    /// Linked lists of parents. An unsettled node's slot is the start of its own.
    parents: Vec<(Language<'a>, u32)>,
    /// The nodes whose parents have yet to hear of a change.
    changed: Vec<Language<'a>>,
}

impl<'a> FixedPoint<'a> {
    /// Leaves a new node unsettled.
    pub(crate) fn add(&mut self, node: Language<'a>) {
        if node.is_settled.replace(false) {
            self.unsettled.push(node);
        }
    }

    /// Makes a new node wait for a child, unless that is settled.
    #[inline(always)]
    pub(crate) fn depend(&mut self, parent: Language<'a>, child: Language<'a>) {
        if !child.is_settled.get() {
            self.add(parent);
            let next = child.slot.replace(self.parents.len() as u32);
            self.parents.push((parent, next));
        }
    }

    /// Works out a node again, after a change in `child`.
    pub(crate) fn update(&mut self, node: Language<'a>, child: Language<'a>) {
        let holds = match node.form() {
            Form::Sequence(head, tail) => head.holds.get().min(tail.holds.get()),
            _ => node.holds.get().max(child.holds.get()),
        };
        if node.holds.replace(holds) != holds {
            self.changed.push(node);
        }
    }

    /// Settles every node, and returns the number of rounds. All delayed nodes must be tied.
    #[inline]
    pub(crate) fn solve(&mut self) -> usize {
        if self.unsettled.is_empty() { 0 } else { self.iterate() }
    }

    #[inline(never)]
    fn iterate(&mut self) -> usize {
        // The first round was the making and tying of the nodes.
        let (mut rounds, mut done) = (1, 0);
        while done < self.changed.len() {
            for index in std::mem::replace(&mut done, self.changed.len())..done {
                let child = self.changed[index];
                let mut link = child.slot.get();
                while let Some(&(parent, next)) = self.parents.get(link as usize) {
                    self.update(parent, child);
                    link = next;
                }
            }
            rounds += usize::from(done < self.changed.len());
        }
        for node in self.unsettled.drain(..) {
            debug_assert!(!matches!(node.form(), Form::Delayed(None)));
            node.is_settled.set(true);
            node.slot.set(Node::NO_SLOT);
            if node.holds.get() == Holds::Nothing {
                node.form.set(Form::Empty);
            }
        }
        self.parents.clear();
        self.changed.clear();
        rounds
    }
}
