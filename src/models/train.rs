//! Expectation maximisation of the weights of choices, from sentences.

use rustc_hash::FxHashMap;

use crate::forest::{ChoiceWeights, metered, no_sum};
use crate::grammar::{Corpus, CorpusLine, Grammar, Weights};
use crate::graph::Components;
use crate::lang::written;
use crate::parser::{LEAK, Options, Parser, System, Task, Wording, Workspace};
use crate::source::{Error, clipped};
use crate::term::Datum;
use crate::weights::{Graph, Hypergraph, NoSum, Summed, Wide, sum};

const UNNORMALISED: &str = "some context's first weights sum to more than 1, so the likelihood of round 1 is no probability, and may fall in round 2";
const RESCALED: &str = "under the first weights a sentence has no finite sum, so those of each context that sum to more than 1 were scaled to sum to 1";

/// When training stops. Start from [`Training::default`] and set the fields that matter.
///
/// ```
/// use chartwright::{Corpus, Grammar, Options, System, Training};
///
/// let grammar = Grammar::from_source("toy.cfg", "S -> 'a' | 'b'")?;
/// let corpus = Corpus::from_source("toy.txt", "3 a\n1 b")?;
/// let trained = Training::default().run(&System::load("earley")?, &grammar, &corpus, &Options::default(), |_| {})?;
/// assert!(trained.weights.to_string().contains("probability('S', [terminal(a)], 0.75)."));
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Training {
    /// The most rounds.
    pub rounds: usize,
    /// It stops sooner, once a round gains less than this many bits for each sentence.
    pub tolerance: f64,
}

impl Default for Training {
    fn default() -> Self {
        Self { rounds: 100, tolerance: 1e-6 }
    }
}

/// How far training has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// So many sentences of so many are done, in this round. Round 0 parses them.
    #[allow(missing_docs)]
    Sentences { round: usize, done: usize, total: usize },
    /// A round is over. The likelihood is the corpus's, under the weights that the round began with.
    #[allow(missing_docs)]
    Round { round: usize, log2_likelihood: f64 },
}

/// What training found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trained {
    /// A choice that no proof of the corpus makes weighs 0.
    pub weights: Weights,
    /// Those of the rounds.
    pub log2_likelihoods: Vec<f64>,
    /// The lines that were left out, each with the reason.
    pub skipped: Vec<(usize, String)>,
    /// Whether a limit was one of those reasons.
    pub hit_limit: bool,
    /// Whether the likelihood had stopped rising.
    pub converged: bool,
    /// Remarks for the user: respelled words, how the corpus was read.
    pub notes: Vec<String>,
}

/// A sentence's proofs.
struct Example {
    graph: Hypergraph,
    components: Components,
    /// For each label: the weight that its rule states, and the numbers of its choices.
    labels: Vec<(Wide, Vec<usize>)>,
}

struct Trainer<'p> {
    work: Workspace<'p>,
    /// The number of each context and choice that has been met.
    numbers: FxHashMap<(Datum, Datum), usize>,
    trained: Trained,
}

impl Training {
    /// Starts from the weights of the options or the grammar, or else from equal ones.
    pub fn run(
        &self,
        system: &System,
        grammar: &Grammar,
        corpus: &Corpus,
        options: &Options,
        mut progress: impl FnMut(Progress),
    ) -> Result<Trained, Error> {
        if !system.analysis.program.has_choices() {
            let error = Error::new(format!(
                "no rule of `{}` makes a choice, so there is nothing to train",
                system.name()
            ));
            return Err(error.help("add `choice WHAT given CONTEXT` after the conclusion of a rule"));
        }
        let takes_facts = corpus.annotated().any(|sentence| system.reads_facts_of(sentence));
        let mut parser = Parser::labelled(
            system,
            grammar,
            &Options { automata: false, takes_facts, ..options.for_automata() },
            true,
        )?;
        let stated = parser.stated_weights(grammar, options)?;
        let is_word = |word: &str| {
            parser.vocabulary.as_ref().is_some_and(|words| words.read(word, true).unknown.is_empty())
        };
        let (lines, mut notes) = corpus.lines(is_word)?;
        notes.extend(options.unused(Task::Train, system));
        let (weights, log2_likelihoods, skipped) = Default::default();
        let trained =
            Trained { weights, log2_likelihoods, skipped, hit_limit: false, converged: false, notes };
        let mut trainer = Trainer { work: Workspace::new(&parser), numbers: FxHashMap::default(), trained };
        let mut examples = trainer.parse_all(&lines, &mut progress)?;
        let (choices, contexts) = trainer.choices();
        let mut weights = trainer.first_weights(&choices, &contexts, stated)?;
        let mut is_normalised = sums(&weights, &contexts).iter().all(|&sum| sum <= 1.0 + LEAK);
        if !is_normalised && trainer.lacks_a_sum(&examples, &weights)? {
            weights = normalised(weights, &contexts, |sum| sum > 1.0);
            is_normalised = true;
            trainer.trained.notes.push(RESCALED.to_owned());
        } else if !is_normalised {
            trainer.trained.notes.push(UNNORMALISED.to_owned());
        }
        for round in 1..=self.rounds.max(1) {
            let (mut counts, mut likelihood, mut kept) = (vec![0.0; weights.len()], 0.0, vec![]);
            let total = examples.len();
            for (done, (line, example)) in (1..).zip(examples) {
                if let Some(bits) = trainer.expect(line, example.as_ref(), &weights, &mut counts)? {
                    likelihood += line.frequency * bits;
                    kept.push((line, example));
                }
                progress(Progress::Sentences { round, done, total });
            }
            examples = kept;
            if examples.is_empty() {
                return Err(trainer.nothing_to_learn(&corpus.name));
            }
            progress(Progress::Round { round, log2_likelihood: likelihood });
            weights = normalised(counts, &contexts, |_| true);
            let least_gain = self.tolerance * examples.iter().map(|(line, _)| line.frequency).sum::<f64>();
            let trained = &mut trainer.trained;
            // The likelihood under weights that are too great may fall, which is no sign of the end.
            trained.converged = (is_normalised || round > 2)
                && trained.log2_likelihoods.last().is_some_and(|last| likelihood - last < least_gain);
            trained.log2_likelihoods.push(likelihood);
            if trained.converged {
                break;
            }
        }
        trainer.trained.skipped.sort();
        Ok(Trained { weights: listed(choices, &weights), ..trainer.trained })
    }
}

