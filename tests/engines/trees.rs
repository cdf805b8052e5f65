//! The first tree, its shape, and moving about in it.

use spinney::Tree;
use spinney::tree::Visit;

use crate::{cfg, each_engine, forest, lark};

#[track_caller]
fn first<'t>(grammar: &str, text: &'t str) -> Tree<'t> {
    forest(&lark(grammar), text).first_tree().unwrap()
}

#[track_caller]
fn assert_first(grammar: &str, text: &str, tree: &str) {
    assert_eq!(first(grammar, text).to_string(), tree);
}

#[test]
fn the_earlier_alternative_comes_first() {
    assert_first("s: b | a\na: \"x\"\nb: \"x\"", "x", "(s (b))");
}

#[test]
fn priority_comes_before_the_order_of_alternatives() {
    assert_first("s: b | a\na.1: \"x\"\nb: \"x\"", "x", "(s (a))");
    assert_first("s: b | a\na: \"x\"\nb.-1: \"x\"", "x", "(s (a))");
}

#[test]
fn priorities_add_up_over_a_subtree() {
    let rules = "s: whole | halves\nhalves: half half\nhalf.2: \"x\"\n";
    assert_first(&format!("{rules}whole.3: \"x\" \"x\""), "xx", "(s (halves (half) (half)))");
    assert_first(&format!("{rules}whole.5: \"x\" \"x\""), "xx", "(s (whole))");
}

