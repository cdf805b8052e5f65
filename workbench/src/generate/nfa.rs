//! Texts that a pattern matches: its shortest ones, and random ones.

use std::collections::{BTreeMap, VecDeque};
use std::iter::repeat_n;

use rustc_hash::FxHashMap;
use spinney_common::LimitError;
use spinney_common::internal::Meter;
use spinney_common::internal::regular::{Allowance, Letters, TermId, Terms, Thread};
use spinney_common::internal::store::{Lists, Rng};

use crate::plain::{PLAIN, plainest};

const NEVER: usize = usize::MAX;
const PRINTABLE: (char, char) = (' ', '~');

/// The most characters by which a random text strays from the shortest way to its end.
const LONGEST_DETOUR: usize = 12;

/// The automaton of a pattern's partial derivatives, which unlike a DFA stays small. State 0 is the
/// start, and does not accept, since no token is empty.
#[derive(Debug)]
pub(super) struct PatternNfa {
    sets: Lists<Letters>,
    /// For each state, the set and the target of each move.
    moves: Lists<(usize, usize)>,
    /// For each state, the fewest characters that lead to an accepting one.
    distance: Vec<usize>,
}

impl PatternNfa {
    pub(super) fn new(
        terms: &mut Terms,
        term: TermId,
        allowance: &mut Allowance,
    ) -> Result<Self, LimitError> {
        let (mut sets, mut moves) = (Lists::default(), Lists::default());
        let (mut set_ids, mut state_ids) = (FxHashMap::default(), FxHashMap::default());
        let (mut states, mut derived) = (vec![term], Vec::new());
        while let Some(&term) = states.get(moves.count()) {
            terms.derive(&[Thread { tag: 0, term }], &mut derived);
            allowance.spend(derived.len())?;
            moves.push(derived.drain(..).map(|step| {
                let letters = || sets.push(terms.letters(step.on).iter().copied());
                let state = || {
                    states.push(step.rest.term);
                    states.len() - 1
                };
                let set = *set_ids.entry(step.on).or_insert_with(letters);
                (set, *state_ids.entry(step.rest.term).or_insert_with(state))
            }));
        }

        let edges = |from| moves.get(from).iter().map(move |&(_, to)| (to, from));
        let sources = Lists::group(states.len(), (0..states.len()).flat_map(edges));
        let accepting = (1..states.len()).filter(|&state| terms.is_nullable(states[state]));
        let mut queue: VecDeque<_> = accepting.map(|state| (state, 0)).collect();
        let mut distance = vec![NEVER; states.len()];
        while let Some((state, steps)) = queue.pop_front() {
            if distance[state] == NEVER {
                distance[state] = steps;
                queue.extend(sources.get(state).iter().map(|&source| (source, steps + 1)));
            }
        }
        Ok(Self { sets, moves, distance })
    }

    /// Its first `most` texts: the shorter first, and then the plainer.
    ///
    /// Each round searches for one length, and only along prefixes of texts no longer than that.
    pub(super) fn shortest(
        &self,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<String>, LimitError> {
        let (mut found, mut length) = (Vec::new(), self.distance[0]);
        while length != NEVER {
            let mut next_length = NEVER;
            let mut prefix = Vec::new();
            let mut path = vec![self.steps(&[0], most).into_iter()];
            while let Some(steps) = path.last_mut() {
                let Some(((_, c), states)) = steps.next() else {
                    path.pop();
                    prefix.pop();
                    continue;
                };
                let distance = states.iter().map(|&state| self.distance[state]).min();
                let least = distance.unwrap_or(NEVER).saturating_add(prefix.len() + 1);
                if least > length {
                    next_length = next_length.min(least);
                    continue;
                }
                prefix.push(c);
                if prefix.len() == length {
                    found.push(prefix.iter().collect());
                    if found.len() == most {
                        return Ok(found);
                    }
                }
                let steps = self.steps(&states, most);
                meter.spend(32 * (1 + steps.len()), || path.len() * most * 64)?;
                path.push(steps.into_iter());
            }
            length = next_length;
        }
        Ok(found)
    }

    /// The plainest characters that can come next, and the states that each leads to.
    fn steps(&self, states: &[usize], most: usize) -> BTreeMap<(usize, char), Vec<usize>> {
        let mut steps = BTreeMap::<_, Vec<_>>::new();
        for &(set, to) in states.iter().flat_map(|&state| self.moves.get(state)) {
            let mut characters: Vec<_> = characters(self.sets.get(set)).take(most).collect();
            let fold = |&(_, c): &(usize, char)| c.to_uppercase().flat_map(char::to_lowercase);
            if characters.iter().all(|c| fold(c).eq(fold(&characters[0]))) {
                characters.truncate(1);
            }
            characters.into_iter().for_each(|c| steps.entry(c).or_default().push(to));
        }
        for states in steps.values_mut() {
            states.sort_unstable();
            states.dedup();
        }
        steps
    }

    /// A random text, of printable ASCII wherever the pattern allows.
    pub(super) fn sample(&self, rng: &mut Rng) -> Option<String> {
        let (mut text, mut state) = (String::new(), 0);
        let mut detour = rng.below(LONGEST_DETOUR + 1);
        loop {
            let distance = self.distance[state];
            let moves =
                self.moves.get(state).iter().filter(|&&(_, to)| {
                    self.distance[to] < if detour > 0 { NEVER } else { distance }
                });
            // A class is likelier than one character, so that escapes do not crowd out plain text.
            let weight = |set| within(self.sets.get(set), PRINTABLE).take(10).count().max(1);
            let moves: Vec<_> = moves.flat_map(|it| repeat_n(it, weight(it.0))).collect();
            if moves.is_empty() || distance == 0 && rng.below(4) == 0 {
                return (distance == 0).then_some(text);
            }
            let &(set, to) = moves[rng.below(moves.len())];
            let set = self.sets.get(set);
            let mut choices: Vec<_> = within(set, PRINTABLE).collect();
            if choices.is_empty() {
                choices.extend(characters(set).map(|(_, c)| c).take(32));
            }
            text.push(*choices.get(rng.below(choices.len().max(1)))?);
            detour -= usize::from(self.distance[to] >= distance);
            state = to;
        }
    }
}

/// The characters of a set, the plainest first, each after its place in [`PLAIN`].
fn characters(set: &[Letters]) -> impl Iterator<Item = (usize, char)> {
    PLAIN.iter().enumerate().flat_map(move |(rank, &range)| {
        let ranked = within(set, range).map(move |c| (rank, c));
        ranked.filter(|&(rank, c)| plainest((c.into(), c.into())) == Some((rank, c)))
    })
}

fn within(set: &[Letters], (from, to): (char, char)) -> impl Iterator<Item = char> {
    let (from, to) = (u32::from(from), u32::from(to));
    let ranges = set.iter().take_while(move |&&(first, _)| first <= to);
    ranges.flat_map(move |&(first, last)| first.max(from)..=last.min(to)).filter_map(char::from_u32)
}
