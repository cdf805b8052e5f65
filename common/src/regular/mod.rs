//! Regular expressions over numbered letters, and their derivatives.
//!
//! The derivative of an expression by a letter matches what may follow that letter (Brzozowski
//! 1964). Here it is kept as a set of partial derivatives (Antimirov 1996), so there are finitely
//! many and equal ones are recognised by their ids. Over characters they are the states of the
//! lexer, and over grammar symbols the states of a rule.

mod dfa;
mod first;
mod non_greedy;
mod terms;

pub use dfa::{Allowance, Dfa, Transition};
pub use non_greedy::{END_OF_TEXT, NON_GREEDY};
pub use terms::{Letters, Move, SetId, Term, TermId, Terms, Thread, contains};
