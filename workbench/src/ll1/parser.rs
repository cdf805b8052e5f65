//! The LL(1) parser: the grammar's lexer, the machine, and the tree of its derivation.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use spinney_common::engine::Run;
use spinney_common::grammar::Symbol;
use spinney_common::internal::{Assembler, Meter};
use spinney_common::{GrammarError, Lexer, LimitError, Tree};
use spinney_parser::ParseError;
use spinney_parser::internal::{Keep, compiled, feed};

use super::bnf::ProductionId;
use super::machine::{DenseTable, PushdownMachine};
use super::table::Table;

/// A table-driven LL(1) parser. It gives the tree or the error that the engines give, and shares
/// only the lexer with them.
///
/// ```
/// use spinney::{Parser, ll1};
///
/// let general = Parser::from_lark(r#"list: "[" [list ("," list)*] "]""#)?;
/// let parser = ll1::Parser::new(&general)?;
/// assert_eq!(parser.parse("[[],[]]")?, general.parse("[[],[]]")?.first_tree()?);
/// assert_eq!(parser.recognize("[[]["), general.recognize("[[]["));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Parser {
    general: spinney_parser::Parser,
    cells: Arc<DenseTable>,
    /// For each production that is a whole alternative, the tag of its nodes.
    tags: Vec<Option<u32>>,
}

impl Parser {
    /// A parser with the grammar, lexer and limits of `general`.
    ///
    /// # Errors
    ///
    /// If the table has a conflict, a limit is reached, or the lexer is scannerless or dynamic, and
    /// so makes no one token to look ahead at.
    pub fn new(general: &spinney_parser::Parser) -> Result<Self, GrammarError> {
        if let lexer @ (Lexer::Scannerless | Lexer::Dynamic) = general.grammar().lexer() {
            return Err(GrammarError::new(format!("an LL(1) parser cannot use the {lexer} lexer"))
                .with_help("use the contextual lexer"));
        }
        let too_large = |limit| GrammarError::too_large("the LL(1) table", limit);
        let table = Table::reduced(general).map_err(too_large)?;
        if let Some(conflict) = table.conflicts().next() {
            let message = format!("the grammar is not LL(1): {conflict}");
            return Err(GrammarError::new(message).at(conflict.place()));
        }
        let tags = Assembler::tags(compiled(general));
        let origins = table.bnf.productions().map(|it| table.bnf.origin(it));
        let tags = origins.map(|it| (it.row == it.rule).then(|| tags[it.rule][it.alternative]));
        Ok(Self {
            general: general.clone(),
            tags: tags.collect(),
            cells: Arc::new(DenseTable::new(table, general.limits()).map_err(too_large)?),
        })
    }

    /// The one tree of `text`.
    ///
    /// # Errors
    ///
    /// If `text` is no sentence, or a limit is reached.
    pub fn parse<'t>(&self, text: &'t str) -> Result<Tree<'t>, ParseError> {
        let mut machine = self.machine();
        machine.derivation = Some(Vec::new());
        let spans = feed(&self.general, &mut machine, text, Keep::Spans)?;
        let derivation = machine.derivation.take().unwrap_or_default();
        Ok(self.assemble(&derivation, spans, machine.meter())?.finish(text))
    }

    /// Checks that `text` is a sentence.
    ///
    /// # Errors
    ///
    /// If it is not, or a limit is reached.
    pub fn recognize(&self, text: &str) -> Result<(), ParseError> {
        feed(&self.general, &mut self.machine(), text, Keep::Nothing).map(drop)
    }

    fn machine(&self) -> PushdownMachine<'_> {
        PushdownMachine::new(&self.cells, compiled(&self.general), self.general.limits())
    }

    /// Plays a leftmost derivation again. `None` on the stack marks the end of a node.
    fn assemble(
        &self,
        derivation: &[ProductionId],
        spans: Vec<Range<u32>>,
        meter: &mut Meter,
    ) -> Result<Assembler<'_>, LimitError> {
        let mut tree = Assembler::new(compiled(&self.general));
        let (mut stack, mut spans) = (Vec::new(), spans.into_iter());
        for &production in derivation {
            if let Some(tag) = self.tags[production] {
                tree.open(tag, meter)?;
                stack.push(None);
            }
            stack.extend(self.cells.table.bnf.body(production).iter().rev().copied().map(Some));
            loop {
                match stack.pop() {
                    Some(None) => tree.close(),
                    Some(Some(Symbol::Terminal(terminal))) => {
                        tree.leaf(terminal, spans.next().expect("each terminal took a token"));
                    }
                    Some(Some(Symbol::Rule(_))) | None => break,
                }
            }
        }
        Ok(tree)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("general", &self.general).finish_non_exhaustive()
    }
}
