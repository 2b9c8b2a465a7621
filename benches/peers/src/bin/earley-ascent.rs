//! Earley's schema compiled by `ascent`: `earley-ascent GRAMMAR SENTENCES`.
//!
//! Dotted productions are numbers and the grammar is read from dense tables, so nothing about the
//! grammar is indexed again for each sentence.

use ascent::ascent_run;
use peers::{Grammar, Next, Verdict};

fn recognise(grammar: &Grammar, words: &[u32]) -> Verdict {
    let chart = ascent_run! {
        relation dotted(u32, u32, u32);
        relation wanted(u32, u32);
        relation waiting(u32, u32, u32, u32);
        relation complete(u32, u32, u32);

        wanted(grammar.start, 0);

        dotted(*dot, *j, *j) <-- wanted(b, j), for dot in &grammar.expansions[*b as usize];

        dotted(dot + 1, *i, j + 1) <--
            dotted(dot, i, j),
            if let Next::Word(word) = grammar.next[*dot as usize],
            if words.get(*j as usize) == Some(&word);

        wanted(b, *j), waiting(b, *j, *dot, *i) <--
            dotted(dot, i, j), if let Next::Category(b) = grammar.next[*dot as usize];

        complete(b, *j, *k) <-- dotted(dot, j, k), if let Next::End(b) = grammar.next[*dot as usize];

        dotted(dot + 1, *i, *k) <-- complete(b, j, k), waiting(b, j, dot, i);
    };
    let accepted = chart.complete.contains(&(grammar.start, 0, words.len() as u32));
    Verdict { accepted, items: chart.dotted.len() }
}

fn main() {
    let paths: Vec<_> = std::env::args().skip(1).collect();
    let (grammar, sentences) = peers::load_or_exit(&paths);
    peers::report(&grammar, &sentences, |words| recognise(&grammar, words));
}
