//! CL-Toolbox's tree-adjoining grammars.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| chartwright_fuzz::read_grammar("g.tag", text));
