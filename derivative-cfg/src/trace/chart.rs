//! Answers the forest's questions from the trace.

use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::{Automata, StateId};
use spinney_common::internal::store::{Memo, bytes_of};
use spinney_common::internal::{self, Chart, Span};

use super::{Step, Trace};
use crate::Derivative;

pub(crate) struct Traced<'t> {
    trace: &'t Trace,
    engine: &'t Derivative,
    automata: &'t Automata,
    held: usize,
    /// The inner steps of the reductions that have been opened, in linked lists by their span.
    inner: Vec<(Step, u32)>,
    first_inner: Memo<2, u32>,
    found: Vec<Step>,
}

impl<'t> Traced<'t> {
    pub(super) fn new(trace: &'t Trace, engine: &'t Derivative, held: usize) -> Self {
        let (inner, first_inner, found) = Default::default();
        Self { trace, engine, automata: engine.grammar.automata(), held, inner, first_inner, found }
    }

    /// Leaves in `found` the steps over `span` that lead to the states from `first` to `last` of one
    /// rule, in order.
    #[inline(always)]
    fn find(&mut self, first: StateId, last: StateId, span: Span) {
        let (Trace { steps, firsts, .. }, automata) = (self.trace, self.automata);
        let next = firsts.get(span.end as usize + 1).map_or(steps.len(), |&it| it as usize);
        let ending_here = &steps[firsts[span.end as usize] as usize..next];
        let edges = automata.edges_into(first).start..automata.edges_into(last).end;
        let from = ending_here
            .partition_point(|it| (it.origin, it.edge.index()) < (span.start, edges.start));
        let is_wanted = |it: &Step| it.origin == span.start && edges.contains(&it.edge.index());
        self.found.clear();
        self.found.extend(ending_here[from..].iter().copied().take_while(is_wanted));

        let rule = automata.rule_of(first);
        if !self.trace.passed.is_empty() && self.engine.has_tail_call(rule) {
            self.open_reductions(rule, span);
            let inner = Self::list(&self.inner, self.first_inner.get([span.start, span.end]));
            self.found.extend(inner.filter(is_wanted));
            self.found.sort_unstable();
        }
        // Several nodes may carry one step, as when reductions have the same outermost one.
        self.found.dedup();
    }

    /// Records the inner steps of the reductions whose outermost step is of `rule` over `span`.
    /// Their nodes have no other parent, so the reader comes here before it asks about them.
    fn open_reductions(&mut self, rule: RuleId, span: Span) {
        let Trace { passed, reductions, .. } = self.trace;
        let key = (span.end, span.start);
        let from = passed.partition_point(|it| (it.end, it.origin) < key);
        for passed in passed[from..].iter().take_while(|it| (it.end, it.origin) == key) {
            let outermost = self.automata.edge(reductions[passed.reduction].outermost.edge);
            let mut next =
                (self.automata.rule_of(outermost.to) == rule).then_some(passed.reduction);
            while let Some(reduction) = next.map(|it| reductions[it]) {
                let step = reduction.innermost;
                let first = self.first_inner.entry([step.origin, span.end], u32::MAX);
                // Reductions merge on their way out, so the rest of this one is there too.
                if Self::list(&self.inner, Some(first)).any(|known| known == step) {
                    break;
                }
                self.inner.push((step, std::mem::replace(first, self.inner.len() as u32)));
                next = reduction.between;
            }
        }
    }

    fn list(links: &[(Step, u32)], first: Option<&u32>) -> impl Iterator<Item = Step> {
        let first = first.and_then(|&it| links.get(it as usize));
        std::iter::successors(first, |it| links.get(it.1 as usize)).map(|it| it.0)
    }
}

impl Chart for Traced<'_> {
    /// A span is all it takes to find a step.
    type Cell = ();

    #[inline]
    fn endings(&mut self, rule: RuleId, span: Span, (): (), found: &mut Vec<(StateId, ())>) {
        let automata = self.automata;
        self.find(automata.initial(rule), automata.last(rule), span);
        for state in self.found.iter().map(|step| automata.edge(step.edge).to) {
            if found.last() != Some(&(state, ())) && automata.is_final(state) {
                found.push((state, ()));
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
        self.held + self.trace.bytes() + bytes_of(&self.inner) + self.first_inner.bytes()
    }
}
