//! Random sentences: a length, then a derivation of exactly that length, then texts.

use std::sync::Arc;

use spinney_common::LimitError;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::CompiledGrammar;
use spinney_common::internal::store::Rng;

use super::language::Language;
use super::lengths::Lengths;
use super::{Attempt, TokenWriter};

/// The language whose letters are the terminals. Where characters count, a terminal is followed by
/// a filler for each further character of its shortest text.
pub(super) fn terminal_language(compiled: &CompiledGrammar, writer: &TokenWriter) -> Language {
    let (filler, counts_characters) = (compiled.end(), writer.counts_characters);
    Language::new(compiled, filler.index() + 1, |terminal| {
        let spell = |text: &str| {
            let fillers = text.chars().skip(1).filter(|_| counts_characters).map(|_| filler.into());
            [terminal.into()].into_iter().chain(fillers).collect()
        };
        writer.shortest(terminal).map(spell).into_iter().collect()
    })
}

pub(super) struct Sampler {
    lengths: Lengths,
    most: u64,
    rng: Rng,
}

impl Sampler {
    pub(super) fn new(terminal_language: &Arc<Language>, most: u64, seed: u64) -> Self {
        Self { lengths: Lengths::new(Arc::clone(terminal_language)), most, rng: Rng::new(seed) }
    }

    pub(super) fn next(
        &mut self,
        writer: &TokenWriter,
        meter: &mut Meter,
    ) -> Result<Option<Attempt>, LimitError> {
        let language = Arc::clone(&self.lengths.language);
        if language.shortest().is_none_or(|shortest| shortest > self.most) {
            return Ok(None);
        }
        self.lengths.reach(self.most.min(language.longest()), meter)?;
        let lengths = self.lengths.of(language.root);
        let length = lengths[self.rng.below(lengths.len())];
        let mut terminals = self.derive(length, meter)?;
        terminals.retain(|it| it.index() < writer.parser.grammar().terminals().len());

        let mut texts: Vec<_> =
            terminals.iter().filter_map(|&it| writer.sample(it, &mut self.rng)).collect();
        if writer.counts_characters {
            fit(&mut texts, &terminals, writer, self.most - u64::from(length));
            return Ok(Some(Attempt { length: length as usize, text: Some(texts.concat()) }));
        }
        let words: Vec<_> = texts.iter().map(String::as_str).collect();
        let text = writer.join(&words, |at| writer.substitutes(terminals[at]).collect(), meter)?;
        Ok(Some(Attempt { length: length as usize, text }))
    }

    /// At each state, every edge that can lead to the right length is as likely as any other.
    fn derive(&mut self, length: u32, meter: &mut Meter) -> Result<Vec<TerminalId>, LimitError> {
        let Self { lengths, rng, .. } = self;
        let automata = &lengths.language.automata;
        let (mut letters, mut tasks) = (Vec::new(), vec![(lengths.language.root, length)]);
        while let Some((state, left)) = tasks.pop() {
            if left == 0 {
                continue;
            }
            let (scans, calls) = (automata.scans(state), automata.calls(state));
            let mut steps = 8 + scans.len() + calls.len();
            let scans: Vec<_> = scans.iter().filter(|it| lengths.has(it.to, left - 1)).collect();
            let fits = |&call: &_| {
                lengths.splits(call, left).inspect(|_| steps += 1).any(|it| it.is_some())
            };
            let calls: Vec<_> = calls.iter().copied().filter(fits).collect();
            debug_assert!(
                scans.len() + calls.len() > 0,
                "a task has a length that its state derives"
            );
            let choice = rng.below(scans.len() + calls.len());
            if let Some(scan) = scans.get(choice) {
                letters.push(scan.symbol);
                tasks.push((scan.to, left - 1));
            } else {
                let call = calls[choice - scans.len()];
                let splits: Vec<_> =
                    lengths.splits(call, left).inspect(|_| steps += 1).flatten().collect();
                let child_length = splits[rng.below(splits.len())];
                tasks.extend((child_length < left).then_some((call.to, left - child_length)));
                tasks.push((automata.initial(call.symbol), child_length));
            }
            meter.spend(4 * steps, || lengths.bytes())?;
        }
        Ok(letters)
    }
}

/// Lets the texts be `spare` characters longer in all than the shortest, which take the place of
/// those that do not fit.
fn fit(texts: &mut [String], terminals: &[TerminalId], writer: &TokenWriter, mut spare: u64) {
    for (text, &terminal) in texts.iter_mut().zip(terminals) {
        let shortest = writer.shortest(terminal).unwrap_or_default();
        let extra = text.chars().count().saturating_sub(shortest.chars().count());
        match spare.checked_sub(extra as u64) {
            Some(left) => spare = left,
            None => shortest.clone_into(text),
        }
    }
}
