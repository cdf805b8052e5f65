//! Any text as a grammar in BNF, over words and over characters.

#![no_main]

use spinney::{GrammarReader, Notation};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    spinney_fuzz::read_and_parse(GrammarReader::new(Notation::Cfg), data);
    spinney_fuzz::read_and_parse(GrammarReader::new(Notation::Bnf), data);
});
