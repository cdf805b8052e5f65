//! Parsing with derivatives.
//!
//! The derivative of a language by a token is the set of ways to go on after that token, so an
//! input is a sentence when deriving by each token in turn, and by its end, leaves something. A
//! context-free language is a cyclic graph. Its derivative is built lazily, with one memo entry in
//! each node so that cycles end and work is shared; nullability is a least fixed point over the
//! grammar; FIRST and FOLLOW prune what cannot match; and `ε · L` is compacted to `L`. The graph is
//! held at a focus, as a zipper, so a token's cost does not grow with the depth of nesting.
//!
//! Time is linear on most deterministic inputs and cubic at worst. Nothing is learnt between inputs
//! and nothing is prepared, so choose it when a grammar is used once, or to study the method.
//!
//! ```
//! use spinney_derivative_cfg::Derivative;
//! use spinney_derivative_cfg::common::engine::{CompiledGrammar, Engine, Goal};
//! use spinney_derivative_cfg::common::grammar::{Expr, Grammar};
//! use spinney_derivative_cfg::common::Limits;
//!
//! let mut builder = Grammar::builder();
//! let (list, x) = (builder.rule("list"), builder.literal("x"));
//! builder.alternative(list, Expr::sequence([list.into(), x.into()]));
//! builder.alternative(list, Expr::from(x));
//! let grammar = CompiledGrammar::new(&builder.build()?, &Limits::new())?;
//!
//! let engine = Derivative::new(&grammar);
//! let mut run = engine.start(Goal::Verdict, &Limits::new());
//! assert_eq!(run.expected()?, [x]);
//! assert!(run.feed(x.into())?);
//! assert_eq!(run.expected()?, [x, grammar.end()]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It follows Might, Darais and Spiewak, "Parsing with derivatives" (2011); Adams, Hollenbeck and
//! Might, "On the complexity and performance of parsing with derivatives" (2016); and Darragh and
//! Adams, "Parsing with zippers" (2020).

mod derive;
mod language;
mod memo;
mod parse;
mod trace;

pub use spinney_common as common;
use spinney_common::Limits;
use spinney_common::engine::{CompiledGrammar, Engine, Goal, Run};
use spinney_common::internal::analysis::right_recursion;

/// The derivative engine for one grammar.
#[derive(Debug)]
pub struct Derivative {
    grammar: CompiledGrammar,
    /// For each edge, whether it is a recursive call after which its rule can only end.
    tail_calls: Vec<bool>,
}

impl Derivative {
    /// An engine for `grammar`.
    pub fn new(grammar: &CompiledGrammar) -> Self {
        use spinney_common::grammar::Symbol::Rule;
        let automata = grammar.automata();
        let recursion = right_recursion(automata, grammar.nullable());
        let tail_calls = automata.edges().iter().map(|edge| {
            let caller = automata.rule_of(edge.to).index();
            matches!(edge.symbol, Rule(callee) if recursion.together(callee.index(), caller))
                && automata.scans(edge.to).is_empty()
                && automata.calls(edge.to).is_empty()
        });
        Self { grammar: grammar.clone(), tail_calls: tail_calls.collect() }
    }
}

impl Engine for Derivative {
    fn start(&self, goal: Goal, limits: &Limits) -> Box<dyn Run + '_> {
        Box::new(parse::Parse::new(self, goal, limits))
    }
}
