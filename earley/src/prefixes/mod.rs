//! The same recogniser with a chart that is never changed, for whoever must go back and try again:
//! recovery, completion, the search within a text, and a stream's marks. It builds no forest.
//!
//! A [`Prefix`] stands for some tokens that begin a sentence. It is their kernel: items, each with the
//! set at its origin. Sets hold no positions and are interned, so prefixes with the same future have
//! the same id. With `S -> ( S ) | x | y`:
//!
//! ```text
//! tokens    kernel              sets
//! (         S -> ( . S )  @1    1: the root waits for S
//! ( x       S -> x .      @2    2: S -> ( . S ) @1 waits for S
//! ( x )     S -> ( S ) .  @1    the same prefix as for `( y )`
//! ```
//!
//! So going back costs nothing, a step that has been taken is a look-up, and a search can see that two
//! of its paths have met.

mod ending;
mod expected;

use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{CompiledGrammar, TokenClass};
use spinney_common::internal::store::{Interner, Memo, Pooled};
use spinney_common::{LimitError, Limits, define_id};

use crate::Earley;
use crate::cache::Cache;
use crate::sets::{Items, Rules, Terminals};
pub use ending::Endings;

define_id! {
    /// The beginning of a sentence, in a [`Prefixes`].
    #[derive(Default)]
    pub Prefix
}

impl Prefix {
    /// No tokens.
    pub const EMPTY: Self = Self::new(0);
}

/// Items with the index of their origin. A set refers only to sets with lower indices.
type Entry = (u32, Items);

/// A chain of completions that is at least this long is remembered, as in Leo's optimisation.
const LONG_CHAIN: usize = 8;

/// The prefixes of one grammar that have been asked for.
#[derive(Debug)]
pub struct Prefixes<'e> {
    grammar: &'e CompiledGrammar,
    cache: Pooled<'e, Cache>,
    cache_bound: usize,
    chart: Chart,
    /// The entries that are yet to be closed, the latest origin last.
    agenda: Vec<Entry>,
    scanned: Vec<Entry>,
    waiting: Vec<Entry>,
    chain: Vec<Entry>,
}

#[derive(Debug, Default)]
struct Chart {
    kernels: Interner<Entry>,
    /// For each set, the items that wait there, after an entry that stands for its [`Rules`].
    sets: Interner<Entry>,
    steps: Memo<2, Option<Prefix>>,
    jumps: Memo<3, Entry>,
    expected: Memo<2, Terminals>,
}

impl Chart {
    /// The rules that begin at a set, and the items that wait for them.
    #[inline]
    fn set(&self, origin: u32) -> (Rules, &[Entry]) {
        let entries = self.sets.get(origin as usize);
        (Rules::with_id(entries[0].0), &entries[1..])
    }
}

impl Earley {
    /// Begins a store of prefixes, which shares this engine's cache.
    #[doc(hidden)]
    pub fn prefixes(&self, limits: &Limits) -> Prefixes<'_> {
        let (grammar, mut chart) = (&self.grammar, Chart::default());
        let mut cache = self.caches.take(|| Cache::new(grammar));
        let root = cache.items.intern(&mut vec![grammar.automata().initial(grammar.root())]);
        chart.sets.intern(&[(Rules::EMPTY.id(), Items::EMPTY)]);
        chart.kernels.intern(&[(0, root)]);
        let (agenda, scanned, waiting, chain) = Default::default();
        Prefixes {
            grammar,
            cache,
            cache_bound: limits.cache(),
            chart,
            agenda,
            scanned,
            waiting,
            chain,
        }
    }
}