impl Trainer<'_> {
    /// Forests are kept while they fit in half the limit on memory. The others are made again in each round.
    fn parse_all<'c>(
        &mut self,
        lines: &'c [CorpusLine],
        progress: &mut impl FnMut(Progress),
    ) -> Result<Vec<(&'c CorpusLine, Option<Example>)>, Error> {
        let mut examples = vec![];
        let mut room = (self.work.machine.limits().memory_mb as usize).saturating_mul(1 << 19);
        for (done, line) in (1..).zip(lines) {
            if let Some(example) = self.parse(line)? {
                let bytes =
                    example.graph.bytes() + 8 * example.graph.node_count() + 64 * example.labels.len();
                let is_kept = bytes <= room;
                if is_kept {
                    room -= bytes;
                    self.work.machine.reserve(bytes);
                }
                examples.push((line, is_kept.then_some(example)));
            }
            progress(Progress::Sentences { round: 0, done, total: lines.len() });
        }
        Ok(examples)
    }

    fn skip<T>(&mut self, line: &CorpusLine, reason: String) -> Result<Option<T>, Error> {
        self.trained.skipped.push((line.number, reason));
        Ok(None)
    }

    /// A limit costs only its sentence.
    fn survive<T>(&mut self, line: &CorpusLine, error: Error) -> Result<Option<T>, Error> {
        if !error.is_limit() {
            return Err(error.help(format!("this was on line {} of the corpus", line.number)));
        }
        self.trained.hit_limit = true;
        self.skip(line, error.summary())
    }

    fn parse(&mut self, line: &CorpusLine) -> Result<Option<Example>, Error> {
        let typed = Wording::typed(&line.sentence, self.work.parser.options.exact);
        let wording = line.annotated.as_ref().map_or(typed, Wording::of);
        let reading = match self.work.read(wording) {
            Ok(reading) => reading.unwrap_or_else(|| self.work.parser.read(wording)),
            Err(error) if error.is_limit() => return self.survive(line, error),
            Err(error) => return self.skip(line, error.summary()),
        };
        for note in reading.notes {
            if self.trained.notes.len() < 20 && !self.trained.notes.contains(&note) {
                self.trained.notes.push(note);
            }
        }
        if let Some(word) = reading.unknown.first() {
            return self.skip(line, format!("unknown word “{}”", clipped(word)));
        }
        let forest = match self.work.forest_of(&self.work.input(&reading.words)) {
            Ok(Some(forest)) => forest,
            Ok(None) => return self.skip(line, "it has no proof".to_owned()),
            Err(error) => return self.survive(line, error),
        };
        let store = &self.work.machine.store;
        let mut number = |&(context, choice): &(_, _)| {
            let next = self.numbers.len();
            *self.numbers.entry((store.datum(context), store.datum(choice))).or_insert(next)
        };
        let labels = forest
            .labels
            .iter()
            .map(|label| (label.weight, label.choices.iter().map(&mut number).collect()))
            .collect();
        Ok(Some(Example { graph: forest.graph, components: forest.components, labels }))
    }

    /// By number: each context and choice, and the number of its context.
    fn choices(&self) -> (Vec<(Datum, Datum)>, Vec<usize>) {
        let mut choices: Vec<_> = self.numbers.iter().collect();
        choices.sort_by_key(|(_, number)| **number);
        let mut contexts = FxHashMap::default();
        let numbered = choices
            .into_iter()
            .map(|(pair, &number)| (pair.clone(), *contexts.entry(&pair.0).or_insert(number)));
        numbered.unzip()
    }

    fn first_weights(
        &mut self,
        choices: &[(Datum, Datum)],
        contexts: &[usize],
        stated: Option<ChoiceWeights>,
    ) -> Result<Vec<f64>, Error> {
        let Some(stated) = stated else {
            return Ok(normalised(vec![1.0; choices.len()], contexts, |_| true));
        };
        let store = &mut self.work.machine.store;
        let weight = |(context, choice): &(Datum, Datum)| {
            let listed = stated.listed.get(&(store.intern(context), store.intern(choice)));
            listed.copied().or(stated.otherwise).ok_or_else(|| {
                let [context, choice] = [context, choice].map(|datum| written(datum).unwrap_or_default());
                let error =
                    Error::new(format!("the choice {choice} given {context} has no weight to start from"));
                error.help("add its `probability(Context, Choice, P)`, or `otherwise(P)` to the weights file")
            })
        };
        choices.iter().map(weight).collect()
    }

    /// A limit is left for the first round to meet.
    fn lacks_a_sum(
        &mut self,
        examples: &[(&CorpusLine, Option<Example>)],
        weights: &[f64],
    ) -> Result<bool, Error> {
        for (line, kept) in examples {
            let parsed = if kept.is_none() { self.parse(line)? } else { None };
            let cyclic = kept.as_ref().or(parsed.as_ref()).filter(|example| example.components.is_cyclic());
            if cyclic.is_some_and(|example| matches!(self.sum(example, weights), Ok(Err(_)))) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn sum(&mut self, example: &Example, weights: &[f64]) -> Result<Result<Summed<f64>, NoSum>, Error> {
        let weigh = |(stated, choices): &(Wide, Vec<usize>)| {
            choices.iter().fold(*stated, |product, &choice| product * Wide::new(weights[choice]))
        };
        let (by_label, is_wanted): (Vec<_>, Vec<_>) =
            example.labels.iter().map(|label| (weigh(label), !label.1.is_empty())).unzip();
        self.work.machine.renew_budget();
        let summed = metered(&mut self.work.machine, |meter| {
            sum(&example.graph, &example.components, &by_label, &is_wanted, meter)
        });
        Ok(self.work.settle(summed)?.map_err(|(_, fault)| fault))
    }

    /// Adds the sentence's expected counts, and gives log₂ of its weight.
    fn expect(
        &mut self,
        line: &CorpusLine,
        kept: Option<&Example>,
        weights: &[f64],
        counts: &mut [f64],
    ) -> Result<Option<f64>, Error> {
        let parsed = if kept.is_none() { self.parse(line)? } else { None };
        let Some(example) = kept.or(parsed.as_ref()) else { return Ok(None) };
        let summed = match self.sum(example, weights) {
            Ok(Ok(summed)) => summed,
            Ok(Err(fault)) => {
                let error =
                    Error::new(format!("{}, or the same holds of the expected counts", no_sum(fault).0));
                return self.survive(
                    line,
                    error.help("start from weights that make its cycles less likely, with --weights"),
                );
            }
            Err(error) => return self.survive(line, error),
        };
        let Some(bits) = summed.total.log2() else {
            return self.skip(line, "all its proofs weigh 0".to_owned());
        };
        for ((_, choices), weight) in example.labels.iter().zip(summed.by_label) {
            choices
                .iter()
                .for_each(|&choice| counts[choice] += line.frequency * weight.share_of(summed.total));
        }
        Ok(Some(bits))
    }

    fn nothing_to_learn(&self, corpus: &str) -> Error {
        let error = Error::new(format!("{corpus} has no sentence to learn from"));
        let error = match self.trained.skipped.first() {
            Some((line, reason)) => error.help(format!("line {line}: {reason}")),
            None => error.help("write one on each line, perhaps after its frequency"),
        };
        if self.trained.hit_limit { error.into_limit() } else { error }
    }
}

/// By context.
fn sums(values: &[f64], contexts: &[usize]) -> Vec<f64> {
    let mut sums = vec![0.0; values.len()];
    values.iter().zip(contexts).for_each(|(value, &context)| sums[context] += value);
    sums
}

/// Makes the values of a context sum to 1, if their sum is one that `needs_it`.
fn normalised(mut values: Vec<f64>, contexts: &[usize], needs_it: impl Fn(f64) -> bool) -> Vec<f64> {
    let sums = sums(&values, contexts);
    for (value, &context) in values.iter_mut().zip(contexts) {
        if sums[context] > 0.0 && needs_it(sums[context]) {
            *value /= sums[context];
        }
    }
    values
}

/// By context, and the likeliest choice first. The last digits are rounding, and are dropped.
fn listed(choices: Vec<(Datum, Datum)>, weights: &[f64]) -> Weights {
    let rounded = weights.iter().map(|weight| format!("{weight:.13e}").parse().unwrap_or(*weight));
    let entries = choices.into_iter().zip(rounded).filter(|(_, weight)| weight.is_normal());
    let mut listed: Vec<_> = entries.map(|((context, choice), weight)| (context, choice, weight)).collect();
    listed.sort_by_cached_key(|(context, choice, weight)| {
        (written(context), std::cmp::Reverse(weight.to_bits()), written(choice))
    });
    Weights { listed, otherwise: Some(0.0), ..Weights::default() }
}
