//! Two trees of a small forest that differ at a given node.
//!
//! One of them may have to go round a cycle, which no tree from the forest's own methods does.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use spinney_common::Forest;
use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::Shape;
use spinney_common::internal::text::{Name, Quoted};

/// Prints a tree that leads from the root to a chosen derivation, and is finite everywhere else.
pub(super) struct TreePrinter<'f, 't> {
    forest: &'f Forest<'t>,
    /// Every node, the nearest to the root first.
    nodes: Vec<ForestNode<'f, 't>>,
    /// For each node but the root, a derivation that has it and which child it is there.
    parents: FxHashMap<usize, (Derivation<'f, 't>, usize)>,
    /// For each node, a derivation such that together they go round no cycle.
    defaults: FxHashMap<usize, Derivation<'f, 't>>,
}

/// What is left to print.
enum Item<'f, 't> {
    /// A child, and how far along the way to the chosen derivation it is, if it is on that.
    Child(Child<'f, 't>, Option<usize>),
    Close,
}

impl<'f, 't> TreePrinter<'f, 't> {
    pub(super) fn new(forest: &'f Forest<'t>) -> Self {
        let (mut nodes, mut parents) = (vec![forest.root()], FxHashMap::default());
        let mut done = 0;
        while let Some(&node) = nodes.get(done) {
            for derivation in node.derivations() {
                for (index, child) in child_nodes(derivation) {
                    if child.id() != forest.root().id() && !parents.contains_key(&child.id()) {
                        parents.insert(child.id(), (derivation, index));
                        nodes.push(child);
                    }
                }
            }
            done += 1;
        }

        // A least fixed point: a node gets a default once all the children of some derivation have
        // one.
        let (mut defaults, mut open) = (FxHashMap::default(), nodes.clone());
        open.reverse();
        while !open.is_empty() {
            open.retain(|node| {
                let is_known =
                    |(_, child): (_, ForestNode<'_, '_>)| defaults.contains_key(&child.id());
                let finite = node.derivations().find(|&it| child_nodes(it).all(is_known));
                defaults.extend(finite.map(|derivation| (node.id(), derivation)));
                finite.is_none()
            });
        }
        Self { forest, nodes, parents, defaults }
    }

    /// Every node, the nearest to the root first.
    pub(super) fn nodes(&self) -> impl DoubleEndedIterator<Item = ForestNode<'f, 't>> {
        self.nodes.iter().copied()
    }

    /// A tree with each of two derivations of one node. They are shaped if they then still differ,
    /// and otherwise name every rule and terminal.
    pub(super) fn through(&self, derivations: [Derivation<'f, 't>; 2]) -> [String; 2] {
        let [a, b] = derivations.map(|derivation| self.print(derivation, true));
        if a == b { derivations.map(|derivation| self.print(derivation, false)) } else { [a, b] }
    }

    fn print(&self, chosen: Derivation<'f, 't>, is_shaped: bool) -> String {
        let grammar = self.forest.grammar();
        let parent =
            |(child, _): &(Derivation<'_, '_>, _)| self.parents.get(&child.node().id()).copied();
        let mut way: Vec<_> = std::iter::successors(Some((chosen, usize::MAX)), parent).collect();
        way.reverse();

        let mut text = String::new();
        let mut items = vec![Item::Child(Child::Node(self.forest.root()), Some(0))];
        while let Some(item) = items.pop() {
            let (node, depth) = match item {
                Item::Child(Child::Node(node), depth) => (node, depth),
                Item::Child(Child::Leaf(leaf), _) => {
                    let (name, quoted) =
                        (grammar.name(leaf.terminal()), Quoted(leaf.text()).to_string());
                    _ = match is_shaped || name == quoted {
                        true => write!(text, " {quoted}"),
                        false => write!(text, " {}:{quoted}", Name(name)),
                    };
                    continue;
                }
                Item::Close => {
                    text.push(')');
                    continue;
                }
            };
            let (derivation, next) =
                depth.map_or((self.defaults[&node.id()], usize::MAX), |it| way[it]);
            let children: Vec<_> = derivation.children().collect();
            if let Some(rule) = node.rule().map(|rule| grammar.rule(rule)) {
                let alias = derivation.alternative().and_then(|it| it.alias());
                let is_single = match &children[..] {
                    [Child::Node(only)] => !only.is_partial(),
                    others => others.len() == 1,
                };
                if is_shaped && rule.is_placeholder() {
                    text.push_str(" None");
                } else if !is_shaped {
                    _ = write!(text, " ({}", Name(rule.name()));
                    alias.iter().for_each(|&alias| _ = write!(text, ":{}", Name(alias)));
                    items.push(Item::Close);
                } else if !is_single || alias.is_some() || rule.shape() == Shape::Keep {
                    _ = write!(text, " ({}", Name(alias.unwrap_or(rule.label())));
                    items.push(Item::Close);
                }
            }
            let item = |(index, child)| {
                Item::Child(child, depth.filter(|_| index == next).map(|it| it + 1))
            };
            items.extend(children.into_iter().enumerate().rev().map(item));
        }
        text.split_off(1)
    }
}

fn child_nodes<'f, 't>(
    derivation: Derivation<'f, 't>,
) -> impl Iterator<Item = (usize, ForestNode<'f, 't>)> {
    derivation.children().enumerate().filter_map(|(index, child)| match child {
        Child::Node(node) => Some((index, node)),
        Child::Leaf(_) => None,
    })
}
