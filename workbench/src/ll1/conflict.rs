//! Where one token of lookahead does not decide.

use std::collections::BTreeMap;
use std::fmt;

use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::text::{Excerpt, Visible};
use spinney_common::{LimitError, Place};

use super::bnf::{Bnf, ProductionId};
use super::sets::Sets;
use super::table::{Lookahead, Production, Table};
use crate::phrase::{code, list};

/// What a [`Conflict`] holds, apart from the reference to its table.
#[derive(Clone, Debug)]
pub(super) struct ConflictData {
    pub(super) productions: Vec<ProductionId>,
    pub(super) terminals: Vec<TerminalId>,
    pub(super) cause: Cause,
}

#[derive(Clone, Debug)]
pub(super) enum Cause {
    /// Each of the terminals selects all of the productions.
    Cell,
    /// This text can be a token of either terminal, or begin with one.
    Text(String),
    /// The one terminal can end in two places in this text.
    End(String),
    /// The one terminal can begin like ignored text.
    Gap,
    /// The terminals were too large to compare, so nothing is proved.
    Unchecked(LimitError),
}

impl ConflictData {
    pub(super) fn unchecked(limit: LimitError) -> Self {
        Self { productions: Vec::new(), terminals: Vec::new(), cause: Cause::Unchecked(limit) }
    }
}

/// The cells of a row that hold several productions. Cells that hold the same ones go together.
pub(super) fn in_row(
    bnf: &Bnf,
    sets: &Sets,
    row: RuleId,
) -> impl Iterator<Item = ConflictData> + use<> {
    let mut columns = BTreeMap::<Vec<ProductionId>, Vec<TerminalId>>::new();
    for cell in sets.entries(bnf, row).chunk_by(|a, b| a.0 == b.0).filter(|cell| cell.len() > 1) {
        let productions = cell.iter().map(|&(_, production)| production).collect();
        columns.entry(productions).or_default().push(cell[0].0);
    }
    let data =
        |(productions, terminals)| ConflictData { productions, terminals, cause: Cause::Cell };
    columns.into_iter().map(data)
}

/// Productions of one row that the same lookaheads select. `Display` says it in a sentence.
///
/// The lexer can cause a conflict too: by leaving two terminals on one token, or, if it is the
/// scannerless one, by cutting a text in two ways. If the terminals' automaton exceeds its limit,
/// that counts as one such conflict.
#[derive(Clone)]
pub struct Conflict<'a> {
    table: &'a Table,
    data: ConflictData,
}

impl<'a> Conflict<'a> {
    pub(super) fn new(table: &'a Table, data: ConflictData) -> Self {
        Self { table, data }
    }

    /// The productions that compete. A conflict that the lexer causes may have none.
    pub fn productions(&self) -> impl Iterator<Item = Production<'a>> {
        self.data.productions.iter().map(|&id| Production { table: self.table, id })
    }

    /// The lookaheads on which they compete.
    pub fn lookaheads(&self) -> impl Iterator<Item = Lookahead> {
        self.data.terminals.iter().map(|&terminal| self.table.lookahead(terminal))
    }

    /// Whether the lexer causes it, and no cell of the table shows it.
    pub fn is_lexical(&self) -> bool {
        !matches!(self.data.cause, Cause::Cell)
    }

    /// Where the last of its productions is written, or else its terminal.
    pub fn place(&self) -> Option<&'a Place> {
        match self.productions().last() {
            Some(production) => production.place(),
            None => self.table.grammar().terminal(*self.data.terminals.first()?).place(),
        }
    }
}

impl fmt::Display for Conflict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = self.table.grammar();
        let names = || self.lookaheads().map(|it| Visible(it.name(grammar)).to_string());
        let terminals = list(names(), "or");
        let head = self.productions().next().map(|it| code(it.head())).unwrap_or_default();
        let bodies = list(self.productions().map(|it| code(&it.spelt())), "or");
        match &self.data.cause {
            Cause::Cell => write!(f, "on {terminals}, {head} can be {bodies}"),
            Cause::Text(text) => {
                let text = Excerpt(text);
                write!(
                    f,
                    "at the text {text}, the token can be {terminals}, and so {head} can be {bodies}"
                )
            }
            Cause::End(text) => {
                write!(f, "a token of {terminals} can end in two places in {}", Excerpt(text))
            }
            Cause::Unchecked(limit) => {
                write!(f, "the lexer may confuse terminals, which were not compared: {limit}")
            }
            Cause::Gap => write!(f, "a token of {terminals} can begin like ignored text"),
        }
    }
}

impl fmt::Debug for Conflict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Conflict({self})")
    }
}
