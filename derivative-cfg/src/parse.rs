//! One input: a derivative for each token, and now and then factoring and a collection.

use bumpalo::Bump;
use spinney_common::engine::{Goal, Run, Work};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::compiled::{Moves, TokenClass};
use spinney_common::internal::store::{Marks, Pooled};
use spinney_common::internal::{Meter, Plans, Threshold};
use spinney_common::{Forest, LimitError, Limits};

use crate::derive::{Cost, Deriver};
use crate::factor::Factoring;
use crate::graph::Graph;
use crate::language::{Form, Item, Language};
use crate::trace::Trace;
use crate::{Derivative, collect, derive, factor};

/// How deep calls may nest, at a few hundred bytes of stack each.
const DEPTH: Threshold = Threshold::new(128, 2);
/// Factoring waits until derivatives have rebuilt this many nodes. Most nesting ends before that.
const REBUILT_NODES: Threshold = Threshold::new(16, 0);
/// Below this many bytes an arena is not worth collecting, and it stays in the processor's cache.
const ARENA_BYTES: Threshold = Threshold::new(256 << 10, 0);
/// A collection empties the memo too, and a verdict's lasts for many tokens.
const VERDICT_ARENAS: usize = 6;

/// All that points into the arena.
struct Live<'a> {
    /// What may follow the tokens read so far.
    language: Language<'a>,
    graph: Graph<'a>,
    deriving: derive::Scratch<'a>,
    factoring: factor::Scratch<'a>,
}

impl<'a> Live<'a> {
    fn new(
        arena: &'a Bump,
        states: usize,
        language: impl FnOnce(&mut Graph<'a>) -> Language<'a>,
    ) -> Self {
        let mut graph = Graph::new(arena, states);
        let language = language(&mut graph);
        graph.made = 0;
        Self { language, graph, deriving: Default::default(), factoring: Default::default() }
    }

    /// The items that the next derivative would reach, whatever its token.
    fn front(&mut self, meter: &mut Meter) -> Vec<Item> {
        let (walk, mut next, mut items) = (self.graph.new_walk(), vec![self.language], Vec::new());
        while let Some(language) = next.pop() {
            meter.count(1);
            match language.form() {
                _ if !language.visit(walk) => {}
                Form::Empty | Form::Epsilon(_) => {}
                Form::Rest(item) => items.push(item),
                Form::Union(members) => next.extend(members),
                Form::Sequence(head, tail) => {
                    next.push(head);
                    next.extend(head.is_nullable().then_some(tail));
                }
                Form::Repetition(body) => next.push(body),
                Form::Delayed(tied) => next.extend(tied),
            }
        }
        items
    }
}

self_cell::self_cell! {
    /// A language with the arena that holds it.
    struct Heap {
        owner: Bump,
        #[not_covariant]
        dependent: Live,
    }
}

#[derive(Default)]
struct Counts {
    nodes: usize,
    delayed: usize,
    /// The most that one fixed point took.
    rounds: usize,
    factorings: usize,
    collections: usize,
}

/// What one input leaves to the next.
#[derive(Debug, Default)]
pub(crate) struct Spares {
    moves: Moves,
    plans: Plans,
    /// Empty arenas: one to begin in, and one for a collection to copy into.
    arenas: Vec<Bump>,
}

impl Spares {
    fn arena(&mut self) -> Bump {
        self.arenas.pop().unwrap_or_default()
    }

    fn recycle(&mut self, heap: Heap) {
        let mut arena = heap.into_owner();
        arena.reset();
        self.arenas.push(arena);
    }

    fn arena_bytes(&self) -> usize {
        self.arenas.iter().map(Bump::allocated_bytes).sum()
    }
}

pub(crate) struct Parse<'e> {
    engine: &'e Derivative,
    heap: Heap,
    spares: Pooled<'e, Spares>,
    /// The bytes up to which the arena is not collected.
    small_arena: usize,
    /// The bytes that the last collection wrote.
    kept: usize,
    /// Counts the derivatives, refused ones too, since the last collection.
    round: u32,
    /// The nodes rebuilt since the last factoring.
    rebuilt: usize,
    goal: Goal,
    trace: Trace,
    meter: Meter,
    counts: Counts,
}

impl<'e> Parse<'e> {
    pub(crate) fn new(engine: &'e Derivative, goal: Goal, limits: &Limits) -> Self {
        let trace = Trace::new(goal != Goal::Verdict);
        let state = engine.grammar.automata().initial(engine.grammar.root());
        let arenas = if trace.is_enabled() { 1 } else { VERDICT_ARENAS };
        let states = engine.grammar.automata().states().len();
        let (root, mut spares) = (Item::of(state), engine.spares.take(Spares::default));
        Self {
            engine,
            heap: Heap::new(spares.arena(), |arena| {
                Live::new(arena, states, |it| it.rest(root, false))
            }),
            spares,
            small_arena: (arenas * ARENA_BYTES.under(limits)).min(limits.memory() / 16),
            kept: 0,
            round: 0,
            rebuilt: 0,
            goal,
            trace,
            meter: Meter::new(limits),
            counts: Counts::default(),
        }
    }

