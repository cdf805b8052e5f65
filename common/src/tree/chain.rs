//! Chains of only children, such as `sum > term > atom > NUM`.
//!
//! In a grammar with levels of precedence most nodes have one child, and the same few chains recur
//! all through an input. So each is stored once, as a linked list from the outside in, and each link
//! knows the first link from it on that shaping leaves.

use std::sync::Arc;

use super::entry::Entry;
use crate::compiled::{CompiledGrammar, Label, LabelId};
use crate::define_id;
use crate::grammar::{Shape, Symbol, TerminalId};
use crate::store::{Memo, bytes_of};

define_id! {
    /// A [`Link`], and so the chain that begins with it.
    #[derive(Default)]
    pub(crate) ChainId
}

impl ChainId {
    /// The chain without links.
    pub(crate) const NONE: Self = Self::new(0);
}

/// What one link stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Node(LabelId),
    Token(TerminalId),
}

impl Item {
    #[inline(always)]
    pub(crate) fn code(self) -> u32 {
        match self {
            Self::Node(label) => 2 * label.index() as u32,
            Self::Token(terminal) => 2 * terminal.index() as u32 + 1,
        }
    }
}

/// Which nodes a tree shows.
#[derive(Clone, Copy, Debug)]
pub(crate) enum View {
    Shaped = 0,
    Concrete = 4,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) item: Item,
    pub(crate) inner: ChainId,
    /// The first of the user's rules or terminals from here in. Helpers and gaps are neither.
    pub(crate) symbol: Option<Symbol>,
    /// The label of the last of the user's rules from here in. It shapes the leaves beneath.
    pub(crate) owner: Option<LabelId>,
    /// How many links from here in are nodes of the forest.
    pub(crate) nodes: u32,
    /// Whether a rule from here in is not always inlined. The chain then shows just one node.
    pub(crate) shows_one: bool,
    /// The first link from here in that is shown, by view and by the entry's count of children.
    first_shown: [ChainId; 8],
}

impl Link {
    const NONE: Self = Self {
        item: Item::Node(LabelId::new(0)),
        inner: ChainId::NONE,
        symbol: None,
        owner: None,
        nodes: 0,
        shows_one: false,
        first_shown: [ChainId::NONE; 8],
    };

    #[inline(always)]
    pub(crate) fn first_shown(&self, view: View, entry: Entry) -> ChainId {
        self.first_shown[(view as usize | entry.shown() as usize) % 8]
    }

    /// How many children an entry with this chain gives its parent in the shaped tree.
    #[inline(always)]
    pub(crate) fn gives(&self, entry: Entry) -> u32 {
        if self.shows_one { 1 } else { entry.shown() }
    }

    /// Whether a link that is shown is a leaf.
    #[inline(always)]
    pub(crate) fn is_leaf(&self) -> bool {
        self.owner.is_none()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Chains {
    links: Vec<Link>,
    ids: Memo<2, ChainId>,
}

impl Default for Chains {
    fn default() -> Self {
        Self { links: vec![Link::NONE], ids: Memo::default() }
    }
}

impl Chains {
    #[inline(always)]
    pub(crate) fn get(&self, chain: ChainId) -> &Link {
        &self.links[chain]
    }

    /// The label of the outermost node of a chain that begins a fragment.
    pub(crate) fn top_label(&self, chain: ChainId) -> LabelId {
        match self.get(chain).item {
            Item::Node(label) => label,
            Item::Token(_) => unreachable!("a fragment begins with a node"),
        }
    }

    /// The items of a chain, from the outside in.
    pub(crate) fn items(&self, chain: ChainId) -> impl Iterator<Item = Item> {
        let ids = std::iter::successors(Some(chain), |&it| Some(self.get(it).inner));
        ids.take_while(|&it| it != ChainId::NONE).map(|it| self.get(it).item)
    }

    /// The chain of `item` and then `inner`. A table that is shared and lacks it is copied first.
    #[inline]
    pub(crate) fn link(
        this: &mut Arc<Self>,
        grammar: &CompiledGrammar,
        item: Item,
        inner: ChainId,
    ) -> ChainId {
        let known = this.ids.get([item.code(), inner.index() as u32]).copied();
        known.unwrap_or_else(|| Arc::make_mut(this).add(grammar, item, inner))
    }

    #[inline(never)]
    fn add(&mut self, grammar: &CompiledGrammar, item: Item, inner: ChainId) -> ChainId {
        let (id, below) = (ChainId::new(self.links.len()), *self.get(inner));
        let nodes = below.nodes + u32::from(matches!(item, Item::Node(_)));
        let mut link = Link { item, inner, nodes, ..below };
        let label = match item {
            Item::Token(terminal) if terminal == grammar.end() => Label::Gap,
            Item::Token(terminal) => Label::Leaf(terminal),
            Item::Node(label) => grammar.labels().get(label),
        };
        let (shaped, concrete) = link.first_shown.split_at_mut(View::Concrete as usize);
        match (label, item) {
            (Label::Leaf(terminal), _) => {
                link.symbol = Some(terminal.into());
                shaped[1] = id;
                concrete.fill(id);
            }
            // It gets no owner, and so is a leaf.
            (Label::Rule { rule, .. }, _) if grammar.grammar().rule(rule).is_placeholder() => {
                (link.symbol, link.shows_one) = (Some(rule.into()), true);
                link.first_shown.fill(id);
            }
            (Label::Rule { rule, .. }, Item::Node(label)) => {
                let shape = grammar.shapes().shape(label);
                link.symbol = Some(rule.into());
                link.owner = below.owner.or(Some(label));
                link.shows_one |= shape != Shape::Inline;
                for (children, first) in shaped.iter_mut().enumerate() {
                    let is_single = below.shows_one || children == 1;
                    if !(shape == Shape::Inline || shape == Shape::InlineSingle && is_single) {
                        *first = id;
                    }
                }
                concrete.fill(id);
            }
            _ => {}
        }
        self.links.push(link);
        self.ids.insert([item.code(), inner.index() as u32], id);
        id
    }

    pub(crate) fn is_full(&self) -> bool {
        self.links.len() > Entry::MOST_CHAINS / 2
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.links) + self.ids.bytes()
    }
}
