//! Grammars and sentences as bare numbers, from which any general parser can be set up.
//!
//! A grammar's first line is its number of terminals, its number of symbols, and its start symbol.
//! Terminals are numbered first. Each later line is a production: the rule, and then its body. A
//! file of sentences has one a line.

use std::{env, fs};

use anyhow::{Context, Result, bail};

/// A grammar with no operators in its rules.
#[derive(Debug)]
pub struct Grammar {
    pub terminals: u32,
    pub symbols: u32,
    pub start: u32,
    pub productions: Vec<(u32, Vec<u32>)>,
}

impl Grammar {
    /// Reads the file at `path`.
    pub fn read(path: &str) -> Result<Self> {
        let lines = read_numbers(path)?;
        let Some(&[terminals, symbols, start]) = lines.first().map(Vec::as_slice) else {
            bail!("{path} does not begin with three numbers");
        };
        let productions = lines[1..].iter().filter_map(|line| line.split_first());
        let productions = productions.map(|(&rule, body)| (rule, body.to_vec())).collect();
        Ok(Self { terminals, symbols, start, productions })
    }
}

/// The numbers on each line of a file.
pub fn read_numbers(path: &str) -> Result<Vec<Vec<u32>>> {
    // Never freed, or the work to be measured could reuse the memory and seem to need none.
    let text = fs::read_to_string(path).with_context(|| format!("cannot read {path}"))?.leak();
    let lines = text.lines().map(|line| line.split_whitespace().map(str::parse).collect());
    lines.collect::<Result<_, _>>().with_context(|| format!("{path} holds more than numbers"))
}

/// How far to take each sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Verdict,
    Forest,
    /// The forest, and then the number of trees in it.
    Count,
}

/// What a general peer is asked: `PEER verdict|forest|count GRAMMAR SENTENCES [--with-loading]`.
#[derive(Debug)]
pub struct Task {
    pub goal: Goal,
    grammar: Grammar,
    sentences: Vec<Vec<u32>>,
    with_loading: bool,
}

impl Task {
    pub fn from_arguments() -> Result<Self> {
        let arguments: Vec<_> = env::args().skip(1).collect();
        let [goal, grammar, sentences, flags @ ..] = &arguments[..] else {
            bail!("usage: verdict|forest|count GRAMMAR SENTENCES [--with-loading]");
        };
        Ok(Self {
            goal: match goal.as_str() {
                "verdict" => Goal::Verdict,
                "forest" => Goal::Forest,
                "count" => Goal::Count,
                other => bail!("unknown goal: {other}"),
            },
            grammar: Grammar::read(grammar)?,
            sentences: read_numbers(sentences)?,
            with_loading: flags == ["--with-loading"],
        })
    }

    /// Measures and reports. `encode` makes the peer's own tokens, and is not timed. `parse` returns
    /// its answer and whatever it built.
    pub fn run<Parser: 'static, Input: 'static, Built>(
        &self,
        load: impl Fn(&Grammar) -> Parser,
        encode: impl Fn(&[u32]) -> Input,
        parse: impl Fn(&'static Parser, &'static Input) -> (String, Built),
    ) {
        let inputs: Vec<_> = self.sentences.iter().map(|it| encode(it)).collect();
        let inputs = &*inputs.leak();
        let load = || &*Box::leak(Box::new(load(&self.grammar)));
        let loaded = (!self.with_loading).then(load);
        let ((answers, last), cost) = crate::measure(|| {
            let parser = loaded.unwrap_or_else(load);
            crate::answer_each(inputs, |input| parse(parser, input))
        });
        cost.report(answers);
        std::mem::forget(last);
    }
}
