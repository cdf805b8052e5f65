//! From a grammar's text to a parser.

use anyhow::Result;
use spinney::{Engine, Notation};
use spinney_benches::{large, sqlite};

use super::CAREFUL;
use crate::contest::{Contest, Entry};
use crate::stage::Stage;

pub fn loading(stage: &Stage) -> Result<Vec<Contest>> {
    let files = stage.files("loading.lark", sqlite::GRAMMAR, "int main(void) { return 0; }")?;
    let mut c = Contest::new("loading-c", "Loading a grammar of C", "").with_time(CAREFUL);
    c.enter(0, "accept", stage.every_engine("load", &files));
    let bison = Entry::peer("Bison, to generate its parser", "bison").whole_command();
    let bison = bison.arg("--output").arg(stage.scratch.join("parser.c"));
    c.enter(0, "", [bison.arg(stage.source("bison/c.y"))]);

    let mut growth = Contest::new("loading-growth", "Loading a large grammar", "productions");
    for productions in [1_000, 10_000, 100_000].map(|it| stage.scaled(it)) {
        for (name, notation, extension, words) in [
            ("Lark notation, 100 words", Notation::Lark, "lark", 100),
            ("NLTK notation, 100 words", Notation::Cfg, "cfg", 100),
            ("NLTK notation, a word for ten productions", Notation::Cfg, "cfg", productions / 10),
        ] {
            let grammar = large::grammar(productions, words, notation);
            let file = format!("{name} {productions}.{extension}");
            let files = stage.files(&file, &grammar, large::SENTENCE)?;
            let entry = stage.spinney(Engine::Earley, "load", &files).named(name);
            growth.enter(productions, "accept", [entry]);
        }
    }
    Ok(vec![c, growth.with_time(2.0 * CAREFUL)])
}
