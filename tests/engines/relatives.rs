//! A node's parent, its id and its children from the back, against its children from the front.

use proptest::prelude::*;
use spinney::tree::Node;
use spinney::{Lexer, Parser, Tree};

use crate::lark;

/// It has inlined rules, chains of only children, hidden leaves, empty nodes and ambiguity.
const NESTED: &str = r#"
    _items: _items item |
    ?item: wrapper | "(" _items ")" | item "+" item
    wrapper: inner empty | "!" inner
    inner: /[a-z]/
    empty:
    %ignore " "
"#;

fn sentence() -> impl Strategy<Value = String> {
    let atom = prop::sample::select(&["a", "! b", "()"][..]).prop_map(str::to_owned);
    atom.prop_recursive(3, 12, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(|it| format!("({})", it.join(" "))),
            (inner.clone(), inner).prop_map(|(a, b)| format!("{a} + {b}")),
        ]
    })
}

/// The bits of `ends` say from which end each child is taken.
fn check(tree: &Tree<'_>, ends: u32) {
    assert!(tree.root().parent().is_none());
    let mut nodes = vec![tree.root()];
    while let Some(node) = nodes.pop() {
        assert_eq!(tree.node(node.id()).map(Node::id), Some(node.id()));
        let children = Vec::from_iter(node.children());
        assert_eq!(node.child_count(), children.len());
        assert!(children.iter().all(|it| it.parent().map(Node::id) == Some(node.id())));
        let (mut ours, mut theirs) = (node.children(), children.iter());
        for turn in 0..children.len() + 2 {
            let (child, expected) = match ends.rotate_right(turn as u32) & 1 {
                0 => (ours.next(), theirs.next()),
                _ => (ours.next_back(), theirs.next_back()),
            };
            assert_eq!(child.map(Node::id), expected.map(|it| it.id()));
        }
        nodes.extend(children);
    }
}

#[test]
fn parents_ids_and_children_from_either_end_agree_with_children_from_the_left() {
    let mut parsers = Vec::new();
    for start in ["_items", "item"] {
        for lexer in [Lexer::Contextual, Lexer::Scannerless, Lexer::Dynamic] {
            let grammar = lark(NESTED).grammar().clone().with_start(start).unwrap();
            parsers.push(Parser::new(&grammar.with_lexer(lexer)).unwrap());
        }
    }
    proptest!(|(text in sentence(), ends: u32, parser in prop::sample::select(parsers))| {
        for tree in parser.parse(&text).unwrap().trees().take(2) {
            check(&tree, ends);
            check(&tree.concrete(), ends);
        }
    });
}

#[test]
fn going_back_and_up_through_a_long_inlined_list_takes_linear_time() {
    const LENGTH: usize = 100_000;
    let text = "a".repeat(LENGTH);
    let tree = lark("list: _items\n_items: _items A | A\nA: \"a\"").parse_tree(&text).unwrap();
    assert!(tree.root().children().rev().map(|it| it.span().start).eq((0..LENGTH).rev()));
    assert!(tree.root().children().all(|it| it.parent().unwrap().name() == "list"));

    let concrete = tree.concrete();
    let first = concrete.root().leaves().next();
    assert_eq!(std::iter::successors(first, |it| it.parent()).count(), 1 + LENGTH + 1);
}
