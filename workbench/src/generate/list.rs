//! Every sentence, one length after another.
//!
//! The search goes letter by letter, and follows all derivations of a prefix at once, as Earley's
//! algorithm does. So it meets a sentence once, however many trees that has. Each call of a rule is
//! told where to end, and only where it can, so every prefix leads to a sentence.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::LimitError;
use spinney_common::grammar::{Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{CompiledGrammar, StateId};

use super::language::Language;
use super::lengths::Lengths;
use super::{Attempt, Speller};

/// A state, and the index of the call that it is in.
type Item = (StateId, usize);

/// A rule that was called for one span.
struct Call {
    end: u32,
    /// Where its callers go on.
    returns: Vec<Item>,
}

/// One position of the current sentence.
struct Slot {
    /// The letters not yet tried here and where each leads, the next on top.
    untried: Vec<(TerminalId, Item)>,
    letter: TerminalId,
    /// The number of calls that start here or before.
    calls: usize,
    /// About how many bytes it and the slots before it take, with their calls.
    bytes: usize,
}

pub(super) struct Lister {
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
    slots: Vec<Slot>,
    calls: Vec<Call>,
}

impl Lister {
    pub(super) fn new(compiled: &CompiledGrammar, speller: &Speller, most: Option<u64>) -> Self {
        let is_seamless = speller.is_seamless;
        let split = |text: &String| match is_seamless {
            true => text.chars().map(String::from).collect(),
            false => vec![text.clone()],
        };
        let terminals = || compiled.grammar().terminals().map(|(id, _)| id);
        let mut letters: Vec<_> =
            terminals().flat_map(|it| speller.listed(it)).flat_map(split).collect();
        letters.sort_unstable();
        letters.dedup();
        let letter = |text: &String| TerminalId::new(letters.partition_point(|it| it < text));
        let spell = |text| split(text).iter().map(letter).map(Symbol::from).collect();
        let spellings = |terminal| speller.listed(terminal).iter().map(spell).collect();
        let language = Arc::new(Language::new(compiled, letters.len(), spellings));
        let sample = |terminal| match speller.listed(terminal) {
            [only] if speller.substitutes(terminal).nth(1).is_some() => {
                Some((letter(only), terminal))
            }
            _ => None,
        };
        let last = language.longest().min(most.unwrap_or(u64::MAX));
        Self {
            samples: terminals().filter(|_| !is_seamless).filter_map(sample).collect(),
            changed: FxHashSet::default(),
            untried: language.shortest().unwrap_or(1)..=last,
            lengths: Lengths::new(language),
            length: 0,
            slots: Vec::new(),
            calls: Vec::new(),
            letters,
        }
    }

    pub(super) fn next(
        &mut self,
        speller: &Speller,
        meter: &mut Meter,
    ) -> Result<Option<Attempt>, LimitError> {
        if !self.advance(meter)? {
            return Ok(None);
        }
        let letters = &self.letters;
        let meant = || self.slots.iter().map(|slot| letters[slot.letter].as_str());
        if speller.is_seamless {
            return Ok(Some(Attempt { length: self.length, text: Some(meant().collect()) }));
        }
        // A substitute is no letter, so a sentence that has one differs from all that have none.
        let is_new = |text: &&str| letters.binary_search_by(|it| it.as_str().cmp(text)).is_err();
        let asked = std::cell::Cell::new(false);
        let substitutes = |at: usize| {
            asked.set(true);
            let terminal = self.samples.get(&self.slots[at].letter).into_iter();
            terminal.flat_map(|&it| speller.substitutes(it)).filter(is_new).collect()
        };
        let words: Vec<_> = meant().collect();
        let text = speller.join(&words, substitutes, meter)?;
        let text = text.filter(|text| !asked.get() || self.changed.insert(text.clone()));
        Ok(Some(Attempt { length: self.length, text }))
    }

    /// Moves to the next sequence of letters, if there is one.
    fn advance(&mut self, meter: &mut Meter) -> Result<bool, LimitError> {
        while self.slots.pop_if(|slot| slot.untried.is_empty()).is_some() {}
        let mut items = self.take_letter();
        while self.slots.is_empty() {
            let Some(length) = self.untried.next() else { return Ok(false) };
            let (end, root) = (self.lengths.reach(length, meter)?, self.lengths.language.root);
            if self.lengths.has(root, end) {
                (self.length, items) = (end as usize, vec![(root, 0)]);
                self.calls = vec![Call { end, returns: Vec::new() }];
                break;
            }
        }
        while self.slots.len() < self.length {
            let slot = self.close(items, meter)?;
            self.slots.push(slot);
            items = self.take_letter();
        }
        Ok(true)
    }

    /// Puts the next letter in the last slot, and returns the items after it.
    fn take_letter(&mut self) -> Vec<Item> {
        let Some(slot) = self.slots.last_mut() else { return Vec::new() };
        self.calls.truncate(slot.calls);
        slot.letter = slot.untried[slot.untried.len() - 1].0;
        let first = slot.untried.partition_point(|&(letter, _)| letter > slot.letter);
        slot.untried.drain(first..).map(|(_, item)| item).collect()
    }

    /// Follows calls and returns from `items` to the letters that can come next.
    fn close(&mut self, mut items: Vec<Item>, meter: &mut Meter) -> Result<Slot, LimitError> {
        let Self { lengths, calls, slots, changed, .. } = self;
        let (automata, at) = (&lengths.language.automata, slots.len() as u32);
        let (mut seen, mut called) = (FxHashSet::default(), FxHashMap::default());
        let mut letters = Vec::new();
        let mut bytes = slots.last().map_or(0, |slot| slot.bytes) + 2 * size_of::<Slot>();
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
                for share in lengths.shares(call, left).inspect(|_| steps += 1).flatten() {
                    if share == 0 {
                        items.push((call.to, within));
                        continue;
                    }
                    let callee = *called.entry((call.symbol, share)).or_insert_with(|| {
                        items.push((automata.initial(call.symbol), calls.len()));
                        calls.push(Call { end: at + share, returns: Vec::new() });
                        calls.len() - 1
                    });
                    calls[callee].returns.push((call.to, within));
                    bytes += size_of::<Call>() + size_of::<Item>();
                }
            }
            meter.spend(16 * steps, || bytes + lengths.bytes() + changed.len() * slots.len())?;
        }
        letters.sort_unstable_by(|a, b| b.cmp(a));
        bytes += size_of_val(&*letters);
        Ok(Slot { letter: letters[0].0, untried: letters, calls: calls.len(), bytes })
    }
}
