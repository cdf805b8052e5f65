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
use sections::{SECTIONS, Section};
use stage::{Kind, Stage};

const USAGE: &str = "\
Usage: benches/compare [OPTION...] [SECTION...]

Runs the named sections, or all of them, and writes their figures into docs/performance.md.

  --core           Leave out the peers that are slow to install, build or run. With no section
                   named, run only the core sections.
  --corpus FOLDER  Where the files of ATIS, Java, the treebank and the large ANTLR inputs are.
  --toml FOLDER    Where toml.abnf and valid/ are.
  --lark FOLDER    Where other projects' Lark grammars are. What needs a folder is left out without it.
  --antlr FOLDER   Where further ANTLR grammars are, a folder each, whose loading is timed.
  --once           One sample for each row. The page goes to target/comparison/once.
  --smoke          Small inputs, once each. The page goes to target/comparison/smoke.
  --build          Install and build, and measure nothing.
  --render         Measure nothing, and draw the page from the results kept so far.
";

fn main() -> Result<()> {
    let names: Vec<_> = SECTIONS.iter().map(|section| section.name).collect();
    let mut arguments = pico_args::Arguments::from_env();
    if arguments.contains("--help") {
        println!("{USAGE}");
        for (heading, is_core) in [("Core sections", true), ("Other sections", false)] {
            let sections = SECTIONS.iter().filter(|section| section.is_core == is_core);
            println!("{heading}: {}", sections.map(|it| it.name).collect::<Vec<_>>().join(", "));
        }
        return Ok(());
    }
    let root: PathBuf = arguments.value_from_str("--root")?;
    let corpus = arguments.opt_value_from_str("--corpus")?;
    let toml = arguments.opt_value_from_str("--toml")?;
    let lark = arguments.opt_value_from_str("--lark")?;
    let antlr = arguments.opt_value_from_str("--antlr")?;
    let [core, once, smoke, render] =
        ["--core", "--once", "--smoke", "--render"].map(|it| arguments.contains(it));
    let kind = match (smoke, once) {
        (true, _) => Kind::Smoke,
        (false, true) => Kind::Once,
        (false, false) => Kind::Full,
    };
    let chosen = arguments.finish();
    if let Some(unknown) = chosen.iter().find(|it| !names.iter().any(|name| it == name)) {
        bail!("{} is no option, and the sections are: {}", unknown.display(), names.join(", "));
    }

    let stage = Stage::new(root, [corpus, toml, lark, antlr], kind)?;
    let file = stage.scratch.join("results.json");
    ensure!(!render || file.exists(), "there are no results to draw: {}", file.display());
    let mut results = Results::read(&file)?;
    if !render {
        results.machine = machine::describe(&stage, core)?;
        let ticks = machine::Ticks::now()?;
        let is_chosen = |section: &&Section| match chosen.is_empty() {
            true => section.is_core || !core,
            false => chosen.iter().any(|it| it == section.name),
        };
        for section in SECTIONS.iter().filter(is_chosen) {
            let start = Instant::now();
            for contest in (section.contests)(&stage)? {
                let contest = if core { contest.without_extras() } else { contest };
                results.put(contest.run(kind)?);
                results.write(&file)?;
            }
            eprintln!("\nSection {} took {:.0?}", section.name, start.elapsed());
        }
        results.machine.push(ticks.stolen_since()?);
        results.write(&file)?;
    }

    let docs = stage.root.join("docs");
    let folder = if kind == Kind::Full { &docs } else { &stage.scratch };
    let written = page::write(&results, &docs, folder)?;
    eprintln!("\n{}\nWrote {}", page::summary(&results), written.display());
    let failures = results.failures();
    ensure!(failures.is_empty(), "not every answer was right:\n{}", failures.join("\n"));
    Ok(())
}
