//! Making a dense region from an engine's table, by keeping what is part of some whole tree.
//!
//! A node's last child ends where it does, and its prefix no later. So the columns are settled from
//! right to left, and each test takes a whole row of starts at once.

use std::collections::VecDeque;

use super::DenseRegion;
use crate::LimitError;
use crate::automata::Edge;
use crate::compiled::{Category, CompiledGrammar, Labels};
use crate::forest::derivation::NodeId;
use crate::forest::graph::Graph;
use crate::meter::Meter;
use crate::store::{Memo, Row, SpanTable, bytes_of, ones};
use crate::tree::tokens::Span;

/// The spans of a table that a tree of one node uses.
pub(crate) struct Trimmed {
    table: SpanTable,
    top: Category,
    span: Span,
    /// The key and the position of each empty node.
    empty: Vec<[u32; 2]>,
}

impl Trimmed {
    /// `table` has at least the spans that the trees of `top` over `span` use, and only true ones.
    /// The caller holds `held` bytes besides.
    pub(crate) fn new(
        grammar: &CompiledGrammar,
        table: SpanTable,
        (top, span): (Category, Span),
        meter: &mut Meter,
        held: usize,
    ) -> Result<Self, LimitError> {
        let mut trimmer = Trimmer {
            grammar,
            table: &table,
            span,
            used: vec![0; table.words().len()],
            changed: VecDeque::new(),
            is_changed: vec![false; Category::count(grammar.automata())],
            seen_empty: Memo::default(),
            empty: Vec::new(),
        };
        let row = table.row(top.key(grammar.automata()), span.end);
        trimmer.use_start(row.expect("the chart has a node that it was asked about"), span.start);
        for end in table.ends().rev() {
            let steps = trimmer.settle(end);
            meter.spend(steps, || held + table.bytes() + bytes_of(&trimmer.used))?;
        }
        let Trimmer { used, empty, .. } = trimmer;
        Ok(Self { table: table.with_words(used), top, span, empty })
    }

    /// The empty nodes that it needs.
    pub(crate) fn empty_nodes(
        &self,
        grammar: &CompiledGrammar,
    ) -> impl Iterator<Item = (Category, u32)> {
        self.empty.iter().map(|&[key, position]| (Category::of(key, grammar.automata()), position))
    }

    /// At least the number of its nodes.
    pub(crate) fn most_nodes(&self) -> usize {
        self.table.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Adds the region and its nodes to a graph that has its top and its `empty` nodes already.
    /// Appends the nodes that may be on a cycle to `cyclic`.
    pub(crate) fn add_to(
        self,
        graph: &mut Graph,
        grammar: &CompiledGrammar,
        top: NodeId,
        empty: &[NodeId],
        cyclic: &mut Vec<NodeId>,
    ) {
        let (table, automata) = (&self.table, grammar.automata());
        let (first, top_key) = (graph.nodes().len() as u32, self.top.key(automata));
        let (mut ranks, mut rank, mut top_rank) = (vec![0; table.words().len()], 0, 0);
        for (end, row) in table.rows() {
            let category = Category::of(row.key, automata);
            let opaque = match category {
                Category::Terminal(_) => continue,
                Category::Rule(rule) if grammar.is_opaque(rule) => Some(rule),
                _ => None,
            };
            let may_cycle = opaque.is_none() && category.may_cycle(grammar);
            for (index, word) in row.words().zip(row.skipped()..) {
                ranks[index] = rank;
                for bit in ones(&table.words()[index..=index]) {
                    let span = Span { start: (64 * word + bit) as u32, end };
                    let is_top = row.key == top_key && span == self.span;
                    let node = if is_top { top } else { graph.add(span) };
                    match opaque {
                        Some(rule) => graph.set_only(node, Labels::first_of(automata, rule), &[]),
                        None => graph.set_dense(node, row.key),
                    }
                    cyclic.extend(may_cycle.then_some(node));
                    top_rank = if is_top { rank } else { top_rank };
                    rank += 1;
                }
            }
        }
        let mut by_place = Memo::default();
        let mut empty_by_key = Vec::new();
        for (&place, &node) in self.empty.iter().zip(empty) {
            by_place.insert(place, node);
            empty_by_key.push((place[0], node));
        }
        empty_by_key.sort_unstable();
        empty_by_key.dedup_by_key(|&mut (key, _)| key);
        graph.add_region(DenseRegion {
            grammar: grammar.clone(),
            table: self.table,
            span: self.span,
            ranks,
            top,
            top_key,
            top_rank,
            first,
            nodes: rank as usize,
            empty: by_place,
            empty_by_key,
        });
    }
}

struct Trimmer<'a> {
    grammar: &'a CompiledGrammar,
    table: &'a SpanTable,
    span: Span,
    /// The bits of the table that are known to be used.
    used: Vec<u64>,
    /// The rows of the current column that have gained bits, and by key whether one is among them.
    changed: VecDeque<Row>,
    is_changed: Vec<bool>,
    seen_empty: Memo<2, ()>,
    empty: Vec<[u32; 2]>,
}

