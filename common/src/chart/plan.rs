//! What the reader works out once for each chain of only children, and for each kind of leaf.

use crate::automata::StateId;
use crate::compiled::{CompiledGrammar, Label, LabelId};
use crate::grammar::RuleId;
use crate::store::Memo;
use crate::tree::chain::{ChainId, Chains, Item};
use crate::tree::entry::Entry;
use crate::tree::shape::hidden_children;

/// How to write the node of a rule, given its endings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The chain of its only children, and the same without its last link.
    pub(super) chain: ChainId,
    pub(super) above: ChainId,
    /// The rule of the last link.
    pub(super) rule: RuleId,
    pub(super) last: Last,
    /// The chain's [owner](crate::tree::chain::Link::owner), and whether that hides by place.
    pub(super) owner: Option<LabelId>,
    pub(super) is_by_place: bool,
}

/// What a chain ends in.
#[derive(Clone, Copy, Debug)]
pub(super) enum Last {
    /// A node whose last child leads to this state.
    State(StateId),
    /// A leaf or a gap that is spelt out in characters.
    Opaque(LabelId),
    /// A node with several endings. The chain has no link for it.
    Ambiguous,
}

impl Default for Plan {
    fn default() -> Self {
        let (chain, above, rule) = (ChainId::NONE, ChainId::NONE, RuleId::new(0));
        Self { chain, above, rule, last: Last::Ambiguous, owner: None, is_by_place: false }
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
    /// The plan of the links in `items`, and then a node of `rule` with this label.
    pub(super) fn finish(
        &mut self,
        grammar: &CompiledGrammar,
        rule: RuleId,
        label: Option<LabelId>,
        last: Last,
    ) -> Plan {
        let above = self.chains.intern(grammar, &self.items);
        self.items.extend(label.map(Item::Node));
        let chain = self.chains.intern(grammar, &self.items);
        self.items.clear();
        let owner = self.chains.get(chain).owner;
        let is_by_place = owner.is_some_and(|owner| grammar.shapes().is_by_place(owner));
        Plan { chain, above, rule, last, owner, is_by_place }
    }

    /// The entry of a leaf at the end of a chain, shaped by `owner`, unless the chain has its own.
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
        let chain = self.chains.intern(grammar, &self.items);
        self.items.clear();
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
                None => shapes.hides(own.unwrap_or(owner), terminal),
            };
        Entry::childless(chain, 0).showing(u32::from(!is_hidden))
    }

    pub(super) fn bytes(&self) -> usize {
        self.chains.bytes() + self.known.bytes() + self.leaves.bytes()
    }
}
