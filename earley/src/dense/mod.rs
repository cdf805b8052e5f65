//! Earley's algorithm for very ambiguous inputs: each item has its origins as a row of bits.
//!
//! The usual [recogniser](crate::recognizer) groups items by origin, so a completion costs a step for
//! each origin that waits. Here it costs one for each item, and moves 64 origins with each word.
//! Under `E -> E + E | a`, after `a + a + a`:
//!
//! ```text
//! set   item            origins
//! 2     E -> E + . E    0
//! 4     E -> E + . E    0, 2
//! 5     E -> a .        4          completes E from 4, which gives the row of set 4 to
//!       E -> E + E .    0, 2       and that completes E from 2, which adds nothing new
//! ```
//!
//! The rows are all that a forest needs, so there is no trace.

mod chart;
mod open;

use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::compiled::{Category, CompiledGrammar, StateId, TokenClass};
use spinney_common::internal::store::{Marks, Memo, Row, SpanTable, bytes_of, ones};

use open::OpenSet;

/// An item that waits for a rule, in a linked list of those of one rule and one set.
#[derive(Clone, Copy)]
struct Waiting {
    origins: Row,
    /// The state after that rule.
    to: StateId,
    /// The number of its origins.
    count: u32,
    next: u32,
}

pub(crate) struct DenseRecognizer<'e> {
    grammar: &'e CompiledGrammar,
    /// The sets that are closed: the origins of their items, and of the rules that they complete.
    table: SpanTable,
    open: OpenSet,
    /// By rule and set, the first of `waiting`.
    first_waiting: Memo<2, u32>,
    waiting: Vec<Waiting>,
    /// For each rule, one more than the index in `predicted` of the sets that predict it.
    predicted_slots: Vec<u32>,
    predicted: Vec<Vec<u64>>,
    /// The items that read the last token. Those without origins began at it.
    kernel: Vec<(StateId, Option<Row>)>,
    last_token: Option<TokenClass>,
    position: u32,
    seen: Marks,
    /// The steps taken, since this was last taken.
    pub(crate) steps: usize,
    /// How many single origins its completions have moved.
    pub(crate) links: u64,
}

impl<'e> DenseRecognizer<'e> {
    pub(crate) fn new(grammar: &'e CompiledGrammar) -> Self {
        let automata = grammar.automata();
        Self {
            grammar,
            table: SpanTable::new(0),
            open: OpenSet::new(Category::count(automata)),
            first_waiting: Memo::default(),
            waiting: Vec::new(),
            predicted_slots: vec![0; automata.rules().len()],
            predicted: Vec::new(),
            kernel: Vec::new(),
            last_token: None,
            position: 0,
            seen: Marks::new(automata.states().len()),
            steps: 0,
            links: 0,
        }
    }

    /// Closes the current set with `class` as lookahead, and scans that token.
    pub(crate) fn read(&mut self, class: TokenClass) -> bool {
        let (grammar, automata) = (self.grammar, self.grammar.automata());
        let token = &*grammar.terminals(class);
        self.close(Some(token));
        let items = self.store_set();

        let (mut kernel, mut waiting) = (Vec::new(), Vec::new());
        for (state, origins) in items {
            automata.scan(state, token, |scan| kernel.push((scan.to, Some(origins))));
            let calls = automata.calls(state).iter();
            let calls = calls.filter(|call| grammar.lookahead().begins(call.symbol, token));
            waiting.extend(calls.map(|call| (call.symbol, call.to, origins)));
            self.steps += automata.calls(state).len();
        }
        let root = (self.position == 0).then_some(grammar.root());
        let wanted = waiting.iter().map(|&(rule, ..)| rule).chain(root);
        let (mut rules, mut scanned) = (Vec::new(), Vec::new());
        self.steps += grammar.predict(wanted, token, &mut self.seen, &mut rules, &mut scanned);
        kernel.extend(scanned.into_iter().map(|state| (state, None)));
        if kernel.is_empty() {
            self.table.forget_column();
            return false;
        }

        self.table.end_column();
        rules.into_iter().for_each(|rule| self.predict(rule));
        for (rule, to, origins) in waiting {
            let first = self.first_waiting.entry([rule.index() as u32, self.position], u32::MAX);
            let next = std::mem::replace(first, self.waiting.len() as u32);
            let count = self.table.words()[origins.words()].iter().map(|it| it.count_ones()).sum();
            self.waiting.push(Waiting { origins, to, count, next });
        }
        (self.kernel, self.last_token, self.position) = (kernel, Some(class), self.position + 1);
        true
    }

