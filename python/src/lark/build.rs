//! What one token and one node become, whether a [walk](super::walk) of a tree or a
//! [fold](super::ambiguous) of a forest asks.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::PyList;
use spinney::Lexer;
use spinney::grammar::{Shape, TerminalId};

use super::grammar::{Production, Tables};
use super::objects::{Factory, Object};
use super::positions::Extent;
use crate::index::{Index, Point};

/// Python is asked for signals once in so many tokens and nodes.
const PAUSE: usize = 1 << 12;

/// Where the tokens of a tree come from.
pub(super) enum Leaves<'a, 'py> {
    Text(&'a str, Index),
    /// Python has made them. Each is one byte of a stand-in text.
    Objects(Bound<'py, PyList>),
}

/// A token or a tree, unless it is hidden, and its extent if positions are wanted and it has one.
pub(super) type Child<'py> = (Option<Object<'py>>, Option<Extent>);

pub(super) struct Builder<'a, 'py> {
    pub(super) tables: &'a Tables,
    pub(super) factory: &'a Factory<'py>,
    pub(super) leaves: Leaves<'a, 'py>,
    /// The indent and the dedent, if the lexer adds them, and the bytes of the last other token.
    pub(super) added: Option<[TerminalId; 2]>,
    pub(super) previous: Range<usize>,
    pub(super) steps: usize,
}

impl<'py> Builder<'_, 'py> {
    pub(super) fn step(&mut self) -> PyResult<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(PAUSE) { self.factory.py().check_signals() } else { Ok(()) }
    }

    pub(super) fn token(
        &mut self,
        terminal: TerminalId,
        span: Range<usize>,
        is_hidden: bool,
    ) -> PyResult<Child<'py>> {
        self.step()?;
        let (factory, callback) = (self.factory, self.factory.on_token(terminal)?);
        // An indent or a dedent has the position of its line end.
        if !self.added.is_some_and(|it| it.contains(&terminal)) {
            self.previous = span.clone();
        }
        let (mut token, mut extent) = match &self.leaves {
            Leaves::Objects(tokens) => (tokens.get_item(span.start)?, None),
            Leaves::Text(text, index) => {
                let extent =
                    extent_of(text, index, self.previous.clone(), self.tables.grammar.lexer());
                if is_hidden && callback.is_none() && factory.position_filter.is_none() {
                    return Ok((None, Some(extent)));
                }
                (factory.token(terminal, &text[span], extent)?, Some(extent))
            }
        };
        if let Some(callback) = callback {
            (token, extent) = (callback.call1((token,))?, None);
        }
        if factory.has_positions && extent.is_none() {
            extent = Extent::of(&token, factory)?;
        }
        let extent = self.filter(&token, extent)?;
        Ok(((!is_hidden).then_some(token), extent))
    }

    /// The node of a rule that is not inlined. `extent` is that of all its children, hidden ones too.
    pub(super) fn node(
        &mut self,
        production: &Production,
        mut children: impl ExactSizeIterator<Item = Object<'py>>,
        extent: Option<Extent>,
    ) -> PyResult<(Object<'py>, Option<Extent>)> {
        self.step()?;
        let factory = self.factory;
        let is_replaced = production.shape == Shape::InlineSingle && children.len() == 1;
        let node = match is_replaced {
            true => children.next().expect("there is one"),
            false => factory.node(production.label, PyList::new(factory.py(), children)?)?,
        };
        if !factory.has_positions {
            return Ok((node, None));
        }
        let extent = match extent {
            Some(extent) if node.is_instance(&factory.base_tree_class)? => {
                extent.give_to(&node, !is_replaced && !factory.has_callbacks())?;
                Some(extent)
            }
            _ => Extent::of(&node, factory)?,
        };
        let extent = self.filter(&node, extent)?;
        Ok((node, extent))
    }

    /// The extent that an inlined rule gives its parent. A filter sees the rule as a tree.
    pub(super) fn inlined(
        &self,
        production: &Production,
        children: impl FnOnce() -> Vec<Object<'py>>,
        extent: Option<Extent>,
    ) -> PyResult<Option<Extent>> {
        let Some(extent) = extent.filter(|_| self.factory.position_filter.is_some()) else {
            return Ok(extent);
        };
        let tree =
            self.factory.tree(production.label, PyList::new(self.factory.py(), children())?)?;
        extent.give_to(&tree, true)?;
        self.filter(&tree, Some(extent))
    }

    fn filter(&self, child: &Object<'py>, extent: Option<Extent>) -> PyResult<Option<Extent>> {
        let Some(filter) = &self.factory.position_filter else { return Ok(extent) };
        Ok(if filter.call1((child,))?.is_truthy()? { extent } else { None })
    }
}

/// The extent of a token. Lark's dynamic lexer ends one that ends with a line on that line.
pub(super) fn extent_of(text: &str, index: &Index, span: Range<usize>, lexer: Lexer) -> Extent {
    let start = index.point(text, span.start);
    let end = if lexer == Lexer::Dynamic && text[span.clone()].ends_with('\n') {
        let last = index.point(text, span.end - 1);
        Point { offset: last.offset + 1, column: last.column + 1, ..last }
    } else {
        index.point(text, span.end)
    };
    Extent { start: start.into(), end: end.into() }
}
