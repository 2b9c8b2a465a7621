//! Tagged input against the trees of the words alone, sifted by their tags.

use std::collections::BTreeSet;

use chartwright::{Annotated, Argument, Status, System, Tree};
use fastrand::Rng;

use super::common::{Scratch, parse, run};
use super::{count, options, parser, seeds, sequences};

const SYSTEMS: [&str; 8] = [
    "earley",
    "earley-leo",
    "earley-lookahead",
    "cky",
    "cky-prefix",
    "left-corner",
    "top-down",
    "shift-reduce",
];
const CATEGORIES: [&str; 4] = ["S", "A", "B", "C"];

/// It has no left recursion and nothing empty, so that every system ends.
fn grammar(rng: &mut Rng) -> String {
    let mut lines = String::new();
    for (at, category) in CATEGORIES.into_iter().enumerate() {
        let firsts = [&CATEGORIES[at + 1..], &["'a'", "'b'"]].concat();
        let mut bodies = BTreeSet::from([rng.choice(["'a'", "'b'"]).unwrap().to_owned()]);
        for _ in 0..3 {
            let second = rng.choice(["", "S", "A", "B", "C", "C", "'b'"]).unwrap();
            bodies.insert(format!("{} {second}", rng.choice(&firsts).unwrap()).trim().to_owned());
        }
        let total = (1..=bodies.len()).sum::<usize>() as f64;
        lines.extend(
            bodies
                .iter()
                .zip(1..)
                .map(|(body, share)| format!("{category} -> {body} [{}]\n", f64::from(share) / total)),
        );
    }
    lines
}

/// For each word, the category whose only daughter it is.
fn tags(tree: &Tree, node: usize, found: &mut Vec<Option<String>>) {
    for &daughter in tree.children(node) {
        match tree.is_word(daughter) {
            true => {
                found.push(tree.label(node).filter(|_| tree.children(node).len() == 1).map(str::to_owned))
            }
            false => tags(tree, daughter, found),
        }
    }
}

#[test]
fn the_context_free_systems_keep_just_the_trees_with_the_tags() {
    let systems = SYSTEMS.map(|name| System::load(name).unwrap());
    let mut options = options(&[], 10_000);
    options.best = true;
    let mut narrowed = 0;
    for seed in seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = grammar(rng);
        let parsers = systems.each_ref().map(|system| parser(system, "g.pcfg", &grammar, &options));
        let mut sessions = parsers.each_ref().map(|parser| parser.session());
        for words in (2..=4).flat_map(|length| sequences(&["a", "b"], length)) {
            let all = sessions[0].parse(&words.join(" "), true).unwrap();
            let mut sentence = Annotated::new(words.clone());
            let given: Vec<Vec<_>> = words
                .iter()
                .map(|_| {
                    let count = rng.usize(..=3);
                    rng.choose_multiple(CATEGORIES, count)
                })
                .collect();
            for (number, tag) in
                (1..).zip(&given).flat_map(|(number, own)| own.iter().map(move |tag| (number, tag)))
            {
                sentence
                    .add_fact("tag", &[Argument::Integer(number), Argument::Atom((*tag).to_owned())])
                    .unwrap();
            }
            let has_tags = |(tree, _): &(&Tree, &f64)| {
                let mut found = vec![];
                tags(tree, 0, &mut found);
                found.iter().zip(&given).all(|(own, given)| {
                    given.is_empty() || own.as_deref().is_some_and(|own| given.contains(&own))
                })
            };
            let kept: Vec<_> = all.trees.iter().zip(&all.tree_log2_probabilities).filter(has_tags).collect();
            if !all.unknown_words.is_empty() {
                continue;
            }
            narrowed += usize::from((1..all.trees.len()).contains(&kept.len()));
            for (session, name) in sessions.iter_mut().zip(SYSTEMS) {
                let found = session.parse_annotated(&sentence).unwrap();
                let trees: BTreeSet<_> = found.trees.iter().map(Tree::to_string).collect();
                assert_eq!(
                    trees,
                    kept.iter().map(|(tree, _)| tree.to_string()).collect(),
                    "{name}\n{grammar}{sentence:?}"
                );
                assert_eq!(count(&found), kept.len(), "{name}");
                let sum: f64 = kept.iter().map(|(_, bits)| bits.exp2()).sum();
                assert!((found.log2_probability.map_or(0.0, f64::exp2) - sum).abs() < 1e-12, "{name}");
            }
        }
    }
    assert!(narrowed >= 20, "{narrowed}");
}

