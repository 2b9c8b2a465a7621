//! Results as SVG, LaTeX, DOT and HTML. Each is written here in full, with no other program's help.

mod dot;
mod html;
mod latex;
mod markup;
mod surprisal;
mod svg;

use super::text::style::Style;
use super::text::{self, comparison};
use crate::forest::Tree;
use crate::parser::{Options, Outcome, Purpose, Step};
use crate::study::compare::{Comparison, Standing};
pub(crate) use latex::{lone_tree as tree_in_latex, rules as rules_in_latex};

/// A kind of document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Picture {
    Svg,
    Latex,
    Dot,
    Html,
}

/// What a document says about one sentence.
pub(crate) enum Part {
    Drawn(svg::Drawing),
    Written { title: String, source: String },
}

/// A table of plain text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    pub(crate) caption: String,
    pub(crate) head: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

/// An annotated tree with what was measured on it.
pub(crate) struct Derivation<'a> {
    pub(crate) title: String,
    pub(crate) tree: &'a Tree,
    pub(crate) metrics: Vec<(String, String)>,
    /// Each word, and the memory load there.
    pub(crate) load: Vec<(String, i64)>,
}

impl Picture {
    /// Asks the parser for what this kind of document shows.
    pub(crate) fn ask(self, options: &mut Options, is_batch: bool) {
        match self {
            Self::Svg => (options.trace, options.chart) = (false, false),
            Self::Latex => options.chart_rows = latex::MOST_ROWS,
            Self::Dot => options.purpose = Purpose::Graph,
            Self::Html => {
                // A page of many sentences has less room for each.
                options.chart_rows = html::MOST_ROWS / if is_batch && !options.chart { 10 } else { 1 };
                options.purpose = Purpose::Page;
                options.trace = true;
                options.chart = true;
            }
        }
    }

    /// `number` tells this sentence from the others in the document. `fault` is what stopped it, if anything.
    pub(crate) fn outcome(self, outcome: &Outcome, fault: Option<&str>, number: usize) -> Part {
        let mut verdict = fault.map_or_else(|| verdict(outcome), |fault| format!("error: {fault}"));
        if self != Self::Html {
            verdict
                .extend(outcome.explanation.iter().map(|reason| format!("; {}", reason.replace('\n', " "))));
        }
        let source = match self {
            Self::Svg => return Part::Drawn(svg::outcome(outcome, &verdict)),
            Self::Latex => latex::outcome(outcome, &verdict),
            Self::Dot => dot::forest(outcome, &verdict, number),
            Self::Html => html::outcome(outcome, &verdict),
        };
        Part::Written { title: outcome.sentence.clone(), source }
    }

    /// As LaTeX, or else as HTML.
    pub(crate) fn comparison(self, comparison: &Comparison, with_trees: bool) -> Part {
        let source = match self {
            Self::Latex => latex::comparison(comparison, with_trees),
            _ => html::comparison(comparison),
        };
        Part::Written { title: comparison.sentence.clone(), source }
    }

    /// One whole document, however many parts there are.
    pub(crate) fn document(self, parts: Vec<Part>) -> String {
        let (mut drawings, mut titles, mut body) = (vec![], vec![], String::new());
        for part in parts {
            match part {
                Part::Drawn(drawing) => drawings.push(drawing),
                Part::Written { title, source } => {
                    titles.push(title);
                    body += &source;
                }
            }
        }
        match (self, &titles[..]) {
            (Self::Svg, _) => svg::document(drawings),
            (Self::Latex, _) => latex::document(&body),
            (Self::Dot, _) => dot::document(&body),
            (Self::Html, [title]) => html::document(title, &body),
            (Self::Html, _) => html::document(&format!("{} sentences", titles.len()), &body),
        }
    }
}

/// A whole file.
pub(crate) fn tree_in_svg(tree: &Tree) -> String {
    svg::document(vec![svg::captioned(tree)])
}

