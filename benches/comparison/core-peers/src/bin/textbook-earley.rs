//! Earley's recogniser as textbooks give it, with Aycock and Horspool's step over nullable rules.

use probe::plain::{Grammar, Task};
use rustc_hash::FxHashSet;

/// The productions laid end to end, so that an index is a dotted production.
struct Dotted {
    slots: Vec<Slot>,
    /// For each symbol, the first slot of each of its productions.
    openings: Vec<Vec<u32>>,
    nullable: Vec<bool>,
    start: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Before(u32),
    EndOf(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    slot: u32,
    origin: u32,
}

impl Item {
    fn advanced(self) -> Self {
        Self { slot: self.slot + 1, ..self }
    }
}

fn main() -> anyhow::Result<()> {
    Task::from_arguments()?.run(load, <[u32]>::to_vec, |grammar, tokens| {
        let chart = chart(grammar, tokens);
        let is_whole = |item: &Item| {
            item.origin == 0 && grammar.slots[item.slot as usize] == Slot::EndOf(grammar.start)
        };
        (probe::verdict(chart[tokens.len()].iter().any(is_whole)), chart)
    });
    Ok(())
}

fn load(plain: &Grammar) -> Dotted {
    let (mut slots, mut openings) = (Vec::new(), vec![Vec::new(); plain.symbols as usize]);
    for (rule, body) in &plain.productions {
        openings[*rule as usize].push(slots.len() as u32);
        slots.extend(body.iter().map(|&it| Slot::Before(it)).chain([Slot::EndOf(*rule)]));
    }
    let mut nullable = vec![false; plain.symbols as usize];
    while let Some((rule, _)) = plain.productions.iter().find(|(rule, body)| {
        !nullable[*rule as usize] && body.iter().all(|&it| nullable[it as usize])
    }) {
        nullable[*rule as usize] = true;
    }
    Dotted { slots, openings, nullable, start: plain.start }
}

fn chart(grammar: &Dotted, tokens: &[u32]) -> Vec<Vec<Item>> {
    let predict = |rule: u32, origin: usize| {
        grammar.openings[rule as usize]
            .iter()
            .map(move |&slot| Item { slot, origin: origin as u32 })
    };
    let (mut chart, mut seen) = (Vec::<Vec<Item>>::new(), FxHashSet::default());
    let mut agenda: Vec<_> = predict(grammar.start, 0).collect();
    let mut scanned = Vec::new();
    for at in 0..=tokens.len() {
        while let Some(item) = agenda.pop() {
            if !seen.insert(item) {
                continue;
            }
            match grammar.slots[item.slot as usize] {
                Slot::Before(it) if tokens.get(at) == Some(&it) => scanned.push(item.advanced()),
                Slot::Before(symbol) => {
                    agenda.extend(predict(symbol, at));
                    agenda.extend(grammar.nullable[symbol as usize].then(|| item.advanced()));
                }
                Slot::EndOf(rule) => {
                    let earlier = chart.get(item.origin as usize).into_iter().flatten();
                    let waiting =
                        earlier.filter(|it| grammar.slots[it.slot as usize] == Slot::Before(rule));
                    agenda.extend(waiting.map(|it| it.advanced()));
                }
            }
        }
        chart.push(seen.drain().collect());
        agenda.append(&mut scanned);
    }
    chart
}
