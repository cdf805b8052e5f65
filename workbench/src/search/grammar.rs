//! The grammar as the search sees it: without empty children, and over [letters](super::alphabet).
//!
//! An edge here stands for any empty children and then one that is not empty. Where there are two
//! ways to do that, there are two edges, so the sentences keep their ambiguity. Every child then
//! takes a token, and the length of a sentence bounds the depth of a parser's stack.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::LimitError;
use spinney_common::grammar::{RuleId, Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::analysis::{Derives, FirstFollow, trim};
use spinney_common::internal::compiled::{Automata, Body, CompiledGrammar, Edge, EdgeId, StateId};
use spinney_common::internal::store::{BitMatrix, Components, Lists};
use spinney_parser::{Parser, internal};

use super::alphabet::{Alphabet, LetterId};
use super::contexts::{Contexts, Distances, distances, exits};
use super::length::Length;

/// A way for a state to take a token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shift {
    pub(super) letter: LetterId,
    /// The edge of the child that the token begins, unless the token is the child.
    pub(super) call: Option<EdgeId>,
    /// The state just after the token.
    pub(super) to: StateId,
}

/// The grammar without empty children, and the tables that the search looks things up in.
pub(super) struct SearchGrammar<'p> {
    pub(super) compiled: &'p CompiledGrammar,
    /// They have the rules of `compiled`, and no edge leads to an initial state.
    pub(super) automata: Automata,
    pub(super) shortest: Contexts,
    pub(super) alphabet: Alphabet,
    /// For each terminal, its letters. Of letters that take the same edges, only one is listed.
    letters: Lists<LetterId>,
    /// The edges of each terminal, and then of each rule.
    uses: Lists<EdgeId>,
    /// For each state the letters that it can take next, and for each rule those that can follow.
    pub(super) first: BitMatrix,
    pub(super) follow: BitMatrix,
    /// The rules that can be each other's only child.
    pub(super) unit_cycles: Components,
    /// For each rule, a number above those of its only children, unless they are on a cycle with
    /// it.
    pub(super) height: Vec<usize>,
    /// The rules that have two ways to be empty.
    pub(super) ambiguously_empty: Vec<RuleId>,
    /// The left corners of each rule and the shifts of each state, worked out when first asked for.
    /// All of them together can be quadratic in the grammar.
    corners: Vec<OnceLock<Distances<RuleId>>>,
    shifts: Vec<OnceLock<Vec<Shift>>>,
}

impl<'p> SearchGrammar<'p> {
    pub(super) fn new(parser: &'p Parser, meter: &mut Meter) -> Result<Self, LimitError> {
        let (compiled, alphabet) = (internal::compiled(parser), Alphabet::new(parser, meter)?);
        let (automata, ambiguously_empty) = without_empty_children(compiled, meter)?;
        let (rules, states) = (automata.rules().len(), automata.states().len());
        meter.afford((rules + states) * alphabet.letters.len() / 8)?;

        let terminals = automata.terminal_count();
        let uses = automata.edges().iter().enumerate();
        let uses = uses.map(|(id, edge)| (slot(terminals, edge.symbol), EdgeId::new(id)));
        let uses = Lists::group(terminals + rules, uses);
        let letters = distinct_letters(&automata, &alphabet, &uses);
        let letters_of = |it: TerminalId| letters.get(it.index()).iter().map(|it| it.index());
        let nullable = Derives::nullable(&automata);
        debug_assert!(!automata.rules().any(|rule| nullable.rule(rule)));
        let FirstFollow { first, follow } =
            FirstFollow::new(&automata, &nullable, alphabet.letters.len(), letters_of);

        let unit_cycles = Components::of(rules, |rule| {
            let calls = automata.calls(automata.initial(RuleId::new(rule))).iter();
            calls.filter(|call| automata.is_final(call.to)).map(|call| call.symbol.index())
        });
        let mut height = vec![0; rules];
        for (level, members) in unit_cycles.iter().enumerate() {
            members.iter().for_each(|&rule| height[rule as usize] = level);
        }
        Ok(Self {
            shortest: Contexts::new(&automata, compiled.root()),
            corners: vec![OnceLock::new(); rules],
            shifts: vec![OnceLock::new(); states],
            compiled,
            automata,
            alphabet,
            letters,
            uses,
            first,
            follow,
            unit_cycles,
            height,
            ambiguously_empty,
        })
    }

    pub(super) fn letters(&self, terminal: TerminalId) -> &[LetterId] {
        self.letters.get(terminal.index())
    }

    /// The edges of a symbol.
    pub(super) fn uses(&self, symbol: Symbol) -> impl Iterator<Item = (EdgeId, Edge)> + Clone {
        let ids = self.uses.get(slot(self.automata.terminal_count(), symbol));
        ids.iter().map(|&id| (id, self.automata.edge(id)))
    }

    pub(super) fn is_initial(&self, state: StateId) -> bool {
        self.automata.initial(self.automata.rule_of(state)) == state
    }

    /// The rules that a node of `goal` can begin with, itself among them, each with the fewest
    /// tokens from its end to the end of the goal.
    pub(super) fn corners(&self, goal: RuleId) -> &Distances<RuleId> {
        self.corners[goal].get_or_init(|| {
            distances([goal].into_iter(), |rule, length, offer| {
                for call in self.automata.calls(self.automata.initial(rule)) {
                    offer(call.symbol, length + self.shortest.rest(call.to), call.edge);
                }
            })
        })
    }

