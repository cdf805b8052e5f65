//! Whether a grammar is LR(1), which proves that it is unambiguous.
//!
//! This is Knuth's canonical construction, with the states of the rules' automata for items. Since
//! those can merge, two items that become one are a conflict too: the node could begin at either.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use spinney_common::LimitError;
use spinney_common::grammar::Symbol;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::StateId;
use spinney_common::internal::store::Interner;

use super::contexts::exits;
use super::grammar::{SearchGrammar, intersect};

/// The proof is given up after this many items, as there can be exponentially many.
const MOST_ITEMS: usize = 1 << 20;

/// States, each with the letters that may follow its rule.
type Items = BTreeMap<StateId, Vec<u64>>;

/// Whether the LR(1) automaton is small enough to build, and has no conflict.
pub(super) fn is_lr1(grammar: &SearchGrammar<'_>, meter: &mut Meter) -> Result<bool, LimitError> {
    let automata = &grammar.automata;
    let root = automata.initial(grammar.compiled.root());
    let nothing = vec![0; grammar.first.row(root.index()).len()];
    let (mut lookaheads, mut kernels) = (Interner::default(), Interner::default());
    kernels.intern(&[(root, lookaheads.intern(&nothing))]);

    let (mut done, mut work) = (0, 0);
    while done < kernels.count() {
        let kernel = kernels.get(done).iter();
        let items =
            close(grammar, kernel.map(|&(it, set)| (it, lookaheads.get(set).to_vec())).collect());
        let Some(successors) = successors(grammar, &items) else { return Ok(false) };
        let size = items.len() + successors.values().map(Items::len).sum::<usize>();
        meter.spend(32 * size, || kernels.bytes() + lookaheads.bytes())?;
        (done, work) = (done + 1, work + size);
        if work > MOST_ITEMS || !has_one_action(grammar, &items, &successors, nothing.clone()) {
            return Ok(false);
        }
        for kernel in successors.into_values() {
            let kernel = kernel.into_iter().map(|(state, set)| (state, lookaheads.intern(&set)));
            kernels.intern(&kernel.collect::<Vec<_>>());
        }
    }
    Ok(true)
}

/// Adds the rules that may begin here.
fn close(grammar: &SearchGrammar<'_>, mut items: Items) -> Items {
    let automata = &grammar.automata;
    let mut changed: Vec<_> = items.keys().copied().collect();
    while let Some(state) = changed.pop() {
        let own = items[&state].clone();
        for call in automata.calls(state) {
            let initial = automata.initial(call.symbol);
            let known = items.entry(initial).or_insert_with(|| vec![0; own.len()]);
            let grew = include(known, grammar.first.row(call.to.index()));
            // `include` must run whether or not the set has grown already, so it comes first.
            if (automata.is_final(call.to) && include(known, &own)) || grew {
                changed.push(initial);
            }
        }
    }
    items
}

/// The kernel after each symbol, unless two items would merge with a letter in common.
fn successors(grammar: &SearchGrammar<'_>, items: &Items) -> Option<BTreeMap<Symbol, Items>> {
    let mut kernels = BTreeMap::<Symbol, Items>::new();
    for (&state, lookahead) in items {
        for edge in exits(&grammar.automata, state).map(|id| grammar.automata.edge(id)) {
            let kernel = kernels.entry(edge.symbol).or_default();
            // Nothing follows the root, so its lookahead is empty and meets none.
            let is_root = lookahead.iter().all(|&word| word == 0);
            match kernel.get_mut(&edge.to) {
                Some(known) if is_root || intersect(known, lookahead) => return None,
                Some(known) => _ = include(known, lookahead),
                None => _ = kernel.insert(edge.to, lookahead.clone()),
            }
        }
    }
    Some(kernels)
}

/// Whether each letter has one action at most: to be one terminal, or to end one node.
fn has_one_action(
    grammar: &SearchGrammar<'_>,
    items: &Items,
    successors: &BTreeMap<Symbol, Items>,
    mut taken: Vec<u64>,
) -> bool {
    let mut letters = FxHashSet::default();
    for &symbol in successors.keys() {
        if let Symbol::Terminal(terminal) = symbol
            && !grammar.letters(terminal).iter().all(|&letter| letters.insert(letter))
        {
            return false;
        }
    }
    items.keys().for_each(|state| _ = include(&mut taken, grammar.first.row(state.index())));
    for (&state, lookahead) in items {
        for _ in grammar.automata.endings(state) {
            if intersect(&taken, lookahead) {
                return false;
            }
            include(&mut taken, lookahead);
        }
    }
    true
}

/// Adds `more` to a set, and says whether it grew.
fn include(set: &mut [u64], more: &[u64]) -> bool {
    let add =
        |(word, more): (&mut u64, &u64)| std::mem::replace(word, *word | more) & more != *more;
    set.iter_mut().zip(more).map(add).fold(false, |grew, added| grew | added)
}
