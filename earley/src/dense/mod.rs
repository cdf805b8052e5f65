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
use spinney_common::internal::compiled::{
    Category, Child, CompiledGrammar, Move, Moves, StateId, TokenClass,
};
use spinney_common::internal::store::{Marks, Memo, Row, SpanTable, bytes_of, ones};

use open::OpenSet;

/// An item that waits for a rule, in a linked list of those of one rule and one set.
#[derive(Clone, Copy, Debug)]
struct Waiting {
    origins: Row,
    /// The state after that rule.
    to: StateId,
    /// The number of its origins.
    count: u32,
    next: u32,
}

/// One serves input after input, so that a short one allocates nothing.
#[derive(Debug)]
pub(crate) struct DenseRecognizer {
    grammar: CompiledGrammar,
    moves: Moves,
    /// Whether any rule can be empty.
    has_nullable: bool,
    /// The sets that are closed: the origins of their items, and of the rules that they complete.
    table: SpanTable,
    open: OpenSet,
    /// By rule and set, the first of `waiting`.
    first_waiting: Memo<2, u32>,
    waiting: Vec<Waiting>,
    /// For each 64 sets and each rule in turn, those of the sets that predict the rule.
    predicted: Vec<u64>,
    /// The items that read the last token. Those without origins began at it.
    kernel: Vec<(StateId, Option<Row>)>,
    last_token: Option<TokenClass>,
    position: u32,
    scratch: Scratch,
    /// The steps taken, since this was last taken.
    pub(crate) steps: usize,
    /// How many single origins its completions have moved.
    pub(crate) links: u64,
}

#[derive(Debug)]
struct Scratch {
    seen: Marks,
    /// The items that have yet to meet the token. Those without origins are predicted.
    items: Vec<(StateId, Option<Row>)>,
    scanned: Vec<(StateId, Option<Row>)>,
    waiting: Vec<(RuleId, StateId, Row)>,
    predicted: Vec<RuleId>,
    origins: [Vec<u64>; 2],
}

impl DenseRecognizer {
    pub(crate) fn new(grammar: &CompiledGrammar) -> Self {
        let automata = grammar.automata();
        let (items, scanned, waiting, predicted, origins) = Default::default();
        let seen = Marks::new(automata.states().len());
        Self {
            grammar: grammar.clone(),
            moves: Moves::default(),
            has_nullable: automata.rules().any(|rule| grammar.nullable().rule(rule)),
            table: SpanTable::new(0),
            open: OpenSet::new(Category::count(automata)),
            first_waiting: Memo::default(),
            waiting: Vec::new(),
            predicted: Vec::new(),
            kernel: Vec::new(),
            last_token: None,
            position: 0,
            scratch: Scratch { seen, items, scanned, waiting, predicted, origins },
            steps: 0,
            links: 0,
        }
    }

    /// Goes back to the start of an input.
    pub(crate) fn restart(&mut self) {
        self.table.clear();
        self.first_waiting.clear();
        self.waiting.clear();
        self.predicted.clear();
        self.kernel.clear();
        (self.last_token, self.position, self.steps, self.links) = (None, 0, 0, 0);
    }

    /// Closes the current set with `class` as lookahead, and scans that token.
    pub(crate) fn read(&mut self, class: TokenClass) -> bool {
        let token = self.grammar.terminals(class);
        self.close(Some(&token));
        self.store_set();
        self.predict_and_scan(class, &token);
        let Scratch { scanned, waiting, predicted, .. } = &mut self.scratch;
        if scanned.is_empty() {
            self.table.forget_column();
            return false;
        }

        self.table.end_column();
        let (rules, position) = (self.grammar.automata().rules().len(), self.position as usize);
        self.predicted.resize((position / 64 + 1) * rules, 0);
        for rule in predicted {
            self.predicted[position / 64 * rules + rule.index()] |= 1 << (position % 64);
        }
        for &(rule, to, origins) in &*waiting {
            let first = self.first_waiting.entry([rule.index() as u32, self.position], u32::MAX);
            let next = std::mem::replace(first, self.waiting.len() as u32);
            let count = self.table.words()[origins.words()].iter().map(|it| it.count_ones()).sum();
            self.waiting.push(Waiting { origins, to, count, next });
        }
        std::mem::swap(&mut self.kernel, scanned);
        (self.last_token, self.position) = (Some(class), self.position + 1);
        true
    }

