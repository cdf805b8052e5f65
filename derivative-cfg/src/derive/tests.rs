//! Each idea of the algorithm at work, on languages that are put together by hand.

use bumpalo::Bump;
use spinney_common::Limits;
use spinney_common::engine::CompiledGrammar;
use spinney_common::grammar::{Expr, Grammar, RuleId, TerminalId};

use super::*;
use crate::language::Holds;

/// The terminal `a`.
const A: TerminalId = TerminalId::new(0);

/// The rules `start -> plain | list`, `plain -> a`, `list -> more | a` and `more -> list a`.
fn engine() -> (Derivative, [RuleId; 2]) {
    let mut builder = Grammar::builder();
    let a = builder.literal("a");
    let [start, plain, list, more] = ["start", "plain", "list", "more"].map(|it| builder.rule(it));
    builder.alternative(start, Expr::choice([plain.into(), list.into()]));
    builder.alternative(plain, Expr::from(a));
    builder.alternative(list, Expr::choice([more.into(), a.into()]));
    builder.alternative(more, Expr::sequence([list.into(), a.into()]));
    let grammar = CompiledGrammar::new(&builder.build().unwrap(), &Limits::new()).unwrap();
    (Derivative::new(&grammar), [plain, list])
}

struct Bench<'a> {
    engine: &'a Derivative,
    graph: Graph<'a>,
    round: u32,
}

impl<'a> Bench<'a> {
    fn new(engine: &'a Derivative, arena: &'a Bump) -> Self {
        Self {
            engine,
            graph: Graph::new(arena, engine.grammar.automata().states().len()),
            round: 0,
        }
    }

    /// A node of its own for a rule.
    fn rule(&mut self, rule: RuleId) -> Language<'a> {
        let state = self.engine.grammar.automata().initial(rule);
        self.graph.node(Form::Rest(Item::of(state)), Holds::Strings)
    }

    /// The derivative by `a`. The language is made a head, so that it gets a memo entry.
    fn derive(&mut self, language: Language<'a>, depth_left: usize) -> (Language<'a>, Cost) {
        self.round += 1;
        let whole =
            self.graph.node(Form::Sequence(language, self.graph.epsilon), language.holds.get());
        let mut deriver = Deriver {
            engine: self.engine,
            graph: &mut self.graph,
            scratch: &mut Scratch::default(),
            trace: &mut Trace::new(false),
            moves: &mut Moves::default(),
            class: A.into(),
            token: &[A],
            lookahead: self.engine.grammar.lookahead(),
            round: self.round,
            stamp: self.round,
            depth_left,
            cost: Cost::default(),
        };
        (deriver.run(whole), deriver.cost)
    }

    fn was_forced(&self, language: Language<'a>) -> bool {
        language.derived_in.get() >= self.round
    }
}

#[test]
fn a_tail_is_forced_only_when_its_head_is_nullable() {
    let ((engine, [plain, _]), arena) = (engine(), Bump::new());
    let mut bench = Bench::new(&engine, &arena);
    let (head, tail) = (bench.rule(plain), bench.rule(plain));

    let sequence = bench.graph.sequence(head, tail);
    let (derivative, _) = bench.derive(sequence, 100);
    assert!(bench.was_forced(head) && !bench.was_forced(tail));
    assert!(derivative.is(tail), "ε · tail is compacted to the tail itself");

    let optional = bench.graph.either(head, bench.graph.epsilon);
    let sequence = bench.graph.sequence(optional, tail);
    let (derivative, _) = bench.derive(sequence, 100);
    assert!(bench.was_forced(tail) && derivative.is_nullable());
}

#[test]
fn the_memo_ties_the_cycle_of_mutual_left_recursion() {
    let ((engine, [_, list]), arena) = (engine(), Bump::new());
    let mut bench = Bench::new(&engine, &arena);
    let language = bench.graph.rest(Item::of(engine.grammar.automata().initial(list)), false);
    let (derivative, cost) = bench.derive(language, 100);

    // D(list) = ε ∪ D(list) · a
    assert_eq!(cost.delayed, 1);
    let Form::Union(&[first, second]) = derivative.form() else { panic!("no union of two") };
    let Form::Sequence(head, _) = second.form() else { panic!("no sequence") };
    assert!(first.is_epsilon());
    assert!(matches!(head.form(), Form::Delayed(Some(tied)) if tied.is(derivative)));
}

#[test]
fn nullability_round_a_cycle_takes_a_second_round() {
    let ((engine, [plain, _]), arena) = (engine(), Bump::new());
    let mut bench = Bench::new(&engine, &arena);
    let a = bench.rule(plain);

    // X = X · a* ∪ a, which is not nullable.
    let (x, many) = (bench.graph.delayed(), bench.graph.repetition(a));
    let longer = bench.graph.sequence(x, many);
    let definition = bench.graph.either(longer, a);
    bench.graph.tie(x, definition);
    bench.graph.fixed_point.solve();
    assert!(!x.is_nullable() && !longer.is_nullable());

    // D(X) = D(X) · a* ∪ ε. The sequence is made while D(X) is delayed, and so is taken for empty.
    let (derivative, cost) = bench.derive(x, 100);
    assert_eq!(cost.rounds, 2);
    assert!(derivative.is_nullable() && longer.derivative.get().unwrap().is_nullable());
}

#[test]
fn a_cycle_that_never_ends_is_empty() {
    let ((engine, [plain, _]), arena) = (engine(), Bump::new());
    let mut bench = Bench::new(&engine, &arena);
    let a = bench.rule(plain);

    // X = X · ε' ∪ a has just the string `a`, so its second derivative is D = D · ε'.
    let (x, nothing_more) = (bench.graph.delayed(), bench.graph.repetition(bench.graph.empty));
    let longer = bench.graph.sequence(x, nothing_more);
    let definition = bench.graph.either(longer, a);
    bench.graph.tie(x, definition);
    bench.graph.fixed_point.solve();

    let (once, _) = bench.derive(x, 100);
    let (twice, cost) = bench.derive(once, 100);
    assert!(once.is_nullable() && twice.is_empty());
    assert_eq!(cost.delayed, 1);
}

#[test]
fn a_graph_deeper_than_the_stack_is_derived_in_pieces() {
    let ((engine, [plain, _]), arena) = (engine(), Bump::new());
    let mut bench = Bench::new(&engine, &arena);
    let a = bench.rule(plain);
    let many = bench.graph.repetition(a);
    let deep = (0..500_000).fold(a, |head, _| bench.graph.sequence(head, many));
    let (derivative, cost) = bench.derive(deep, 100);
    assert!(derivative.is_nullable());
    assert!(cost.delayed >= 500_000 / 100);
}
