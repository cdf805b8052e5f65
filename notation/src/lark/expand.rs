//! Rules as Lark's parsers get them: each alternative a plain sequence.
//!
//! Lark's choice among trees goes by the order of those sequences, and a missing `[item]` leaves a
//! placeholder for each child that the item could have had. So to be like Lark, a grammar is expanded in
//! the same way:
//!
//! ```text
//! call: NAME [args] tag*     =>     call: NAME args __call_star_0 | NAME args
//!                                       | NAME None __call_star_0 | NAME None
//!                                   __call_star_0: tag | __call_star_0 tag
//! ```
//!
//! A helper rule is inlined, and `None` is an empty rule that a tree shows as a placeholder.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::{Alternative, Expr, GrammarBuilder, RuleId, Shape, Symbol};

use super::syntax::Name;
use crate::budget::Budget;
use crate::fault::Result;

/// Lark writes out a count up to this, and hides a larger one in helper rules.
const MOST_WRITTEN_OUT: u32 = 49;

/// What the expansion of one grammar has made so far.
#[derive(Default)]
pub(super) struct Helpers {
    /// The rule for each thing that repeats. As in Lark, whoever asks first decides what it hides.
    repeaters: FxHashMap<Expr, RuleId>,
    count: usize,
    placeholder: Option<RuleId>,
}

/// Expands the operators of one rule. What it takes and gives has only sequences and choices.
pub(super) struct Expander<'a, 'g> {
    pub(super) helpers: &'a mut Helpers,
    pub(super) builder: &'a mut GrammarBuilder,
    pub(super) budget: &'a mut Budget<'g>,
    pub(super) rule: &'a Name,
    pub(super) keeps_tokens: bool,
}

impl Expander<'_, '_> {
    pub(super) fn repeat(&mut self, body: Expr, min: u32, max: Option<u32>) -> Result<Expr> {
        Ok(match (min, max) {
            (0, Some(1)) => Expr::choice([body, Expr::empty()]),
            (0, None) => Expr::choice([self.repeater(body, "star")?, Expr::empty()]),
            (_, None) => self.repeater(body, "plus")?,
            (_, Some(most)) if most <= MOST_WRITTEN_OUT => {
                let copies = (min..=most).sum::<u32>() as usize;
                self.budget.copy_symbols(copies * body.walk().count(), &self.rule.place)?;
                Expr::choice((min..=most).map(|it| Expr::Sequence(vec![body.clone(); it as usize])))
            }
            (_, Some(most)) => self.counted(&body, min, most)?,
        })
    }

    /// A large count: `min` copies, and then a chain of rules that each allow one more.
    fn counted(&mut self, body: &Expr, min: u32, max: u32) -> Result<Expr> {
        self.budget.copy_symbols(max as usize, &self.rule.place)?;
        let (once, mut more) = (self.rule_for(body, "repeat")?, Expr::empty());
        for _ in min..max {
            let options = Expr::choice([Expr::empty(), Expr::sequence([once.clone(), more])]);
            more = self.rule_for(&options, "repeat")?;
        }
        Ok(Expr::sequence(std::iter::repeat_n(once, min as usize).chain([more])))
    }

    fn rule_for(&mut self, body: &Expr, kind: &str) -> Result<Expr> {
        let helper = self.helper(kind);
        self.define(helper, body)
    }

    fn define(&mut self, helper: RuleId, body: &Expr) -> Result<Expr> {
        for sequence in self.sequences(body, None, &mut Seen::default())? {
            let alternative = Alternative::new(sequence).with_place(self.rule.place.clone());
            self.builder.alternative(helper, alternative);
        }
        Ok(helper.into())
    }

    /// `[body]`, with placeholders for when it is missing.
    pub(super) fn maybe(&mut self, body: Expr) -> Result<Expr> {
        let count = self.most_children(&body);
        self.budget.copy_symbols(count, &self.rule.place)?;
        let placeholders = (0..count).map(|_| self.placeholder().into());
        Ok(Expr::choice([body, Expr::sequence(placeholders)]))
    }

