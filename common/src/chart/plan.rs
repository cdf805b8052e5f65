//! What the reader works out once, and then looks up for each node of a fragment.

use std::sync::Arc;

use super::Chart;
use super::read::Reader;
use crate::automata::{Edge, StateId};
use crate::compiled::{Category, CompiledGrammar, Label, LabelId, Labels};
use crate::grammar::{RuleId, Symbol};
use crate::store::{Memo, bytes_of};
use crate::tree::chain::{ChainId, Chains, Item, Link};
use crate::tree::entry::Entry;
use crate::tree::shape::hidden_children;
use crate::tree::tokens::Span;

/// The signature of all empty spans, whose endings follow from the grammar.
const EMPTY: u32 = u32::MAX;

/// A state of a node that is being written, and the label that shapes its leaves, as one number.
/// The last bit says whether the state is a beginning.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point(u32);

impl Point {
    /// A point before which there are no children.
    pub(super) const BEGINNING: Self = Self(1);

    #[inline(always)]
    pub(super) fn is_beginning(self) -> bool {
        self.0 & 1 != 0
    }

    /// The key of its action over a link.
    #[inline(always)]
    pub(super) fn key(self, [a, b, c]: [u32; 3]) -> [u32; 4] {
        [self.0, a, b, c]
    }
}

/// What to write for the last child before a point.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Action {
    pub(super) place: Place,
    /// The point before that child.
    pub(super) before: Point,
    pub(super) child: Plan,
}

/// Where a last child starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Place {
    /// At the split of the cell's link.
    #[default]
    Link,
    /// Where its parent does. It is the first that is not empty.
    Start,
    /// Where its parent ends. It is empty.
    End,
}

/// How to write a leaf, or the node of a rule with the chain of its only children.
#[derive(Clone, Copy, Debug)]
pub(super) enum Plan {
    /// The chain ends in a leaf or in an empty node, and gives its parent so many children.
    Childless { entry: Entry, gives: u8 },
    /// Its last node has children, which lead to `point`.
    Parent { entry: Entry, point: Point, shows_one: bool },
    /// It ends above a node of this rule that has several endings, and may have no links.
    Hole(ChainId, RuleId),
}

impl Default for Plan {
    fn default() -> Self {
        Self::Hole(ChainId::NONE, RuleId::new(0))
    }
}

/// What the reader has worked out. An engine may keep it for further inputs of the same grammar, for
/// as long as its signatures keep their meanings.
#[derive(Debug, Default)]
pub struct Plans {
    whole: PlanTable,
    pruned: PlanTable,
}

impl Plans {
    pub(super) fn of(&mut self, prunes: bool) -> &mut PlanTable {
        if prunes { &mut self.pruned } else { &mut self.whole }
    }

    /// The bytes that it takes.
    pub fn bytes(&self) -> usize {
        self.whole.bytes() + self.pruned.bytes()
    }
}

/// The plans of a reader that prunes, or of one that does not.
#[derive(Debug, Default)]
pub(super) struct PlanTable {
    /// Forests share these, and they are copied if one is still alive when more are needed.
    pub(super) chains: Arc<Chains>,
    /// By point and by the signature of a link.
    pub(super) actions: Memo<4, Action>,
    /// By rule, by the signature of a cell, and by the label above.
    of_rules: Memo<3, Plan>,
    leaves: Memo<2, Plan>,
    splits: Memo<1, (ChainId, u32)>,
    point_ids: Memo<2, Point>,
    points: Vec<(StateId, LabelId)>,
    /// The links of the chain that is being made.
    items: Vec<Item>,
}

impl<C: Chart> Reader<'_, C> {
    /// The action at a point that is no beginning, unless there are several ways to it. Its child
    /// starts at the position, and it and those before it have the cells, that come with it.
    #[inline(never)]
    pub(super) fn find_action(
        &mut self,
        point: Point,
        span: Span,
        cell: C::Cell,
    ) -> Option<(Action, u32, [C::Cell; 2])> {
        let (state, owner) = self.plans.point(point);
        let step = self.only_step(state, span, cell)?;
        let Edge { from, symbol, .. } = self.edges[step.edge.index()];
        let child = match symbol {
            Symbol::Rule(rule) => {
                self.plan(rule, Span { start: step.split, ..span }, step.child, owner)
            }
            Symbol::Terminal(terminal) => {
                let key = [terminal.index() as u32, owner.index() as u32];
                self.plans.leaves.get(key).copied().unwrap_or_else(|| {
                    let plan = self.plans.of_leaf(self.grammar, Item::Token(terminal), owner);
                    *self.plans.leaves.entry(key, plan)
                })
            }
        };
        let place = match step.split {
            split if split == span.end => Place::End,
            split if split == span.start => Place::Start,
            _ => Place::Link,
        };
        let before = self.plans.point_of(self.grammar, from, owner);
        Some((Action { place, before, child }, step.split, [step.before, step.child]))
    }

    /// The plan of a node beneath one with the label `owner`.
    #[inline]
    pub(super) fn plan(&mut self, rule: RuleId, span: Span, cell: C::Cell, owner: LabelId) -> Plan {
        let signature = if span.is_empty() { Some(EMPTY) } else { self.chart.signature(cell) };
        let key = signature.map(|signature| [rule.index() as u32, signature, owner.index() as u32]);
        let known = key.and_then(|key| self.plans.of_rules.get(key).copied());
        known.unwrap_or_else(|| {
            let plan = self.follow_chain(rule, span, cell, owner);
            key.map(|key| self.plans.of_rules.insert(key, plan));
            plan
        })
    }

    /// The state and the label of a node whose `endings` leave just one.
    fn only_ending(&self) -> Option<(StateId, LabelId)> {
        let [state] = self.endings[..] else { return None };
        Some((state, self.state_info[state.index()].label.or_else(|| self.pruning?.label(state))?))
    }

    /// Follows the node of a rule down its only children.
    #[inline(never)]
    fn follow_chain(
        &mut self,
        mut rule: RuleId,
        span: Span,
        cell: C::Cell,
        mut owner: LabelId,
    ) -> Plan {
        let (grammar, automata) = (self.grammar, self.grammar.automata());
        loop {
            if grammar.is_opaque(rule) {
                return self.plans.of_leaf(
                    grammar,
                    Item::Node(Labels::first_of(automata, rule)),
                    owner,
                );
            }
            self.find_endings(Category::Rule(rule), span, cell);
            let Some((state, label)) = self.only_ending() else {
                return Plan::Hole(self.plans.chain(grammar), rule);
            };
            self.plans.items.push(Item::Node(label));
            if let Label::Rule { .. } = grammar.labels().get(label) {
                owner = label;
            }
            match grammar.prefix(state) {
                _ if self.is_beginning(state, span) => {
                    let chain = self.plans.chain(grammar);
                    return self.plans.of_childless(Entry::childless(chain, 0));
                }
                Category::Rule(child) => rule = child,
                Category::Terminal(terminal) => {
                    return self.plans.of_leaf(grammar, Item::Token(terminal), owner);
                }
                Category::Prefix(_) => return self.plans.of_parent(grammar, state, owner),
            }
        }
    }
}

