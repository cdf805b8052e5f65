//! CYK as textbooks give it, for a grammar in Chomsky normal form.

use probe::plain::{Grammar, Task};

struct NormalForm {
    rules: usize,
    start: usize,
    words: Vec<(usize, u32)>,
    pairs: Vec<[usize; 3]>,
}

fn main() -> anyhow::Result<()> {
    Task::from_arguments()?.run(load, <[u32]>::to_vec, |grammar, tokens| {
        (probe::verdict(accepts(grammar, tokens)), ())
    });
    Ok(())
}

fn load(plain: &Grammar) -> NormalForm {
    let index = |rule: u32| (rule - plain.terminals) as usize;
    let (mut words, mut pairs) = (Vec::new(), Vec::new());
    for (rule, body) in &plain.productions {
        match body[..] {
            [word] => words.push((index(*rule), word)),
            [left, right] => pairs.push([*rule, left, right].map(index)),
            _ => panic!("the grammar is not in Chomsky normal form"),
        }
    }
    NormalForm { rules: index(plain.symbols), start: index(plain.start), words, pairs }
}

fn accepts(grammar: &NormalForm, tokens: &[u32]) -> bool {
    let n = tokens.len();
    let cell = |start: usize, end: usize| (start * (n + 1) + end) * grammar.rules;
    let mut derives = vec![false; cell(n + 1, 0)];
    for (at, &token) in tokens.iter().enumerate() {
        for &(rule, word) in &grammar.words {
            derives[cell(at, at + 1) + rule] |= word == token;
        }
    }
    for length in 2..=n {
        for (start, end) in (length..=n).enumerate() {
            for split in start + 1..end {
                for &[rule, left, right] in &grammar.pairs {
                    if derives[cell(start, split) + left] && derives[cell(split, end) + right] {
                        derives[cell(start, end) + rule] = true;
                    }
                }
            }
        }
    }
    derives[cell(0, n) + grammar.start]
}
