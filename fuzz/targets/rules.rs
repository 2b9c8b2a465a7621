//! Rule files: loaded, planned, and run on a tiny grammar with each search.
#![no_main]

use std::sync::LazyLock;

use chartwright::{Grammar, Parser, Search, System};
use chartwright_fuzz::{shown, tight_options};

static GRAMMARS: LazyLock<[Grammar; 3]> = LazyLock::new(|| {
    [
        ("g.cfg", "S -> S A | A\nA -> 'a' | 'b' |"),
        ("g.fcfg", "S -> A[N=?n] A[N=?n]\nA[N=sg] -> 'a'\nA -> 'b'"),
        ("g.mg", "a :: d -k\nb :: =d +k c"),
    ]
    .map(|(name, text)| Grammar::from_source(name, text).unwrap())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(system) = shown(System::from_source("fuzz.rules", text)) else { return };
    let mut options = tight_options();
    options.search = Some([Search::All, Search::First, Search::Commit][text.len() % 3]);
    if let Some(parser) = GRAMMARS.iter().find_map(|grammar| shown(Parser::new(&system, grammar, &options))) {
        let mut session = parser.session();
        for sentence in ["a b", "b", ""] {
            shown(session.parse(sentence, true));
        }
    }
});
