//! The points at which two runs of a shift/reduce parser can part.

use spinney_common::LimitError;
use spinney_common::grammar::Symbol;
use spinney_common::internal::Meter;
use spinney_common::internal::compiled::StateId;

use super::alphabet::LetterId;
use super::contexts::Contexts;
use super::grammar::SearchGrammar;
use super::length::Length;
use super::pairs::{Extension, PairSearch};
use super::run::{Head, Run};

/// Starts a search at the conflicts of one state. Each conflict belongs to one of its two states.
pub(super) fn seed(
    pairs: &mut PairSearch<'_>,
    state: StateId,
    meter: &mut Meter,
) -> Result<(), LimitError> {
    reduce_conflicts(pairs, state, meter)?;
    shift_conflicts(pairs, state, meter)
}

/// One run ends a node at `state`. The other has read the same last symbol, and reads on or ends
/// another node.
fn reduce_conflicts(
    pairs: &mut PairSearch<'_>,
    state: StateId,
    meter: &mut Meter,
) -> Result<(), LimitError> {
    let (grammar, automata) = (pairs.grammar, &pairs.grammar.automata);
    if !automata.is_final(state) {
        return Ok(());
    }
    let mut symbols: Vec<_> = automata.incoming(state).map(|(_, edge)| edge.symbol).collect();
    symbols.sort_unstable();
    symbols.dedup();
    let mut rivals: Vec<_> =
        symbols.into_iter().flat_map(|it| grammar.uses(it)).map(|(_, edge)| edge.to).collect();
    meter.spend(4 * rivals.len(), || 0)?;
    rivals.sort_unstable();
    rivals.dedup();

    for (index, &alternative) in automata.endings(state).iter().enumerate() {
        let ends = Run::new(state, Head::Ended(alternative));
        for &rival in &rivals {
            let endings = automata.endings(rival).iter().enumerate();
            let later = endings.filter(|&(other, _)| (rival, other) > (state, index));
            for head in later.map(|(_, &it)| Head::Ended(it)).chain([Head::Shifting(rival)]) {
                pairs.seed([ends, Run::new(rival, head)], Extension::Nothing, meter)?;
            }
        }
    }
    Ok(())
}

/// The runs read one child by two edges. Either both edges lead to `state`, so that the runs will
/// end the same rule but began it differently, or the child is a token that is two terminals.
fn shift_conflicts(
    pairs: &mut PairSearch<'_>,
    state: StateId,
    meter: &mut Meter,
) -> Result<(), LimitError> {
    let grammar = pairs.grammar;
    for (id, edge) in grammar.automata.incoming(state) {
        let ours = Run::new(edge.from, Head::At(state));
        meter.spend(grammar.automata.incoming(state).len(), || 0)?;
        for (other_id, other) in grammar.automata.incoming(state) {
            if other_id > id && other.symbol == edge.symbol {
                let theirs = Run::new(other.from, Head::At(state));
                pairs.seed([ours, theirs], Extension::Left(edge.symbol), meter)?;
            }
        }
        let Symbol::Terminal(terminal) = edge.symbol else { continue };
        for &letter in grammar.letters(terminal) {
            let tied = grammar.alphabet.letters[letter].terminals.iter();
            for (_, other) in
                tied.filter(|&&it| it > terminal).flat_map(|&it| grammar.uses(it.into()))
            {
                let theirs = Run::new(other.from, Head::At(other.to));
                pairs.seed([ours, theirs], Extension::Right(letter), meter)?;
            }
        }
    }
    Ok(())
}

/// The sentences that are ambiguous without a conflict to follow: for each rule that is empty in
/// two ways, and each last child of a rule that can be its own descendant. They come shortest
/// first, after a `None` if some are longer than `bound`.
pub(super) fn degenerate(grammar: &SearchGrammar<'_>, bound: Length) -> Vec<Option<Vec<LetterId>>> {
    let (compiled, automata) = (grammar.compiled, &grammar.automata);
    let with_empty = Contexts::new(compiled.automata(), compiled.root());
    let empty = grammar.ambiguously_empty.iter().map(|&rule| {
        (with_empty.around(rule) <= bound).then(|| grammar.embed(&with_empty, rule, Vec::new()))
    });
    let is_cyclic = |state| grammar.unit_cycles.on_cycle(automata.rule_of(state).index());
    let lasts = automata.edges().iter().filter(|it| automata.is_final(it.to) && is_cyclic(it.to));
    let cyclic = lasts.map(|last| {
        let (shortest, rule) = (&grammar.shortest, automata.rule_of(last.to));
        let length = shortest.before(last.from) + shortest.symbol(last.symbol);
        (length + shortest.around(rule) <= bound).then(|| {
            let children = [last.symbol].into_iter().chain(shortest.backwards_from(last.from));
            grammar.embed(shortest, rule, grammar.text(shortest, children.collect()))
        })
    });
    let mut sentences: Vec<_> = empty.chain(cyclic).collect();
    let length = |sentence: &Option<Vec<_>>| sentence.as_ref().map(Vec::len);
    sentences.sort_unstable_by(|a, b| (length(a), a).cmp(&(length(b), b)));
    sentences.dedup();
    sentences
}
