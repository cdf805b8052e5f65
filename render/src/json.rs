//! The `json` format of a tree. Users store it, so what version 1 prints never changes.

use std::fmt;

use spinney_common::Tree;
use spinney_common::internal::text::Quoted;
use spinney_common::tree::Visit;

/// A tree as one line of JSON, with a format version.
///
/// A rule's node has its `name` (the alias if there is one), `rule`, `span` and `children`. A leaf
/// has its `terminal`, `span` and `text`. A span counts bytes.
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
}

impl<'a, 't> Json<'a, 't> {
    /// Shows `tree`.
    pub fn new(tree: &'a Tree<'t>) -> Self {
        Self { tree, input: None, weighed: false }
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

    fn write_tree(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut comma = "";
        for visit in self.tree.root().walk() {
            let (Visit::Enter(node) | Visit::Leaf(node)) = visit else {
                f.write_str("]}")?;
                comma = ",";
                continue;
            };
            let (name, span) = (Quoted(node.name()), node.span());
            let span = format_args!(r#""span":[{},{}]"#, span.start, span.end);
            if let Some(rule) = node.rule() {
                let rule = Quoted(self.tree.grammar().rule(rule).label());
                write!(f, r#"{comma}{{"name":{name},"rule":{rule},{span},"children":["#)?;
                comma = "";
            } else {
                let text = Quoted(node.text());
                write!(f, r#"{comma}{{"terminal":{name},{span},"text":{text}}}"#)?;
                comma = ",";
            }
        }
        Ok(())
    }
}

impl fmt::Display for Json<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"{"version":1,"#)?;
        if let Some((name, line)) = self.input {
            write!(f, r#""input":{},"#, Quoted(name))?;
            line.map_or(Ok(()), |line| write!(f, r#""line":{line},"#))?;
        }
        if self.weighed {
            write!(f, r#""weight":"{}","#, self.tree.weight())?;
        }
        f.write_str(r#""tree":"#)?;
        self.write_tree(f)?;
        f.write_str("}")
    }
}
