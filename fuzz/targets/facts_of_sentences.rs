//! Lists of JSON lines and of CoNLL-U, whose sentences are parsed and written out again.
#![no_main]

use std::sync::LazyLock;

use chartwright::{Grammar, Parser, System, fuzzing};
use chartwright_fuzz::{shown, tight_options};

static PARSER: LazyLock<Parser> = LazyLock::new(|| {
    Parser::new(&System::load("arc-eager").unwrap(), &Grammar::none(), &tight_options()).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut session = PARSER.session();
    for sentence in fuzzing::annotated(bytes) {
        shown(session.parse_annotated(&sentence).and_then(|outcome| outcome.conllu()));
    }
});
