//! Random Minimalist lexicons, and every derivation that they have, by brute force.
//!
//! It works on strings, with no spans, slots or packing, so it shares no method with the parsers.
#![allow(dead_code)] // Each test binary uses its own part of this.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use fastrand::Rng;

/// A lexicon with more derivations than this is given up, as is any with a silent cycle.
const MAX_EXPRESSIONS: usize = 600;
const WORDS: [&str; 5] = ["p", "q", "r", "s", "t"];

type Words = Vec<&'static str>;

/// For each sentence, its derivation trees as the parsers print them.
pub type Language = BTreeMap<String, BTreeSet<String>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    Selector(char),
    Category(char),
    Licensor(char),
    Rightward(char),
    Licensee(char),
}

impl Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Selector(name) => write!(f, "={name}"),
            Self::Category(name) => write!(f, "{name}"),
            Self::Licensor(name) => write!(f, "+{name}"),
            Self::Rightward(name) => write!(f, "+>{name}"),
            Self::Licensee(name) => write!(f, "-{name}"),
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Chain {
    words: Words,
    features: Vec<Feature>,
}

impl Chain {
    fn checked(&self, words: Words) -> Self {
        Self { words, features: self.features[1..].to_vec() }
    }

    fn as_entry(&self, separator: &str) -> String {
        let words = if self.words.is_empty() { "ε".to_owned() } else { self.words.join(" ") };
        let features: Vec<_> = self.features.iter().map(Feature::to_string).collect();
        format!("{words}{separator}{}", features.join(" "))
    }
}

struct Expression {
    head: Chain,
    movers: Vec<Chain>,
    is_lexical: bool,
    tree: String,
}

impl Expression {
    fn merged(&self, other: &Self) -> Option<Self> {
        let (s, t) = (&self.head, &other.head);
        let Feature::Selector(name) = s.features[0] else { return None };
        if t.features[0] != Feature::Category(name) {
            return None;
        }
        let mut movers = [&self.movers[..], &other.movers].concat();
        let (rule, words) = if t.features.len() > 1 {
            movers.push(t.checked(t.words.clone()));
            ("merge3", s.words.clone())
        } else if self.is_lexical {
            ("merge1", [&s.words[..], &t.words].concat())
        } else {
            ("merge2", [&t.words[..], &s.words].concat())
        };
        let (left, right) = if self.is_lexical { (self, other) } else { (other, self) };
        let tree = format!("({rule} {} {})", left.tree, right.tree);
        Some(Self { head: s.checked(words), movers, is_lexical: false, tree })
    }

    fn moved(&self) -> Option<Self> {
        let s = &self.head;
        let (Feature::Licensor(name) | Feature::Rightward(name)) = s.features[0] else { return None };
        let mut movers = self.movers.clone();
        let t = movers.remove(movers.iter().position(|t| t.features[0] == Feature::Licensee(name))?);
        let (rule, words) = if t.features.len() > 1 {
            movers.push(t.checked(t.words.clone()));
            ("move2", s.words.clone())
        } else if s.features[0] == Feature::Licensor(name) {
            ("move1", [&t.words[..], &s.words].concat())
        } else {
            ("move1", [&s.words[..], &t.words].concat())
        };
        Some(Self {
            head: s.checked(words),
            movers,
            is_lexical: false,
            tree: format!("({rule} {})", self.tree),
        })
    }

    fn obeys_shortest_move(&self) -> bool {
        self.movers.iter().map(|mover| mover.features[0]).collect::<BTreeSet<_>>().len() == self.movers.len()
    }

    fn length(&self) -> usize {
        self.head.words.len() + self.movers.iter().map(|mover| mover.words.len()).sum::<usize>()
    }
}

/// What a random lexicon may have besides leftward movement of single words.
#[derive(Clone, Copy)]
pub struct Kind {
    pub silent: bool,
    pub rightward: bool,
}

/// It displays as a `.mg` file.
pub struct Lexicon(BTreeSet<Chain>);

impl Display for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "%start c")?;
        self.0.iter().try_for_each(|entry| writeln!(f, "{}", entry.as_entry(" :: ")))
    }
}

