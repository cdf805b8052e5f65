//! The terminals that may follow a prefix.
//!
//! What an entry expects is what its own items do, and what those do that wait for its rules. That
//! does not depend on the prefix, so it is worked out once, however long the chain.

use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;

use super::{Entry, Prefix, Prefixes};
use crate::cache::ANY;
use crate::sets::Terminals;

impl Prefixes<'_> {
    /// The terminals that may come next, in rising order. The last may be the end of the input.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn expected(
        &mut self,
        prefix: Prefix,
        meter: &mut Meter,
    ) -> Result<&[TerminalId], LimitError> {
        let mut found = Terminals::EMPTY;
        for index in 0..self.chart.kernels.get(prefix.index()).len() {
            let own = self.expected_by(self.chart.kernels.get(prefix.index())[index], meter)?;
            found = self.cache.terminals.union(found, own);
        }
        Ok(self.cache.terminals.get(found))
    }

    fn expected_by(&mut self, top: Entry, meter: &mut Meter) -> Result<Terminals, LimitError> {
        let key = |(origin, items): Entry| [origin, items.id()];
        let mut open = Vec::new();
        loop {
            let entry = open.last().copied().unwrap_or(top);
            if let Some(&found) = self.chart.expected.get(key(entry)) {
                match open.pop() {
                    Some(_) => continue,
                    None => return Ok(found),
                }
            }
            let (predicted, parents) = self.chart.set(entry.0);
            let (closure, before) = (self.cache.close(entry.1, predicted, ANY), open.len());
            let mut found = self.cache.first(closure.items);
            for &(origin, items) in parents {
                let parent = (origin, self.cache.advance(items, closure.completed));
                match self.chart.expected.get(key(parent)) {
                    _ if parent.1.is_empty() => {}
                    Some(&more) => found = self.cache.terminals.union(found, more),
                    None => open.push(parent),
                }
            }
            self.cache.steps += parents.len();
            if open.len() == before {
                self.chart.expected.insert(key(entry), found);
            }
            self.spend(meter)?;
        }
    }
}
