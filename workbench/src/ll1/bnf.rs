//! A grammar as plain productions, with a helper rule for each EBNF operator.
//!
//! Every tree of the user's grammar has at least one derivation here, so if this grammar is
//! unambiguous then so is the user's.

use std::ops::Range;

use spinney_common::grammar::{Expr, RuleId, Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{Automata, Body};
use spinney_common::internal::store::Lists;
use spinney_common::{Grammar, LimitError, define_id};

define_id! {
    /// A production of a [`Bnf`]. Those of one row are consecutive.
    pub(super) ProductionId
}

/// The user's rules under their own ids, and the helper rules after them. Each is a *row*.
#[derive(Clone, Debug)]
pub(super) struct Bnf {
    pub(super) grammar: Grammar,
    /// The operator that each helper stands for, as it is written.
    helpers: Vec<String>,
    rows: Vec<Range<usize>>,
    origins: Vec<Origin>,
    bodies: Lists<Symbol>,
}

/// Where a production comes from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub(super) row: RuleId,
    /// The user's rule and alternative that it is, or is a part of.
    pub(super) rule: RuleId,
    pub(super) alternative: usize,
}

impl Bnf {
    pub(super) fn new(grammar: &Grammar, meter: &mut Meter) -> Result<Self, LimitError> {
        let mut bnf = Self {
            grammar: grammar.clone(),
            helpers: Vec::new(),
            rows: vec![0..0; grammar.rules().len()],
            origins: Vec::new(),
            bodies: Lists::default(),
        };
        for (rule, written) in grammar.rules() {
            let mut bodies = Vec::new();
            for (alternative, written) in written.alternatives().iter().enumerate() {
                let origin = Origin { row: rule, rule, alternative };
                let mut expander = Expander { bnf: &mut bnf, origin, meter };
                bodies.push((origin, expander.symbols(written.body())?));
            }
            bnf.define(rule, bodies);
        }
        Ok(bnf)
    }

    fn define(&mut self, row: RuleId, bodies: impl IntoIterator<Item = (Origin, Vec<Symbol>)>) {
        let first = self.origins.len();
        for (origin, body) in bodies {
            self.origins.push(origin);
            self.bodies.push(body);
        }
        self.rows[row] = first..self.origins.len();
    }

    /// The terminal that stands for the end of the input.
    pub(super) fn end(&self) -> TerminalId {
        TerminalId::new(self.grammar.terminals().len())
    }

    /// ANTLR's `EOF`, for which the productions have the end of the input.
    fn eof(&self) -> Option<Symbol> {
        self.grammar.antlr()?.eof.map(Symbol::from)
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = RuleId> + use<> {
        (0..self.rows.len()).map(RuleId::new)
    }

    pub(super) fn productions(&self) -> impl ExactSizeIterator<Item = ProductionId> + use<> {
        (0..self.origins.len()).map(ProductionId::new)
    }

    pub(super) fn productions_of(&self, row: RuleId) -> impl Iterator<Item = ProductionId> + use<> {
        self.rows[row].clone().map(ProductionId::new)
    }

    #[inline]
    pub(super) fn origin(&self, production: ProductionId) -> Origin {
        self.origins[production]
    }

    #[inline]
    pub(super) fn body(&self, production: ProductionId) -> &[Symbol] {
        self.bodies.get(production.index())
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Rule(row) if row.index() >= self.grammar.rules().len() => {
                &self.helpers[row.index() - self.grammar.rules().len()]
            }
            _ if symbol == self.end().into() => "EOF",
            _ => self.grammar.name(symbol),
        }
    }

    /// Some symbols as a grammar would write them.
    pub(super) fn spell(&self, symbols: &[Symbol]) -> String {
        let names: Vec<_> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        if names.is_empty() { "ε".to_owned() } else { names.join(" ") }
    }

