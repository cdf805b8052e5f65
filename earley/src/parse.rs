//! The algorithm: what one token does to the chart.

use spinney_common::engine::{Goal, Run, Work};
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{CompiledGrammar, TokenClass};
use spinney_common::internal::store::Pooled;
use spinney_common::{Forest, LimitError, Limits};

use crate::agenda::{Agenda, Entry};
use crate::cache::{ANY, Cache, Closure};
use crate::chart::{Chart, Waiting};
use crate::leo::{Leo, Question};
use crate::sets::{Rules, Terminals};
use crate::shortcut::{Shortcuts, Stack};
use crate::trace::{Links, Mark, RecordId, Trace};

/// One input being read.
pub(crate) struct Parse<'e> {
    pub(crate) grammar: &'e CompiledGrammar,
    pub(crate) cache: Pooled<'e, Cache>,
    pub(crate) chart: Chart,
    pub(crate) agenda: Agenda,
    pub(crate) trace: Trace,
    pub(crate) meter: Meter,
    pub(crate) leo: Leo,
    pub(crate) stack: Stack,
    /// The number of tokens read.
    pub(crate) position: u32,
    pub(crate) last_token: TokenClass,
    /// The items that read the last token, latest origin last. Their set is closed when the next
    /// token is known.
    pub(crate) kernel: Vec<Entry>,
    /// What the set being closed has given so far, latest origin first.
    pub(crate) scanned: Vec<Entry>,
    pub(crate) waiting: Vec<Waiting>,
    wanted: Rules,
    /// The root rule, until the first token has been read.
    goal: Rules,
    /// The bytes of the cache when it was last made anew.
    kept: usize,
}

impl<'e> Parse<'e> {
    pub(crate) fn new(
        grammar: &'e CompiledGrammar,
        mut cache: Pooled<'e, Cache>,
        goal: Goal,
        limits: &Limits,
    ) -> Self {
        Self {
            grammar,
            goal: cache.rules.intern(&mut vec![grammar.root()]),
            cache,
            chart: Chart::default(),
            agenda: Agenda::default(),
            trace: Trace::new(goal == Goal::Forest),
            meter: Meter::new(limits),
            leo: Leo::default(),
            stack: Stack::default(),
            position: 0,
            last_token: ANY,
            kernel: Vec::new(),
            scanned: Vec::new(),
            waiting: Vec::new(),
            wanted: Rules::EMPTY,
            kept: 0,
        }
    }

    /// Closes the current Earley set with `token` as lookahead, and scans the token.
    #[inline]
    pub(crate) fn read(&mut self, token: TokenClass) -> bool {
        let mark = self.open_set();
        self.close_set(token);
        self.predict_and_scan(token, mark)
    }

    #[inline]
    pub(crate) fn open_set(&mut self) -> Mark {
        self.scanned.clear();
        self.waiting.clear();
        self.wanted = self.goal;
        self.agenda.load(self.kernel.iter().copied());
        self.trace.mark()
    }

    /// A completion only ever feeds earlier origins, so each is closed once, the latest first.
    pub(crate) fn close_set(&mut self, token: TokenClass) {
        while let Some(entry) = self.agenda.pop() {
            let closure = self.close(entry, token);
            let silent = closure.waiting.is_empty() && closure.scanned.is_empty();
            self.follow_chain(entry.origin, silent, Question::Token(token));
        }
        self.end_chain();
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
                let links = Links::completion(parent.record, record);
                self.agenda.add(Entry { origin: parent.origin, items, links }, |old, old_links| {
                    *old = cache.items.union(*old, items);
                    *old_links = trace.merge(*old_links, links);
                });
            }
        }
        self.meter.count(1 + waiting.len());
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
        // A position where no rule begins needs no set.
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
        self.goal = Rules::EMPTY;
        true
    }

    /// The same completions with no lookahead, and what their items could read.
    fn next_terminals(&mut self) -> Terminals {
        let automata = self.grammar.automata();
        let mut goal =
            self.cache.rules.get(self.goal).iter().map(|&rule| automata.initial(rule)).collect();
        let goal = self.cache.items.intern(&mut goal);
        let mut found = self.cache.first(goal);
        let mark = self.open_set();
        while let Some(entry) = self.agenda.pop() {
            let (closure, _) = self.complete(entry, ANY);
            let (before, first) = (found, self.cache.first(closure.items));
            found = self.cache.terminals.union(before, first);
            self.follow_chain(entry.origin, found == before, Question::Expected(found));
        }
        self.end_chain();
        self.trace.rewind(mark);
        found
    }

    #[inline]
    fn check_limits(&mut self) -> Result<(), LimitError> {
        if !self.meter.count(std::mem::take(&mut self.cache.steps)) {
            return Ok(());
        }
        self.bound_cache();
        self.meter.check(self.bytes())?;
        self.trace.stay_ahead();
        let full =
            self.chart.is_full() || self.trace.is_full() || self.position > u32::MAX - (1 << 20);
        if full { Err(LimitError::Size) } else { Ok(()) }
    }

    /// A forest's trace refers to every set that was ever made. A verdict needs only the sets in
    /// its chart, so it moves those to a new cache, once that costs a small part of filling one.
    fn bound_cache(&mut self) {
        let bound = self.meter.limits().cache();
        let moving = self.kept + self.chart.bytes();
        if self.trace.enabled || self.cache.bytes() <= bound.max(4 * moving) {
            return self.cache.trim(bound);
        }
        let old = std::mem::replace(&mut *self.cache, Cache::new(self.grammar));
        let Cache { items, rules, shortcuts, .. } = &mut *self.cache;
        let (predicted, waiting) = self.chart.ids_mut();
        for set in predicted.chain([&mut self.goal]) {
            *set = rules.adopt(*set, &old.rules);
        }
        for set in waiting.chain(self.kernel.iter_mut().map(|entry| &mut entry.items)) {
            *set = items.adopt(*set, &old.items);
        }
        *shortcuts = old.shortcuts.each_ref().map(Shortcuts::afresh);
        (self.leo, self.stack, self.kept) = (Leo::default(), Stack::default(), self.cache.bytes());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cache.bytes()
            + self.chart.bytes()
            + self.agenda.bytes()
            + self.trace.bytes()
            + self.leo.bytes()
            + self.stack.bytes()
    }
}

impl Run for Parse<'_> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        let taken = self.read(token);
        self.check_limits().map(|()| taken)
    }

    fn feed_all(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        let mut read = 0;
        while read < tokens.len() {
            let taken = self.read_some(&tokens[read..]);
            self.check_limits()?;
            if taken == 0 {
                break;
            }
            read += taken;
        }
        Ok(read)
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let found = self.next_terminals();
        let expected = self.cache.terminals.get(found).to_vec();
        self.check_limits().map(|()| expected)
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        if self.trace.enabled { crate::forest::read(self) } else { Ok(None) }
    }

    fn work(&self) -> Work {
        let states = self.cache.items.count() + self.cache.rules.count();
        let shortcuts = self.cache.shortcuts[usize::from(self.trace.enabled)].count();
        let counts =
            vec![("states", states), ("shortcuts", shortcuts), ("sets kept", self.chart.len())];
        self.meter.work(self.bytes(), counts)
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Drop for Parse<'_> {
    fn drop(&mut self) {
        if self.cache.bytes() > self.meter.limits().cache() {
            *self.cache = Cache::new(self.grammar);
        }
    }
}
