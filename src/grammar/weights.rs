//! The weights of choices: a file of `probability(Context, Choice, P)` facts, or those of a grammar.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Format, Grammar, Span};
use crate::lang::{read_placed_facts, written};
use crate::source::{Error, ReadLimits, Source};
use crate::term::{Datum, NoValue, Store, Term};

pub(crate) const PROBABILITY: &str = "probability";
const OTHERWISE: &str = "otherwise";

/// A weight for each choice in its context. It displays as the file that [`Weights::load`] reads.
#[derive(Clone, Debug, Default)]
pub struct Weights {
    /// Each context and choice, with its weight. The terms are ground.
    pub(crate) listed: Vec<(Datum, Datum, f64)>,
    /// The weight of any other choice. Without it, that is the grammar's to give.
    pub(crate) otherwise: Option<f64>,
    /// The file that they were read from, with the place of each of `listed`.
    pub(crate) origin: Option<(Arc<Source>, Vec<Span>)>,
}

impl Weights {
    /// Reads a weights file, such as `train` prints.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path.as_ref(), ReadLimits::default())
    }

    /// Reads weights from text. `name` stands for its file name in messages.
    pub fn from_source(name: &str, text: &str) -> Result<Self, Error> {
        Self::read(&Source::new(name, text), ReadLimits::default(), true)
    }

    pub(crate) fn load_with(path: &Path, limits: ReadLimits) -> Result<Self, Error> {
        let source = Source::read(path, limits)?;
        source.read_within(limits, || Self::read(&source, limits, true))
    }

    /// Each context and choice, as the rule language writes them, with the weight.
    pub fn entries(&self) -> impl Iterator<Item = (String, String, f64)> {
        let text = |datum| written(datum).unwrap_or_default();
        self.listed.iter().map(move |(context, choice, weight)| (text(context), text(choice), *weight))
    }

    /// A warning at one of `listed`.
    pub(crate) fn warning(&self, entry: usize, cause: String) -> Error {
        match &self.origin {
            Some((source, spans)) => source.warning(spans[entry].clone(), cause),
            None => Error::new(cause).into_warning(),
        }
    }

    /// Unless the file `is_all_weights`, its other facts are passed over.
    fn read(source: &Source, limits: ReadLimits, is_all_weights: bool) -> Result<Self, Error> {
        let (mut weights, mut store, mut seen) = (Self::default(), Store::default(), FxHashMap::default());
        let mut spans = vec![];
        for (span, name, args) in read_placed_facts(source, limits)? {
            let error = |cause: &str, remedy: &str| source.error(span.clone(), cause).help(remedy);
            let terms = store.intern_all(&args);
            let is_known = matches!((name.as_str(), args.len()), (PROBABILITY, 3) | (OTHERWISE, 1));
            let (key, weight) = match terms.split_last() {
                _ if !is_all_weights && (name != PROBABILITY || !is_known) => continue,
                Some((&weight, key)) if is_known => {
                    let weight = store.as_weight(weight).map_err(NoValue::of_weight);
                    (key.to_vec(), weight.map_err(|(cause, remedy)| error(&cause, remedy))?)
                }
                _ => {
                    return Err(error(
                        "expected `probability(Context, Choice, Weight)`",
                        "`otherwise(Weight)` weighs all other choices",
                    ));
                }
            };
            if !key.iter().all(|term: &Term| term.is_ground()) {
                return Err(error(
                    "a choice and its context hold no variables",
                    "put a name that starts with a capital in quotes",
                ));
            }
            match (seen.insert(key, (weight, span.start)), &args[..]) {
                (Some((earlier, at)), _) if earlier != weight => {
                    return Err(error(
                        &format!("line {} gives this another weight", source.line_of(at)),
                        "keep one of the two",
                    ));
                }
                (None, [context, choice, _]) => {
                    weights.listed.push((context.clone(), choice.clone(), weight));
                    spans.push(span);
                }
                (None, _) => weights.otherwise = Some(weight),
                _ => {}
            }
        }
        if is_all_weights && seen.is_empty() {
            return Err(Error::new(format!("{} has no weights", source.name))
                .help("`chartwright train` prints such a file"));
        }
        Ok(Self { origin: is_all_weights.then(|| (Arc::new(source.clone()), spans)), ..weights })
    }
}

impl fmt::Display for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "format 1.")?;
        for (context, choice, weight) in self.entries() {
            writeln!(f, "{PROBABILITY}({context}, {choice}, {weight:?}).")?;
        }
        self.otherwise.iter().try_for_each(|weight| writeln!(f, "{OTHERWISE}({weight})."))
    }
}

impl Grammar {
    /// Its weights by context and choice. Their faults are errors only now, since nothing else needs them.
    pub(crate) fn weights(&self, store: &mut Store) -> Result<FxHashMap<(Term, Term), f64>, Error> {
        let facts = self.facts.iter().find(|facts| facts.relation == PROBABILITY && facts.arity == 3);
        let rows = facts.map_or(&[][..], |facts| &facts.rows);
        if self.format == Format::Facts && !rows.is_empty() {
            Weights::read(&self.source, self.limits, false)?;
        }
        let mut weights = FxHashMap::default();
        for row in rows {
            let [context, choice, weight] = [0, 1, 2].map(|at| store.intern(&row[at]));
            let weight = store
                .as_weight(weight)
                .map_err(NoValue::of_weight)
                .map_err(|(cause, remedy)| self.rule_error(row, &cause).help(remedy))?;
            if weights.insert((context, choice), weight).is_some_and(|earlier| earlier != weight) {
                return Err(self
                    .rule_error(row, "this rule is given twice, with different weights")
                    .help("keep one, with the sum of both"));
            }
        }
        Ok(weights)
    }

    /// Fails if the file has a rule that was written without its weight.
    pub(crate) fn check_weights_are_stated(&self) -> Result<(), Error> {
        self.layout.unweighted.clone().map_or(Ok(()), |span| {
            Err(self
                .source
                .error(span, "this production has no probability")
                .help("end it with one, as in `[0.25]`, or with `[0]`"))
        })
    }

    /// An error at the rule that a `probability` fact is about.
    fn rule_error(&self, row: &[Datum], cause: &str) -> Error {
        let rules =
            self.facts.iter().filter(|facts| facts.rows.len() == self.layout.rules.len() && facts.arity == 2);
        match rules.filter_map(|facts| facts.rows.iter().position(|rule| rule[..] == row[..2])).next() {
            Some(at) => self.source.error(self.layout.rules[at].right.clone(), cause),
            None => {
                let [context, choice] = [0, 1].map(|at| written(&row[at]).unwrap_or_default());
                Error::new(format!("{}, `{choice}` given `{context}`: {cause}", self.name))
            }
        }
    }
}
