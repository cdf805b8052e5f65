//! Walking a forest: nodes, their derivations, and the children of each.

use std::fmt;
use std::ops::Range;

use super::Forest;
use super::derivation::{NodeId, PartKind, StoredDerivation};
use super::graph::Graph;
use crate::compiled::Label;
use crate::grammar::{Alternative, RuleId, TerminalId};
use crate::tree::tokens::Span;

impl<'t> Forest<'t> {
    /// The node that spans the whole input. It is the start rule's, or a partial one if ignored
    /// text lets the start rule end in several places.
    pub fn root(&self) -> ForestNode<'_, 't> {
        let top = ForestNode { forest: self, id: Graph::ROOT };
        let only = self.expanded().only_derivation(Graph::ROOT);
        let mut children =
            only.into_iter().flat_map(|it| self.derivation(Graph::ROOT, it).parsed_children());
        match (children.next(), children.next()) {
            (Some(Child::Node(only)), None) => only,
            _ => top,
        }
    }

    pub(super) fn derivation<'f>(
        &'f self,
        id: NodeId,
        stored: StoredDerivation<'f>,
    ) -> Derivation<'f, 't> {
        Derivation { node: ForestNode { forest: self, id }, stored }
    }

    /// The end of the input is no leaf.
    #[inline]
    pub(super) fn leaf(&self, terminal: TerminalId, span: Span) -> Option<Leaf<'t>> {
        (terminal != self.grammar.end()).then(|| {
            let is_missing = self.tokens.repairs.as_ref().is_some_and(|it| it.is_missing(span));
            let (span, text) = self.tokens.locate(span);
            Leaf { terminal, span, text, is_missing, is_skipped: false }
        })
    }

    /// The leaf for what recovery has skipped within some bytes.
    fn skipped_within(&self, bytes: Range<usize>) -> Option<Child<'_, 't>> {
        let Range { start, end } = self.tokens.repairs.as_ref()?.skipped_within(bytes)?;
        let (terminal, span) = (self.grammar().skipped(), start as usize..end as usize);
        let text = &self.text()[span.clone()];
        Some(Child::Leaf(Leaf { terminal, span, text, is_missing: false, is_skipped: true }))
    }
}

/// A rule over a stretch of the input, with every way to derive it.
///
/// A *partial* node has no rule. It stands for some consecutive children of its parent, which can
/// be had in several ways. Partial nodes keep a forest small when a rule has many children.
#[derive(Clone, Copy)]
pub struct ForestNode<'f, 't> {
    forest: &'f Forest<'t>,
    pub(super) id: NodeId,
}

impl<'f, 't> ForestNode<'f, 't> {
    /// A number that tells it from the forest's other nodes, and is below [`Forest::size`].
    pub fn id(self) -> usize {
        self.id.index()
    }

    /// Its rule, unless it is partial.
    pub fn rule(self) -> Option<RuleId> {
        match self.forest.label(self.forest.expanded().label(self.id)) {
            Label::Rule { rule, .. } => Some(rule),
            _ => None,
        }
    }

    /// Whether it stands for some of its parent's children.
    pub fn is_partial(self) -> bool {
        self.rule().is_none()
    }

    /// Its bytes in the input, from its first leaf to its last.
    pub fn span(self) -> Range<usize> {
        self.forest.locate(self.forest.expanded().span(self.id)).0
    }

    /// The text of its [`span`](Self::span).
    pub fn text(self) -> &'t str {
        self.forest.locate(self.forest.expanded().span(self.id)).1
    }

    /// The ways to derive it. There is at least one, and a partial node has at least two.
    pub fn derivations(self) -> impl ExactSizeIterator<Item = Derivation<'f, 't>> + Clone {
        self.forest
            .expanded()
            .derivations(self.id)
            .map(move |stored| Derivation { node: self, stored })
    }
}

impl fmt::Debug for ForestNode<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = self.rule().map(|rule| self.forest.grammar().name(rule));
        f.debug_struct("ForestNode").field("rule", &rule).field("span", &self.span()).finish()
    }
}

/// One way to derive a [`ForestNode`].
#[derive(Clone, Copy, Debug)]
pub struct Derivation<'f, 't> {
    node: ForestNode<'f, 't>,
    pub(super) stored: StoredDerivation<'f>,
}

