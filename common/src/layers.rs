//! Checks that the imports of this crate run one way.

use std::fs;
use std::path::Path;

/// Each module, with what the crate's root re-exports from it. A module may use only earlier ones.
const LAYERS: &[&[&str]] = &[
    &["id", "define_id"],
    &["store"],
    &["text"],
    &["json"],
    &["place", "Place", "Position", "Source"],
    &["limits", "Cancel", "LimitError", "Limits"],
    &["meter"],
    &["threads"],
    &["weight"],
    &["regular"],
    &["grammar", "Grammar", "GrammarError", "Lexer"],
    &["automata"],
    &["analysis"],
    &["compiled"],
    &["tree", "Tree"],
    &["forest", "Forest"],
    &["chart"],
    &["engine"],
    &["internal"],
];

fn layer(name: &str) -> usize {
    let layer = LAYERS.iter().position(|names| names.contains(&name));
    layer.unwrap_or_else(|| panic!("`{name}` is missing from `LAYERS`"))
}

/// The code in a file or beneath a folder, without comments, which may link to anything.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// The first name of each path that starts at the crate's root.
fn imports(code: &str) -> Vec<&str> {
    let mut paths = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let Some(group) = rest.strip_prefix('{') else {
            paths.push(rest);
            continue;
        };
        let mut depth = 0;
        let items = group.split(';').next().unwrap().split(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            c == ',' && depth == 0
        });
        paths.extend(items);
    }
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    paths.iter().filter_map(|path| path.split(is_separator).find(|it| !it.is_empty())).collect()
}

#[test]
fn imports_are_found_in_paths_and_in_groups() {
    let code = "use crate::tree::{A, B}; use crate::{Forest, store::{C, D}, id,}; crate::text::f()";
    assert_eq!(imports(code), ["tree", "Forest", "store", "id", "text"]);
}

#[test]
fn no_module_imports_from_a_later_one() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if module == "lib" || module == "layers" {
            continue;
        }
        for name in imports(&code(&path)) {
            assert!(layer(name) <= layer(module), "`{module}` imports `{name}`, which comes later");
        }
    }
}
