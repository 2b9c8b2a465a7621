//! The sentences that `parse` and `compare` answer: one from the command line, or a stream.

use std::io::{self, IsTerminal, Read};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use super::output::{Output, note};
use super::puzzles::Puzzles;
use crate::grammar::Lattice;
use crate::parser::{Outcome, Status};
use crate::render::pictures::{Part, Picture};
use crate::render::text::style::{counted, printable};
use crate::source::{self, Error, Lines, ReadLimits, SentenceLine, Source};
use crate::study::run::Sentence;
use crate::workbench::ordered;

/// For one sentence, whose every word may be misspelled.
const MOST_NOTES: usize = 20;

#[derive(Args)]
pub(super) struct Sentences {
    /// The words, separated by spaces
    #[arg(required_unless_present_any = ["input", "lattice"], conflicts_with = "input", value_name = "SENTENCE")]
    words: Vec<String>,
    /// Read one sentence a line (`-` is standard input); `COUNT : SENTENCE` states an expected count
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Parse all the paths of an acceptor in OpenFst's text format (`-` is standard input)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["words", "input"])]
    lattice: Option<PathBuf>,
    /// Threads for --input [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

/// All that is said about one sentence.
#[derive(Default)]
pub(super) struct Answer {
    pub(super) text: String,
    /// In place of the text, where all the answers make one document.
    pub(super) part: Option<Part>,
    /// For standard error.
    pub(super) notes: Vec<String>,
    pub(super) exit: Exit,
    /// What the sentence counts as in the summary.
    pub(super) kind: &'static str,
    /// Whether its expected count was met, if it has one that could be checked.
    pub(super) met: Option<bool>,
    pub(super) puzzles: Puzzles,
}

/// How all the sentences went.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) exit: Exit,
    pub(super) puzzles: Puzzles,
    parts: Vec<Part>,
    kinds: Vec<(&'static str, usize)>,
    met: usize,
    missed: usize,
}

impl Answer {
    /// Takes account of one system's result. `label` tells it from other systems'.
    pub(super) fn weigh(
        &mut self,
        sentence: &Sentence,
        outcome: &Outcome,
        error: Option<&Error>,
        label: &str,
    ) {
        let line = sentence.line.map_or_else(String::new, |line| format!("line {line}: "));
        let place = if label.is_empty() { line.clone() } else { format!("{line}{}: ", printable(label)) };
        for remark in outcome.notes.iter().take(MOST_NOTES) {
            self.note(format!("note: {line}{}", printable(remark)));
        }
        if outcome.notes.len() > MOST_NOTES {
            self.note(format!("note: {line}and {} more like these", outcome.notes.len() - MOST_NOTES));
        }
        let missed = sentence.missed(outcome);
        if let Some(expected) = missed {
            let found = outcome.count.as_deref().unwrap_or(outcome.status.name());
            self.note(format!("{place}expected {}, found {found}", counted(expected, "proof")));
        }
        if sentence.expected.is_some() && outcome.status != Status::Limit {
            self.met = Some(self.met.unwrap_or(true) && missed.is_none());
        }
        if sentence.expected.as_deref() != Some("0") {
            self.puzzles.add(label, outcome);
        }
        let exit = match (error, outcome.status) {
            (Some(error), _) => {
                let is_placed = sentence.unreadable.is_some() || place.is_empty();
                let note = if is_placed { error.to_string() } else { format!("{place}{error}") };
                self.note(note);
                if error.is_limit() { Exit::Limit } else { Exit::BadInput }
            }
            _ if missed.is_some() => Exit::Failure,
            (None, Status::Rejected) if sentence.line.is_some() => Exit::Success,
            (None, status) => status.into(),
        };
        if let Some(limit) = &outcome.limit {
            self.note(format!("{place}limit: {}", limit.trim_end()));
        }
        self.exit = self.exit.max(exit);
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

impl Tally {
    fn add(&mut self, answer: &Answer) {
        self.exit = self.exit.max(answer.exit);
        self.puzzles.merge(&answer.puzzles);
        self.met += usize::from(answer.met == Some(true));
        self.missed += usize::from(answer.met == Some(false));
        match self.kinds.iter_mut().find(|(kind, _)| *kind == answer.kind) {
            Some((_, count)) => *count += 1,
            None => self.kinds.push((answer.kind, 1)),
        }
    }

    fn print_document(&mut self, out: &mut Output, picture: Option<Picture>) {
        if let Some(picture) = picture {
            out.print(picture.document(std::mem::take(&mut self.parts)));
        }
    }

    fn total(&self) -> usize {
        self.kinds.iter().map(|(_, count)| count).sum()
    }

    fn summary(&mut self) -> String {
        self.kinds.sort_unstable();
        let kinds: Vec<String> = self.kinds.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let summary = format!("{}: {}", counted(self.total(), "sentence"), kinds.join(", "));
        match self.met + self.missed {
            0 => summary,
            checked => format!("{summary}; {} of {} met", self.met, counted(checked, "expected count")),
        }
    }
}

/// How answers are set out.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// What stands between two answers.
    pub(super) separator: &'static str,
    /// Whether a stream ends with a summary on standard error.
    pub(super) summary: bool,
    /// The document that the answers are parts of, if they are not text.
    pub(super) picture: Option<Picture>,
}

impl Sentences {
    pub(super) fn is_batch(&self) -> bool {
        self.input.is_some()
    }

