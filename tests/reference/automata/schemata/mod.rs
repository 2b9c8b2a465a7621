//! Seeded weighted schemata whose languages are finite.
//!
//! They are written as templates. `«this¦that»` is a choice, and `‹name›` notes a feature for the census.
//! A feature that starts with `?` is a risk: a schema that has one may well be refused.

mod grammars;
mod guards;
mod machines;
mod spans;

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::generator::{Case, chance, pick, vary};

#[derive(Clone)]
pub struct Schema {
    pub case: Case,
    pub words: &'static [&'static str],
    /// No sentence of the language has more words.
    pub longest: usize,
    pub features: BTreeSet<String>,
}

impl Schema {
    pub fn rules(&self) -> String {
        self.case.rules_over(&format!("W if member(W, [{}])", self.words.join(", ")))
    }

    pub fn is_risky(&self) -> bool {
        self.features.iter().any(|feature| feature.starts_with('?'))
    }
}

pub fn generate(seed: u64) -> Schema {
    let mut rng = Rng::with_seed(seed);
    let (words, longest): (&[_], _) =
        pick(&mut rng, &[(&["a", "b", "c"][..], 3), (&["a", "b"], 3), (&["a", "b"], 4), (&["a", "b"], 4)]);
    let risks = pick(&mut rng, &[0, 0, 0, 0, 1, 1, 1, 2]);
    let is_even = chance(&mut rng, 50);
    let schema = Schema { case: Case::default(), words, longest, features: BTreeSet::new() };
    let mut draft = Draft { rng, schema, risks, is_even, names: 0 };
    match seed % 10 {
        0..6 => spans::write(&mut draft),
        6..8 => grammars::write(&mut draft),
        _ => machines::write(&mut draft),
    }
    draft.finished()
}

struct Draft {
    rng: Rng,
    schema: Schema,
    /// How many more risks it may take.
    risks: u8,
    /// Whether all weights are the same, so that no difference between them keeps two inferences apart.
    is_even: bool,
    names: usize,
}

impl Draft {
    fn chance(&mut self, percent: u8) -> bool {
        chance(&mut self.rng, percent)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        pick(&mut self.rng, choices)
    }

    fn takes_risk(&mut self, percent: u8) -> bool {
        let does = self.risks > 0 && self.chance(percent);
        self.risks -= u8::from(does);
        does
    }

    fn number(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn word(&mut self) -> &'static str {
        self.pick(self.schema.words)
    }

    fn weight(&mut self) -> &'static str {
        let is_even = self.is_even;
        match is_even {
            true => self.pick(&["0.5‹equal weights›", "1 / 2"]),
            false if self.chance(3) => "0‹weight 0›",
            false => self.pick(&["0.5", "0.25", "0.3", "1 / 3", "2 / 7", "0.9", "1", "1.5"]),
        }
    }

    /// Makes a template's choices, and notes its features. Each `%` becomes some word, and each `~` some weight.
    fn text(&mut self, template: &str) -> String {
        let mut text = String::new();
        for symbol in vary(&mut self.rng, template).chars() {
            match symbol {
                '%' => text += self.word(),
                '~' => text += self.weight(),
                _ => text.push(symbol),
            }
        }
        while let Some((before, rest)) = text.split_once('‹') {
            let (feature, after) = rest.split_once('›').unwrap();
            self.schema.features.insert(feature.to_owned());
            text = format!("{before}{after}");
        }
        text
    }

    /// Adds each line of a template that is new: to the grammar if it starts with `fact`, and else to the rules.
    fn add(&mut self, template: &str) {
        for line in self.text(template).lines().map(str::trim).filter(|line| !line.is_empty()) {
            let (list, line) = match line.strip_prefix("fact ") {
                Some(fact) => (&mut self.schema.case.facts, fact),
                None => (&mut self.schema.case.statements, line),
            };
            if !list.iter().any(|known| known == line) {
                list.push(line.to_owned());
            }
        }
    }

    /// Gives a choice its weight, unless it has one.
    fn allow(&mut self, context: &str, choice: &str) {
        let start = format!("probability({context}, {choice}, ");
        if !self.schema.case.facts.iter().any(|fact| fact.starts_with(&start)) {
            self.add(&format!("fact {start}~)."));
        }
    }

    fn finished(mut self) -> Schema {
        self.add("fact unread.");
        self.schema
    }
}

/// The conditions that are not empty, with commas between.
fn conjunction(conditions: &[&str]) -> String {
    conditions.iter().copied().filter(|condition| !condition.is_empty()).collect::<Vec<_>>().join(", ")
}
