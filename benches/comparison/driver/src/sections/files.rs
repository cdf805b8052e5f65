//! Long files that are nearly deterministic, against the parsers made for them.

use anyhow::{Context, Result};
use spinney::{Engine, Notation};
use spinney_benches::json::{self, Json};
use spinney_benches::sqlite;
use spinney_benches::tokens::Splitter;

use super::{CAREFUL, PATIENCE};
use crate::contest::{Contest, Entry};
use crate::stage::{Files, General, Stage};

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
        Entry::peer("tree-sitter-c", stage.program("tree-sitter")).arg(&files.input)
    };

    let mut contests = Vec::new();
    for (id, work, goal, files, peer) in [
        ("c-tokens", "tokens to verdict", "tokens", &tokens, bison("Bison", "tokens", &text)),
        ("c-verdict", "text to verdict", "verdict", &text, bison("flex and Bison", "text", &text)),
        ("c-forest", "text to forest or tree", "forest", &text, tree_sitter(&text)),
    ] {
        let mut contest = Contest::new(id, &format!("SQLite, {work}"), "tokens").with_time(CAREFUL);
        contest.enter(size, "accept", stage.linear_engines(goal, files));
        contest.enter(size, "accept", [peer]);
        contests.push(contest);
    }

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
    let mut tree =
        Contest::new("json-tree", "20 MB of JSON, text to tree", "tokens").with_time(2.0 * CAREFUL);
    tree.enter(size, &leaves, stage.linear_engines("tree", &files));
    let ll1 = |goal| stage.spinney(Engine::Earley, goal, &files).named("Spinney LL(1)");
    let serde =
        |name, goal| Entry::peer(name, stage.program("serde-json")).arg(goal).arg(&files.input);
    tree.enter(size, &leaves, [ll1("ll1-tree"), serde("serde_json::Value", "tree")]);
    let mut verdict = Contest::new("json-verdict", "20 MB of JSON, text to verdict", "tokens");
    verdict.enter(size, "accept", stage.linear_engines("verdict", &files));
    verdict.enter(size, "accept", [ll1("ll1-verdict"), serde("serde_json, ignoring", "verdict")]);
    let mut forest = Contest::new("json-forest", "20 MB of JSON, text to forest", "tokens");
    for engine in [Engine::Earley, Engine::Derivative] {
        forest.enter(size, "accept", [stage.spinney(engine, "forest", &files)]);
    }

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

    Ok(vec![
        tree.with_time(CAREFUL),
        forest.with_time(CAREFUL),
        verdict,
        forests.with_timeout(PATIENCE),
        verdicts.with_timeout(PATIENCE),
    ])
}

fn tokens_in(grammar: &str, text: &str) -> Result<usize> {
    Ok(Splitter::new(&Notation::Lark.read(grammar)?)?.split(text).count())
}
