//! Making nodes. The constructors compact what they can:
//!
//! ```text
//! ∅ ∪ a = a     a ∪ a = a     ∅ · a = ∅     ε · a = a     a · ε = a     ε* = ε
//! ```

use bumpalo::Bump;
use spinney_common::internal::store::Memo;

use crate::fixed_point::FixedPoint;
use crate::language::{Form, Holds, Item, Language, Node, Walk};

pub(crate) struct Graph<'a> {
    arena: &'a Bump,
    pub(crate) empty: Language<'a>,
    pub(crate) epsilon: Language<'a>,
    /// By state, the one node for an item with no past, once it has been asked for.
    items: Vec<Option<Language<'a>>>,
    /// The same for the repetition of such an item, which few states have.
    repetitions: Memo<1, Option<Language<'a>>>,
    pub(crate) fixed_point: FixedPoint<'a>,
    /// The members of the unions that are being gathered, the innermost last.
    members: Vec<Language<'a>>,
    /// The number of the last walk.
    walks: u32,
    /// The number of nodes made, since this was last taken.
    pub(crate) made: usize,
}

/// A union whose members are being gathered. One that is begun later must be finished sooner.
pub(crate) struct OpenUnion(usize);

impl<'a> Graph<'a> {
    pub(crate) fn new(arena: &'a Bump, states: usize) -> Self {
        Self {
            arena,
            empty: arena.alloc(Node::new(Form::Empty, Holds::Nothing)),
            epsilon: arena.alloc(Node::new(Form::Epsilon(None), Holds::EmptyString)),
            items: vec![None; states],
            repetitions: Memo::default(),
            fixed_point: FixedPoint::default(),
            members: Vec::new(),
            walks: 0,
            made: 0,
        }
    }

    /// A settled node, just as it is given.
    #[inline(always)]
    pub(crate) fn node(&mut self, form: Form<'a>, holds: Holds) -> Language<'a> {
        self.made += 1;
        self.arena.alloc_with(|| Node::new(form, holds))
    }

    /// The rest of a rule is never empty, as every edge of a compiled grammar is part of a sentence.
    #[inline(always)]
    pub(crate) fn rest(&mut self, item: Item, is_nullable: bool) -> Language<'a> {
        let holds = if is_nullable { Holds::EmptyString } else { Holds::Strings };
        if item.step().is_some() {
            return self.node(Form::Rest(item), holds);
        }
        let make = || &*self.arena.alloc(Node::new(Form::Rest(item), holds));
        self.items[item.state].get_or_insert_with(make)
    }

    #[inline(always)]
    pub(crate) fn sequence(&mut self, head: Language<'a>, tail: Language<'a>) -> Language<'a> {
        if head.is_empty() || tail.is_epsilon() {
            return head;
        }
        if head.is_epsilon() {
            return tail;
        }
        let node = self.node(Form::Sequence(head, tail), head.holds.get().min(tail.holds.get()));
        self.fixed_point.depend(node, head);
        self.fixed_point.depend(node, tail);
        node
    }

    #[inline(always)]
    pub(crate) fn repetition(&mut self, body: Language<'a>) -> Language<'a> {
        let (form, holds) = (Form::Repetition(body), Holds::EmptyString);
        match body.form() {
            Form::Epsilon(None) => body,
            Form::Rest(item) if item.step().is_none() => {
                let known = self.repetitions.entry([item.state.index() as u32], None);
                known.get_or_insert_with(|| self.arena.alloc(Node::new(form, holds)))
            }
            _ => self.node(form, holds),
        }
    }

    /// The union of two that are not `∅`.
    #[inline(always)]
    pub(crate) fn either(&mut self, a: Language<'a>, b: Language<'a>) -> Language<'a> {
        if a.is(b) { a } else { self.union_of(self.arena.alloc([a, b])) }
    }

    #[inline(always)]
    pub(crate) fn begin_union(&self) -> OpenUnion {
        OpenUnion(self.members.len())
    }

    /// Adds to the union that was begun last.
    #[inline(always)]
    pub(crate) fn add_member(&mut self, member: Language<'a>) {
        if !member.is_empty() {
            self.members.push(member);
        }
    }

    #[inline(always)]
    pub(crate) fn add_sequence(&mut self, head: Language<'a>, tail: Language<'a>) {
        if !head.is_empty() {
            let sequence = self.sequence(head, tail);
            self.members.push(sequence);
        }
    }

    #[inline(always)]
    pub(crate) fn finish_union(&mut self, OpenUnion(start): OpenUnion) -> Language<'a> {
        match self.members.len() - start {
            0 => self.empty,
            1 => self.members.pop().unwrap_or(self.empty),
            2 => {
                let (a, b) = (self.members[start], self.members[start + 1]);
                self.members.truncate(start);
                self.either(a, b)
            }
            _ => self.finish_wide_union(start),
        }
    }

    fn finish_wide_union(&mut self, start: usize) -> Language<'a> {
        let (walk, mut end) = (self.new_walk(), start);
        for index in start..self.members.len() {
            let member = self.members[index];
            self.members[end] = member;
            end += usize::from(member.visit(walk));
        }
        let union = match self.members[start..end] {
            [only] => only,
            ref several => self.union_of(self.slice(several)),
        };
        self.members.truncate(start);
        union
    }

    /// The union of several languages that are all different.
    #[inline]
    pub(crate) fn union_of(&mut self, members: &'a [Language<'a>]) -> Language<'a> {
        let node = self.node(Form::Union(members), Holds::Nothing);
        let mut holds = Holds::Nothing;
        for &member in members {
            holds = holds.max(member.holds.get());
            self.fixed_point.depend(node, member);
        }
        node.holds.set(holds);
        node
    }

    /// A copy of a list, in the arena.
    pub(crate) fn slice(&self, members: &[Language<'a>]) -> &'a [Language<'a>] {
        self.arena.alloc_slice_copy(members)
    }

    /// A node that stands for a language until that is [tied](Self::tie) to it.
    pub(crate) fn delayed(&mut self) -> Language<'a> {
        let node = self.node(Form::Delayed(None), Holds::Nothing);
        self.fixed_point.add(node);
        node
    }

    pub(crate) fn tie(&mut self, delayed: Language<'a>, language: Language<'a>) {
        debug_assert!(matches!(delayed.form(), Form::Delayed(None)));
        delayed.form.set(Form::Delayed(Some(language)));
        self.fixed_point.depend(delayed, language);
        self.fixed_point.update(delayed, language);
    }

    /// A stamp that no node has yet, so that a walk needs no clearing.
    #[inline(always)]
    pub(crate) fn new_walk(&mut self) -> Walk {
        self.walks += 1;
        Walk(self.walks)
    }

    /// Whether the stamps may run out. A new graph starts them again.
    pub(crate) fn is_short_of_stamps(&self) -> bool {
        self.walks > u32::MAX / 2
    }
}