    /// The fewest tokens from the end of `rule` to the end of a `goal` that begins with it.
    pub(super) fn corner(&self, goal: RuleId, rule: RuleId) -> Option<Length> {
        self.corners(goal).get(&rule).map(|&(length, _)| length)
    }

    /// Every way for a state to take a token, in the order of the letters.
    pub(super) fn shifts(&self, state: StateId) -> &[Shift] {
        self.shifts[state].get_or_init(|| {
            let automata = &self.automata;
            let scans = |from, call| {
                automata.scans(from).iter().flat_map(move |scan| {
                    let shift = move |&letter| Shift { letter, call, to: scan.to };
                    self.letters(scan.symbol).iter().map(shift)
                })
            };
            let mut shifts: Vec<_> = scans(state, None).collect();
            for call in automata.calls(state) {
                for &rule in self.corners(call.symbol).keys() {
                    shifts.extend(scans(automata.initial(rule), Some(call.edge)));
                }
            }
            shifts.sort_unstable();
            shifts.dedup();
            shifts
        })
    }

    /// The letters of a shortest text of some symbols, which are given the last first.
    pub(super) fn text(&self, by: &Contexts, backwards: Vec<Symbol>) -> Vec<LetterId> {
        let terminals = by.expand(backwards).filter(|&it| it != self.compiled.end());
        terminals.filter_map(|terminal| self.alphabet.letter_of[terminal]).collect()
    }

    /// A shortest sentence in which `rule` derives `text`.
    pub(super) fn embed(&self, by: &Contexts, rule: RuleId, text: Vec<LetterId>) -> Vec<LetterId> {
        let (left, mut right) = by.context(rule);
        right.reverse();
        let mut sentence = [self.text(by, left), text, self.text(by, right)].concat();
        sentence.pop_if(|last| Some(*last) == self.alphabet.letter_of[self.compiled.end()]);
        sentence
    }
}

/// Whether two sets of letters have one in common.
pub(super) fn intersect(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

/// The index of a symbol among the terminals and then the rules.
fn slot(terminals: usize, symbol: Symbol) -> usize {
    match symbol {
        Symbol::Terminal(terminal) => terminal.index(),
        Symbol::Rule(rule) => terminals + rule.index(),
    }
}

/// The automata of the rules without their empty text, and the rules that derive that in two ways.
fn without_empty_children(
    compiled: &CompiledGrammar,
    meter: &mut Meter,
) -> Result<(Automata, Vec<RuleId>), LimitError> {
    let old = compiled.automata();
    let (mut bodies, mut ambiguously_empty, mut edges) = (Vec::new(), Vec::new(), 0);
    for rule in old.rules() {
        let (initial, mut body) = (old.initial(rule), Body::default());
        // State 0 is a copy of the initial state that cannot end.
        for state in [initial].into_iter().chain(old.states_of(rule)) {
            let skips = after_empty_children(compiled, state);
            let exits = skips.iter().flat_map(|&state| exits(old, state)).map(|id| old.edge(id));
            let exits = exits.map(|it| (it.symbol, (1 + it.to.index() - initial.index()) as u32));
            let mut endings: Vec<_> =
                skips.iter().flat_map(|&it| old.endings(it)).copied().collect();
            if body.states() == 0 {
                ambiguously_empty.extend((endings.len() > 1).then_some(rule));
                endings.clear();
            }
            let older = body.edges.items().len();
            body.add_state(exits, endings);
            let added = body.edges.items().len() - older;
            edges += added;
            meter.spend(skips.len() + added, || edges * 4 * size_of::<Edge>())?;
        }
        bodies.push(body);
    }
    let automata = Automata::new(&bodies, old.terminal_count());
    Ok((trim(automata, compiled.root()), ambiguously_empty))
}

/// The states that empty children lead to from `state`. One with several paths is listed twice.
fn after_empty_children(compiled: &CompiledGrammar, state: StateId) -> Vec<StateId> {
    let (mut next, mut found) = (vec![state], Vec::new());
    let mut paths = FxHashMap::<StateId, usize>::default();
    while let Some(state) = next.pop() {
        let paths = paths.entry(state).or_default();
        *paths += 1;
        // Two paths already make an ambiguity, and a loop of empty children has endless ones.
        if *paths <= 2 {
            found.push(state);
            let calls = compiled.automata().calls(state).iter();
            next.extend(calls.filter(|it| compiled.nullable().rule(it.symbol)).map(|it| it.to));
        }
    }
    found
}

/// For each terminal its letters, without those that an earlier letter can always stand in for.
fn distinct_letters(
    automata: &Automata,
    alphabet: &Alphabet,
    uses: &Lists<EdgeId>,
) -> Lists<LetterId> {
    let (mut seen, mut pairs) = (FxHashSet::default(), Vec::new());
    for (index, letter) in alphabet.letters.iter().enumerate() {
        let edges = letter.terminals.iter().flat_map(|terminal| uses.get(terminal.index()));
        let mut moves: Vec<_> =
            edges.map(|&id| automata.edge(id)).map(|it| (it.from, it.to)).collect();
        moves.sort_unstable();
        if seen.insert(moves) {
            pairs.extend(letter.terminals.iter().map(|it| (it.index(), LetterId::new(index))));
        }
    }
    Lists::group(automata.terminal_count(), pairs)
}
