//! A forest as the JSON that the page's scripts read. It is no format for others to rely on.
//!
//! | Member | Holds |
//! | --- | --- |
//! | `nodes` | `[start, end, fallback, derivations left out, derivations]`, the root first |
//! | a derivation | an index into `labels`, or -1 if the node is partial, then its children |
//! | a child | an index into `nodes`, or `[terminal, start, end]` |
//! | `labels` | alternatives, from [`shaping`] |
//! | `terminals` | the name to show with a leaf of each |
//! | `first` | the first tree's derivation at each node with several, in preorder |
//! | `text` | the input; `start` and `end` count its UTF-16 units |

use std::ops::Range;

use rustc_hash::FxHashMap;
use spinney_common::forest::{Child, Derivation, ForestNode};
use spinney_common::grammar::RuleId;
use spinney_common::internal::store::{bytes_of, bytes_of_map};
use spinney_common::tree::Visit;
use spinney_common::{Forest, LimitError};

use super::json::{array, string};
use super::selection::Selection;
use super::shaping;
use crate::label::telling_name;

/// Nodes have all their derivations while there are fewer than this many to choose among.
const MOST_DERIVATIONS: usize = 200_000;

pub(super) fn json(forest: &Forest<'_>) -> Result<String, LimitError> {
    let (grammar, mut meter) = (forest.grammar(), forest.meter());
    let selection = Selection::new(forest, &mut meter)?;
    let mut export = Export::new(forest)?;
    export.number(forest.root());

    let mut nodes = String::new();
    let mut narrowed = FxHashMap::default();
    let (mut done, mut room) = (0, MOST_DERIVATIONS);
    while let Some(&node) = export.nodes.get(done) {
        let arity = node.derivations().len();
        let mut kept: Vec<_> = (0..arity).collect();
        if arity > room.max(1) {
            kept = selection.needed(node.id());
            narrowed.insert(node.id(), kept.clone());
        } else if arity > 1 {
            room -= arity;
        }
        let is_kept = |(index, _): &(usize, _)| kept.binary_search(index).is_ok();
        let derivations = node.derivations().enumerate().filter(is_kept);
        let derivations = array(derivations.map(|(_, it)| export.derivation(it)));
        let fallback = kept.partition_point(|&index| index < selection.fallback(node.id()));
        let (span, left_out) = (export.input.span(node.span()), arity - kept.len());
        let comma = if done == 0 { "" } else { "," };
        nodes += &format!("{comma}[{span},{fallback},{left_out},{derivations}]");
        done += 1;
        meter.spend(arity + derivations.len(), || {
            2 * nodes.capacity() + bytes_of(&export.nodes) + bytes_of_map(&export.numbers)
        })?;
    }

    let first = selection.first.iter().filter_map(|&(node, index)| match narrowed.get(&node) {
        Some(kept) => (kept.len() > 1).then(|| kept.partition_point(|&it| it < index)),
        None => Some(index),
    });
    Ok(format!(
        r#"{{"text":{},"terminals":{},"labels":{},"first":{},"isCut":{},"nodes":[{nodes}]}}"#,
        string(&export.input.text),
        array(grammar.terminals().map(|(_, terminal)| string(telling_name(terminal)))),
        array(export.labels.iter().map(|&(rule, index)| shaping::json(grammar, rule, index))),
        array(first),
        !narrowed.is_empty(),
    ))
}

/// Numbers nodes and alternatives in the order that they are met.
struct Export<'f, 't> {
    input: Input,
    nodes: Vec<ForestNode<'f, 't>>,
    numbers: FxHashMap<usize, usize>,
    labels: Vec<(RuleId, usize)>,
    label_numbers: FxHashMap<(RuleId, usize), usize>,
}

impl<'f, 't> Export<'f, 't> {
    fn new(forest: &'f Forest<'t>) -> Result<Self, LimitError> {
        let (nodes, numbers, labels, label_numbers) = <_>::default();
        Ok(Self { input: Input::new(forest)?, nodes, numbers, labels, label_numbers })
    }

    fn number(&mut self, node: ForestNode<'f, 't>) -> usize {
        *self.numbers.entry(node.id()).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn derivation(&mut self, derivation: Derivation<'f, 't>) -> String {
        let label = derivation.node().rule().zip(derivation.alternative_index()).map(|label| {
            *self.label_numbers.entry(label).or_insert_with(|| {
                self.labels.push(label);
                self.labels.len() - 1
            })
        });
        let label = label.map_or("-1".to_owned(), |label| label.to_string());
        let children = derivation.children().map(|child| match child {
            Child::Node(node) => self.number(node).to_string(),
            Child::Leaf(leaf) => {
                format!("[{},{}]", leaf.terminal().index(), self.input.span(leaf.span()))
            }
        });
        array([label].into_iter().chain(children))
    }
}

/// The text that the page shows.
#[derive(Default)]
struct Input {
    text: String,
    /// For each offset of the forest's, the UTF-16 units of `text` that come before it.
    offsets: Vec<u32>,
    units: u32,
}

impl Input {
    /// A forest straight from an engine has no text, and gets that of its terminals' names.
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

    /// Appends the text of the next few offsets.
    fn push(&mut self, text: &str, offsets: usize) {
        self.offsets.extend(std::iter::repeat_n(self.units, offsets));
        self.units += text.encode_utf16().count() as u32;
        self.text += text;
    }

    fn span(&self, span: Range<usize>) -> String {
        let units = |offset: usize| self.offsets.get(offset).copied().unwrap_or(self.units);
        format!("{},{}", units(span.start), units(span.end))
    }
}
