//! The derivative of a language by one token: Brzozowski's equations, made to end on a cyclic graph
//! by laziness and memoisation (Might, Darais and Spiewak 2011).
//!
//! With `list -> "(" list ")" | list "x" | "x"`, and `list₁` for the state after a `(`:
//!
//! ```text
//! token   the language that is left
//!         list
//! (       list₁ · "x"*
//! x       ("x"* · ")") · "x"*
//! x       ("x"* · ")") · "x"*
//! )       "x"*                    nullable, so `(xx)` is a sentence
//! ```

use spinney_common::grammar::TerminalId;
use spinney_common::internal::analysis::Lookahead;
use spinney_common::internal::compiled::{Child, EdgeId, Move, Moves, Point, TokenClass};
use spinney_common::internal::store::Memo;

use crate::Derivative;
use crate::graph::Graph;
use crate::language::{Form, Item, Language};
use crate::trace::{Step, Trace};

/// What deriving needs beside the graph. It is empty between two tokens.
#[derive(Default)]
pub(crate) struct Scratch<'a> {
    /// Parts of the whole language whose derivatives have yet to be added to its own.
    parts: Vec<Language<'a>>,
    /// Languages that lay too deep to derive at once.
    postponed: Vec<Language<'a>>,
    /// The state and the origin of each item that this round has derived, for a forest.
    items: Memo<2, ()>,
}

/// What one derivative took.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub(crate) steps: usize,
    /// The nodes that it made only because something beneath an old one had changed.
    pub(crate) rebuilt: usize,
    pub(crate) delayed: usize,
    /// The rounds of its fixed point.
    pub(crate) rounds: usize,
}

/// Takes one derivative.
pub(crate) struct Deriver<'a, 'r> {
    pub(crate) engine: &'r Derivative,
    pub(crate) graph: &'r mut Graph<'a>,
    pub(crate) scratch: &'r mut Scratch<'a>,
    pub(crate) trace: &'r mut Trace,
    pub(crate) moves: &'r mut Moves,
    /// The token: its class, and the terminals that it may be.
    pub(crate) class: TokenClass,
    pub(crate) token: &'r [TerminalId],
    pub(crate) lookahead: &'r Lookahead,
    /// Tells this derivative from all others. Its complement is no index that a slot may hold.
    pub(crate) round: u32,
    /// Tells the memo entries that hold for it from stale ones.
    pub(crate) stamp: u32,
    /// How many more calls may nest before a derivative is postponed.
    pub(crate) depth_left: usize,
    pub(crate) cost: Cost,
}

