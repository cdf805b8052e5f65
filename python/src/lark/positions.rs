//! The positions of Lark's tokens and trees.
//!
//! A tree's `meta` has two extents. Its own runs from its first child to its last. Its *container* is
//! that of the outermost `?rule` whose place it has taken, and is what its parent sees. So with
//! `?atom: "(" sum ")"`, a `sum` begins after the bracket, and its parent at the bracket.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyString;

use super::objects::{Factory, Object};
use crate::index::Point;

/// The attributes for an offset, a line and a column.
pub(super) struct Attributes([&'static str; 3], PyOnceLock<[Py<PyString>; 3]>);

pub(super) static START: Attributes = Attributes::new(["start_pos", "line", "column"]);
pub(super) static END: Attributes = Attributes::new(["end_pos", "end_line", "end_column"]);
static CONTAINER_START: Attributes =
    Attributes::new(["container_start_pos", "container_line", "container_column"]);
static CONTAINER_END: Attributes =
    Attributes::new(["container_end_pos", "container_end_line", "container_end_column"]);

impl Attributes {
    const fn new(names: [&'static str; 3]) -> Self {
        Self(names, PyOnceLock::new())
    }

    fn get(&self, py: Python<'_>) -> &[Py<PyString>; 3] {
        self.1.get_or_init(py, || self.0.map(|it| PyString::intern(py, it).unbind()))
    }

    fn are_on(&self, object: &Object<'_>) -> PyResult<bool> {
        object.hasattr(&self.get(object.py())[1])
    }
}

/// An offset, a line and a column. A token that Python has made may lack any of them.
#[derive(Clone, Copy)]
pub(super) struct Edge([Option<u32>; 3]);

impl From<Point> for Edge {
    fn from(Point { offset, line, column }: Point) -> Self {
        Self([offset, line, column].map(|it| it.try_into().ok()))
    }
}

impl Edge {
    fn read(object: &Object<'_>, attributes: &Attributes) -> PyResult<Self> {
        let [offset, line, column] = attributes
            .get(object.py())
            .each_ref()
            .map(|it| PyResult::Ok(object.getattr(it)?.extract().ok()));
        Ok(Self([offset?, line?, column?]))
    }

    pub(super) fn write(self, object: &Object<'_>, attributes: &Attributes) -> PyResult<()> {
        attributes
            .get(object.py())
            .iter()
            .zip(self.0)
            .try_for_each(|(name, it)| object.setattr(name, it))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) start: Edge,
    pub(super) end: Edge,
}

impl Extent {
    /// From the start of one to the end of the next.
    pub(super) fn join(first: Option<Self>, next: Option<Self>) -> Option<Self> {
        first.zip(next).map(|(first, next)| Self { end: next.end, ..first }).or(first).or(next)
    }

    /// That of any child, as its parent sees it.
    pub(super) fn of(child: &Object<'_>, factory: &Factory<'_>) -> PyResult<Option<Self>> {
        let py = child.py();
        let read = |it, start, end| {
            Ok(Some(Self { start: Edge::read(it, start)?, end: Edge::read(it, end)? }))
        };
        if child.is_instance(&factory.token_class)? {
            return read(child, &START, &END);
        }
        let meta = if child.is_instance(&factory.base_tree_class)? {
            let meta = child.getattr(intern!(py, "meta"))?;
            (!meta.getattr(intern!(py, "empty"))?.is_truthy()?).then_some(meta)
        } else {
            child.getattr_opt(intern!(py, "__lark_meta__"))?.map(|it| it.call0()).transpose()?
        };
        match &meta.filter(|it| !it.is_none()) {
            Some(meta) if CONTAINER_START.are_on(meta)? => {
                read(meta, &CONTAINER_START, &CONTAINER_END)
            }
            Some(meta) => read(meta, &START, &END),
            None => Ok(None),
        }
    }

    /// Makes this the container of a tree, and its own extent too unless it has one.
    pub(super) fn give_to(self, tree: &Object<'_>, is_new: bool) -> PyResult<()> {
        let meta = tree.getattr(intern!(tree.py(), "meta"))?;
        for (edge, own, container) in
            [(self.start, &START, &CONTAINER_START), (self.end, &END, &CONTAINER_END)]
        {
            if is_new || !own.are_on(&meta)? {
                edge.write(&meta, own)?;
            }
            edge.write(&meta, container)?;
        }
        meta.setattr(intern!(tree.py(), "empty"), false)
    }
}
