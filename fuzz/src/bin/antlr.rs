//! Any text as a grammar in ANTLR's notation.

#![no_main]

use spinney::{GrammarReader, Notation};

libfuzzer_sys::fuzz_target!(|data: &[u8]| spinney_fuzz::read_and_parse(
    GrammarReader::new(Notation::Antlr).with_true_predicates(),
    data
));
