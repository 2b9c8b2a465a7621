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
    SelectLeft(char),
    SelectRight(char),
    RaiseLeft(char),
    RaiseRight(char),
    HopLeft(char),
    HopRight(char),
    Category(char),
    Licensor(char),
    Rightward(char),
    Licensee(char),
}

impl Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Selector(name) | Self::SelectLeft(name) => write!(f, "={name}"),
            Self::SelectRight(name) => write!(f, "{name}="),
            Self::RaiseLeft(name) => write!(f, "=>{name}"),
            Self::RaiseRight(name) => write!(f, "{name}<="),
            Self::HopLeft(name) => write!(f, "<=={name}"),
            Self::HopRight(name) => write!(f, "{name}==>"),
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
    fn as_entry(&self, separator: &str) -> String {
        let words = if self.words.is_empty() { "ε".to_owned() } else { self.words.join(" ") };
        format!("{words}{separator}{}", written(&self.features))
    }
}

fn written(features: &[Feature]) -> String {
    features.iter().map(Feature::to_string).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

struct Adjunction {
    side: Side,
    adjunct: Vec<Feature>,
    host: Vec<Feature>,
}

/// As in Stabler (2001), every phrase keeps its three strings apart.
#[derive(Clone)]
struct Expression {
    specifier: Words,
    head: Words,
    complement: Words,
    features: Vec<Feature>,
    movers: Vec<Chain>,
    is_lexical: bool,
    tree: String,
}

impl Expression {
    fn words(&self) -> Words {
        [&self.specifier[..], &self.head, &self.complement].concat()
    }

    fn put(&mut self, side: Side, words: Words) {
        match side {
            Side::Left => drop(self.specifier.splice(..0, words)),
            Side::Right => self.complement.extend(words),
        }
    }

    /// The mother of this phrase and its sister, before any feature is checked or any word added.
    fn above(&self, rule: &str, side: Side, sister: &Self) -> Self {
        let (left, right) = if side == Side::Left { (sister, self) } else { (self, sister) };
        let tree = format!("({rule} {} {})", left.tree, right.tree);
        Self { movers: [&self.movers[..], &sister.movers].concat(), is_lexical: false, tree, ..self.clone() }
    }

    fn merged(&self, other: &Self) -> Option<Self> {
        use Feature::*;
        let Category(name) = other.features[0] else { return None };
        let (h, s, g, c) = (&self.head[..], &other.specifier[..], &other.head[..], &other.complement[..]);
        let moves = other.features.len() > 1;
        let plain = |side| {
            let rule = if moves { "merge3" } else { ["merge2", "merge1"][usize::from(side == Side::Right)] };
            (rule, side, h.to_vec(), other.words())
        };
        let (rule, side, head, words) = match (self.features[0], self.is_lexical) {
            (Selector(x), true) | (SelectRight(x), _) if x == name => plain(Side::Right),
            (Selector(x), false) | (SelectLeft(x), _) if x == name => plain(Side::Left),
            (RaiseLeft(x), true) if x == name => {
                ("raise-left", Side::Right, [g, h].concat(), [s, c].concat())
            }
            (RaiseRight(x), true) if x == name => {
                ("raise-right", Side::Right, [h, g].concat(), [s, c].concat())
            }
            (HopRight(x), true) if x == name => ("hop-right", Side::Right, vec![], [s, g, h, c].concat()),
            (HopLeft(x), true) if x == name => ("hop-left", Side::Right, vec![], [s, h, g, c].concat()),
            _ => return None,
        };
        let mut mother =
            Self { head, features: self.features[1..].to_vec(), ..self.above(rule, side, other) };
        if moves {
            mother.movers.push(Chain { words, features: other.features[1..].to_vec() });
        } else {
            mother.put(side, words);
        }
        Some(mother)
    }

    fn adjoined(&self, other: &Self, side: Side, allowed: &[Adjunction]) -> Option<Self> {
        allowed.iter().find(|rule| {
            rule.side == side && other.features == rule.adjunct && self.features.starts_with(&rule.host)
        })?;
        let mut mother =
            self.above(if side == Side::Left { "adjoin-left" } else { "adjoin-right" }, side, other);
        mother.put(side, other.words());
        Some(mother)
    }

    fn moved(&self) -> Option<Self> {
        let (name, side) = match self.features[0] {
            Feature::Licensor(name) => (name, Side::Left),
            Feature::Rightward(name) => (name, Side::Right),
            _ => return None,
        };
        let at = self.movers.iter().position(|mover| mover.features[0] == Feature::Licensee(name))?;
        let mut mother = Self { features: self.features[1..].to_vec(), ..self.clone() };
        mother.movers[at].features.remove(0);
        let lands = mother.movers[at].features.is_empty();
        if lands {
            let mover = mother.movers.remove(at);
            mother.put(side, mover.words);
        }
        mother.tree = format!("({} {})", if lands { "move1" } else { "move2" }, self.tree);
        Some(mother)
    }

    fn obeys_shortest_move(&self) -> bool {
        self.movers.iter().map(|mover| mover.features[0]).collect::<BTreeSet<_>>().len() == self.movers.len()
    }

    fn length(&self) -> usize {
        self.specifier.len()
            + self.head.len()
            + self.complement.len()
            + self.movers.iter().map(|mover| mover.words.len()).sum::<usize>()
    }
}

/// What a random lexicon may have besides leftward movement of single words.
#[derive(Clone, Copy)]
pub struct Kind {
    pub silent: bool,
    pub rightward: bool,
}

/// What a random lexicon has beyond merge and move.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Extensions {
    pub direction: bool,
    pub adjunction: bool,
    pub heads: bool,
}

