//! The part of each tree that a picture shows.

use std::ops::Range;

use spinney_common::Tree;
use spinney_common::tree::{Node, Visit};

use super::{MOST_CHILDREN, MOST_PHRASE_CHARS, MOST_TREES};
use crate::diagram::{Diagram, Direction, Figure};
use crate::label::Label;

/// The most levels of a tree that is cut.
const MOST_LEVELS: usize = 24;

/// Some trees, each cut to size.
pub(super) struct TruncatedTrees {
    pub(super) title: String,
    pub(super) trees: Vec<TruncatedTree>,
    pub(super) notes: Vec<String>,
}

/// The nodes of one tree that are drawn.
pub(super) struct TruncatedTree {
    /// Empty if the picture has just one tree.
    pub(super) caption: Label,
    /// In breadth-first order, so the children of a node are consecutive.
    pub(super) items: Vec<Item>,
}

/// One drawn node.
#[derive(Default)]
pub(super) struct Item {
    pub(super) kind: Kind,
    /// Empty for a leaf whose terminal has no name of its own.
    pub(super) name: Label,
    /// What stands beneath it on the line of words, unless it has children.
    pub(super) word: Label,
    pub(super) depth: usize,
    pub(super) children: Range<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Rule,
    Leaf,
    /// A rule whose children are left out.
    Folded,
    /// The children that a rule has beyond those shown.
    Rest,
}

impl TruncatedTrees {
    pub(super) fn of(trees: &[Tree<'_>], has_more: bool, most_nodes: usize) -> Self {
        let text = Label::phrase(trees.first().map_or("", Tree::text), 80);
        let noun = if trees.len() == 1 { "A parse tree" } else { "Parse trees" };
        let truncate = |(index, tree): (usize, &Tree<'_>)| {
            let caption = match tree.weight() {
                _ if trees.len() == 1 => String::new(),
                weight if weight.ln() == 0.0 => format!("Tree {}", index + 1),
                weight => format!("Tree {}, weight {weight}", index + 1),
            };
            TruncatedTree { caption: Label::new(&caption), items: items(tree, most_nodes) }
        };
        let trees: Vec<_> = trees.iter().enumerate().map(truncate).collect();
        let mut notes = Vec::new();
        if trees
            .iter()
            .flat_map(|tree| &tree.items)
            .any(|item| matches!(item.kind, Kind::Folded | Kind::Rest))
        {
            notes.push("Cut to stay readable. The HTML page has the whole tree.".to_owned());
        }
        if has_more {
            notes.push(format!("Cut to the first {MOST_TREES} trees."));
        }
        Self { title: format!("{noun} of “{}”", text.as_str()), trees, notes }
    }

    pub(super) fn to_diagram(&self) -> Diagram {
        let mut diagram = Diagram::new(&self.title, Direction::Down);
        let mut words = Vec::new();
        for TruncatedTree { items, .. } in &self.trees {
            let add = |item: &Item| {
                let (figure, label, detail) = match item.kind {
                    Kind::Leaf | Kind::Rest => (Figure::Word, &item.word, &item.name),
                    Kind::Rule | Kind::Folded => (Figure::Box, &item.name, &item.word),
                };
                diagram.labelled(figure, label.clone(), detail.clone())
            };
            let nodes: Vec<_> = items.iter().map(add).collect();
            let mut next = vec![0];
            while let Some(index) = next.pop() {
                let (item, node) = (&items[index], nodes[index]);
                item.children.clone().for_each(|child| diagram.edge(node, nodes[child], ""));
                next.extend(item.children.clone().rev());
                words.extend(item.children.is_empty().then_some(node));
                if item.kind == Kind::Folded {
                    diagram.mark_cut(node);
                }
            }
        }
        diagram.set_baseline(words);
        self.notes.iter().for_each(|note| diagram.note(note));
        diagram
    }
}

/// The whole tree if it has at most `most_nodes` nodes, or else its top in a quarter as many.
fn items(tree: &Tree<'_>, most_nodes: usize) -> Vec<Item> {
    let mut visits = tree.root().walk().filter(|visit| !matches!(visit, Visit::Exit(_)));
    let (most_nodes, most_children, most_levels) = match visits.nth(most_nodes) {
        None => (most_nodes, most_nodes, most_nodes),
        Some(_) => (most_nodes / 4, MOST_CHILDREN, MOST_LEVELS),
    };
    let mut nodes = vec![Some(tree.root())];
    let mut items = vec![item(tree, tree.root(), 0)];
    let mut index = 0;
    while let Some(&node) = nodes.get(index) {
        if let Some(node) = node.filter(|node| !node.is_leaf()) {
            let (count, first, depth) =
                (node.children().count(), items.len(), items[index].depth + 1);
            let shown = if count > most_children { most_children - 1 } else { count };
            if count == 0 {
                items[index].word = Label::new(if node.span().is_empty() { "ε" } else { "" });
            } else if first + count.min(most_children) > most_nodes || depth >= most_levels {
                items[index].kind = Kind::Folded;
                items[index].word = Label::phrase(node.text(), MOST_PHRASE_CHARS);
            } else {
                nodes.extend(node.children().take(shown).map(Some));
                items.extend(node.children().take(shown).map(|child| item(tree, child, depth)));
                if shown < count {
                    let word = Label::new(&format!("… {} more", count - shown));
                    nodes.push(None);
                    items.push(Item { kind: Kind::Rest, word, depth, ..Item::default() });
                }
                items[index].children = first..items.len();
            }
        }
        index += 1;
    }
    items
}

fn item(tree: &Tree<'_>, node: Node<'_, '_>, depth: usize) -> Item {
    let Some(terminal) = node.terminal() else {
        return Item { name: Label::new(node.name()), depth, ..Item::default() };
    };
    let (word, name) =
        Label::of_leaf(tree.grammar().terminal(terminal), node.text(), node.is_missing());
    Item { kind: Kind::Leaf, name, word, depth, ..Item::default() }
}
