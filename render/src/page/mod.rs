//! A forest as one HTML file in which to look through its trees.
//!
//! [`export`] writes the forest as JSON. The scripts rebuild one tree from it (`parse.js`), shape
//! it (`shape.js`) and show the part in view, so their work does not grow with the number of trees.

mod export;
mod required;
mod shaping;

use std::fmt;

use spinney_common::{Forest, LimitError};

use super::label::Label;
use super::picture::trees_in_words;

/// The scripts share one scope, in this order.
const SCRIPT: &str = concat!(
    include_str!("dom.js"),
    include_str!("parse.js"),
    include_str!("shape.js"),
    include_str!("folds.js"),
    include_str!("drawing.js"),
    include_str!("source.js"),
    include_str!("readings.js"),
    include_str!("main.js"),
);

/// A web page that shows a forest one tree at a time. `Display` prints it as one HTML file, which
/// needs no network.
///
/// It opens on the [first tree](Forest::first_tree). Its reader sees the input with the ambiguous
/// spans marked, picks a reading at each, and folds subtrees, by mouse or by keyboard.
///
/// ```
/// use spinney::{Parser, render::Page};
///
/// let parser = Parser::from_cfg("E -> E '+' E | 'a'")?;
/// let html = Page::new(&parser.parse("a+a+a")?)?.to_string();
/// assert!(html.starts_with("<!DOCTYPE html>") && html.contains("2 trees"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Page {
    title: Label,
    trees: String,
    data: String,
    concrete: bool,
}

impl Page {
    /// The page of a forest. Once it holds 200,000 derivations, further nodes keep only those that
    /// make whole trees of the rest, and the page says so.
    ///
    /// # Errors
    ///
    /// If one of the parse's limits is reached.
    pub fn new(forest: &Forest<'_>) -> Result<Self, LimitError> {
        Ok(Self {
            title: Label::phrase(forest.text(), 60),
            data: export::json(forest)?,
            trees: trees_in_words(&forest.count()),
            concrete: false,
        })
    }

    /// The same page, but it opens on the tree without shaping.
    #[must_use]
    pub fn concrete(self) -> Self {
        Self { concrete: true, ..self }
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            include_str!("page.html"),
            title = self.title,
            trees = self.trees,
            checked = if self.concrete { "checked" } else { "" },
            style = include_str!("page.css"),
            data = self.data,
            script = SCRIPT,
        )
    }
}

impl fmt::Debug for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Page").field("title", &self.title).finish_non_exhaustive()
    }
}
