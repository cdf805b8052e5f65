//! The classes `Tree` and `Node`.
//!
//! A tree stays in its one array. A node is only an id and a reference to the tree, made when it is
//! asked for, so nothing nests and nothing recurses when a tree is freed.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use spinney::render::{Indented, Json, Picture};
use spinney::tree::{NodeId, OwnedTree, Visit};
use spinney::{Limits, Parser};

use crate::index::{Index, Point};
use crate::interrupt::detached;
use crate::print::print;

/// One parse. It prints as an S-expression, and in a notebook it draws itself.
///
/// It is shaped as its grammar asks: punctuation is dropped and some rules are inlined.
#[pyclass(frozen, eq, module = "spinney")]
#[derive(Clone)]
pub(crate) struct Tree {
    tree: OwnedTree,
    context: Context,
}

/// What a forest and its trees share besides their text.
#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) index: Index,
    pub(crate) limits: Arc<Limits>,
}

impl Context {
    pub(crate) fn new(parser: &Parser) -> Self {
        Self { index: Index::default(), limits: parser.limits().clone().into() }
    }
}

impl Tree {
    pub(crate) fn new(tree: OwnedTree, context: Context) -> Self {
        Self { tree, context }
    }

    pub(crate) fn of(tree: spinney::Tree<'_>, parser: &Parser) -> Self {
        Self::new(tree.into_owned(), Context::new(parser))
    }

    fn node(&self, node: spinney::tree::Node<'_, '_>) -> Node {
        Node { tree: self.clone(), id: node.id() }
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.tree == other.tree
    }
}

#[pymethods]
impl Tree {
    /// The `Node` at the top.
    #[getter]
    fn root(&self) -> Node {
        self.node(self.tree.as_tree().root())
    }

    /// The whole text that was parsed.
    #[getter]
    fn text(&self) -> &str {
        self.tree.as_tree().text()
    }

    /// The product of the weights of its alternatives. It is 0.0 if that is too small for a float.
    #[getter]
    fn weight(&self) -> f64 {
        self.tree.as_tree().weight().to_f64()
    }

    /// The natural logarithm of its weight.
    #[getter]
    fn log_weight(&self) -> f64 {
        self.tree.as_tree().weight().ln()
    }

    /// The same tree with every node and every token.
    fn concrete(&self) -> Self {
        Self::new(self.tree.concrete(), self.context.clone())
    }

    /// One node a line, indented by its depth.
    fn pretty(&self, py: Python<'_>) -> PyResult<String> {
        print(py, Indented::new(self.tree.as_tree()), &self.context.limits)
    }

    /// The tree in the `json` format, whose spans count bytes of UTF-8.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || Json::new(self.tree.as_tree()).to_string())
    }

    /// A drawing, which is cut short if the tree is large.
    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || Picture::of_trees([self.tree.as_tree().clone()]).to_svg())
    }

    /// An `nltk.Tree`, whose leaves are the texts of the tokens. Placeholders are left out, and a tree
    /// that is just one token gets a node with that token's name.
    fn to_nltk<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (class, root) = (py.import("nltk")?.getattr("Tree")?, self.tree.as_tree().root());
        let (mut done, mut starts) = (Vec::new(), Vec::new());
        for visit in root.walk() {
            match visit {
                Visit::Enter(_) => starts.push(done.len()),
                Visit::Leaf(leaf) if leaf.is_placeholder() => {}
                Visit::Leaf(leaf) => done.push(PyString::new(py, leaf.text()).into_any()),
                Visit::Exit(node) => {
                    let children = PyList::new(py, done.drain(starts.pop().unwrap_or_default()..))?;
                    done.push(class.call1((node.name(), children))?);
                }
            }
        }
        if root.is_leaf() { class.call1((root.name(), done)) } else { Ok(done.swap_remove(0)) }
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.to_svg(py)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.root().__str__(py)
    }

    fn __repr__(&self) -> String {
        format!("<spinney.Tree of {:?}>", self.root().name())
    }
}

/// A rule with its children, or a leaf. Offsets count characters, so they slice the tree's text.
#[pyclass(frozen, eq, hash, module = "spinney")]
pub(crate) struct Node {
    tree: Tree,
    id: NodeId,
}

impl Node {
    fn get(&self) -> spinney::tree::Node<'_, '_> {
        self.tree.tree.as_tree().node(self.id).expect("the id is from this tree")
    }

    /// Those of its subtree that are wanted, each before its children.
    fn nodes(&self, is_wanted: impl Fn(spinney::tree::Node<'_, '_>) -> bool) -> Vec<Self> {
        let nodes = self.get().walk().filter_map(|visit| match visit {
            Visit::Enter(node) | Visit::Leaf(node) => Some(node),
            Visit::Exit(_) => None,
        });
        nodes.filter(|&it| is_wanted(it)).map(|it| self.tree.node(it)).collect()
    }

    fn start(&self) -> Point {
        self.tree.context.index.point(self.tree.text(), self.get().span().start)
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
        self.get().rule().map(|it| self.tree.tree.as_tree().grammar().name(it))
    }

    /// Its text, from its first token to its last, hidden ones included.
    #[getter]
    fn text(&self) -> &str {
        self.get().text()
    }

    /// The offsets at which its text starts and ends.
    #[getter]
    fn span(&self) -> (usize, usize) {
        self.tree.context.index.span(self.tree.text(), self.get().span())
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
    fn children(&self) -> Vec<Self> {
        self.get().children().map(|it| self.tree.node(it)).collect()
    }

    /// The node above it, or `None` for the root.
    #[getter]
    fn parent(&self) -> Option<Self> {
        self.get().parent().map(|it| self.tree.node(it))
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
    fn walk(&self, name: Option<&str>) -> Vec<Self> {
        self.nodes(|it| name.is_none_or(|name| it.name() == name))
    }

    /// A list of the leaves beneath it, from left to right.
    fn leaves(&self) -> Vec<Self> {
        self.nodes(|it| it.is_leaf())
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.get().to_string())
    }

    fn __repr__(&self) -> String {
        format!("<spinney.Node {:?} at {:?}>", self.name(), self.span())
    }
}
