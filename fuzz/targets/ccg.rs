//! NLTK's CCG lexicons.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| chartwright_fuzz::read_grammar("g.ccg", text));
