//! Parsing with derivatives.
//!
//! The derivative of a language by a token is the set of ways to go on after that token. So an
//! input is a sentence when deriving by each token in turn leaves a language that is nullable. A
//! context-free language is a cyclic graph, and three ideas make Brzozowski's equations work on it:
//!
//! - **Laziness.** A tail is not derived until its head is nullable, and a derivative that is asked
//!   for too early is a delayed node.
//! - **Memoisation.** Each node is derived once for a token, which shares work and ties cycles.
//! - **Fixed points.** Whether a new node is nullable, and whether it is empty, is the least
//!   solution of its equations.
//!
//! Compaction keeps the graph small, and factoring keeps a token's cost from growing with the depth
//! of nesting. Time is linear on most deterministic inputs and cubic at worst. Choose it to study the
//! method, or to check another engine.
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
//! It follows Brzozowski, "Derivatives of regular expressions" (1964); Might, Darais and Spiewak,
//! "Parsing with derivatives" (2011); and Adams, Hollenbeck and Might, "On the complexity and
//! performance of parsing with derivatives" (2016).

mod collect;
mod derive;
mod factor;
mod fixed_point;
mod graph;
mod language;
mod parse;
mod trace;

pub use spinney_common as common;
use std::fmt;

use spinney_common::Limits;
use spinney_common::engine::{CompiledGrammar, Engine, Goal, Run};
use spinney_common::grammar::{RuleId, Symbol};
use spinney_common::internal::analysis::right_recursion;
use spinney_common::internal::compiled::{EdgeId, StateId};
use spinney_common::internal::store::Pool;

/// The derivative engine for one grammar.
pub struct Derivative {
    grammar: CompiledGrammar,
    /// By state.
    is_last: Vec<bool>,
    /// By edge.
    is_tail_call: Vec<bool>,
    /// By rule.
    has_tail_call: Vec<bool>,
    spares: Pool<parse::Spares>,
}

impl Derivative {
    /// An engine for `grammar`.
    pub fn new(grammar: &CompiledGrammar) -> Self {
        let automata = grammar.automata();
        let is_last: Vec<_> = automata.states().map(|state| !automata.has_exits(state)).collect();

        let recursion = right_recursion(automata, grammar.nullable());
        let mut has_tail_call = vec![false; automata.rules().len()];
        let is_tail_call = automata.edges().iter().map(|edge| {
            let caller = automata.rule_of(edge.to);
            let is_tail_call = is_last[edge.to]
                && matches!(edge.symbol, Symbol::Rule(it) if recursion.together(it.index(), caller.index()));
            has_tail_call[caller] |= is_tail_call;
            is_tail_call
        });
        let is_tail_call = is_tail_call.collect();
        Self {
            grammar: grammar.clone(),
            is_last,
            is_tail_call,
            has_tail_call,
            spares: Pool::default(),
        }
    }

    /// Whether a rule can only end at `state`.
    #[inline(always)]
    fn is_last(&self, state: StateId) -> bool {
        self.is_last[state]
    }

    /// Whether an edge is a recursive call after which its rule can only end.
    #[inline(always)]
    fn is_tail_call(&self, edge: EdgeId) -> bool {
        self.is_tail_call[edge]
    }

    #[inline(always)]
    fn has_tail_call(&self, rule: RuleId) -> bool {
        self.has_tail_call[rule]
    }
}

impl Engine for Derivative {
    fn start(&self, goal: Goal, limits: &Limits) -> Box<dyn Run + '_> {
        Box::new(parse::Parse::new(self, goal, limits))
    }
}

impl fmt::Debug for Derivative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivative").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}
