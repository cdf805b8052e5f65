//! A shortest way to make a sentence of a prefix.
//!
//! It finishes a rule that is open, then one that waits for that, and so on out to the root. Dijkstra's
//! algorithm finds the cheapest such chain, where a link costs the fewest terminals that finish it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use spinney_common::LimitError;
use spinney_common::grammar::{Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::Shortest;
use spinney_common::internal::compiled::{Automata, CompiledGrammar, StateId};
use spinney_common::internal::store::{Memo, bytes_of};

use super::{Prefix, Prefixes};

/// The shortest ways to finish each rule with only some of the terminals.
#[derive(Debug)]
pub struct Endings {
    automata: Automata,
    shortest: Shortest,
}

impl Endings {
    /// Those that use the end of the input, and the terminals that are `allowed`.
    pub fn new(grammar: &CompiledGrammar, allowed: impl Fn(TerminalId) -> bool) -> Self {
        let automata = grammar.automata().clone().retain(|edge| match edge.symbol {
            Symbol::Terminal(terminal) => terminal == grammar.end() || allowed(terminal),
            Symbol::Rule(_) => true,
        });
        Self { shortest: Shortest::new(&automata), automata }
    }
}

impl Prefixes<'_> {
    /// The fewest terminals that make a sentence of a prefix, if any do.
    ///
    /// # Errors
    ///
    /// If a limit is reached. A shortest sentence can be exponentially long.
    pub fn ending(
        &mut self,
        prefix: Prefix,
        Endings { automata, shortest }: &Endings,
        meter: &mut Meter,
    ) -> Result<Option<Vec<TerminalId>>, LimitError> {
        // Each link is a state to finish, and the index of the link before it.
        let mut links: Vec<(StateId, Option<usize>)> = Vec::new();
        let (mut queue, mut ended) = (BinaryHeap::new(), Memo::<2, ()>::default());
        let offer = |queue: &mut BinaryHeap<_>, length: u64, origin: u32, state, before| {
            let total = shortest.rest(state).map(|rest| length.saturating_add(rest));
            queue.extend(total.map(|total| Reverse((total, origin, state, before))));
        };
        for &(origin, items) in self.chart.kernels.get(prefix.index()) {
            self.cache
                .items
                .get(items)
                .iter()
                .for_each(|&it| offer(&mut queue, 0, origin, it, None));
        }
        while let Some(Reverse((length, origin, state, before))) = queue.pop() {
            meter.spend(16, || bytes_of(&links) + ended.bytes())?;
            let (rule, link) = (automata.rule_of(state), Some(links.len()));
            if !ended.insert([origin, rule.index() as u32], ()) {
                continue;
            }
            links.push((state, before));
            if rule == self.grammar.root() {
                let length = usize::try_from(length).unwrap_or(usize::MAX);
                meter.afford(length.saturating_mul(64))?;
                meter.spend(length, || 0)?;
                // From the root inwards and from right to left, which is how `expand` takes them.
                let chain = std::iter::successors(link, |&it| links[it].1).map(|it| links[it].0);
                let symbols = chain.flat_map(|it| {
                    Vec::from_iter(shortest.completion(automata, it)).into_iter().rev()
                });
                let terminals = shortest.expand(automata, symbols.collect());
                return Ok(Some(terminals.filter(|&it| it != self.grammar.end()).collect()));
            }
            let (predicted, parents) = self.chart.set(origin);
            let is_predicted = |it: &&StateId| {
                self.cache.rules.get(predicted).binary_search(&automata.rule_of(**it)).is_ok()
            };
            for &state in self.grammar.opened_by(rule).iter().filter(is_predicted) {
                offer(&mut queue, length, origin, state, link);
            }
            for &(origin, items) in parents {
                let calls = self.cache.items.get(items).iter().flat_map(|&it| automata.calls(it));
                calls
                    .filter(|it| it.symbol == rule)
                    .for_each(|it| offer(&mut queue, length, origin, it.to, link));
                meter.count(self.cache.items.get(items).len());
            }
        }
        Ok(None)
    }
}
