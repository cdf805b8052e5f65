//! One input: a column for each token, and the prediction that says whether a token fits.

use spinney_common::engine::{Goal, Run, Work};
use spinney_common::grammar::{RuleId, TerminalId};
use spinney_common::internal::compiled::{StateId, TokenClass};
use spinney_common::internal::store::Marks;
use spinney_common::internal::{Meter, Threshold, in_steps};
use spinney_common::{Forest, LimitError, Limits};

use crate::Cyk;
use crate::band::{Band, Column, Scan, Width};
use crate::kernel::CHUNK;
use crate::parallel::TILE_COLUMNS;

const BAND_STARTS: Threshold = Threshold::new(CHUNK, 2);

pub(crate) struct Parse<'e> {
    pub(crate) cyk: &'e Cyk,
    pub(crate) goal: Goal,
    pub(crate) width: Width,
    pub(crate) bands: Vec<Band>,
    /// Column `j` is what ends after `j` tokens. The first is empty.
    pub(crate) columns: Vec<Column>,
    pub(crate) tokens: Vec<TokenClass>,
    pub(crate) meter: Meter,
    /// The tiles that were filled in parallel.
    pub(crate) tiles: usize,
    seen: Marks,
    /// The states that rules have reached after the accepted tokens.
    live: Vec<StateId>,
    predicted: Vec<RuleId>,
    /// The states of the predicted rules just after the current token.
    opened: Vec<StateId>,
}

impl<'e> Parse<'e> {
    pub(crate) fn new(cyk: &'e Cyk, goal: Goal, limits: &Limits) -> Self {
        Self {
            cyk,
            goal,
            width: Width::new(BAND_STARTS.under(limits)),
            bands: Vec::new(),
            columns: vec![Column::default()],
            tokens: Vec::new(),
            meter: Meter::new(limits),
            tiles: 0,
            seen: Marks::new(cyk.form.grammar.automata().states().len()),
            live: Vec::new(),
            predicted: Vec::new(),
            opened: Vec::new(),
        }
    }

    /// Fills the column after `token`, unless the token is refused. Returns the steps it took.
    fn read(&mut self, token: TokenClass) -> Result<Option<usize>, LimitError> {
        let terminals = self.cyk.form.grammar.terminals(token);
        if !self.predict(token, &terminals) {
            return Ok(None);
        }
        let scan = Scan { terminals: &terminals, is_predicted: true };
        let (end, mut column) = (self.columns.len(), Column::default());
        let bands = self.bands.iter_mut().rev();
        let steps = bands.map(|band| band.fill(self.cyk, end, scan, &mut column)).sum();
        self.columns.push(column);
        self.spend(steps)?;
        Ok(Some(steps))
    }

    /// Finds the states that predicted rules have reached after the accepted tokens.
    fn find_live(&mut self) {
        let (form, end) = (&self.cyk.form, self.tokens.len());
        self.live.clear();
        for &(left, band) in &self.columns[end].lefts {
            let band = &self.bands[band as usize];
            let starts = band.rows(left).and_then(|rows| rows.get(band.column_place(end)));
            let starts = starts.copied().unwrap_or_default();
            self.live.extend(form.states_after(left).iter().filter(|&&state| {
                !(starts & band.predicted(form.grammar.automata().rule_of(state))).is_empty()
            }));
        }
    }

    /// If some sentence goes on with `token`, accepts it and notes the rules that begin there.
    pub(crate) fn predict(&mut self, token: TokenClass, terminals: &[TerminalId]) -> bool {
        let (grammar, start) = (&self.cyk.form.grammar, self.tokens.len());
        let automata = grammar.automata();
        self.find_live();
        let calls = self.live.iter().flat_map(|&prefix| automata.calls(prefix));
        let wanted = calls.map(|call| call.symbol).chain((start == 0).then_some(grammar.root()));
        self.predicted.clear();
        self.opened.clear();
        let steps = grammar.predict(
            wanted,
            terminals,
            &mut self.seen,
            &mut self.predicted,
            &mut self.opened,
        );
        self.meter.count(steps);

        let mut fits = !self.opened.is_empty();
        self.live.iter().for_each(|&prefix| automata.scan(prefix, terminals, |_| fits = true));
        if fits {
            self.grow(start + 1);
            self.predicted
                .iter()
                .for_each(|&rule| self.bands[self.width.band(start)].predict(rule, start));
            self.tokens.push(token);
        }
        fits
    }

    /// How many bands hold the starts of this many tokens.
    pub(crate) fn bands_for(&self, tokens: usize) -> usize {
        tokens.div_ceil(self.width.first(1))
    }

    /// Adds the bands for this many tokens.
    pub(crate) fn grow(&mut self, tokens: usize) {
        let new = self.bands.len()..self.bands_for(tokens);
        self.bands.extend(new.map(|index| Band::new(&self.cyk.form, index, self.width)));
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), LimitError> {
        if self.meter.count(steps) { self.meter.check(self.bytes()) } else { Ok(()) }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bands.iter().map(|band| band.bytes).sum::<usize>()
            + self.columns.len() * size_of::<Column>()
    }
}

impl Run for Parse<'_> {
    fn feed(&mut self, token: TokenClass) -> Result<bool, LimitError> {
        Ok(self.feed_all(&[token])? == 1)
    }

    fn feed_all(&mut self, tokens: &[TokenClass]) -> Result<usize, LimitError> {
        // Time is quadratic even where rows are few, so an input is refused at once if the
        // triangle of bits for one symbol would not fit.
        let length = self.tokens.len() + tokens.len();
        self.meter.afford(length.saturating_mul(length / 16))?;

        let mut read = 0;
        for block in tokens.chunks(TILE_COLUMNS.under(self.meter.limits())) {
            let (mut steps, gathered) = (0, self.gathered());
            for &token in block {
                let Some(taken) = self.read(token)? else { return Ok(read) };
                steps += taken;
                read += 1;
            }
            if self.do_threads_pay(steps, self.gathered() - gathered, tokens.len() - read) {
                let limits = self.meter.limits().clone();
                return Ok(read + in_steps(&limits, || self.read_in_parallel(&tokens[read..]))?);
            }
        }
        Ok(read)
    }

    fn expected(&mut self) -> Result<Vec<TerminalId>, LimitError> {
        let grammar = &self.cyk.form.grammar;
        self.find_live();
        self.live
            .extend(self.tokens.is_empty().then(|| grammar.automata().initial(grammar.root())));
        Ok(grammar.first_terminals(std::mem::take(&mut self.live), &mut self.seen))
    }

    fn forest(&mut self) -> Result<Option<Forest<'static>>, LimitError> {
        if self.goal == Goal::Verdict { Ok(None) } else { crate::forest::read(self) }
    }

    fn work(&self) -> Work {
        let rows = self.columns.iter().map(|column| column.rights.len() + column.lefts.len()).sum();
        let cells =
            self.columns.iter().flat_map(|column| &column.rights).flat_map(|row| row.starts().0);
        let cells = cells.map(|word| word.count_ones() as usize).sum();
        let counts =
            [("rows", rows), ("cells", cells), ("bands", self.bands.len()), ("tiles", self.tiles)];
        self.meter.work(self.bytes(), counts.into())
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
