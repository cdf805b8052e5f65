//! One run of a parser that began in the middle of a sentence, and the moves that it can make.
//!
//! It is a left-corner parser: it remembers the children that it is inside, but not the chain of
//! first children beneath each, so left recursion needs no guess. It knows only as much of what
//! lies to its left as it has had to find out.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::define_id;
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::compiled::{Edge, EdgeId, StateId};
use spinney_common::internal::store::{Interner, bytes_of, bytes_of_map};

use super::grammar::{SearchGrammar, Shift};
use super::length::Length;

define_id! {
    /// A list of [`Frame`]s, the outermost first.
    StackId
}

/// A child that has begun and not ended.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    /// The child's rule.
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

/// What is known of a parser's configuration, between the two ends of the text so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Run {
    /// The state of its outermost node at the left end of the text so far.
    pub(super) left: StateId,
    stack: StackId,
    pub(super) head: Head,
    /// A rule of which the other run has a node, over the same text as the node that this one has
    /// just ended. A cycle of only children must not lead there: the runs would then differ only
    /// inside that node, and would pass for two that differ above it.
    forbidden: Option<RuleId>,
}

/// A run without its left end: all that its choices depend on, and all that they change.
type RightEnd = (StackId, Head, Option<RuleId>);

impl Run {
    const NO_FRAMES: StackId = StackId::new(0);

    pub(super) fn new(left: StateId, head: Head) -> Self {
        Self { left, stack: Self::NO_FRAMES, head, forbidden: None }
    }
}

/// Makes the moves of runs. It interns their stacks, so that a run is `Copy` and cheap to hash.
pub(super) struct LeftCornerParser<'m> {
    grammar: &'m SearchGrammar<'m>,
    stacks: Interner<Frame>,
    /// For each stack, the fewest tokens from the end of its innermost child to the end of all.
    remaining: Vec<Length>,
    choices: FxHashMap<RightEnd, Vec<RightEnd>>,
    choice_bytes: usize,
    /// For each rule, one state that stands for all in which it can only end.
    canonical_ends: FxHashMap<RuleId, StateId>,
    /// Scratch space for a stack that is being changed.
    frames: Vec<Frame>,
}

impl<'m> LeftCornerParser<'m> {
    pub(super) fn new(grammar: &'m SearchGrammar<'m>) -> Self {
        let mut stacks = Interner::default();
        stacks.intern(&[]);
        Self {
            grammar,
            stacks,
            remaining: vec![Length::NONE],
            choices: FxHashMap::default(),
            choice_bytes: 0,
            canonical_ends: FxHashMap::default(),
            frames: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.stacks.bytes()
            + bytes_of(&self.remaining)
            + bytes_of_map(&self.choices)
            + self.choice_bytes
    }

    /// The rule of a run's outermost node.
    pub(super) fn rule(&self, run: Run) -> RuleId {
        self.grammar.automata.rule_of(run.left)
    }

    /// The fewest tokens that a sentence needs beside the text so far, for this run to parse it.
    pub(super) fn missing(&self, run: Run) -> Length {
        let shortest = &self.grammar.shortest;
        let innermost = self.stacks.get(run.stack.index()).last();
        let right = match run.head {
            Head::Ended(_) => Length::NONE,
            Head::After(rule) => self.corner(innermost, rule),
            Head::At(state) | Head::Shifting(state) => self.to_goal(innermost, state),
        };
        shortest.before(run.left)
            + right
            + self.remaining[run.stack]
            + shortest.around(self.rule(run))
    }

    /// The rule of a run's outermost node, if that has ended and spans just the text so far.
    pub(super) fn whole_node(&self, run: Run) -> Option<RuleId> {
        let is_whole = matches!(run.head, Head::Ended(_)) && self.grammar.is_initial(run.left);
        is_whole.then(|| self.rule(run))
    }

    /// The run, kept from making a node of `rule` that spans just the text so far.
    pub(super) fn forbidden(&self, run: Run, rule: RuleId) -> Run {
        let cycles = &self.grammar.unit_cycles;
        let is_near = |own: RuleId| own != rule && cycles.together(own.index(), rule.index());
        if self.whole_node(run).is_some_and(is_near) {
            Run { forbidden: Some(rule), ..run }
        } else {
            run
        }
    }

    /// The run once the node that it has ended is the child on `edge`.
    pub(super) fn project(&self, run: Run, edge: Edge) -> Run {
        let forbidden = run.forbidden.filter(|_| self.grammar.is_initial(edge.from));
        Run { forbidden, ..Run::new(edge.from, Head::At(edge.to)) }
    }

    /// The letters that may come next, once the run has [chosen](Self::choices) what to do.
    pub(super) fn lookahead(&self, run: Run) -> &'m [u64] {
        match run.head {
            Head::Ended(_) => self.grammar.follow.row(self.rule(run).index()),
            Head::After(rule) => self.grammar.follow.row(rule.index()),
            Head::At(state) | Head::Shifting(state) => self.grammar.first.row(state.index()),
        }
    }

    /// Each way to end some nodes, and then either take a token or have ended them all.
    pub(super) fn choices(&mut self, run: Run) -> Vec<Run> {
        if let Head::Shifting(_) | Head::Ended(_) = run.head {
            return vec![run];
        }
        let key = (run.stack, run.head, run.forbidden);
        if !self.choices.contains_key(&key) {
            let choices = self.find_choices(key);
            self.choice_bytes += bytes_of(&choices);
            self.choices.insert(key, choices);
        }
        let chosen =
            |&(stack, head, forbidden): &RightEnd| Run { left: run.left, stack, head, forbidden };
        self.choices[&key].iter().map(chosen).collect()
    }

