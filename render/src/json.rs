//! The `json` format of a tree. Users store it, so what version 1 prints never changes.

use std::fmt;

use spinney_common::Tree;
use spinney_common::internal::json::{Escapes, Writer};
use spinney_common::internal::text::Repaired;
use spinney_common::tree::{Node, Visit};

/// The bytes that are gathered before they are passed on, so that no large tree is held as text.
const BUFFER: usize = 1 << 14;

/// A tree as one line of JSON, with a format version.
///
/// A rule's node has its `name` (the alias if there is one), `rule`, `span` and `children`. A leaf
/// has its `terminal`, `span` and `text`. A span counts bytes. A placeholder is `null`. After recovery,
/// a leaf may have `missing` or `skipped`, which is then `true`.
///
/// ```
/// # use spinney::{Parser, render::Json};
/// let tree = Parser::from_lark("start: A\nA: \"a\"")?.parse("a")?.first_tree()?;
/// assert_eq!(
///     Json::new(&tree).to_string(),
///     concat!(
///         r#"{"version":1,"tree":{"name":"start","rule":"start","span":[0,1],"children":["#,
///         r#"{"terminal":"A","span":[0,1],"text":"a"}]}}"#,
///     )
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Json<'a, 't> {
    tree: &'a Tree<'t>,
    input: Option<(&'a str, Option<usize>)>,
    weighed: bool,
    errors: Option<&'a str>,
}

impl<'a, 't> Json<'a, 't> {
    /// Shows `tree`.
    pub fn new(tree: &'a Tree<'t>) -> Self {
        Self { tree, input: None, weighed: false, errors: None }
    }

    /// Adds `input`, the name of the file that was parsed, and `line` if only that line of it was.
    #[must_use]
    pub fn with_input(self, name: &'a str, line: Option<usize>) -> Self {
        Self { input: Some((name, line)), ..self }
    }

    /// Adds the tree's `weight`. It is a string, as it may lie beyond the range of a double.
    #[must_use]
    pub fn with_weight(self) -> Self {
        Self { weighed: true, ..self }
    }

    /// Adds `errors`, which is JSON already.
    #[doc(hidden)]
    #[must_use]
    pub fn with_errors(self, errors: Option<&'a str>) -> Self {
        Self { errors, ..self }
    }
}

impl fmt::Display for Json<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut json = Writer::new(Escapes::Controls);
        json.begin_object().key("version").value(1);
        if let Some((name, line)) = self.input {
            json.key("input").value(name);
            if let Some(line) = line {
                json.key("line").value(line);
            }
        }
        if self.weighed {
            json.key("weight").value(self.tree.weight().to_string());
        }
        if let Some(errors) = self.errors {
            json.key("errors").raw(errors);
        }
        json.key("tree");
        for visit in self.tree.root().walk() {
            match visit {
                Visit::Leaf(leaf) if leaf.is_placeholder() => json.value(None::<u32>),
                Visit::Enter(node) | Visit::Leaf(node) => write_node(&mut json, self.tree, node),
                Visit::Exit(_) => json.end_array().end_object(),
            };
            if json.bytes() >= BUFFER {
                f.write_str(&json.take())?;
            }
        }
        f.write_str(&json.end_object().take())
    }
}

/// Writes the whole of a leaf, or a rule's node up to where its children begin.
fn write_node<'w>(json: &'w mut Writer, tree: &Tree<'_>, node: Node<'_, '_>) -> &'w mut Writer {
    let (name, span) = (node.name(), node.span());
    json.begin_object();
    if let Some(rule) = node.rule() {
        json.key("name").value(name).key("rule").value(tree.grammar().rule(rule).label());
        json.key("span").value([span.start, span.end]).key("children").begin_array()
    } else {
        json.key("terminal").value(name).key("span").value([span.start, span.end]);
        json.key("text").value(node.text());
        match node.repair() {
            Some(Repaired::Missing(_)) => json.key("missing").value(true).end_object(),
            Some(Repaired::Skipped(_)) => json.key("skipped").value(true).end_object(),
            None => json.end_object(),
        }
    }
}
