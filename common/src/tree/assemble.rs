//! Putting a tree together from left to right.

use std::ops::Range;
use std::sync::Arc;

use super::chain::{ChainId, Chains, Item};
use super::entry::Entry;
use super::repairs::Repairs;
use super::shape::shape;
use super::tokens::Tokens;
use super::{Tape, Tree};
use crate::LimitError;
use crate::compiled::{CompiledGrammar, Label, LabelId};
use crate::grammar::TerminalId;
use crate::meter::Meter;
use crate::store::{bytes_of, make_room, stay_ahead};

/// Writes a tape, taking nodes in the order in which an S-expression has them.
#[derive(Debug)]
pub(crate) struct TapeWriter<'g> {
    grammar: &'g CompiledGrammar,
    chains: Arc<Chains>,
    entries: Vec<Entry>,
    open: Vec<u32>,
    /// The number of tokens so far.
    at: u32,
    repairs: Option<&'g Repairs>,
}

impl<'g> TapeWriter<'g> {
    /// Begins a tape that may hold copies of entries with these chains.
    pub(crate) fn new(grammar: &'g CompiledGrammar, chains: Arc<Chains>) -> Self {
        Self { grammar, chains, entries: Vec::new(), open: Vec::new(), at: 0, repairs: None }
    }

    /// The same writer, which hides no missing token.
    pub(super) fn with_repairs(self, repairs: &'g Repairs) -> Self {
        Self { repairs: Some(repairs), ..self }
    }

    /// The number of tokens so far.
    pub(super) fn at(&self) -> u32 {
        self.at
    }

    /// The chain of one item.
    #[inline]
    pub(crate) fn chain(&mut self, item: Item) -> ChainId {
        Chains::link(&mut self.chains, self.grammar, item, ChainId::NONE)
    }

    /// Begins a node.
    #[inline]
    pub(crate) fn open(&mut self, chain: ChainId) {
        self.open.push(self.entries.len() as u32);
        self.entries.push(Entry::childless(chain, self.at));
    }

    /// Adds a leaf or a gap of so many tokens.
    #[inline]
    pub(crate) fn leaf(&mut self, item: Item, tokens: u32) {
        let chain = self.chain(item);
        self.at += tokens;
        self.entries.push(Entry::childless(chain, self.at));
    }

    /// Adds a finished subtree of another tape.
    #[inline]
    pub(crate) fn copy(&mut self, subtree: &[Entry]) {
        self.entries.extend_from_slice(subtree);
        self.at = subtree[subtree.len() - 1].end();
    }

    /// Ends the latest node that is still open.
    #[inline]
    pub(crate) fn close(&mut self) {
        let Some(index) = self.open.pop() else { return };
        let subtree = &mut self.entries[index as usize..];
        if subtree.len() > 1 {
            subtree[0] = Entry::parent(subtree[0].chain(), subtree.len());
        }
        shape(self.grammar, &self.chains, self.repairs, subtree);
    }

    pub(crate) fn reserve(&mut self, entries: usize) {
        make_room(&mut self.entries, entries);
    }

    /// Counts a step, and now and then checks the limits.
    #[inline]
    pub(crate) fn spend(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        if meter.count(1) {
            meter.check(bytes_of(&self.entries))?;
            u32::try_from(2 * self.entries.len()).map_err(|_| LimitError::Size)?;
            stay_ahead(&mut self.entries);
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Tape {
        Tape { entries: Arc::new(self.entries), chains: self.chains }
    }
}

/// Builds a tree for a parser that has no forest.
#[derive(Debug)]
pub struct Assembler<'g> {
    writer: TapeWriter<'g>,
    bytes: Vec<Range<u32>>,
}

impl<'g> Assembler<'g> {
    /// For each alternative of each rule, its tag for [`open`](Self::open). The tag of one that is
    /// part of no sentence means nothing.
    pub fn tags(grammar: &CompiledGrammar) -> Vec<Vec<u32>> {
        let rules = grammar.grammar().rules();
        let mut tags: Vec<_> = rules.map(|(_, rule)| vec![0; rule.alternatives().len()]).collect();
        for (label, tag) in grammar.labels().all().iter().zip(0..) {
            if let Label::Rule { rule, alternative } = *label {
                tags[rule][alternative as usize] = tag;
            }
        }
        tags
    }

    /// Begins a tree.
    pub fn new(grammar: &'g CompiledGrammar) -> Self {
        Self { writer: TapeWriter::new(grammar, Arc::default()), bytes: Vec::new() }
    }

    /// Begins a node.
    #[inline]
    pub fn open(&mut self, tag: u32, meter: &mut Meter) -> Result<(), LimitError> {
        let chain = self.writer.chain(Item::Node(LabelId::new(tag as usize)));
        self.writer.open(chain);
        self.writer.spend(meter)
    }

    /// Adds a leaf.
    #[inline]
    pub fn leaf(&mut self, terminal: TerminalId, bytes: Range<u32>) {
        self.writer.leaf(Item::Token(terminal), 1);
        self.bytes.push(bytes);
    }

    /// Ends the latest node that is still open.
    #[inline]
    pub fn close(&mut self) {
        self.writer.close();
    }

    /// The tree, once its root is closed.
    pub fn finish(self, text: &str) -> Tree<'_> {
        let tokens = Tokens::new(Some(text), self.bytes, self.writer.at);
        Tree::new(self.writer.grammar.clone(), tokens, self.writer.finish())
    }
}
