//! Context-free grammars, with and without probabilities, and telling a format by its content.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    for name in ["g.cfg", "g.pcfg", "g.txt"] {
        chartwright_fuzz::read_grammar(name, text);
    }
});
