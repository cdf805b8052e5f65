//! From one of Spinney's trees to Lark's.

use pyo3::prelude::*;
use spinney::Tree;
use spinney::grammar::Shape;
use spinney::tree::Visit;

use super::build::Builder;
use super::grammar::Production;
use super::objects::Object;
use super::positions::Extent;

/// A node that has been entered.
struct Open<'a> {
    production: &'a Production,
    /// Where its children begin among the finished objects, and how many it has had before shaping.
    start: usize,
    seen: usize,
    extent: Option<Extent>,
    /// Whether each of those is one object.
    is_plain: bool,
}

pub(super) fn convert<'py>(mut builder: Builder<'_, 'py>, tree: Tree<'_>) -> PyResult<Object<'py>> {
    let (tables, factory) = (builder.tables, builder.factory);
    // A shaped tree has a fraction of the nodes, but not the tokens that these need.
    let is_concrete =
        factory.has_positions || factory.has_token_callbacks() || builder.added.is_some();
    let tree = if is_concrete { tree.concrete() } else { tree };
    let (mut done, mut open) = (Vec::new(), Vec::<Open<'_>>::new());
    for visit in tree.root().walk() {
        let (extent, is_one_object) = match visit {
            Visit::Enter(node) => {
                let (rule, alternative) =
                    node.rule().zip(node.alternative_index()).expect("it is no leaf");
                let production = tables.production(rule, alternative);
                open.push(Open {
                    production,
                    start: done.len(),
                    seen: 0,
                    extent: None,
                    is_plain: true,
                });
                continue;
            }
            Visit::Leaf(leaf) if let Some(terminal) = leaf.terminal() => {
                let is_hidden =
                    is_concrete && open.last().is_some_and(|it| it.production.hides[it.seen]);
                let (token, extent) = builder.token(terminal, leaf.span(), is_hidden)?;
                done.extend(token);
                (extent, !is_hidden)
            }
            Visit::Leaf(_) => {
                done.push(factory.py().None().into_bound(factory.py()));
                (None, true)
            }
            Visit::Exit(_) => {
                let Open { production, start, seen, extent, is_plain } =
                    open.pop().expect("it was entered");
                match production.shape {
                    Shape::Inline if !open.is_empty() => {
                        (builder.inlined(production, || done[start..].to_vec(), extent)?, false)
                    }
                    // Most nodes of an expression are these, and change nothing.
                    Shape::InlineSingle if is_plain && seen == 1 => (extent, true),
                    _ => {
                        let (node, extent) =
                            builder.node(production, done.drain(start..), extent)?;
                        done.push(node);
                        (extent, true)
                    }
                }
            }
        };
        if let Some(parent) = open.last_mut() {
            parent.seen += 1;
            parent.extent = Extent::join(parent.extent, extent);
            parent.is_plain &= is_one_object;
        }
    }
    Ok(done.pop().expect("the root is one object"))
}
