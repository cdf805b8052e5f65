//! When Lark's Earley parser finishes each node, which is how it chooses among splits.
//!
//! Lark keeps the split that it finds first, and its agenda is a stack, so no simple rule tells which
//! that is. With `a: W+` and `b: W+` it reads `wxyz` as `w` and `xyz` under `a b`, and with `a: W a | W`
//! and the like as `wxy` and `z`. So its agenda is played again over the forest's tokens, with a clock
//! and no nodes. This is done only if a tree meets such a tie, and only as far as that.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::LimitError;
use crate::compiled::{CompiledGrammar, Label};
use crate::forest::Forest;
use crate::forest::derivation::PartKind;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::meter::Meter;
use crate::store::{Lists, Marks, bytes_of, bytes_of_map, clear_map};
use crate::tree::tokens::Span;

/// The agenda, played as far as has been asked for.
#[derive(Debug)]
pub(super) struct Replay<'g> {
    edges: Lists<Edge>,
    agenda: Agenda<'g>,
    /// The items that tokens and gaps have brought to later positions.
    arriving: FxHashMap<u32, Vec<Item>>,
}

/// The times at which Lark first moves an item over a node.
#[derive(Debug, Default)]
struct Times {
    /// By the node's rule, start and end.
    finished: FxHashMap<(RuleId, u32, u32), usize>,
    /// For an empty node, by its rule, the item's origin and the position, and the symbol before it.
    /// Items that share all four come onto the agenda together.
    passed: FxHashMap<(RuleId, u32, u32, Option<Symbol>), usize>,
}

impl<'g> Replay<'g> {
    pub(super) fn new(forest: &'g Forest<'_>, meter: &mut Meter) -> Result<Self, LimitError> {
        let (edges, agenda) = (edges(forest, meter)?, Agenda::new(&forest.grammar));
        Ok(Self { edges, agenda, arriving: FxHashMap::default() })
    }

    /// When a node of `rule` over `span` becomes the last child so far of one that starts at `origin`,
    /// after a child with the symbol `before`.
    pub(super) fn time(
        &mut self,
        rule: RuleId,
        span: Span,
        (origin, before): (u32, Option<Symbol>),
        meter: &mut Meter,
    ) -> Result<usize, LimitError> {
        while self.agenda.earlier.count() <= span.end as usize {
            self.play_set(meter)?;
        }
        let Times { finished, passed } = &self.agenda.times;
        let time = match span.is_empty() {
            true => passed.get(&(rule, origin, span.end, before)),
            false => finished.get(&(rule, span.start, span.end)),
        };
        Ok(time.copied().unwrap_or(usize::MAX))
    }

    fn play_set(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        let Self { edges, agenda, arriving } = self;
        let at = agenda.earlier.count() as u32;
        let here = edges.get(at as usize);
        let gaps = here.iter().filter(|edge| edge.terminal.is_none());
        let ahead = here.iter().chain(gaps.clone().flat_map(|gap| edges.get(gap.end as usize)));
        agenda.begin_set(at, ahead.filter_map(|edge| edge.terminal));
        arriving.remove(&at).into_iter().flatten().for_each(|item| agenda.add(item));
        agenda.close(meter)?;
        // Tokens come before ignored text, over which the waiting items are carried as they are.
        for &item in &agenda.to_scan {
            let fits = |it: &&Edge| {
                it.terminal.is_some_and(|it| agenda.next(item) == Next::Symbol(it.into()))
            };
            here.iter()
                .filter(fits)
                .for_each(|it| arriving.entry(it.end).or_default().push(item.advanced()));
        }
        gaps.for_each(|gap| arriving.entry(gap.end).or_default().extend(&agenda.to_scan));
        meter.count(agenda.to_scan.len() * here.len());
        Ok(())
    }
}

/// A token, or without a terminal some ignored text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Edge {
    end: u32,
    terminal: Option<TerminalId>,
}

/// For each position, the forest's tokens and gaps that start there.
fn edges(forest: &Forest<'_>, meter: &mut Meter) -> Result<Lists<Edge>, LimitError> {
    let (graph, mut edges) = (forest.expanded(), FxHashSet::default());
    for node in graph.nodes() {
        let Span { start, end } = graph.span(node);
        match forest.label(graph.label(node)) {
            Label::Leaf(terminal) => {
                _ = edges.insert((start, Edge { end, terminal: Some(terminal) }))
            }
            Label::Gap => _ = edges.insert((start, Edge { end, terminal: None })),
            _ => {}
        }
        for derivation in graph.derivations(node) {
            meter.spend(1, || edges.capacity() * size_of::<(u32, Edge)>())?;
            let mut at = start;
            for part in derivation.parts() {
                match part.kind() {
                    PartKind::Node(child) => at = graph.span(child).end,
                    PartKind::Leaf(terminal) => {
                        edges.insert((at, Edge { end: at + 1, terminal: Some(terminal) }));
                        at += 1;
                    }
                }
            }
        }
    }
    let is_in_text =
        |(start, edge): &(u32, Edge)| *start < edge.end && edge.end <= forest.tokens.count;
    let mut edges = Vec::from_iter(edges.into_iter().filter(is_in_text));
    edges.sort_unstable();
    let by_start = edges.into_iter().map(|(start, edge)| (start as usize, edge));
    Ok(Lists::group(forest.tokens.count as usize + 1, by_start))
}