#[test]
fn a_new_word_takes_its_tag_and_a_known_one_only_if_it_is_trusted() {
    let grammar = "S -> N V [1]\nN -> 'dogs' [0.25] | 'cats' [0.75]\nV -> 'bark' [1]";
    for name in SYSTEMS {
        let weigh = |tags, sentence: &str, facts: &str| {
            let mut options = options(&[("tags", tags)], 1);
            options.best = true;
            let mut sentence = Annotated::from_text(sentence);
            sentence.add_facts(facts).unwrap();
            let parser = parser(&System::load(name).unwrap(), "g.pcfg", grammar, &options);
            parser.session().parse_annotated(&sentence).unwrap()
        };
        let new = weigh("checked", "dogs wug", "tag(2, 'V', -1).");
        assert_eq!(new.trees[0].to_string(), "(S (N dogs) (V wug))", "{name}");
        assert!((new.log2_probability.unwrap() - (0.25 / 1_f64.exp()).log2()).abs() < 1e-12);
        assert_eq!(weigh("checked", "wug wug", "tag(2, 'V').").unknown_words, ["wug"]);
        let known = weigh("checked", "cats dogs", "tag(2, 'V').");
        assert!(
            known.status == Status::Rejected && known.explanation[0].contains("word 2, “dogs”, the tag V")
        );
        assert_eq!(weigh("trusted", "cats dogs", "tag(1, 'N'). tag(2, 'V').").log2_probability, Some(0.0));
    }
}

#[test]
fn given_categories_are_parsed_as_a_lexicon_of_them_is() {
    let scratch = Scratch::new();
    let entries =
        [("I", "NP"), ("cook", r"(S\NP)/NP"), ("and", r"var\.,var/.,var"), ("eat", r"S\NP/NP"), ("it", "NP")];
    let lexicon: String = entries.iter().map(|(word, category)| format!("{word} => {category}\n")).collect();
    let whole = scratch.file("whole.ccg", format!(":- S, NP\n{lexicon}"));
    let expected = parse("ccg", &whole, "I cook and eat it", &["--trees", "99"]);
    assert_eq!(expected["status"], "accepted");
    let tagged = entries.map(|(word, category)| format!("{word}/{category}")).join(" ");
    for other in ["I => S\ncook => NP", lexicon.as_str()] {
        let other = scratch.file("other.ccg", format!(":- S, NP\n{other}"));
        let found = parse("ccg", &other, &tagged, &["--tagged", "--trees", "99"]);
        let trees = |result: &serde_json::Value| {
            result["trees"].as_array().unwrap().iter().map(ToString::to_string).collect::<BTreeSet<_>>()
        };
        assert_eq!((&found["count"], trees(&found)), (&expected["count"], trees(&expected)));
    }
}

#[test]
fn given_categories_bring_their_scores_and_keep_the_lexicon_s_meanings() {
    let scratch = Scratch::new();
    let grammar = scratch.file(
        "g.ccg",
        ":- S, NP\nJo => NP {jo}\nJo => S/S {\\P.P}\nleft => S\\NP {\\x.left(x)}\nleft => S {gone}",
    );
    let facts = scratch
        .file("s.facts", r"tag(1, 'NP', -1). tag(1, 'S/S', -2). tag(2, 'S\NP', 0). tag(2, 'S', -0.5).");
    let found = parse(
        "ccg",
        &grammar,
        "Jo left",
        &["--facts", &facts, "--marginals", "tag(1, _, _)", "--set", "type-raising=off"],
    );
    assert_eq!(found["reports"]["semantics"], "left(jo)");
    let marginals = found["marginals"].as_array().unwrap();
    assert_eq!(marginals[0]["arguments"], serde_json::json!([1, "NP", -1]));
    assert!((marginals[0]["marginal"].as_f64().unwrap() - 1.0 / (1.0 + (-1.5_f64).exp())).abs() < 1e-12);
    assert_eq!(marginals.len(), 2);
    let faulty = run(&["parse", "-s", "ccg", "-g", &grammar, "--tagged", "Jo/(NP left"]);
    assert!(faulty.code == 2 && faulty.stderr.contains("tag(1, '(NP', 0)"), "{}", faulty.stderr);
}
