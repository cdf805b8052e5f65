//! Nullable, FIRST and FOLLOW of each row, and the terminals that select each production.

use spinney_common::LimitError;
use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::{self, Derives, Lookahead};
use spinney_common::internal::compiled::Automata;
use spinney_common::internal::store::Lists;

use super::bnf::{Bnf, ProductionId};

#[derive(Clone, Debug)]
pub(super) struct Sets {
    /// Only the edges that a derivation from the start rule gets to.
    automata: Automata,
    reachable: Vec<bool>,
    nullable: Derives,
    /// FIRST does not depend on the start rule, and so comes from the whole grammar.
    whole: Option<Lookahead>,
    lookahead: Lookahead,
    selectors: Lists<TerminalId>,
}

impl Sets {
    /// The sets of the grammar that has only the `chosen` productions.
    pub(super) fn new(
        bnf: &Bnf,
        chosen: impl Fn(ProductionId) -> bool,
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        let automata = bnf.automata(&chosen);
        let rows = 2 * automata.states().len() + 4 * automata.rules().len();
        let bytes = rows.saturating_mul(automata.terminal_count().div_ceil(8));
        meter.count(bytes / 8);
        meter.check(bytes)?;

        let nullable = Derives::nullable(&automata);
        let reachable = analysis::reachable(&automata, RuleId::new(bnf.rows().len()));
        let is_trim = automata.edges().iter().all(|edge| reachable[edge.from]);
        let whole = (!is_trim).then(|| Lookahead::exact(&automata, &nullable));
        let automata = automata.retain(|edge| reachable[edge.from]);
        let lookahead = Lookahead::exact(&automata, &nullable);
        let selectors = Lists::default();
        let mut sets = Self { automata, reachable, nullable, whole, lookahead, selectors };
        for production in bnf.productions() {
            let row = bnf.origin(production).row;
            let mut selectors = Vec::new();
            if chosen(production) && sets.is_reachable(row) {
                selectors = sets.first_then_follow(bnf.body(production), row);
            }
            meter.spend(selectors.len(), || bytes + sets.selectors.bytes())?;
            sets.selectors.push(selectors);
        }
        Ok(sets)
    }

    /// FIRST of `body`, and FOLLOW of `row` too if `body` can be empty.
    fn first_then_follow(&self, body: &[Symbol], row: RuleId) -> Vec<TerminalId> {
        let empty = body.iter().take_while(|&&symbol| self.nullable.symbol(symbol)).count();
        let mut terminals = Vec::new();
        for &symbol in body.iter().take(empty + 1) {
            match symbol {
                Symbol::Terminal(terminal) => terminals.push(terminal),
                Symbol::Rule(rule) => terminals.extend(self.first(rule)),
            }
        }
        if empty == body.len() {
            terminals.extend(self.follow(row));
        }
        terminals.sort();
        terminals.dedup();
        terminals
    }

    pub(super) fn is_reachable(&self, row: RuleId) -> bool {
        self.reachable[self.automata.initial(row)]
    }

    #[inline]
    pub(super) fn is_nullable(&self, row: RuleId) -> bool {
        self.nullable.rule(row)
    }

    pub(super) fn first(&self, row: RuleId) -> impl Iterator<Item = TerminalId> {
        self.whole.as_ref().unwrap_or(&self.lookahead).first(row)
    }

    /// Whether a terminal is in FIRST of a reachable row.
    #[inline]
    pub(super) fn begins(&self, row: RuleId, terminal: TerminalId) -> bool {
        self.lookahead.begins(row, &[terminal])
    }

    pub(super) fn follow(&self, row: RuleId) -> impl Iterator<Item = TerminalId> {
        self.lookahead.follow(row)
    }

    /// Each use of a terminal, with the terminals that can follow it there.
    pub(super) fn uses(
        &self,
    ) -> impl Iterator<Item = (TerminalId, impl Iterator<Item = TerminalId>)> {
        let scans = self.automata.states().flat_map(|state| self.automata.scans(state));
        scans.map(|scan| (scan.symbol, self.lookahead.next(scan.to)))
    }

    /// The terminals under which the table has a production, in rising order.
    pub(super) fn selectors(&self, production: ProductionId) -> &[TerminalId] {
        self.selectors.get(production.index())
    }

    /// The entries of one row of the table, sorted.
    pub(super) fn entries(&self, bnf: &Bnf, row: RuleId) -> Vec<(TerminalId, ProductionId)> {
        let entries = |it| self.selectors(it).iter().map(move |&terminal| (terminal, it));
        let mut entries: Vec<_> = bnf.productions_of(row).flat_map(entries).collect();
        entries.sort_unstable();
        entries
    }
}
