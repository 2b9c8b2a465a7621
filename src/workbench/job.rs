//! `parse`, `surprisal` and `compare`, made ready for sentences.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use serde_json::json;

use super::answer::{Answer, Content};
use crate::grammar::{Annotated, Grammar, Lattice};
use crate::models::{LanguageModel, ModelSession};
use crate::parser::{self, Options, Parser, Status, Stepper, Surprisal, System, Task, Workspace};
use crate::render::json::{self, Steps};
use crate::render::text::inquiry;
use crate::render::text::style::Style;
use crate::request::Interrupt;
use crate::source::Error;
use crate::study::compare::{Contest, Contestant};
use crate::study::ordered;
use crate::study::run::{Prepared, Run, Runner, Sentence};

/// What is parsed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A sentence as it was typed, which is split at spaces and may be respelled.
    Text(String),
    /// Words that are taken as they are, spaces and all.
    Tokens(Vec<String>),
    /// All the paths of a lattice. The options must have had `automata` set.
    Lattice(Lattice),
    /// Such words, with facts of their own.
    Annotated(Annotated),
}

impl Input {
    pub(super) fn sentence(&self) -> Sentence {
        match self {
            Self::Text(text) => Sentence::new(text),
            Self::Tokens(tokens) => Sentence::of(Annotated::new(tokens)),
            Self::Annotated(sentence) => Sentence::of(sentence.clone()),
            Self::Lattice(lattice) => {
                Sentence { lattice: Some(lattice.clone().into()), ..Sentence::new(&lattice.name) }
            }
        }
    }
}

/// One side of a comparison.
pub struct Entry(pub(crate) Contestant);

impl Entry {
    /// The trees of entries are compared if their grammars have the same text and start.
    pub fn new(label: &str, system: &System, grammar: &Grammar, options: &Options) -> Self {
        let start = grammar.facts.iter().find(|facts| facts.relation == "start");
        Self(Contestant {
            label: label.to_owned(),
            system: system.clone(),
            grammar: grammar.clone(),
            grammar_key: format!("{start:?} {}", grammar.text()),
            options: options.clone(),
        })
    }
}

/// A command with its systems, grammars and options, ready for sentences. Threads may share one.
pub struct Job {
    work: Work,
    pub(crate) remarks: Vec<Remark>,
    /// The same, a line each.
    advice: Vec<String>,
    exact: bool,
    pub(crate) memory_mb: u64,
    /// Whether a system reads tags as categories, which may have slashes.
    pub(crate) reads_categories: bool,
}

/// What is said before any sentence.
pub(crate) enum Remark {
    Warning(Error),
    Note(String),
}

enum Work {
    Parse(Box<Prepared>),
    Surprisal(Box<LanguageModel>),
    Compare(Box<Contest>),
}

/// A job with one thread's working memory, which it keeps from sentence to sentence.
pub struct Worker<'j> {
    exact: bool,
    memory: Memory<'j>,
}