impl Trimmer<'_> {
    /// Finds all that the nodes of one end use, and returns the steps that took.
    fn settle(&mut self, end: u32) -> usize {
        let (column, mut steps) = (self.table.column(end), 0);
        self.changed.clear();
        for &row in column {
            self.is_changed[row.key as usize] = false;
            if self.is_used(row) {
                self.note_change(row);
            }
        }
        // A row may gain bits many times, so the prefixes, which lie in other columns, wait.
        while let Some(row) = self.changed.pop_front() {
            self.is_changed[row.key as usize] = false;
            steps += self.use_parts::<false>(row, end);
        }
        for &row in column {
            if self.is_used(row) {
                steps += self.use_parts::<true>(row, end);
            }
        }
        steps + column.len()
    }

    /// Marks the last children of the used nodes of a row, or else their `PREFIXES`.
    #[inline(always)]
    fn use_parts<const PREFIXES: bool>(&mut self, row: Row, end: u32) -> usize {
        let (grammar, table, automata) = (self.grammar, self.table, self.grammar.automata());
        let (category, mut steps) = (Category::of(row.key, automata), 0);
        for (state, _) in category.endings(grammar) {
            if category.wraps(grammar, state) {
                self.use_whole(row, Category::Prefix(state), end);
                continue;
            }
            for (_, edge) in automata.incoming(state) {
                let left = grammar.prefix(edge.from);
                if grammar.is_nullable(edge.symbol) && self.use_whole(row, left, end) {
                    self.use_empty(edge.symbol.into(), end);
                }
                let right = Category::from(edge.symbol).key(automata);
                let Some(children) = table.row(right, end) else { continue };
                if grammar.is_after_empty(edge.from) {
                    self.use_whole(row, edge.symbol.into(), end);
                    self.use_empty_prefixes::<PREFIXES>(row, edge, children);
                }
                steps += self.use_splits::<PREFIXES>(row, left.key(automata), children);
            }
        }
        steps
    }

    /// The derivations in which neither the prefix nor the last child is empty.
    #[inline(always)]
    fn use_splits<const PREFIXES: bool>(&mut self, row: Row, left: u32, children: Row) -> usize {
        let (table, words, mut steps) = (self.table, self.table.words(), 1);
        if !table.has_key(left) {
            return steps;
        }
        let prefixes = table.rows_of(left);
        for (index, word) in children.words().zip(children.skipped()..) {
            let mut splits =
                if PREFIXES { self.used[index] } else { words[index] & !self.used[index] };
            while splits != 0 {
                let split = 64 * word as u32 + splits.trailing_zeros();
                splits &= splits - 1;
                let Some(prefix) = (split > self.span.start).then(|| prefixes(split)).flatten()
                else {
                    continue;
                };
                let mut pairs = row.overlap(prefix);
                if PREFIXES {
                    pairs
                        .for_each(|(own, other)| self.used[other] |= self.used[own] & words[other]);
                } else if pairs.any(|(own, other)| self.used[own] & words[other] != 0) {
                    self.use_start(children, split);
                }
                steps += 1;
            }
        }
        steps
    }

    /// Marks the spans of `child` that are used spans of `row` too, and says whether there are any.
    #[inline]
    fn use_whole(&mut self, row: Row, child: Category, end: u32) -> bool {
        let Some(child) = self.table.row(child.key(self.grammar.automata()), end) else {
            return false;
        };
        let (mut any, mut new) = (0, 0);
        for (own, other) in row.overlap(child) {
            let shared = self.used[own] & self.table.words()[other];
            (any, new) = (any | shared, new | shared & !self.used[other]);
            self.used[other] |= shared;
        }
        if new != 0 {
            self.note_change(child);
        }
        any != 0
    }

    /// Where the last child spans all of a node, the children before it are an empty prefix.
    #[inline(always)]
    fn use_empty_prefixes<const PREFIXES: bool>(&mut self, row: Row, edge: Edge, children: Row) {
        if PREFIXES && !self.grammar.state_info()[edge.from.index()].is_beginning {
            let starts: Vec<_> = row.falling(&self.used, 0).collect();
            for start in starts.into_iter().filter(|&start| self.table.has(children, start)) {
                self.use_empty(Category::Prefix(edge.from), start);
            }
        }
    }

    fn use_empty(&mut self, category: Category, position: u32) {
        let place = [category.key(self.grammar.automata()), position];
        self.empty.extend(self.seen_empty.insert(place, ()).then_some(place));
    }

    #[inline(always)]
    fn use_start(&mut self, row: Row, start: u32) {
        let word = row.word_of(start).expect("a used start is one of its row's");
        self.used[word] |= 1 << (start % 64);
        self.note_change(row);
    }

    #[inline(always)]
    fn note_change(&mut self, row: Row) {
        if !std::mem::replace(&mut self.is_changed[row.key as usize], true) {
            self.changed.push_back(row);
        }
    }

    fn is_used(&self, row: Row) -> bool {
        self.used[row.words()].iter().any(|&word| word != 0)
    }
}
