//! A forest as the JSON that the page's scripts read. It is no format for others to rely on.
//!
//! | Member | Holds |
//! | --- | --- |
//! | `nodes` | `[start, end, fallback, derivations left out, derivations]`, the root first |
//! | a derivation | an index into `labels`, or -1 if the node is partial, then its children |
//! | a child | an index into `nodes`, or `[terminal, start, end]` |
//! | `labels` | alternatives, from [`shaping`] |
//! | `terminals` | the name to show with a leaf of each, and then with a missing one |
//! | `firstMissing` | where those of missing leaves begin; the one before is that of skipped text |
//! | `isCut` | whether any derivation is left out |
//! | `first` | the first tree's derivation at each node with several, in preorder |
//! | `text` | the input; `start` and `end` count its UTF-16 units |

use std::ops::Range;

use rustc_hash::FxHashMap;
use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::json::{Escapes, Writer};
use spinney_common::internal::store::{bytes_of, bytes_of_map};
use spinney_common::tree::Visit;
use spinney_common::{Forest, LimitError};

use super::required::RequiredDerivations;
use super::shaping;
use crate::label::display_name;

/// The most derivations of ambiguous nodes that are exported in full. After that, a node keeps only
/// its [`RequiredDerivations`].
const MOST_DERIVATIONS: usize = 200_000;

pub(super) fn json(forest: &Forest<'_>) -> Result<String, LimitError> {
    let (grammar, mut meter) = (forest.grammar(), forest.meter());
    let required = RequiredDerivations::new(forest, &mut meter)?;
    let mut export = Export::new(forest)?;
    export.number(forest.root());

    let mut json = Writer::new(Escapes::Script);
    json.begin_object().key("nodes").begin_array();
    let mut narrowed = FxHashMap::default();
    let (mut done, mut budget) = (0, MOST_DERIVATIONS);
    // `export.nodes` is the queue: writing a derivation numbers its children and appends new ones.
    while let Some(&node) = export.nodes.get(done) {
        let arity = node.derivations().len();
        let mut kept: Vec<_> = (0..arity).collect();
        if arity > budget.max(1) {
            kept = required.indices(node.id());
            narrowed.insert(node.id(), kept.clone());
        } else if arity > 1 {
            budget -= arity;
        }
        let is_kept = |(index, _): &(usize, _)| kept.binary_search(index).is_ok();
        let fallback = kept.partition_point(|&index| index < required.fallback(node.id()));
        let [start, end] = export.input.span(node.span());
        json.begin_array().value(start).value(end).value(fallback).value(arity - kept.len());
        let before = json.bytes();
        json.begin_array();
        for (_, derivation) in node.derivations().enumerate().filter(is_kept) {
            export.write_derivation(&mut json, derivation);
        }
        json.end_array().end_array();
        done += 1;
        // The buffer grows by doubling, so it may take twice its length.
        meter.spend(arity + json.bytes() - before, || {
            2 * json.bytes() + bytes_of(&export.nodes) + bytes_of_map(&export.numbers)
        })?;
    }
    json.end_array();

    // Where a node lost derivations, the first tree's index counts only those that were kept.
    let first = required.first.iter().filter_map(|&(node, index)| match narrowed.get(&node) {
        Some(kept) => (kept.len() > 1).then(|| kept.partition_point(|&it| it < index)),
        None => Some(index),
    });
    json.key("first").value(Vec::from_iter(first)).key("isCut").value(!narrowed.is_empty());
    let own = (0..export.first_missing).map(|it| grammar.terminal(TerminalId::new(it)));
    let missing = grammar.terminals().map(|(_, it)| format!("missing {}", it.name()));
    let terminals = own.map(|it| display_name(it).to_owned()).chain(missing);
    json.key("firstMissing").value(export.first_missing);
    json.key("terminals").value(Vec::from_iter(terminals)).key("labels").begin_array();
    for &(rule, index) in &export.labels {
        shaping::write_alternative(&mut json, grammar, rule, index);
    }
    json.end_array().key("text").value(&export.input.text).end_object();
    Ok(json.take())
}

/// Numbers nodes and alternatives in the order that they are met.
struct Export<'f, 't> {
    input: Input,
    /// The number of a missing token is this plus that of its terminal.
    first_missing: usize,
    nodes: Vec<ForestNode<'f, 't>>,
    numbers: FxHashMap<usize, usize>,
    labels: Vec<(RuleId, usize)>,
    label_numbers: FxHashMap<(RuleId, usize), usize>,
}

impl<'f, 't> Export<'f, 't> {
    fn new(forest: &'f Forest<'t>) -> Result<Self, LimitError> {
        let (nodes, numbers, labels, label_numbers) = <_>::default();
        let first_missing = forest.grammar().terminals().len() + 2;
        Ok(Self {
            input: Input::new(forest)?,
            first_missing,
            nodes,
            numbers,
            labels,
            label_numbers,
        })
    }

    fn number(&mut self, node: ForestNode<'f, 't>) -> usize {
        *self.numbers.entry(node.id()).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn write_derivation(&mut self, json: &mut Writer, derivation: Derivation<'f, 't>) {
        let label = derivation.node().rule().zip(derivation.alternative_index()).map(|label| {
            *self.label_numbers.entry(label).or_insert_with(|| {
                self.labels.push(label);
                self.labels.len() - 1
            })
        });
        json.begin_array().value(label.map_or(-1, |label| label as i64));
        for child in derivation.children() {
            match child {
                Child::Node(node) => json.value(self.number(node)),
                Child::Leaf(leaf) => {
                    let [start, end] = self.input.span(leaf.span());
                    let terminal = match leaf.is_missing() {
                        true => self.first_missing + leaf.terminal().index(),
                        false => leaf.terminal().index(),
                    };
                    json.value([terminal as u32, start, end])
                }
            };
        }
        json.end_array();
    }
}

/// The text that the page shows.
#[derive(Default)]
struct Input {
    text: String,
    /// For each byte offset in the forest, the UTF-16 units of `text` that come before it.
    offsets: Vec<u32>,
    units: u32,
}

impl Input {
    /// A forest straight from an engine has no text, so the names of its terminals are shown.
    fn new(forest: &Forest<'_>) -> Result<Self, LimitError> {
        let mut input = Self::default();
        if forest.text().is_empty() {
            let tree = forest.first_tree()?.concrete();
            for visit in tree.root().walk() {
                if let Visit::Leaf(leaf) = visit
                    && !leaf.span().is_empty()
                {
                    input.push(&format!("{} ", leaf.name()), leaf.span().len());
                }
            }
        }
        for c in forest.text().chars() {
            input.push(c.encode_utf8(&mut [0; 4]), c.len_utf8());
        }
        input.offsets.push(input.units);
        Ok(input)
    }

    /// Appends `text`, which stands for this many of the forest's offsets.
    fn push(&mut self, text: &str, offsets: usize) {
        self.offsets.extend(std::iter::repeat_n(self.units, offsets));
        self.units += text.encode_utf16().count() as u32;
        self.text += text;
    }

    /// The start and end of a span in UTF-16 units, which is how JavaScript indexes a string.
    fn span(&self, span: Range<usize>) -> [u32; 2] {
        let units = |offset: usize| self.offsets.get(offset).copied().unwrap_or(self.units);
        [units(span.start), units(span.end)]
    }
}
