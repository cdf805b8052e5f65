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
