//! The sentences that `parse`, `surprisal` and `compare` answer: one from the command line, or a stream.

use std::io::{self, IsTerminal, Read};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::flags::Annotations;
use super::output::{Output, advise, note};
use super::puzzles::Puzzles;
use super::tally::{Tally, Verdict};
use crate::grammar::{Lattice, Listed, listed};
use crate::render::surprisal;
use crate::source::{self, Error, Lines, ReadLimits, SentenceLine, Source};
use crate::study::ordered;
use crate::study::run::Sentence;
use crate::workbench::{Answer, Format, Job, Piece, Spacing, View, Worker};

#[derive(Args)]
pub(super) struct Sentences {
    /// The words, separated by spaces
    #[arg(required_unless_present_any = ["input", "lattice"], conflicts_with = "input", value_name = "SENTENCE")]
    words: Vec<String>,
    /// Read JSON lines, CoNLL-U, or one sentence a line, where `COUNT : SENTENCE` states an expected count (`-` is standard input)
    #[arg(short, long, value_name = "FILE", conflicts_with = "facts")]
    input: Option<PathBuf>,
    /// Parse all the paths of an acceptor in OpenFst's text format (`-` is standard input)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["words", "input", "tagged", "facts"])]
    lattice: Option<PathBuf>,

    #[command(flatten)]
    annotations: Annotations,
    /// Threads for --input [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Sentences {
    pub(super) fn is_batch(&self) -> bool {
        self.input.is_some()
    }

    pub(super) fn is_lattice(&self) -> bool {
        self.lattice.is_some()
    }

    /// The sentence or the lattice of the command line.
    fn only(&self, job: &Job, reading: ReadLimits) -> Result<Sentence, Error> {
        let Some(path) = &self.lattice else {
            return self.annotate(Sentence::new(self.words.join(" ")), job, reading);
        };
        let source = if is_stdin(path) {
            let text =
                lines(path, reading)?.map(|(_, line)| Ok(line? + "\n")).collect::<Result<String, Error>>()?;
            Source::new("standard input", &text)
        } else {
            Source::read(path, reading)?
        };
        Ok(Sentence { lattice: Some(Lattice::read(&source, reading)?.into()), ..Sentence::new(&source.name) })
    }

    fn annotate(&self, sentence: Sentence, job: &Job, reading: ReadLimits) -> Result<Sentence, Error> {
        let is_plain = sentence.annotated.is_none() && sentence.unreadable.is_none();
        let annotated =
            is_plain.then(|| self.annotations.of(&sentence.text, job, reading)).transpose()?.flatten();
        Ok(match annotated {
            Some(own) => Sentence { line: sentence.line, expected: sentence.expected, ..Sentence::of(own) },
            None => sentence,
        })
    }

    /// How the command line shows these sentences' answers.
    pub(super) fn view(&self, format: Format, out: &Output) -> View {
        let spacing = if self.is_batch() { Spacing::Headed } else { Spacing::Alone };
        View { style: out.style, spacing, marks_faults: true, ..View::new(format) }
    }

    /// Prints the answer to each sentence, in order, after `amend` has added to it.
    pub(super) fn answer(
        &self,
        out: &mut Output,
        job: &Job,
        view: View,
        reading: ReadLimits,
        amend: impl Fn(&mut Worker<'_>, &mut Answer) + Sync,
    ) -> Result<Tally, Error> {
        job.remarks.iter().for_each(advise);
        if view.format == Format::Csv {
            out.print(surprisal::csv_head(view.columns));
        }
        let amend = &amend;
        let answerer = || {
            let mut worker = job.worker();
            move |sentence: Sentence| {
                let mut answer = worker.answer_sentence(&sentence);
                let is_shown = self.is_batch() || answer.error().is_none();
                amend(&mut worker, &mut answer);
                let piece = answer.piece(view, &sentence);
                let verdict = Verdict::new(&answer, &sentence, view.format, piece.as_ref().err());
                (piece.ok().filter(|_| is_shown), verdict)
            }
        };
        let is_text = view.format == Format::Text;
        let mut tally = Tally::default();
        let mut parts = vec![];
        let mut emit = |(piece, verdict): (Option<Piece>, Verdict)| {
            if tally.total() > 0 && is_text && view.spacing != Spacing::Line {
                out.print("\n");
            }
            match piece {
                Some(Piece::Text(text)) => out.print(text),
                Some(Piece::Part(part)) => parts.push(part),
                None => {}
            }
            if !out.is_open() && self.is_batch() {
                return ControlFlow::Break(());
            }
            tally.unsaid(&verdict).into_iter().chain(&verdict.notes).for_each(note);
            tally.add(&verdict);
            ControlFlow::Continue(())
        };
        let Some(path) = &self.input else {
            if self.threads.is_some() {
                note("note: --threads plays no part without --input");
            }
            let _ = emit(answerer()(self.only(job, reading)?));
            if let Some(picture) = view.format.picture().filter(|_| !parts.is_empty()) {
                out.print(picture.document(parts));
            }
            return Ok(tally);
        };
        let sentences = read(path, reading)?.map(|sentence| {
            let line = sentence.line;
            self.annotate(sentence, job, reading).unwrap_or_else(|error| Sentence {
                line,
                unreadable: Some(error),
                ..Sentence::default()
            })
        });
        let progress = progress(path, reading);
        progress.tick();
        let shares_screen = io::stdout().is_terminal();
        ordered::run(sentences, ordered::threads(self.threads, job.memory_mb), answerer, |answer| {
            progress.inc(1);
            if shares_screen || answer.1.has_notes() {
                progress.suspend(|| emit(answer))
            } else {
                emit(answer)
            }
        });
        progress.finish_and_clear();
        if let Some(picture) = view.format.picture() {
            out.print(picture.document(parts));
        }
        if tally.total() == 0 && out.is_open() {
            note("note: the input has no sentences");
        } else if is_text && out.is_open() {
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

pub(super) fn read(
    path: &Path,
    limits: ReadLimits,
) -> Result<impl Iterator<Item = Sentence> + Send + use<>, Error> {
    Ok(listed(lines(path, limits)?, limits)?.filter_map(|(number, sentence)| {
        let sentence = match sentence {
            Listed::Plain(line) => {
                let SentenceLine { expected, sentence } = SentenceLine::parse(&line)?;
                Sentence { expected, ..Sentence::new(sentence) }
            }
            Listed::Undecoded(error) => Sentence { unreadable: Some(error), ..Sentence::default() },
            Listed::Annotated(sentence) => Sentence::of(sentence),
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