    /// Sorts the set's items into those that read the token and those that wait for a rule which
    /// begins with it, and does the same for the items of each such rule.
    fn predict_and_scan(&mut self, class: TokenClass, token: &[TerminalId]) {
        let Scratch { seen, items, scanned, waiting, predicted, .. } = &mut self.scratch;
        let grammar = &self.grammar;
        seen.clear();
        scanned.clear();
        waiting.clear();
        predicted.clear();
        if self.position == 0 {
            predicted.push(grammar.root());
            items.push((grammar.automata().initial(grammar.root()), None));
        }
        while let Some((state, origins)) = items.pop() {
            let moves = self.moves.from(grammar, state, class, token);
            self.steps += 1 + moves.len();
            for &Move { child, to, .. } in &self.moves.all[moves] {
                let (rule, initial) = match child {
                    Child::Rule(rule, initial) => (rule, initial.state),
                    Child::LeftLoop(rule) => (rule, state),
                    Child::Token => {
                        scanned.push((to.state, origins));
                        continue;
                    }
                    // Closing has taken the other items over their empty children already.
                    Child::Empty => {
                        if origins.is_none() && seen.insert(to.state.index()) {
                            items.push((to.state, None));
                        }
                        continue;
                    }
                };
                if let Some(origins) = origins {
                    waiting.push((rule, to.state, origins));
                }
                if seen.insert(initial.index()) {
                    predicted.push(rule);
                    items.push((initial, None));
                }
            }
        }
    }

    /// Fills the open set from the kernel, with the items that `token` may continue, or with all.
    fn close(&mut self, token: Option<&[TerminalId]>) {
        let (grammar, automata) = (&self.grammar, self.grammar.automata());
        let Self { table, open, scratch: Scratch { origins: [new, predicted], .. }, .. } = self;
        let continues = |state| token.is_none_or(|it| grammar.lookahead().continues(state, it));
        open.begin(self.position);
        let last = self.position.saturating_sub(1) as usize;
        for &(state, origins) in &self.kernel {
            match origins {
                Some(row) => {
                    open.add_item(state, row.skipped(), &table.words()[row.words()], continues)
                }
                None => open.add_item(state, last / 64, &[1 << (last % 64)], continues),
            }
        }

        let rules = automata.rules().len();
        while let Some((key, skipped)) = open.take_new(new) {
            self.steps += 1;
            let rule = match Category::of(key, automata) {
                Category::Rule(rule) => rule,
                Category::Terminal(_) => continue,
                Category::Prefix(state) => {
                    let calls = if self.has_nullable { automata.calls(state) } else { &[] };
                    for call in calls.iter().filter(|call| grammar.nullable().rule(call.symbol)) {
                        open.add_item(call.to, skipped, new, continues);
                    }
                    if automata.is_final(state) {
                        let rule = automata.rule_of(state);
                        let follows =
                            || token.is_none_or(|it| grammar.lookahead().follows(rule, it));
                        open.add(Category::Rule(rule).key(automata), skipped, new, follows);
                    }
                    continue;
                }
            };
            // The rules that were predicted at those origins, and begin with this one.
            let sets = &self.predicted[skipped * rules..];
            for &state in grammar.opened_by(rule) {
                let parent = automata.rule_of(state).index();
                if let [only] = new[..] {
                    let origins = only & sets[parent];
                    if origins != 0 {
                        open.add_item(state, skipped, &[origins], continues);
                    }
                    continue;
                }
                predicted.clear();
                let sets = sets.iter().skip(parent).step_by(rules);
                predicted.extend(new.iter().zip(sets).map(|(origins, sets)| origins & sets));
                open.add_item(state, skipped, predicted, continues);
            }
            self.steps += grammar.opened_by(rule).len() / 4;
            // The items that wait for it there.
            for origin in ones(new).map(|bit| (64 * skipped + bit) as u32) {
                let mut next = self.first_waiting.get([rule.index() as u32, origin]).copied();
                while let Some(parent) = next.and_then(|it| self.waiting.get(it as usize)) {
                    let row = parent.origins;
                    open.add_item(parent.to, row.skipped(), &table.words()[row.words()], continues);
                    (self.steps, self.links) =
                        (self.steps + 1, self.links + u64::from(parent.count));
                    next = Some(parent.next);
                }
            }
        }
        self.steps += open.words() / 8;
    }

    /// Puts the open set into the table's open column, and lists the items that may go on.
    fn store_set(&mut self) {
        let automata = self.grammar.automata();
        self.scratch.items.clear();
        for (key, origins) in self.open.rows() {
            if let (Some(row), Category::Prefix(state)) =
                (self.table.push(key, 0, origins), Category::of(key, automata))
                && automata.has_exits(state)
            {
                self.scratch.items.push((state, Some(row)));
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
    }

    /// The terminals that the items of the current set could read.
    pub(crate) fn expected(&mut self) -> Vec<TerminalId> {
        self.close(None);
        let automata = self.grammar.automata();
        let rows = self.open.rows().filter(|(_, origins)| origins.iter().any(|&word| word != 0));
        let states = rows.filter_map(|(key, _)| match Category::of(key, automata) {
            Category::Prefix(state) => Some(state),
            _ => None,
        });
        let root = (self.position == 0).then(|| automata.initial(self.grammar.root()));
        self.grammar.first_terminals(states.chain(root).collect(), &mut self.scratch.seen)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.table.is_full() || self.waiting.len() > 1 << 30
    }

    pub(crate) fn bytes(&self) -> usize {
        let waiting = self.first_waiting.bytes() + bytes_of(&self.waiting);
        let sets = self.table.bytes() + self.open.bytes() + bytes_of(&self.predicted);
        sets + waiting + self.moves.bytes()
    }
}
