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
use spinney_common::internal::compiled::{EdgeId, StateId};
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
    /// The terminals that the token may be.
    pub(crate) token: &'r [TerminalId],
    /// Tells this derivative's memo entries from stale ones. It takes this number and the next.
    pub(crate) round: u32,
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
                if self.is_ruled_out(head) {
                    return;
                }
                let derivative = self.derive(head);
                self.cost.rebuilt += usize::from(!derivative.is_empty());
                self.graph.add_sequence(derivative, tail);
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
                    self.add_rule(item);
                }
            }
        }
    }

    /// Arden's rule: `D(X) = D(X) · a ∪ others` has the least solution `others · a*`. So a rule
    /// that begins with itself leaves no cycle behind.
    #[inline(always)]
    fn add_rule(&mut self, item: Item) {
        let Some(left_loop) = self.engine.left_loop(item.state) else {
            return self.add_edges(item, None);
        };
        let union = self.graph.begin_union();
        self.add_edges(item, Some(left_loop));
        let others = self.graph.finish_union(union);
        let state = self.engine.grammar.automata().edge(left_loop).to;
        let body = self.rest_after(item, left_loop, state);
        let repetition = self.graph.repetition(body);
        self.graph.add_sequence(others, repetition);
    }

    /// The equation of a sequence again, for a head that is one of the grammar's symbols.
    #[inline(always)]
    fn add_edges(&mut self, item: Item, left_loop: Option<EdgeId>) {
        let (grammar, token) = (&self.engine.grammar, self.token);
        let (automata, lookahead) = (grammar.automata(), grammar.lookahead());

        // D(t · b) = b, if the token may be the terminal t
        automata.scan(item.state, token, |scan| {
            let tail = self.rest_after(item, scan.edge, scan.to);
            self.graph.add_member(tail);
        });

        // D(X · b) = D(X) · b, and also D(b) if the rule X is nullable
        for call in automata.calls(item.state) {
            let is_nullable = grammar.nullable().rule(call.symbol);
            if lookahead.begins(call.symbol, token) && Some(call.edge) != left_loop {
                let rule = self.graph.rest(Item::of(automata.initial(call.symbol)), is_nullable);
                let derivative = self.derive(rule);
                let tail = self.rest_after(item, call.edge, call.to);
                self.graph.add_sequence(derivative, tail);
            }
            if is_nullable && lookahead.continues(call.to, token) {
                let tail = self.rest_after(item, call.edge, call.to);
                self.add_derivative::<false>(tail);
            }
        }
        self.cost.steps += automata.calls(item.state).len();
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
        if !WHOLE || language.derived_in.get() == self.round {
            let derivative = self.derive(language);
            self.graph.add_member(derivative);
        } else if language.derived_in.replace(self.round + 1) != self.round + 1 {
            // The whole needs each part once, and no part needs a union of its own. On a very
            // ambiguous input, making those would be most of the work.
            self.scratch.parts.push(language);
        }
    }

    /// The memoised [`equation`](Self::equation).
    #[inline(always)]
    fn derive(&mut self, language: Language<'a>) -> Language<'a> {
        if language.derived_in.replace(self.round) == self.round {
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
        let grammar = &self.engine.grammar;
        match head.form() {
            Form::Rest(item) => !grammar.lookahead().continues(item.state, self.token),
            Form::Repetition(body) => matches!(body.form(), Form::Rest(item)
                if !grammar.lookahead().follows(grammar.automata().rule_of(item.state), self.token)),
            _ => false,
        }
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
    fn rest_after(&mut self, item: Item, edge: EdgeId, state: StateId) -> Language<'a> {
        let is_nullable = self.engine.grammar.nullable().rest(state);
        if self.trace.is_enabled() {
            // Even a rule that can only end stays a node, which records its span when it is passed.
            let split = self.trace.position();
            let origin = item.step().map_or(split, |step| step.origin);
            self.graph.rest(Item::after(Step { origin, edge, split }, state), is_nullable)
        } else if self.engine.is_last(state) {
            self.graph.epsilon
        } else {
            self.graph.rest(Item::of(state), is_nullable)
        }
    }
}

#[cfg(test)]
mod tests;
