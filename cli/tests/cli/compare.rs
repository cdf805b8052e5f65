//! `spinney compare`.

use serde_json::{Value, json};

use crate::{Folder, Ran, SUMS, sum};

fn column(ran: &Ran, field: &str) -> Value {
    ran.json()[0]["engines"].as_array().unwrap().iter().map(|it| it[field].clone()).collect()
}

#[test]
fn every_engine_is_timed_and_the_forests_are_equal() {
    let folder = Folder::new().with("g.cfg", SUMS);
    let ran = folder.feed("compare g.cfg --format json --runs 2", sum(4) + "\n").says(0, &[]);
    assert_eq!(ran.json()[0]["equal"], true);
    assert_eq!(column(&ran, "engine"), json!(["earley", "cyk", "derivative"]));
    assert_eq!(column(&ran, "count"), json!(["14", "14", "14"]));
    assert_eq!(column(&ran, "runs"), json!([2, 2, 2]));
    for field in ["cold_seconds", "warm_seconds", "memory_bytes", "steps"] {
        let values = column(&ran, field);
        assert!(values.as_array().unwrap().iter().all(|it| it.as_f64() > Some(0.0)), "{field}");
    }
}

#[test]
fn a_rejected_input_is_reported_once() {
    let ran = Folder::new().with("g.cfg", SUMS).run("compare g.cfg --text a+").says(1, &[]);
    assert_eq!((ran.out.matches("reject").count(), ran.err.matches("error:").count()), (3, 1));
    assert!(ran.out.ends_with("the errors are equal\n"));
}

#[test]
fn an_engine_that_reaches_a_limit_does_not_stop_the_rest() {
    let folder = Folder::new().with("g.cfg", "S -> a S | a");
    let ran =
        folder.feed("compare g.cfg --format json --runs 1 --max-memory 16M", "a".repeat(30_000));
    let ran = ran.says(3, &["cyk: the memory limit", "--max-memory"]);
    assert_eq!(column(&ran, "verdict"), json!(["accept", "limit", "accept"]));
    assert_eq!(ran.json()[0]["equal"], true);
}

#[test]
fn one_engine_alone_is_compared_with_nothing() {
    let ran =
        Folder::new().with("g.cfg", SUMS).run("compare g.cfg --text a --engine cyk --format json");
    assert_eq!((column(&ran, "engine"), &ran.json()[0]["equal"]), (json!(["cyk"]), &Value::Null));
}
