//! `tag-cky` and `tag-earley` against a generator that substitutes and adjoins whole trees.

use std::collections::{BTreeMap, BTreeSet};

use chartwright::System;
use fastrand::Rng;

use super::common::{Scratch, parse, run};
use super::{count, options, parser, seeds, sequences};

const SYSTEMS: [&str; 2] = ["tag-cky", "tag-earley"];
const LONGEST: usize = 5;

#[derive(Clone)]
enum Node {
    /// A label, `_NA` or `_OA` or neither, and the daughters.
    Inner(char, &'static str, Vec<Node>),
    Site(char),
    Foot(char),
    Word(char),
}

impl Node {
    fn random(rng: &mut Rng, label: char, depth: usize) -> Self {
        let daughter = |rng: &mut Rng| match (rng.usize(..8), ['S', 'T'][rng.usize(..2)]) {
            (0 | 1, label) if depth < 2 => Self::random(rng, label, depth + 1),
            (2, label) => Self::Site(label),
            (3, _) => Self::Word('ε'),
            _ => Self::Word(if rng.bool() { 'a' } else { 'b' }),
        };
        let daughters = (0..[1, 1, 1, 2, 2, 3, 4][rng.usize(..7)]).map(|_| daughter(rng)).collect();
        Self::Inner(label, ["", "", "", "", "_NA", "_NA", "_OA"][rng.usize(..7)], daughters)
    }

    fn add_foot(&mut self, rng: &mut Rng, label: char) {
        let Self::Inner(_, _, daughters) = self else { unreachable!() };
        match daughters.iter_mut().find(|daughter| matches!(daughter, Self::Inner(..))) {
            Some(inner) if rng.bool() => inner.add_foot(rng, label),
            _ => daughters.insert(rng.usize(..=daughters.len()), Self::Foot(label)),
        }
    }

    fn written(&self) -> String {
        match self {
            Self::Inner(label, mark, daughters) => {
                format!(
                    "({label}{mark} {})",
                    daughters.iter().map(Self::written).collect::<Vec<_>>().join(" ")
                )
            }
            Self::Site(label) => format!("({label} )"),
            Self::Foot(label) => format!("{label}*"),
            Self::Word(word) => word.to_string(),
        }
    }
}

/// The words of a tree in brackets.
fn words(tree: &str) -> String {
    tree.chars().filter(|c| matches!(c, 'a' | 'b')).collect()
}

struct Tag {
    initial: Vec<Node>,
    auxiliary: Vec<Node>,
}

impl Tag {
    /// Each tree has a word, so that a sentence has finitely many derivations.
    fn random(rng: &mut Rng) -> Self {
        let mut tree = |label, has_foot| loop {
            let mut tree = Node::random(rng, label, 0);
            if has_foot {
                tree.add_foot(rng, label);
            }
            if (1..=2).contains(&words(&tree.written()).len()) {
                return tree;
            }
        };
        let initial = ['S', 'S', 'T', 'T'].map(|label| tree(label, false)).into();
        Self { initial, auxiliary: ['S', 'S', 'T'].map(|label| tree(label, true)).into() }
    }

    fn written(&self) -> String {
        let set = |letter, trees: &[Node]| {
            trees
                .iter()
                .enumerate()
                .map(|(at, tree)| format!("{letter}{at} : {}", tree.written()))
                .collect::<Vec<_>>()
                .join(", ")
        };
        format!(
            "N = {{S, T}}\nT = {{a, b}}\nS = S\nI = {{{}}}\nA = {{{}}}",
            set('α', &self.initial),
            set('β', &self.auxiliary)
        )
    }

    /// For each derivation from one of these trees with at most `room` words, its derived tree.
    fn grown(&self, trees: &[Node], label: char, room: usize) -> Vec<String> {
        let fitting = trees.iter().filter(|tree| matches!(tree, Node::Inner(own, ..) if *own == label));
        let spare = |tree: &Node| room.checked_sub(words(&tree.written()).len());
        let all = fitting.filter_map(|tree| Some(self.expanded(tree, spare(tree)?))).flatten();
        all.map(|(tree, _)| tree).collect()
    }

