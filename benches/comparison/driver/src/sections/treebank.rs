//! The best tree of a sentence under a large probabilistic grammar.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use spinney::{Engine, Notation};

use super::CAREFUL;
use crate::contest::{Contest, Entry};
use crate::plain;
use crate::stage::{Files, Stage};

struct Sentence<'a> {
    tags: &'a str,
    /// That of its best tree.
    probability: f64,
}

/// Some sentences in files, with what every contestant must answer.
struct Batch {
    files: Files,
    viterbi: Entry,
    expected: String,
}

pub fn treebank(stage: &Stage) -> Result<Vec<Contest>> {
    let Some(folder) = &stage.corpus else { return Ok(Vec::new()) };
    let packed = folder.join("treebank.pcfg.gz");
    let unpacked = Command::new("gzip").arg("-dc").arg(&packed).output();
    let unpacked = unpacked.context("cannot run `gzip`")?;
    ensure!(unpacked.status.success(), "cannot unpack {}", packed.display());
    let grammar = String::from_utf8(unpacked.stdout)?;

    let text = stage.read_corpus("treebank-sentences.txt")?.unwrap_or_default();
    let mut sentences = text.lines().map(Sentence::read).collect::<Result<Vec<_>>>()?;
    let length = if stage.smoke { 10 } else { 40 };
    sentences.retain(|it| !stage.smoke || it.length() == length);
    let long: Vec<_> = sentences.iter().filter(|it| it.length() == length).collect();
    ensure!(!long.is_empty(), "the treebank has no sentence of {length} tags");
    let one = Batch::new(stage, "treebank-one", &grammar, &long[..1])?;
    let several = Batch::new(stage, "treebank-long", &grammar, &long)?;
    let all = Batch::new(stage, "treebank-all", &grammar, &sentences.iter().collect::<Vec<_>>())?;
    let entries = |batch: &Batch| {
        [stage.spinney(Engine::Earley, "best", &batch.files).arg("--lines"), batch.viterbi.clone()]
    };

    let mut first = Contest::new("treebank-one", "Treebank, the best tree of one sentence", "tags");
    first.enter(length, &one.expected, entries(&one));
    first.enter(length, &one.expected, [stage.first_release(Engine::Earley, "best", &one.files)]);

    let title = format!("Treebank, the best trees of sentences of {length} tags");
    let mut longest = Contest::new("treebank-long", &title, "sentences");
    longest.enter(long.len(), &several.expected, entries(&several));

    let mut folds = Contest::new("treebank-fold", "Treebank, the fold alone", "tags");
    let fold = stage.spinney(Engine::Earley, "fold", &one.files).arg("--elapsed");
    let portable = fold.clone().arg("--portable").named("portable code");
    let two_threads = fold.clone().threads(2).named("vectors, two threads");
    folds.enter(length, &one.expected, [fold.named("vectors"), portable, two_threads]);

    // NLTK takes many seconds for each of the shortest, and minutes for a longer one.
    let shortest: Vec<_> =
        sentences.iter().filter(|it| it.length() == 10).take(stage.scaled(10)).collect();
    let short = Batch::new(stage, "treebank-short", &grammar, &shortest)?;
    let python = |entry: Entry, who| {
        let entry = entry.extra().arg(stage.source("python/run_viterbi.py")).arg(who);
        entry.arg(&short.files.grammar).arg(&short.files.input)
    };
    let ours = python(Entry::ours("`spinney.Parser`", stage.python()), "spinney");
    let nltk = python(Entry::peer("NLTK ViterbiParser", stage.python()), "nltk");
    let mut from_python =
        Contest::new("treebank-python", "Treebank, the best trees from Python", "sentences");
    from_python.enter(shortest.len(), &short.expected, [ours, nltk]);

    let mut check = Contest::check("treebank-all", "Treebank, every best probability");
    check.enter(sentences.len(), &all.expected, entries(&all));

    let timed = [first, longest, folds].map(|it| it.with_time(CAREFUL));
    // A sample from Python spends most of its time off the clock, while NLTK reads the grammar.
    let from_python = from_python.with_time(4.0 * CAREFUL);
    Ok(timed.into_iter().chain([from_python, check]).map(|it| it.with_timeout(600)).collect())
}

impl<'a> Sentence<'a> {
    fn read(line: &'a str) -> Result<Self> {
        let parts = line.split_once(" : ");
        let sentence =
            parts.and_then(|(it, tags)| Some(Self { tags, probability: it.parse().ok()? }));
        sentence.with_context(|| format!("not `PROBABILITY : TAGS`: {line}"))
    }

    fn length(&self) -> usize {
        self.tags.split_whitespace().count()
    }
}

impl Batch {
    fn new(stage: &Stage, name: &str, grammar: &str, sentences: &[&Sentence<'_>]) -> Result<Self> {
        let inputs: Vec<_> = sentences.iter().map(|it| it.tags).collect();
        let answers: Vec<_> =
            sentences.iter().map(|it| probe::probability(it.probability)).collect();
        let plain = stage.plain_files(name, Notation::Cfg, grammar, &inputs)?;
        let weights = stage.scratch.join(format!("{name}.weights"));
        std::fs::write(&weights, plain::weights(&Notation::Cfg.read(grammar)?))?;
        let viterbi = Entry::peer("Viterbi CKY", stage.program("viterbi-cky"));
        Ok(Self {
            files: stage.files(&format!("{name}.cfg"), grammar, &inputs.join("\n"))?,
            viterbi: viterbi.arg(plain.grammar).arg(plain.input).arg(weights),
            expected: answers.join(","),
        })
    }
}