/// It displays as a `.mg` file.
pub struct Lexicon {
    entries: BTreeSet<Chain>,
    adjunctions: Vec<Adjunction>,
    is_directional: bool,
}

impl Display for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "%start c{}", if self.is_directional { "\n%directional" } else { "" })?;
        self.entries.iter().try_for_each(|entry| writeln!(f, "{}", entry.as_entry(" :: ")))?;
        self.adjunctions.iter().try_for_each(|Adjunction { side, adjunct, host }| match side {
            Side::Left => writeln!(f, "{} >> {}", written(adjunct), written(host)),
            Side::Right => writeln!(f, "{} << {}", written(host), written(adjunct)),
        })
    }
}

impl Lexicon {
    fn random(rng: &mut Rng, kind: Kind, extensions: Extensions) -> Self {
        let count = rng.usize(6..=9);
        let mut entries: Vec<_> = (0..count).map(|_| random_entry(rng, kind)).collect();
        for (place, feature) in entries.iter_mut().flat_map(|entry| entry.features.iter_mut().enumerate()) {
            let Feature::Selector(name) = *feature else { continue };
            use Feature::*;
            if extensions.heads && place == 0 && rng.usize(..3) > 0 {
                *feature = [RaiseLeft, RaiseRight, HopLeft, HopRight][rng.usize(..4)](name);
            } else if extensions.direction {
                *feature = [SelectLeft, SelectRight][rng.usize(..2)](name);
            }
        }
        let count = if extensions.adjunction { rng.usize(1..=2) } else { 0 };
        let adjunctions = (0..count).map(|_| random_adjunction(rng, &entries)).collect();
        Self { entries: entries.into_iter().collect(), adjunctions, is_directional: extensions.direction }
    }

    /// The sentences of one to `max_words` words, unless that takes more than `most` expressions.
    pub fn language(&self, max_words: usize, most: usize) -> Option<Language> {
        let mut language = self.sentences(max_words, most)?;
        language.remove("");
        Some(language)
    }

    /// The same, with the empty sentence if there is one.
    pub fn sentences(&self, max_words: usize, most: usize) -> Option<Language> {
        let leaf = |entry: &Chain| Expression {
            specifier: vec![],
            head: entry.words.clone(),
            complement: vec![],
            features: entry.features.clone(),
            movers: vec![],
            is_lexical: true,
            tree: entry.as_entry("::").replace(' ', "_"),
        };
        let mut all: Vec<_> = self.entries.iter().map(leaf).collect();
        let mut done = 0;
        while let Some(next) = all.get(done) {
            if all.len() > most {
                return None;
            }
            let pairs =
                all[..done].iter().flat_map(|other| [(next, other), (other, next)]).chain([(next, next)]);
            let mothers = pairs.filter(|(a, b)| a.length() + b.length() <= max_words).flat_map(|(a, b)| {
                let adjoined = |side| a.adjoined(b, side, &self.adjunctions);
                [a.merged(b), adjoined(Side::Left), adjoined(Side::Right)]
            });
            let fits = |new: &Expression| new.obeys_shortest_move() && new.length() <= max_words;
            let new: Vec<_> = mothers.chain([next.moved()]).flatten().filter(fits).collect();
            all.extend(new);
            done += 1;
        }
        let mut language = Language::new();
        for expression in all {
            let (words, Expression { features, movers, is_lexical, tree, .. }) =
                (expression.words(), expression);
            if features == [Feature::Category('c')] && movers.is_empty() {
                let tree = if is_lexical { format!("({tree})") } else { tree };
                language.entry(words.join(" ")).or_default().insert(tree);
            }
        }
        Some(language)
    }
}

/// Each side is features that some phrase may have, mostly from its category on.
fn random_adjunction(rng: &mut Rng, entries: &[Chain]) -> Adjunction {
    let mut features_left = || {
        let features = &entries[rng.usize(..entries.len())].features;
        let category = features.iter().position(|feature| matches!(feature, Feature::Category(_))).unwrap();
        let earlier = rng.usize(..=category);
        let is_early = rng.usize(..4) == 0 && !matches!(features[earlier], Feature::Licensor(_));
        features[if is_early { earlier } else { category }..].to_vec()
    };
    let (adjunct, mut host) = (features_left(), features_left());
    host.truncate(rng.usize(1..=2));
    Adjunction { side: if rng.bool() { Side::Left } else { Side::Right }, adjunct, host }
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
    extended_samples(seed, kind, Extensions::default(), max_words, each)
}

/// The same, where the sentences use each of the extensions too.
pub fn extended_samples(
    seed: u64,
    kind: Kind,
    extensions: Extensions,
    max_words: usize,
    each: usize,
) -> impl Iterator<Item = Sample> {
    let mut rng = Rng::with_seed(seed);
    // Few lexicons use all that is asked of them, so with extensions each gets less time.
    let most = if extensions == Extensions::default() { MAX_EXPRESSIONS } else { MAX_EXPRESSIONS / 4 };
    let attempt = move || {
        let lexicon = Lexicon::random(&mut rng, kind, extensions);
        let language = lexicon.language(max_words, most).filter(|language| language.len() >= 3)?;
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
        let moves_heads = has("raise-") || has("hop-");
        let is_extended = (!extensions.adjunction || has("adjoin-")) && (!extensions.heads || moves_heads);
        (is_of_kind && is_extended).then_some(Sample { lexicon, sentences })
    };
    std::iter::repeat_with(attempt).flatten()
}