enum Memory<'j> {
    Parse(Box<Runner<'j>>),
    Surprisal(Box<ModelSession<'j>>),
    Compare(&'j Contest, Vec<Runner<'j>>),
}

impl Job {
    /// As `chartwright parse`. A limit that the grammar alone passes becomes the status of each sentence.
    pub fn parse(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let prepared = Prepared::new(system, grammar, options)?;
        let mut remarks: Vec<_> =
            prepared.parser().into_iter().flat_map(|own| Remark::on(own, grammar)).collect();
        remarks.extend(prepared.notes().into_iter().cloned().map(Remark::Note));
        Ok(Self {
            reads_categories: system.reads_categories(),
            ..Self::new(Work::Parse(prepared.into()), remarks, options)
        })
    }

    /// For [`Worker::stepper`] alone, so with none of the notes that concern a parse.
    pub(crate) fn stepping(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let mut job = Self::parse(system, grammar, options)?;
        let idle = options.unused(Task::Parse, system);
        job.remarks.retain(|remark| !matches!(remark, Remark::Note(note) if idle.contains(note)));
        Ok(job)
    }

    /// As `chartwright surprisal`.
    pub fn surprisal(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let model = LanguageModel::new(system, grammar, options)?;
        let remarks = model.notes().iter().cloned().map(Remark::Note).collect();
        Ok(Self::new(Work::Surprisal(model.into()), remarks, options))
    }

    /// As `chartwright compare`, with its `--surprisal` and `--max-trees`.
    pub fn compare(entries: Vec<Entry>, surprisal: bool, max_trees: u32) -> Result<Self, Error> {
        Self::compare_blaming(entries, surprisal, max_trees, |label| format!("this concerns `{label}`"))
    }

    /// `blame` says which entry an error is about.
    pub(crate) fn compare_blaming(
        entries: Vec<Entry>,
        surprisal: bool,
        max_trees: u32,
        blame: impl Fn(&str) -> String,
    ) -> Result<Self, Error> {
        let mut contestants: Vec<_> = entries.into_iter().map(|entry| entry.0).collect();
        let hungriest = contestants.iter().map(|own| &own.options).max_by_key(|own| own.limits.memory_mb);
        let options = hungriest.cloned().ok_or_else(|| Error::new("there is no system to compare"))?;
        if surprisal {
            Contestant::ask_for_surprisal(&mut contestants)?;
        }
        let contest = Contest::new(contestants, max_trees as usize)
            .map_err(|(label, error)| error.help(blame(&label)))?;
        let mut remarks: Vec<_> =
            contest.parsers().flat_map(|(own, grammar)| Remark::on(own, grammar)).collect();
        remarks.extend(contest.notes().into_iter().cloned().map(Remark::Note));
        let reads_categories = contest.contestants().any(|own| own.system.reads_categories());
        Ok(Self { reads_categories, ..Self::new(Work::Compare(contest.into()), remarks, &options) })
    }

    fn new(work: Work, remarks: Vec<Remark>, options: &Options) -> Self {
        let line = |remark: &Remark| match remark {
            Remark::Warning(warning) => warning.summary(),
            Remark::Note(note) => note.clone(),
        };
        let advice = remarks.iter().map(line).collect();
        Self {
            work,
            remarks,
            advice,
            exact: options.exact,
            memory_mb: options.limits.memory_mb,
            reads_categories: false,
        }
    }

    /// What the command says before any sentence: slips in the grammar's facts, settings that the grammar
    /// recommends, and what a user should know of the weights.
    pub fn advice(&self) -> &[String] {
        &self.advice
    }

    /// A comparison's grammars, by label.
    pub(crate) fn grammars(&self) -> Vec<(&str, &Grammar)> {
        let Work::Compare(contest) = &self.work else { return vec![] };
        contest.contestants().map(|own| (own.label.as_str(), &own.grammar)).collect()
    }

    /// A thread's working memory.
    pub fn worker(&self) -> Worker<'_> {
        let memory = match &self.work {
            Work::Parse(prepared) => Memory::Parse(prepared.runner().into()),
            Work::Surprisal(model) => Memory::Surprisal(model.session().into()),
            Work::Compare(contest) => Memory::Compare(contest, contest.runners()),
        };
        Worker { exact: self.exact, memory }
    }

    /// Answers on so many threads, or else on all cores, and hands over the answers in order. An
    /// [`Interrupt`] of the calling thread stops them all.
    pub fn answer_all(
        &self,
        inputs: impl Iterator<Item = Input> + Send,
        threads: Option<NonZeroUsize>,
        mut take: impl FnMut(Answer) + Send,
    ) {
        let interrupt = &Interrupt::current();
        let worker = || {
            let mut worker = None;
            move |input| interrupt.run(|| worker.get_or_insert_with(|| self.worker()).answer(&input))
        };
        ordered::run(inputs, ordered::threads(threads, self.memory_mb), worker, |answer| {
            answer.map(&mut take).map_or(ControlFlow::Break(()), ControlFlow::Continue)
        });
        Interrupt::check();
    }
}

impl Remark {
    /// What the system finds wrong with the grammar, and the settings that the grammar asks for.
    pub(crate) fn on(parser: &Parser, grammar: &Grammar) -> impl Iterator<Item = Self> + use<> {
        let warnings = parser.warnings(grammar).into_iter().map(Self::Warning);
        warnings.chain(parser.recommendations(grammar).into_iter().map(Self::Note))
    }
}

impl<'j> Worker<'j> {
    /// A fault costs only this sentence: it is the answer's [`error`](Answer::error).
    pub fn answer(&mut self, input: &Input) -> Answer {
        self.answer_sentence(&input.sentence())
    }