impl<'a> Deriver<'a, '_> {
    /// Adds to the open union the strings that, after the token, make a string of `language`.
    /// `WHOLE` says that this union is the derivative of the whole language.
    #[inline(always)]
    fn equation<const WHOLE: bool>(&mut self, language: Language<'a>) {
        self.cost.steps += 1;
        match language.form() {
            // D(∅) = ∅
            Form::Empty => {}

            // D(ε) = ∅
            Form::Epsilon(reductions) => self.trace.pass_reductions(reductions),

            // D(a ∪ b) = D(a) ∪ D(b)
            Form::Union(members) => {
                members.iter().for_each(|member| self.add_derivative::<WHOLE>(member));
                self.cost.steps += members.len();
            }

            // D(a · b) = D(a) · b            if a is not nullable, and then b is never forced
            //          = D(a) · b ∪ D(b)     if it is
            Form::Sequence(head, tail) => {
                if !self.pass_end(head) {
                    let derivative = self.derive(head);
                    self.cost.rebuilt += usize::from(!derivative.is_empty());
                    self.graph.add_sequence(derivative, tail);
                }
                if head.is_nullable() {
                    self.add_derivative::<WHOLE>(tail);
                }
            }

            // D(a*) = D(a) · a*
            Form::Repetition(body) => {
                let derivative = self.derive(body);
                self.graph.add_sequence(derivative, language);
            }

            // A delayed node of an earlier round has been tied, and is just another name.
            Form::Delayed(tied) => tied.into_iter().for_each(|it| self.add_derivative::<WHOLE>(it)),

            // D(rest of a rule) = the union of D(child · rest after it), over the edges from here
            Form::Rest(item) => {
                if !self.is_ruled_out(language) && self.pass(item) {
                    self.add_moves(item);
                }
            }
        }
    }

    /// The equation of a sequence again, for each head that is a symbol after `item`.
    #[inline(always)]
    fn add_moves(&mut self, item: Item) {
        let others = self.graph.begin_union();
        for index in self.moves.from(&self.engine.grammar, item.state, self.class, self.token) {
            let Move { child, edge, to } = self.moves.all[index];
            self.cost.steps += 1;
            match child {
                // D(t · b) = b
                Child::Token => {
                    let tail = self.rest_after(item, edge, to);
                    self.graph.add_member(tail);
                }

                // D(X · b) = D(X) · b ∪ …
                Child::Rule(_, start) => {
                    let rule = self.graph.rest(Item::of(start.state), start.is_nullable);
                    let derivative = self.derive(rule);
                    derivative.is_shallow.set(true);
                    let tail = self.rest_after(item, edge, to);
                    self.graph.add_sequence(derivative, tail);
                }

                // … ∪ D(b), if X is nullable
                Child::Empty => {
                    let tail = self.rest_after(item, edge, to);
                    if !self.pass_end(tail) {
                        self.add_derivative::<false>(tail);
                    }
                }

                // Arden's rule: D(X) = D(X) · a ∪ others has the least solution others · a*. So a
                // rule that begins with itself leaves no cycle behind.
                Child::LeftLoop(_) => {
                    let others = self.graph.finish_union(others);
                    let body = self.rest_after(item, edge, to);
                    let repetition = self.graph.repetition(body);
                    return self.graph.add_sequence(others, repetition);
                }
            }
        }
    }

    /// The derivative of the whole language, with every node in it settled.
    pub(crate) fn run(&mut self, whole: Language<'a>) -> Language<'a> {
        let union = self.graph.begin_union();
        self.add_derivative::<true>(whole);
        while let Some(part) = self.scratch.parts.pop() {
            self.equation::<true>(part);
        }
        let derivative = self.graph.finish_union(union);
        while let Some(postponed) = self.scratch.postponed.pop() {
            self.force(postponed);
        }
        self.scratch.items.clear();
        self.cost.rounds = self.graph.fixed_point.solve();
        derivative
    }

    /// Adds `D(language)` to the open union.
    #[inline(always)]
    fn add_derivative<const WHOLE: bool>(&mut self, language: Language<'a>) {
        if let Form::Sequence(head, _) = language.form()
            && self.is_ruled_out(head)
        {
            return;
        }
        if !WHOLE || language.derived_in.get() == self.stamp {
            let derivative = self.derive(language);
            self.graph.add_member(derivative);
        } else if language.slot.replace(!self.round) != !self.round {
            // The whole needs each part once, and no part needs a union of its own. On a very
            // ambiguous input, making those would be most of the work.
            self.scratch.parts.push(language);
        }
    }

    /// The memoised [`equation`](Self::equation).
    #[inline(always)]
    fn derive(&mut self, language: Language<'a>) -> Language<'a> {
        if language.derived_in.replace(self.stamp) == self.stamp {
            // With no entry yet it is being worked out further up, and this ties the cycle.
            return language.derivative.get().unwrap_or_else(|| self.delay(language));
        }
        language.derivative.set(None);
        if self.depth_left == 0 {
            // The graph may be as deep as the input is long, and the stack may not.
            self.scratch.postponed.push(language);
            return self.delay(language);
        }
        self.force(language)
    }

    #[cold]
    fn delay(&mut self, language: Language<'a>) -> Language<'a> {
        let delayed = self.graph.delayed();
        language.derivative.set(Some(delayed));
        self.cost.delayed += 1;
        delayed
    }

    fn force(&mut self, language: Language<'a>) -> Language<'a> {
        self.depth_left -= 1;
        let union = self.graph.begin_union();
        self.equation::<false>(language);
        let derivative = self.graph.finish_union(union);
        self.depth_left += 1;
        if let Some(delayed) = language.derivative.replace(Some(derivative)) {
            self.graph.tie(delayed, derivative);
        }
        derivative
    }

    /// Whether FIRST and FOLLOW show that no sentence has the token at this point of a rule. Then
    /// nothing after that point need be looked at either, however much of it is nullable.
    #[inline(always)]
    fn is_ruled_out(&self, head: Language<'a>) -> bool {
        match head.form() {
            Form::Rest(item) => !self.lookahead.continues(item.state, self.token),
            Form::Repetition(body) => matches!(body.form(), Form::Rest(item)
                if !self.lookahead.follows(self.engine.grammar.automata().rule_of(item.state), self.token)),
            _ => false,
        }
    }

    /// If a language is the end of a rule, records its step. Its derivative is then `∅`, and half
    /// of what a forest derives is such ends, so they go round the memo.
    #[inline(always)]
    fn pass_end(&mut self, language: Language<'a>) -> bool {
        let Form::Rest(item) = language.form() else { return false };
        let step = item.step().filter(|_| self.engine.is_last(item.state));
        step.map(|step| self.trace.pass(step)).is_some()
    }

    /// Records an item's step, and says whether the item is the first of this round with its state
    /// and origin. Another differs only in its past: the same derivative is followed by the same
    /// strings, so `a ∪ a = a` drops it. That keeps the graph quadratic in size.
    #[inline(always)]
    fn pass(&mut self, item: Item) -> bool {
        let Some(step) = item.step() else { return true };
        self.trace.pass(step);
        !self.engine.is_last(item.state)
            && self.scratch.items.insert([item.state.index() as u32, step.origin], ())
    }

    /// What is left of a rule after a child that starts at this token.
    #[inline(always)]
    fn rest_after(&mut self, item: Item, edge: EdgeId, to: Point) -> Language<'a> {
        if self.trace.is_enabled() {
            // Even a rule that can only end stays a node, which records its span when it is passed.
            let split = self.trace.position();
            let origin = item.step().map_or(split, |step| step.origin);
            self.graph.rest(Item::after(Step { origin, edge, split }, to.state), to.is_nullable)
        } else if to.is_last {
            self.graph.epsilon
        } else {
            self.graph.rest(Item::of(to.state), to.is_nullable)
        }
    }
}

#[cfg(test)]
mod tests;
