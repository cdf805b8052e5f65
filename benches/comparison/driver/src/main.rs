//! Runs Spinney and its peers, and writes the tables of the performance page.
//!
//! [`sections`] say what to run, a [`contest`] runs it, and the [`page`] and the report are drawn
//! from the [`results`] of one run.

mod contest;
mod machine;
mod page;
mod plain;
mod results;
mod sections;
mod stage;
mod system;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail, ensure};

use results::Results;
use sections::{SECTIONS, Section};
use stage::{Kind, Stage};

const USAGE: &str = "\
Usage: benches/compare [OPTION...] [SECTION...]

Runs the named sections, or those of docs/performance.md, and writes a report with the targets in
target/comparison. A run with --corpus and no other option or section also fills in that page.

  --core           Leave out the peers that are slow to install, build or run.
  --corpus FOLDER  Where the files of ATIS, Java, the treebank and the large ANTLR inputs are.
  --toml FOLDER    Where toml.abnf and valid/ are.
  --lark FOLDER    Where other projects' Lark grammars are. What needs a folder is left out without it.
  --antlr FOLDER   Where further ANTLR grammars are, a folder each, whose loading is timed.
  --once           One sample for each row.
  --smoke          Small inputs, once each.
  --build          Install and build, and measure nothing.
  --render         Measure nothing, and fill in the page again from its last run.
";

fn main() -> Result<()> {
    let names: Vec<_> = SECTIONS.iter().map(|section| section.name).collect();
    let mut arguments = pico_args::Arguments::from_env();
    if arguments.contains("--help") {
        println!("{USAGE}");
        for (heading, is_on_page) in [("The page's sections", true), ("Other sections", false)] {
            let sections = SECTIONS.iter().filter(|section| section.is_on_page == is_on_page);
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
    let (kept, page) = (stage.scratch.join("page.json"), stage.root.join("docs/performance.md"));
    if render {
        return page::write(&Results::read(&kept)?, &page);
    }
    let is_chosen = |section: &&Section| match chosen.is_empty() {
        true => section.is_on_page,
        false => chosen.iter().any(|it| it == section.name),
    };
    let results = measure(&stage, SECTIONS.iter().filter(is_chosen), kind, core)?;
    let report = page::report::write(&results, &stage.scratch)?;
    eprintln!("\n{}\nWrote {}", page::targets::table(&results), report.display());
    let failures = results.failures();
    ensure!(failures.is_empty(), "not every answer was right:\n{}", failures.join("\n"));
    if chosen.is_empty() && kind == Kind::Full && !core && stage.corpus.is_some() {
        results.write(&kept)?;
        page::write(&results, &page)?;
        eprintln!("Wrote {}", page.display());
    }
    Ok(())
}

fn measure<'s>(
    stage: &Stage,
    sections: impl Iterator<Item = &'s Section>,
    kind: Kind,
    core: bool,
) -> Result<Results> {
    let mut results = Results { machine: machine::describe(stage, core)?, tables: Vec::new() };
    let ticks = machine::Ticks::now()?;
    for section in sections {
        let start = Instant::now();
        for contest in (section.contests)(stage)? {
            results.tables.push(if core { contest.without_extras() } else { contest }.run(kind)?);
        }
        eprintln!("\nSection {} took {:.0?}", section.name, start.elapsed());
    }
    results.machine.push(ticks.stolen_since()?);
    Ok(results)
}
