//! tree-sitter-c, text to tree: `tree-sitter FILE`.

use anyhow::{Context, Result};

fn main() -> Result<()> {
    let text = std::fs::read(std::env::args().nth(1).context("no input")?)?;
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_c::LANGUAGE.into())?;
    let (tree, cost) = probe::measure(|| parser.parse(&text, None));
    cost.report(probe::verdict(tree.is_some_and(|tree| !tree.root_node().has_error())));
    Ok(())
}
