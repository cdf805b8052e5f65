//! A rule's alternatives as one small automaton over symbols.

use rustc_hash::FxHashSet;

use crate::grammar::{Expr, Grammar, Rule, Symbol};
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
    /// For each state, the alternatives that end there: the first one for each alias.
    pub endings: Lists<u32>,
}

impl Body {
    /// The body of each rule of a grammar.
    pub fn of_each_rule(grammar: &Grammar, limits: &Limits) -> Result<Vec<Self>, GrammarError> {
        let mut builder = Builder {
            terms: Terms::default(),
            allowance: Allowance::new(limits),
            nesting: limits.nesting(),
            alphabet: Vec::new(),
            letters: vec![0; grammar.terminals().len() + grammar.rules().len()],
            terminals: grammar.terminals().len(),
        };
        let build = |(_, rule): (_, &Rule)| {
            builder.body(rule).map_err(|limit| {
                GrammarError::too_large(&format!("the rule `{}`", rule.name()), limit)
                    .at(rule.place())
            })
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
    match expr {
        Expr::Symbol(symbol) => terms.letter(letter(expr, *symbol)),
        Expr::Hidden(terminal) => terms.letter(letter(expr, (*terminal).into())),
        Expr::Sequence(items) => items.iter().rev().fold(Terms::EMPTY, |tail, item| {
            let head = translate(terms, item, letter);
            terms.concat(head, tail)
        }),
        Expr::Choice(items) => {
            let options = items.iter().map(|item| translate(terms, item, letter)).collect();
            terms.choice(options)
        }
        Expr::Repeat { body, min, max } => {
            let body = translate(terms, body, letter);
            terms.repeat(body, *min, *max)
        }
    }
}

struct Builder {
    terms: Terms,
    allowance: Allowance,
    nesting: usize,
    /// The current rule's symbols in written order. A symbol's letter is its index here.
    alphabet: Vec<Symbol>,
    /// For each symbol its letter, which is stale unless `alphabet` agrees.
    letters: Vec<u32>,
    terminals: usize,
}

impl Builder {
    fn body(&mut self, rule: &Rule) -> Result<Body, LimitError> {
        let terminals = self.terminals;
        let slot = move |symbol| match symbol {
            Symbol::Terminal(id) => id.index(),
            Symbol::Rule(id) => terminals + id.index(),
        };
        self.alphabet.clear();
        self.allowance.grant(1);
        let mut start = Vec::with_capacity(rule.alternatives().len());
        for (alternative, tag) in rule.alternatives().iter().zip(0..) {
            for (expr, depth) in alternative.body().walk() {
                // A written group is up to three levels: a repetition of a choice of sequences.
                if depth / 3 > self.nesting {
                    return Err(LimitError::Nesting(self.nesting));
                }
                let Some(symbol) = expr.symbol() else { continue };
                self.allowance.grant(1);
                let letter = &mut self.letters[slot(symbol)];
                if self.alphabet.get(*letter as usize) != Some(&symbol) {
                    *letter = self.alphabet.len() as u32;
                    self.alphabet.push(symbol);
                }
            }
            let letter = |_: &Expr, symbol| self.letters[slot(symbol)];
            start.push(Thread {
                tag,
                term: translate(&mut self.terms, alternative.body(), &letter),
            });
        }

        let dfa = Dfa::build(&mut self.terms, &start, &mut self.allowance)?;
        let mut body = Body::default();
        for state in 0..dfa.states() {
            let edges = dfa.transitions.get(state).iter();
            let accepts = dfa.accepts.get(state);
            let mut aliases = FxHashSet::default();
            let is_first_of_its_alias = |&tag: &u32| {
                accepts.len() == 1 || aliases.insert(rule.alternatives()[tag as usize].alias())
            };
            body.add_state(
                edges.map(|edge| (self.alphabet[edge.on.0 as usize], edge.to)),
                accepts.iter().copied().filter(is_first_of_its_alias),
            );
        }
        Ok(body)
    }
}
