//! The derivative of a language by one token.
//!
//! For the rest of a rule from state `q`, in a context `K`:
//!
//! ```text
//! D(q · K) =   q' · K            for each edge q -t-> q' on a terminal of the token
//!            ∪ D(X · (q' · K))   for each edge q -X-> q' on a rule that can begin with it
//!            ∪ D(q' · K)         for each such edge where X is nullable
//!            ∪ D(K)              if the rule can end at q
//! ```
//!
//! A rule is derived once for a token, whoever calls it: later callers join its context. A context
//! is derived once too. That ends the cycles, and bounds the whole parse by a cubic.

use bumpalo::Bump;
use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::compiled::{CompiledGrammar, StateId};

use crate::language::{Context, Focus, Language};
use crate::memo::Memo;
use crate::trace::{Link, LinkId, ReductionId, Trace};

/// A focus whose derivative has been promised, and the parses that lead to it.
pub(crate) type Task<'a> = (StateId, &'a Context<'a>, LinkId);

pub(crate) struct Deriver<'a, 'r> {
    pub(crate) grammar: &'r CompiledGrammar,
    pub(crate) arena: &'a Bump,
    pub(crate) language: &'r mut Language<'a>,
    pub(crate) memo: &'r mut Memo,
    pub(crate) trace: &'r mut Trace,
    /// The number of tokens before this one.
    pub(crate) position: u32,
    /// Without a token nothing is pruned and nothing is read, which leaves the states that could
    /// read one in `reached`.
    pub(crate) token: Option<&'r [TerminalId]>,
    pub(crate) reached: Vec<StateId>,
    pub(crate) steps: usize,
}

impl<'a> Deriver<'a, '_> {
    /// Leaves the derivative of `language.foci` in `language.next`.
    pub(crate) fn run(&mut self) {
        self.memo.next_round();
        self.language.next.clear();
        self.language.opened.clear();
        for index in 0..self.language.foci.len() {
            self.promise(self.language.foci[index]);
        }
        while let Some(task) = self.language.pending.pop() {
            self.derive(task);
        }
    }

    #[inline]
    fn derive(&mut self, (state, context, before): Task<'a>) {
        let (grammar, automata) = (self.grammar, self.grammar.automata());
        let (token, split) = (self.token.unwrap_or_default(), self.position);
        let after = |state, edge| Focus { state, context, link: Link::new(edge, split, before) };
        if self.token.is_none() {
            self.reached.push(state);
        }

        automata.scan(state, token, |scan| self.language.next.push(after(scan.to, scan.edge)));
        for call in automata.calls(state) {
            if grammar.lookahead().begins(call.symbol, token) {
                self.open(call.symbol).add(self.arena, after(call.to, call.edge));
            }
            if grammar.nullable().rule(call.symbol) {
                self.promise(after(call.to, call.edge));
            }
        }
        self.steps += automata.calls(state).len();
        // An empty rule was stepped over by its callers, above.
        if automata.is_final(state) && context.start < self.position {
            self.close(automata.rule_of(state), context, before);
        }
    }

    /// The context in which `rule` is derived for this token.
    #[inline]
    fn open(&mut self, rule: RuleId) -> &'a Context<'a> {
        if let Some(index) = self.memo.rule(rule, self.language.opened.len()) {
            return self.language.opened[index];
        }
        let context = Context::new(self.arena, self.position);
        self.language.opened.push(context);
        self.promise(Focus {
            state: self.grammar.automata().initial(rule),
            context,
            link: Link::NONE,
        });
        context
    }

    /// Derives the context of a rule that has ended.
    #[inline]
    fn close(&mut self, rule: RuleId, context: &'a Context<'a>, ending: LinkId) {
        if self.token.is_some_and(|token| !self.grammar.lookahead().follows(rule, token)) {
            return;
        }
        let (round, parse) = context.derived.get();
        if round == self.memo.round {
            return self.trace.add_ending(parse, ending);
        }
        let parse = self.trace.new_parse(ending);
        context.derived.set((self.memo.round, parse));
        for focus in context.alternatives() {
            self.promise(Focus {
                link: focus.link.with_child(parse, context.reduction.get()),
                ..focus
            });
        }
    }

    /// Adds `D(focus)` to the result, unless it is empty or there already.
    #[inline]
    fn promise(&mut self, Focus { state, context, link }: Focus<'a>) {
        self.steps += 1;
        if self.token.is_some_and(|token| !self.grammar.lookahead().continues(state, token)) {
            return;
        }
        // The parses of no tokens follow from the grammar, and are not traced.
        let fresh =
            if context.start < self.position { self.trace.add_link(link) } else { LinkId::NONE };
        match self.memo.state(state, context, fresh) {
            Some(first) => self.trace.chain(first, fresh),
            None => self.language.pending.push((state, context, fresh)),
        }
    }

    /// Rewrites `ε · K` to `K` in the new contexts, so that right recursion does not pile up.
    pub(crate) fn compact(&mut self, tail_calls: &[bool]) {
        for context in &self.language.opened {
            let Some(caller) =
                context.only_alternative().filter(|it| tail_calls[it.link.edge.index()])
            else {
                continue;
            };
            let outer = caller.context.reduction.get();
            context.reduction.set(self.trace.new_reduction(caller.link, outer));
            if outer != ReductionId::NONE {
                context.redirect(caller.context);
            }
        }
    }
}
