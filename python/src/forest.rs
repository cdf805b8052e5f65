//! The class `Forest`, and the iterator of its trees.

use num_bigint::BigUint;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use spinney::forest::{OwnedForest, OwnedTrees};
use spinney::render::{Page, Picture};
use spinney::{LimitError, Limits, Parser};

use crate::errors::{Input, limit_error};
use crate::index::Index;
use crate::interrupt::detached;
use crate::print::print;
use crate::tree::Tree;

/// About what a tree holds: in itself, and at most for each visit of a walk over it.
const BYTES_A_TREE: usize = 512;
const BYTES_A_VISIT: usize = 8;

/// Every parse of one text, with common parts shared. In a notebook it draws itself.
#[pyclass(frozen, module = "spinney")]
pub(crate) struct Forest {
    forest: OwnedForest,
    limits: Limits,
}

impl Forest {
    pub(crate) fn new(forest: spinney::Forest<'_>, parser: &Parser) -> Self {
        Self { forest: forest.into_owned(), limits: parser.limits().clone() }
    }

    /// Asks the forest something, without the GIL.
    fn ask<'f, T: Send>(
        &'f self,
        py: Python<'_>,
        question: impl FnOnce(&'f spinney::Forest<'f>) -> Result<T, LimitError> + Send,
    ) -> PyResult<T> {
        detached(py, || question(self.forest.as_forest()))?.map_err(limit_error)
    }

    fn own(&self, tree: spinney::Tree<'_>) -> Tree {
        Tree::new(self.forest.own(tree), &self.limits)
    }
}

#[pymethods]
impl Forest {
    /// The text that was parsed.
    #[getter]
    fn text(&self) -> &str {
        self.forest.as_forest().text()
    }

    /// Whether it has more than one tree.
    #[getter]
    fn is_ambiguous(&self) -> bool {
        self.forest.as_forest().is_ambiguous()
    }

    /// The exact number of its trees, or `math.inf` if a cycle in the grammar makes them endless.
    fn count(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let count = self.ask(py, |it| Ok(it.try_count()?.to_string().parse::<BigUint>().ok()))?;
        count.map_or_else(|| f64::INFINITY.into_py_any(py), |it| it.into_py_any(py))
    }

    /// The preferred tree.
    fn first_tree(&self, py: Python<'_>) -> PyResult<Tree> {
        self.ask(py, |it| Ok(self.own(it.first_tree()?)))
    }

    /// Each tree that goes round no cycle, lazily, starting with the first.
    fn trees(&self, py: Python<'_>) -> PyResult<Trees> {
        self.ask(py, |_| Ok(Trees { trees: self.forest.trees(), limits: self.limits.clone() }))
    }

    /// The heaviest tree, which under a probabilistic grammar is the most probable.
    fn best(&self, py: Python<'_>) -> PyResult<Tree> {
        let best = self.best_trees(py)?.next(py)?;
        Ok(best.expect("a forest has a tree"))
    }

    /// Each tree, lazily, from the heaviest down.
    fn best_trees(&self, py: Python<'_>) -> PyResult<Trees> {
        self.ask(py, |_| {
            Ok(Trees { trees: self.forest.best_trees()?, limits: self.limits.clone() })
        })
    }

    /// A list of `k` trees, each drawn uniformly from all. A `seed` makes the draw repeatable, as
    /// `random.seed` does.
    #[pyo3(signature = (k=1, *, seed=None))]
    fn sample(
        &self,
        py: Python<'_>,
        k: usize,
        seed: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Vec<Tree>> {
        let mut random = py.import("random")?.into_any();
        if let Some(seed) = seed {
            random = random.call_method1("Random", (seed,))?;
        }
        let seed = random.call_method1("getrandbits", (64,))?.extract()?;
        self.ask(py, |forest| {
            let (mut meter, mut bytes) = (forest.meter(), 0);
            let keep = |tree: Result<spinney::Tree<'_>, _>| {
                let tree = tree?.concrete();
                let visits = tree.root().walk().count();
                bytes += BYTES_A_TREE + BYTES_A_VISIT * visits;
                meter.spend(visits, || bytes).map(|()| self.own(tree.shaped()))
            };
            forest.random_trees(seed)?.take(k).map(keep).collect()
        })
    }

    /// An `Ambiguity` for each cause of its having several trees.
    fn explain<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (forest, explanation) =
            (self.forest.as_forest(), self.ask(py, spinney::ambiguity::explain)?);
        Input { grammar: forest.grammar(), text: forest.text(), index: &Index::default() }
            .explanation(py, &explanation)
    }

    /// The forest in the `forest` format, with one derivation a line, for a snapshot test. Its
    /// spans count bytes of UTF-8.
    fn snapshot(&self, py: Python<'_>) -> PyResult<String> {
        print(py, self.forest.as_forest(), &self.limits)
    }

    /// A drawing, which is cut short if the forest is large.
    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |it| Ok(Picture::of_forest(it).to_svg()))
    }

    /// A page in which to look through the trees.
    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |it| Ok(Page::new(it)?.to_string()))
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.to_svg(py)
    }

    fn __iter__(&self, py: Python<'_>) -> PyResult<Trees> {
        self.trees(py)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.snapshot(py)
    }

    fn __repr__(&self) -> String {
        let (grammar, trees) = (
            self.forest.as_forest().grammar(),
            if self.is_ambiguous() { "several trees" } else { "one tree" },
        );
        format!("<spinney.Forest of {:?}, with {trees}>", grammar.name(grammar.start()))
    }
}

/// The trees of a forest, each made when it is asked for.
#[pyclass(module = "spinney._native")]
pub(crate) struct Trees {
    trees: OwnedTrees,
    limits: Limits,
}

#[pymethods]
impl Trees {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(this: &Bound<'_, Self>) -> PyResult<Option<Tree>> {
        let busy = |_| PyValueError::new_err("another thread is taking a tree from this iterator");
        this.try_borrow_mut().map_err(busy)?.next(this.py())
    }
}

impl Trees {
    fn next(&mut self, py: Python<'_>) -> PyResult<Option<Tree>> {
        let tree = detached(py, || self.trees.next())?.transpose().map_err(limit_error)?;
        Ok(tree.map(|tree| Tree::new(tree, &self.limits)))
    }
}
