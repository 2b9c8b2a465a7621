#![no_main]

use std::sync::LazyLock;

use chartwright::{Corpus, Grammar, System, Training};
use chartwright_fuzz::{shown, tight_options};

static PAIR: LazyLock<(System, Grammar)> = LazyLock::new(|| {
    (System::load("cky").unwrap(), Grammar::from_source("g.cfg", "S -> S S | 'a' | 'the' | '3'").unwrap())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut training = Training::default();
    training.rounds = 2;
    shown(
        Corpus::from_source("c.txt", text)
            .and_then(|corpus| training.run(&PAIR.0, &PAIR.1, &corpus, &tight_options(), |_| {})),
    );
});
