//! ANTLR's grammars, beside the parsers that are generated from them and the tool that does so.

mod peers;
mod project;
mod pump;

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use spinney::Engine;

use super::CAREFUL;
use crate::contest::{Contest, Entry};
use crate::stage::{Files, Stage};
use crate::system::{paths_in, run};
use peers::Peers;
use project::Project;

/// The folders of the corpus's archive, and their languages.
const LARGE: [(&str, &str); 4] =
    [("json5", "JSON5"), ("xml", "XML"), ("sqlite", "SQLite"), ("java8", "Java 8")];

/// How many times as long an input is made, to see how time grows.
const LONGER: usize = 4;

/// The seconds for a process, in which a peer reads its input several times.
const TIMEOUT: u32 = 120;

pub fn antlr(stage: &Stage) -> Result<Vec<Contest>> {
    let peers = Peers::new(stage)?;
    let mut contests = large(stage, &peers)?;
    if let Some(folder) = &stage.antlr {
        let mut contest =
            Contest::new("antlr-loading-further", "Loading further `.g4` grammars", "");
        for folder in paths_in(folder)?.iter().filter(|it| it.is_dir()) {
            enter_loading(&mut contest, stage, &peers, &Project::new(folder)?);
        }
        contests.push(contest.with_timeout(TIMEOUT));
    }
    Ok(contests)
}

fn large(stage: &Stage, peers: &Peers) -> Result<Vec<Contest>> {
    let Some(corpus) = &stage.corpus else { return Ok(Vec::new()) };
    let archive = corpus.join("antlr-large.tar.gz");
    run(Command::new("tar").arg("-xzf").arg(archive).arg("-C").arg(&stage.scratch))?;

    let mut contests = Vec::new();
    let mut growth = Contest::new("antlr-growth", "`.g4`, on an input four times as long", "bytes");
    let mut loading = Contest::new("antlr-loading", "Loading a `.g4` grammar", "");
    for (name, language) in LARGE {
        let project = Project::new(&stage.scratch.join("antlr-large").join(name))?;
        let start = fs::read_to_string(project.folder.join("start"))?.trim().to_owned();
        let mut paths = paths_in(&project.folder)?.into_iter();
        let input = paths.find(|it| it.file_stem().is_some_and(|it| it == "input"));
        let input = input.with_context(|| format!("{name} has no input"))?;
        let text = fs::read_to_string(&input)?;
        let files = Files { grammar: project.main.clone(), input };

        let java = peers.java(&project, &start, &files.input)?;
        let rust = peers.rust(&project, &start, &files.input)?;
        let cold = tree(stage, "bare-tree", &start, &files);
        let walked = tree(stage, "tree", &start, &files).arg("--warm");
        let walked = walked.named("Spinney earley, warm, whole forest and a walk");
        let warm = cold.clone().arg("--warm").named("Spinney earley, warm");
        // Each peer must have as many leaves, so this answer is checked too.
        let leaves = cold.answer()?;
        let title = format!("{language} under its `.g4`, text to tree");
        let mut contest = Contest::new(&format!("antlr-{name}"), &title, "bytes");
        contest.enter(text.len(), &leaves, [warm.clone(), walked, cold, java, rust]);
        contests.push(contest);

        let longer = pump::pumped(&project.parser(&start)?, &text, LONGER)?;
        let files = Files { input: project.folder.join("longer"), ..files };
        fs::write(&files.input, &longer)?;
        let entry = tree(stage, "bare-tree", &start, &files).arg("--warm").named(name);
        growth.enter(longer.len(), &entry.answer()?, [entry]);
        growth.enter(text.len(), &leaves, [warm.named(&format!("{name}, as it is"))]);

        enter_loading(&mut loading, stage, peers, &project);
    }
    contests.extend([growth, loading]);
    Ok(contests.into_iter().map(|it| it.with_timeout(TIMEOUT).with_time(CAREFUL)).collect())
}

fn tree(stage: &Stage, goal: &str, start: &str, files: &Files) -> Entry {
    stage.spinney(Engine::Earley, goal, files).arg("--leaves").arg("--start").arg(start)
}

fn enter_loading(contest: &mut Contest, stage: &Stage, peers: &Peers, project: &Project) {
    let files = Files { grammar: project.main.clone(), input: "/dev/null".into() };
    let ours = stage.spinney(Engine::Earley, "load", &files).named(&project.name);
    // The verdict on an empty input may be either. A grammar that does not load fails in its row.
    contest.enter(0, &ours.answer().unwrap_or_default(), [ours]);
    contest.enter(0, "", [peers.tool(project).named(&format!("{}, ANTLR's tool", project.name))]);
}
