//! Hopcroft's minimisation, on sets of characters.
//!
//! States begin in two blocks, those that accept and the others. A *splitter* is a block, and it
//! parts two states if different characters lead from them into it. All characters are tried at
//! once, so the size of the alphabet costs nothing. Of the pieces of a block, the largest need not
//! become a splitter, so each state is in O(log n) splitters.

use spinney_common::internal::store::{Interner, Lists};

use super::graph::{Graph, Numbering, merge_ranges};

pub(super) fn minimize(dfa: &Graph) -> Graph {
    let Partition { blocks, block_of, .. } = equivalent_states(dfa);
    let (mut minimal, mut states) = (Graph::default(), Numbering::starting_with(block_of[0]));
    while let Some(&block) = states.keys.get(minimal.states()) {
        // The start speaks for its block, and elsewhere the state with the fewest partial
        // derivatives.
        let plainness = |&&state: &&usize| (state != 0, dfa.threads.get(state).len(), state);
        let Some(&state) = blocks[block].iter().min_by_key(plainness) else { break };
        let ranges =
            dfa.edges.get(state).iter().flat_map(|edge| {
                dfa.sets.get(edge.on).iter().map(|&range| (block_of[edge.to], range))
            });
        let (threads, accepts) = (dfa.threads.get(state), dfa.accepts[state]);
        minimal.add_state(threads, accepts, ranges.collect(), |block, _| states.number(block));
    }
    minimal
}

fn equivalent_states(dfa: &Graph) -> Partition {
    let edges = |from| dfa.edges.get(from).iter().map(move |edge| (edge.to, (from, edge.on)));
    let incoming = Lists::group(dfa.states(), (0..dfa.states()).flat_map(edges));

    let mut partition = Partition::new(dfa.states());
    partition.split(0, vec![(0..dfa.states()).filter(|&state| dfa.accepts[state]).collect()]);
    // With no dead state, neither of the first blocks follows from the other.
    let mut splitters = Vec::from_iter(0..partition.blocks.len());
    while let Some(splitter) = splitters.pop() {
        let members = partition.blocks[splitter].iter();
        let mut edges: Vec<_> = members.flat_map(|&state| incoming.get(state)).collect();
        edges.sort_unstable();

        // Each state that leads into the splitter, after its block and the characters that do.
        let mut sets = Interner::default();
        let sources = edges.chunk_by(|a, b| a.0 == b.0).map(|edges| {
            let mut ranges =
                Vec::from_iter(edges.iter().flat_map(|it| dfa.sets.get(it.1)).copied());
            ranges.sort_unstable();
            let state = edges[0].0;
            (partition.block_of[state], sets.intern(&merge_ranges(ranges)), state)
        });
        let mut sources: Vec<_> = sources.collect();
        sources.sort_unstable();

        let known = partition.blocks.len();
        for block in sources.chunk_by(|a, b| a.0 == b.0) {
            let pieces = block.chunk_by(|a, b| a.1 == b.1);
            let pieces = pieces.map(|piece| piece.iter().map(|it| it.2).collect());
            partition.split(block[0].0, pieces.collect());
        }
        splitters.extend(known..partition.blocks.len());
    }
    partition
}

struct Partition {
    blocks: Vec<Vec<usize>>,
    block_of: Vec<usize>,
    /// Where each state stands in its block.
    position: Vec<usize>,
}

impl Partition {
    fn new(states: usize) -> Self {
        let all = Vec::from_iter(0..states);
        Self { blocks: vec![all.clone()], block_of: vec![0; states], position: all }
    }

    /// Splits a block into `pieces` and the rest, in time proportional to the pieces. The largest
    /// keeps the block's number, and the others get new ones.
    fn split(&mut self, block: usize, mut pieces: Vec<Vec<usize>>) {
        for &state in pieces.iter().flatten() {
            debug_assert_eq!(self.blocks[block][self.position[state]], state);
            let (members, position) = (&mut self.blocks[block], self.position[state]);
            members.swap_remove(position);
            if let Some(&moved) = members.get(position) {
                self.position[moved] = position;
            }
        }
        for piece in &mut pieces {
            if piece.len() > self.blocks[block].len() {
                std::mem::swap(piece, &mut self.blocks[block]);
                self.index(block);
            }
        }
        for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
            self.blocks.push(piece);
            self.index(self.blocks.len() - 1);
        }
    }

    fn index(&mut self, block: usize) {
        for (position, &state) in self.blocks[block].iter().enumerate() {
            (self.block_of[state], self.position[state]) = (block, position);
        }
    }
}
