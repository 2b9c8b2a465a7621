//! Random laws over trees, against plain rewriting that shares no code with the e-graph.

use std::collections::{BTreeMap, BTreeSet};

use chartwright::{Grammar, Laws, Options, Parser, System};
use fastrand::Rng;

use crate::generator::pick;

/// A capital letter in a law is a variable. A word has no daughters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tree(char, Vec<Tree>);

struct Law {
    sides: [Tree; 2],
    /// A label that the variable `L` may not be.
    barred: Option<char>,
}

type Values = BTreeMap<char, Tree>;

const GRAMMAR: &str = "s -> s s | s t | 'a' | 'b'\nt -> s s | 'a'";

impl Tree {
    fn written(&self) -> String {
        let daughters: Vec<_> = self.1.iter().map(Self::written).collect();
        if daughters.is_empty() {
            self.0.into()
        } else {
            format!("node({}, [{}])", self.0, daughters.join(", "))
        }
    }

    fn of(tree: &chartwright::Tree, node: usize) -> Self {
        Self(
            tree.label(node).unwrap().parse().unwrap(),
            tree.children(node).iter().map(|&own| Self::of(tree, own)).collect(),
        )
    }

    fn matches(&self, tree: &Self, values: &mut Values) -> bool {
        let subject = if self.1.is_empty() { tree.clone() } else { Self(tree.0, vec![]) };
        let head = if self.0.is_uppercase() {
            *values.entry(self.0).or_insert(subject.clone()) == subject
        } else {
            self.0 == tree.0
        };
        head && (self.1.is_empty()
            || self.1.len() == tree.1.len()
                && self.1.iter().zip(&tree.1).all(|(own, part)| own.matches(part, values)))
    }

    fn filled(&self, values: &Values) -> Self {
        let head = values.get(&self.0).cloned().unwrap_or(Self(self.0, vec![]));
        if self.1.is_empty() {
            head
        } else {
            Self(head.0, self.1.iter().map(|part| part.filled(values)).collect())
        }
    }

    fn neighbours(&self, laws: &[Law]) -> Vec<Self> {
        let mut found = vec![];
        for (law, from) in laws.iter().flat_map(|law| [(law, 0), (law, 1)]) {
            let mut values = Values::new();
            if law.sides[from].matches(self, &mut values)
                && law.barred.is_none_or(|label| values[&'L'].0 != label)
            {
                found.push(law.sides[1 - from].filled(&values));
            }
        }
        for (at, part) in self.1.iter().enumerate() {
            let with = |new| Self(self.0, [&self.1[..at], &[new], &self.1[at + 1..]].concat());
            found.extend(part.neighbours(laws).into_iter().map(with));
        }
        found
    }
}

/// Both sides have the same variables and size, so each class is finite.
fn random_law(rng: &mut Rng) -> Law {
    let size = rng.usize(2..=3);
    let top = pick(rng, &['L', 'L', 's', 't']);
    let sides = [(); 2].map(|()| {
        let mut parts: Vec<_> = ['X', 'Y', 'Z'][..size].iter().map(|&name| Tree(name, vec![])).collect();
        rng.shuffle(&mut parts);
        if size == 3 {
            let at = rng.usize(..2);
            let pair = parts.drain(at..at + 2).collect();
            parts.insert(at, Tree(pick(rng, &[top, 's', 't']), pair));
        }
        Tree(if top == 'L' { top } else { pick(rng, &['s', 't']) }, parts)
    });
    Law { sides, barred: (top == 'L' && rng.bool()).then(|| pick(rng, &['s', 't'])) }
}

#[test]
fn readings_are_the_classes_that_rewriting_gives() {
    let system = System::load("cky").unwrap();
    let grammar = Grammar::from_source("g.cfg", GRAMMAR).unwrap();
    let mut merging = 0;
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let laws: Vec<_> = (0..rng.usize(1..=3)).map(|_| random_law(rng)).collect();
        let line = |law: &Law| {
            let condition = law.barred.map(|label| format!(" if L != {label}")).unwrap_or_default();
            format!("law any: {} = {}{condition}.\n", law.sides[0].written(), law.sides[1].written())
        };
        let text: String = laws.iter().map(line).collect();
        let sentence: Vec<_> = (0..rng.usize(3..=4)).map(|_| pick(rng, &["a", "a", "b"])).collect();
        let mut options = Options::default();
        options.trees = 10_000;
        options.laws = vec![Laws::from_source("random.rules", &text).unwrap()];
        let outcome = Parser::new(&system, &grammar, &options).unwrap().parse(&sentence.join(" ")).unwrap();

        let mut left: BTreeSet<_> = outcome.trees.iter().map(|tree| Tree::of(tree, 0)).collect();
        let mut sizes = vec![];
        while let Some(first) = left.first().cloned() {
            let mut class = BTreeSet::from([first.clone()]);
            let mut todo = vec![first];
            while let Some(tree) = todo.pop() {
                todo.extend(tree.neighbours(&laws).into_iter().filter(|new| class.insert(new.clone())));
            }
            sizes.push(left.intersection(&class).count());
            left = &left - &class;
        }
        sizes.sort_by(|a, b| b.cmp(a));
        merging += usize::from(sizes[0] > 1 && sizes.len() > 1);
        let readings = outcome.readings.unwrap();
        assert!(readings.is_settled, "{text}");
        assert_eq!(
            readings.classes.iter().map(|class| class.trees).collect::<Vec<_>>(),
            sizes,
            "{text}{sentence:?}"
        );
    }
    assert!(merging > 50, "{merging}");
}
