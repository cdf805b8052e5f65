//! A rule's alternatives as one small automaton over symbols.

use rustc_hash::FxHashSet;

use crate::grammar::{Alternative, Expr, Grammar, Rule, Symbol};
use crate::regular::{Allowance, Dfa, TermId, Terms, Thread};
use crate::store::Lists;
use crate::{GrammarError, LimitError, Limits};

/// The sequences of children that a rule allows. State 0 is the start.
///
/// No sequence has two paths, which is why EBNF operators add no ambiguity.
#[derive(Clone, Debug, Default)]
pub struct Body {
    /// For each state, the symbols that may come next and where they lead, in written order.
    pub edges: Lists<(Symbol, u32)>,
    /// For each state, the alternatives that end there: the first one for each alias and reading.
    pub endings: Lists<u32>,
}

impl Body {
    /// The body of each rule of a grammar.
    pub fn of_each_rule(grammar: &Grammar, limits: &Limits) -> Result<Vec<Self>, GrammarError> {
        let mut builder = BodyBuilder::new(grammar, limits);
        let build = |(_, rule): (_, &Rule)| {
            builder.build(rule, rule.alternatives().iter().map(Alternative::body))
        };
        grammar.rules().map(build).collect()
    }

    /// Allows exactly these symbols in turn.
    pub fn sequence(symbols: &[Symbol]) -> Self {
        let mut body = Self::default();
        for (&symbol, next) in symbols.iter().zip(1..) {
            body.add_state([(symbol, next)], []);
        }
        body.add_state([], [0]);
        body
    }

    /// Allows any one of these sequences, each on a path of its own. It is for analyses alone, as
    /// a sequence that is given twice has two paths.
    pub fn any_of<'a>(sequences: impl Iterator<Item = &'a [Symbol]>) -> Self {
        const END: u32 = 1;
        let (mut edges, mut states, mut is_nullable) = (Vec::new(), 2, false);
        for sequence in sequences {
            let Some((&last, most)) = sequence.split_last() else {
                is_nullable = true;
                continue;
            };
            let mut from = 0;
            for &symbol in most {
                edges.push((from, (symbol, states as u32)));
                (from, states) = (states, states + 1);
            }
            edges.push((from, (last, END)));
        }
        let endings = is_nullable.then_some((0, 0)).into_iter().chain([(END as usize, 0)]);
        Self { edges: Lists::group(states, edges), endings: Lists::group(states, endings) }
    }

    /// Appends a state.
    pub fn add_state(
        &mut self,
        edges: impl IntoIterator<Item = (Symbol, u32)>,
        endings: impl IntoIterator<Item = u32>,
    ) {
        self.edges.push(edges);
        self.endings.push(endings);
    }

    /// How many states it has.
    pub fn states(&self) -> usize {
        self.edges.count()
    }
}

/// Translates an expression, with `letter` for the letter of each symbol in it.
pub fn translate(terms: &mut Terms, expr: &Expr, letter: &impl Fn(&Expr, Symbol) -> u32) -> TermId {
    translate_with(terms, expr, letter, Terms::choice)
}

/// The same, with `choice` to join the options of each group.
pub(crate) fn translate_with(
    terms: &mut Terms,
    expr: &Expr,
    letter: &impl Fn(&Expr, Symbol) -> u32,
    choice: fn(&mut Terms, Vec<TermId>) -> TermId,
) -> TermId {
    let translate = |terms: &mut Terms, expr| translate_with(terms, expr, letter, choice);
    match expr {
        Expr::Symbol(symbol) => terms.letter(letter(expr, *symbol)),
        Expr::Hidden(terminal) => terms.letter(letter(expr, (*terminal).into())),
        Expr::Sequence(items) => items.iter().rev().fold(Terms::EMPTY, |tail, item| {
            let head = translate(terms, item);
            terms.concat(head, tail)
        }),
        Expr::Choice(items) => {
            let options = items.iter().map(|item| translate(terms, item)).collect();
            choice(terms, options)
        }
        Expr::Repeat { body, min, max } => {
            let body = translate(terms, body);
            terms.repeat(body, *min, *max)
        }
        Expr::NonGreedy(repetition) => {
            let repetition = translate(terms, repetition);
            terms.lazy(repetition)
        }
    }
}

/// Of some alternatives that fit the same children, in rising order, those that a node can belong to.
pub(crate) fn first_of_each_alias(rule: &Rule, fitting: &[u32]) -> impl Iterator<Item = u32> {
    let mut aliases = FxHashSet::default();
    fitting.iter().copied().filter(move |&index| {
        fitting.len() == 1 || aliases.insert(rule.alternatives()[index as usize].identity())
    })
}

/// Makes the bodies of one grammar, within one allowance.
pub(crate) struct BodyBuilder {
    terms: Terms,
    allowance: Allowance,
    nesting: usize,
    /// The current rule's symbols in written order. A symbol's letter is its index here.
    alphabet: Vec<Symbol>,
    /// For each symbol its letter, which is stale unless `alphabet` agrees.
    letters: Vec<u32>,
    terminals: usize,
}

impl BodyBuilder {
    pub(crate) fn new(grammar: &Grammar, limits: &Limits) -> Self {
        Self {
            terms: Terms::default(),
            allowance: Allowance::new(limits),
            nesting: limits.nesting(),
            alphabet: Vec::new(),
            letters: Vec::new(),
            terminals: grammar.terminals().len(),
        }
    }

    /// The body of a rule, with these expressions for its alternatives.
    pub(crate) fn build<'e>(
        &mut self,
        rule: &Rule,
        alternatives: impl Iterator<Item = &'e Expr>,
    ) -> Result<Body, GrammarError> {
        self.determinise(rule, alternatives).map_err(|limit| {
            GrammarError::too_large(&format!("the rule `{}`", rule.name()), limit).at(rule.place())
        })
    }

    fn determinise<'e>(
        &mut self,
        rule: &Rule,
        alternatives: impl Iterator<Item = &'e Expr>,
    ) -> Result<Body, LimitError> {
        let terminals = self.terminals;
        let slot = move |symbol| match symbol {
            Symbol::Terminal(id) => id.index(),
            Symbol::Rule(id) => terminals + id.index(),
        };
        self.alphabet.clear();
        self.allowance.grant(1);
        let mut start = Vec::with_capacity(rule.alternatives().len());
        for (alternative, tag) in alternatives.zip(0..) {
            for (expr, depth) in alternative.walk() {
                // A written group is up to three levels: a repetition of a choice of sequences.
                if depth / 3 > self.nesting {
                    return Err(LimitError::Nesting(self.nesting));
                }
                let Some(symbol) = expr.symbol() else { continue };
                self.allowance.grant(1);
                self.letters.resize(self.letters.len().max(slot(symbol) + 1), 0);
                let letter = &mut self.letters[slot(symbol)];
                if self.alphabet.get(*letter as usize) != Some(&symbol) {
                    *letter = self.alphabet.len() as u32;
                    self.alphabet.push(symbol);
                }
            }
            let letter = |_: &Expr, symbol| self.letters[slot(symbol)];
            start.push(Thread { tag, term: translate(&mut self.terms, alternative, &letter) });
        }

        let dfa = Dfa::build(&mut self.terms, &start, &mut self.allowance)?;
        let mut body = Body::default();
        for state in 0..dfa.states() {
            let edges = dfa.transitions.get(state).iter();
            body.add_state(
                edges.map(|edge| (self.alphabet[edge.on.0 as usize], edge.to)),
                first_of_each_alias(rule, dfa.accepts.get(state)),
            );
        }
        Ok(body)
    }
}
