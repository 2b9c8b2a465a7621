//! Bytes to text, as a whole file and as a sentence list whose words are respelled.
#![no_main]

use std::sync::LazyLock;

use chartwright::{Grammar, Parser, System, fuzzing};
use chartwright_fuzz::{shown, tight_options};

static PARSER: LazyLock<Parser> = LazyLock::new(|| {
    let words =
        "S -> 'John' | 'saw' | 'café' | 'İ' | 'straße' | \"n't\" | \"'s\" | '?' | '太郎' | 'New York'";
    let grammar = Grammar::from_source("g.cfg", words).unwrap();
    Parser::new(&System::load("cky").unwrap(), &grammar, &tight_options()).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(text) = shown(fuzzing::text(bytes)) {
        assert!(!text.contains(['\r', '\0', '\u{FEFF}', '\u{A0}']));
    }
    let mut session = PARSER.session();
    for sentence in fuzzing::sentences(bytes).filter_map(shown) {
        assert!(!sentence.contains(['\r', '\n']));
        session.parse(&sentence, false).unwrap();
    }
});
