//! Answers the forest's questions from the trace.

use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::{Automata, EdgeId, StateId};
use spinney_common::internal::store::{Memo, bytes_of};
use spinney_common::internal::{self, Chart, Span};

use super::{Reduction, Step, Trace};
use crate::Derivative;

pub(crate) struct Traced<'t> {
    trace: &'t Trace,
    engine: &'t Derivative,
    automata: &'t Automata,
    held: usize,
    /// The inner steps of the reductions that have been opened, in linked lists by their span.
    inner: Vec<(Step, u32)>,
    first_inner: Memo<2, u32>,
    /// Each of those reductions, with the position at which it was passed.
    opened: Memo<2, ()>,
    found: Vec<Step>,
}

impl<'t> Traced<'t> {
    pub(super) fn new(trace: &'t Trace, engine: &'t Derivative, held: usize) -> Self {
        let (inner, first_inner, opened, found) = Default::default();
        Self {
            trace,
            engine,
            automata: engine.grammar.automata(),
            held,
            inner,
            first_inner,
            opened,
            found,
        }
    }

    /// Leaves in `found` the steps over `span` that lead to the states from `first` to `last` of one
    /// rule, in order.
    #[inline(always)]
    fn find(&mut self, first: StateId, last: StateId, span: Span) {
        let (trace, automata) = (self.trace, self.automata);
        let edges = automata.edges_into(first).start..automata.edges_into(last).end;
        let ending_here = trace.steps_at(span.end);
        let least = Step { origin: span.start, edge: EdgeId::new(edges.start), split: 0 }.place();
        let from = ending_here.partition_point(|it| it.place() < least);
        let is_wanted = |it: &Step| it.origin == span.start && edges.contains(&it.edge.index());
        self.found.clear();
        for &step in ending_here[from..].iter().take_while(|it| is_wanted(it)) {
            self.found.push(step);
        }

        let rule = automata.rule_of(first);
        if self.engine.has_tail_call(rule) && !trace.passed_at(span.end).is_empty() {
            self.open_reductions(rule, span);
            let mut link = self.first_inner.get([span.start, span.end]).copied();
            while let Some(&(step, next)) = link.and_then(|it| self.inner.get(it as usize)) {
                self.found.extend(Some(step).filter(is_wanted));
                link = Some(next);
            }
        }
        if self.found.len() > 1 {
            // Several nodes may carry one step, as when reductions have the same outermost one.
            self.found.sort_unstable();
            self.found.dedup();
        }
    }

    /// Records the inner steps of the reductions whose outermost step is of `rule` over `span`.
    /// Their nodes have no other parent, so the reader comes here before it asks about them.
    fn open_reductions(&mut self, rule: RuleId, span: Span) {
        let (passed, reductions) = (self.trace.passed_at(span.end), &self.trace.reductions);
        let from = passed.partition_point(|it| it.origin < span.start);
        for passed in passed[from..].iter().take_while(|it| it.origin == span.start) {
            let outermost = self.automata.edge(reductions[passed.reduction].outermost.edge);
            let mut next =
                (self.automata.rule_of(outermost.to) == rule).then_some(passed.reduction);
            // Reductions share their outer ends, so one that is open has the rest open too.
            while let Some(id) = next
                && self.opened.insert([id.index() as u32, span.end], ())
            {
                let Reduction { innermost, between, .. } = reductions[id];
                let first = self.first_inner.entry([innermost.origin, span.end], u32::MAX);
                self.inner.push((innermost, std::mem::replace(first, self.inner.len() as u32)));
                next = between;
            }
        }
    }
}

impl Chart for Traced<'_> {
    /// A span is all it takes to find a step.
    type Cell = ();

    #[inline]
    fn endings(&mut self, rule: RuleId, span: Span, (): (), found: &mut Vec<StateId>) {
        let automata = self.automata;
        self.find(automata.initial(rule), automata.last(rule), span);
        for state in self.found.iter().map(|step| automata.edge(step.edge).to) {
            if found.last() != Some(&state) && automata.is_final(state) {
                found.push(state);
            }
        }
    }

    #[inline]
    fn steps(&mut self, state: StateId, span: Span, (): (), found: &mut Vec<internal::Step<()>>) {
        self.find(state, state, span);
        let step =
            |it: &Step| internal::Step { edge: it.edge, split: it.split, before: (), child: () };
        found.extend(self.found.iter().map(step));
    }

    fn bytes(&self) -> usize {
        let own = bytes_of(&self.inner) + self.first_inner.bytes() + self.opened.bytes();
        self.held + self.trace.bytes() + own
    }
}
