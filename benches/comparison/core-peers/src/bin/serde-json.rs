//! serde_json: `serde-json verdict|tree FILE`. A tree's answer is its number of scalars and keys.

use anyhow::{Result, bail};
use serde::de::IgnoredAny;
use serde_json::Value;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [goal, path] = &arguments[..] else { bail!("usage: verdict|tree FILE") };
    let text = std::fs::read_to_string(path)?;
    if goal == "verdict" {
        let (result, cost) = probe::measure(|| serde_json::from_str::<IgnoredAny>(&text));
        cost.report(probe::verdict(result.is_ok()));
    } else {
        let (value, cost) = probe::measure(|| serde_json::from_str::<Value>(&text));
        cost.report(leaves(&value?));
    }
    Ok(())
}

/// serde_json refuses deep nesting, so this recursion is shallow.
fn leaves(value: &Value) -> usize {
    match value {
        Value::Array(items) => items.iter().map(leaves).sum(),
        Value::Object(members) => members.values().map(|it| 1 + leaves(it)).sum(),
        _ => 1,
    }
}
