//! The class `Node`.
//!
//! A node is only an id and a reference to its tree, made when it is asked for, so nothing nests and
//! nothing recurses when a tree is freed.

use std::hash::{Hash, Hasher};

use pyo3::prelude::*;
use pyo3::types::PyList;
use spinney::tree::{NodeId, Visit};

use crate::collector::without_collector;
use crate::index::Point;
use crate::print::print;
use crate::tree::Tree;

/// From this many nodes on, the cycle collector waits while a list of them is made.
const LONG_LIST: usize = 1 << 10;

/// A rule with its children, or a leaf. Offsets count characters, so they slice the tree's text.
///
/// Nodes are equal if they lie at the same place of one `Tree`, or of that tree's `concrete()`.
#[pyclass(frozen, eq, hash, module = "spinney")]
pub(crate) struct Node {
    tree: Py<Tree>,
    id: NodeId,
}

impl Node {
    pub(crate) fn new(tree: Py<Tree>, id: NodeId) -> Self {
        Self { tree, id }
    }

    fn tree(&self) -> &Tree {
        self.tree.get()
    }

    /// The library's tree that it lies in.
    fn whole(&self) -> &spinney::Tree<'_> {
        self.tree().get()
    }

    /// Another node of its tree.
    fn relative(&self, py: Python<'_>, node: spinney::tree::Node<'_, '_>) -> Self {
        Self::new(self.tree.clone_ref(py), node.id())
    }

    fn get(&self) -> spinney::tree::Node<'_, '_> {
        self.whole().node(self.id).expect("the id is from this tree")
    }

    /// Those of its subtree, each before its children.
    fn subtree(&self) -> impl Iterator<Item = spinney::tree::Node<'_, '_>> {
        self.get().walk().filter_map(|visit| match visit {
            Visit::Enter(node) | Visit::Leaf(node) => Some(node),
            Visit::Exit(_) => None,
        })
    }

    /// A list of some nodes of its tree.
    fn list<'a, 'py>(
        &self,
        py: Python<'py>,
        mut nodes: impl Iterator<Item = spinney::tree::Node<'a, 'a>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        let append = |node| list.append(self.relative(py, node));
        nodes.by_ref().take(LONG_LIST).try_for_each(append)?;
        without_collector(py, list.len() == LONG_LIST, || {
            nodes.try_for_each(|node| py.check_signals().and_then(|()| append(node)))
        })?;
        Ok(list)
    }

    fn start(&self) -> Point {
        self.tree().index.point(self.whole().text(), self.get().span().start)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

#[pymethods]
impl Node {
    /// Its alias if it has one, or else the name of its rule or terminal.
    #[getter]
    fn name(&self) -> &str {
        self.get().name()
    }

    /// The name of its rule, or `None` for a leaf.
    #[getter]
    fn rule(&self) -> Option<&str> {
        self.get().rule().map(|it| self.whole().grammar().name(it))
    }

    /// Its text, from its first token to its last, hidden ones included.
    #[getter]
    fn text(&self) -> &str {
        self.get().text()
    }

    /// The offsets at which its text starts and ends.
    #[getter]
    fn span(&self) -> (usize, usize) {
        self.tree().index.span(self.whole().text(), self.get().span())
    }

    /// The line on which it starts, from 1.
    #[getter]
    fn line(&self) -> usize {
        self.start().line
    }

    /// The column at which it starts, from 1.
    #[getter]
    fn column(&self) -> usize {
        self.start().column
    }

    /// A new list of its children.
    #[getter]
    fn children<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.list(py, self.get().children())
    }

    /// The node above it, or `None` for the root.
    #[getter]
    fn parent(&self, py: Python<'_>) -> Option<Self> {
        self.get().parent().map(|it| self.relative(py, it))
    }

    /// Whether it is a token or a placeholder.
    #[getter]
    fn is_leaf(&self) -> bool {
        self.get().is_leaf()
    }

    /// Whether it stands for a missing `[item]`, as `None` does in Lark.
    #[getter]
    fn is_placeholder(&self) -> bool {
        self.get().is_placeholder()
    }

    /// Whether it is a token that recovery has put in.
    #[getter]
    fn is_missing(&self) -> bool {
        self.get().is_missing()
    }

    /// Whether it is text that recovery has left out.
    #[getter]
    fn is_skipped(&self) -> bool {
        self.get().is_skipped()
    }

    /// A list of this node and all beneath it, each before its children. With a `name`, only those
    /// that have it.
    #[pyo3(signature = (name=None))]
    fn walk<'py>(&self, py: Python<'py>, name: Option<&str>) -> PyResult<Bound<'py, PyList>> {
        self.list(py, self.subtree().filter(|it| name.is_none_or(|name| it.name() == name)))
    }

    /// A list of the leaves beneath it, from left to right.
    fn leaves<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.list(py, self.subtree().filter(|it| it.is_leaf()))
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        print(py, self.get(), &self.tree().limits)
    }

    fn __repr__(&self) -> String {
        format!("<spinney.Node {:?} at {:?}>", self.name(), self.span())
    }
}
