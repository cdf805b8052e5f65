//! Viterbi CKY, for a probabilistic grammar whose bodies have one or two symbols:
//! `viterbi-cky GRAMMAR SENTENCES WEIGHTS`. `WEIGHTS` has a probability for each production. The
//! answer is the probability of each sentence's best tree.

use std::fs;

use anyhow::{Result, bail, ensure};
use probe::plain::{Grammar, read_numbers};

/// The log weight of a symbol that does not derive a span.
const ABSENT: f64 = f64::NEG_INFINITY;

/// Terminals are symbols like any other, which derive the span of their token.
struct Pcfg {
    symbols: usize,
    start: u32,
    /// For each symbol, the binary productions whose left child it is.
    by_left: Vec<Vec<Binary>>,
    /// For each symbol, the binary productions whose head it is, each with its left child.
    by_head: Vec<Vec<(u32, Binary)>>,
    unaries: Vec<Unary>,
}

#[derive(Clone, Copy)]
struct Binary {
    head: u32,
    right: u32,
    weight: f64,
}

struct Unary {
    head: u32,
    child: u32,
    weight: f64,
}

/// The spans that end at `end` are numbered from `end * (end - 1) / 2`, by their start.
struct Chart {
    /// For each span and symbol, the log weight of the best tree.
    best: Vec<Vec<f64>>,
    /// For each span, the symbols that derive it and are some production's left child.
    lefts: Vec<Vec<u32>>,
}

/// A symbol, and the start and end of its span.
type Node = (u32, usize, usize);

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [grammar, sentences, weights] = &arguments[..] else {
        bail!("usage: GRAMMAR SENTENCES WEIGHTS");
    };
    let weights: Result<Vec<_>, _> = fs::read_to_string(weights)?.lines().map(str::parse).collect();
    let grammar = Pcfg::new(&Grammar::read(grammar)?, &weights?)?;
    let sentences = read_numbers(sentences)?;
    let ((answers, _), cost) = probe::measure(|| {
        probe::answer_each(&sentences, |tokens| {
            let chart = grammar.fill(tokens);
            let (tree, weight) = grammar.best_tree(&chart, tokens.len());
            (probe::probability(weight.exp()), (chart, tree))
        })
    });
    cost.report(answers);
    Ok(())
}

fn span(start: usize, end: usize) -> usize {
    end * (end - 1) / 2 + start
}

impl Pcfg {
    fn new(plain: &Grammar, weights: &[f64]) -> Result<Self> {
        ensure!(weights.len() == plain.productions.len(), "each production needs one weight");
        let symbols = plain.symbols as usize;
        let (mut by_left, mut by_head) = (vec![Vec::new(); symbols], vec![Vec::new(); symbols]);
        let mut unaries = Vec::new();
        for ((head, body), weight) in plain.productions.iter().zip(weights) {
            let (head, weight) = (*head, weight.ln());
            match body[..] {
                [child] => unaries.push(Unary { head, child, weight }),
                [left, right] => {
                    let rule = Binary { head, right, weight };
                    by_left[left as usize].push(rule);
                    by_head[head as usize].push((left, rule));
                }
                _ => bail!("a body has {} symbols", body.len()),
            }
        }
        Ok(Self { symbols, start: plain.start, by_left, by_head, unaries })
    }

    fn fill(&self, tokens: &[u32]) -> Chart {
        let spans = span(0, tokens.len() + 1);
        let mut chart = Chart { best: vec![Vec::new(); spans], lefts: vec![Vec::new(); spans] };
        for length in 1..=tokens.len() {
            for (start, end) in (length..=tokens.len()).enumerate() {
                let mut cell = vec![ABSENT; self.symbols];
                if length == 1 {
                    cell[tokens[start] as usize] = 0.0;
                }
                for split in start + 1..end {
                    let (before, after) = (span(start, split), span(split, end));
                    let (lefts, rights) = (&chart.best[before], &chart.best[after]);
                    for &left in &chart.lefts[before] {
                        let left_weight = lefts[left as usize];
                        for rule in &self.by_left[left as usize] {
                            // An absent right child makes the sum absent, so it needs no test.
                            let weight = left_weight + rights[rule.right as usize] + rule.weight;
                            if weight > cell[rule.head as usize] {
                                cell[rule.head as usize] = weight;
                            }
                        }
                    }
                }
                self.close(&mut cell);
                let is_left = |&it: &usize| cell[it] > ABSENT && !self.by_left[it].is_empty();
                chart.lefts[span(start, end)] =
                    (0..self.symbols).filter(is_left).map(|it| it as u32).collect();
                chart.best[span(start, end)] = cell;
            }
        }
        chart
    }

    /// Applies the unary productions until none helps. No cycle does, as no probability is above 1.
    fn close(&self, cell: &mut [f64]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in &self.unaries {
                let weight = cell[rule.child as usize] + rule.weight;
                if weight > cell[rule.head as usize] {
                    cell[rule.head as usize] = weight;
                    changed = true;
                }
            }
        }
    }

    /// The best tree in preorder, and the sum of its productions' log weights. The chart keeps no
    /// back-pointers: a node's production is one that gives its weight again, to the last bit.
    fn best_tree(&self, chart: &Chart, length: usize) -> (Vec<Node>, f64) {
        let best = |(symbol, start, end): Node| chart.best[span(start, end)][symbol as usize];
        let root = (self.start, 0, length);
        if length == 0 || best(root) == ABSENT {
            return (Vec::new(), ABSENT);
        }
        let (mut tree, mut total, mut pending) = (Vec::new(), 0.0, vec![root]);
        while let Some(node @ (head, start, end)) = pending.pop() {
            tree.push(node);
            let mut binaries = self.by_head[head as usize].iter().flat_map(|&(left, rule)| {
                let children = move |split| ((left, start, split), (rule.right, split, end));
                (start + 1..end).map(move |split| (children(split), rule.weight))
            });
            let heads = self.unaries.iter().filter(|rule| rule.head == head);
            let mut unaries = heads.map(|rule| ((rule.child, start, end), rule.weight));
            if let Some(((left, right), weight)) = binaries
                .find(|&((left, right), weight)| best(left) + best(right) + weight == best(node))
            {
                pending.extend([right, left]);
                total += weight;
            } else if let Some((child, weight)) =
                unaries.find(|&(child, weight)| best(child) + weight == best(node))
            {
                pending.push(child);
                total += weight;
            }
        }
        (tree, total)
    }
}
