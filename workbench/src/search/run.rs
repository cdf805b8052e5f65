//! One run of a parser that began in the middle of a sentence, and the moves that it can make.
//!
//! It is a left-corner parser: it remembers the children that it is inside, but not the chain of
//! first children beneath each, so left recursion needs no guess. It knows only as much of what lies
//! to its left as it has had to find out.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::define_id;
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::compiled::{Edge, EdgeId, StateId};
use spinney_common::internal::store::{Interner, bytes_of, bytes_of_map};

use super::length::Length;
use super::machine::{Machine, Shift};

define_id! {
    /// A list of [`Frame`]s, the outermost first.
    StackId
}

/// A child that has begun and not ended.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    goal: RuleId,
    /// The state of its parent after it.
    after: StateId,
}

/// Where a run stands at the right end of the text so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Head {
    /// It may end nodes before it takes a token.
    At(StateId),
    /// It will take a token in this state.
    Shifting(StateId),
    /// It has ended its outermost node, by this alternative.
    Ended(u32),
    /// It has ended a node of this rule, which is not the outermost.
    After(RuleId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Run {
    /// The state of its outermost node at the left end of the text so far.
    pub(super) left: StateId,
    stack: StackId,
    pub(super) head: Head,
    /// A rule of which the other run has a node, over the same text as the node that this one has
    /// just ended. A cycle of only children must not lead there: the runs would then differ only
    /// inside that node, and would pass for two that differ above it.
    barred: Option<RuleId>,
}

/// What a run's choices depend on, and what they change.
type Top = (StackId, Head, Option<RuleId>);

impl Run {
    const NO_FRAMES: StackId = StackId::new(0);

    pub(super) fn new(left: StateId, head: Head) -> Self {
        Self { left, stack: Self::NO_FRAMES, head, barred: None }
    }
}

/// The moves of runs, whose stacks it holds.
pub(super) struct Mover<'m> {
    machine: &'m Machine<'m>,
    stacks: Interner<Frame>,
    /// For each stack, the fewest tokens from the end of its innermost child to the end of all.
    debts: Vec<Length>,
    choices: FxHashMap<Top, Vec<Top>>,
    choice_bytes: usize,
    /// For each rule, one state that stands for all in which it can only end.
    dead_ends: FxHashMap<RuleId, StateId>,
    frames: Vec<Frame>,
}

impl<'m> Mover<'m> {
    pub(super) fn new(machine: &'m Machine<'m>) -> Self {
        let mut stacks = Interner::default();
        stacks.intern(&[]);
        Self {
            machine,
            stacks,
            debts: vec![Length::NONE],
            choices: FxHashMap::default(),
            choice_bytes: 0,
            dead_ends: FxHashMap::default(),
            frames: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.stacks.bytes()
            + bytes_of(&self.debts)
            + bytes_of_map(&self.choices)
            + self.choice_bytes
    }

    /// The rule of a run's outermost node.
    pub(super) fn rule(&self, run: Run) -> RuleId {
        self.machine.automata.rule_of(run.left)
    }

    /// The fewest tokens that a sentence needs beside the text so far, for this run to parse it.
    pub(super) fn missing(&self, run: Run) -> Length {
        let shortest = &self.machine.shortest;
        let innermost = self.stacks.get(run.stack.index()).last();
        let right = match run.head {
            Head::Ended(_) => Length::NONE,
            Head::After(rule) => self.corner(innermost, rule),
            Head::At(state) | Head::Shifting(state) => self.to_goal(innermost, state),
        };
        shortest.before(run.left) + right + self.debts[run.stack] + shortest.around(self.rule(run))
    }

    /// The rule of a run's outermost node, if that has ended and spans just the text so far.
    pub(super) fn whole_node(&self, run: Run) -> Option<RuleId> {
        let is_whole = matches!(run.head, Head::Ended(_)) && self.machine.is_initial(run.left);
        is_whole.then(|| self.rule(run))
    }

    /// The run, kept from making a node of `rule` that spans just the text so far.
    pub(super) fn barred(&self, run: Run, rule: RuleId) -> Run {
        let cycles = &self.machine.unit_cycles;
        let is_near = |own: RuleId| own != rule && cycles.together(own.index(), rule.index());
        if self.whole_node(run).is_some_and(is_near) {
            Run { barred: Some(rule), ..run }
        } else {
            run
        }
    }

    /// The run once the node that it has ended is the child on `edge`.
    pub(super) fn climb(&self, run: Run, edge: Edge) -> Run {
        let barred = run.barred.filter(|_| self.machine.is_initial(edge.from));
        Run { barred, ..Run::new(edge.from, Head::At(edge.to)) }
    }

    /// The letters that may come next, once the run has [chosen](Self::choices) what to do.
    pub(super) fn lookahead(&self, run: Run) -> &'m [u64] {
        match run.head {
            Head::Ended(_) => self.machine.follow.row(self.rule(run).index()),
            Head::After(rule) => self.machine.follow.row(rule.index()),
            Head::At(state) | Head::Shifting(state) => self.machine.first.row(state.index()),
        }
    }

    /// Each way to end some nodes, and then either take a token or have ended them all.
    pub(super) fn choices(&mut self, run: Run) -> Vec<Run> {
        if let Head::Shifting(_) | Head::Ended(_) = run.head {
            return vec![run];
        }
        let key = (run.stack, run.head, run.barred);
        if !self.choices.contains_key(&key) {
            let choices = self.find_choices(key);
            self.choice_bytes += bytes_of(&choices);
            self.choices.insert(key, choices);
        }
        let chosen = |&(stack, head, barred): &Top| Run { left: run.left, stack, head, barred };
        self.choices[&key].iter().map(chosen).collect()
    }