    pub(super) fn is_lattice(&self) -> bool {
        self.lattice.is_some()
    }

    /// The sentence or the lattice of the command line.
    fn only(&self, reading: ReadLimits) -> Result<Sentence, Error> {
        let Some(path) = &self.lattice else { return Ok(Sentence::new(self.words.join(" "))) };
        let source = if is_stdin(path) {
            let text =
                lines(path, reading)?.map(|(_, line)| Ok(line? + "\n")).collect::<Result<String, Error>>()?;
            Source::new("standard input", &text)
        } else {
            Source::read(path, reading)?
        };
        Ok(Sentence { lattice: Some(Lattice::read(&source)?.into()), ..Sentence::new(&source.name) })
    }

    /// Prints the answer to each sentence, in order. Each thread makes its own `answerer`, which may
    /// take up to `memory_mb`.
    pub(super) fn answer<A: FnMut(Sentence) -> Answer>(
        &self,
        out: &mut Output,
        layout: Layout,
        (reading, memory_mb): (ReadLimits, u64),
        answerer: impl Fn() -> A + Sync,
    ) -> Result<Tally, Error> {
        let mut tally = Tally::default();
        let mut emit = |mut answer: Answer| {
            if tally.total() > 0 {
                out.print(layout.separator);
            }
            out.print(&answer.text);
            if !out.is_open() && self.is_batch() {
                return ControlFlow::Break(());
            }
            answer.notes.iter().for_each(note);
            tally.add(&answer);
            tally.parts.extend(answer.part.take());
            ControlFlow::Continue(())
        };
        let Some(path) = &self.input else {
            if self.threads.is_some() {
                note("note: --threads plays no part without --input");
            }
            let _ = emit(answerer()(self.only(reading)?));
            tally.print_document(out, layout.picture.filter(|_| !tally.parts.is_empty()));
            return Ok(tally);
        };
        let sentences = read(path, reading)?;
        let progress = progress(path, reading);
        progress.tick();
        let shares_screen = io::stdout().is_terminal();
        ordered::run(sentences, ordered::threads(self.threads, memory_mb), answerer, |answer| {
            progress.inc(1);
            if shares_screen || !answer.notes.is_empty() {
                progress.suspend(|| emit(answer))
            } else {
                emit(answer)
            }
        });
        progress.finish_and_clear();
        tally.print_document(out, layout.picture);
        if tally.total() == 0 && out.is_open() {
            note("note: the input has no sentences");
        } else if layout.summary && out.is_open() {
            note(tally.summary());
        }
        if !out.is_open() {
            tally.puzzles = Puzzles::default();
        }
        Ok(tally)
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The lines of a file, or of standard input for `-`.
pub(super) fn lines(path: &Path, limits: ReadLimits) -> Result<Lines<Box<dyn Read + Send>>, Error> {
    Ok(if is_stdin(path) {
        Lines::new("standard input", Box::new(io::stdin()), limits)
    } else {
        Lines::new(path.display().to_string(), Box::new(source::open(path)?), limits)
    })
}

fn read(path: &Path, limits: ReadLimits) -> Result<impl Iterator<Item = Sentence> + Send + use<>, Error> {
    let mut lines = lines(path, limits)?.peekable();
    let first = lines.next();
    // An error with nothing after it is about the whole input, and not about a sentence.
    if let Some((_, Err(error))) = &first
        && lines.peek().is_none()
    {
        return Err(error.clone());
    }
    Ok(first.into_iter().chain(lines).filter_map(|(number, line)| {
        let sentence = match line {
            Ok(line) => {
                let SentenceLine { expected, sentence } = SentenceLine::parse(&line)?;
                Sentence { expected, ..Sentence::new(sentence) }
            }
            Err(error) => Sentence { unreadable: Some(error), ..Sentence::default() },
        };
        Some(Sentence { line: Some(number), ..sentence })
    }))
}

/// A bar for a file, a counter for a pipe, and nothing unless a terminal would show it.
fn progress(path: &Path, limits: ReadLimits) -> ProgressBar {
    if !io::stderr().is_terminal() || is_stdin(path) && io::stdin().is_terminal() {
        return ProgressBar::hidden();
    }
    let total = (!is_stdin(path) && path.is_file()).then(|| read(path, limits).map_or(0, Iterator::count));
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total as u64), "{wide_bar} {pos}/{len} sentences, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {pos} sentences in {elapsed}"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("a valid template"))
}
