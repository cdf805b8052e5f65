//! Runs Spinney and its peers, and writes the tables and plots of the performance page.
//!
//! [`sections`] say what to run, a [`contest`] runs it, the [`results`] are kept in a file, and the
//! [`page`] is drawn from that file alone.

mod contest;
mod machine;
mod page;
mod plain;
mod results;
mod sections;
mod stage;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail, ensure};

use results::Results;
use sections::SECTIONS;
use stage::Stage;

const USAGE: &str = "\
Usage: benches/compare [OPTION...] [SECTION...]

Runs the named sections, or all of them, and writes their figures into docs/performance.md.

  --corpus FOLDER  Where atis.cfg, atis_sentences.txt, java-chars.lark, java-long.txt and
                   java-short.txt are. Without it, what needs them is left out.
  --smoke          Small inputs, once each. The page goes to target/comparison/smoke.
  --render         Measure nothing, and draw the page from the results kept so far.
";

fn main() -> Result<()> {
    let names: Vec<_> = SECTIONS.iter().map(|section| section.name).collect();
    let mut arguments = pico_args::Arguments::from_env();
    if arguments.contains("--help") {
        println!("{USAGE}\nSections: {}", names.join(", "));
        return Ok(());
    }
    let root: PathBuf = arguments.value_from_str("--root")?;
    let corpus = arguments.opt_value_from_str("--corpus")?;
    let (smoke, render) = (arguments.contains("--smoke"), arguments.contains("--render"));
    let chosen = arguments.finish();
    if let Some(unknown) = chosen.iter().find(|it| !names.iter().any(|name| it == name)) {
        bail!("{} is no option, and the sections are: {}", unknown.display(), names.join(", "));
    }

    let stage = Stage::new(root, corpus, smoke)?;
    let file = stage.scratch.join("results.json");
    ensure!(!render || file.exists(), "there are no results to draw: {}", file.display());
    let mut results = Results::read(&file)?;
    if !render {
        results.machine = machine::describe(&stage)?;
        let ticks = machine::Ticks::now()?;
        let is_chosen = |name| chosen.is_empty() || chosen.iter().any(|it| it == name);
        for section in SECTIONS.iter().filter(|section| is_chosen(section.name)) {
            let start = Instant::now();
            for contest in (section.contests)(&stage)? {
                results.put(contest.run(smoke)?);
                results.write(&file)?;
            }
            eprintln!("\nSection {} took {:.0?}", section.name, start.elapsed());
        }
        results.machine.push(ticks.stolen_since()?);
        results.write(&file)?;
    }

    let docs = stage.root.join("docs");
    let written = page::write(&results, &docs, if smoke { &stage.scratch } else { &docs })?;
    eprintln!("\n{}\nWrote {}", page::summary(&results), written.display());
    let failures = results.failures();
    ensure!(failures.is_empty(), "not every answer was right:\n{}", failures.join("\n"));
    Ok(())
}
