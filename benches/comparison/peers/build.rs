//! Generates rustemo's GLR parsers.

use rustemo_compiler::{BuilderType, ParserAlgo, Settings};

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    let settings = Settings::new().parser_algo(ParserAlgo::GLR).builder_type(BuilderType::Generic);
    settings.process_dir().expect("the grammars are sound");
}
