//! CYK and derivatives, each beside the same engine of the first release.

use anyhow::Result;
use spinney::Engine;
use spinney_benches::atis::Atis;
use spinney_benches::family::{DENSE_BRACKETS, Family, RANDOM_BRACKETS, SUM, TRIPLES};
use spinney_benches::json::{self, Json};
use spinney_benches::sqlite;

use super::BRISK;
use super::ambiguous::verdicts;
use crate::contest::{Contest, Entry};
use crate::stage::{Files, Stage};

const GOALS: &[&str] = &["verdict", "forest"];

/// The entries of one table, in pairs: today's engine, and then the first release's.
struct Pairs<'a> {
    stage: &'a Stage,
    engine: Engine,
    contest: Contest,
}

pub fn release(stage: &Stage) -> Result<Vec<Contest>> {
    let pairs = |engine, id, title| Pairs { stage, engine, contest: Contest::new(id, title, "") };
    let mut cyk = pairs(Engine::Cyk, "release-cyk", "CYK");
    let mut sparse = pairs(Engine::Derivative, "release-derivative", "Derivatives");
    let mut dense = pairs(Engine::Derivative, "release-dense", "Derivatives on dense grammars");

    let source = sqlite::source(&stage.work.join("sqlite"))?;
    let files = stage.files("sqlite.lark", sqlite::GRAMMAR, &source)?;
    sparse.enter("SQLite", GOALS, &files, &[], "accept");
    let text = Json::of_size(stage.scaled(20_000_000)).text;
    let files = stage.files("json.lark", json::GRAMMAR, &text)?;
    sparse.enter("20 MB of JSON", GOALS, &files, &[], "accept");

    if let Some(folder) = &stage.corpus {
        let Atis { grammar, mut sentences } = Atis::read(folder)?;
        sentences.truncate(stage.scaled(sentences.len()));
        let (inputs, trees): (Vec<_>, Vec<_>) = sentences.into_iter().unzip();
        let files = stage.files("atis.cfg", &grammar, &inputs.join("\n"))?;
        for pairs in [&mut cyk, &mut sparse] {
            pairs.enter("ATIS", GOALS, &files, &["--lines"], &verdicts(&trees));
            let flags = ["--lines", "--with-loading"];
            pairs.enter("ATIS with loading", GOALS, &files, &flags, &verdicts(&trees));
        }
    }
    if let Some(grammar) = stage.read_corpus("java-chars.lark")? {
        let text = stage.read_corpus("java-long.txt")?.unwrap_or_default();
        let inputs: Vec<_> = text.lines().take(stage.scaled(text.lines().count())).collect();
        let files = stage.files("java-long.lark", &grammar, &inputs.join("\n"))?;
        let expected = vec!["accept"; inputs.len()].join(",");
        sparse.enter("Character-level Java", GOALS, &files, &["--lines"], &expected);
    }

    // The first release stores every derivation, so its forest of 2,000 dense brackets is gigabytes.
    cyk.enter_family("2,000 dense brackets", &["verdict"], DENSE_BRACKETS, 2_000)?;
    cyk.enter_family("400 dense brackets", &["forest"], DENSE_BRACKETS, 400)?;
    cyk.enter_family("2,000 random brackets", GOALS, RANDOM_BRACKETS, 2_000)?;
    dense.enter_family("`E -> E + E | a`, 200 operators", GOALS, SUM, 200)?;
    dense.enter_family("`S -> S S S | S S | b`, 150 tokens", GOALS, TRIPLES, 150)?;
    dense.enter_family("400 dense brackets", GOALS, DENSE_BRACKETS, 400)?;

    Ok([cyk, sparse, dense].map(|it| it.contest.with_time(BRISK)).into())
}

impl Pairs<'_> {
    fn enter(&mut self, work: &str, goals: &[&str], files: &Files, flags: &[&str], expected: &str) {
        for goal in goals {
            let name = format!("{work}, {goal}");
            let today = self.stage.spinney(self.engine, goal, files).named(&name);
            let first = self.stage.first_release(self.engine, goal, files);
            let pair = [today, first.named(&format!("{name}, first release"))];
            let pair = pair.map(|entry| flags.iter().fold(entry, Entry::arg));
            self.contest.enter(0, expected, pair);
        }
    }

    fn enter_family(
        &mut self,
        work: &str,
        goals: &[&str],
        family: Family,
        size: usize,
    ) -> Result<()> {
        let files = self.stage.family_files(family, self.stage.scaled(size))?;
        self.enter(work, goals, &files, &[], "accept");
        Ok(())
    }
}
