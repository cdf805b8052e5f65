//! Earley's three operations on sets of items, each computed once.
//!
//! Nothing here depends on a position, so a cache serves every input of its grammar. An item steps
//! over a nullable rule at once (Aycock and Horspool), so no completion is ever empty.

use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::Plans;
use spinney_common::internal::compiled::{CompiledGrammar, StateId, TokenClass};
use spinney_common::internal::store::{Marks, Memo};

use crate::dense::DenseRecognizer;
use crate::pushdown::Table;
use crate::reading::Readings;
use crate::sets::{Items, Rules, Sets, Terminals};
use crate::spare::Spare;

/// Everything that follows from some items without leaving their origin, given the next token.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Closure {
    /// All the items that the token may continue.
    pub(crate) items: Items,
    /// The rules that end here, and that the token may follow.
    pub(crate) completed: Rules,
    /// The items whose next child may be a rule that begins with the token.
    pub(crate) waiting: Items,
    /// Those rules.
    pub(crate) wanted: Rules,
    /// The items after reading the token.
    pub(crate) scanned: Items,
}

/// The rules that begin at a token.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Prediction {
    pub(crate) rules: Rules,
    /// Their items after reading the token.
    pub(crate) scanned: Items,
}

/// In place of the next token: let every item through.
pub(crate) const ANY: TokenClass = TokenClass::new(u32::MAX as usize);

#[derive(Debug)]
pub(crate) struct Cache {
    grammar: CompiledGrammar,
    pub(crate) items: Sets<StateId>,
    pub(crate) rules: Sets<RuleId>,
    pub(crate) terminals: Sets<TerminalId>,
    /// The set of just the root rule.
    pub(crate) root: Rules,
    closures: Memo<3, Closure>,
    advances: Memo<2, Items>,
    predictions: Memo<2, Prediction>,
    firsts: Memo<1, Terminals>,
    pub(crate) readings: Readings,
    /// What the forest's reader has learnt, while it is not at work.
    pub(crate) plans: Option<Box<Plans>>,
    /// The pushdown automaton's transitions: for verdicts, and for forests.
    pub(crate) tables: [Table; 2],
    /// The other recogniser, between the inputs that need it.
    pub(crate) idle: Option<Box<DenseRecognizer>>,
    pub(crate) spare: Spare,
    /// The steps taken with it, since this was last taken.
    pub(crate) steps: usize,
    scratch: Scratch,
}

#[derive(Debug)]
struct Scratch {
    seen_items: Marks,
    seen_rules: Marks,
    given_rules: Marks,
    stack: Vec<StateId>,
    items: Vec<StateId>,
    waiting: Vec<StateId>,
    scanned: Vec<StateId>,
    rules: Vec<RuleId>,
    wanted: Vec<RuleId>,
}

impl Scratch {
    fn begin(&mut self, given: &[RuleId]) {
        self.seen_items.clear();
        self.seen_rules.clear();
        self.given_rules.clear();
        for rule in given {
            self.given_rules.insert(rule.index());
        }
    }
}

impl Cache {
    pub(crate) fn new(grammar: &CompiledGrammar) -> Self {
        let (automata, mut rules) = (grammar.automata(), Sets::new());
        Self {
            grammar: grammar.clone(),
            root: rules.intern(&mut vec![grammar.root()]),
            items: Sets::new(),
            rules,
            terminals: Sets::new(),
            closures: Memo::default(),
            advances: Memo::default(),
            predictions: Memo::default(),
            firsts: Memo::default(),
            readings: Readings::new(grammar),
            tables: Default::default(),
            plans: None,
            idle: None,
            spare: Spare::default(),
            steps: 0,
            scratch: Scratch {
                seen_items: Marks::new(automata.states().len()),
                seen_rules: Marks::new(automata.rules().len()),
                given_rules: Marks::new(automata.rules().len()),
                stack: Vec::new(),
                items: Vec::new(),
                waiting: Vec::new(),
                scanned: Vec::new(),
                rules: Vec::new(),
                wanted: Vec::new(),
            },
        }
    }

    /// Completes within one origin, where `predicted` began: a whole chain of unit rules at once.
    #[inline(always)]
    pub(crate) fn close(&mut self, items: Items, predicted: Rules, token: TokenClass) -> Closure {
        let known = self.closures.get([items.id(), predicted.id(), token.index() as u32]).copied();
        known.unwrap_or_else(|| self.compute_closure(items, predicted, token))
    }

    /// Moves waiting items over the rules that have been completed.
    #[inline(always)]
    pub(crate) fn advance(&mut self, waiting: Items, completed: Rules) -> Items {
        let known = self.advances.get([waiting.id(), completed.id()]).copied();
        known.unwrap_or_else(|| self.compute_advance(waiting, completed))
    }

    /// Begins the wanted rules, and those that they begin with, at a token.
    #[inline(always)]
    pub(crate) fn predict(&mut self, wanted: Rules, token: TokenClass) -> Prediction {
        if wanted.is_empty() {
            return Prediction::default();
        }
        let known = self.predictions.get([wanted.id(), token.index() as u32]).copied();
        known.unwrap_or_else(|| self.compute_prediction(wanted, token))
    }

