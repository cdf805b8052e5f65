//! Answers the forest's questions from the trace.

use rustc_hash::FxHashMap;
use spinney_common::grammar::RuleId;
use spinney_common::internal::compiled::{Automata, StateId};
use spinney_common::internal::{Chart, Span, Step};

use super::{Link, LinkId, ParseId, Reduction, ReductionId, Trace};

pub(crate) struct Traced<'t> {
    pub(super) trace: &'t mut Trace,
    pub(super) automata: &'t Automata,
    pub(super) held: usize,
}

impl Traced<'_> {
    #[inline]
    fn links(&self, first: LinkId) -> impl Iterator<Item = Link> {
        let links = &self.trace.links;
        std::iter::successors(links.get(first.index()), |it| links.get(it.1.index())).map(|it| it.0)
    }

    #[inline]
    fn endings_of(&self, parse: ParseId) -> impl Iterator<Item = (StateId, LinkId)> {
        let parses = &self.trace.parses;
        std::iter::successors(parses.get(parse.index()), |it| parses.get(it.1.index()))
            .map(|&(ending, _)| (self.automata.edge(self.trace.links[ending].0.edge).to, ending))
    }

    /// Applies the reductions of the deferred links among `first`, which builds the parses that
    /// compaction skipped. Chains of reductions merge on their way out, and each is applied once.
    fn apply_reductions(&mut self, first: LinkId) {
        let mut finished: Vec<_> = self.links(first).filter(|it| it.deferred().is_none()).collect();
        let mut pending: Vec<_> =
            self.links(first).filter_map(|it| Some((it.deferred()?, it.child))).collect();
        let may_merge = pending.len() > 1;
        let mut parses: FxHashMap<_, _> = pending.iter().copied().filter(|_| may_merge).collect();
        while let Some((reduction, child)) = pending.pop() {
            let Reduction { link, outer } = self.trace.reductions[reduction];
            let link = Link { child, ..link };
            if outer == ReductionId::NONE {
                finished.push(link);
                continue;
            }
            let (state, new) = (self.automata.edge(link.edge).to, self.trace.add_link(link));
            let Some(&parse) = parses.get(&outer) else {
                let parse = self.trace.new_parse(new);
                parses.extend(may_merge.then_some((outer, parse)));
                pending.push((outer, parse));
                continue;
            };
            let same_state = self.endings_of(parse).find(|&(other, _)| other == state);
            match same_state {
                Some((_, ending)) => self.trace.chain(ending, new),
                None => self.trace.add_ending(parse, new),
            }
        }
        self.trace.links[first] = (finished[0], LinkId::NONE);
        for &link in &finished[1..] {
            let new = self.trace.add_link(link);
            self.trace.chain(first, new);
        }
    }
}

impl Chart for Traced<'_> {
    /// The [`ParseId`] of a rule, or the [`LinkId`] of a state.
    type Cell = u32;

    #[inline]
    fn endings(&mut self, _: RuleId, _: Span, parse: u32, found: &mut Vec<(StateId, u32)>) {
        found.extend(self.endings_of(ParseId(parse)).map(|(state, ending)| (state, ending.0)));
    }

    #[inline]
    fn steps(&mut self, _: StateId, _: Span, first: u32, found: &mut Vec<Step<u32>>) {
        let (first, before) = (LinkId(first), found.len());
        let step = |it: Link| Step {
            edge: it.edge,
            split: it.split,
            before: it.before.0,
            child: it.child.0,
        };
        found.extend(self.links(first).map(step));
        if found[before..].iter().any(|step| step.split == Link::DEFERRED) {
            self.apply_reductions(first);
            found.truncate(before);
            found.extend(self.links(first).map(step));
        }
    }

    fn bytes(&self) -> usize {
        self.held + self.trace.bytes()
    }
}
