//! The `tree` format: a node a line, indented by its depth.

use std::fmt;

use spinney_common::Tree;
use spinney_common::internal::text::{Name, Quoted, Visible};
use spinney_common::tree::{Node, Visit};

/// The levels after which indentation starts again, so that the text is linear in the tree.
const LEVELS: usize = 40;

/// A tree for people to read: a node a line, two spaces a level.
///
/// A leaf is its quoted text, after its terminal's name if that has one. From 40 levels down a line
/// begins with a number in brackets, which is to be added to the depth that its indentation shows.
///
/// ```
/// # use spinney::{Parser, render::Indented};
/// let parser = Parser::from_lark("!pair: KEY \"=\" KEY\nKEY: /[a-z]+/")?;
/// let tree = parser.parse("a=b")?.first_tree()?;
/// assert_eq!(Indented::new(&tree).to_string(), "pair\n  KEY \"a\"\n  \"=\"\n  KEY \"b\"\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Indented<'a, 't>(&'a Tree<'t>);

impl<'a, 't> Indented<'a, 't> {
    /// Shows `tree`.
    pub fn new(tree: &'a Tree<'t>) -> Self {
        Self(tree)
    }
}

impl fmt::Display for Indented<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spaces = "  ".repeat(LEVELS);
        let mut depth = 0;
        for visit in self.0.root().walk() {
            let (Visit::Enter(node) | Visit::Leaf(node)) = visit else {
                depth -= 1;
                continue;
            };
            if depth >= LEVELS {
                write!(f, "[{}] ", depth - depth % LEVELS)?;
            }
            f.write_str(&spaces[..2 * (depth % LEVELS)])?;
            if node.is_leaf() {
                write_leaf(f, node)?;
            } else {
                write_name(f, node.name())?;
                depth += 1;
            }
            f.write_str("\n")?;
        }
        Ok(())
    }
}

fn write_leaf(f: &mut fmt::Formatter<'_>, leaf: Node<'_, '_>) -> fmt::Result {
    if leaf.is_placeholder() {
        return write_name(f, leaf.name());
    } else if let Some(repair) = leaf.repair() {
        return fmt::Display::fmt(&repair, f);
    }
    if !leaf.name().starts_with(['"', '/']) {
        write_name(f, leaf.name())?;
        f.write_str(" ")?;
    }
    let quoted = Quoted(leaf.text());
    if leaf.text().is_ascii() {
        fmt::Display::fmt(&quoted, f)
    } else {
        fmt::Display::fmt(&Visible(&quoted.to_string()), f)
    }
}

/// Only a leaf's line may end in a quote, so a name that needs them gets angle brackets instead.
pub(crate) fn write_name(f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
    if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        f.write_str(name)
    } else if Name(name).to_string() == name {
        write!(f, "{}", Visible(name))
    } else {
        write!(f, "<{}>", Visible(name))
    }
}
