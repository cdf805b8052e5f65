//! rustemo's GLR parsers, text to forest: `rustemo forest|count sum|json FILE`.

use anyhow::{Result, bail};
use rustemo::{Parser, rustemo_mod};

rustemo_mod!(
    #[allow(unused, clippy::all)]
    sum,
    "/grammars"
);
rustemo_mod!(
    #[allow(unused, clippy::all)]
    json,
    "/grammars"
);

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [goal, grammar, path] = &arguments[..] else {
        bail!("usage: forest|count sum|json FILE");
    };
    let text = std::fs::read_to_string(path)?;
    // The generated parsers share no type that a function could name.
    macro_rules! run {
        ($parser:expr) => {{
            let parser = $parser;
            let (forest, cost) = probe::measure(|| parser.parse(&text));
            cost.report(match goal.as_str() {
                "count" => forest.as_ref().map_or(0, |it| it.solutions()).to_string(),
                _ => probe::verdict(forest.is_ok()),
            });
            std::mem::forget(forest);
        }};
    }
    match grammar.as_str() {
        "sum" => run!(sum::SumParser::new()),
        "json" => run!(json::JsonParser::new()),
        other => bail!("no parser was generated for {other}"),
    }
    Ok(())
}
