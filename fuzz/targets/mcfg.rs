//! Multiple context-free grammars, with and without weights.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| chartwright_fuzz::read_grammar("g.wmcfg", text));