impl Lexicon {
    fn random(rng: &mut Rng, kind: Kind) -> Self {
        let entries = rng.usize(6..=9);
        Self((0..entries).map(|_| random_entry(rng, kind)).collect())
    }

    /// The sentences of one to `max_words` words, unless their derivations are too many.
    fn language(&self, max_words: usize) -> Option<Language> {
        let leaf = |entry: &Chain| Expression {
            head: entry.clone(),
            movers: vec![],
            is_lexical: true,
            tree: entry.as_entry("::").replace(' ', "_"),
        };
        let mut all: Vec<_> = self.0.iter().map(leaf).collect();
        let mut done = 0;
        while let Some(next) = all.get(done) {
            if all.len() > MAX_EXPRESSIONS {
                return None;
            }
            let merges = all[..done].iter().flat_map(|other| [next.merged(other), other.merged(next)]);
            let fits = |new: &Expression| new.obeys_shortest_move() && new.length() <= max_words;
            let new: Vec<_> = merges.chain([next.moved()]).flatten().filter(fits).collect();
            all.extend(new);
            done += 1;
        }
        let mut language = Language::new();
        for Expression { head, movers, is_lexical, tree } in all {
            if head.features == [Feature::Category('c')] && movers.is_empty() && !head.words.is_empty() {
                let tree = if is_lexical { format!("({tree})") } else { tree };
                language.entry(head.words.join(" ")).or_default().insert(tree);
            }
        }
        Some(language)
    }
}

fn random_entry(rng: &mut Rng, kind: Kind) -> Chain {
    let category = |rng: &mut Rng| ['c', 'd', 'v'][rng.usize(..3)];
    let licensee = |rng: &mut Rng| ['k', 'w'][rng.usize(..2)];
    let mut features = vec![];
    for place in 0..rng.usize(..=3).min(rng.usize(..=5)) {
        features.push(match rng.usize(..6) {
            roll if place == 0 || roll < 2 => Feature::Selector(category(rng)),
            2 if kind.rightward => Feature::Rightward(licensee(rng)),
            _ => Feature::Licensor(licensee(rng)),
        });
    }
    features.push(Feature::Category(category(rng)));
    features.extend((0..[0, 0, 0, 1, 1, 2][rng.usize(..6)]).map(|_| Feature::Licensee(licensee(rng))));
    let length = match rng.usize(..12) {
        0..=2 if kind.silent => 0,
        3 => 2,
        _ => 1,
    };
    Chain { words: (0..length).map(|_| WORDS[rng.usize(..WORDS.len())]).collect(), features }
}

/// A lexicon, and sentences with all their trees: none, for those that it does not derive.
pub struct Sample {
    pub lexicon: Lexicon,
    pub sentences: Language,
}

impl Sample {
    /// One sentence a line, in the order of `sentences`.
    pub fn input(&self) -> String {
        self.sentences.keys().map(|sentence| format!("{sentence}\n")).collect()
    }
}

/// An endless, seeded supply of lexicons that use movement, each with up to `each` of its
/// sentences and a shuffle of each of those.
pub fn samples(seed: u64, kind: Kind, max_words: usize, each: usize) -> impl Iterator<Item = Sample> {
    let mut rng = Rng::with_seed(seed);
    let attempt = move || {
        let lexicon = Lexicon::random(&mut rng, kind);
        let language = lexicon.language(max_words).filter(|language| language.len() >= 3)?;
        let mut sentences = Language::new();
        for (sentence, trees) in rng.choose_multiple(language.iter(), each) {
            let mut words: Vec<_> = sentence.split(' ').collect();
            rng.shuffle(&mut words);
            let shuffled = words.join(" ");
            sentences.insert(sentence.clone(), trees.clone());
            sentences.insert(shuffled.clone(), language.get(&shuffled).cloned().unwrap_or_default());
        }
        let has = |part: &str| sentences.values().flatten().any(|tree| tree.contains(part));
        let is_of_kind = has("move1") && (!kind.silent || has("ε")) && (!kind.rightward || has("+>"));
        is_of_kind.then_some(Sample { lexicon, sentences })
    };
    std::iter::repeat_with(attempt).flatten()
}
