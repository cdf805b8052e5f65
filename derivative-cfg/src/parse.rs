//! One input: a derivative for each token, and now and then a collection of dead nodes.

use bumpalo::Bump;
use spinney_common::engine::{Goal, Run, Work};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{StateId, TokenClass};
use spinney_common::internal::store::Marks;
use spinney_common::{Forest, LimitError, Limits};

use crate::Derivative;
use crate::derive::Deriver;
use crate::language::{Context, Focus, Heap, Language};
use crate::memo::Memo;
use crate::trace::{Link, Trace};

/// Below this many bytes an arena is not worth collecting, and it stays in the processor's cache.
const SMALL_ARENA: usize = 128 << 10;

pub(crate) struct Parse<'e> {
    engine: &'e Derivative,
    heap: Heap,
    /// The empty arena that the next collection copies into.
    spare: Bump,
    collect_at: usize,
    memo: Memo,
    trace: Trace,
    meter: Meter,
    position: u32,
    contexts: usize,
}

impl<'e> Parse<'e> {
    pub(crate) fn new(engine: &'e Derivative, goal: Goal, limits: &Limits) -> Self {
        let automata = engine.grammar.automata();
        let state = automata.initial(engine.grammar.root());
        let heap = Heap::new(Bump::new(), |arena| {
            let whole = Focus { state, context: Context::new(arena, 0), link: Link::NONE };
            Language { foci: vec![whole], ..Language::default() }
        });
        Self {
            engine,
            heap,
            spare: Bump::new(),
            collect_at: SMALL_ARENA,
            memo: Memo::new(automata),
            trace: Trace::new(goal == Goal::Forest),
            meter: Meter::new(limits),
            position: 0,
            contexts: 0,
        }
    }

    /// Derives by a token, and moves on if anything is left. Also returns the states reached.
    fn derive(&mut self, token: Option<&[TerminalId]>) -> Result<(bool, Vec<StateId>), LimitError> {
        let mark = self.trace.mark();
        let (accepted, reached) = self.heap.with_dependent_mut(|arena, language| {
            let mut deriver = Deriver {
                grammar: &self.engine.grammar,
                arena,
                language,
                memo: &mut self.memo,
                trace: &mut self.trace,
                position: self.position,
                token,
                reached: Vec::new(),
                steps: 0,
            };
            deriver.run();
            deriver.compact(&self.engine.tail_calls);
            let Deriver { steps, reached, .. } = deriver;
            self.meter.count(steps);
            self.contexts += language.opened.len();
            let accepted = !language.next.is_empty();
            if accepted {
                std::mem::swap(&mut language.foci, &mut language.next);
            }
            (accepted, reached)
        });
        if accepted {
            self.position += 1;
        } else {
            self.trace.rewind(mark);
        }
        if self.arena_in_use() > self.collect_at {
            self.collect();
        }
        if self.meter.count(1) {
            self.meter.check(self.bytes())?;
            self.trace.stay_ahead();
            if self.trace.is_full() || self.memo.round > u32::MAX - (1 << 20) {
                return Err(LimitError::Size);
            }
        }
        Ok((accepted, reached))
    }

    fn arena_in_use(&self) -> usize {
        let arena = self.heap.borrow_owner();
        arena.allocated_bytes() - arena.chunk_capacity()
    }

    /// Moves the live graph to the spare arena. It must then triple before the next collection,
    /// so copying costs a constant for each node made.
    #[cold]
    fn collect(&mut self) {
        let spare = std::mem::take(&mut self.spare);
        let copy =
            Heap::new(spare, |arena| self.heap.with_dependent(|_, old| old.copy_into(arena)));
        self.spare = std::mem::replace(&mut self.heap, copy).into_owner();
        self.spare.reset();
        self.collect_at = SMALL_ARENA.max(3 * self.arena_in_use());
    }

    fn heap_bytes(&self) -> usize {
        self.heap.borrow_owner().allocated_bytes()
            + self.spare.allocated_bytes()
            + self.memo.bytes()
    }

    fn bytes(&self) -> usize {
        self.heap_bytes() + self.trace.bytes()
    }
}

impl Run for Parse<'_> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        let terminals = self.engine.grammar.terminals(token);
        Ok(self.derive(Some(&terminals))?.0)
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let grammar = &self.engine.grammar;
        let (_, reached) = self.derive(None)?;
        Ok(grammar.first_terminals(reached, &mut Marks::new(grammar.automata().states().len())))
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        let grammar = &self.engine.grammar;
        let automata = grammar.automata();
        let ends_root = |it: &&Focus<'_>| {
            automata.is_final(it.state) && automata.rule_of(it.state) == grammar.root()
        };
        let link = self
            .heap
            .with_dependent(|_, language| language.foci.iter().find(ends_root).map(|it| it.link));
        let held = self.heap_bytes();
        let Some((mut chart, root)) = link.and_then(|link| self.trace.chart(automata, link, held))
        else {
            return Ok(None);
        };
        Forest::read(grammar, &mut chart, root, self.position, &mut self.meter).map(Some)
    }

    fn work(&self) -> Work {
        self.meter
            .work(self.bytes(), vec![("contexts", self.contexts), ("links", self.trace.len())])
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
