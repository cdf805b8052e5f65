//! Earley's algorithm: what one token does to the chart.
//!
//! The textbook fills a set by completing, predicting and scanning one item at a time. Here the
//! items of one origin are a set, and each operation takes a whole set. Completing and predicting
//! wait for the next token, so that only the items that it continues are made.
//!
//! With `S -> S + n | n` on `n + n`, where `@0` is an origin:
//!
//! ```text
//! token   complete              predict   scan, giving the next kernel
//! n                             S         S -> n .      @0
//! +       S -> S . + n   @0               S -> S + . n  @0
//! n                                       S -> S + n .  @0
//! ```

use std::mem::take;

use spinney_common::Limits;
use spinney_common::engine::Goal;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::compiled::{CompiledGrammar, TokenClass};
use spinney_common::internal::store::Pooled;

use crate::agenda::{Agenda, Entry};
use crate::cache::{ANY, Cache, Closure};
use crate::chart::{Chart, Origin, Waiting};
use crate::leo::{Leo, Question};
use crate::pushdown::Table;
use crate::sets::Rules;
use crate::spare::emptied;
use crate::trace::{Links, Mark, RecordId, Trace};

pub(crate) struct Recognizer<'e> {
    pub(crate) grammar: &'e CompiledGrammar,
    pub(crate) cache: Pooled<'e, Cache>,
    pub(crate) chart: Chart,
    pub(crate) agenda: Agenda,
    pub(crate) trace: Trace,
    pub(crate) leo: Leo,
    /// The number of tokens read.
    pub(crate) position: u32,
    pub(crate) last_token: TokenClass,
    /// How many waiting origins its completions have looked at.
    pub(crate) links: u64,
    /// The items that read the last token, latest origin last. Their set is closed when the next
    /// token is known.
    pub(crate) kernel: Vec<Entry>,
    /// What the set being closed has given so far, latest origin first.
    pub(crate) scanned: Vec<Entry>,
    pub(crate) waiting: Vec<Waiting>,
    /// The rules that the waiting items may go on with.
    wanted: Rules,
}

impl<'e> Recognizer<'e> {
    pub(crate) fn new(
        grammar: &'e CompiledGrammar,
        mut cache: Pooled<'e, Cache>,
        goal: Goal,
        limits: &Limits,
    ) -> Self {
        let trace = match goal {
            Goal::Verdict => Trace::default(),
            _ => Trace::enabled(take(&mut cache.spare.records)),
        };
        Self {
            grammar,
            chart: take(&mut cache.spare.chart),
            agenda: take(&mut cache.spare.agenda),
            trace,
            leo: Leo::new(limits),
            position: 0,
            last_token: ANY,
            links: 0,
            kernel: take(&mut cache.spare.kernel),
            scanned: take(&mut cache.spare.scanned),
            waiting: take(&mut cache.spare.waiting),
            wanted: Rules::EMPTY,
            cache,
        }
    }

    /// Leaves its arrays in the cache for the next input. It can read no more.
    pub(crate) fn leave_arrays(&mut self) {
        let spare = &mut self.cache.spare;
        self.agenda.drain().for_each(drop);
        (spare.chart, spare.agenda) = (self.chart.emptied(), take(&mut self.agenda));
        spare.kernel = emptied(&mut self.kernel);
        (spare.scanned, spare.waiting) = (emptied(&mut self.scanned), emptied(&mut self.waiting));
    }

    /// Closes the current Earley set with `token` as lookahead, and scans the token.
    #[inline]
    pub(crate) fn read(&mut self, token: TokenClass) -> bool {
        let mark = self.open_set();
        self.close_set(token);
        self.predict_and_scan(token, mark)
    }

    /// The root rule, until the first token has been read.
    #[inline]
    fn goal(&self) -> Rules {
        if self.position == 0 { self.cache.root } else { Rules::EMPTY }
    }

    /// Puts the kernel on the agenda. The mark undoes the set if its token is refused.
    #[inline]
    pub(crate) fn open_set(&mut self) -> Mark {
        self.scanned.clear();
        self.waiting.clear();
        self.wanted = self.goal();
        self.agenda.load(self.kernel.iter().copied());
        self.trace.mark()
    }

    /// A completion only ever feeds earlier origins, so each is closed once, the latest first.
    pub(crate) fn close_set(&mut self, token: TokenClass) {
        while let Some(entry) = self.agenda.pop() {
            let closure = self.close(entry, token);
            let is_silent = closure.waiting.is_empty() && closure.scanned.is_empty();
            self.follow_chain(entry.origin, is_silent, Question::Token(token));
        }
        self.leo.end_chain();
    }