    pub(crate) fn answer_sentence(&mut self, sentence: &Sentence) -> Answer {
        match &mut self.memory {
            Memory::Parse(runner) => Answer::parsed(runner.run(sentence)),
            Memory::Compare(contest, runners) => {
                Answer(Content::Compared(contest.compare(runners, sentence)))
            }
            Memory::Surprisal(session) => {
                let wording = sentence.wording(self.exact || sentence.expected.is_some());
                let readable = sentence.unreadable.clone().map_or_else(|| in_order(sentence), Err);
                Answer(match readable.and_then(|()| session.surprisal_of(wording)) {
                    Ok(result) => Content::Surprisal(result.into(), None),
                    Err(error) => {
                        let blank = Surprisal {
                            sentence: sentence.text.clone(),
                            status: Status::Limit,
                            id: sentence.annotated.as_ref().and_then(|own| own.id.clone()),
                            ..Surprisal::default()
                        };
                        Content::Surprisal(blank.into(), Some(error))
                    }
                })
            }
        }
    }

    /// Adds to the last answer why the one item was derived, and why the other was not.
    pub(crate) fn inquire(&mut self, answer: &mut Answer, why: Option<&str>, why_not: Option<&str>) {
        let (Content::Parsed(run, reasons), Ok(work)) = (&mut answer.0, self.work()) else { return };
        let mut ask = || {
            if let Some(item) = why_not {
                reasons.why_not = Some((item.to_owned(), parser::why_not(work, item)?));
            }
            if let Some(item) = why {
                reasons.why = Some((item.to_owned(), parser::why(work, item)?));
            }
            Ok(())
        };
        run.error = run.error.take().or_else(|| ask().err());
    }

    /// As `parse --why`. The JSON is that of its field `why`.
    pub fn why(&mut self, input: &Input, item: &str) -> Result<Answer, Error> {
        let Run { outcome, error } = self.runner()?.run(&input.sentence());
        let steps = error.map_or_else(|| parser::why(self.work()?, item), Err)?;
        Ok(Answer::written(inquiry::why(item, &steps, &outcome.words, Style::PLAIN), &Steps(&steps)))
    }

    /// As `parse --why-not`. The JSON is that of its field `why_not`.
    pub fn why_not(&mut self, input: &Input, item: &str) -> Result<Answer, Error> {
        let error = self.runner()?.run(&input.sentence()).error;
        let why_not = error.map_or_else(|| parser::why_not(self.work()?, item), Err)?;
        Ok(Answer::written(inquiry::why_not(item, &why_not, Style::PLAIN), &json::why_not(&why_not)))
    }

    /// As `chartwright step`, after these choices, each counted from 0. The JSON has `accepted`, the steps
    /// of the `path` so far, and those of the next `choices`.
    pub fn step(&mut self, input: &Input, choices: &[usize]) -> Result<Answer, Error> {
        let mut stepper = self.stepper(input)?;
        choices.iter().try_for_each(|&choice| stepper.choose(choice))?;
        let path = stepper.path();
        let next = stepper.choices();
        let fields = json!({"accepted": stepper.accepted(), "path": Steps(&path), "choices": Steps(&next)});
        Ok(Answer::written(inquiry::situation(&stepper, usize::MAX, Style::PLAIN), &fields))
    }

    pub(crate) fn stepper(&mut self, input: &Input) -> Result<Stepper<'_, 'j>, Error> {
        let sentence = input.sentence();
        let exact = self.exact;
        in_order(&sentence)?;
        Stepper::new(self.runner()?.work_for(&sentence)?, sentence.wording(exact))
    }

    fn runner(&mut self) -> Result<&mut Runner<'j>, Error> {
        match &mut self.memory {
            Memory::Parse(runner) => Ok(runner),
            _ => Err(Error::new("this job has no one chart to ask about").help("make it with `Job::parse`")),
        }
    }

    fn work(&mut self) -> Result<&mut Workspace<'j>, Error> {
        self.runner()?.work()
    }
}

fn in_order(sentence: &Sentence) -> Result<(), Error> {
    match sentence.lattice {
        Some(_) => {
            Err(Error::new("a lattice has no one order of words").help("parse it, or give a sentence"))
        }
        None => Ok(()),
    }
}
