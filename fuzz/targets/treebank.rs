//! Whatever grammar is read off trees must load.
#![no_main]

use chartwright::{Grammar, Treebank};
use chartwright_fuzz::shown;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut treebank = Treebank::default();
    (treebank.drop_traces, treebank.drop_function_tags) =
        (text.len().is_multiple_of(2), text.len().is_multiple_of(3));
    if let Some(pcfg) = shown(treebank.add_source("t.mrg", text).and_then(|()| treebank.pcfg())) {
        Grammar::from_source("t.pcfg", &pcfg).unwrap();
    }
});
