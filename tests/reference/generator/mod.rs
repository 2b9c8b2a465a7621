//! Seeded random programs. Most are valid and end; the interpreter says which.

mod clause;
mod files;
mod inputs;
mod labels;
mod numbers;
mod parsers;
mod relations;
mod weights;

use fastrand::Rng;

/// Words, atoms and features share these, so that they meet.
const ATOMS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// Items, tables and helpers over any terms, with any conditions.
    Mixed,
    /// Goals that would be quicker in the other order, and would then mean something else.
    Temptations,
    /// Ordinary chart parsers for a context-free grammar.
    Spans,
    /// Arbitrary rules over adjacent spans with labels.
    Labels,
    /// Negation and aggregates over earlier items of the same recursion.
    Competitions,
    /// Rules over positions alone: long chains, and computed positions.
    Chains,
    /// Rules whose shape comes from grammar facts with variables.
    Shapes,
    /// Parsers over records, with `restrict` and `subsume`.
    Features,
    Transitions,
    /// Terms with more variables than a word has bits.
    Wide,
    /// Decimals and formulas, in arithmetic and as terms.
    Numbers,
}

/// A program with its sentences. Each statement and fact is one line.
#[derive(Clone, Default)]
pub struct Case {
    pub statements: Vec<String>,
    /// The statements of the files `part0`, `part1` and so on.
    pub libraries: Vec<Vec<String>>,
    pub facts: Vec<String>,
    pub sentences: Vec<String>,
}

pub fn generate(seed: u64) -> (Family, Case) {
    let rng = &mut Rng::with_seed(seed);
    let (family, build): (_, fn(&mut Rng) -> Case) = match seed % 50 {
        0..16 => (Family::Mixed, relations::mixed),
        16..19 => (Family::Temptations, relations::temptations),
        19..26 => (Family::Spans, parsers::spans),
        26..33 => (Family::Labels, labels::labels),
        33..36 => (Family::Competitions, labels::competitions),
        36..39 => (Family::Chains, parsers::chains),
        39..41 => (Family::Shapes, parsers::shapes),
        41..43 => (Family::Features, parsers::features),
        43..49 => (Family::Transitions, relations::transitions),
        _ => (Family::Wide, parsers::wide),
    };
    (family, build(rng))
}

/// Another program for the seed, which may also have decimals, `prunes`, any kind of weight, and several files.
pub fn elaborate(seed: u64) -> (Family, Case) {
    let rng = &mut Rng::with_seed(!seed);
    let (family, mut case) =
        if seed % 5 == 4 { (Family::Numbers, numbers::numbers(rng)) } else { generate(rng.u64(..)) };
    if matches!(family, Family::Mixed | Family::Temptations | Family::Transitions) && chance(rng, 50) {
        case = case.with_decimals(rng);
    }
    if chance(rng, 60) {
        case = case.with_any_weights(rng).pruning(rng);
    }
    if chance(rng, 50) {
        case = case.split(rng);
    }
    (family, case)
}

/// A third, whose sentences may bring facts.
pub fn supplied(seed: u64) -> (Family, Case) {
    let rng = &mut Rng::with_seed(seed.rotate_left(32) ^ 1);
    let (family, case) = generate(rng.u64(..));
    let mut case = case.with_inputs(rng);
    if chance(rng, 75) {
        case = case.with_any_weights(rng).with_optional_weights(rng);
    }
    if chance(rng, 20) {
        case = case.split(rng);
    }
    (family, case)
}

impl Case {
    fn new(statements: &str, facts: Vec<String>, sentences: Vec<String>) -> Self {
        let lines = statements.lines().map(str::trim).filter(|line| !line.is_empty());
        Self { statements: lines.map(str::to_owned).collect(), libraries: vec![], facts, sentences }
    }

    pub fn rules(&self) -> String {
        self.rules_over("_")
    }

    pub fn rules_over(&self, vocabulary: &str) -> String {
        text(&self.statements) + &format!("vocabulary {vocabulary}.\n")
    }

    /// Each rule file's name and text, the system's first.
    pub fn files(&self) -> Vec<(String, String)> {
        let libraries =
            self.libraries.iter().enumerate().map(|(at, statements)| (format!("part{at}"), text(statements)));
        [("case".to_owned(), self.rules())].into_iter().chain(libraries).collect()
    }

    pub fn grammar(&self) -> String {
        text(&self.facts)
    }

    /// The same program with its statements in another order. One helper's clauses keep theirs, since
    /// `first` and `list` can see it, and so do the preferences.
    pub fn shuffled(&self, rng: &mut Rng) -> Self {
        let sequence = |statement: &str| {
            let start = statement.split(['(', ' ', '.']).next().unwrap();
            (!["rule", "goal", "item", "table", "reads", "input"].contains(&start)).then(|| start.to_owned())
        };
        let (mut places, mut ordered) = (self.statements.clone(), self.statements.clone());
        rng.shuffle(&mut places);
        for place in places.iter_mut().filter(|place| sequence(place).is_some()) {
            *place =
                ordered.remove(ordered.iter().position(|next| sequence(next) == sequence(place)).unwrap());
        }
        Self { statements: places, ..self.clone() }
    }
}

fn text(statements: &[String]) -> String {
    statements.iter().map(|statement| excuse_lone_variables(statement) + "\n").collect()
}

/// The names, variables and numbers of a statement.
fn words(statement: &str) -> impl Iterator<Item = &str> {
    statement.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// A variable that is used once must start with `_`, except in a declaration.
fn excuse_lone_variables(statement: &str) -> String {
    if ["item ", "table ", "reads ", "input "].iter().any(|keyword| statement.starts_with(keyword)) {
        return statement.to_owned();
    }
    let is_symbol = |c: char| !c.is_alphanumeric() && c != '_';
    let excuse = |piece: &str| {
        let word = piece.trim_end_matches(is_symbol);
        let is_lone = word.starts_with(char::is_uppercase)
            && statement.split(is_symbol).filter(|w| *w == word).count() == 1;
        if is_lone { format!("_{piece}") } else { piece.to_owned() }
    };
    statement.split_inclusive(is_symbol).map(excuse).collect()
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn chance(rng: &mut Rng, percent: u8) -> bool {
    rng.u8(..100) < percent
}

pub fn repeat<T>(
    rng: &mut Rng,
    count: std::ops::RangeInclusive<usize>,
    mut make: impl FnMut(&mut Rng) -> T,
) -> Vec<T> {
    (0..rng.usize(count)).map(|_| make(rng)).collect()
}

fn sentences(rng: &mut Rng, words: &[&str], longest: usize) -> Vec<String> {
    repeat(rng, 3..=3, |rng| repeat(rng, 1..=longest, |rng| pick(rng, words)).join(" "))
}

/// Makes each choice `«this¦that»` of a text. Choices may be nested.
pub fn vary(rng: &mut Rng, text: &str) -> String {
    let mut text = text.to_owned();
    while let Some(start) = text.rfind('«') {
        let end = start + text[start..].find('»').unwrap();
        let choices: Vec<_> = text[start + '«'.len_utf8()..end].split('¦').collect();
        let chosen = pick(rng, &choices).to_owned();
        text.replace_range(start..end + '»'.len_utf8(), &chosen);
    }
    text
}
