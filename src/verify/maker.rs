//! A rule file that says how to make a random grammar.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::engine::Machine;
use crate::grammar::Grammar;
use crate::lang::{Goal, Program, bundled_in};
use crate::parser::{Options, Parser, System, ask, shown};
use crate::source::{Error, ReadLimits};
use crate::term::{Datum, deep};

/// The relations that a maker defines, each with its number of arguments, and of those that are given.
const QUESTIONS: [(&str, usize, usize); 3] =
    [("grammar_kind", 2, 0), ("becomes", 3, 1), ("one_proof_for_each_tree", 0, 0)];
const KINDS: usize = 0;
const BECOMES: usize = 1;
const ONE_PROOF_EACH: usize = 2;

const FOLDER: &str = "random";
const MOST_ANSWERS: usize = 100_000;
const MOST_EXPANSIONS: usize = 20_000;

/// A rule file that says how to make a random grammar of some kind.
#[derive(Clone, Debug)]
pub struct Maker(Arc<Planned>);

#[derive(Debug)]
struct Planned {
    name: String,
    parser: Parser,
    /// The symbol for a whole grammar, and its file's ending. Simple kinds come first.
    kinds: Vec<(Datum, String)>,
    has_one_proof_each: bool,
    unreached: Vec<String>,
}

impl Maker {
    /// Reads a rule file or, if there is no such file, the bundled one of that name, such as `random-cfg`.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(name_or_path.as_ref(), ReadLimits::default())
    }

    pub(crate) fn load_with(name_or_path: &Path, limits: ReadLimits) -> Result<Self, Error> {
        Self::new(limits.bounding(name_or_path.display(), || Program::load(name_or_path, limits))?)
    }

    pub(super) fn bundled() -> impl Iterator<Item = Self> {
        bundled_in(FOLDER).into_iter().filter_map(|name| Self::new(Program::bundled(name).ok()?).ok())
    }

    fn new(mut program: Program) -> Result<Self, Error> {
        let name = program.name.clone();
        let no_kind = || {
            Error::new(format!("`{name}` does not say how to make a grammar"))
                .help("it needs a fact `grammar_kind(Symbol, Ending)`, and clauses of `becomes(Symbol, Weight, Parts)`")
        };
        program.questions.clear();
        let asked = QUESTIONS
            .iter()
            .take_while(|&&(name, arity, given)| program.add_question(name, arity, given))
            .count();
        if asked <= BECOMES {
            return Err(no_kind());
        }
        let unreached = unreached(&program);
        let parser = Parser::new(
            &System::new(program, false)?,
            &Grammar::of_facts("a maker", vec![]),
            &Options::default(),
        )?;
        let mut machine = Machine::new(&parser.compiled, parser.options.limits.clone());
        let kind = |row: Vec<Datum>| match &row[..] {
            [symbol, Datum::Atom(ending)] if Grammar::formats().contains(&ending.as_str()) => {
                Ok((symbol.clone(), ending.clone()))
            }
            _ => Err(Error::new(format!("a `grammar_kind` of `{name}` has no known ending"))
                .help(format!("the endings are {}", Grammar::formats().join(", ")))),
        };
        let kinds: Vec<_> =
            ask(&mut machine, KINDS, &[], MOST_ANSWERS)?.into_iter().map(kind).collect::<Result<_, _>>()?;
        if kinds.is_empty() {
            return Err(no_kind());
        }
        let has_one_proof_each =
            asked > ONE_PROOF_EACH && !ask(&mut machine, ONE_PROOF_EACH, &[], 1)?.is_empty();
        Ok(Self(Planned { name, parser, kinds, has_one_proof_each, unreached }.into()))
    }

    pub(super) fn name(&self) -> &str {
        &self.0.name
    }

    pub(super) fn unreached(&self) -> Vec<String> {
        self.0.unreached.clone()
    }

    /// Whether even a transition system should have just one proof for each tree.
    pub(super) fn has_one_proof_each(&self) -> bool {
        self.0.has_one_proof_each
    }

    /// A file's text and ending. The kind is the one at this share of the way through them.
    pub(super) fn make(&self, share: f64, random: &mut Rng) -> Result<(String, &str), Error> {
        let Planned { name, parser, kinds, .. } = &*self.0;
        let (symbol, ending) = &kinds[(share * kinds.len() as f64) as usize];
        let machine = Machine::new(&parser.compiled, parser.options.limits.clone());
        let mut making = Making {
            name,
            machine,
            random,
            ways: FxHashMap::default(),
            lines: vec![String::new()],
            expansions: 0,
            numbered: 0,
        };
        making.expand(symbol, 0)?;
        let mut seen = rustc_hash::FxHashSet::default();
        let lines = making.lines.iter().filter(|line| !line.is_empty() && seen.insert(*line));
        Ok((lines.map(|line| format!("{line}\n")).collect(), ending))
    }
}

