//! Long files that are nearly deterministic, against the parsers made for them.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use spinney::{Engine, Notation};
use spinney_benches::json::{self, Json};
use spinney_benches::sqlite;
use spinney_benches::tokens::Splitter;

use super::{CAREFUL, PATIENCE};
use crate::contest::{Contest, Entry};
use crate::stage::{Files, General, Stage};
use crate::system::files_under;

/// JSON with left-recursive lists, which suit every general peer.
const PLAIN_JSON: &str = r#"
value: object | array | STRING | NUMBER | "true" | "false" | "null"
object: "{" "}" | "{" members "}"
members: member | members "," member
member: STRING ":" value
array: "[" "]" | "[" values "]"
values: value | values "," value
%import common (ESCAPED_STRING, SIGNED_NUMBER, WS)
STRING: ESCAPED_STRING
NUMBER: SIGNED_NUMBER
%ignore WS
"#;

pub fn c(stage: &Stage) -> Result<Vec<Contest>> {
    let source = sqlite::source(&stage.work.join("sqlite"))?;
    let size = tokens_in(sqlite::GRAMMAR, &source)?;
    let text = stage.files("sqlite.lark", sqlite::GRAMMAR, &source)?;
    let tokens = stage.token_files("sqlite", sqlite::GRAMMAR, &source)?;
    let bison = |name, mode, files: &Files| {
        Entry::peer(name, stage.work.join("bison/c")).arg(mode).arg(&files.input)
    };
    let tree_sitter = |files: &Files| {
        Entry::peer("tree-sitter-c", stage.program("tree-sitter")).extra().arg(&files.input)
    };

    let mut contests = Vec::new();
    for (id, work, goal, files, peer) in [
        ("c-tokens", "tokens to verdict", "tokens", &tokens, bison("Bison", "tokens", &text)),
        ("c-verdict", "text to verdict", "verdict", &text, bison("flex and Bison", "text", &text)),
    ] {
        let mut contest = Contest::new(id, &format!("SQLite, {work}"), "tokens").with_time(CAREFUL);
        contest.enter(size, "accept", stage.linear_engines(goal, files));
        contest.enter(size, "accept", [peer]);
        contests.push(contest);
    }

    let mut tree = Contest::new("c-tree", "SQLite, text to tree", "tokens").with_time(CAREFUL);
    let nodes = stage.nodes(&text)?;
    tree.enter(size, &nodes, stage.linear_engines("tree", &text));
    tree.enter(size, &nodes, [stage.first_release(Engine::Earley, "tree", &text)]);
    tree.enter(
        size,
        "accept",
        [bison("flex and Bison, verdict", "text", &text).aside(), tree_sitter(&text)],
    );
    contests.push(tree);

    let end = source.rfind("return").context("SQLite has no `return`")?;
    let broken = format!("{}({}", &source[..end], &source[end..]);
    let broken = stage.files("sqlite-broken.lark", sqlite::GRAMMAR, &broken)?;
    let mut check = Contest::check("c-broken", "SQLite with a stray bracket near its end");
    check.enter(size, "reject", stage.linear_engines("verdict", &broken));
    check.enter(size, "reject", [bison("flex and Bison", "text", &broken), tree_sitter(&broken)]);
    contests.push(check);
    Ok(contests)
}

pub fn json(stage: &Stage) -> Result<Vec<Contest>> {
    let Json { text, leaves } = Json::of_size(stage.scaled(20_000_000));
    let (size, leaves) = (tokens_in(json::GRAMMAR, &text)?, leaves.to_string());
    let files = stage.files("json.lark", json::GRAMMAR, &text)?;
    let mut tree = Contest::new("json-tree", "20 MB of JSON, text to tree", "tokens");
    let first = stage.first_release(Engine::Earley, "tree", &files);
    let ours = stage.linear_engines("tree", &files).into_iter().chain([first]);
    tree.enter(size, &leaves, ours.map(|it| it.arg("--leaves")));
    let ll1 = |goal| stage.spinney(Engine::Earley, goal, &files).named("Spinney LL(1)");
    let serde =
        |name, goal| Entry::peer(name, stage.program("serde-json")).arg(goal).arg(&files.input);
    tree.enter(size, &leaves, [ll1("ll1-tree").arg("--leaves"), serde("serde_json", "tree")]);
    let mut verdict = Contest::new("json-verdict", "20 MB of JSON, text to verdict", "tokens");
    verdict.enter(size, "accept", stage.linear_engines("verdict", &files));
    verdict.enter(size, "accept", [ll1("ll1-verdict"), serde("serde_json", "verdict")]);
    Ok(vec![tree.with_time(CAREFUL), verdict.with_time(CAREFUL)])
}

pub fn toml(stage: &Stage) -> Result<Vec<Contest>> {
    let Some(folder) = &stage.toml else { return Ok(Vec::new()) };
    let read = |path: &Path| {
        fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
    };
    let grammar = read(&folder.join("toml.abnf"))?;
    let mut documents = String::new();
    for path in files_under(&folder.join("valid"))? {
        if path.extension().is_some_and(|it| it == "toml") {
            documents += &(read(&path)? + "\n");
        }
    }
    ensure!(!documents.is_empty(), "{} has no valid documents", folder.display());
    let text = documents.repeat(stage.scaled(600_000).div_ceil(documents.len()));
    let files = stage.files("toml.abnf", &grammar, &text)?;

    let mut contest = Contest::new("toml-tree", "TOML under its ABNF, text to tree", "bytes");
    let first = stage.first_release(Engine::Earley, "tree", &files);
    let trees = [stage.spinney(Engine::Earley, "tree", &files), first];
    contest.enter(text.len(), &stage.nodes(&files)?, trees);
    let verdict = stage.spinney(Engine::Earley, "verdict", &files);
    contest.enter(text.len(), "accept", [verdict.named("Spinney earley, verdict")]);
    Ok(vec![contest.with_time(CAREFUL)])
}

pub fn general_json(stage: &Stage) -> Result<Vec<Contest>> {
    let text = Json::of_size(stage.scaled(100_000)).text;
    let size = tokens_in(json::GRAMMAR, &text)?;
    let files = stage.files("json-small.lark", json::GRAMMAR, &text)?;
    let plain = stage.plain_files("json-small", Notation::Lark, PLAIN_JSON, &[&text])?;
    let mut forests = Contest::new("json-general-forest", "100 kB of JSON, to forest", "tokens");
    forests.enter(size, "accept", stage.every_engine("forest", &files));
    forests.enter(size, "accept", General::FORESTS.map(|it| stage.general(it, "forest", &plain)));
    let lalr = stage.general(General::Lark, "forest", &plain).arg("--lalr").named("Lark LALR");
    forests.enter(size, "accept", [lalr, stage.rustemo("forest", "json", &files.input)]);
    let mut verdicts = Contest::new("json-general-verdict", "100 kB of JSON, to verdict", "tokens");
    verdicts.enter(size, "accept", stage.every_engine("verdict", &files));
    verdicts.enter(
        size,
        "accept",
        General::VERDICTS.map(|it| stage.general(it, "verdict", &plain)),
    );

    Ok(vec![forests.with_timeout(PATIENCE), verdicts.with_timeout(PATIENCE)])
}

fn tokens_in(grammar: &str, text: &str) -> Result<usize> {
    Ok(Splitter::new(&Notation::Lark.read(grammar)?)?.split(text).count())
}
