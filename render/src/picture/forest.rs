//! A forest as a graph: a box for each node, and a numbered dot (a packed node) for each derivation
//! of a node that has several.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::Forest;
use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::{Alternative, RuleId, TerminalId};

use super::{MOST_CHILDREN, MOST_PHRASE_CHARS, trees_in_words};
use crate::diagram::{Diagram, Direction, Figure};
use crate::label::Label;

/// The most derivations that a node shows in a forest that is cut.
const MOST_DERIVATIONS: usize = 3;

/// The whole forest if it has no more than `most_nodes` nodes, or else its top.
pub(super) fn diagram(forest: &Forest<'_>, most_nodes: usize) -> Diagram {
    let trees = trees_in_words(&forest.count());
    let title = format!("The forest of “{}”: {trees}", Label::phrase(forest.text(), 80).as_str());
    let whole = Budget { nodes: most_nodes, derivations: most_nodes, children: most_nodes };
    let (diagram, is_cut) = Builder::new(forest, &title, whole).build();
    if !is_cut {
        return diagram;
    }
    let top =
        Budget { nodes: most_nodes / 4, derivations: MOST_DERIVATIONS, children: MOST_CHILDREN };
    let (mut diagram, _) = Builder::new(forest, &title, top).build();
    diagram.note(&format!("Cut to stay readable: dashed nodes have more. The forest has {trees}."));
    diagram
}

/// The most nodes in all, derivations of a node, and children of a derivation.
#[derive(Clone, Copy)]
struct Budget {
    nodes: usize,
    derivations: usize,
    children: usize,
}

/// Identifies a node or a leaf, so that one which several derivations share is drawn once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Node(usize),
    Leaf(usize, usize, TerminalId),
}

impl Key {
    fn of(child: &Child<'_, '_>) -> Self {
        match child {
            Child::Node(node) => Self::Node(node.id()),
            Child::Leaf(leaf) => Self::Leaf(leaf.span().start, leaf.span().end, leaf.terminal()),
        }
    }
}

struct Builder<'f, 't> {
    forest: &'f Forest<'t>,
    budget: Budget,
    diagram: Diagram,
    drawn: FxHashMap<Key, usize>,
    /// Nodes whose derivations are yet to be drawn, each with the rule that it is or is part of.
    queue: VecDeque<(ForestNode<'f, 't>, usize, RuleId)>,
    /// For each node on the line of words: its start and end in the input, and its number.
    words: Vec<(usize, usize, usize)>,
    is_cut: bool,
}

impl<'f, 't> Builder<'f, 't> {
    fn new(forest: &'f Forest<'t>, title: &str, budget: Budget) -> Self {
        let diagram = Diagram::new(title, Direction::Down);
        let (drawn, queue, words) = <_>::default();
        Self { forest, budget, diagram, drawn, queue, words, is_cut: false }
    }

    /// Returns the graph, and whether anything is left out.
    fn build(mut self) -> (Diagram, bool) {
        self.child(&Child::Node(self.forest.root()), self.forest.grammar().start());
        while let Some((node, drawn, rule)) = self.queue.pop_front() {
            self.expand(node, drawn, rule);
        }
        self.words.sort_unstable();
        self.diagram.set_baseline(self.words.iter().map(|&(.., word)| word).collect());
        (self.diagram, self.is_cut)
    }

    fn child(&mut self, child: &Child<'f, 't>, parent: RuleId) -> usize {
        let grammar = self.forest.grammar();
        *self.drawn.entry(Key::of(child)).or_insert_with(|| match child {
            Child::Leaf(leaf) => {
                let (word, name) = Label::of_leaf(
                    grammar.terminal(leaf.terminal()),
                    leaf.text(),
                    leaf.is_missing(),
                );
                let drawn = self.diagram.labelled(Figure::Word, word, name);
                self.words.push((leaf.span().start, leaf.span().end, drawn));
                drawn
            }
            Child::Node(node) => {
                let rule = node.rule().unwrap_or(parent);
                let figure =
                    if node.derivations().len() > 1 { Figure::Ambiguous } else { Figure::Box };
                let dots = if node.is_partial() { "…" } else { "" };
                let drawn = self.diagram.node(figure, &[grammar.rule(rule).label(), dots].concat());
                self.queue.push_back((*node, drawn, rule));
                drawn
            }
        })
    }

    /// Draws a node's derivations if there is room for them, or else its text.
    fn expand(&mut self, node: ForestNode<'f, 't>, drawn: usize, rule: RuleId) {
        let (budget, arity) = (self.budget, node.derivations().len());
        let derivations = node.derivations().take(budget.derivations);
        let children = derivations.clone().flat_map(|it| it.children().take(budget.children));
        let keys: FxHashSet<_> = children.map(|child| Key::of(&child)).collect();
        let new = keys.iter().filter(|key| !self.drawn.contains_key(key)).count();
        let choices = if arity > 1 { derivations.len() } else { 0 };
        if self.diagram.node_count() + new + choices > budget.nodes {
            self.words.push((node.span().start, node.span().end, drawn));
            return self.cut(drawn, Label::phrase(node.text(), MOST_PHRASE_CHARS));
        }
        if arity > budget.derivations {
            self.cut(drawn, Label::new(&format!("{} of {arity} readings", budget.derivations)));
        }
        for (index, derivation) in derivations.enumerate() {
            let alias = derivation.alternative().and_then(Alternative::alias);
            let mut parent = drawn;
            if arity > 1 {
                let number = (index + 1).to_string();
                parent = self.diagram.node(Figure::Choice(index), alias.unwrap_or(&number));
                self.diagram.edge(drawn, parent, "");
            } else if let Some(alias) = alias {
                self.diagram.set_detail(drawn, Label::new(alias));
            }
            self.derivation(derivation, parent, rule);
        }
    }

    fn derivation(&mut self, derivation: Derivation<'f, 't>, parent: usize, rule: RuleId) {
        let mut children = derivation.children().peekable();
        let span = derivation.node().span();
        if children.peek().is_none() {
            self.placeholder("ε", span.start, parent);
        }
        for child in children.by_ref().take(self.budget.children) {
            let child = self.child(&child, rule);
            self.diagram.edge(parent, child, "");
        }
        if let rest @ 1.. = children.count() {
            self.is_cut = true;
            self.placeholder(&format!("… {rest} more"), span.end, parent);
        }
    }

    /// Adds text that is not a token, such as `ε`, to the line of words at this byte of the input.
    fn placeholder(&mut self, text: &str, at: usize, parent: usize) {
        let word = self.diagram.node(Figure::Word, text);
        self.diagram.edge(parent, word, "");
        self.words.push((at, at, word));
    }

    fn cut(&mut self, drawn: usize, detail: Label) {
        self.is_cut = true;
        self.diagram.mark_cut(drawn);
        self.diagram.set_detail(drawn, detail);
    }
}