/// The symbols that the main file defines and nothing mentions. A misspelt mention would pass for text.
fn unreached(program: &Program) -> Vec<String> {
    let mut defined = BTreeSet::new();
    let mut mentions = vec![];
    for (id, clause) in program.clauses() {
        let is_way = program.relations[id].name == QUESTIONS[BECOMES].0 && !clause.head.is_empty();
        let goals = clause.body.iter().flat_map(Goal::descendants).flat_map(|(goal, _)| &goal.args);
        mentions.extend(clause.head.iter().skip(is_way.into()).chain(goals));
        if is_way && clause.place.file + 1 == program.sources.len() {
            let (Datum::Atom(name) | Datum::Compound(name, _)) = program.store.datum(clause.head[0]) else {
                continue;
            };
            defined.insert(name);
        }
    }
    for name in program.store.spellings(mentions, true) {
        defined.remove(&name);
    }
    defined.into_iter().collect()
}

struct Making<'m> {
    name: &'m str,
    machine: Machine<'m>,
    random: &'m mut Rng,
    /// What each symbol may become, with the weights.
    ways: FxHashMap<Datum, Vec<(f64, Datum)>>,
    lines: Vec<String>,
    expansions: usize,
    numbered: usize,
}

impl Making<'_> {
    fn expand(&mut self, part: &Datum, line: usize) -> Result<(), Error> {
        self.expansions += 1;
        if self.expansions > MOST_EXPANSIONS {
            let error = Error::new(format!("`{}` makes a grammar that does not end", self.name));
            return Err(
                error.help("give its symbols a depth that falls, or more weight to the ways that end")
            );
        }
        deep(|| match part {
            Datum::List(parts, None) => parts.iter().try_for_each(|part| self.expand(part, line)),
            Datum::Compound(name, parts) if name == "line" && parts.len() == 1 => {
                self.lines.push(String::new());
                self.expand(&parts[0], self.lines.len() - 1)
            }
            Datum::Compound(name, parts) if name == "numbered" && parts.len() == 1 => {
                self.numbered += 1;
                let text = format!("{}{}", self.text(&parts[0])?, self.numbered);
                self.write(&text, line);
                Ok(())
            }
            _ => match self.choose(part)? {
                Some(parts) => self.expand(&parts, line),
                None => self.text(part).map(|text| self.write(&text, line)),
            },
        })
    }

    /// `None` if the part is no symbol, but text.
    fn choose(&mut self, symbol: &Datum) -> Result<Option<Datum>, Error> {
        if !self.ways.contains_key(symbol) {
            let answers = ask(&mut self.machine, BECOMES, std::slice::from_ref(symbol), MOST_ANSWERS)?;
            let ways = answers
                .into_iter()
                .map(|row| Ok((self.weight(symbol, &row[0])?, row[1].clone())))
                .collect::<Result<_, Error>>()?;
            self.ways.insert(symbol.clone(), ways);
        }
        let ways = &self.ways[symbol];
        let mut left = self.random.f64() * ways.iter().map(|(weight, _)| weight).sum::<f64>();
        let drawn = ways.iter().find(|(weight, _)| {
            left -= weight;
            left < 0.0
        });
        Ok(drawn.or(ways.last()).map(|(_, parts)| parts.clone()))
    }

    fn weight(&mut self, symbol: &Datum, weight: &Datum) -> Result<f64, Error> {
        let term = self.machine.store.intern(weight);
        self.machine.store.as_weight(term).or_else(|_| {
            let [symbol, weight] = [self.text(symbol)?, self.text(weight)?];
            let error = Error::new(format!(
                "in `{}`, `{symbol}` becomes something with the weight `{weight}`",
                self.name
            ));
            Err(error.help("a weight is a number from 0 up: write `becomes(Symbol, Weight, Parts)`"))
        })
    }

    fn text(&mut self, part: &Datum) -> Result<String, Error> {
        shown(&mut self.machine, part, true).map_err(|halt| self.machine.error(halt))
    }

    fn write(&mut self, text: &str, line: usize) {
        let line = &mut self.lines[line];
        let is_joined = line.is_empty()
            || line.ends_with(['(', '[', '{'])
            || matches!(text, "" | ")" | "]" | "}" | "," | ".");
        *line += if is_joined { "" } else { " " };
        *line += text;
    }
}
