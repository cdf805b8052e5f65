//! The LL(1) table.

use std::fmt;

use rustc_hash::FxHashSet;
use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::Derives;
use spinney_common::internal::text::Visible;
use spinney_common::{Grammar, LimitError, Place};

use super::bnf::{Bnf, ProductionId};
use super::conflict::{Conflict, ConflictData};
use super::sets::Sets;
use super::{conflict, lexical};

/// Nullable, FIRST and FOLLOW of each rule, and which production each lookahead selects.
///
/// Methods that take a rule may panic if it belongs to another grammar.
///
/// ```
/// use spinney::{Parser, ll1};
///
/// let parser = Parser::from_cfg("S -> A b \n A -> a A | ε")?;
/// let (table, grammar) = (ll1::Table::new(&parser)?, parser.grammar());
/// let first: Vec<_> = table.first(grammar.start()).map(|it| grammar.name(it)).collect();
/// assert_eq!(first, [r#""b""#, r#""a""#]);
///
/// let empty = table.productions().last().unwrap();
/// assert_eq!(empty.to_string(), "A -> ε");
/// assert!(empty.lookaheads().map(|it| it.name(grammar)).eq([r#""b""#]));
/// assert!(table.is_ll1());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Table {
    pub(super) bnf: Bnf,
    pub(super) sets: Sets,
    /// The conflicts that the lexer causes.
    lexical: Vec<ConflictData>,
}

impl Table {
    /// The table of a parser's grammar.
    ///
    /// # Errors
    ///
    /// If one of the parser's limits is reached.
    pub fn new(parser: &spinney_parser::Parser) -> Result<Self, LimitError> {
        let mut meter = Meter::new(parser.limits());
        Self::of(Bnf::new(parser.grammar(), &mut meter)?, |_, _| true, &mut meter)
    }

    /// The table without the productions that derive nothing, which would let a parser read on
    /// where no sentence does.
    pub(super) fn reduced(parser: &spinney_parser::Parser) -> Result<Self, LimitError> {
        let mut meter = Meter::new(parser.limits());
        let bnf = Bnf::new(parser.grammar(), &mut meter)?;
        let productive = Derives::productive(&bnf.automata(|_| true));
        Self::of(bnf, |bnf, it| bnf.body(it).iter().all(|&it| productive.symbol(it)), &mut meter)
    }

    fn of(
        bnf: Bnf,
        chosen: impl Fn(&Bnf, ProductionId) -> bool,
        meter: &mut Meter,
    ) -> Result<Self, LimitError> {
        let sets = Sets::new(&bnf, |production| chosen(&bnf, production), meter)?;
        let lexical = match lexical::conflicts(&bnf, &sets, meter) {
            Err(limit @ LimitError::Automaton(_)) => vec![ConflictData::unchecked(limit)],
            conflicts => conflicts?,
        };
        Ok(Self { bnf, sets, lexical })
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.bnf.grammar
    }

    /// Whether a rule derives the empty string.
    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.sets.is_nullable(rule)
    }

    /// The terminals that can begin what a rule derives, in rising order.
    pub fn first(&self, rule: RuleId) -> impl Iterator<Item = TerminalId> {
        self.sets.first(rule)
    }

    /// What can come just after a rule in a derivation from the start rule, in rising order.
    pub fn follow(&self, rule: RuleId) -> impl Iterator<Item = Lookahead> {
        self.sets.follow(rule).map(|terminal| self.lookahead(terminal))
    }

    /// The productions of every row that the start rule reaches, row by row. The rows of a rule's
    /// operators follow its own.
    pub fn productions(&self) -> impl Iterator<Item = Production<'_>> {
        let productions = self.rows().flat_map(|row| self.bnf.productions_of(row));
        productions.map(|id| Production { table: self, id })
    }

    /// Every conflict: row by row, and then those that the lexer causes.
    pub fn conflicts(&self) -> impl Iterator<Item = Conflict<'_>> {
        let in_cells = self.rows().flat_map(|row| conflict::in_row(&self.bnf, &self.sets, row));
        in_cells.chain(self.lexical.iter().cloned()).map(|data| Conflict::new(self, data))
    }

    /// Whether there is no conflict. If so, no text has two trees.
    pub fn is_ll1(&self) -> bool {
        self.conflicts().next().is_none()
    }

    /// The rules that the start rule reaches, each followed by its operators as they are written.
    fn rows(&self) -> impl Iterator<Item = RuleId> {
        let rules = self.grammar().rules().len();
        let mut pending: Vec<_> = (0..rules).rev().map(RuleId::new).collect();
        let mut seen = FxHashSet::default();
        let all = std::iter::from_fn(move || {
            let row = pending.pop()?;
            let below = pending.len();
            let symbols = self.bnf.productions_of(row).flat_map(|it| self.bnf.body(it));
            pending.extend(symbols.filter_map(|&symbol| match symbol {
                Symbol::Rule(helper) if helper.index() >= rules && seen.insert(helper) => {
                    Some(helper)
                }
                _ => None,
            }));
            pending[below..].reverse();
            Some(row)
        });
        all.filter(|&row| self.sets.is_reachable(row))
    }

    pub(super) fn lookahead(&self, terminal: TerminalId) -> Lookahead {
        if terminal == self.bnf.end() { Lookahead::End } else { Lookahead::Terminal(terminal) }
    }
}

/// A column of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lookahead {
    /// The next token is of this terminal.
    Terminal(TerminalId),
    /// The input ends.
    End,
}

impl Lookahead {
    /// The name of its terminal, or `$` for the end.
    pub fn name(self, grammar: &Grammar) -> &str {
        match self {
            Self::Terminal(terminal) => grammar.name(terminal),
            Self::End => "$",
        }
    }
}

/// An alternative of a rule, or one way through an EBNF operator. It prints as `head -> body`.
#[derive(Clone, Copy)]
pub struct Production<'a> {
    pub(super) table: &'a Table,
    pub(super) id: ProductionId,
}

impl<'a> Production<'a> {
    /// A number that the productions of one row share. An operator has a row for each place where
    /// it is written, so two rows may have one [`head`](Self::head).
    pub fn row(self) -> usize {
        self.table.bnf.origin(self.id).row.index()
    }

    /// The rule that it is an alternative of, or that has its operator.
    pub fn rule(self) -> RuleId {
        self.table.bnf.origin(self.id).rule
    }

    /// The name of its rule, or its operator as written, such as `("," item)*`.
    pub fn head(self) -> &'a str {
        self.table.bnf.name(self.table.bnf.origin(self.id).row.into())
    }

    /// The names of its symbols.
    pub fn body(self) -> impl Iterator<Item = &'a str> {
        self.table.bnf.body(self.id).iter().map(move |&symbol| self.table.bnf.name(symbol))
    }

    /// The columns in which the table has it, in rising order.
    pub fn lookaheads(self) -> impl Iterator<Item = Lookahead> {
        self.table.sets.selectors(self.id).iter().map(move |&it| self.table.lookahead(it))
    }

    /// Where its alternative is written.
    pub fn place(self) -> Option<&'a Place> {
        let origin = self.table.bnf.origin(self.id);
        self.table.grammar().rule(origin.rule).alternatives()[origin.alternative].place()
    }

    pub(super) fn spelt(self) -> String {
        self.table.bnf.spell(self.table.bnf.body(self.id))
    }
}

impl fmt::Display for Production<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}", Visible(self.head()), Visible(&self.spelt()))
    }
}

impl fmt::Debug for Production<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Production({self})")
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("conflicts", &self.conflicts().count())
            .finish_non_exhaustive()
    }
}