    fn find_choices(&mut self, from: RightEnd) -> Vec<RightEnd> {
        let (grammar, automata) = (self.grammar, &self.grammar.automata);
        let (mut next, mut seen, mut found) = (vec![from], FxHashSet::default(), Vec::new());
        while let Some(end @ (stack, head, forbidden)) = next.pop() {
            if !seen.insert(end) {
                continue;
            }
            match (head, self.stacks.get(stack.index()).last().copied()) {
                (Head::At(state), innermost) => {
                    if !self.can_only_end(state) {
                        next.push((stack, Head::Shifting(state), None));
                    }
                    let rule = automata.rule_of(state);
                    let after = Head::After(rule);
                    let ended =
                        |&alternative| innermost.map_or(Head::Ended(alternative), |_| after);
                    let endings =
                        automata.endings(state).iter().filter(|_| forbidden != Some(rule));
                    next.extend(endings.map(|it| (stack, ended(it), forbidden)));
                }
                (Head::After(rule), Some(Frame { goal, after })) => {
                    if rule == goal {
                        let outer = self.changed_stack(stack, |frames| _ = frames.pop());
                        next.push((outer, Head::At(after), None));
                    }
                    let begun = grammar.uses(rule.into()).filter(|(_, edge)| {
                        grammar.is_initial(edge.from)
                            && grammar.corner(goal, automata.rule_of(edge.from)).is_some()
                    });
                    next.extend(begun.map(|(_, edge)| (stack, Head::At(edge.to), forbidden)));
                }
                _ => found.push(end),
            }
        }
        found
    }

    /// The run after a token.
    ///
    /// Only the outermost node's alternative is of interest, and runs that differ in no other way
    /// are made equal here. Without that, `k` operators would give `k^n` stacks.
    pub(super) fn shift(&mut self, run: Run, shift: Shift) -> Run {
        debug_assert!(matches!(run.head, Head::Shifting(_)));
        let mut stack = run.stack;
        if let Some(mut frame) = shift.call.map(|call| self.frame(call)) {
            let outer = self.stacks.get(stack.index()).last().map(|outer| outer.goal);
            // After a right-recursive call there is nothing to do but end the same rule, so the
            // frame that is there serves for both, and the stack does not grow.
            let is_tail_call = outer == Some(frame.goal)
                && self.can_only_end(frame.after)
                && self.grammar.automata.rule_of(frame.after) == frame.goal;
            if !is_tail_call {
                frame.after =
                    if outer.is_some() { self.canonical(frame.after) } else { frame.after };
                stack = self.changed_stack(stack, |frames| frames.push(frame));
            }
        }
        let state = if stack == Run::NO_FRAMES { shift.to } else { self.canonical(shift.to) };
        Run { stack, head: Head::At(state), ..run }
    }

    /// The ways for a run to have read `symbol` just left of the text so far.
    /// If the outermost node begins where the text does, it gets a parent for this.
    pub(super) fn extend_left(&mut self, run: Run, symbol: Symbol) -> Vec<Run> {
        let (grammar, automata) = (self.grammar, &self.grammar.automata);
        if !grammar.is_initial(run.left) {
            let edges = automata.incoming(run.left).filter(|(_, edge)| edge.symbol == symbol);
            return edges.map(|(_, edge)| Run { left: edge.from, ..run }).collect();
        }
        let rule = self.rule(run);
        let mut runs = Vec::new();
        for (_, edge) in grammar.uses(symbol) {
            for call in automata.calls(edge.to) {
                if grammar.corner(call.symbol, rule).is_some() {
                    let frame = self.frame(call.edge);
                    let stack = self.changed_stack(run.stack, |frames| frames.insert(0, frame));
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
        let edge = self.grammar.automata.edge(call);
        let Symbol::Rule(goal) = edge.symbol else { unreachable!("a call is of a rule") };
        Frame { goal, after: edge.to }
    }

    fn can_only_end(&self, state: StateId) -> bool {
        let automata = &self.grammar.automata;
        automata.scans(state).is_empty() && automata.calls(state).is_empty()
    }

    /// One state for all those in which a rule can only end, and any other state as it is.
    fn canonical(&mut self, state: StateId) -> StateId {
        if !self.can_only_end(state) {
            return state;
        }
        *self.canonical_ends.entry(self.grammar.automata.rule_of(state)).or_insert(state)
    }

    /// The fewest tokens from `state` to the end of the child of `frame`, or of its own rule.
    fn to_goal(&self, frame: Option<&Frame>, state: StateId) -> Length {
        self.grammar.shortest.rest(state) + self.corner(frame, self.grammar.automata.rule_of(state))
    }

    fn corner(&self, frame: Option<&Frame>, rule: RuleId) -> Length {
        frame.and_then(|frame| self.grammar.corner(frame.goal, rule)).unwrap_or(Length::NONE)
    }

    /// The stack that `change` makes of `stack`.
    fn changed_stack(&mut self, stack: StackId, change: impl FnOnce(&mut Vec<Frame>)) -> StackId {
        self.frames.clear();
        self.frames.extend(self.stacks.get(stack.index()));
        change(&mut self.frames);
        let id = self.stacks.intern(&self.frames);
        if id == self.remaining.len() {
            let outer = [None].into_iter().chain(self.frames.iter().map(Some));
            let remaining =
                outer.zip(&self.frames).map(|(outer, it)| self.to_goal(outer, it.after));
            let length = remaining.fold(Length::NONE, |sum, length| sum + length);
            self.remaining.push(length);
        }
        debug_assert_eq!(self.remaining.len(), self.stacks.count());
        StackId::new(id)
    }
}
