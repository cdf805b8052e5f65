//! Any text as a grammar in Lark's notation, read as each of Lark's parsers would read it.

#![no_main]

use spinney::{GrammarReader, Like, Notation};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for &like in Like::ALL {
        spinney_fuzz::read_and_parse(GrammarReader::new(Notation::Lark).with_like(like), data);
    }
});