impl PlanTable {
    pub(super) fn point(&self, point: Point) -> (StateId, LabelId) {
        self.points[point.0 as usize / 2]
    }

    fn point_of(&mut self, grammar: &CompiledGrammar, state: StateId, owner: LabelId) -> Point {
        *self.point_ids.get_or_insert_with([state.index() as u32, owner.index() as u32], || {
            self.points.push((state, owner));
            let is_beginning = grammar.state_info()[state.index()].is_beginning;
            Point(2 * (self.points.len() as u32 - 1) + u32::from(is_beginning))
        })
    }

    /// Makes the chain of an item of the graph. A tree that lacked it would copy the whole table.
    #[inline]
    pub(super) fn provide(&mut self, grammar: &CompiledGrammar, item: Item) {
        Chains::link(&mut self.chains, grammar, item, ChainId::NONE);
    }

    /// The chain of the links in `items`, which are left empty.
    fn chain(&mut self, grammar: &CompiledGrammar) -> ChainId {
        let chain = self.items.iter().rfold(ChainId::NONE, |inner, &item| {
            Chains::link(&mut self.chains, grammar, item, inner)
        });
        self.items.clear();
        chain
    }

    fn of_childless(&self, entry: Entry) -> Plan {
        Plan::Childless { entry, gives: self.chains.get(entry.chain()).gives(entry) as u8 }
    }

    /// The plan of the links in `items`, whose last has children that lead to `state`.
    fn of_parent(&mut self, grammar: &CompiledGrammar, state: StateId, owner: LabelId) -> Plan {
        let chain = self.chain(grammar);
        let Link { owner: own, shows_one, .. } = *self.chains.get(chain);
        // Which of its leaves are hidden is left to the tree, which has all of its children at once.
        let is_by_place = own.is_some_and(|own| grammar.shapes().is_by_place(own));
        let entry = Entry::parent(chain, 0).unfinished(is_by_place);
        Plan::Parent { entry, point: self.point_of(grammar, state, owner), shows_one }
    }

    /// The plan of the links in `items` and then a leaf, which `owner` shapes.
    fn of_leaf(&mut self, grammar: &CompiledGrammar, leaf: Item, owner: LabelId) -> Plan {
        self.items.push(leaf);
        let chain = self.chain(grammar);
        let terminal = match leaf {
            Item::Token(terminal) if terminal != grammar.end() => terminal,
            Item::Node(label) if let Label::Leaf(terminal) = grammar.labels().get(label) => {
                terminal
            }
            _ => return self.of_childless(Entry::childless(chain, 0)),
        };
        let by_place =
            self.chains.get(chain).owner.filter(|&own| grammar.shapes().is_by_place(own));
        let is_hidden =
            match by_place.and_then(|it| grammar.labels().get(it).alternative(grammar.grammar())) {
                Some((_, alternative)) => hidden_children(alternative, &[terminal.into()])[0],
                None => grammar.shapes().hides(owner, terminal),
            };
        self.of_childless(Entry::childless(chain, 0).showing(u32::from(!is_hidden)))
    }

    /// The chain of a plan without its last node, and the rule of that node.
    pub(super) fn split_last(
        &mut self,
        grammar: &CompiledGrammar,
        plan: Plan,
    ) -> (ChainId, RuleId) {
        let chain = match plan {
            Plan::Hole(above, rule) => return (above, rule),
            Plan::Parent { entry, .. } | Plan::Childless { entry, .. } => entry.chain(),
        };
        let key = [chain.index() as u32];
        let (above, rule) = self.splits.get(key).copied().unwrap_or_else(|| {
            self.items.extend(self.chains.items(chain).filter(|it| matches!(it, Item::Node(_))));
            let rule = match self.items.pop() {
                Some(Item::Node(label)) => grammar.labels().rule(label),
                _ => None,
            };
            let rule = rule.expect("the plan of a rule has its node").index() as u32;
            let split = (self.chain(grammar), rule);
            *self.splits.entry(key, split)
        });
        (above, RuleId::new(rule as usize))
    }

    pub(super) fn bytes(&self) -> usize {
        let plans = self.actions.bytes() + self.of_rules.bytes() + self.leaves.bytes();
        let points = self.point_ids.bytes() + bytes_of(&self.points);
        self.chains.bytes() + plans + points + self.splits.bytes()
    }
}
