//! What errors cost, and the search for sentences within a text.

use anyhow::Result;
use spinney::Engine;
use spinney_benches::{broken, json, sqlite};

use super::{CAREFUL, PATIENCE};
use crate::contest::Contest;
use crate::stage::{Files, Stage};

const SLIPS: usize = 100;

pub fn recovery(stage: &Stage) -> Result<Vec<Contest>> {
    let entry =
        |goal, files: &Files, name: &str| stage.spinney(Engine::Earley, goal, files).named(name);

    let mut slips = Contest::new("recovery-sqlite", "SQLite, text to tree", "bytes");
    let source = sqlite::source(&stage.work.join("sqlite"))?;
    let correct = stage.files("recovery-correct.lark", sqlite::GRAMMAR, &source)?;
    let text = broken::with_slips(&source, SLIPS);
    let slipped = stage.files("recovery-slips.lark", sqlite::GRAMMAR, &text)?;
    let nodes = stage.nodes(&correct)?;
    slips.enter(source.len(), &nodes, [entry("tree", &correct, "plain parse")]);
    slips.enter(source.len(), &nodes, [entry("recover", &correct, "recovery, no slip")]);
    slips.enter(source.len(), "reject", [entry("recover", &slipped, "recovery, 100 slips")]);

    let mut growth = Contest::new("recovery-growth", "Noise and search", "bytes");
    for bytes in [10_000, 100_000, 1_000_000].map(|it| stage.scaled(it)) {
        for (name, grammar) in [("C", sqlite::GRAMMAR), ("JSON", json::GRAMMAR)] {
            let files = stage.files(
                &format!("noise-{name}-{bytes}.lark"),
                grammar,
                &broken::noise(bytes),
            )?;
            growth.enter(
                bytes,
                "reject",
                [entry("recover", &files, &format!("recovery of noise as {name}"))],
            );
        }
        let text = &source[..source.floor_char_boundary(bytes)];
        let files = stage.files(&format!("find-{bytes}.lark"), json::GRAMMAR, text)?;
        growth.enter(bytes, "accept", [entry("find", &files, "finding JSON in C")]);
    }
    Ok(vec![slips.with_time(CAREFUL), growth.with_timeout(4 * PATIENCE)])
}
