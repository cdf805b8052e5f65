//! How time and memory grow with the input.

use anyhow::{Context, Result};
use spinney::{Engine, Notation};
use spinney_benches::family::{self, ENDLESS_STATES, PRECEDENCE, TRIPLES};
use spinney_benches::json::{self, Json};
use spinney_benches::sqlite;

use super::{BRISK, CAREFUL, PATIENCE};
use crate::contest::{Contest, Entry};
use crate::stage::{Files, General, Stage};

const LINEAR_ENGINES: &[Engine] = &[Engine::Earley, Engine::Derivative];
const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];

pub fn linear(stage: &Stage) -> Result<Vec<Contest>> {
    let trees = |name, files: &Files| series(stage, name, LINEAR_ENGINES, "tree", files);

    let mut real = Contest::new("growth-files", "JSON and C, text to tree", "bytes");
    let source = sqlite::source(&stage.work.join("sqlite"))?;
    let functions =
        sqlite::excerpt(&source, stage.scaled(50_000)).context("SQLite is too short")?;
    for copies in [1, 10, 100] {
        let bytes = stage.scaled(100_000) * copies;
        let text = Json::of_size(bytes).text;
        let files = stage.files(&format!("json-{bytes}.lark"), json::GRAMMAR, &text)?;
        real.enter(bytes, &stage.nodes(&files)?, trees("JSON", &files));
        let text = functions.repeat(copies);
        let files = stage.files(&format!("c-{copies}.lark"), sqlite::GRAMMAR, &text)?;
        real.enter(text.len(), &stage.nodes(&files)?, trees("C", &files));
    }

    let mut shapes = Contest::new("growth-shapes", "Lists and nesting, text to tree", "tokens");
    for size in SIZES.map(|it| stage.scaled(it)) {
        for family in family::LINEAR {
            let files = stage.family_files(family, size)?;
            shapes.enter(size, &stage.nodes(&files)?, trees(family.name, &files));
        }
    }
    Ok([real, shapes].map(|it| it.with_timeout(2 * PATIENCE).with_time(BRISK)).into())
}

pub fn lexer(stage: &Stage) -> Result<Vec<Contest>> {
    let mut contest =
        Contest::new("growth-lexer", "Far-reaching terminals, text to forest", "tokens");
    for size in SIZES.map(|it| stage.scaled(it)) {
        for family in family::FAR_AHEAD {
            let entry = stage.spinney(Engine::Earley, "forest", &stage.family_files(family, size)?);
            contest.enter(size, "accept", [entry.named(family.name)]);
        }
    }
    Ok(vec![contest.with_timeout(2 * PATIENCE).with_time(CAREFUL)])
}

pub fn precedence(stage: &Stage) -> Result<Vec<Contest>> {
    let title = "Declared precedence, text to forest and its count of one";
    let mut contest = Contest::new("growth-precedence", title, "operators");
    for size in [1_000, 10_000, 100_000].map(|it| stage.scaled(it)) {
        let files = stage.family_files(PRECEDENCE, size)?;
        contest.enter(
            size,
            "1",
            LINEAR_ENGINES.iter().map(|&it| stage.spinney(it, "count", &files)),
        );
    }
    Ok(vec![contest.with_timeout(2 * PATIENCE)])
}

pub fn cubic(stage: &Stage) -> Result<Vec<Contest>> {
    let mut contest = Contest::new("growth-cubic", "`S -> S S S | S S | b`", "tokens");
    for (goal, sizes) in [("verdict", [100, 300, 1_000]), ("forest", [30, 100, 300])] {
        for size in sizes.map(|it| stage.scaled(it)) {
            let files = stage.family_files(TRIPLES, size)?;
            contest.enter(size, "accept", series(stage, goal, Engine::ALL, goal, &files));
        }
    }
    Ok(vec![contest.with_time(CAREFUL)])
}

pub fn cache(stage: &Stage) -> Result<Vec<Contest>> {
    let mut contest = Contest::new("cache", "New states for ever, to verdict", "tokens");
    for size in [5_000, 50_000, 500_000].map(|it| stage.scaled(it)) {
        let earley =
            stage.spinney(Engine::Earley, "verdict", &stage.family_files(ENDLESS_STATES, size)?);
        let small = earley.clone().arg("--cache").arg((1 << 20).to_string());
        contest.enter(size, "accept", [earley, small.named("Spinney earley, cache of 1 MiB")]);
        let (name, text) = (format!("endless-{size}"), (ENDLESS_STATES.sentence)(size));
        let plain = stage.plain_files(&name, Notation::Lark, ENDLESS_STATES.grammar, &[&text])?;
        contest.enter(size, "accept", [stage.general(General::TextbookEarley, "verdict", &plain)]);
    }
    Ok(vec![contest.with_timeout(2 * PATIENCE)])
}

/// An entry for each engine, in the series of this name.
fn series(stage: &Stage, name: &str, engines: &[Engine], goal: &str, files: &Files) -> Vec<Entry> {
    let entry = |&engine| stage.spinney(engine, goal, files).named(&format!("{name}: {engine}"));
    engines.iter().map(entry).collect()
}
