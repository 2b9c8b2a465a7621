//! `earley-leo` against `earley`.

use std::collections::BTreeSet;

use chartwright::{Outcome, System};
use fastrand::Rng;

use super::{options, parser, seeds, sequences};

/// Right sides tend to end in a category, so that there are chains to skip. Some are empty, or cyclic.
fn random_grammar(rng: &mut Rng) -> String {
    let mut text = String::new();
    for left in ["S", "S", "A", "A", "B", "B"] {
        let front = (0..[0, 1, 1, 1, 2][rng.usize(..5)])
            .map(|_| ["'a'", "'a'", "'b'", "'b'", "A", "B"][rng.usize(..6)]);
        let front = front.collect::<Vec<_>>().join(" ");
        text += &format!("{left} -> {front} {}\n", ["S", "A", "B", "", ""][rng.usize(..5)]);
    }
    text
}

#[test]
fn verdicts_counts_and_trees_are_earleys() {
    let (systems, mut options, mut leaps) =
        (["earley", "earley-leo"].map(|name| System::load(name).unwrap()), options(&[], 8), 0);
    options.trace = true;
    for seed in seeds(40) {
        let text = random_grammar(&mut Rng::with_seed(seed));
        let parsers = systems.each_ref().map(|system| parser(system, "g.cfg", &text, &options));
        for sentence in (0..=5).flat_map(|length| sequences(&["a", "b"], length)).map(|words| words.join(" "))
        {
            let [plain, leo] = parsers.each_ref().map(|parser| parser.parse(&sentence).unwrap());
            let seen = |outcome: &Outcome| {
                let trees = outcome.trees.iter().map(ToString::to_string).collect::<BTreeSet<_>>();
                (outcome.status, outcome.count.clone(), outcome.failed_at, (trees.len() < 8).then_some(trees))
            };
            assert_eq!(seen(&leo), seen(&plain), "seed {seed}, `{sentence}`\n{text}");
            leaps += usize::from(leo.trace.iter().flatten().any(|step| step.rule == "chain"));
        }
    }
    assert!(leaps > 30, "{leaps}");
}

#[test]
fn right_recursion_takes_linear_work() {
    let system = System::load("earley-leo").unwrap();
    for text in ["S -> 'a' S | 'a'", "S -> 'a' S |", "S -> 'a' A | 'a'\nA -> S"] {
        let parser = parser(&system, "g.cfg", text, &options(&[], 1));
        let [short, long] = [1000, 10_000].map(|words| parser.parse(&"a ".repeat(words)).unwrap());
        assert_eq!(long.count.as_deref(), Some("1"), "{text}: {:?}", long.limit);
        assert_eq!(long.trees[0].to_string().matches('a').count(), 10_000);
        assert!(long.inferences < 11 * short.inferences && long.items < 11 * short.items, "{text}");
    }
}
