//! Making Lark's tokens and trees.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};
use spinney::grammar::TerminalId;

use super::positions::{END, Extent, START};

pub(super) type Object<'py> = Bound<'py, PyAny>;

/// `spinney.lark._factory.Factory`. Python passes it to each call, so Rust keeps no object that
/// could be part of a cycle. It is a tuple, as that is quicker to take apart for each token.
#[derive(FromPyObject)]
pub(super) struct Factory<'py> {
    #[pyo3(item(0))]
    pub(super) token_class: Object<'py>,
    #[pyo3(item(1))]
    new_string: Object<'py>,
    #[pyo3(item(2))]
    pub(super) base_tree_class: Object<'py>,
    #[pyo3(item(3))]
    pub(super) tree_class: Object<'py>,
    /// For each terminal.
    #[pyo3(item(4))]
    types: Bound<'py, PyTuple>,
    /// For each label.
    #[pyo3(item(5))]
    labels: Bound<'py, PyTuple>,
    /// A transformer's function for each terminal and for each label, or `None`.
    #[pyo3(item(6))]
    on_tokens: Option<Bound<'py, PyTuple>>,
    #[pyo3(item(7))]
    on_nodes: Option<Bound<'py, PyTuple>>,
    #[pyo3(item(8))]
    pub(super) has_positions: bool,
    /// What says whether a child counts for its parent's position.
    #[pyo3(item(9))]
    pub(super) position_filter: Option<Object<'py>>,
    #[pyo3(item(10))]
    pub(super) shows_ambiguity: bool,
}

impl<'py> Factory<'py> {
    pub(super) fn py(&self) -> Python<'py> {
        self.types.py()
    }

    /// Whether making a tree runs any of the user's functions.
    pub(super) fn has_callbacks(&self) -> bool {
        self.on_nodes.is_some()
            || self.position_filter.is_some()
            || !self.tree_class.is(&self.base_tree_class)
    }

    pub(super) fn has_token_callbacks(&self) -> bool {
        self.on_tokens.is_some()
    }

    /// A `lark.Token`. Its constructor is two Python functions deep, and takes thrice as long as this.
    pub(super) fn token(
        &self,
        terminal: TerminalId,
        text: &str,
        extent: Extent,
    ) -> PyResult<Object<'py>> {
        let (py, value) = (self.py(), PyString::new(self.py(), text));
        let token = self.new_string.call1((&self.token_class, &value))?;
        token.setattr(intern!(py, "type"), self.types.get_borrowed_item(terminal.index())?)?;
        token.setattr(intern!(py, "value"), value)?;
        extent.start.write(&token, &START)?;
        extent.end.write(&token, &END)?;
        Ok(token)
    }

    /// The transformer's function for a terminal.
    pub(super) fn on_token(&self, terminal: TerminalId) -> PyResult<Option<Object<'py>>> {
        function(self.on_tokens.as_ref(), terminal.index())
    }

    /// A tree, or what the transformer makes in its place.
    pub(super) fn node(&self, label: usize, children: Bound<'py, PyList>) -> PyResult<Object<'py>> {
        match function(self.on_nodes.as_ref(), label)? {
            Some(function) => function.call1((children,)),
            None => self.tree(label, children),
        }
    }

    pub(super) fn tree(&self, label: usize, children: Bound<'py, PyList>) -> PyResult<Object<'py>> {
        self.tree_class.call1((self.labels.get_borrowed_item(label)?, children))
    }
}

fn function<'py>(all: Option<&Bound<'py, PyTuple>>, index: usize) -> PyResult<Option<Object<'py>>> {
    Ok(all.map(|it| it.get_item(index)).transpose()?.filter(|it| !it.is_none()))
}
