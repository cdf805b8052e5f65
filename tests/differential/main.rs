//! The engines against each other and against an exhaustive oracle, on random grammars.
//!
//! Every run draws the same grammars. `SPINNEY_GRAMMARS=100000` draws more, and `PROPTEST_RNG_SEED=7`
//! draws others. A failure is shrunk, and printed as a grammar in Lark's notation with its input.

mod agreement;
mod deriver;
mod fast_paths;
mod inputs;
mod lexers;
mod long;
mod normal_form;
mod operators;
mod oracle;
mod patterns;
mod precedence;
mod predictive;
mod queries;
mod recovery;
mod rng;
mod run;
mod sketch;
mod strategy;
mod trees;
