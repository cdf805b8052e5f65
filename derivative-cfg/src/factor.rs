//! Keeping the part of the graph that a token changes near its root.
//!
//! A derivative rebuilds every sequence above the heads that read the token. Nesting makes that
//! path as long as the input is deep, so now and then the graph is turned inside out by two laws:
//!
//! ```text
//! (x · y) · z  =  x · (y · z)                  re-association
//! x · y ∪ x · z  =  x · (y ∪ z)                left factoring
//! ```
//!
//! The result is a union of terms `leaf · context`, one for each leaf that can read a token. A
//! derivative does not enter a context until the leaf before it is nullable.
//!
//! Applied one at a time beneath a union, the laws copy shared nodes without end. So each head's
//! context is worked out once, from the contexts of its parents. For `(H · a ∪ H · b) · c` with
//! `H = H · d ∪ x`:
//!
//! ```text
//! head                 its parents          its context
//! the whole            none                 ε
//! U = H · a ∪ H · b    the whole            c
//! H                    U twice, and H       K = a · c ∪ b · c ∪ d · K
//! x                    H                    K                                so the result is x · K
//! ```
//!
//! A cycle through heads comes out as a cycle through tails, which no derivative rebuilds. This is
//! Arden's rule for a whole group of mutually left-recursive rules.

use rustc_hash::FxHashSet;

use crate::Derivative;
use crate::graph::Graph;
use crate::language::{Form, Holds, Language, Node, Walk};
use crate::trace::Trace;

/// What factoring needs beside the graph. It is empty between two uses.
#[derive(Default)]
pub(crate) struct Scratch<'a> {
    /// The whole language first. A node's slot is its index here.
    heads: Vec<Head<'a>>,
    uses: Vec<Use<'a>>,
    /// The ways on from the heads whose contexts are being worked out, the innermost last.
    continuations: Vec<Language<'a>>,
    terms: Vec<Language<'a>>,
    unopened: Vec<Language<'a>>,
    repetitions: FxHashSet<[*const Node<'a>; 2]>,
}

/// A language that a derivative enters without passing any other.
struct Head<'a> {
    language: Language<'a>,
    /// The start of the linked list of its uses.
    first_use: u32,
    is_begun: bool,
    /// All that may follow it. Until that has been worked out, it is absent or a delayed node.
    context: Option<Language<'a>>,
}

/// The head `parent` has a term `head · tail`.
#[derive(Clone, Copy)]
struct Use<'a> {
    parent: usize,
    tail: Language<'a>,
    next: u32,
}

pub(crate) struct Factoring<'a, 'r> {
    pub(crate) engine: &'r Derivative,
    pub(crate) graph: &'r mut Graph<'a>,
    pub(crate) scratch: &'r mut Scratch<'a>,
    pub(crate) trace: &'r mut Trace,
    /// A round in which nothing is derived. It marks the unions that this pass makes.
    pub(crate) stamp: u32,
    /// How many more calls may nest before a context is delayed.
    pub(crate) depth_left: usize,
    pub(crate) steps: usize,
}

