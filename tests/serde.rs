//! Trees through `serde`. This is a program of its own, as `serde_json` changes type inference in
//! any that links it.

use serde_json::{json, to_value};
use spinney::Parser;

#[test]
fn a_tree_is_a_list_of_nodes_that_each_name_their_parent() {
    let parser = Parser::from_lark("start: item N\nitem: \"-\" N -> neg\nN: /[0-9]/").unwrap();
    let tree = parser.parse_tree("-12").unwrap();
    let expected = json!([
        { "name": "start", "rule": "start", "parent": null, "span": [0, 3], "text": null, "missing": false },
        { "name": "neg", "rule": "item", "parent": 0, "span": [0, 2], "text": null, "missing": false },
        { "name": "N", "rule": null, "parent": 1, "span": [1, 2], "text": "1", "missing": false },
        { "name": "N", "rule": null, "parent": 0, "span": [2, 3], "text": "2", "missing": false },
    ]);
    assert_eq!(to_value(&tree).unwrap(), expected);
    assert_eq!(
        to_value(tree.root().children().last()).unwrap(),
        json!([{ "name": "N", "rule": null, "parent": null, "span": [2, 3], "text": "2", "missing": false }])
    );
    assert_eq!(to_value(tree.into_owned()).unwrap(), expected);
}

#[test]
fn a_deep_tree_is_written_and_read_back_without_recursion() {
    const DEPTH: usize = 50_000;
    let text = "(".repeat(DEPTH) + &")".repeat(DEPTH);
    let tree = Parser::from_lark(r#"a: "(" a? ")""#).unwrap().parse_tree(&text).unwrap();
    let written = serde_json::to_string(&tree).unwrap();
    let nodes: Vec<serde_json::Value> = serde_json::from_str(&written).unwrap();
    assert_eq!(nodes.len(), DEPTH);
    assert_eq!(nodes[DEPTH - 1]["parent"], DEPTH - 2);
}