impl<'f, 't> Derivation<'f, 't> {
    fn branch(self) -> Option<(RuleId, usize)> {
        match self.node.forest.label(self.stored.label) {
            Label::Rule { rule, alternative } => Some((rule, alternative as usize)),
            _ => None,
        }
    }

    /// The node that it derives.
    pub fn node(self) -> ForestNode<'f, 't> {
        self.node
    }

    /// The index of its alternative among the rule's, unless the node is partial.
    pub fn alternative_index(self) -> Option<usize> {
        self.branch().map(|(_, index)| index)
    }

    /// Its alternative, unless the node is partial.
    pub fn alternative(self) -> Option<&'f Alternative> {
        let grammar = self.node.forest.grammar();
        self.branch().map(|(rule, index)| &grammar.rule(rule).alternatives()[index])
    }

    /// Its children from left to right, before any shaping.
    pub fn children(self) -> impl Iterator<Item = Child<'f, 't>> {
        let (forest, mut parsed) = (self.node.forest, self.parsed_children());
        // Skipped text lies between two children that have tokens, or at either end of the root.
        let is_repaired = forest.tokens.repairs.is_some();
        let is_root = is_repaired && self.node.id == forest.root().id;
        let (mut end, mut held) = (is_root.then_some(0), None);
        std::iter::from_fn(move || {
            if !is_repaired || held.is_some() {
                return held.take().or_else(|| parsed.next());
            }
            let child = parsed.next();
            let span = match &child {
                Some(Child::Node(node)) if forest.expanded().span(node.id).is_empty() => {
                    return child;
                }
                Some(Child::Node(node)) => node.span(),
                Some(Child::Leaf(leaf)) => leaf.span(),
                None => Some(usize::MAX..usize::MAX).filter(|_| is_root)?,
            };
            match end.replace(span.end).and_then(|end| forest.skipped_within(end..span.start)) {
                Some(skipped) => {
                    held = child;
                    Some(skipped)
                }
                None => child,
            }
        })
    }

    fn parsed_children(self) -> impl Iterator<Item = Child<'f, 't>> {
        let ForestNode { forest, id } = self.node;
        let graph = forest.expanded();
        let mut at = graph.span(id).start;
        let mut parts = self.stored.parts();
        let mut outer = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let Some(part) = parts.next() else {
                    parts = outer.pop()?;
                    continue;
                };
                let (terminal, span) = match part.kind() {
                    PartKind::Leaf(terminal) => (Some(terminal), Span { start: at, end: at + 1 }),
                    PartKind::Node(id) => match forest.label(graph.label(id)) {
                        Label::Leaf(terminal) => (Some(terminal), graph.span(id)),
                        Label::Gap => (None, graph.span(id)),
                        Label::Prefix | Label::Helper
                            if let Some(only) = graph.only_derivation(id) =>
                        {
                            outer.push(std::mem::replace(&mut parts, only.parts()));
                            continue;
                        }
                        _ => {
                            at = graph.span(id).end;
                            return Some(Child::Node(ForestNode { forest, id }));
                        }
                    },
                };
                at = span.end;
                if let Some(leaf) = terminal.and_then(|terminal| forest.leaf(terminal, span)) {
                    return Some(Child::Leaf(leaf));
                }
            }
        })
    }
}

/// A child in a [`Derivation`].
#[derive(Clone, Debug)]
pub enum Child<'f, 't> {
    /// A node, which other derivations may share.
    Node(ForestNode<'f, 't>),
    /// A token.
    Leaf(Leaf<'t>),
}

/// A token as one of its terminals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaf<'t> {
    terminal: TerminalId,
    span: Range<usize>,
    text: &'t str,
    is_missing: bool,
    is_skipped: bool,
}

impl<'t> Leaf<'t> {
    /// The terminal.
    pub fn terminal(&self) -> TerminalId {
        self.terminal
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its text.
    pub fn text(&self) -> &'t str {
        self.text
    }

    /// Whether it is a token that recovery has put in. It then has no text.
    pub fn is_missing(&self) -> bool {
        self.is_missing
    }

    /// Whether it is text that recovery has left out. Its terminal is named `skipped`.
    pub fn is_skipped(&self) -> bool {
        self.is_skipped
    }
}
