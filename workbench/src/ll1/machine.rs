//! The textbook's predictive machine: a stack of symbols, and a table that says how to expand them.
//!
//! With `B -> ε | ( B ) B` and the text `()`:
//!
//! ```text
//! stack, top first   token   expands by
//! B $                (       B -> ( B ) B
//! B ) B $            )       B -> ε
//! B $                $       B -> ε
//! ```

use spinney_common::engine::{CompiledGrammar, Run, TokenClass, Work};
use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::store::bytes_of;
use spinney_common::{Forest, LimitError, Limits};

use super::bnf::ProductionId;
use super::table::Table;

/// A table without conflicts, laid out for look-up.
#[derive(Debug)]
pub(super) struct DenseTable {
    pub(super) table: Table,
    /// Row after row. An empty cell is never looked at.
    productions: Vec<ProductionId>,
    columns: usize,
}

impl DenseTable {
    pub(super) fn new(table: Table, limits: &Limits) -> Result<Self, LimitError> {
        let Table { bnf, sets, .. } = &table;
        let columns = bnf.end().index() + 1;
        let cells = bnf.rows().len().saturating_mul(columns);
        Meter::new(limits).afford(cells.saturating_mul(size_of::<ProductionId>()))?;
        let mut productions = vec![ProductionId::new(0); cells];
        for production in bnf.productions() {
            let row = &mut productions[bnf.origin(production).row.index() * columns..];
            sets.selectors(production).iter().for_each(|it| row[it.index()] = production);
        }
        Ok(Self { table, productions, columns })
    }

    #[inline]
    fn get(&self, row: RuleId, terminal: TerminalId) -> ProductionId {
        self.productions[row.index() * self.columns + terminal.index()]
    }
}

/// One input being read.
pub(super) struct PushdownMachine<'a> {
    cells: &'a DenseTable,
    compiled: &'a CompiledGrammar,
    /// What the rest of the input must derive from, the first symbol on top.
    stack: Vec<Symbol>,
    /// The productions of the leftmost derivation so far, if they are wanted.
    pub(super) derivation: Option<Vec<ProductionId>>,
    meter: Meter,
}

impl<'a> PushdownMachine<'a> {
    pub(super) fn new(
        cells: &'a DenseTable,
        compiled: &'a CompiledGrammar,
        limits: &Limits,
    ) -> Self {
        let stack = vec![compiled.end().into(), compiled.grammar().start().into()];
        Self { cells, compiled, stack, derivation: None, meter: Meter::new(limits) }
    }

    /// Expands the top of the stack until it is `terminal`, which is in FIRST of the stack.
    #[inline]
    fn take(&mut self, terminal: TerminalId) -> Result<(), LimitError> {
        while let Some(Symbol::Rule(row)) = self.stack.pop() {
            let production = self.cells.get(row, terminal);
            debug_assert_eq!(
                self.cells.table.bnf.origin(production).row,
                row,
                "the cell is filled"
            );
            self.stack.extend(self.cells.table.bnf.body(production).iter().rev());
            if let Some(derivation) = &mut self.derivation {
                derivation.push(production);
            }
            if self.meter.count(1) {
                self.meter.check(self.bytes())?;
            }
        }
        Ok(())
    }

    /// The symbols that the next token can come from: the stack down to one that is never empty.
    ///
    /// The table alone would notice a wrong token only after it had emptied some of them, and a
    /// refusal must change nothing.
    #[inline]
    fn exposed(&self) -> impl Iterator<Item = Symbol> {
        let (sets, mut is_exposed) = (&self.cells.table.sets, true);
        self.stack.iter().rev().copied().take_while(move |&symbol| {
            let is_nullable = matches!(symbol, Symbol::Rule(row) if sets.is_nullable(row));
            std::mem::replace(&mut is_exposed, is_nullable)
        })
    }

    /// Takes the end of the input, first for each of ANTLR's `EOF`s. Says whether that was all.
    fn finish(&mut self) -> Result<bool, LimitError> {
        let end = self.compiled.end();
        while self.can_take(end) {
            self.take(end)?;
        }
        Ok(self.stack.is_empty())
    }

    #[inline]
    fn can_take(&self, terminal: TerminalId) -> bool {
        self.exposed().any(|symbol| match symbol {
            Symbol::Terminal(wanted) => wanted == terminal,
            Symbol::Rule(row) => self.cells.table.sets.begins(row, terminal),
        })
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.stack) + self.derivation.as_deref().map_or(0, bytes_of)
    }
}

impl Run for PushdownMachine<'_> {
    /// Without conflicts, at most one of a token's terminals can come next.
    #[inline]
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        for &terminal in self.compiled.terminals(token).iter() {
            if terminal == self.compiled.end() && self.can_take(terminal) {
                return self.finish();
            } else if self.can_take(terminal) {
                return self.take(terminal).map(|()| true);
            }
        }
        Ok(false)
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let mut expected = Vec::new();
        for symbol in self.exposed() {
            match symbol {
                Symbol::Terminal(terminal) => expected.push(terminal),
                Symbol::Rule(row) => expected.extend(self.cells.table.sets.first(row)),
            }
        }
        self.meter.spend(self.exposed().count() + expected.len(), || 0)?;
        expected.sort_unstable();
        expected.dedup();
        Ok(expected)
    }

    /// The result of this run is its derivation.
    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        Ok(None)
    }

    fn work(&self) -> Work {
        self.meter.work(self.bytes(), Vec::new())
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
