//! Whether other terminals shadow a terminal: no text makes the lexer choose it.
//!
//! `NAME.2: /[a-z]+/` shadows `"if"`, since it matches the same text with a higher priority. A
//! terminal is only said to lose to rivals that are sure to be there: those whose patterns are
//! known exactly, and under the contextual lexer those that the parser expects wherever it does.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_common::grammar::{Symbol, TerminalId};
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::{CompiledGrammar, StateId};
use spinney_common::internal::regular::Transition;
use spinney_common::internal::store::{Lists, Marks};
use spinney_common::{Lexer, LimitError};

use crate::lexicon::Lexicon;
use spinney_parser::internal::Rank;

pub(super) struct Shadowing<'a> {
    compiled: &'a CompiledGrammar,
    lexicon: &'a Lexicon,
    /// For each state of the lexicon, those just before it within a token.
    sources: Lists<usize>,
    /// For each symbol, the parser's states just before it.
    uses: FxHashMap<Symbol, Vec<StateId>>,
    /// For some of the parser's states, the terminals that can come first from there.
    firsts: FxHashMap<StateId, Vec<TerminalId>>,
    marks: Marks,
}

impl<'a> Shadowing<'a> {
    pub(super) fn new(compiled: &'a CompiledGrammar, lexicon: &'a Lexicon) -> Self {
        let splits = |Transition { on: (first, last), .. }: Transition| {
            compiled.grammar().lexer() == Lexer::Words
                && (first..=last).filter_map(char::from_u32).all(char::is_whitespace)
        };
        let sources = (0..lexicon.states()).flat_map(|from| {
            let exits = lexicon.transitions(from).iter().filter(|&&it| !splits(it));
            exits.map(move |it| (it.to as usize, from))
        });
        let mut uses = FxHashMap::<_, Vec<_>>::default();
        for edge in compiled.automata().edges() {
            uses.entry(edge.symbol).or_default().push(edge.from);
        }
        Self {
            sources: Lists::group(lexicon.states(), sources),
            marks: Marks::new(compiled.automata().states().len()),
            firsts: FxHashMap::default(),
            uses,
            compiled,
            lexicon,
        }
    }

    /// If `terminal` can never win, those that win in its place.
    ///
    /// It looks for a way back from a match to the start on which no rival matches and prevails.
    pub(super) fn winners_over(
        &mut self,
        terminal: TerminalId,
        meter: &mut Meter,
    ) -> Result<Option<BTreeSet<TerminalId>>, LimitError> {
        let (grammar, lexicon) = (self.compiled.grammar(), self.lexicon);
        let cannot_lose = match grammar.lexer() {
            Lexer::Scannerless | Lexer::Dynamic => true,
            // In Lark a keyword takes over the match of a pattern that has beaten it.
            _ if grammar.is_like_lark() => true,
            Lexer::Words => grammar.terminal(terminal).is_ignored(),
            Lexer::Contextual => !self.uses.contains_key(&terminal.into()),
            _ => false,
        };
        if cannot_lose {
            return Ok(None);
        }
        let (mut winners, mut seen) = (BTreeSet::new(), FxHashSet::default());
        let mut presence = FxHashMap::default();
        let mut states: Vec<_> = lexicon.endings(terminal).map(|state| (state, true)).collect();
        while let Some((state, is_whole)) = states.pop() {
            if state == 0 {
                return Ok(None);
            }
            if !seen.insert((state, is_whole)) {
                continue;
            }
            // A shorter match prevails only by its priority.
            let own = lexicon.rank(terminal);
            let own = if is_whole { own } else { Rank { tie_break: u32::MAX, ..own } };
            let winner = lexicon.terminals(state).find(|&rival| {
                lexicon.rank(rival) > own
                    && *presence
                        .entry(rival)
                        .or_insert_with(|| self.competes(rival, terminal, meter))
            });
            match winner {
                Some(winner) => drop(winners.insert(winner)),
                None => states.extend(self.sources.get(state).iter().map(|&it| (it, false))),
            }
            meter.spend(8 + self.sources.get(state).len(), || 0)?;
        }
        Ok(Some(winners))
    }

    /// Whether the lexer is sure to look for `rival` wherever it looks for `terminal`.
    pub(super) fn competes(
        &mut self,
        rival: TerminalId,
        terminal: TerminalId,
        meter: &mut Meter,
    ) -> bool {
        let Self { compiled, lexicon, uses, firsts, marks, .. } = self;
        let (grammar, automata) = (compiled.grammar(), compiled.automata());
        let is_beside = |mode| grammar.terminal(rival).modes().contains(mode);
        if !lexicon.approximation(rival).is_some_and(|approximation| approximation.is_exact)
            || !grammar.terminal(terminal).modes().iter().all(is_beside)
        {
            return false;
        } else if grammar.lexer() != Lexer::Contextual || grammar.terminal(rival).is_ignored() {
            return true;
        }
        // At the start of a rule, whatever its caller expects is expected too.
        let (mut symbols, mut seen) = (vec![Symbol::from(terminal)], FxHashSet::default());
        while let Some(symbol) = symbols.pop() {
            for &state in uses.get(&symbol).into_iter().flatten() {
                let first = firsts.entry(state).or_insert_with(|| {
                    meter.count(automata.states().len());
                    compiled.first_terminals(vec![state], marks)
                });
                let rule = automata.rule_of(state);
                if first.binary_search(&rival).is_ok() {
                    continue;
                } else if automata.incoming(state).len() > 0 || rule == compiled.root() {
                    return false;
                }
                symbols.extend(seen.insert(rule).then_some(Symbol::from(rule)));
            }
        }
        true
    }
}
