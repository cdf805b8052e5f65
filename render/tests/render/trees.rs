//! Trees as SVG and DOT.

use spinney::Parser;
use spinney::render::Picture;

use crate::drawing::Drawing;
use crate::{TELESCOPE, cfg, english, lark, sum, sums};

fn first_tree(parser: &Parser, text: &str) -> Drawing {
    Drawing::of(&Picture::of_trees([parser.parse(text).unwrap().first_tree().unwrap()]))
}

#[test]
fn words_stand_in_order_on_one_line_beneath_every_rule() {
    let drawing = first_tree(&english(), TELESCOPE);
    assert_eq!(drawing.contents("word").join(" "), TELESCOPE);
    let baseline = drawing.find("I").y;
    assert!(drawing.all("word").iter().all(|word| word.y == baseline));
    assert!(drawing.all("rule").iter().all(|rule| rule.y < baseline));
    assert!(!drawing.says_it_is_cut());
}

#[test]
fn a_node_is_centred_over_its_children() {
    let drawing = first_tree(&cfg("S -> A B\nA -> 'x'\nB -> 'a-long-word'"), "x a-long-word");
    let x = |content| drawing.find(content).x;
    assert!((x("S") - (x("A") + x("B")) / 2.0).abs() < 0.11);
    assert_eq!((x("A"), x("B")), (x("x"), x("a-long-word")));
}

#[test]
fn wide_characters_get_an_em_each_and_combining_marks_nothing() {
    let parser = lark("start: WORD WORD\nWORD: /\\S+/\n%ignore \" \"");
    let distance = |word: &str| {
        let drawing = first_tree(&parser, &format!("{word} {word}"));
        drawing.all("word")[1].x - drawing.all("word")[0].x
    };
    assert!(distance("構文解析の森です") > 8.0 * 16.0);
    assert!((distance(&"e\u{301}".repeat(8)) - distance("eeeeeeee")).abs() < 0.2);
}

#[test]
fn a_tree_is_drawn_shaped_or_concrete_as_it_is_given() {
    let parser = lark(include_str!("../../../grammars/arithmetic.lark"));
    let tree = parser.parse("(1+x)").unwrap().first_tree().unwrap();
    let shaped = Drawing::of(&Picture::of_trees([tree.clone()]));
    assert_eq!(shaped.contents("rule"), ["add"]);
    assert_eq!(shaped.contents("aside"), ["NUMBER", "NAME"]);
    let concrete = Drawing::of(&Picture::of_trees([tree.concrete()]));
    assert_eq!(concrete.contents("word"), ["(", "1", "+", "x", ")"]);
}

#[test]
fn an_empty_node_stands_over_an_epsilon() {
    assert_eq!(first_tree(&cfg("S -> a S b | ε"), "ab").contents("word"), ["a", "ε", "b"]);
}

#[test]
fn several_trees_are_numbered_and_those_beyond_sixteen_are_cut() {
    let text = sum(41);
    let forest = sums().parse(&text).unwrap();
    let drawing = Drawing::of(&Picture::of_trees(forest.trees()));
    assert_eq!(drawing.contents("aside").iter().filter(|it| it.starts_with("Tree ")).count(), 16);
    assert_eq!(drawing.contents("note"), ["Cut to the first 16 trees."]);
    assert!(!Drawing::of(&Picture::of_trees(forest.trees().take(16))).says_it_is_cut());
}

#[test]
fn no_trees_make_an_empty_picture() {
    assert!(Drawing::of(&Picture::of_trees([])).texts.is_empty());
}

#[test]
fn a_deep_tree_is_cut_to_a_triangle_over_the_rest() {
    let text = format!("{}x{}", "(".repeat(50_000), ")".repeat(50_000));
    let drawing = first_tree(&cfg("S -> '(' S ')' | 'x'"), &text);
    assert!(drawing.says_it_is_cut() && drawing.texts.len() < 100);
    assert_eq!(drawing.paths.iter().filter(|(class, _)| class == "box").count(), 1);
}

#[test]
fn a_wide_node_counts_the_children_that_it_leaves_out() {
    let drawing = first_tree(&lark("!start: \"a\"+"), &"a".repeat(1000));
    let shown = drawing.all("word").len();
    assert_eq!(drawing.contents("aside"), [format!("… {} more", 1000 - shown)]);
    assert!(drawing.says_it_is_cut());
}

#[test]
fn the_dot_of_a_tree_has_an_edge_to_each_node_but_the_root() {
    let tree = sums().parse("a+a").unwrap().first_tree().unwrap();
    let dot = Picture::of_trees([tree]).to_dot();
    let edges = dot.lines().filter(|line| line.contains("->") && !line.contains("invis"));
    assert_eq!((dot.matches("[label=").count(), edges.count()), (6, 5));
}
