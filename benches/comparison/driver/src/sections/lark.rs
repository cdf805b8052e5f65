//! Grammars read like Lark: beside Spinney's own reading, and beside Lark itself.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spinney::{Engine, Like};
use spinney_benches::json::{self, Json};
use spinney_benches::sqlite;

use super::CAREFUL;
use crate::contest::{Contest, Entry};
use crate::stage::{Files, Stage};
use crate::system::{files_under, paths_in};

/// How much of Python's standard library is parsed.
const PYTHON_BYTES: usize = 2_000_000;

pub fn lark(stage: &Stage) -> Result<Vec<Contest>> {
    let mut contests = vec![beside_default(stage)?, python(stage)?];
    if let Some(folder) = &stage.lark {
        contests.extend(projects(stage, folder)?);
    }
    Ok(contests)
}

fn like(stage: &Stage, like: Like, files: &Files) -> Entry {
    stage.spinney(Engine::Earley, "tree", files).arg("--like").arg(like.name())
}

/// `lark`, `spinney.lark` or `spinney`, in Python.
pub fn in_python(stage: &Stage, who: &str, algorithm: &str, start: &str, files: &Files) -> Entry {
    let entry = match who {
        "lark" => Entry::peer("Lark", stage.python()),
        "spinney" => Entry::ours("`spinney.Parser`", stage.python()),
        _ => Entry::ours(&format!("`{who}`"), stage.python()),
    };
    let entry = entry.arg(stage.source("python/run_lark_text.py")).arg(who);
    entry.arg(algorithm).arg(start).arg(&files.grammar).arg(&files.input)
}

/// Lark's own grammar of Python.
pub fn python_grammar(stage: &Stage) -> Result<String> {
    Ok(fs::read_to_string(stage.folder_of("lark")?.join("grammars/python.lark"))?)
}

/// The first modules of Python's standard library by name, until they have so many bytes.
pub fn standard_library(stage: &Stage, bytes: usize) -> Result<Vec<String>> {
    let mut paths = paths_in(&stage.folder_of("os")?)?;
    paths.retain(|path| path.extension().is_some_and(|it| it == "py"));
    let mut texts = Vec::new();
    for path in paths {
        if texts.iter().map(String::len).sum::<usize>() < bytes {
            texts.push(fs::read_to_string(path)? + "\n");
        }
    }
    Ok(texts)
}

fn beside_default(stage: &Stage) -> Result<Contest> {
    let mut contest = Contest::new("lark-default", "`--like lark-lalr`", "bytes");
    let c = sqlite::source(&stage.work.join("sqlite"))?;
    let json = Json::of_size(stage.scaled(20_000_000)).text;
    for (name, grammar, text) in [("SQLite", sqlite::GRAMMAR, c), ("JSON", json::GRAMMAR, json)] {
        let files = stage.files(&format!("{name}.lark"), grammar, &text)?;
        let default =
            stage.spinney(Engine::Earley, "tree", &files).named(&format!("{name}, default"));
        // Their trees differ, if only by placeholders.
        for entry in [like(stage, Like::LarkLalr, &files).named(name), default] {
            contest.enter(text.len(), &entry.answer()?, [entry]);
        }
    }
    Ok(contest.with_time(CAREFUL))
}

/// Lark's grammar of Python, on those modules of the standard library that it accepts.
fn python(stage: &Stage) -> Result<Contest> {
    let (grammar, texts) =
        (python_grammar(stage)?, standard_library(stage, stage.scaled(PYTHON_BYTES))?);
    let theirs = stage.files("python.lark", &grammar, &texts.join("\0"))?;
    let lalr = in_python(stage, "lark", "lalr", "file_input", &theirs).arg("--indent");
    let nodes = lalr.clone().arg("--sift").answer()?;
    let text = fs::read_to_string(&theirs.input)?;
    let ours = stage.files(
        "python-indent.lark",
        &(grammar + "\n%indent _NEWLINE _INDENT _DEDENT\n"),
        &text,
    )?;
    let mut contest =
        Contest::new("lark-python", "Python's standard library, text to trees", "bytes");
    contest.enter(
        text.len(),
        &nodes,
        [like(stage, Like::LarkLalr, &ours).arg("--start").arg("file_input"), lalr],
    );
    Ok(contest.with_time(CAREFUL))
}

fn projects(stage: &Stage, folder: &Path) -> Result<[Contest; 2]> {
    let mut cold = Contest::new("lark-projects", "`--like lark`", "bytes");
    let mut warm = Contest::new("lark-projects-warm", "`--like lark`, warm", "bytes");
    let is_grammar = |path: &PathBuf| path.extension().is_some_and(|it| it == "lark");
    for path in files_under(folder)?.into_iter().filter(is_grammar) {
        let project = path.parent().context("a grammar has no folder")?;
        let name = project.file_name().unwrap_or_default().to_string_lossy();
        let start = fs::read_to_string(project.join("start")).unwrap_or("start".to_owned());
        let texts = files_under(&project.join("in"))?.into_iter().map(fs::read_to_string);
        let text = texts.collect::<Result<Vec<_>, _>>()?.join("\0");
        let files = stage.files(&format!("{name}.lark"), &fs::read_to_string(&path)?, &text)?;
        let earley = in_python(stage, "lark", "earley", start.trim(), &files)
            .named(&format!("{name}, Lark Earley"));
        let nodes = earley.clone().arg("--sift").answer()?;
        let ours = like(stage, Like::Lark, &files).arg("--start").arg(start.trim()).named(&name);
        let size = fs::metadata(&files.input)?.len() as usize;
        warm.enter(size, &nodes, [ours.clone().arg("--warm"), earley.clone()]);
        cold.enter(size, &nodes, [ours, earley]);
    }
    Ok([cold, warm])
}
