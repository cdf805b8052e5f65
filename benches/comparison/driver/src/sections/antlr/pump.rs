//! A longer sentence from a given one, whatever the language.
//!
//! Two children of one node that have the same rule are taken for two rounds of a loop, so the text
//! from the start of one to the start of the other can be repeated. In `[1, 2, 3]` that is `1, 2, `.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::{Context, Result};
use spinney::Parser;
use spinney::tree::{Node, Visit};

/// The text with its longest such stretch repeated, until it is at least `times` as long.
pub fn pumped(parser: &Parser, text: &str, times: usize) -> Result<String> {
    let forest = parser.parse(text)?;
    let tree = forest.first_tree()?;
    let stretches = tree.root().walk().filter_map(|visit| match visit {
        Visit::Enter(node) => longest_stretch(node),
        _ => None,
    });
    let mut stretches = Vec::from_iter(stretches);
    stretches.sort_by_key(Range::len);
    // The two may be in different loops, as XML's comments before and after the root element are.
    let repeats = |it: &Range<usize>| {
        parser.recognize(&[&text[..it.end], &text[it.start..]].concat()).is_ok()
    };
    let stretch = stretches.into_iter().rfind(repeats).context("the input has no list")?;
    let copies = ((times - 1) * text.len()).div_ceil(stretch.len());
    let (before, after) = text.split_at(stretch.start);
    Ok([before, &text[stretch].repeat(copies), after].concat())
}

fn longest_stretch(node: Node<'_, '_>) -> Option<Range<usize>> {
    let mut first_starts = HashMap::new();
    let stretches = node.children().filter_map(|child| {
        let start = child.span().start;
        Some(*first_starts.entry(child.rule()?).or_insert(start)..start)
    });
    stretches.filter(|it| !it.is_empty()).max_by_key(Range::len)
}

#[cfg(test)]
mod tests {
    use spinney::Notation;

    use super::*;

    #[test]
    fn the_longest_list_is_repeated() {
        let grammar = Notation::Lark.read(r#"start: /\d/ | "[" start ("," start)* "]""#).unwrap();
        let pumped = pumped(&Parser::new(&grammar).unwrap(), "[1,[2,3,4]]", 2).unwrap();
        // Eleven more bytes take three copies of `2,3,`.
        assert_eq!(pumped, "[1,[2,3,2,3,2,3,2,3,4]]");
    }
}
