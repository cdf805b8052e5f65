//! The Python package, beside Lark in the same interpreter.

use std::fs;

use anyhow::Result;
use spinney_benches::json::{self, Json};

use super::CAREFUL;
use super::lark::{in_python, python_grammar, standard_library};
use crate::contest::{Contest, Entry};
use crate::stage::Stage;

/// For each of Lark's parsers, the bytes of JSON and of Python. Its Earley parser needs minutes for
/// more Python than this.
const SIZES: [(&str, &str, [usize; 2]); 2] =
    [("lalr", "LALR", [2_000_000; 2]), ("earley", "Earley", [150_000, 30_000])];

/// The seconds after which a process is stopped.
const TIMEOUT: u32 = 120;

pub fn python(stage: &Stage) -> Result<Vec<Contest>> {
    // Lark does not know `%lexer`.
    let json_grammar = json::GRAMMAR.replace("%lexer longest", "");
    let (python_grammar, mut contests) = (python_grammar(stage)?, Vec::new());
    for (algorithm, name, bytes) in SIZES {
        let [bytes, of_python] = bytes.map(|it| stage.scaled(it));
        for (id, title, grammar, start, texts) in [
            ("json", "JSON", &json_grammar, "value", vec![Json::of_size(bytes).text]),
            (
                "library",
                "Python's library",
                &python_grammar,
                "file_input",
                standard_library(stage, of_python)?,
            ),
            (
                "short",
                "JSON texts of 100 characters",
                &json_grammar,
                "value",
                json::short_texts(bytes / 100),
            ),
        ] {
            let id = format!("python-{algorithm}-{id}");
            let files = stage.files(&format!("{id}.lark"), grammar, &texts.join("\0"))?;
            let entry = |who| {
                let entry = in_python(stage, who, algorithm, start, &files);
                if start == "file_input" { entry.arg("--indent") } else { entry }
            };
            // Spinney's LALR accepts more than Lark's, and Lark's Earley is too slow to run twice.
            let sifter = entry(if algorithm == "lalr" { "lark" } else { "spinney.lark" });
            let nodes = sifter.arg("--sift").answer()?;
            let mut contest = Contest::new(&id, &format!("{title}, like Lark's {name}"), "bytes");
            let native = (algorithm == "lalr").then(|| entry("spinney"));
            let entries = [entry("spinney.lark")].into_iter().chain(native).chain([entry("lark")]);
            contest.enter(fs::metadata(&files.input)?.len() as usize, &nodes, entries);
            contests.push(contest);
        }
    }

    let files = stage.files("python-loading.lark", &python_grammar, "x = 1\n")?;
    let entries: [Entry; 3] = ["spinney.lark", "spinney", "lark"].map(|who| {
        in_python(stage, who, "lalr", "file_input", &files).arg("--indent").arg("--with-loading")
    });
    let mut loading = Contest::new("python-loading", "Making a parser of Python, and one line", "");
    loading.enter(0, &entries[2].answer()?, entries);
    contests.push(loading);
    Ok(contests.into_iter().map(|it| it.with_timeout(TIMEOUT).with_time(CAREFUL)).collect())
}
