//! The `derivation` format: a sentential form a line.

use std::fmt;

use spinney_common::Tree;
use spinney_common::internal::text::{Quoted, Visible};
use spinney_common::tree::Node;

use super::indented::write_name;

/// The leftmost or the rightmost derivation of a tree, from the start rule to the sentence.
///
/// Each line is the one before it with one rule replaced by its children. It shows every node,
/// whatever the grammar drops or inlines: a rule by its name, a token as its quoted text, and
/// nothing as `ε`. The text is quadratic in the tree, but is written as it is made.
///
/// ```
/// # use spinney::{Parser, render::Derivation};
/// let tree = Parser::from_cfg("S -> A B \n A -> a \n B -> b")?.parse("ab")?.first_tree()?;
/// assert_eq!(Derivation::leftmost(&tree).to_string(), "S\nA B\n\"a\" B\n\"a\" \"b\"\n");
/// assert_eq!(Derivation::rightmost(&tree).to_string(), "S\nA B\nA \"b\"\n\"a\" \"b\"\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Derivation<'a, 't> {
    tree: &'a Tree<'t>,
    is_leftmost: bool,
}

impl<'a, 't> Derivation<'a, 't> {
    /// Always replaces the first rule of a form.
    pub fn leftmost(tree: &'a Tree<'t>) -> Self {
        Self { tree, is_leftmost: true }
    }

    /// Always replaces the last rule of a form.
    pub fn rightmost(tree: &'a Tree<'t>) -> Self {
        Self { tree, is_leftmost: false }
    }

    fn write_symbol(&self, f: &mut fmt::Formatter<'_>, node: Node<'_, '_>) -> fmt::Result {
        match node.rule() {
            Some(rule) => write_name(f, self.tree.grammar().name(rule)),
            None if node.is_placeholder() => write_name(f, node.name()),
            None if let Some(repair) = node.repair() => write!(f, "{repair}"),
            None if node.text().is_ascii() => write!(f, "{}", Quoted(node.text())),
            None => write!(f, "{}", Visible(&Quoted(node.text()).to_string())),
        }
    }
}

impl fmt::Display for Derivation<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tree = self.tree.clone().concrete();
        // The form is two stacks whose tops meet: the tokens that were passed, and the rest.
        let (mut passed, mut rest) = (Vec::new(), vec![tree.root()]);
        loop {
            let (left, right) = if self.is_leftmost { (&passed, &rest) } else { (&rest, &passed) };
            let mut space = "";
            for &node in left.iter().chain(right.iter().rev()) {
                f.write_str(std::mem::replace(&mut space, " "))?;
                self.write_symbol(f, node)?;
            }
            f.write_str(if space.is_empty() { "ε\n" } else { "\n" })?;

            passed.extend(std::iter::from_fn(|| rest.pop_if(|node| node.is_leaf())));
            let Some(rule) = rest.pop() else { return Ok(()) };
            let below = rest.len();
            rest.extend(rule.children());
            if self.is_leftmost {
                rest[below..].reverse();
            }
        }
    }
}