    fn find_choices(&mut self, from: Top) -> Vec<Top> {
        let (machine, automata) = (self.machine, &self.machine.automata);
        let (mut next, mut seen, mut found) = (vec![from], FxHashSet::default(), Vec::new());
        while let Some(top @ (stack, head, barred)) = next.pop() {
            if !seen.insert(top) {
                continue;
            }
            match (head, self.stacks.get(stack.index()).last().copied()) {
                (Head::At(state), innermost) => {
                    if !self.is_dead_end(state) {
                        next.push((stack, Head::Shifting(state), None));
                    }
                    let rule = automata.rule_of(state);
                    let after = Head::After(rule);
                    let end = |&alternative| innermost.map_or(Head::Ended(alternative), |_| after);
                    let endings = automata.endings(state).iter().filter(|_| barred != Some(rule));
                    next.extend(endings.map(|it| (stack, end(it), barred)));
                }
                (Head::After(rule), Some(Frame { goal, after })) => {
                    if rule == goal {
                        let outer = self.restack(stack, |frames| _ = frames.pop());
                        next.push((outer, Head::At(after), None));
                    }
                    let begun = machine.uses(rule.into()).filter(|(_, edge)| {
                        machine.is_initial(edge.from)
                            && machine.corner(goal, automata.rule_of(edge.from)).is_some()
                    });
                    next.extend(begun.map(|(_, edge)| (stack, Head::At(edge.to), barred)));
                }
                _ => found.push(top),
            }
        }
        found
    }

    /// The run after a token.
    ///
    /// Only the outermost node's alternative is of interest, and runs that differ in no other way
    /// are made equal here. Without that, `k` operators would give `k^n` stacks.
    pub(super) fn shift(&mut self, run: Run, shift: Shift) -> Run {
        let mut stack = run.stack;
        if let Some(mut frame) = shift.call.map(|call| self.frame(call)) {
            let outer = self.stacks.get(stack.index()).last().map(|outer| outer.goal);
            let is_tail_call = outer == Some(frame.goal)
                && self.is_dead_end(frame.after)
                && self.machine.automata.rule_of(frame.after) == frame.goal;
            if !is_tail_call {
                frame.after = if outer.is_some() { self.blur(frame.after) } else { frame.after };
                stack = self.restack(stack, |frames| frames.push(frame));
            }
        }
        let state = if stack == Run::NO_FRAMES { shift.to } else { self.blur(shift.to) };
        Run { stack, head: Head::At(state), ..run }
    }

    /// The ways for a run to have read `symbol` just left of the text so far.
    /// If the outermost node begins where the text does, it gets a parent for this.
    pub(super) fn extend_left(&mut self, run: Run, symbol: Symbol) -> Vec<Run> {
        let (machine, automata) = (self.machine, &self.machine.automata);
        if !machine.is_initial(run.left) {
            let edges = automata.incoming(run.left).filter(|(_, edge)| edge.symbol == symbol);
            return edges.map(|(_, edge)| Run { left: edge.from, ..run }).collect();
        }
        let rule = self.rule(run);
        let mut runs = Vec::new();
        for (_, edge) in machine.uses(symbol) {
            for call in automata.calls(edge.to) {
                if machine.corner(call.symbol, rule).is_some() {
                    let frame = self.frame(call.edge);
                    let stack = self.restack(run.stack, |frames| frames.insert(0, frame));
                    runs.push(Run { left: edge.from, stack, head: self.as_inner(run), ..run });
                }
            }
        }
        runs
    }

    /// The head of a run whose outermost node is outermost no longer.
    fn as_inner(&self, run: Run) -> Head {
        match run.head {
            Head::Ended(_) => Head::After(self.rule(run)),
            head => head,
        }
    }

    fn frame(&self, call: EdgeId) -> Frame {
        let edge = self.machine.automata.edge(call);
        let Symbol::Rule(goal) = edge.symbol else { unreachable!("a call is of a rule") };
        Frame { goal, after: edge.to }
    }

    fn is_dead_end(&self, state: StateId) -> bool {
        let automata = &self.machine.automata;
        automata.scans(state).is_empty() && automata.calls(state).is_empty()
    }

    fn blur(&mut self, state: StateId) -> StateId {
        if !self.is_dead_end(state) {
            return state;
        }
        *self.dead_ends.entry(self.machine.automata.rule_of(state)).or_insert(state)
    }

    /// The fewest tokens from `state` to the end of the child of `frame`, or of its own rule.
    fn to_goal(&self, frame: Option<&Frame>, state: StateId) -> Length {
        self.machine.shortest.rest(state) + self.corner(frame, self.machine.automata.rule_of(state))
    }

    fn corner(&self, frame: Option<&Frame>, rule: RuleId) -> Length {
        frame.and_then(|frame| self.machine.corner(frame.goal, rule)).unwrap_or(Length::NONE)
    }

    fn restack(&mut self, stack: StackId, change: impl FnOnce(&mut Vec<Frame>)) -> StackId {
        self.frames.clear();
        self.frames.extend(self.stacks.get(stack.index()));
        change(&mut self.frames);
        let id = self.stacks.intern(&self.frames);
        if id == self.debts.len() {
            let outer = [None].into_iter().chain(self.frames.iter().map(Some));
            let debts = outer.zip(&self.frames).map(|(outer, it)| self.to_goal(outer, it.after));
            let debt = debts.fold(Length::NONE, |sum, debt| sum + debt);
            self.debts.push(debt);
        }
        StackId::new(id)
    }
}
