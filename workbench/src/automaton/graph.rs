//! The states and edges of an automaton.

use spinney_common::internal::regular::{Letters, Thread};
use spinney_common::internal::store::{Interner, Lists};

/// The characters from the first to the second, both included.
pub(super) type Characters = (char, char);

/// State 0 is the start, and the others are numbered as a breadth-first search meets them. Every
/// state leads to one that accepts, unless nothing matches at all.
#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    /// For each state, one edge to each state that it leads to, in the order of their characters.
    pub(super) edges: Lists<Edge>,
    /// For each state, the partial derivatives that it stands for.
    pub(super) threads: Lists<Thread>,
    pub(super) accepts: Vec<bool>,
    /// Each is in the form that [`merge_ranges`] gives.
    pub(super) sets: Interner<Characters>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// An index into [`Graph::sets`].
    pub(super) on: usize,
    pub(super) to: usize,
}

impl Graph {
    pub(super) fn states(&self) -> usize {
        self.accepts.len()
    }

    /// Adds the next state. `moves` name their targets by any key, which `number` turns into a
    /// state in the order of their characters.
    pub(super) fn add_state<K: Copy + Ord>(
        &mut self,
        threads: &[Thread],
        accepts: bool,
        mut moves: Vec<(K, Characters)>,
        mut number: impl FnMut(K, char) -> usize,
    ) {
        moves.sort_unstable();
        let by_target = moves.chunk_by(|a, b| a.0 == b.0);
        let mut targets: Vec<_> = by_target
            .map(|moves| (merge_ranges(moves.iter().map(|it| it.1)), moves[0].0))
            .collect();
        targets.sort_unstable();
        let edges = targets
            .iter()
            .map(|(set, key)| Edge { on: self.sets.intern(set), to: number(*key, set[0].0) });
        self.edges.push(edges);
        self.threads.push(threads.iter().copied());
        self.accepts.push(accepts);
    }
}

/// The characters among some code points, unless all of those are surrogates.
pub(super) fn characters((first, last): Letters) -> Option<Characters> {
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last).unwrap_or('\u{d7ff}');
    (first <= last).then_some((first, last))
}

/// Joins sorted ranges that overlap or touch, so that equal sets are equal lists.
pub(super) fn merge_ranges(ranges: impl IntoIterator<Item = Characters>) -> Vec<Characters> {
    let mut set = Vec::<Characters>::new();
    for (first, last) in ranges {
        match set.last_mut() {
            Some((_, end)) if (*end..first).nth(1).is_none() => *end = last.max(*end),
            _ => set.push((first, last)),
        }
    }
    set
}

/// Gives each key the next number when it is first met.
pub(super) struct Numbering<K> {
    pub(super) keys: Vec<K>,
    numbers: rustc_hash::FxHashMap<K, usize>,
}

impl<K: Copy + Eq + std::hash::Hash> Numbering<K> {
    pub(super) fn starting_with(key: K) -> Self {
        Self { keys: vec![key], numbers: [(key, 0)].into_iter().collect() }
    }

    pub(super) fn number(&mut self, key: K) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() - 1
        })
    }
}