    /// Replaces the language by its derivative, unless that is empty.
    fn derive(&mut self, class: TokenClass) -> bool {
        let token = &*self.engine.grammar.terminals(class);
        self.round += 1;
        // Nodes for a forest carry positions. Without those, a derivative holds for as long as the
        // node meets no other token.
        let stamp = if self.trace.is_enabled() { self.round } else { !(class.index() as u32) };
        let depth_left = DEPTH.under(self.meter.limits());
        let (is_taken, cost, made) = self.heap.with_dependent_mut(|_, live| {
            let mut deriver = Deriver {
                engine: self.engine,
                graph: &mut live.graph,
                scratch: &mut live.deriving,
                trace: &mut self.trace,
                moves: &mut self.spares.moves,
                class,
                token,
                lookahead: self.engine.grammar.lookahead(),
                round: self.round,
                stamp,
                depth_left,
                cost: Cost::default(),
            };
            let derivative = deriver.run(live.language);
            if !derivative.is_empty() {
                live.language = derivative;
            }
            (!derivative.is_empty(), deriver.cost, std::mem::take(&mut live.graph.made))
        });
        self.meter.count(cost.steps);
        self.counts.nodes += made;
        self.counts.delayed += cost.delayed;
        self.counts.rounds = self.counts.rounds.max(cost.rounds);
        if !is_taken {
            self.trace.forget_position();
            return false;
        }
        self.trace.next_position();

        self.rebuilt += cost.rebuilt;
        if self.rebuilt > REBUILT_NODES.under(self.meter.limits()) {
            self.factor();
        }
        true
    }

    fn factor(&mut self) {
        self.round += 1;
        self.heap.with_dependent_mut(|_, live| {
            let mut factoring = Factoring {
                engine: self.engine,
                graph: &mut live.graph,
                scratch: &mut live.factoring,
                trace: &mut self.trace,
                stamp: self.round,
                depth_left: DEPTH.under(self.meter.limits()),
                steps: 0,
            };
            live.language = factoring.run(live.language);
            self.meter.count(factoring.steps);
            self.counts.nodes += std::mem::take(&mut live.graph.made);
        });
        self.counts.factorings += 1;
        self.rebuilt = 0;
    }

    /// Collects if that is due, and holds the parse to its limits.
    #[inline]
    fn tidy(&mut self) -> Result<(), LimitError> {
        // The arena must triple between collections, so copying costs a constant for each node.
        let most = self.small_arena.max(3 * self.kept);
        let is_short_of_stamps = self.round > u32::MAX / 2
            || self.heap.with_dependent(|_, live| live.graph.is_short_of_stamps());
        if self.arena_in_use() > most || is_short_of_stamps {
            self.collect();
        }
        if self.meter.count(1) {
            if self.spares.moves.bytes() > self.meter.limits().cache() {
                self.spares.moves = Moves::default();
            }
            self.meter.check(self.bytes())?;
            self.trace.stay_ahead();
            if self.trace.is_full() {
                return Err(LimitError::Size);
            }
        }
        Ok(())
    }

    #[cold]
    fn collect(&mut self) {
        let states = self.engine.grammar.automata().states().len();
        let copy = Heap::new(self.spares.arena(), |arena| {
            Live::new(arena, states, |to| {
                self.heap.with_dependent(|_, it| collect::copy(it.language, to))
            })
        });
        self.spares.recycle(std::mem::replace(&mut self.heap, copy));
        // The new graph's table of items cost time too, in proportion to the grammar.
        self.kept = self.arena_in_use() + size_of::<Language<'_>>() * states;
        self.round = 0;
        self.counts.collections += 1;
    }

    fn arena_in_use(&self) -> usize {
        let arena = self.heap.borrow_owner();
        arena.allocated_bytes() - arena.chunk_capacity()
    }

    fn heap_bytes(&self) -> usize {
        self.heap.borrow_owner().allocated_bytes()
            + self.spares.arena_bytes()
            + self.spares.moves.bytes()
    }

    fn bytes(&self) -> usize {
        self.heap_bytes() + self.trace.bytes()
    }
}

impl Run for Parse<'_> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        let is_taken = self.derive(token);
        self.tidy().map(|()| is_taken)
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let grammar = &self.engine.grammar;
        let front = self.heap.with_dependent_mut(|_, live| live.front(&mut self.meter));
        self.tidy()?;
        let states = front.iter().map(|item| item.state).collect();
        Ok(grammar.first_terminals(states, &mut Marks::new(grammar.automata().states().len())))
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        // The root rule ends with the end of the input, so only a whole sentence leaves `ε`.
        let is_sentence = self.heap.with_dependent(|_, live| live.language.is_nullable());
        if !(is_sentence && self.trace.is_enabled()) {
            return Ok(None);
        }
        // No token comes to pass the end of the root rule.
        let front = self.heap.with_dependent_mut(|_, live| live.front(&mut self.meter));
        front.iter().filter_map(|item| item.step()).for_each(|step| self.trace.pass(step));
        let (length, held) = (self.trace.position(), self.heap_bytes());
        self.trace.with_chart(self.engine, held, |chart| {
            Forest::read(
                &self.engine.grammar,
                chart,
                (),
                length,
                self.goal,
                &mut self.spares.plans,
                &mut self.meter,
            )
            .map(Some)
        })
    }

    fn work(&self) -> Work {
        let Counts { nodes, delayed, rounds, factorings, collections } = self.counts;
        let counts = vec![
            ("nodes", nodes),
            ("delayed", delayed),
            ("rounds", rounds),
            ("factorings", factorings),
            ("collections", collections),
            ("reductions", self.trace.reduction_count()),
        ];
        self.meter.work(self.bytes(), counts)
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Drop for Parse<'_> {
    fn drop(&mut self) {
        if self.heap_bytes() + self.spares.plans.bytes() <= self.meter.limits().cache() {
            let nothing = Heap::new(Bump::new(), |arena| Live::new(arena, 0, |it| it.empty));
            self.spares.recycle(std::mem::replace(&mut self.heap, nothing));
        } else {
            *self.spares = Spares::default();
        }
    }
}
