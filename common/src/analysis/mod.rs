//! The classic facts about a grammar, each found in about linear time on its [`Automata`].
//!
//! [`Automata`]: crate::automata::Automata

mod cycles;
mod derives;
mod empty;
mod lookahead;
mod mentioned;
mod reach;
mod shortest;

pub use cycles::{empty_loops, left_recursion, right_recursion, unit_cycles};
pub use derives::Derives;
pub use empty::largest_empty_tree;
pub use lookahead::{FirstFollow, Lookahead};
pub use mentioned::{mentioned_terminals, sought_terminals};
pub use reach::{after_empty, reachable, trim};
pub use shortest::Shortest;
