//! Still pictures of trees and forests.

mod forest;
mod tidy;
mod truncate;

use spinney_common::forest::Count;
use spinney_common::{Forest, Tree};

use truncate::TruncatedTrees;

/// A forest or some trees, to be drawn as SVG or written in Graphviz's DOT language.
///
/// A picture too large to read is cut from the root down, and a note in it says so. Its size is
/// therefore bounded, whatever the input. To look through a large parse, make a
/// [`Page`](super::Page).
///
/// ```
/// use spinney::{Parser, render::Picture};
///
/// let parser = Parser::from_cfg("E -> E '+' E | 'a'")?;
/// let forest = parser.parse("a+a+a")?;
/// assert!(Picture::of_forest(&forest).to_dot().starts_with("digraph"));
/// assert!(Picture::of_trees(forest.trees()).to_svg().contains("Tree 2"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Picture<'f, 't>(Content<'f, 't>);

#[derive(Clone, Debug)]
enum Content<'f, 't> {
    Forest(&'f Forest<'t>),
    Trees { trees: Vec<Tree<'t>>, has_more: bool },
}

/// The most nodes that one forest or one tree gets.
const SVG_FOREST_NODES: usize = 100;
const SVG_TREE_NODES: usize = 240;
const DOT_NODES: usize = 600;
const MOST_TREES: usize = 16;
/// The most children that a node shows in a picture that is cut.
const MOST_CHILDREN: usize = 6;
/// The most characters in the text beneath a node that is cut.
const MOST_PHRASE_CHARS: usize = 24;

impl<'f, 't> Picture<'f, 't> {
    /// Every tree at once, unshaped, with what they share drawn once.
    pub fn of_forest(forest: &'f Forest<'t>) -> Self {
        Self(Content::Forest(forest))
    }

    /// Trees side by side, each with its words on one line. It draws the first 16.
    pub fn of_trees(trees: impl IntoIterator<Item = Tree<'t>>) -> Self {
        let mut trees: Vec<_> = trees.into_iter().take(MOST_TREES + 1).collect();
        let has_more = trees.len() > MOST_TREES;
        trees.truncate(MOST_TREES);
        Self(Content::Trees { trees, has_more })
    }

    /// An SVG document, with up to 100 nodes of a forest or 240 of each tree. It brings its own
    /// background, which is dark where the reader prefers that.
    pub fn to_svg(&self) -> String {
        match &self.0 {
            Content::Forest(forest) => forest::diagram(forest, SVG_FOREST_NODES).to_svg(),
            Content::Trees { trees, has_more } => {
                tidy::svg(&TruncatedTrees::of(trees, *has_more, SVG_TREE_NODES))
            }
        }
    }

    /// A graph for Graphviz, with up to 600 nodes of a forest or of each tree.
    pub fn to_dot(&self) -> String {
        match &self.0 {
            Content::Forest(forest) => forest::diagram(forest, DOT_NODES).to_dot(),
            Content::Trees { trees, has_more } => {
                TruncatedTrees::of(trees, *has_more, DOT_NODES).to_diagram().to_dot()
            }
        }
    }
}

/// A number of trees in words that stay short.
pub(super) fn trees_in_words(count: &Count) -> String {
    let digits = count.to_string();
    match digits.len() {
        _ if count.is_infinite() => "infinitely many trees".to_owned(),
        _ if *count == 1 => "1 tree".to_owned(),
        ..=12 => format!("{digits} trees"),
        length => {
            let raise = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
            let exponent: String = (length - 1).to_string().chars().filter_map(raise).collect();
            format!("about {}.{} × 10{exponent} trees", &digits[..1], &digits[1..2])
        }
    }
}
