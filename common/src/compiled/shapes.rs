//! The table from which trees are shaped: what each alternative hides or inlines.

use super::CompiledGrammar;
use crate::grammar::{Expr, Shape, Symbol, TerminalId};
use crate::store::Lists;

/// How to shape the nodes of each label.
#[derive(Debug)]
pub(crate) struct Shapes {
    pub(crate) shapings: Vec<Shaping>,
    /// The terminals that the label's alternative hides, in rising order.
    pub(crate) hidden: Lists<TerminalId>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shaping {
    pub(crate) shape: Shape,
    /// The alternative hides a terminal in one place and keeps it in another.
    pub(crate) by_place: bool,
    /// Whether it hides any terminal.
    pub(crate) hides: bool,
}

impl Shapes {
    pub(super) fn new(grammar: &CompiledGrammar) -> Self {
        let mut shapes = Self { shapings: Vec::new(), hidden: Lists::default() };
        let mut hidden = Vec::new();
        for &label in grammar.labels().all() {
            let mut shaping = Shaping::default();
            if let Some((shape, alternative)) = label.alternative(grammar.grammar()) {
                let exprs = || alternative.body().walk().map(|(expr, _)| expr);
                hidden.extend(exprs().filter_map(|expr| match *expr {
                    Expr::Hidden(terminal) => Some(terminal),
                    _ => None,
                }));
                hidden.sort_unstable();
                hidden.dedup();
                let also_hidden = |expr: &Expr| matches!(expr, Expr::Symbol(Symbol::Terminal(it)) if hidden.binary_search(it).is_ok());
                shaping.by_place = exprs().any(also_hidden);
                shaping.hides = !hidden.is_empty();
                shaping.shape = if alternative.alias().is_some() { Shape::Keep } else { shape };
            }
            shapes.shapings.push(shaping);
            shapes.hidden.push(hidden.drain(..));
        }
        shapes
    }
}
