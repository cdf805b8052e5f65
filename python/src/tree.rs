//! The class `Tree`, which stays in its one array.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use self_cell::self_cell;
use spinney::Limits;
use spinney::Tree as BorrowedTree;
use spinney::render::{Indented, Json, Picture};
use spinney::tree::{OwnedTree, Visit};

use crate::index::Index;
use crate::interrupt::detached;
use crate::node::Node;
use crate::print::print;
use crate::text::Text;

self_cell! {
    struct TreeCell {
        owner: Text,
        #[covariant]
        dependent: BorrowedTree,
    }
}

/// A tree with what keeps its text alive.
enum Held {
    /// Python's own string, which need not be copied.
    InString(TreeCell),
    /// The copy that a forest has.
    Owned(OwnedTree),
}

/// One parse. It prints as an S-expression, and in a notebook it draws itself.
///
/// It is shaped as its grammar asks: punctuation is dropped and some rules are inlined. Trees are
/// equal if they are the same parse of the same text, whether shaped or concrete.
#[pyclass(frozen, eq, hash, module = "spinney")]
pub(crate) struct Tree {
    tree: Held,
    pub(crate) limits: Limits,
    pub(crate) index: Index,
}

impl Tree {
    pub(crate) fn new(tree: OwnedTree, limits: &Limits) -> Self {
        Self { tree: Held::Owned(tree), limits: limits.clone(), index: Index::default() }
    }

    /// The tree that `parse` makes of a string, which it keeps.
    pub(crate) fn of_text(
        text: Text,
        limits: &Limits,
        parse: impl for<'t> FnOnce(&'t Text) -> PyResult<BorrowedTree<'t>>,
    ) -> PyResult<Self> {
        let tree = Held::InString(TreeCell::try_new(text, parse)?);
        Ok(Self { tree, limits: limits.clone(), index: Index::default() })
    }

    pub(crate) fn get(&self) -> &BorrowedTree<'_> {
        match &self.tree {
            Held::InString(cell) => cell.borrow_dependent(),
            Held::Owned(tree) => tree.as_tree(),
        }
    }

    fn top(&self) -> spinney::tree::Node<'_, '_> {
        self.get().root()
    }
}

/// The library compares numbers of rules and terminals, which mean nothing between two grammars.
impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.get().clone().concrete(), other.get().clone().concrete());
        ours == theirs && outline(&ours).eq(outline(&theirs))
    }
}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        outline(&self.get().clone().concrete()).for_each(|node| node.hash(state));
        self.text().hash(state);
    }
}

/// The name, alternative and span of each node and leaf, in postorder.
fn outline<'a>(
    tree: &'a BorrowedTree<'_>,
) -> impl Iterator<Item = (&'a str, Option<usize>, Range<usize>)> {
    tree.root().walk().filter_map(|visit| match visit {
        Visit::Enter(_) => None,
        Visit::Leaf(it) | Visit::Exit(it) => Some((it.name(), it.alternative_index(), it.span())),
    })
}

#[pymethods]
impl Tree {
    /// The `Node` at the top.
    #[getter]
    fn root(this: Py<Self>) -> Node {
        let id = this.get().top().id();
        Node::new(this, id)
    }

    /// The whole text that was parsed.
    #[getter]
    fn text(&self) -> &str {
        self.get().text()
    }

    /// The product of the weights of its alternatives. It is 0.0 if that is too small for a float.
    #[getter]
    fn weight(&self) -> f64 {
        self.get().weight().to_f64()
    }

    /// The natural logarithm of its weight.
    #[getter]
    fn log_weight(&self) -> f64 {
        self.get().weight().ln()
    }

    /// The same tree with every node and every token.
    fn concrete(&self) -> Self {
        let tree = match &self.tree {
            Held::InString(_) => self.get().clone().concrete().into_owned(),
            Held::Owned(tree) => tree.concrete(),
        };
        Self::new(tree, &self.limits)
    }

    /// One node a line, indented by its depth.
    fn pretty(&self, py: Python<'_>) -> PyResult<String> {
        print(py, Indented::new(self.get()), &self.limits)
    }

    /// The tree in the `json` format, whose spans count bytes of UTF-8.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        print(py, Json::new(self.get()), &self.limits)
    }

    /// A drawing, which is cut short if the tree is large.
    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || Picture::of_trees([self.get().clone()]).to_svg())
    }

    /// An `nltk.Tree`, whose leaves are the texts of the tokens. Placeholders are left out, and a tree
    /// that is just one token gets a node with that token's name.
    fn to_nltk<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (class, root) = (py.import("nltk")?.getattr("Tree")?, self.top());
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
        print(py, self.get(), &self.limits)
    }

    fn __repr__(&self) -> String {
        format!("<spinney.Tree of {:?}>", self.top().name())
    }
}
