//! A hand-written Earley recogniser: `earley [--lookahead] GRAMMAR SENTENCES`.

mod chart;
mod lookahead;

use chart::Chart;
use lookahead::Lookahead;

fn main() {
    let mut paths: Vec<_> = std::env::args().skip(1).collect();
    let filtered = paths.extract_if(.., |argument| argument == "--lookahead").count() > 0;
    let (grammar, sentences) = peers::load_or_exit(&paths);
    let nullable = grammar.nullable();
    let mut chart = Chart::new(&grammar, &nullable);
    if filtered {
        let lookahead = Lookahead::new(&grammar, &nullable);
        let allows = |dot, word| lookahead.allows(dot, word);
        peers::report(&grammar, &sentences, |words| chart.recognise(words, allows));
    } else {
        peers::report(&grammar, &sentences, |words| chart.recognise(words, |_, _| true));
    }
}
