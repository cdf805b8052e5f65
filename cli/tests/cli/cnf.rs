//! `spinney cnf`.

use crate::Folder;

#[test]
fn the_normal_form_reads_back_and_has_the_same_sentences() {
    let words = (0..7).flat_map(|length| {
        (0..1 << length).map(move |bits| (0..length).map(|at| ["(", ")"][bits >> at & 1]).collect())
    });
    let lines: String = words.map(|word: String| word + "\n").collect();
    for notation in ["lark", "cfg"] {
        let folder = Folder::new().with("g.cfg", "S -> ( S ) S | ε");
        let (name, normal) =
            (format!("n.{notation}"), folder.run(&format!("cnf g.cfg --to {notation}")));
        let folder = folder.with(&name, normal.ok());
        let verdicts = |name| folder.feed(&format!("recognize {name} --lines"), &lines).out;
        assert_eq!(verdicts(&*name), verdicts("g.cfg"));
        assert_eq!(verdicts(&*name).matches("accept").count(), 1 + 1 + 2 + 5);

        let tree =
            folder.run(&format!("parse {name} --text (())() --format json --concrete")).json();
        let mut nodes = vec![&tree[0]["tree"]];
        while let Some(node) = nodes.pop() {
            match &node["children"].as_array().unwrap()[..] {
                [leaf] => assert!(leaf["terminal"].is_string()),
                [left, right] => nodes.extend([left, right]),
                other => panic!("{} children", other.len()),
            }
        }
    }
}

#[test]
fn weights_are_kept_in_the_notation_that_has_them() {
    // "a" is 0.5 × 0.4 directly, and 0.5 × 0.4 × 0.6 beside an empty B, in either order.
    let folder = Folder::new().with("g.pcfg", "S -> B [0.5] | B B [0.5]\nB -> 'a' [0.4] | [0.6]");
    let normal = folder.run("cnf g.pcfg --to cfg");
    let start = normal.out.lines().next().unwrap();
    let weight = start.split_once("\"a\" [").unwrap().1.trim_end_matches(']');
    assert!((weight.parse::<f64>().unwrap() - 0.44).abs() < 1e-12, "{start}");
    assert_eq!(normal.err, "");

    assert!(folder.run("cnf g.pcfg").ok().contains("\"a\" [0.44"));

    // These can be written only for the scannerless lexer.
    for notation in ["ebnf", "abnf"] {
        let normal = folder.run(&format!("cnf g.pcfg --to {notation} --lexer scannerless"));
        assert!(normal.err.contains("`--to cfg` keeps them"), "{}", normal.err);
        assert!(normal.status == 0 && normal.out.contains("start"), "{}", normal.err);
    }
}

#[test]
fn a_cycle_that_prevents_keeping_the_weights_is_named() {
    let folder = Folder::new().with("g.pcfg", "S -> T [0.5] | 'a' [0.5]\nT -> S [1.0]");
    let normal = folder.run("cnf g.pcfg --to cfg");
    assert!(normal.err.contains("a cycle prevents keeping the weights"), "{}", normal.err);
    assert!(normal.err.contains("`S` can derive just itself, through `T`"), "{}", normal.err);
    assert!(!normal.out.contains('['));
}