/// No definition fixes the sums on a cycle, so the expected tree is the one that release 0.1 gives.
#[test]
fn priorities_on_a_cycle_keep_the_released_first_tree() {
    let grammar = r#"start.2: r* -> many | "b" | B?
                     r.2: r start -> many | B | (AB? r?)+ start+ r | start
                     B: "b"
                     AB: /[ab]/"#;
    let (none, r) = ("(many)", "(r (many))");
    let a = format!(r#"(many {r} (r {r} {r} "a" {r} {none} {r}))"#);
    let b = format!(r#"(r {r} {r} {none} (start "b") {r})"#);
    assert_eq!(first(grammar, "ab").concrete().to_string(), format!("(many {r} (r {r} {a} {b}))"));
}

#[test]
fn earlier_children_are_as_long_as_they_can_be() {
    assert_first("s: p p p\n!p: \"x\"~0..2", "xxx", r#"(s (p "x" "x") (p "x") (p))"#);
}

#[test]
fn fewer_children_come_first() {
    assert_first("s: \"x\" e? e?\ne:", "x", "(s)");
}

#[test]
fn the_first_tree_passes_over_an_alternative_that_only_goes_round() {
    let forest = forest(&cfg("S -> T | SS | a | ε\nT -> S"), "a");
    assert_eq!(forest.first_tree().unwrap().to_string(), r#"(S "a")"#);
}

#[test]
fn shaping_drops_punctuation_and_inlines_rules() {
    let grammar = r#"start: "[" _items "]" _END
                     _items: item ("," item)*
                     ?item: N | N N | sign | "?" N -> maybe
                     !sign: "+"
                     N: /[0-9]/
                     _END: ";""#;
    let tree = first(grammar, "[1,23,+,?4];");
    let shaped = r#"(start "1" (item "2" "3") (sign "+") (maybe "4"))"#;
    assert_eq!(tree.to_string(), shaped);
    let concrete = tree.concrete();
    assert_eq!(
        concrete.to_string(),
        r#"(start "[" (_items (item "1") "," (item "2" "3") "," (item (sign "+")) "," (maybe "?" "4")) "]" ";")"#
    );
    assert_eq!(concrete.shaped().to_string(), shaped);
}

#[test]
fn an_only_child_is_counted_after_its_own_shaping() {
    let grammar = "?s: \"(\" _list \")\"\n_list: N*\nN: /[0-9]/";
    assert_first(grammar, "()", "(s)");
    assert_first(grammar, "(1)", r#""1""#);
    assert_first(grammar, "(12)", r#"(s "1" "2")"#);
}

#[test]
fn a_terminal_is_dropped_only_where_it_is_written_as_a_string() {
    let tree = first("s: \"x\" X \"x\"\nX: \"x\"", "xxx");
    assert_eq!(
        Vec::from_iter(tree.root().children().map(|it| (it.span().start, it.name()))),
        [(1, "X")]
    );
}

#[test]
fn trees_that_shape_alike_are_still_two() {
    let parser = lark("s: _a | _b\n_a: \"x\"\n_b: \"x\"");
    let trees: Vec<_> = forest(&parser, "x").trees().collect();
    assert_eq!(Vec::from_iter(trees.iter().map(Tree::to_string)), ["(s)", "(s)"]);
    assert_ne!(trees[0], trees[1]);
}

const PAIRS: &str = "pairs: pair+\npair: \"(\" WORD WORD \")\"\nWORD: /\\w+;/\n%ignore /\\s+/\n";
const TEXT: &str = " (é; b;)\n\t(ça; d; ) ";

#[test]
fn a_node_spans_its_leaves_and_counts_columns_in_characters() {
    for lexer in ["contextual", "longest", "scannerless"] {
        let tree = first(&format!("{PAIRS}%lexer {lexer}"), TEXT);
        let places = tree.root().walk().filter_map(|visit| match visit {
            Visit::Enter(node) | Visit::Leaf(node) => {
                assert_eq!(&TEXT[node.span()], node.text());
                Some(format!("{} {}", node.position(), node.text()))
            }
            Visit::Exit(_) => None,
        });
        let whole = format!("1:2 {}", TEXT.trim());
        let wanted =
            [&whole, "1:2 (é; b;)", "1:3 é;", "1:6 b;", "2:2 (ça; d; )", "2:3 ça;", "2:7 d;"];
        assert_eq!(Vec::from_iter(places), wanted, "{lexer}");
    }
}

#[test]
fn an_empty_node_lies_within_its_parent() {
    for lexer in ["contextual", "scannerless"] {
        let tree =
            first(&format!("s: e t e\nt: e \"x\" e\ne:\n%ignore \" \"\n%lexer {lexer}"), "  x  ");
        for visit in tree.root().walk() {
            let Visit::Enter(parent) = visit else { continue };
            let within = parent.span().start..=parent.span().end;
            for child in parent.children() {
                let span = child.span();
                assert!(
                    within.contains(&span.start) && within.contains(&span.end),
                    "{lexer}: {child:?} in {parent:?}"
                );
            }
        }
    }
}

#[test]
fn a_cursor_moves_every_way_and_stays_put_at_an_edge() {
    let tree = first(PAIRS, TEXT);
    let mut cursor = tree.root().cursor();
    assert!(!cursor.goto_parent() && !cursor.goto_next_sibling());
    assert!(cursor.goto_first_child() && !cursor.goto_previous_sibling());
    assert!(cursor.goto_next_sibling() && !cursor.goto_next_sibling());
    assert!(!cursor.goto_child_at(TEXT.rfind('(').unwrap()), "the bracket is hidden");
    assert!(cursor.goto_child_at(TEXT.find('d').unwrap()) && !cursor.goto_first_child());
    assert_eq!((cursor.node().text(), cursor.depth()), ("d;", 2));
    assert!(cursor.goto_previous_sibling());
    assert_eq!(cursor.node().text(), "ça;");
    assert!(cursor.goto_parent() && cursor.goto_parent());
    assert_eq!((cursor.node().name(), cursor.depth()), ("pairs", 0));
}

#[test]
fn a_leaf_prints_as_a_json_string() {
    assert_first("s: /.+/s", "é\"\\\n\u{1}", r#"(s "é\"\\\n\u0001")"#);
}

#[test]
fn a_terminal_that_is_hidden_in_only_some_places_shows_however_the_tree_is_had() {
    for parser in each_engine(&lark("start: \",\" COMMA+ \".\" COMMA\nCOMMA: \",\"")) {
        let (text, shown) = (",,,.,", r#"(start "," "," ",")"#);
        let forest = parser.parse(text).unwrap();
        assert_eq!(forest.first_tree().unwrap().to_string(), shown);
        assert_eq!(forest.trees().next().unwrap().to_string(), shown);
        assert_eq!(parser.first_tree(text).unwrap().to_string(), shown);
        assert_eq!(parser.parse_tree(text).unwrap().to_string(), shown);
    }
}