    /// The chosen productions as automata that share no prefix, for the analyses. The last rule is
    /// the start rule followed by the end of the input.
    pub(super) fn automata(&self, chosen: impl Fn(ProductionId) -> bool) -> Automata {
        let body = |row| {
            Body::any_of(self.productions_of(row).filter(|&it| chosen(it)).map(|it| self.body(it)))
        };
        let root = Body::sequence(&[self.grammar.start().into(), self.end().into()]);
        let bodies: Vec<_> = self.rows().map(body).chain([root]).collect();
        Automata::new(&bodies, self.end().index() + 1)
    }
}

/// Expands the operators of one alternative. It recurses as deep as they were written.
struct Expander<'a> {
    bnf: &'a mut Bnf,
    origin: Origin,
    meter: &'a mut Meter,
}

impl Expander<'_> {
    fn symbols(&mut self, expr: &Expr) -> Result<Vec<Symbol>, LimitError> {
        Ok(match expr {
            Expr::Sequence(items) => self.each(items)?.concat(),
            Expr::Choice(items) if items.len() == 1 => self.symbols(&items[0])?,
            Expr::Choice(items) => {
                let options = self.each(items)?;
                let name: Vec<_> = options.iter().map(|option| self.bnf.spell(option)).collect();
                vec![self.helper(format!("({})", name.join(" | ")), |_| options)?]
            }
            Expr::Repeat { max: Some(0), .. } => Vec::new(),
            Expr::Repeat { body, min, max } => {
                let body = self.symbols(body)?;
                if body.is_empty() { body } else { self.repeat(&body, *min, *max)? }
            }
            Expr::NonGreedy(repetition) => self.symbols(repetition)?,
            _ if expr.symbol() == self.bnf.eof() => vec![self.bnf.end().into()],
            _ => expr.symbol().into_iter().collect(),
        })
    }

    fn each(&mut self, items: &[Expr]) -> Result<Vec<Vec<Symbol>>, LimitError> {
        items.iter().map(|item| self.symbols(item)).collect()
    }

    /// `x~2..4` is `x x (x (x)?)?`, in which one token decides each choice if any can.
    fn repeat(
        &mut self,
        body: &[Symbol],
        min: u32,
        max: Option<u32>,
    ) -> Result<Vec<Symbol>, LimitError> {
        let operand = match body {
            [only] => self.bnf.name(*only).to_owned(),
            _ => format!("({})", self.bnf.spell(body)),
        };
        let once_more = |rest: Option<Symbol>| vec![[body, rest.as_slice()].concat(), Vec::new()];
        let mut rest = None;
        match max {
            None => rest = Some(self.helper(format!("{operand}*"), |it| once_more(Some(it)))?),
            Some(max) => {
                for most in 1..=max - min {
                    let operator = if most == 1 { "?".to_owned() } else { format!("~0..{most}") };
                    rest = Some(self.helper(format!("{operand}{operator}"), |_| once_more(rest))?);
                }
            }
        }
        let bytes = size_of_val(body).saturating_mul(min as usize);
        self.meter.afford(bytes)?;
        let mut symbols = body.repeat(min as usize);
        symbols.extend(rest);
        Ok(symbols)
    }

    /// Adds a row, whose `bodies` may mention it.
    fn helper(
        &mut self,
        mut name: String,
        bodies: impl FnOnce(Symbol) -> Vec<Vec<Symbol>>,
    ) -> Result<Symbol, LimitError> {
        // The two ends of a long operator say the most.
        const KEPT: usize = 40;
        if name.len() > 2 * KEPT + 10 {
            let middle = name.floor_char_boundary(KEPT)..name.ceil_char_boundary(name.len() - KEPT);
            name.replace_range(middle, "…");
        }
        let Self { bnf, origin, meter } = self;
        meter.spend(name.len(), || bnf.bodies.bytes() + bnf.helpers.len() * 4 * KEPT)?;
        let row = RuleId::new(bnf.rows.len());
        bnf.helpers.push(name);
        bnf.rows.push(0..0);
        bnf.define(row, bodies(row.into()).into_iter().map(|it| (Origin { row, ..*origin }, it)));
        Ok(row.into())
    }
}
