//! The readings of an English sentence, from the most probable down.
//!
//! `cargo run --example ranking -- "I saw a dog in the park on the hill"`

use std::error::Error;

use spinney::Parser;

const SENTENCE: &str = "I saw the man with the telescope";

/// Up to ten trees, each with its share of the sentence's probability.
fn readings(sentence: &str) -> Result<Vec<(f64, String)>, Box<dyn Error>> {
    let parser = Parser::from_cfg(include_str!("../grammars/english.pcfg"))?;
    let forest = parser.parse(sentence)?;
    let total = forest.total_weight()?;
    let mut readings = Vec::new();
    for best in forest.best_trees()?.take(10) {
        let (weight, tree) = best?;
        readings.push(((weight.ln() - total.ln()).exp(), tree.to_string()));
    }
    Ok(readings)
}

fn main() -> Result<(), Box<dyn Error>> {
    for (share, tree) in readings(&std::env::args().nth(1).unwrap_or(SENTENCE.to_owned()))? {
        println!("{:5.1}%  {tree}", 100.0 * share);
    }
    Ok(())
}

#[test]
fn the_telescope_more_likely_goes_with_the_seeing() {
    // The trees differ in one rule: `VP -> VP PP [0.3]` against `NP -> NP PP [0.2]`.
    let [(first, seeing), (second, man)] = &readings(SENTENCE).unwrap()[..] else {
        panic!("the sentence has two readings");
    };
    assert!(seeing.contains("(VP (VP") && (first - 0.3 / 0.5).abs() < 1e-9);
    assert!(man.contains("(NP (NP") && (second - 0.2 / 0.5).abs() < 1e-9);
}
