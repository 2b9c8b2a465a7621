//! What answers mean for the exit status, and what is said of them on standard error.

use rustc_hash::FxHashSet;

use super::Exit;
use super::puzzles::Puzzles;
use crate::parser::{Outcome, Status};
use crate::render::surprisal;
use crate::render::text::style::{counted, printable};
use crate::source::Error;
use crate::study::run::Sentence;
use crate::workbench::{Answer, Content, Format};

/// For one sentence, whose every word may be misspelled.
const MOST_NOTES: usize = 20;

/// How one sentence went.
#[derive(Default)]
pub(super) struct Verdict {
    /// For standard error.
    pub(super) notes: Vec<String>,
    /// Those that are likely to hold of every line, and so are made once: each remark, and its note.
    general: Vec<(String, String)>,
    exit: Exit,
    /// What the sentence counts as in the summary.
    kind: &'static str,
    /// Whether its expected count was met, if it has one that could be checked.
    met: Option<bool>,
    puzzles: Puzzles,
}

/// How all the sentences went.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) exit: Exit,
    pub(super) puzzles: Puzzles,
    kinds: Vec<(&'static str, usize)>,
    said: FxHashSet<String>,
    met: usize,
    missed: usize,
}

impl Verdict {
    /// `unwritten` says why the answer has no text in this format.
    pub(super) fn new(
        answer: &Answer,
        sentence: &Sentence,
        format: Format,
        unwritten: Option<&Error>,
    ) -> Self {
        let mut verdict = Self::default();
        let kind = |status: Status| if answer.error().is_some() { "error" } else { status.name() };
        match &answer.0 {
            Content::Parsed(run, _) => {
                verdict.kind = kind(run.outcome.status);
                verdict.weigh(sentence, &run.outcome, unwritten.or(answer.error()), "");
            }
            Content::Surprisal(result, error) => {
                verdict.kind = kind(result.status);
                let mut notes = result.notes.clone();
                notes.extend(
                    (result.impossible_at.is_some() && format == Format::Csv)
                        .then(|| surprisal::verdict(result, 2)),
                );
                let outcome = Outcome {
                    status: result.status,
                    limit: result.limit.clone(),
                    notes,
                    ..Outcome::default()
                };
                // A line's expected count is for `parse` to check.
                if let Some((count, line)) = sentence.expected.as_ref().zip(sentence.line) {
                    let remark = "is read as a number of proofs and not as words, here and on any such line; JSON lines are read exactly";
                    verdict
                        .general
                        .push((remark.to_owned(), format!("note: line {line}: `{count} :` {remark}")));
                }
                verdict.weigh(&Sentence { expected: None, ..sentence.clone() }, &outcome, error.as_ref(), "");
            }
            Content::Compared(comparison) => {
                verdict.kind = comparison
                    .agree()
                    .map_or("undecided", |agree| if agree { "agreed" } else { "disagreed" });
                for result in &comparison.results {
                    verdict.weigh(sentence, &result.outcome, result.error.as_ref(), &result.label);
                }
            }
            Content::Measured(_) | Content::Contrasts(_) | Content::Written { .. } => {}
        }
        verdict
    }

    /// Takes account of one system's result. `label` tells it from other systems'.
    fn weigh(&mut self, sentence: &Sentence, outcome: &Outcome, error: Option<&Error>, label: &str) {
        let line = sentence.line.map_or_else(String::new, |line| format!("line {line}: "));
        let place = if label.is_empty() { line.clone() } else { format!("{line}{}: ", printable(label)) };
        for remark in outcome.notes.iter().take(MOST_NOTES) {
            let note = format!("note: {line}{}", printable(remark));
            if sentence.annotated.is_some() {
                self.general.push((remark.clone(), note))
            } else {
                self.note(note)
            }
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

    pub(super) fn has_notes(&self) -> bool {
        !self.notes.is_empty() || !self.general.is_empty()
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

impl Tally {
    pub(super) fn add(&mut self, verdict: &Verdict) {
        self.exit = self.exit.max(verdict.exit);
        self.puzzles.merge(&verdict.puzzles);
        self.met += usize::from(verdict.met == Some(true));
        self.missed += usize::from(verdict.met == Some(false));
        match self.kinds.iter_mut().find(|(kind, _)| *kind == verdict.kind) {
            Some((_, count)) => *count += 1,
            None => self.kinds.push((verdict.kind, 1)),
        }
    }

    /// The general notes that no earlier sentence had.
    pub(super) fn unsaid<'v>(&mut self, verdict: &'v Verdict) -> Vec<&'v String> {
        verdict
            .general
            .iter()
            .filter(|(remark, _)| self.said.insert(remark.clone()))
            .map(|(_, note)| note)
            .collect()
    }

    pub(super) fn total(&self) -> usize {
        self.kinds.iter().map(|(_, count)| count).sum()
    }

    pub(super) fn summary(&mut self) -> String {
        self.kinds.sort_unstable();
        let kinds: Vec<String> = self.kinds.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let summary = format!("{}: {}", counted(self.total(), "sentence"), kinds.join(", "));
        match self.met + self.missed {
            0 => summary,
            checked => format!("{summary}; {} of {} met", self.met, counted(checked, "expected count")),
        }
    }
}
