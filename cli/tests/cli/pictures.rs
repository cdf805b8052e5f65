//! What `parse` draws with `--format dot`, `svg` and `html`.

use crate::{Folder, SUMS, sum};

fn sums() -> Folder {
    Folder::new().with("g.cfg", SUMS)
}

#[test]
fn svg_shows_a_forest_unless_there_is_one_tree_or_trees_are_picked() {
    let shows = |operators, options: &str, title: &str| {
        let svg = sums().feed(&format!("parse g.cfg --format svg{options}"), sum(operators)).ok();
        assert!(svg.contains(&format!("<title>{title} of")), "{operators}{options}");
    };
    shows(1, "", "A parse tree");
    shows(2, "", "The forest");
    shows(2, " --nth 1", "A parse tree");
    shows(2, " --best 2", "Parse trees");
    shows(40, " --all", "Parse trees");
}

#[test]
fn dot_gives_each_input_a_graph() {
    let dot = sums().feed("parse g.cfg --format dot --lines", "a\na+a+a\n").ok();
    assert_eq!(dot.matches("digraph").count(), 2);
}

#[test]
fn a_document_takes_one_input_and_a_page_every_tree() {
    for format in ["svg", "html"] {
        let line = format!("parse g.cfg --format {format} --lines");
        assert_eq!(sums().feed(&line, "a\na\n").says(2, &["shows one input"]).out, "");
    }
    sums().feed("parse g.cfg --format html --best 1", "a").says(2, &["--format svg"]);
}
