//! The table from which trees are shaped: what each alternative hides or inlines.

use super::{CompiledGrammar, LabelId};
use crate::grammar::{Expr, Shape, Symbol, TerminalId};
use crate::store::Lists;

/// How to shape the nodes of each label.
#[derive(Debug)]
pub(crate) struct Shapes {
    shapings: Vec<Shaping>,
    /// The terminals that the label's alternative hides, in rising order.
    hidden: Lists<TerminalId>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Shaping {
    shape: Shape,
    /// The alternative hides a terminal in one place and keeps it in another.
    by_place: bool,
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
                shaping.shape = if alternative.alias().is_some() { Shape::Keep } else { shape };
            }
            shapes.shapings.push(shaping);
            shapes.hidden.push(hidden.drain(..));
        }
        shapes
    }

    /// What becomes of a node with this label. One with an alias is always kept.
    pub(crate) fn shape(&self, label: LabelId) -> Shape {
        self.shapings[label].shape
    }

    /// Whether the label's alternative hides a terminal anywhere.
    #[inline]
    pub(crate) fn hides(&self, label: LabelId, terminal: TerminalId) -> bool {
        self.hidden.get(label.index()).binary_search(&terminal).is_ok()
    }

    /// Whether it also keeps one of those in another place, so that only all of a node's children
    /// together tell which are hidden.
    #[inline]
    pub(crate) fn is_by_place(&self, label: LabelId) -> bool {
        self.shapings[label].by_place
    }
}
