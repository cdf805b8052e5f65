//! The conflicts that the lexer causes.
//!
//! Suppose that no cell holds two productions, and yet a text has two trees. Then the two read some
//! token differently, and at the first such token they have the same stack. If they give it two
//! terminals, they part in a row where those select two productions. The scannerless and dynamic
//! lexers leave other ways: the token may end in two places, or the ignored text before it may.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;
use spinney_common::grammar::TerminalId;
use spinney_common::internal::Meter;
use spinney_common::internal::regular::Letters;
use spinney_common::{Lexer, LimitError};

use super::bnf::Bnf;
use super::conflict::{Cause, ConflictData};
use super::sets::Sets;
use crate::lexicon::Lexicon;
use crate::plain::plainest;

/// Terminals that can be taken for each other, and a text that shows it.
type Overlaps = BTreeMap<(TerminalId, TerminalId), String>;

pub(super) fn conflicts(
    bnf: &Bnf,
    sets: &Sets,
    meter: &mut Meter,
) -> Result<Vec<ConflictData>, LimitError> {
    let lexicon = Lexicon::new(&bnf.grammar, meter)?;
    let overlaps = lexicon.overlaps(meter)?.into_iter();
    let ties = overlaps.filter(|&((a, b), _)| lexicon.rank(a) == lexicon.rank(b));
    let mut confusable: Overlaps = ties.map(|(pair, at)| (pair, lexicon.text(at))).collect();
    let mut in_tokens = Vec::new();
    if let lexer @ (Lexer::Scannerless | Lexer::Dynamic) = bnf.grammar.lexer() {
        let gap = lexicon.gap_letters(meter.limits())?;
        let mut followers = BTreeMap::<TerminalId, FxHashSet<TerminalId>>::new();
        for (terminal, next) in sets.uses().filter(|&(terminal, _)| terminal != bnf.end()) {
            let followers = followers.entry(terminal).or_default();
            followers.extend(next.filter(|&it| it != bnf.end()));
            meter.spend(followers.len(), || 0)?;
        }
        let alone =
            |it, cause| ConflictData { productions: Vec::new(), terminals: vec![it], cause };
        for (&terminal, followers) in &followers {
            if common(lexicon.first_letters(terminal), &gap).next().is_some() {
                in_tokens.push(alone(terminal, Cause::Gap));
            }
            let next = followers.iter().flat_map(|&it| lexicon.first_letters(it));
            let next: Vec<_> = next.chain(&gap).copied().collect();
            for (longer, text) in extensions(&lexicon, terminal, &next, meter)? {
                if longer != terminal {
                    confusable.entry((terminal.min(longer), terminal.max(longer))).or_insert(text);
                } else if lexer == Lexer::Scannerless {
                    // Under the dynamic lexer, a terminal has just one match.
                    in_tokens.push(alone(terminal, Cause::End(text)));
                }
            }
        }
    }
    let mut conflicts = in_rows(bnf, sets, &confusable, meter)?;
    conflicts.extend(in_tokens);
    Ok(conflicts)
}

/// The terminals that match a text of `terminal`, then one of the `next` letters, then perhaps
/// more. Each comes with such a text.
fn extensions(
    lexicon: &Lexicon,
    terminal: TerminalId,
    next: &[Letters],
    meter: &mut Meter,
) -> Result<BTreeMap<TerminalId, String>, LimitError> {
    let mut queue = VecDeque::new();
    for state in lexicon.endings(terminal) {
        meter.spend(next.len() * lexicon.transitions(state).len(), || 0)?;
        for exit in lexicon.transitions(state) {
            let Some((_, c)) = common(&[exit.on], next).filter_map(plainest).min() else {
                continue;
            };
            queue.push_back((exit.to as usize, format!("{}{c}", lexicon.text(state))));
        }
    }
    let (mut seen, mut found) = (FxHashSet::default(), BTreeMap::new());
    while let Some((state, text)) = queue.pop_front() {
        meter.spend(text.len(), || queue.len() * text.len())?;
        if seen.insert(state) {
            queue.extend(lexicon.steps(state).map(|(c, to)| (to, format!("{text}{c}"))));
            for longer in lexicon.terminals(state) {
                found.entry(longer).or_insert_with(|| text.clone());
            }
        }
    }
    Ok(found)
}

/// The letters that are in both.
fn common(some: &[Letters], others: &[Letters]) -> impl Iterator<Item = Letters> {
    let pairs = some.iter().flat_map(|a| others.iter().map(|b| (a.0.max(b.0), a.1.min(b.1))));
    pairs.filter(|(first, last)| first <= last)
}

/// The rows in which confusable terminals select different productions.
fn in_rows(
    bnf: &Bnf,
    sets: &Sets,
    confusable: &Overlaps,
    meter: &mut Meter,
) -> Result<Vec<ConflictData>, LimitError> {
    let mut conflicts = Vec::new();
    for row in bnf.rows().filter(|_| !confusable.is_empty()) {
        let mut entries = sets.entries(bnf, row);
        // A cell with more is a conflict already.
        entries.dedup_by_key(|&mut (terminal, _)| terminal);
        for &(a, first) in &entries {
            for (&(_, b), text) in confusable.range((a, a)..(a, bnf.end())) {
                meter.spend(8, || conflicts.len() * 256)?;
                let second = entries.binary_search_by_key(&b, |it| it.0).map(|at| entries[at].1);
                if let Some(second) = second.ok().filter(|&second| second != first) {
                    let cause = Cause::Text(text.clone());
                    conflicts.push(ConflictData {
                        productions: vec![first, second],
                        terminals: vec![a, b],
                        cause,
                    });
                }
            }
        }
    }
    Ok(conflicts)
}
