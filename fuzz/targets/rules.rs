//! Rule files: loaded, planned, and run on a tiny grammar with each search.
#![no_main]

use std::sync::LazyLock;

use chartwright::{Grammar, Parser, Search, System};
use chartwright_fuzz::{shown, tight_options};

static GRAMMARS: LazyLock<[Grammar; 4]> = LazyLock::new(|| {
    [
        ("g.cfg", "S -> S A | A\nA -> 'a' | 'b' |"),
        ("g.fcfg", "S -> A[N=?n] A[N=?n]\nA[N=sg] -> 'a'\nA -> 'b'"),
        ("g.mg", "a :: d -k\nb :: =d +k c"),
        ("g.facts", "start(s). lex(a, s / n). lex(b, n{num: [sg | _]}). basic(n)."),
    ]
    .map(|(name, text)| Grammar::from_source(name, text).unwrap())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(system) = shown(System::from_source("fuzz.rules", text)) else { return };
    let mut options = tight_options();
    options.search = Some([Search::All, Search::First, Search::Commit][text.len() % 3]);
    let paired = |grammar| Some((shown(Parser::new(&system, grammar, &options))?, grammar));
    if let Some((parser, grammar)) = GRAMMARS.iter().find_map(paired) {
        std::hint::black_box(parser.warnings(grammar).iter().map(ToString::to_string).collect::<Vec<_>>());
        let mut session = parser.session();
        for sentence in ["a b", "b", ""] {
            shown(session.parse(sentence, true));
        }
    }
});
