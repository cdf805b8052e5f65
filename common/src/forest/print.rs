//! The `forest` format: the canonical forest as text, one derivation a line.
//!
//! ```text
//! spinney forest 1
//! sum[0..5] = sum[0..3] "+"[3..4] NUM:"3"[4..5] -> add
//! ```
//!
//! Users store it, so what version 1 prints never changes.

use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Child, Forest, ForestNode, Leaf};
use crate::grammar::RuleId;
use crate::text::{Name, Quoted, Repaired};

impl fmt::Display for Forest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "spinney forest 1")?;
        let mut names = Names::new(self);
        names.introduce(self.root(), self.grammar().start());
        let mut next = vec![self.root()];
        while let Some(node) = next.pop() {
            let older = next.len();
            for derivation in node.derivations() {
                names.write(f, node)?;
                f.write_str(" =")?;
                for child in derivation.children() {
                    f.write_str(" ")?;
                    match child {
                        Child::Leaf(leaf) => self.write_leaf(f, &leaf)?,
                        Child::Node(child) => {
                            next.extend(names.introduce(child, names.rule(node)).then_some(child));
                            names.write(f, child)?;
                        }
                    }
                }
                if let Some(alias) = derivation.alternative().and_then(|it| it.alias()) {
                    write!(f, " -> {}", Name(alias))?;
                }
                writeln!(f)?;
            }
            next[older..].reverse();
        }
        Ok(())
    }
}

impl Forest<'_> {
    fn write_leaf(&self, f: &mut fmt::Formatter<'_>, leaf: &Leaf<'_>) -> fmt::Result {
        let terminal = self.grammar().terminal(leaf.terminal());
        if leaf.is_missing() {
            return write!(f, "{}[{:?}]", Repaired::Missing(terminal.name()), leaf.span());
        } else if leaf.is_skipped() {
            return write!(f, "{}[{:?}]", Repaired::Skipped(leaf.text()), leaf.span());
        }
        let text = match self.tokens.text {
            Some(_) => leaf.text(),
            None => terminal.pattern().and_then(|it| it.as_literal()).unwrap_or_default(),
        };
        let quoted = Quoted(text).to_string();
        if terminal.name() != quoted {
            write!(f, "{}:", Name(terminal.name()))?;
        }
        write!(f, "{quoted}[{:?}]", leaf.span())
    }
}

/// A node is called by its rule and span, and a partial node by its parent's rule with `...`.
/// Nodes that would share a name are numbered in the order that they appear.
struct Names<'f, 't> {
    forest: &'f Forest<'t>,
    /// For each node that has appeared, the rule in its name and its number.
    nodes: Vec<Option<(RuleId, u32)>>,
    taken: FxHashMap<(RuleId, bool, Range<usize>), u32>,
}

impl<'f, 't> Names<'f, 't> {
    fn new(forest: &'f Forest<'t>) -> Self {
        Self {
            forest,
            nodes: vec![None; forest.expanded().nodes().len()],
            taken: FxHashMap::default(),
        }
    }

    /// Names a node, and says whether it is new.
    fn introduce(&mut self, node: ForestNode<'_, '_>, parent: RuleId) -> bool {
        let slot = &mut self.nodes[node.id()];
        if slot.is_some() {
            return false;
        }
        let rule = node.rule().unwrap_or(parent);
        let number = self.taken.entry((rule, node.is_partial(), node.span())).or_default();
        *number += 1;
        *slot = Some((rule, *number));
        true
    }

    fn name(&self, node: ForestNode<'_, '_>) -> (RuleId, u32) {
        self.nodes[node.id()].expect("a node is introduced before it is written")
    }

    fn rule(&self, node: ForestNode<'_, '_>) -> RuleId {
        self.name(node).0
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, node: ForestNode<'_, '_>) -> fmt::Result {
        let (rule, number) = self.name(node);
        let dots = if node.is_partial() { "..." } else { "" };
        write!(f, "{}{dots}[{:?}]", Name(self.forest.grammar().name(rule)), node.span())?;
        if number > 1 { write!(f, "#{number}") } else { Ok(()) }
    }
}
