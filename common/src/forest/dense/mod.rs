//! A very ambiguous region of a forest, in quadratic room.
//!
//! The region stores which spans each category derives, as rows of bits, and no derivation. A node's
//! splits are the positions where its last child can start and its prefix can end. Under
//! `E -> E + E | a`, on `a + a + a`, with `E₂` for the prefix `E +`:
//!
//! ```text
//! end   starts of E   starts of E₂
//! 1     0
//! 2                   0
//! 3     0, 2
//! 4                   0, 2
//! 5     0, 2, 4
//! ```
//!
//! `E` over 0..5 splits at 4 and at 2, because a last `E` starts there and `E₂` reaches there from 0.
//! Each bit is a node, numbered by its rank among the bits.

mod count;
mod equations;
mod fold;
mod trim;
mod viterbi;

use std::cmp::{Ordering, Reverse};

pub(crate) use trim::Trimmed;
pub(super) use viterbi::Weights;

use super::derivation::{NodeId, PackedNode, Part};
use crate::automata::Edge;
use crate::compiled::{Category, CompiledGrammar, LabelId, Labels};
use crate::store::{Memo, Row, SpanTable, bytes_of};
use crate::tree::tokens::Span;

#[derive(Debug)]
pub(crate) struct DenseRegion {
    grammar: CompiledGrammar,
    /// The spans that are part of some tree of the top node.
    table: SpanTable,
    span: Span,
    /// For each word of the table, the number of nodes before it. Terminals have none.
    ranks: Vec<u32>,
    /// The top node had its id before the others, which follow from `first` on by rank.
    top: NodeId,
    top_key: u32,
    top_rank: u32,
    first: u32,
    nodes: usize,
    /// The nodes over no tokens, by key and position. They lie outside the region.
    empty: Memo<2, NodeId>,
    /// For each key that has such nodes, one of them. They all have the same trees.
    empty_by_key: Vec<(u32, NodeId)>,
}

impl DenseRegion {
    /// The longest region. Its index has a word for each category and position.
    pub(crate) const MOST_TOKENS: u32 = 1 << 14;

    pub(crate) fn top(&self) -> NodeId {
        self.top
    }

