//! No code in the manual or among the examples escapes `cargo test`.

use std::fs;

/// The path and the text of each file in `folder` with this extension.
fn files(folder: &str, extension: &str) -> Vec<(String, String)> {
    let names =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let paths =
        names.filter(|name| name.ends_with(extension)).map(|name| format!("{folder}/{name}"));
    let files = Vec::from_iter(paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())));
    assert!(!files.is_empty());
    files
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let manual = include_str!("../src/manual.rs");
    for (path, text) in files("docs", ".md") {
        let has_rust = text.lines().any(|line| line.trim_start().starts_with("```rust"));
        let is_included = manual.contains(&format!("include_str!(\"../{path}\")"));
        assert!(is_included || !has_rust, "add {path} to src/manual.rs");
    }
}

#[test]
fn every_example_is_tested_and_listed() {
    let manifest = include_str!("../Cargo.toml").replace('\r', "");
    for (path, text) in files("examples", ".rs") {
        let name = &path["examples/".len()..path.len() - ".rs".len()];
        let is_tested = manifest.contains(&format!("name = \"{name}\"\ntest = true"));
        assert!(is_tested && text.contains("#[test]"), "{path} needs a test, and `test = true`");
        assert!(include_str!("../docs/library.md").contains(&path), "list {path} in the manual");
    }
}
