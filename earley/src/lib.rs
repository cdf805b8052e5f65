//! Earley's algorithm, with its work on item sets memoised.
//!
//! An Earley set is kept as a short list of origins, each with an interned set of items. Every
//! operation on such sets is computed once and then looked up, so on a warm cache a token costs a
//! few look-ups, as in an LR parser whose table is built on demand. Time is linear where the input
//! is deterministic, right recursion included, quadratic at worst on an unambiguous grammar, and
//! cubic at worst on any.
//!
//! Choose it unless you have a reason not to: it is the fastest of Spinney's engines on long inputs.
//!
//! ```
//! use spinney_earley::Earley;
//! use spinney_earley::common::engine::{CompiledGrammar, Engine, Goal};
//! use spinney_earley::common::grammar::{Expr, Grammar};
//! use spinney_earley::common::Limits;
//!
//! let mut builder = Grammar::builder();
//! let (sum, plus, a) = (builder.rule("sum"), builder.literal("+"), builder.literal("a"));
//! builder.alternative(sum, Expr::sequence([sum.into(), plus.into(), sum.into()]));
//! builder.alternative(sum, Expr::from(a));
//! let grammar = CompiledGrammar::new(&builder.build()?, &Limits::new())?;
//!
//! let engine = Earley::new(&grammar);
//! let mut run = engine.start(Goal::Forest, &Limits::new());
//! for terminal in [a, plus, a, plus, a, grammar.end()] {
//!     assert!(run.feed(terminal.into())?);
//! }
//! assert_eq!(run.forest()?.unwrap().count(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It follows Earley, "An efficient context-free parsing algorithm" (1970); Leo, "A general
//! context-free parsing algorithm running in linear time on every LR(k) grammar without using
//! lookahead" (1991); and Aycock and Horspool, "Practical Earley parsing" (2002).

mod agenda;
mod cache;
mod chart;
mod dense;
mod forest;
mod leo;
mod parse;
#[doc(hidden)]
pub mod prefixes;
mod pushdown;
mod reading;
mod recognizer;
mod sets;
mod spare;
mod trace;

pub use spinney_common as common;
use std::fmt;

use spinney_common::Limits;
use spinney_common::engine::{CompiledGrammar, Engine, Goal, Run};
use spinney_common::internal::store::Pool;

use cache::Cache;
use parse::Parse;

/// The Earley engine for one grammar. What it learns from one input speeds up the next.
pub struct Earley {
    grammar: CompiledGrammar,
    caches: Pool<Cache>,
}

impl Earley {
    /// An engine with an empty cache.
    pub fn new(grammar: &CompiledGrammar) -> Self {
        Self { grammar: grammar.clone(), caches: Pool::default() }
    }
}

impl Engine for Earley {
    fn start(&self, goal: Goal, limits: &Limits) -> Box<dyn Run + '_> {
        let cache = self.caches.take(|| Cache::new(&self.grammar));
        Box::new(Parse::new(&self.grammar, cache, goal, limits))
    }
}

impl fmt::Debug for Earley {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Earley").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}