/// A whole document: SVG, LaTeX, or else HTML.
pub(crate) fn derivations(picture: Picture, title: &str, derivations: &[Derivation<'_>]) -> String {
    match picture {
        Picture::Svg => svg::document(derivations.iter().map(svg::derivation).collect()),
        Picture::Latex => latex::derivations(title, derivations),
        _ => html::derivations(title, derivations),
    }
}

/// A whole document: LaTeX, or else HTML.
pub(crate) fn tables(picture: Picture, title: &str, grids: &[Grid]) -> String {
    match picture {
        Picture::Latex => latex::tables(title, grids),
        _ => html::tables(title, grids),
    }
}

/// The verdict and the backtracking, on one line.
fn verdict(outcome: &Outcome) -> String {
    let lines = text::verdict(outcome, Style::PLAIN) + &text::backtracks(outcome);
    lines.lines().collect::<Vec<_>>().join("; ")
}

/// The first proof, or else the attempt.
fn steps(outcome: &Outcome) -> &[Step] {
    outcome.trace.as_ref().filter(|trace| !trace.is_empty()).unwrap_or(&outcome.attempt)
}

/// What to say if fewer items are shown than were derived.
fn chart_notice(outcome: &Outcome, shown: usize) -> Option<String> {
    ((shown as u64) < outcome.items).then(|| {
        format!("Cut: {shown} of {} items are shown. --format text --chart lists them all.", outcome.items)
    })
}

impl Grid {
    /// Each system's verdict and effort.
    fn standings(comparison: &Comparison) -> Self {
        let head = ["system", "verdict", "count", "items", "inferences", "proof length", "backtracking"];
        let row = |Standing { label, outcome, error }: &Standing| {
            vec![
                label.clone(),
                if error.is_some() { "error" } else { outcome.status.name() }.to_owned(),
                outcome.count.as_deref().unwrap_or("-").to_owned(),
                outcome.items.to_string(),
                outcome.inferences.to_string(),
                outcome.proof_length.map_or("-".to_owned(), |length| length.to_string()),
                comparison::backtracking(outcome),
            ]
        };
        let rows = comparison.results.iter().map(row).collect();
        Self { caption: String::new(), head: head.map(String::from).into(), rows }
    }

    fn marginals(outcome: &Outcome) -> Option<Self> {
        const MOST_ROWS: usize = 100;
        let all = text::marginal_rows(outcome);
        let caption = if all.len() > MOST_ROWS {
            format!("The {MOST_ROWS} greatest marginals")
        } else {
            "Marginals".to_owned()
        };
        let rows: Vec<_> = all.into_iter().take(MOST_ROWS).map(Vec::from).collect();
        (!rows.is_empty()).then(|| Self {
            caption,
            head: ["marginal", "item"].map(String::from).into(),
            rows,
        })
    }

    fn profile(outcome: &Outcome) -> Option<Self> {
        let rows = outcome.profile.as_ref()?.iter().map(|rule| {
            let figures = [rule.attempts, rule.inferences, rule.new_items].map(|figure| figure.to_string());
            [rule.rule.clone()].into_iter().chain(figures).collect()
        });
        let head = ["rule", "attempts", "inferences", "new items"].map(String::from).into();
        Some(Self { caption: "Profile".to_owned(), head, rows: rows.collect() })
    }

    fn columns(&self) -> usize {
        self.rows.iter().map(Vec::len).fold(self.head.len(), usize::max)
    }

    /// Columns of numbers are set flush right.
    fn is_numeric(&self, column: usize) -> bool {
        let mut cells = self
            .rows
            .iter()
            .filter_map(|row| row.get(column))
            .filter(|cell| !matches!(cell.as_str(), "-" | ""));
        cells.clone().next().is_some() && cells.all(|cell| cell.parse::<f64>().is_ok())
    }
}

/// The premises' numbers, from 1.
fn premises(step: &Step) -> String {
    step.premises.iter().map(|premise| (premise + 1).to_string()).collect::<Vec<_>>().join(", ")
}

/// For each step, how many words the proof has got past so far.
fn progress(steps: &[Step], words: usize) -> Vec<usize> {
    let advance = |passed: &mut usize, step: &Step| {
        *passed = step.position.clamp(*passed, words);
        Some(*passed)
    };
    steps.iter().scan(0, advance).collect()
}

/// Each word, beside the step that first gets past it.
fn words_read(steps: &[Step], words: &[String]) -> Vec<String> {
    let passed = progress(steps, words.len());
    let last = |(&from, &to): (&usize, &usize)| words[from..to].last().cloned().unwrap_or_default();
    [&0].into_iter().chain(&passed).zip(&passed).map(last).collect()
}
