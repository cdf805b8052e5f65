//! The Cocke–Younger–Kasami algorithm on rows of bits, and Chomsky normal form.
//!
//! The grammar is first converted so that every production is `A -> B C` or `A -> t`. For a variable
//! and an end, the table holds the set of starts from which the variable derives the input.
//! `A -> B C` then reads: for each start `k` of `C`, add the starts that `B` has
//! at `k` to those of `A`. One vector instruction does that for hundreds of starts. Columns are
//! filled from left to right, only for rules that the input so far predicts; when the table is dense
//! and many tokens are in hand, its tiles are filled in parallel.
//!
//! Time is at least quadratic and at most cubic, with a very small constant. Choose it for a verdict
//! on a highly ambiguous input of up to some thousands of tokens, and never for a long file.
//!
//! ```
//! use spinney_cyk::Cyk;
//! use spinney_cyk::common::engine::{CompiledGrammar, Engine, Goal};
//! use spinney_cyk::common::grammar::{Expr, Grammar};
//! use spinney_cyk::common::Limits;
//!
//! let mut builder = Grammar::builder();
//! let (pairs, b) = (builder.rule("pairs"), builder.literal("b"));
//! builder.alternative(pairs, Expr::sequence([pairs.into(), pairs.into()]));
//! builder.alternative(pairs, Expr::from(b));
//! let grammar = CompiledGrammar::new(&builder.build()?, &Limits::new())?;
//!
//! let engine = Cyk::new(&grammar);
//! let mut run = engine.start(Goal::Verdict, &Limits::new());
//! assert_eq!(run.feed_all(&[b.into(); 1000])?, 1000);
//! assert!(run.feed(grammar.end().into())?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It follows Younger, "Recognition and parsing of context-free languages in time n³" (1967);
//! Graham, Harrison and Ruzzo, "An improved context-free recognizer" (1980); and Lange and Leiß,
//! "To CNF or not to CNF?" (2009).

mod band;
mod forest;
mod kernel;
mod normal_form;
mod open;
mod parallel;
mod parse;
mod rows;

pub use kernel::Kernel;
pub use normal_form::chomsky_normal_form;
pub use spinney_common as common;
use std::fmt;

use spinney_common::Limits;
use spinney_common::engine::{CompiledGrammar, Engine, Goal, Run};
use spinney_common::internal::store::Lists;

use forest::Ending;
use normal_form::NormalForm;

/// The CYK engine for one grammar. It runs in parallel on the current `rayon` thread pool.
pub struct Cyk {
    form: NormalForm,
    endings: Lists<Ending>,
    kernel: Kernel,
}

impl Cyk {
    /// An engine with the fastest kernel that this processor has.
    pub fn new(grammar: &CompiledGrammar) -> Self {
        let form = NormalForm::new(grammar);
        Self { endings: Ending::of_each_rule(&form), form, kernel: Kernel::fastest() }
    }

    /// The same engine with another kernel. Only the speed changes.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }
}

impl Engine for Cyk {
    fn start(&self, goal: Goal, limits: &Limits) -> Box<dyn Run + '_> {
        Box::new(parse::Parse::new(self, goal, limits))
    }
}

impl fmt::Debug for Cyk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cyk")
            .field("grammar", &self.form.grammar)
            .field("kernel", &self.kernel)
            .finish_non_exhaustive()
    }
}