impl Prefixes<'_> {
    /// A prefix with one more token, unless no sentence goes on that way.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    #[inline]
    pub fn after(
        &mut self,
        prefix: Prefix,
        token: TokenClass,
        meter: &mut Meter,
    ) -> Result<Option<Prefix>, LimitError> {
        let key = [prefix.index() as u32, token.index() as u32];
        let next = self.chart.steps.get(key).copied().unwrap_or_else(|| {
            let next = self.read(prefix, token);
            self.chart.steps.insert(key, next);
            next
        });
        self.spend(meter).map(|()| next)
    }

    /// Completes, predicts and scans, as the [`Recognizer`](crate::recognizer::Recognizer) does.
    fn read(&mut self, prefix: Prefix, token: TokenClass) -> Option<Prefix> {
        let Self { cache, chart, agenda, scanned, waiting, chain, .. } = self;
        let key = |(origin, items): Entry| [origin, items.id(), token.index() as u32];
        let mut wanted = Rules::EMPTY;
        agenda.extend(chart.kernels.get(prefix.index()));
        scanned.clear();
        waiting.clear();
        waiting.push((0, Items::EMPTY));
        while let Some(mut entry) = agenda.pop() {
            if agenda.is_empty() {
                chain.push(entry);
                entry = chart.jumps.get(key(entry)).copied().unwrap_or(entry);
            }
            let (predicted, parents) = chart.set(entry.0);
            let closure = cache.close(entry.1, predicted, token);
            for &(origin, items) in parents.iter().filter(|_| !closure.completed.is_empty()) {
                let items = cache.advance(items, closure.completed);
                match agenda.binary_search_by_key(&origin, |it| it.0) {
                    _ if items.is_empty() => {}
                    Ok(at) => agenda[at].1 = cache.items.union(agenda[at].1, items),
                    Err(at) => agenda.insert(at, (origin, items)),
                }
            }
            cache.steps += 4 + parents.len() + agenda.len() / 8;
            waiting.extend((!closure.waiting.is_empty()).then_some((entry.0, closure.waiting)));
            scanned.extend((!closure.scanned.is_empty()).then_some((entry.0, closure.scanned)));
            wanted = cache.rules.union(wanted, closure.wanted);
            // All earlier entries of the chain gave nothing but the next one.
            if !(closure.waiting.is_empty() && closure.scanned.is_empty() && agenda.len() == 1) {
                let is_long = chain.len() >= LONG_CHAIN;
                chain
                    .drain(..)
                    .filter(|_| is_long)
                    .for_each(|it| _ = chart.jumps.insert(key(it), entry));
            }
        }
        scanned.reverse();
        let prediction = cache.predict(wanted, token);
        if !prediction.scanned.is_empty() {
            waiting[0].0 = prediction.rules.id();
            let origin = chart.sets.intern(waiting) as u32;
            // An older set may be the same, so the kernel is sorted again.
            match scanned.binary_search_by_key(&origin, |it| it.0) {
                Ok(at) => scanned[at].1 = cache.items.union(scanned[at].1, prediction.scanned),
                Err(at) => scanned.insert(at, (origin, prediction.scanned)),
            }
        }
        (!scanned.is_empty()).then(|| Prefix::new(chart.kernels.intern(scanned)))
    }

    /// Forgets every prefix but these and the empty one, and gives these new ids.
    pub fn retain<'a>(&mut self, kept: impl Iterator<Item = &'a mut Prefix>) {
        let (old, kept) = (std::mem::take(&mut self.chart), Vec::from_iter(kept));
        let mut is_used = vec![false; old.sets.count()];
        let kernels = kept.iter().flat_map(|prefix| old.kernels.get(prefix.index()));
        kernels.map(|it| it.0).chain([0]).for_each(|origin| is_used[origin as usize] = true);
        for origin in (0..is_used.len()).rev() {
            if is_used[origin] {
                old.set(origin as u32).1.iter().for_each(|it| is_used[it.0 as usize] = true);
            }
        }
        let mut moved = vec![0; is_used.len()];
        let renamed = |entries: &[Entry], moved: &[u32]| {
            Vec::from_iter(entries.iter().map(|&(origin, items)| (moved[origin as usize], items)))
        };
        for origin in (0..is_used.len()).filter(|&it| is_used[it]) {
            let (rules, parents) = old.sets.get(origin).split_at(1);
            moved[origin] =
                self.chart.sets.intern(&[rules, &renamed(parents, &moved)].concat()) as u32;
        }
        self.chart.kernels.intern(old.kernels.get(Prefix::EMPTY.index()));
        for prefix in kept {
            let kernel = renamed(old.kernels.get(prefix.index()), &moved);
            *prefix = Prefix::new(self.chart.kernels.intern(&kernel));
        }
    }

    /// The bytes that [`retain`](Self::retain) can free.
    pub fn bytes(&self) -> usize {
        let Chart { kernels, sets, steps, jumps, expected } = &self.chart;
        kernels.bytes() + sets.bytes() + steps.bytes() + jumps.bytes() + expected.bytes()
    }

    #[inline]
    fn spend(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        if !meter.count(1 + std::mem::take(&mut self.cache.steps)) {
            return Ok(());
        }
        self.cache.trim(self.cache_bound);
        u32::try_from(self.bytes()).map_err(|_| LimitError::Size)?;
        meter.check(self.bytes() + self.cache.bytes())
    }
}

impl Drop for Prefixes<'_> {
    fn drop(&mut self) {
        if self.cache.bytes() > self.cache_bound {
            *self.cache = Cache::new(self.grammar);
        }
    }
}
