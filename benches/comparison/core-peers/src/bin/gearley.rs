//! gearley, with its lookahead. Its forest is taken as built, before the dead nodes are swept.

use std::collections::BTreeMap;

use cfg::Symbol;
use gearley::forest::order::NullOrder;
use gearley::forest::traverse::SumHandle;
use gearley::forest::{Bocage, Forest, NullForest};
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;
use probe::plain::{Goal, Grammar, Task};

fn main() -> anyhow::Result<()> {
    let task = Task::from_arguments()?;
    let encode = |tokens: &[u32]| tokens.iter().map(|&it| Symbol::from(it)).collect::<Vec<_>>();
    match task.goal {
        Goal::Verdict => task.run(load, encode, |(grammar, used), tokens| {
            let mut recognizer = Recognizer::new(grammar, NullForest);
            (probe::verdict(read(&mut recognizer, used, tokens)), recognizer)
        }),
        goal => task.run(load, encode, |(grammar, used), tokens| {
            let mut recognizer = Recognizer::new(grammar, Bocage::new(grammar));
            let answer = match (goal, read(&mut recognizer, used, tokens)) {
                (Goal::Count, true) => count(&mut recognizer).to_string(),
                (Goal::Count, false) => 0.to_string(),
                (_, accepted) => probe::verdict(accepted),
            };
            (answer, recognizer)
        }),
    }
    Ok(())
}

/// The grammar, and for each symbol whether some rule uses it.
fn load(plain: &Grammar) -> (InternalGrammar, Vec<bool>) {
    let mut grammar = cfg::earley::Grammar::new();
    let symbols: Vec<Symbol> = (0..plain.symbols).map(|_| grammar.sym()).collect();
    let mut used = vec![false; symbols.len()];
    for (rule, body) in &plain.productions {
        body.iter().for_each(|&it| used[it as usize] = true);
        let body: Vec<_> = body.iter().map(|&it| symbols[it as usize]).collect();
        grammar.rule(symbols[*rule as usize]).rhs(body);
    }
    grammar.set_start(symbols[plain.start as usize]);
    (InternalGrammar::from_grammar(&grammar), used)
}

fn read<F: Forest<LeafValue: Default>>(
    recognizer: &mut Recognizer<F>,
    used: &[bool],
    tokens: &[Symbol],
) -> bool {
    // The lookahead must be a terminal that some rule uses.
    tokens.iter().all(|&token| used[token.usize()])
        && tokens.iter().enumerate().all(|(at, &token)| {
            recognizer.begin_earleme();
            recognizer.lookahead_hint(tokens.get(at + 1).copied());
            recognizer.scan(token, F::LeafValue::default());
            recognizer.end_earleme()
        })
        && recognizer.is_finished()
}

/// Only for small forests: gearley marks a shared node once for each path to it, and prints each
/// node that it visits.
fn count(recognizer: &mut Recognizer<Bocage<&InternalGrammar>>) -> u64 {
    let root = recognizer.finished_node().expect("the input was accepted");
    recognizer.forest.mark_alive(root, NullOrder::new());
    let (mut traversal, mut counts) = (recognizer.forest.traverse(), BTreeMap::new());
    while let Some(mut node) = traversal.next_node() {
        let mut trees = 1;
        if let SumHandle(products) = &mut node.item {
            trees = 0;
            while let Some(product) = products.next_product() {
                trees += product.factors.iter().map(|(_, it)| counts[it]).product::<u64>();
            }
        }
        counts.insert(node.handle(), trees);
        node.end_evaluation();
    }
    counts[&root]
}