    /// Lark does not look into an inlined rule, and counts it as no child.
    fn most_children(&mut self, expr: &Expr) -> usize {
        match *expr {
            Expr::Sequence(ref items) => items.iter().map(|it| self.most_children(it)).sum(),
            Expr::Choice(ref items) => items.iter().fold(0, |n, it| n.max(self.most_children(it))),
            Expr::Symbol(Symbol::Rule(id)) if Some(id) == self.helpers.placeholder => 0,
            Expr::Symbol(Symbol::Rule(id)) => {
                usize::from(!self.builder.rule_mut(id).name().starts_with('_'))
            }
            Expr::Symbol(Symbol::Terminal(_)) => 1,
            _ => 0,
        }
    }

    fn placeholder(&mut self) -> RuleId {
        *self.helpers.placeholder.get_or_insert_with(|| {
            // No rule of a file can have this name, as it mixes cases.
            let id = self.builder.rule("None");
            self.builder.rule_mut(id).set_shape(Shape::Placeholder);
            self.builder.alternative(id, Expr::empty());
            id
        })
    }

    /// The left-recursive rule for `body+`.
    fn repeater(&mut self, body: Expr, kind: &str) -> Result<Expr> {
        let key = without_hiding(&body);
        if let Some(&known) = self.helpers.repeaters.get(&key) {
            return Ok(known.into());
        }
        let helper = self.helper(kind);
        self.helpers.repeaters.insert(key, helper);
        self.define(helper, &Expr::choice([body.clone(), Expr::sequence([helper.into(), body])]))
    }

    fn helper(&mut self, kind: &str) -> RuleId {
        loop {
            let id =
                self.builder.rule(&format!("__{}_{kind}_{}", self.rule.text, self.helpers.count));
            self.helpers.count += 1;
            let rule = self.builder.rule_mut(id);
            // A rule of the file with this very name has had a place from the start.
            if rule.place().is_none() {
                rule.set_shape(Shape::Inline)
                    .set_place(self.rule.place.clone())
                    .set_keeps_tokens(self.keeps_tokens);
                return id;
            }
        }
    }

    /// The sequences that `body` stands for, in Lark's order, without those that the rule has had.
    pub(super) fn sequences(
        &mut self,
        body: &Expr,
        alias: Option<&str>,
        seen: &mut Seen,
    ) -> Result<Vec<Expr>> {
        let mut sequences = self.multiply_out(body)?;
        sequences.retain(|sequence| {
            let mut symbols = Vec::from_iter(sequence.iter().filter_map(Expr::symbol));
            symbols.retain(|&it| Some(it) != self.helpers.placeholder.map(Symbol::from));
            let alias = alias.filter(|_| !symbols.is_empty()).map(str::to_owned);
            seen.0.insert((symbols, alias))
        });
        Ok(sequences.into_iter().map(Expr::Sequence).collect())
    }

    fn multiply_out(&mut self, expr: &Expr) -> Result<Vec<Vec<Expr>>> {
        let mut all = Vec::new();
        match expr {
            Expr::Choice(options) => {
                for option in options {
                    all.extend(self.multiply_out(option)?);
                }
            }
            Expr::Sequence(items) => {
                all.push(Vec::new());
                for item in items {
                    let tails = self.multiply_out(item)?;
                    all = self.product(all, &tails)?;
                }
            }
            symbol => all.push(vec![symbol.clone()]),
        }
        Ok(all)
    }

    /// Each of `heads` followed by each of `tails`.
    fn product(&mut self, heads: Vec<Vec<Expr>>, tails: &[Vec<Expr>]) -> Result<Vec<Vec<Expr>>> {
        let Some((last, others)) = tails.split_last() else { return Ok(Vec::new()) };
        let (mut all, size) = (Vec::new(), tails.iter().map(Vec::len).sum::<usize>());
        for (index, mut head) in heads.into_iter().enumerate() {
            // The first use of each tail is no copy.
            let copies = others.len() * (1 + head.len()) + index.min(1) * size;
            self.budget.copy_symbols(copies, &self.rule.place)?;
            all.extend(others.iter().map(|tail| [&head[..], tail].concat()));
            head.extend_from_slice(last);
            all.push(head);
        }
        Ok(all)
    }
}

/// The sequences of symbols that a rule has, each with its alias.
#[derive(Default)]
pub(super) struct Seen(FxHashSet<(Vec<Symbol>, Option<String>)>);

fn without_hiding(expr: &Expr) -> Expr {
    match expr {
        Expr::Sequence(items) => Expr::sequence(items.iter().map(without_hiding)),
        Expr::Choice(items) => Expr::choice(items.iter().map(without_hiding)),
        other => other.symbol().map_or_else(|| other.clone(), Expr::Symbol),
    }
}
