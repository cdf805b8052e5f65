//! The algorithm: what one token does to the chart.

use spinney_common::compiled::{CompiledGrammar, TokenClass};
use spinney_common::engine::{Meter, Run, Work};
use spinney_common::grammar::TerminalId;
use spinney_common::store::Pooled;
use spinney_common::{Forest, LimitError, Limits};

use crate::agenda::{Agenda, Entry};
use crate::cache::{ANY, Cache, Closure};
use crate::chart::{Chart, Origin, Waiting};
use crate::leo::{Leo, Question};
use crate::sets::{Rules, Terminals};
use crate::trace::Tracer;

/// One input being read. `T` records what the forest needs, or nothing.
pub(crate) struct Parse<'e, T: Tracer> {
    pub(crate) grammar: &'e CompiledGrammar,
    pub(crate) cache: Pooled<'e, Cache>,
    pub(crate) chart: Chart<T::Record>,
    pub(crate) agenda: Agenda<T::Links>,
    pub(crate) leo: Leo,
    pub(crate) trace: T,
    pub(crate) meter: Meter,
    /// The number of tokens read.
    pub(crate) position: u32,
    /// The items that read the last token. Their set is closed when the next token is known.
    pub(crate) kernel: Vec<Entry<T::Links>>,
    /// The root rule, until the first token has been read.
    goal: Rules,
    next_kernel: Vec<Entry<T::Links>>,
    waiting: Vec<Waiting<T::Record>>,
}

impl<'e, T: Tracer> Parse<'e, T> {
    pub(crate) fn new(
        grammar: &'e CompiledGrammar,
        mut cache: Pooled<'e, Cache>,
        limits: &Limits,
    ) -> Self {
        Self {
            grammar,
            goal: cache.rules.intern(&mut vec![grammar.root()]),
            cache,
            chart: Chart::new(),
            agenda: Agenda::new(),
            leo: Leo::default(),
            trace: T::default(),
            meter: Meter::new(limits),
            position: 0,
            kernel: Vec::new(),
            next_kernel: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Finishes the current Earley set with `token` as lookahead, and scans the token.
    #[inline]
    fn read(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        let mark = self.trace.mark();
        let mut wanted = self.goal;
        self.next_kernel.clear();
        self.waiting.clear();

        // Complete. A completion only ever feeds earlier origins, so each is closed once.
        self.agenda.load(self.kernel.iter().copied());
        while let Some(entry) = self.agenda.pop() {
            let (closure, record) = self.complete(entry, token);
            let origin = entry.origin;
            if !closure.waiting.is_empty() {
                self.waiting.push(Waiting { origin, items: closure.waiting, record });
                wanted = self.cache.rules.union(wanted, closure.wanted);
            }
            if !closure.scanned.is_empty() {
                self.next_kernel.push(Entry {
                    origin,
                    items: closure.scanned,
                    links: T::scan(Some(record)),
                });
            }
            let silent = closure.waiting.is_empty() && closure.scanned.is_empty();
            self.follow_chain(origin, silent, Question::Token(token));
        }
        self.end_chain();

        // Predict. A position where no rule begins needs no set.
        if !wanted.is_empty() {
            let prediction = self.cache.predict(wanted, token);
            if !prediction.scanned.is_empty() {
                let scanning = self.next_kernel.first().map(|entry| entry.origin);
                let latest = scanning.max(self.waiting.first().map(|entry| entry.origin));
                let origin =
                    self.chart.push(latest, self.position, prediction.rules, &self.waiting);
                self.next_kernel.push(Entry {
                    origin,
                    items: prediction.scanned,
                    links: T::scan(None),
                });
            }
        }

        // Scan.
        if self.next_kernel.is_empty() {
            self.trace.rewind(mark);
            return Ok(false);
        }
        std::mem::swap(&mut self.kernel, &mut self.next_kernel);
        self.trace.token(token);
        self.position += 1;
        self.goal = Rules::EMPTY;
        self.check_limits()?;
        Ok(true)
    }

    /// Closes the items of one origin, and advances what waited there for the rules that ended.
    #[inline]
    pub(crate) fn complete(
        &mut self,
        entry: Entry<T::Links>,
        token: TokenClass,
    ) -> (Closure, T::Record) {
        let (cache, trace) = (&mut *self.cache, &mut self.trace);
        let set = self.chart.set(entry.origin);
        let closure = cache.close(entry.items, set.predicted, token);
        let record = trace.record(closure.items, set.position, entry.links);
        let waiting = if closure.completed.is_empty() { &[] } else { self.chart.waiting(set) };
        for parent in waiting {
            let items = cache.advance(parent.items, closure.completed);
            if !items.is_empty() {
                let advanced = Entry {
                    origin: parent.origin,
                    items,
                    links: T::completion(parent.record, record),
                };
                self.agenda.add(advanced, |old, new| {
                    (cache.items.union(old.0, new.0), trace.merge(old.1, new.1))
                });
            }
        }
        self.meter.count(1 + waiting.len());
        (closure, record)
    }

    /// The same completions with no lookahead, and what their items could read.
    fn next_terminals(&mut self) -> Terminals {
        let mark = self.trace.mark();
        let automata = self.grammar.automata();
        let mut goal =
            self.cache.rules.get(self.goal).iter().map(|&rule| automata.initial(rule)).collect();
        let goal = self.cache.items.intern(&mut goal);
        let mut found = self.cache.first(goal);
        self.agenda.load(self.kernel.iter().copied());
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
        self.cache.trim(self.meter.limits().cache());
        self.meter.check(self.bytes())?;
        let full =
            self.chart.is_full() || self.trace.is_full() || self.position > u32::MAX - (1 << 20);
        if full { Err(LimitError::Size) } else { Ok(()) }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cache.bytes()
            + self.chart.bytes()
            + self.agenda.bytes()
            + self.leo.bytes()
            + self.trace.bytes()
    }

    /// The origin of the root rule.
    pub(crate) const FIRST: Origin = Origin::new(0);
}

impl<T: Tracer> Run for Parse<'_, T> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        Ok(self.feed_all(&[token])? == 1)
    }

    fn feed_all(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        for (read, &token) in tokens.iter().enumerate() {
            if !self.read(token)? {
                return Ok(read);
            }
        }
        Ok(tokens.len())
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let found = self.next_terminals();
        self.check_limits()?;
        Ok(self.cache.terminals.get(found).to_vec())
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        T::forest(self)
    }

    fn work(&self) -> Work {
        let states = self.cache.items.count() + self.cache.rules.count();
        self.meter.work(self.bytes(), vec![("states", states), ("sets kept", self.chart.len())])
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl<T: Tracer> Drop for Parse<'_, T> {
    fn drop(&mut self) {
        if self.cache.bytes() > self.meter.limits().cache() {
            *self.cache = Cache::new(self.grammar);
        }
    }
}