    /// Fills the open set from the kernel, with the items that `token` may continue, or with all.
    fn close(&mut self, token: Option<&[TerminalId]>) {
        let (grammar, automata) = (self.grammar, self.grammar.automata());
        let Self { table, open, .. } = self;
        let continues = |state| token.is_none_or(|it| grammar.lookahead().continues(state, it));
        let add_item = |open: &mut OpenSet, state: StateId, skipped, origins: &[u64]| {
            open.add(Category::Prefix(state).key(automata), skipped, origins, || continues(state));
        };
        open.begin(self.position);
        let last = self.position.saturating_sub(1) as usize;
        for &(state, origins) in &self.kernel {
            match origins {
                Some(row) => add_item(open, state, row.skipped(), &table.words()[row.words()]),
                None => add_item(open, state, last / 64, &[1 << (last % 64)]),
            }
        }

        let (mut new, mut predicted) = (Vec::new(), Vec::new());
        while let Some((key, skipped)) = open.take_new(&mut new) {
            self.steps += 1;
            let rule = match Category::of(key, automata) {
                Category::Rule(rule) => rule,
                Category::Terminal(_) => continue,
                Category::Prefix(state) => {
                    let calls = automata.calls(state).iter();
                    for call in calls.filter(|call| grammar.nullable().rule(call.symbol)) {
                        add_item(open, call.to, skipped, &new);
                    }
                    if automata.is_final(state) {
                        let rule = automata.rule_of(state);
                        let follows =
                            || token.is_none_or(|it| grammar.lookahead().follows(rule, it));
                        open.add(Category::Rule(rule).key(automata), skipped, &new, follows);
                    }
                    continue;
                }
            };
            // The rules that were predicted at those origins, and begin with this one.
            for &state in grammar.opened_by(rule) {
                let slot = self.predicted_slots[automata.rule_of(state)].checked_sub(1);
                if let Some(sets) = slot.and_then(|it| self.predicted[it as usize].get(skipped..)) {
                    predicted.clear();
                    predicted.extend(new.iter().zip(sets).map(|(origins, sets)| origins & sets));
                    add_item(open, state, skipped, &predicted);
                }
            }
            self.steps += grammar.opened_by(rule).len() / 4;
            // The items that wait for it there.
            for origin in ones(&new).map(|bit| (64 * skipped + bit) as u32) {
                let mut next = self.first_waiting.get([rule.index() as u32, origin]).copied();
                while let Some(parent) = next.and_then(|it| self.waiting.get(it as usize)) {
                    let row = parent.origins;
                    add_item(open, parent.to, row.skipped(), &table.words()[row.words()]);
                    (self.steps, self.links) =
                        (self.steps + 1, self.links + u64::from(parent.count));
                    next = Some(parent.next);
                }
            }
        }
        self.steps += open.words() / 8;
    }

    /// Puts the open set into the table's open column, and returns its items.
    fn store_set(&mut self) -> Vec<(StateId, Row)> {
        let (automata, mut items) = (self.grammar.automata(), Vec::new());
        for (key, origins) in self.open.rows() {
            if let (Some(row), Category::Prefix(state)) =
                (self.table.push(key, 0, origins), Category::of(key, automata))
                && automata.has_exits(state)
            {
                items.push((state, row));
            }
        }
        if let Some(class) = self.last_token {
            let last = self.position as usize - 1;
            for &terminal in &*self.grammar.terminals(class) {
                self.table.push(
                    Category::Terminal(terminal).key(automata),
                    last / 64,
                    &[1 << (last % 64)],
                );
            }
        }
        items
    }

    /// Notes that the current set predicts a rule.
    fn predict(&mut self, rule: RuleId) {
        if self.predicted_slots[rule] == 0 {
            self.predicted.push(Vec::new());
            self.predicted_slots[rule] = self.predicted.len() as u32;
        }
        let sets = &mut self.predicted[self.predicted_slots[rule] as usize - 1];
        sets.resize(self.position as usize / 64 + 1, 0);
        sets[self.position as usize / 64] |= 1 << (self.position % 64);
    }

    /// The terminals that the items of the current set could read.
    pub(crate) fn expected(&mut self) -> Vec<TerminalId> {
        let automata = self.grammar.automata();
        self.close(None);
        let rows = self.open.rows().filter(|(_, origins)| origins.iter().any(|&word| word != 0));
        let states = rows.filter_map(|(key, _)| match Category::of(key, automata) {
            Category::Prefix(state) => Some(state),
            _ => None,
        });
        let root = (self.position == 0).then(|| automata.initial(self.grammar.root()));
        self.grammar.first_terminals(states.chain(root).collect(), &mut self.seen)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.table.is_full() || self.waiting.len() > 1 << 30
    }

    pub(crate) fn bytes(&self) -> usize {
        let predicted = self.predicted.len() * (self.position as usize / 8 + 32);
        let waiting = self.first_waiting.bytes() + bytes_of(&self.waiting);
        self.table.bytes() + self.open.bytes() + waiting + predicted
    }
}