    /// An empty node of each category that has one here.
    pub(super) fn empty_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.empty_by_key.iter().map(|&(_, node)| node)
    }

    #[inline(always)]
    fn key(&self, category: Category) -> u32 {
        category.key(self.grammar.automata())
    }

    #[inline(always)]
    fn category(&self, key: u32) -> Category {
        Category::of(key, self.grammar.automata())
    }

    /// A label of the nodes with this key.
    pub(super) fn label(&self, key: u32) -> LabelId {
        match self.category(key) {
            Category::Rule(rule) => Labels::first_of(self.grammar.automata(), rule),
            _ => Labels::PREFIX,
        }
    }

    /// The leaf or the node for a start of a row of `category`, if the row has it.
    #[inline(always)]
    fn part(&self, category: Category, row: Option<Row>, start: u32) -> Option<Part> {
        let index = row?.word_of(start)?;
        let (word, bit) = (self.table.words()[index], 1 << (start % 64));
        if word & bit == 0 {
            return None;
        }
        if let Category::Terminal(terminal) = category {
            return Some(Part::leaf(terminal));
        }
        let rank = self.ranks[index] + (word & (bit - 1)).count_ones();
        Some(Part::from(match rank.cmp(&self.top_rank) {
            Ordering::Less => NodeId::new((self.first + rank) as usize),
            Ordering::Equal => self.top,
            Ordering::Greater => NodeId::new((self.first + rank - 1) as usize),
        }))
    }

    #[inline]
    fn part_over(&self, category: Category, span: Span) -> Option<Part> {
        self.part(category, self.table.row(self.key(category), span.end), span.start)
    }

    fn empty_part(&self, category: Category, position: u32) -> Option<Part> {
        self.empty.get([self.key(category), position]).map(|&node| node.into())
    }

    /// The derivations of a node in their order, or at least `enough` of them.
    #[inline(never)]
    pub(super) fn list(&self, key: u32, span: Span, enough: usize) -> Vec<PackedNode> {
        let (category, automata) = (self.category(key), self.grammar.automata());
        let (mut listed, mut steps) = (Vec::new(), Vec::new());
        for (state, labels) in category.endings(&self.grammar) {
            if category.wraps(&self.grammar, state) {
                steps.extend(self.part_over(Category::Prefix(state), span).map(|it| (0, None, it)));
            } else {
                for (_, edge) in automata.incoming(state) {
                    self.add_steps(edge, span, enough, &mut steps);
                }
            }
            if automata.edges_into(state).len() > 1 {
                steps.sort_by_key(|&(split, ..)| Reverse(split));
            }
            listed.reserve(steps.len() * labels.len());
            for (_, prefix, child) in steps.drain(..) {
                labels.clone().for_each(|it| listed.push(PackedNode::new(it, prefix, Some(child))));
            }
            if listed.len() >= enough {
                break;
            }
        }
        listed
    }

    /// Appends the splits of `span` on one edge, the latest first, each with its prefix and child.
    #[inline(always)]
    fn add_steps(
        &self,
        edge: Edge,
        span: Span,
        enough: usize,
        steps: &mut Vec<(u32, Option<Part>, Part)>,
    ) {
        let (left, right) = (self.grammar.prefix(edge.from), Category::from(edge.symbol));
        if self.grammar.is_nullable(edge.symbol)
            && let Some(prefix) = self.part_over(left, span)
        {
            steps.extend(self.empty_part(right, span.end).map(|it| (span.end, Some(prefix), it)));
        }
        let Some(row) = self.table.row(self.key(right), span.end) else { return };
        let prefixes = self.table.rows_of(self.key(left));
        if self.table.has_key(self.key(left)) {
            for split in row.falling(self.table.words(), span.start + 1) {
                if let Some(prefix) = self.part(left, prefixes(split), span.start) {
                    steps.extend(
                        self.part(right, Some(row), split).map(|it| (split, Some(prefix), it)),
                    );
                    if steps.len() >= enough {
                        return;
                    }
                }
            }
        }
        if self.grammar.is_after_empty(edge.from)
            && let Some(child) = self.part(right, Some(row), span.start)
        {
            steps.push((
                span.start,
                self.empty_part(Category::Prefix(edge.from), span.start),
                child,
            ));
        }
    }

    /// The children of a node that have its own span. Only those can be on a cycle with it.
    pub(super) fn whole_children(&self, key: u32, span: Span) -> impl Iterator<Item = NodeId> {
        let (grammar, category) = (&self.grammar, self.category(key));
        let edges = match category {
            Category::Rule(rule) => grammar.unit_edges(rule),
            Category::Prefix(state) => grammar.unit_edges(grammar.automata().rule_of(state)),
            Category::Terminal(_) => &[],
        };
        let ends_it = move |edge: &&Edge| match category {
            Category::Prefix(state) => edge.to == state,
            _ => grammar.automata().is_final(edge.to),
        };
        let children = edges.iter().filter(ends_it).flat_map(move |edge| {
            if category.wraps(grammar, edge.to) {
                return [Some(Category::Prefix(edge.to)), None];
            }
            let prefix = grammar.is_nullable(edge.symbol).then(|| self.grammar.prefix(edge.from));
            [prefix, grammar.is_after_empty(edge.from).then_some(edge.symbol.into())]
        });
        children.filter_map(move |child| self.part_over(child?, span)?.node())
    }

    /// The number of derivations, counted a word of starts at a time.
    pub(super) fn size(&self) -> usize {
        let (grammar, table, words) = (&self.grammar, &self.table, self.table.words());
        let mut size = 0;
        for (end, row) in table.rows() {
            let category = self.category(row.key);
            let shared = |other: Category, end| {
                let pairs =
                    table.row(self.key(other), end).into_iter().flat_map(|it| row.overlap(it));
                pairs.map(|(a, b)| (words[a] & words[b]).count_ones() as usize).sum::<usize>()
            };
            for (state, labels) in category.endings(grammar) {
                if category.wraps(grammar, state) {
                    size += labels.len() * shared(Category::Prefix(state), end);
                    continue;
                }
                for (_, edge) in grammar.automata().incoming(state) {
                    let (left, right) =
                        (self.grammar.prefix(edge.from), Category::from(edge.symbol));
                    let splits = table.row(self.key(right), end).into_iter();
                    let splits = splits.flat_map(|it| it.falling(words, self.span.start + 1));
                    let empty_child = grammar.is_nullable(edge.symbol).then_some(end);
                    let steps: usize = splits.chain(empty_child).map(|at| shared(left, at)).sum();
                    let whole = grammar.is_after_empty(edge.from).then(|| shared(right, end));
                    size += labels.len() * (steps + whole.unwrap_or(0));
                }
            }
        }
        size
    }

    pub(super) fn bytes(&self) -> usize {
        self.table.bytes() + bytes_of(&self.ranks) + self.empty.bytes()
    }
}