    /// Completes the items of one origin, and keeps those that the token continues.
    #[inline(always)]
    pub(crate) fn close(&mut self, entry: Entry, token: TokenClass) -> Closure {
        let (origin, (closure, record)) = (entry.origin, self.complete(entry, token));
        if !closure.waiting.is_empty() {
            self.waiting.push(Waiting { origin, items: closure.waiting, record });
            self.wanted = self.cache.rules.union(self.wanted, closure.wanted);
        }
        if !closure.scanned.is_empty() {
            self.scanned.push(Entry {
                origin,
                items: closure.scanned,
                links: Links::scan(Some(record), token),
            });
        }
        closure
    }

    /// Closes the items of one origin, and advances what waited there for the rules that ended.
    #[inline(always)]
    pub(crate) fn complete(&mut self, entry: Entry, token: TokenClass) -> (Closure, RecordId) {
        let (cache, trace) = (&mut *self.cache, &mut self.trace);
        let set = self.chart.set(entry.origin);
        let closure = cache.close(entry.items, set.predicted, token);
        let record = trace.record(closure.items, set.position, entry.links);
        let waiting = if closure.completed.is_empty() { &[] } else { self.chart.waiting(set) };
        for parent in waiting {
            let items = cache.advance(parent.items, closure.completed);
            if !items.is_empty() {
                debug_assert!(parent.origin < entry.origin, "no completion is empty");
                let links = Links::completion(parent.record, record);
                self.agenda.add(Entry { origin: parent.origin, items, links }, |old, old_links| {
                    *old = cache.items.union(*old, items);
                    *old_links = trace.merge(*old_links, links);
                });
            }
        }
        cache.steps += 1 + waiting.len();
        self.links += waiting.len() as u64;
        (closure, record)
    }

    /// Begins the wanted rules, and moves past the token if any item reads it.
    #[inline]
    pub(crate) fn predict_and_scan(&mut self, token: TokenClass, mark: Mark) -> bool {
        let prediction = self.cache.predict(self.wanted, token);
        if self.scanned.is_empty() && prediction.scanned.is_empty() {
            self.trace.rewind(mark);
            return false;
        }
        self.kernel.clear();
        for &entry in self.scanned.iter().rev() {
            self.kernel.push(entry);
        }
        // A position where no rule begins is no item's origin, and needs no set.
        if !prediction.scanned.is_empty() {
            let scanning = self.scanned.first().map(|entry| entry.origin);
            let latest = scanning.max(self.waiting.first().map(|entry| entry.origin));
            let waiting = self.waiting.iter().copied();
            let origin = self.chart.push(latest, self.position, prediction.rules, waiting);
            self.kernel.push(Entry {
                origin,
                items: prediction.scanned,
                links: Links::scan(None, token),
            });
        }

        (self.position, self.last_token) = (self.position + 1, token);
        true
    }

    /// The same completions with no lookahead, and the terminals that their items could read.
    pub(crate) fn expected(&mut self) -> Vec<TerminalId> {
        let automata = self.grammar.automata();
        let mut goal =
            self.cache.rules.get(self.goal()).iter().map(|&rule| automata.initial(rule)).collect();
        let goal = self.cache.items.intern(&mut goal);
        let mut found = self.cache.first(goal);
        let mark = self.open_set();
        while let Some(entry) = self.agenda.pop() {
            let (closure, _) = self.complete(entry, ANY);
            let (before, first) = (found, self.cache.first(closure.items));
            found = self.cache.terminals.union(before, first);
            self.follow_chain(entry.origin, found == before, Question::Expected(found));
        }
        self.leo.end_chain();
        self.trace.rewind(mark);
        self.cache.terminals.get(found).to_vec()
    }

    /// Tells Leo's optimisation of a completion at `origin`, which may move the agenda on.
    #[inline(always)]
    fn follow_chain(&mut self, origin: Origin, is_silent: bool, question: Question) {
        if !is_silent {
            return self.leo.end_chain();
        }
        let Self { leo, agenda, chart, trace, position, .. } = self;
        if leo.lengthen_chain(*position) {
            leo.try_jump(origin, question, *position, agenda, chart, trace);
        }
    }

    /// Empties the cache of all but the sets that the chart refers to.
    pub(crate) fn move_to_new_cache(&mut self) {
        debug_assert!(!self.trace.enabled, "a trace refers to every set that was ever made");
        let old = std::mem::replace(&mut *self.cache, Cache::new(self.grammar));
        let Cache { items, rules, tables, .. } = &mut *self.cache;
        let (predicted, waiting) = self.chart.ids_mut();
        for set in predicted {
            *set = rules.adopt(*set, &old.rules);
        }
        for set in waiting.chain(self.kernel.iter_mut().map(|entry| &mut entry.items)) {
            *set = items.adopt(*set, &old.items);
        }
        *tables = old.tables.each_ref().map(Table::afresh);
        self.leo.forget();
    }

    /// Whether its 32-bit indices are near their end.
    pub(crate) fn is_full(&self) -> bool {
        self.chart.is_full() || self.trace.is_full() || self.position > u32::MAX - (1 << 20)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cache.bytes()
            + self.chart.bytes()
            + self.agenda.bytes()
            + self.trace.bytes()
            + self.leo.bytes()
    }
}
