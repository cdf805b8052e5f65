//! Every sentence, one length after another.
//!
//! The search goes letter by letter, and follows all derivations of a prefix at once, as Earley's
//! algorithm does. So it meets a sentence once, however many trees that has. Each call of a rule is
//! told where to end, and only where it can, so every prefix leads to a sentence.
//!
//! For `B -> ε | ( B ) B` and the length 4, the first position can only be `(`. At the second, the
//! inner `B` can have length 2 or 0, which offers `(` and `)`. The first gives `(())`. The search
//! then backs up to the last position with an untried letter, and gives `()()`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::LimitError;
use spinney_common::grammar::{Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{CompiledGrammar, StateId};

use super::language::Language;
use super::lengths::Lengths;
use super::{Attempt, TokenWriter};

/// A state, and the index of the call that it is in.
type Item = (StateId, usize);

/// A rule that was called for one span.
struct Call {
    end: u32,
    /// Where its callers go on.
    returns: Vec<Item>,
}

/// One position of the current sentence.
struct Position {
    /// The letters not yet tried here and where each leads, the next on top.
    untried: Vec<(TerminalId, Item)>,
    letter: TerminalId,
    /// The number of calls that start here or before.
    calls: usize,
    /// About how many bytes it and the positions before it take, with their calls.
    bytes: usize,
}

pub(super) struct Enumerator {
    /// The text of each letter, in rising order: tokens, or else characters.
    letters: Vec<String>,
    /// For a letter that stands for all the texts of a terminal, that terminal.
    samples: FxHashMap<TerminalId, TerminalId>,
    /// The sentences in which a sample had to be changed. Only these could come twice.
    changed: FxHashSet<String>,
    lengths: Lengths,
    /// The lengths that are yet to be begun.
    untried: std::ops::RangeInclusive<u64>,
    length: usize,
    positions: Vec<Position>,
    calls: Vec<Call>,
}

impl Enumerator {
    pub(super) fn new(compiled: &CompiledGrammar, writer: &TokenWriter, most: Option<u64>) -> Self {
        let counts_characters = writer.counts_characters;
        let split = |text: &String| match counts_characters {
            true => text.chars().map(String::from).collect(),
            false => vec![text.clone()],
        };
        let terminals = || compiled.grammar().terminals().map(|(id, _)| id);
        let mut letters: Vec<_> =
            terminals().flat_map(|it| writer.listed(it)).flat_map(split).collect();
        letters.sort_unstable();
        letters.dedup();
        let letter = |text: &String| TerminalId::new(letters.partition_point(|it| it < text));
        let spell = |text| split(text).iter().map(letter).map(Symbol::from).collect();
        let lexemes = |terminal| writer.listed(terminal).iter().map(spell).collect();
        let language = Arc::new(Language::new(compiled, letters.len(), lexemes));
        let sample = |terminal| match writer.listed(terminal) {
            [only] if writer.substitutes(terminal).nth(1).is_some() => {
                Some((letter(only), terminal))
            }
            _ => None,
        };
        let last = language.longest().min(most.unwrap_or(u64::MAX));
        Self {
            samples: terminals().filter(|_| !counts_characters).filter_map(sample).collect(),
            changed: FxHashSet::default(),
            untried: language.shortest().unwrap_or(1)..=last,
            lengths: Lengths::new(language),
            length: 0,
            positions: Vec::new(),
            calls: Vec::new(),
            letters,
        }
    }

    pub(super) fn next(
        &mut self,
        writer: &TokenWriter,
        meter: &mut Meter,
    ) -> Result<Option<Attempt>, LimitError> {
        if !self.advance(meter)? {
            return Ok(None);
        }
        let letters = &self.letters;
        let meant = || self.positions.iter().map(|position| letters[position.letter].as_str());
        if writer.counts_characters {
            return Ok(Some(Attempt { length: self.length, text: Some(meant().collect()) }));
        }
        // A substitute is no letter, so a sentence that has one differs from all that have none.
        let is_new = |text: &&str| letters.binary_search_by(|it| it.as_str().cmp(text)).is_err();
        let asked = std::cell::Cell::new(false);
        let substitutes = |at: usize| {
            asked.set(true);
            let terminal = self.samples.get(&self.positions[at].letter).into_iter();
            terminal.flat_map(|&it| writer.substitutes(it)).filter(is_new).collect()
        };
        let words: Vec<_> = meant().collect();
        let text = writer.join(&words, substitutes, meter)?;
        let text = text.filter(|text| !asked.get() || self.changed.insert(text.clone()));
        Ok(Some(Attempt { length: self.length, text }))
    }

    /// Moves to the next sequence of letters, if there is one.
    fn advance(&mut self, meter: &mut Meter) -> Result<bool, LimitError> {
        while self.positions.pop_if(|position| position.untried.is_empty()).is_some() {}
        let mut items = self.take_letter();
        while self.positions.is_empty() {
            let Some(length) = self.untried.next() else { return Ok(false) };
            let (end, root) = (self.lengths.reach(length, meter)?, self.lengths.language.root);
            if self.lengths.has(root, end) {
                (self.length, items) = (end as usize, vec![(root, 0)]);
                self.calls = vec![Call { end, returns: Vec::new() }];
                break;
            }
        }
        while self.positions.len() < self.length {
            let position = self.close(items, meter)?;
            self.positions.push(position);
            items = self.take_letter();
        }
        Ok(true)
    }

    /// Puts the next letter in the last position, and returns the items after it.
    fn take_letter(&mut self) -> Vec<Item> {
        let Some(position) = self.positions.last_mut() else { return Vec::new() };
        // Calls that began further right belong to the letter that was tried here before.
        self.calls.truncate(position.calls);
        position.letter = position.untried[position.untried.len() - 1].0;
        let first = position.untried.partition_point(|&(letter, _)| letter > position.letter);
        position.untried.drain(first..).map(|(_, item)| item).collect()
    }

    /// Follows calls and returns from `items` to the letters that can come next.
    fn close(&mut self, mut items: Vec<Item>, meter: &mut Meter) -> Result<Position, LimitError> {
        let Self { lengths, calls, positions, changed, .. } = self;
        let (automata, at) = (&lengths.language.automata, positions.len() as u32);
        let (mut seen, mut called) = (FxHashSet::default(), FxHashMap::default());
        let mut letters = Vec::new();
        let mut bytes =
            positions.last().map_or(0, |position| position.bytes) + 2 * size_of::<Position>();
        while let Some((state, within)) = items.pop() {
            if !seen.insert((state, within)) {
                continue;
            }
            let left = calls[within].end - at;
            if left == 0 {
                items.extend(&calls[within].returns);
                continue;
            }
            let scans = automata.scans(state).iter().filter(|it| lengths.has(it.to, left - 1));
            letters.extend(scans.map(|scan| (scan.symbol, (scan.to, within))));
            let mut steps = 1 + automata.scans(state).len();
            for &call in automata.calls(state) {
                for child_length in lengths.splits(call, left).inspect(|_| steps += 1).flatten() {
                    if child_length == 0 {
                        items.push((call.to, within));
                        continue;
                    }
                    let callee = *called.entry((call.symbol, child_length)).or_insert_with(|| {
                        items.push((automata.initial(call.symbol), calls.len()));
                        calls.push(Call { end: at + child_length, returns: Vec::new() });
                        calls.len() - 1
                    });
                    calls[callee].returns.push((call.to, within));
                    bytes += size_of::<Call>() + size_of::<Item>();
                }
            }
            meter
                .spend(16 * steps, || bytes + lengths.bytes() + changed.len() * positions.len())?;
        }
        letters.sort_unstable_by(|a, b| b.cmp(a));
        debug_assert!(!letters.is_empty(), "every prefix leads to a sentence");
        bytes += size_of_val(&*letters);
        Ok(Position { letter: letters[0].0, untried: letters, calls: calls.len(), bytes })
    }
}
