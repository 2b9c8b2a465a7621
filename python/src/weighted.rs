//! Generation and training.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use chartwright::workbench::Input;
use chartwright::{Corpus, Error, Generated, Generator, LanguageModel, Progress, Sampling, Training};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Fault, usage};
use crate::options::{self, input, loader};
use crate::running::{attempt, lock, run_watched};
use crate::sources::{Grammar, System, Weights};

/// Sentences cross in bunches, since each crossing starts a thread.
const BUNCH_TIME: Duration = Duration::from_millis(20);

enum Source {
    Listed(Generator),
    Drawn(LanguageModel),
}

type Stream<'a> = std::iter::Peekable<Box<dyn Iterator<Item = Result<Generated, Error>> + Send + 'a>>;

self_cell::self_cell!(
    struct OwnedStream {
        owner: Source,
        #[not_covariant]
        dependent: Stream,
    }
);

#[pyclass(frozen, module = "chartwright._native")]
pub struct Sentences {
    stream: Arc<Mutex<OwnedStream>>,
    #[pyo3(get)]
    advice: Vec<String>,
}

#[pymethods]
impl Sentences {
    /// With a `sample`, which is a seed and whether to count, they are drawn without end.
    #[staticmethod]
    fn start(
        system: &System,
        grammar: &Grammar,
        options: &Bound<'_, PyDict>,
        max_length: usize,
        sample: Option<(u64, bool)>,
    ) -> PyResult<Self> {
        let py = options.py();
        let (system, grammar, options) = (system.0.clone(), grammar.0.clone(), options::options(options)?);
        let mut sampling = Sampling::default();
        (sampling.max_length, (sampling.seed, sampling.counts)) = (max_length, sample.unwrap_or_default());
        attempt(py, Fault::Either, move || {
            let (advice, source) = if sample.is_some() {
                let model = LanguageModel::for_sampling(&system, &grammar, &options)?;
                (model.notes().to_vec(), Source::Drawn(model))
            } else {
                let generator = Generator::new(&system, &grammar, &options)?;
                (generator.notes().to_vec(), Source::Listed(generator))
            };
            let stream = OwnedStream::try_new(source, |source| {
                let stream: Box<dyn Iterator<Item = _> + Send> = match source {
                    Source::Listed(generator) => Box::new(generator.sentences(max_length)?),
                    Source::Drawn(model) => Box::new(model.samples(&sampling)?),
                };
                Ok::<_, Error>(stream.peekable())
            })?;
            Ok(Self { stream: Arc::new(stream.into()), advice })
        })
    }

    /// Up to `most` more, each with its count; none at the end. An error waits until those before it are out.
    fn take(&self, py: Python<'_>, most: usize) -> PyResult<Vec<(String, Option<String>)>> {
        let stream = self.stream.clone();
        attempt(py, Fault::Either, move || {
            lock(&stream).with_dependent_mut(|_, stream| {
                let start = Instant::now();
                let first = stream.next();
                let is_early = || start.elapsed() < BUNCH_TIME;
                let rest = std::iter::from_fn(|| is_early().then(|| stream.next_if(Result::is_ok)).flatten());
                let bunch = first.into_iter().chain(rest).take(most);
                bunch.map(|next| next.map(|next| (next.sentence, next.count))).collect()
            })
        })
    }
}

/// The weights, the rounds' likelihoods, the lines left out, whether it converged, and notes.
type Trained = (Weights, Vec<f64>, Vec<(usize, String)>, bool, Vec<String>);

#[derive(FromPyObject)]
pub enum Examples<'py> {
    File(PathBuf, Bound<'py, PyDict>),
    Listed(Vec<(Bound<'py, PyAny>, f64)>),
}

/// `progress` is told now and then the round, and how many sentences of how many are done.
#[pyfunction]
pub fn train(
    system: &System,
    grammar: &Grammar,
    options: &Bound<'_, PyDict>,
    corpus: Examples<'_>,
    stop: (usize, f64),
    progress: &Bound<'_, PyAny>,
) -> PyResult<Trained> {
    let py = progress.py();
    let (system, grammar, options) = (system.0.clone(), grammar.0.clone(), options::options(options)?);
    let corpus = match corpus {
        Examples::File(path, reading) => {
            let loader = loader(&reading)?;
            attempt(py, Fault::Data, move || loader.corpus(path))?
        }
        Examples::Listed(examples) => listed(&examples)?,
    };
    let mut training = Training::default();
    (training.rounds, training.tolerance) = stop;
    let reached = Arc::new(Mutex::new((0, 0, 0)));
    let reaching = reached.clone();
    let note = move |progress| {
        if let Progress::Sentences { round, done, total } = progress {
            *lock(&reaching) = (round, done, total);
        }
    };
    let watch = || {
        let reached = *lock(&reached);
        progress.call1(reached).map(drop)
    };
    let trained = run_watched(py, move || training.run(&system, &grammar, &corpus, &options, note), watch)?;
    let trained = trained.map_err(|error| Fault::Either.raise(py, &error))?;
    Ok((
        Weights(trained.weights),
        trained.log2_likelihoods,
        trained.skipped,
        trained.converged,
        trained.notes,
    ))
}

fn listed(examples: &[(Bound<'_, PyAny>, f64)]) -> PyResult<Corpus> {
    let mut corpus = Corpus::from_sentences::<String>([]);
    for (sentence, frequency) in examples {
        match input(sentence)? {
            Input::Text(text) => corpus.add_sentence(text, *frequency),
            Input::Tokens(tokens) => corpus.add_tokens(tokens, *frequency),
            Input::Annotated(own) => corpus.add_annotated(own, *frequency),
            _ => return Err(usage(sentence.py(), "a corpus cannot hold a lattice")),
        }
    }
    Ok(corpus)
}
