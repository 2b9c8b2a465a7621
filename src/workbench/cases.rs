//! What becomes of a suite's cases.

use std::path::Path;

use serde::Serialize;

use crate::parser::{Outcome, Status};
use crate::render::json;
use crate::render::text;
use crate::render::text::style::{Paint, Style, printable};
use crate::source::{Error, ReadLimits};
use crate::study::case::Case;
use crate::study::run::Run;
use crate::study::snapshot;

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    #[default]
    Passed,
    Failed,
    Missing,
    Changed,
    Created,
    Updated,
    Stale,
    Removed,
}

/// What became of one case, or of a snapshot that has none.
#[derive(Default, Serialize)]
pub(crate) struct Finding {
    pub(crate) result: Verdict,
    suite: Option<String>,
    line: Option<usize>,
    sentence: Option<String>,
    problems: Vec<String>,
    snapshot: Option<String>,
    /// What the snapshot should hold.
    text: Option<String>,
    #[serde(skip)]
    old_text: Option<String>,
    /// For standard error.
    #[serde(skip)]
    pub(crate) note: Option<String>,
}

fn problems(case: &Case, outcome: &Outcome) -> Vec<String> {
    let mut problems = case.unmet(&serde_json::to_value(json::Parsed::new(outcome)).unwrap_or_default());
    if !problems.is_empty() {
        problems.extend(outcome.limit.clone());
        problems.extend((outcome.status == Status::Rejected).then(|| text::rejection(outcome)));
    }
    problems
}

impl Verdict {
    pub(crate) fn is_failure(self) -> bool {
        matches!(self, Self::Failed | Self::Missing | Self::Changed)
    }
}

impl Finding {
    pub(super) fn with_problems(suite: &Path, case: &Case, problems: Vec<String>) -> Self {
        Self {
            result: if problems.is_empty() { Verdict::Passed } else { Verdict::Failed },
            suite: Some(suite.display().to_string()),
            line: Some(case.line),
            sentence: Some(case.sentence.clone()),
            problems,
            ..Self::default()
        }
    }

    /// With `update`, this writes the snapshot.
    pub(crate) fn new(
        suite: &Path,
        case: &Case,
        Run { outcome, error }: Run,
        unfound: Vec<String>,
        update: bool,
        reading: ReadLimits,
    ) -> Result<Self, Error> {
        let mut finding = Self::with_problems(
            suite,
            case,
            error.map_or_else(
                || [problems(case, &outcome), unfound].concat(),
                |error| vec![error.to_string()],
            ),
        );
        if finding.problems.is_empty() && !outcome.unknown_words.is_empty() && !case.expects("unknown_words")
        {
            finding.note = Some(format!(
                "note: {}:{}: rejected only for the {}",
                suite.display(),
                case.line,
                text::rejection(&outcome)
            ));
        }
        let Some(path) = &case.snapshot else { return Ok(finding) };
        let new = snapshot::normal(&text::snapshot::snapshot(&outcome, &case.setup.pins));
        let old = snapshot::read(path, reading)?;
        // A release pinned every weight as a probability.
        let is_same =
            |old: &String| *old == new || !update && *old == new.replace("log2 weight", "log2 probability");
        // A result that the suite itself calls wrong is never pinned.
        if finding.result == Verdict::Passed && !old.as_ref().is_some_and(is_same) {
            if update {
                snapshot::write(path, &new)?;
            }
            finding.result = match (update, old.is_some()) {
                (false, false) => Verdict::Missing,
                (false, true) => Verdict::Changed,
                (true, false) => Verdict::Created,
                (true, true) => Verdict::Updated,
            };
        }
        Ok(Self { snapshot: Some(path.display().to_string()), text: Some(new), old_text: old, ..finding })
    }

    /// A snapshot that has no case.
    pub(crate) fn of_snapshot(path: &Path, result: Verdict) -> Self {
        Self { result, snapshot: Some(path.display().to_string()), ..Self::default() }
    }

    pub(crate) fn shown(&self, style: Style) -> String {
        let snapshot = self.snapshot.as_deref().unwrap_or_default();
        let changed = |what| format!("{} {snapshot}\n", style.paint(Paint::Warning, what));
        let failed = |details: &[String]| {
            let suite = self.suite.as_deref().unwrap_or_default();
            let sentence = self.sentence.as_deref().unwrap_or_default();
            let place = format!("{suite}:{}", self.line.unwrap_or_default());
            let details: String = details
                .iter()
                .flat_map(|detail| detail.lines())
                .map(|line| format!("  {}\n", printable(line)))
                .collect();
            format!(
                "{} {place}: {}{details}",
                style.paint(Paint::Bad, "FAILED"),
                text::heading(sentence, style)
            )
        };
        let head = match self.result {
            Verdict::Passed => return String::new(),
            Verdict::Failed => failed(&self.problems),
            Verdict::Missing => failed(&[format!("missing snapshot {snapshot}")]),
            Verdict::Changed => failed(&[format!("the result (+) differs from {snapshot} (-)")]),
            Verdict::Created => changed("created"),
            Verdict::Updated => changed("updated"),
            Verdict::Stale => changed("stale"),
            Verdict::Removed => changed("removed stale"),
        };
        match (&self.old_text, &self.text) {
            (Some(old), Some(new)) => head + &text::snapshot::diff(old, new, style),
            _ => head,
        }
    }
}