    /// The terminals that these items can read next, without ending their rules.
    pub(crate) fn first(&mut self, items: Items) -> Terminals {
        *self.firsts.get_or_insert_with([items.id()], || {
            let states = self.items.get(items).to_vec();
            self.terminals
                .intern(&mut self.grammar.first_terminals(states, &mut self.scratch.seen_items))
        })
    }

    #[cold]
    fn compute_closure(&mut self, kernel: Items, predicted: Rules, token: TokenClass) -> Closure {
        let Self { grammar, scratch, .. } = self;
        let (automata, lookahead) = (grammar.automata(), grammar.lookahead());
        let (any, terminals) = (token == ANY, &*grammar.terminals(token));
        scratch.begin(self.rules.get(predicted));
        scratch.stack.extend(self.items.get(kernel));
        while let Some(item) = scratch.stack.pop() {
            self.steps += 1;
            if !(any || lookahead.continues(item, terminals))
                || !scratch.seen_items.insert(item.index())
            {
                continue;
            }
            scratch.items.push(item);
            automata.scan(item, terminals, |scan| scratch.scanned.push(scan.to));
            for call in automata.calls(item) {
                if lookahead.begins(call.symbol, terminals) {
                    scratch.waiting.push(item);
                    scratch.wanted.push(call.symbol);
                }
                scratch.stack.extend(grammar.nullable().rule(call.symbol).then_some(call.to));
            }
            let rule = automata.rule_of(item);
            if automata.is_final(item)
                && (any || lookahead.follows(rule, terminals))
                && scratch.seen_rules.insert(rule.index())
            {
                scratch.rules.push(rule);
                let is_predicted =
                    |&&to: &&StateId| scratch.given_rules.contains(automata.rule_of(to).index());
                scratch.stack.extend(grammar.opened_by(rule).iter().filter(is_predicted));
            }
        }
        let closure = Closure {
            items: self.items.intern(&mut scratch.items),
            completed: self.rules.intern(&mut scratch.rules),
            waiting: self.items.intern(&mut scratch.waiting),
            wanted: self.rules.intern(&mut scratch.wanted),
            scanned: self.items.intern(&mut scratch.scanned),
        };
        self.closures.insert([kernel.id(), predicted.id(), token.index() as u32], closure);
        closure
    }

    #[cold]
    fn compute_advance(&mut self, waiting: Items, completed: Rules) -> Items {
        let Self { grammar, scratch, .. } = self;
        scratch.begin(self.rules.get(completed));
        for call in self.items.get(waiting).iter().flat_map(|&item| grammar.automata().calls(item))
        {
            self.steps += 1;
            scratch
                .items
                .extend(scratch.given_rules.contains(call.symbol.index()).then_some(call.to));
        }
        let advanced = self.items.intern(&mut scratch.items);
        self.advances.insert([waiting.id(), completed.id()], advanced);
        advanced
    }

    #[cold]
    fn compute_prediction(&mut self, wanted: Rules, token: TokenClass) -> Prediction {
        let Self { grammar, scratch, .. } = self;
        let (wanted_rules, terminals) = (self.rules.get(wanted), grammar.terminals(token));
        self.steps += grammar.predict(
            wanted_rules.iter().copied(),
            &terminals,
            &mut scratch.seen_items,
            &mut scratch.rules,
            &mut scratch.scanned,
        );
        let rules = self.rules.intern(&mut scratch.rules);
        let prediction = Prediction { rules, scanned: self.items.intern(&mut scratch.scanned) };
        self.predictions.insert([wanted.id(), token.index() as u32], prediction);
        prediction
    }

    /// Drops the memoised operations if they take more than `bound` bytes. The sets stay, since a
    /// chart may refer to them; plain Earley would hold as much in its chart.
    pub(crate) fn trim(&mut self, bound: usize) {
        if self.memo_bytes() > bound {
            self.closures = Memo::default();
            self.advances = Memo::default();
            self.predictions = Memo::default();
            self.firsts = Memo::default();
            self.readings = Readings::new(&self.grammar);
            self.plans = None;
            self.tables.iter_mut().for_each(Table::forget_transitions);
            self.items.forget_unions();
            self.rules.forget_unions();
            self.terminals.forget_unions();
        }
    }

    fn memo_bytes(&self) -> usize {
        self.closures.bytes()
            + self.advances.bytes()
            + self.predictions.bytes()
            + self.firsts.bytes()
            + self.readings.bytes()
            + self.plans.as_ref().map_or(0, |plans| plans.bytes())
            + self.tables.iter().map(Table::transition_bytes).sum::<usize>()
            + self.items.union_bytes()
            + self.rules.union_bytes()
            + self.terminals.union_bytes()
    }

    pub(crate) fn bytes(&self) -> usize {
        let sets =
            self.items.member_bytes() + self.rules.member_bytes() + self.terminals.member_bytes();
        sets + self.tables.iter().map(Table::description_bytes).sum::<usize>() + self.memo_bytes()
    }
}