/// What comes after the dot of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Next {
    Symbol(Symbol),
    End(RuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Item {
    /// An index into [`Agenda::nexts`].
    dot: u32,
    origin: u32,
}

impl Item {
    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

#[derive(Debug)]
struct Agenda<'g> {
    grammar: &'g CompiledGrammar,
    /// The symbols of each alternative and then its end, and for each rule where its alternatives begin.
    nexts: Vec<Next>,
    alternatives: Lists<u32>,
    /// The items that wait for a rule: those of the earlier sets, and of this one.
    earlier: Lists<Item>,
    waiting: Vec<Item>,
    at: u32,
    /// The terminals that can come next.
    ahead: Vec<TerminalId>,
    stack: Vec<Item>,
    to_scan: Vec<Item>,
    seen: FxHashMap<Item, ()>,
    predicted: Marks,
    /// The rules of which an empty node has been finished here.
    emptied: Marks,
    clock: usize,
    times: Times,
}

impl<'g> Agenda<'g> {
    fn new(compiled: &'g CompiledGrammar) -> Self {
        let (grammar, mut nexts, mut alternatives) =
            (compiled.grammar(), Vec::new(), Lists::default());
        let is_real =
            |it: &Symbol| !matches!(*it, Symbol::Rule(id) if grammar.rule(id).is_placeholder());
        for (id, rule) in grammar.rules() {
            alternatives.push(rule.alternatives().iter().map(|alternative| {
                let dot = nexts.len() as u32;
                nexts.extend(alternative.body().symbols().filter(is_real).map(Next::Symbol));
                nexts.push(Next::End(id));
                dot
            }));
        }
        let marks = Marks::new(grammar.rules().len());
        Self {
            grammar: compiled,
            nexts,
            alternatives,
            earlier: Lists::default(),
            waiting: Vec::new(),
            at: 0,
            ahead: Vec::new(),
            stack: Vec::new(),
            to_scan: Vec::new(),
            seen: FxHashMap::default(),
            predicted: marks.clone(),
            emptied: marks,
            clock: 0,
            times: Times::default(),
        }
    }

    fn next(&self, item: Item) -> Next {
        self.nexts[item.dot as usize]
    }

    fn begin_set(&mut self, at: u32, ahead: impl Iterator<Item = TerminalId>) {
        self.at = at;
        self.ahead.clear();
        self.ahead.extend(ahead);
        self.to_scan.clear();
        self.predicted.clear();
        self.emptied.clear();
        clear_map(&mut self.seen);
        if at == 0 {
            self.predict(self.grammar.grammar().start());
        }
    }

    fn add(&mut self, item: Item) {
        if self.seen.insert(item, ()).is_some() {
            return;
        }
        match self.next(item) {
            Next::Symbol(Symbol::Terminal(_)) => return self.to_scan.push(item),
            Next::Symbol(Symbol::Rule(_)) => self.waiting.push(item),
            Next::End(_) => {}
        }
        self.stack.push(item);
    }

    fn close(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        while let Some(item) = self.stack.pop() {
            self.clock += 1;
            let steps = match self.next(item) {
                Next::End(rule) => self.complete(rule, item.origin),
                Next::Symbol(Symbol::Rule(rule)) => {
                    self.predict(rule);
                    if self.emptied.contains(rule.index()) {
                        self.pass_empty(rule, item);
                    }
                    1
                }
                Next::Symbol(Symbol::Terminal(_)) => 1,
            };
            let Times { finished, passed } = &self.times;
            meter.spend(steps, || {
                self.earlier.bytes()
                    + bytes_of(&self.waiting)
                    + bytes_of_map(finished)
                    + bytes_of_map(passed)
            })?;
        }
        self.earlier.push(self.waiting.drain(..));
        Ok(())
    }

    /// Adds the alternatives of `rule`, and then breadth first those of the rules that they begin with.
    /// It leaves out those that can do nothing here.
    fn predict(&mut self, rule: RuleId) {
        let mut queue = VecDeque::from_iter(self.predicted.insert(rule.index()).then_some(rule));
        while let Some(rule) = queue.pop_front() {
            for index in self.alternatives.range(rule.index()) {
                let item = Item { dot: self.alternatives.items()[index], origin: self.at };
                match self.next(item) {
                    Next::Symbol(Symbol::Terminal(first)) if !self.ahead.contains(&first) => {
                        continue;
                    }
                    Next::Symbol(Symbol::Rule(first)) if !self.can_begin(first) => continue,
                    Next::Symbol(Symbol::Rule(first)) => {
                        queue.extend(self.predicted.insert(first.index()).then_some(first));
                    }
                    _ => {}
                }
                self.add(item);
            }
        }
    }

    fn can_begin(&self, rule: RuleId) -> bool {
        self.grammar.nullable().rule(rule) || self.grammar.lookahead().begins(rule, &self.ahead)
    }

    /// Moves on the items that wait for `rule` at `origin`, and returns how many it looked at.
    fn complete(&mut self, rule: RuleId, origin: u32) -> usize {
        let waits = |this: &Self, item| this.next(item) == Next::Symbol(rule.into());
        if origin == self.at {
            self.emptied.insert(rule.index());
            // Those that this adds are moved on when their own turn comes.
            for index in 0..self.waiting.len() {
                if waits(self, self.waiting[index]) {
                    self.pass_empty(rule, self.waiting[index]);
                }
            }
            return 1 + self.waiting.len();
        }
        if *self.times.finished.entry((rule, origin, self.at)).or_insert(self.clock) < self.clock {
            return 1;
        }
        let range = self.earlier.range(origin as usize);
        for index in range.clone() {
            if waits(self, self.earlier.items()[index]) {
                self.add(self.earlier.items()[index].advanced());
            }
        }
        1 + range.len()
    }

    fn pass_empty(&mut self, rule: RuleId, item: Item) {
        let before = match self.nexts[..item.dot as usize].last() {
            Some(&Next::Symbol(symbol)) => Some(symbol),
            Some(Next::End(_)) | None => None,
        };
        self.times.passed.entry((rule, item.origin, self.at, before)).or_insert(self.clock);
        self.add(item.advanced());
    }
}
