//! Trees for `serde`.
//!
//! A serializer recurses on whatever nests, so a tree is given to it as a flat list.

use serde::ser::{Serialize, SerializeSeq, SerializeStruct, Serializer};

use super::{Node, OwnedTree, Tree, Visit};

/// With the feature `serde`: a list of the nodes of its subtree, each before its children. The list
/// is flat, so no depth can overflow the stack of whoever writes or reads it.
///
/// | Field | Holds |
/// | --- | --- |
/// | `name` | The node's [`name`](Node::name). |
/// | `rule` | The name of its rule, whatever its alias. A leaf has none. |
/// | `parent` | The index of its parent in the list. The first node has none. |
/// | `span` | Its first byte, and the one after its last. |
/// | `text` | The text of a token. A rule's node and a placeholder have none. |
/// | `missing` | Whether it is a token that recovery has put in. Skipped text is named `skipped`. |
impl Serialize for Node<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Some formats need the length first.
        let length = self.walk().filter(|visit| !matches!(visit, Visit::Exit(_))).count();
        let mut list = serializer.serialize_seq(Some(length))?;
        let (mut open, mut index) = (Vec::new(), 0);
        for visit in self.walk() {
            let (Visit::Enter(node) | Visit::Leaf(node)) = visit else {
                open.pop();
                continue;
            };
            list.serialize_element(&Record { node, parent: open.last().copied() })?;
            if !node.is_leaf() {
                open.push(index);
            }
            index += 1;
        }
        list.end()
    }
}

/// With the feature `serde`: as the [`Node`] at its root.
impl Serialize for Tree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.root().serialize(serializer)
    }
}

/// With the feature `serde`: as a [`Tree`].
impl Serialize for OwnedTree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_tree().serialize(serializer)
    }
}

/// One element of the list.
struct Record<'a, 't> {
    node: Node<'a, 't>,
    parent: Option<usize>,
}

impl Serialize for Record<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (node, span) = (self.node, self.node.span());
        let rule = node.rule().map(|rule| node.tree.grammar().rule(rule).label());
        let mut record = serializer.serialize_struct("Node", 6)?;
        record.serialize_field("name", node.name())?;
        record.serialize_field("rule", &rule)?;
        record.serialize_field("parent", &self.parent)?;
        record.serialize_field("span", &[span.start, span.end])?;
        record.serialize_field("text", &node.terminal().map(|_| node.text()))?;
        record.serialize_field("missing", &node.is_missing())?;
        record.end()
    }
}
