//! Forests as SVG and DOT.

use spinney::render::Picture;
use spinney::{Engine, Parser};

use crate::drawing::Drawing;
use crate::{TELESCOPE, cfg, english, lark, sum, sums};

fn forest(parser: &Parser, text: &str) -> Drawing {
    Drawing::of(&Picture::of_forest(&parser.parse(text).unwrap()))
}

fn boxes(drawing: &Drawing, class: &str) -> usize {
    drawing.boxes.iter().filter(|(its, _)| its.contains(class)).count()
}

/// Forests with shared nodes, partial nodes, empty nodes, cycles and cuts.
fn samples() -> Vec<Drawing> {
    vec![
        forest(&english(), TELESCOPE),
        forest(&english(), "I saw the man with the telescope in the park"),
        forest(&lark(include_str!("../../../grammars/arithmetic.lark")), "1+2*3-4"),
        forest(&cfg("S -> A A A\nA -> a | a a | ε"), "aaa"),
        forest(&cfg("S -> S | S S | a | ε"), "aa"),
        forest(&cfg("S -> A | a\nA -> S"), "a"),
        forest(&cfg("S -> ε"), ""),
        forest(&lark("start: a*\na: \"x\" |"), "xx"),
        forest(&sums(), &sum(5)),
        forest(&sums(), &sum(40)),
    ]
}

#[test]
fn the_pictures_in_the_manual_are_current() {
    let forest = english().parse(TELESCOPE).unwrap();
    let pictures = [
        (Picture::of_forest(&forest), include_str!("../../../docs/pictures/forest.svg")),
        (Picture::of_trees(forest.trees()), include_str!("../../../docs/pictures/trees.svg")),
    ];
    for (picture, stored) in pictures {
        let is_current = picture.to_svg().lines().eq(stored.lines());
        assert!(is_current, "redraw docs/pictures/ with the commands in docs/pictures.md");
    }
}

#[test]
fn each_span_is_one_box_and_each_split_of_an_ambiguous_one_a_dot() {
    // Four terms have ten spans. Two spans have three terms and so two splits, and one has three.
    let drawing = forest(&sums(), &sum(4));
    assert_eq!((boxes(&drawing, "box"), boxes(&drawing, "ambiguous")), (10, 3));
    assert_eq!(boxes(&drawing, "fill"), 2 + 2 + 3);
    assert_eq!(drawing.contents("word").concat(), sum(4));
    assert_eq!(drawing.title, "The forest of “a+a+a+a”: 5 trees");
    assert!(!drawing.says_it_is_cut());
}

#[test]
fn no_boxes_overlap_and_all_lies_on_the_paper() {
    for drawing in samples() {
        for (index, &(_, area)) in drawing.boxes.iter().enumerate() {
            let overlaps = drawing.boxes[..index].iter().any(|&(_, other)| area.overlaps(other));
            assert!(!overlaps, "{}: {area:?}", drawing.title);
        }
        let on_paper = |point| drawing.paper.contains(point, 0.0);
        assert!(drawing.texts.iter().all(|text| on_paper((text.x, text.y))), "{}", drawing.title);
    }
}

#[test]
fn no_edge_runs_through_a_box() {
    for drawing in samples() {
        let lines = drawing.paths.iter().filter(|(class, _)| class.starts_with("line"));
        for curve in lines.flat_map(|(_, points)| points.windows(4).step_by(3)) {
            for t in (0..=20).map(|step| f64::from(step) / 20.0) {
                let s = 1.0 - t;
                let weights = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
                let add = |(x, y), (at, w): (&(f64, f64), f64)| (x + w * at.0, y + w * at.1);
                let point = curve.iter().zip(weights).fold((0.0, 0.0), add);
                // The margin allows for round corners.
                let hit = drawing.boxes.iter().any(|(_, area)| area.contains(point, 3.5));
                assert!(!hit, "{}: {point:?}", drawing.title);
            }
        }
    }
}

#[test]
fn only_an_edge_that_closes_a_cycle_has_an_arrowhead() {
    let heads = |drawing: Drawing| drawing.paths.iter().filter(|it| !it.0.contains("line")).count();
    assert_eq!(heads(forest(&cfg("S -> A | a\nA -> S"), "a")), 1);
    assert_eq!(heads(forest(&sums(), &sum(4))), 0);
}

#[test]
fn a_large_forest_is_cut_and_says_how_many_trees_it_has() {
    // The 39th Catalan number is 680,425,371,729,975,800,390.
    let text = sum(40);
    let forest = sums().parse(&text).unwrap();
    let picture = Picture::of_forest(&forest);
    let drawing = Drawing::of(&picture);
    assert!(drawing.says_it_is_cut() && boxes(&drawing, "dashed") > 0 && drawing.boxes.len() < 100);
    assert!(drawing.contents("note")[0].ends_with("about 6.8 × 10²⁰ trees."));
    assert!(picture.to_dot().contains("Cut to") && picture.to_dot().lines().count() < 1000);
}

#[test]
fn deep_and_wide_forests_are_cut() {
    let text = "a".repeat(50_000);
    for parser in [cfg("S -> S a | a"), cfg("S -> a S | a"), lark("start: \"a\"+")] {
        let drawing = forest(&parser, &text);
        assert!(drawing.says_it_is_cut() && drawing.texts.len() < 100);
    }
}

#[test]
fn every_engine_gives_the_same_picture() {
    let [earley, cyk, derivative] =
        [Engine::Earley, Engine::Cyk, Engine::Derivative].map(|engine| {
            let forest = cfg("S -> S S | a | ε").with_engine(engine).parse("aa").unwrap();
            (Picture::of_forest(&forest).to_svg(), Picture::of_forest(&forest).to_dot())
        });
    assert!(earley == cyk && cyk == derivative);
}