impl<'a> Factoring<'a, '_> {
    /// The same language as a union of terms `leaf · context`.
    pub(crate) fn run(&mut self, whole: Language<'a>) -> Language<'a> {
        if is_leaf(whole) {
            return whole;
        }
        self.find_heads(whole);
        let union = self.graph.begin_union();
        for index in 1..self.scratch.heads.len() {
            let context = self.context(index);
            let language = self.scratch.heads[index].language;
            if is_leaf(language) {
                let term = self.graph.sequence(language, context);
                self.graph.add_member(term);
            }
        }
        let factored = self.graph.finish_union(union);
        self.graph.fixed_point.solve();
        self.scratch.heads.clear();
        self.scratch.uses.clear();
        factored
    }

    /// Lists every head beneath the whole language, each with its uses.
    fn find_heads(&mut self, language: Language<'a>) {
        let context = Some(self.graph.epsilon);
        let whole = Head { language, first_use: Node::NO_SLOT, is_begun: true, context };
        self.scratch.heads.push(whole);
        let mut parent = 0;
        while let Some(&Head { language, .. }) = self.scratch.heads.get(parent) {
            if !is_leaf(language) {
                let walk = self.graph.new_walk();
                self.add_terms(language, walk);
            }
            let Scratch { heads, uses, terms, .. } = &mut *self.scratch;
            for term in terms.drain(..) {
                let (language, tail) = match term.form() {
                    Form::Sequence(head, tail) => (head, tail),
                    _ => (term, self.graph.epsilon),
                };
                // A slot may be left over from an earlier pass, so the table must confirm it.
                if heads
                    .get(language.slot.get() as usize)
                    .is_none_or(|it| !it.language.is(language))
                {
                    language.slot.set(heads.len() as u32);
                    let first_use = Node::NO_SLOT;
                    heads.push(Head { language, first_use, is_begun: false, context: None });
                }
                let first_use = &mut heads[language.slot.get() as usize].first_use;
                let next = std::mem::replace(first_use, uses.len() as u32);
                uses.push(Use { parent, tail, next });
            }
            parent += 1;
        }
    }

    /// The union of `tail · the parent's context` over the uses of a head.
    fn context(&mut self, index: usize) -> Language<'a> {
        let head = &mut self.scratch.heads[index];
        // As with derivatives, a cycle or a deep graph is cut by a delayed node. `run` asks for
        // every head in turn, and so ties those that were too deep.
        if head.is_begun || self.depth_left == 0 {
            return head.context.get_or_insert_with(|| self.graph.delayed());
        }
        head.is_begun = true;
        let (mut link, start) = (head.first_use, self.scratch.continuations.len());
        self.depth_left -= 1;
        while let Some(&Use { parent, tail, next }) = self.scratch.uses.get(link as usize) {
            let outer = self.context(parent);
            let continuation = self.prepend(tail, outer);
            self.scratch.continuations.push(continuation);
            link = next;
        }
        self.depth_left += 1;

        let context = self.merge_continuations(start);
        self.scratch.continuations.truncate(start);
        if let Some(delayed) = self.scratch.heads[index].context.replace(context) {
            self.graph.tie(delayed, context);
        }
        context
    }

    /// `first · context`. For a forest, right recursion would pile up the ends of rules here, and
    /// every token would have to pass them all. So two in a row become one `ε` that carries both.
    fn prepend(&mut self, first: Language<'a>, context: Language<'a>) -> Language<'a> {
        self.steps += 1;
        let tail_call = |language: Language<'_>| match language.form() {
            Form::Rest(item) => item.step().filter(|step| self.engine.is_tail_call(step.edge)),
            _ => None,
        };
        if let Some(inner) = tail_call(first)
            && let Form::Sequence(second, rest) = context.form()
            && let Some(both) = match second.form() {
                Form::Epsilon(Some(outer)) => Some(self.trace.extend_reduction(inner, outer)),
                _ => tail_call(second).map(|outer| self.trace.new_reduction(inner, outer)),
            }
        {
            let both = self.graph.node(Form::Epsilon(Some(both)), Holds::EmptyString);
            return self.graph.sequence(both, rest);
        }
        self.graph.sequence(first, context)
    }

    /// The union of the continuations from `start` on, flat and with no term twice. Otherwise a
    /// context that meets the same few others at every token would grow for ever.
    fn merge_continuations(&mut self, start: usize) -> Language<'a> {
        let first = self.scratch.continuations[start];
        if self.scratch.continuations[start + 1..].iter().all(|it| it.is(first)) {
            return first;
        }
        let (walk, mut is_flat) = (self.graph.new_walk(), true);
        for index in start..self.scratch.continuations.len() {
            let continuation = self.scratch.continuations[index];
            // One that this pass made is flat already, and opening it again at every level of a
            // chain of heads would be quadratic. The next pass opens it, if it is still alive.
            if continuation.derived_in.get() == self.stamp {
                is_flat = false;
                self.scratch.terms.extend(continuation.visit(walk).then_some(continuation));
            } else {
                self.add_terms(continuation, walk);
            }
        }
        // Each time round a repetition makes `a* · context` anew.
        let Scratch { terms, repetitions, continuations, .. } = &mut *self.scratch;
        repetitions.clear();
        terms.retain(|term| match term.form() {
            Form::Sequence(head, tail) if matches!(head.form(), Form::Repetition(_)) => {
                repetitions.insert([head, tail].map(std::ptr::from_ref))
            }
            _ => true,
        });
        // If one of them has all the terms already, using it keeps equal contexts identical.
        let has_all = |it: &&Language<'a>| {
            matches!(it.form(), Form::Union(members) if is_flat && members.len() == terms.len()
                && members.iter().all(|it| !matches!(it.form(), Form::Union(_) | Form::Delayed(_))))
        };
        let merged = match (&terms[..], continuations[start..].iter().find(has_all)) {
            (&[only], _) | (_, Some(&only)) => only,
            (several, None) => {
                let union = self.graph.union_of(self.graph.slice(several));
                union.derived_in.set(self.stamp);
                union
            }
        };
        terms.clear();
        merged
    }

    /// Opens the unions at the top of a language, and lists the terms that `walk` has not met.
    fn add_terms(&mut self, language: Language<'a>, walk: Walk) {
        let Scratch { terms, unopened, .. } = &mut *self.scratch;
        let mut next = Some(language).filter(|it| it.visit(walk));
        while let Some(language) = next {
            match language.form() {
                Form::Empty => {}
                Form::Union(members) => {
                    self.steps += members.len();
                    unopened.extend(members.iter().filter(|it| it.visit(walk)));
                }
                Form::Delayed(Some(tied)) => unopened.extend(tied.visit(walk).then_some(tied)),
                _ => terms.push(language),
            }
            next = unopened.pop();
        }
    }
}

/// Whether factoring leaves a language whole. Most of a rule's derivative dies at the next token,
/// and what does not is rebuilt, so opening it can wait until then.
#[inline]
fn is_leaf(language: Language<'_>) -> bool {
    language.is_shallow.get()
        || !matches!(language.form(), Form::Union(_) | Form::Sequence(..) | Form::Delayed(_))
}