    /// Each way to attach at most `spare` words at and below the node, with what is left of them. A foot is `*`.
    fn expanded(&self, node: &Node, spare: usize) -> Vec<(String, usize)> {
        let attached = |trees, label, spare| {
            self.grown(trees, label, spare).into_iter().map(move |tree| (spare - words(&tree).len(), tree))
        };
        let (label, mark, daughters) = match node {
            Node::Word(word) => return vec![(word.to_string(), spare)],
            Node::Foot(_) => return vec![("*".to_owned(), spare)],
            Node::Site(label) => {
                return attached(&self.initial, *label, spare).map(|(left, tree)| (tree, left)).collect();
            }
            Node::Inner(label, mark, daughters) => (*label, *mark, daughters),
        };
        let mut fronts = vec![(format!("({label}"), spare)];
        for daughter in daughters {
            let extended = |(front, spare): (String, usize)| {
                self.expanded(daughter, spare)
                    .into_iter()
                    .map(move |(tree, left)| (format!("{front} {tree}"), left))
            };
            fronts = fronts.into_iter().flat_map(extended).collect();
        }
        let mut found = vec![];
        for (below, spare) in fronts.into_iter().map(|(front, spare)| (front + ")", spare)) {
            if mark != "_NA" {
                found.extend(
                    attached(&self.auxiliary, label, spare)
                        .map(|(left, tree)| (tree.replace('*', &below), left)),
                );
            }
            found.extend((mark != "_OA").then_some((below, spare)));
        }
        found
    }
}

#[test]
fn counts_and_derived_trees_are_those_of_a_generator() {
    let (systems, mut ambiguous) = (SYSTEMS.map(|name| System::load(name).unwrap()), 0);
    for seed in seeds(32) {
        let tag = Tag::random(&mut Rng::with_seed(seed));
        let (text, mut expected) = (tag.written(), BTreeMap::<_, Vec<_>>::new());
        tag.grown(&tag.initial, 'S', LONGEST)
            .into_iter()
            .for_each(|tree| expected.entry(words(&tree)).or_default().push(tree));
        let parsers = |settings| {
            systems.each_ref().map(|system| parser(system, "g.tag", &text, &options(settings, 12)))
        };
        let (derived, derivation) = (parsers(&[]), parsers(&[("trees", "derivation")]));
        for letters in (0..=LONGEST).flat_map(|length| sequences(&["a", "b"], length)) {
            let (sentence, trees) =
                (letters.join(" "), expected.remove(&letters.concat()).unwrap_or_default());
            let case = format!("seed {seed}, `{sentence}`\n{text}");
            let outcomes = derived.each_ref().map(|parser| parser.parse(&sentence).unwrap());
            let written =
                |trees: &[chartwright::Tree]| trees.iter().map(ToString::to_string).collect::<BTreeSet<_>>();
            assert_eq!(outcomes.each_ref().map(count), [trees.len(); 2], "{case}");
            ambiguous += usize::from(trees.len() > 1);
            if (1..=12).contains(&trees.len()) {
                let [cky, earley] =
                    derivation.each_ref().map(|parser| written(&parser.parse(&sentence).unwrap().trees));
                assert_eq!((cky.len(), &cky), (trees.len(), &earley), "{case}");
                let trees: BTreeSet<_> = trees.into_iter().collect();
                assert!(outcomes.iter().all(|outcome| written(&outcome.trees) == trees), "{case}");
            }
        }
    }
    assert!(ambiguous > 50, "{ambiguous}");
}

#[test]
fn four_letters_are_counted_off() {
    let text = "N = {S}\nT = {a, b, c, d}\nS = S\nI = {α : (S_OA ε)}\nA = {β : (S_NA a (S b S* c) d)}";
    let scratch = Scratch::new();
    let file = scratch.file("four.tag", text);
    for system in SYSTEMS {
        let listed = run(&["generate", "-s", system, "-g", &file, "--max-length", "9"]);
        assert_eq!(listed.stdout, "1 : a b c d\n1 : a a b b c c d d\n", "{}", listed.stderr);
    }
}

#[test]
fn a_tree_without_words_that_adjoins_to_itself_makes_the_count_infinite() {
    let text = "N = {S}\nT = {a}\nS = S\nI = {α : (S a)}\nA = {β : (S S*)}";
    for system in SYSTEMS {
        let outcome =
            parser(&System::load(system).unwrap(), "g.tag", text, &options(&[], 2)).parse("a").unwrap();
        assert_eq!(outcome.count.as_deref(), Some("infinite"));
        assert_eq!(outcome.trees[1].to_string(), "(S (S a))");
    }
}

#[test]
fn one_weights_file_serves_both_systems() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.tag", "N = {S}\nT = {a, b}\nS = S\nI = {α : (S b)}\nA = {β : (S a a S*)}");
    let corpus = scratch.file("corpus.txt", "b\nb\nb\na a b\n");
    let weights = scratch
        .file("g.weights", run(&["train", "-s", "tag-cky", "-g", &grammar, "--input", &corpus]).stdout);
    for system in SYSTEMS {
        let result = parse(system, &grammar, "a a b", &["--best", "--weights", &weights]);
        assert!((result["log2_probability"].as_f64().unwrap() + 2.0).abs() < 1e-9, "{result}");
    }
}

#[test]
fn the_bound_is_the_sixth_power() {
    for system in SYSTEMS {
        let explained = run(&["explain", "-s", system, "-g", "dutch"]).stdout;
        assert!(explained.lines().next().unwrap().ends_with("O(n⁶) as planned"), "{explained}");
    }
}
