//! What the reader works out once for each chain of only children, and for each kind of leaf.

use crate::automata::StateId;
use crate::compiled::{CompiledGrammar, Label, LabelId, Labels};
use crate::grammar::RuleId;
use crate::store::Memo;
use crate::tree::chain::{ChainId, Chains, Item, Link};
use crate::tree::entry::Entry;
use crate::tree::shape::hidden_children;

/// How to write the node of a rule, given its endings.
#[derive(Clone, Copy, Debug)]
pub(super) enum Plan {
    /// A chain down to a leaf, or to a node that is empty and has no children. It gives its parent
    /// so many children.
    Childless(Entry, u32),
    /// A chain of helpers down to a leaf, which the parent's label shapes.
    Leaf(ChainId, Item),
    /// A chain down to a node whose last child leads to `state`.
    Parent {
        /// Its entry, but for its size and what its children add.
        entry: Entry,
        state: StateId,
        /// The chain's [owner](crate::tree::chain::Link::owner), or else the label of prefixes.
        owner: LabelId,
        shows_one: bool,
    },
    /// A chain, perhaps of no links, above a node of this rule that has several endings.
    Hole(ChainId, RuleId),
}

impl Default for Plan {
    fn default() -> Self {
        Self::Hole(ChainId::NONE, RuleId::new(0))
    }
}

#[derive(Debug, Default)]
pub(super) struct Plans {
    pub(super) chains: Chains,
    /// By rule and by the signature of a cell.
    pub(super) known: Memo<2, Plan>,
    leaves: Memo<3, Entry>,
    /// The links of the chain that is being made.
    pub(super) items: Vec<Item>,
}

impl Plans {
    /// The chain of the links in `items`, which are left empty.
    pub(super) fn chain(&mut self, grammar: &CompiledGrammar) -> ChainId {
        let chain = self.chains.intern(grammar, &self.items);
        self.items.clear();
        chain
    }

    /// The plan of the links in `items` and then a leaf.
    pub(super) fn of_leaf(&mut self, grammar: &CompiledGrammar, leaf: Item) -> Plan {
        let above = self.chain(grammar);
        match self.chains.get(above).owner {
            Some(owner) => {
                let entry = self.leaf(grammar, above, owner, leaf);
                self.of_childless(entry)
            }
            None => Plan::Leaf(above, leaf),
        }
    }

    pub(super) fn of_childless(&self, entry: Entry) -> Plan {
        Plan::Childless(entry, self.chains.get(entry.chain()).gives(entry))
    }

    /// The plan of the links in `items`, whose last has children that lead to `state`.
    pub(super) fn of_parent(&mut self, grammar: &CompiledGrammar, state: StateId) -> Plan {
        let chain = self.chain(grammar);
        let Link { owner, shows_one, .. } = *self.chains.get(chain);
        let is_by_place = owner.is_some_and(|owner| grammar.shapes().is_by_place(owner));
        let entry = Entry::parent(chain, 0).unfinished(is_by_place);
        Plan::Parent { entry, state, owner: owner.unwrap_or(Labels::PREFIX), shows_one }
    }

    /// A chain without its last link, and the rule of that link.
    #[cold]
    pub(super) fn split_last(
        &mut self,
        grammar: &CompiledGrammar,
        chain: ChainId,
    ) -> (ChainId, RuleId) {
        self.items.extend(self.chains.items(chain));
        let rule = match self.items.pop() {
            Some(Item::Node(label)) => grammar.labels().rule(label),
            _ => None,
        };
        (self.chain(grammar), rule.expect("the chain of a parent ends in the node of a rule"))
    }

    /// The entry of a leaf that `owner` shapes, beneath a chain.
    #[inline(always)]
    pub(super) fn leaf(
        &mut self,
        grammar: &CompiledGrammar,
        above: ChainId,
        owner: LabelId,
        leaf: Item,
    ) -> Entry {
        let key = [leaf.code(), above.index() as u32, owner.index() as u32];
        let known = self.leaves.get(key).copied();
        known.unwrap_or_else(|| {
            let entry = self.new_leaf(grammar, above, owner, leaf);
            self.leaves.insert(key, entry);
            entry
        })
    }

    #[cold]
    fn new_leaf(
        &mut self,
        grammar: &CompiledGrammar,
        above: ChainId,
        owner: LabelId,
        leaf: Item,
    ) -> Entry {
        self.items.extend(self.chains.items(above).chain([leaf]));
        let chain = self.chain(grammar);
        let terminal = match leaf {
            Item::Token(terminal) if terminal != grammar.end() => terminal,
            Item::Node(label) if let Label::Leaf(terminal) = grammar.labels().get(label) => {
                terminal
            }
            _ => return Entry::childless(chain, 0),
        };
        let (own, shapes) = (self.chains.get(chain).owner, grammar.shapes());
        let by_place = own.filter(|&own| shapes.is_by_place(own));
        let is_hidden =
            match by_place.and_then(|it| grammar.labels().get(it).alternative(grammar.grammar())) {
                Some((_, alternative)) => hidden_children(alternative, &[terminal.into()])[0],
                None => shapes.hides(owner, terminal),
            };
        Entry::childless(chain, 0).showing(u32::from(!is_hidden))
    }

    pub(super) fn bytes(&self) -> usize {
        self.chains.bytes() + self.known.bytes() + self.leaves.bytes()
    }
}
