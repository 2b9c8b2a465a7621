//! Documents that pdflatex compiles as they stand, and whose parts can be pasted into a paper.

mod dependencies;
mod forest;
mod rules;
mod tables;
mod text;

use super::markup::visible;
use super::{Derivation, Grid, chart_notice, premises, steps, words_read};
use crate::forest::Tree;
use crate::parser::{Outcome, Reported, Step};
use crate::render::captions;
use crate::render::text::style::Style;
use crate::render::text::{comparison, tree_weight};
use crate::study::compare::{Comparison, steps_by_word};
pub(crate) use rules::rules;
use tables::table;
use text::{escape, lines};

/// The most steps in one table.
pub(super) const MOST_ROWS: usize = 1000;

pub(super) fn document(body: &str) -> String {
    with_macros("", if body.is_empty() { "No sentences.\n" } else { body })
}

/// A whole document.
pub(crate) fn lone_tree(tree: &Tree) -> String {
    document(&forest::tree(tree))
}

fn with_macros(macros: &str, body: &str) -> String {
    format!("{}{macros}\n\\begin{{document}}\n\n{body}\\end{{document}}\n", include_str!("preamble.tex"))
}

fn heading(title: &str, remark: &str) -> String {
    format!("\\section*{{{}}}\n{}\n\n", escape(visible(title)), escape(remark))
}

pub(super) fn outcome(outcome: &Outcome, verdict: &str) -> String {
    let mut out = heading(&outcome.sentence, &format!("{}, {verdict}", outcome.system)) + &results(outcome);
    let steps = steps(outcome);
    if !steps.is_empty() {
        let attempt = format!("The {}", crate::render::text::attempt_title(outcome));
        let caption = if outcome.attempt.is_empty() { "Proof" } else { &attempt };
        out += &steps_table(caption, steps, "word", words_read(steps, &outcome.words));
        out += &steps_notice(steps.len());
    }
    if let Some(chart) = outcome.chart.as_deref().filter(|chart| !chart.is_empty()) {
        let marks = chart.iter().map(|step| if step.in_proof { "•" } else { "" }.to_owned());
        out += &steps_table("Chart", chart, "proof", marks.collect());
        out.extend(chart_notice(outcome, chart.len().min(MOST_ROWS)).map(|notice| escape(&notice) + "\n\n"));
    }
    out.extend(Grid::profile(outcome).as_ref().map(table));
    out
}

fn results(outcome: &Outcome) -> String {
    let reports = captions::other_reports(outcome).map(|(name, value)| tables::report(name, value));
    let trees = outcome.trees.iter().enumerate().map(|(index, tree)| {
        let captions =
            tree.captions().map(|(name, value)| tables::report(name, &Reported::Text(value.to_owned())));
        let weight = tree_weight(outcome, index).map(|weight| format!("{weight}\n\n"));
        weight.unwrap_or_default() + &forest::tree(tree) + &captions.collect::<String>()
    });
    trees.chain(reports).collect()
}

/// `remarks` fills the second column.
fn steps_table(caption: &str, steps: &[Step], remark: &str, remarks: Vec<String>) -> String {
    let rows = steps.iter().zip(remarks).take(MOST_ROWS).enumerate().map(|(number, (step, remark))| {
        vec![(number + 1).to_string(), remark, step.item.clone(), step.rule.clone(), premises(step)]
    });
    let head = ["", remark, "item", "rule", "from"].map(String::from).into();
    table(&Grid { caption: caption.to_owned(), head, rows: rows.collect() })
}

fn steps_notice(steps: usize) -> String {
    if steps > MOST_ROWS {
        format!("Cut: the first {MOST_ROWS} of {steps} steps are shown.\n\n")
    } else {
        String::new()
    }
}

pub(super) fn comparison(comparison: &Comparison, with_trees: bool) -> String {
    let label = |index: usize| escape(&comparison.results[index].label);
    let mut out = heading(&comparison.sentence, "") + &table(&Grid::standings(comparison));
    out += &lines(comparison::findings(comparison, Style::PLAIN).trim_end(), "\\\\\n");
    out += "\n\n";
    out += &crate::render::surprisal::beside_backtracking(comparison).as_ref().map(table).unwrap_or_default();
    for difference in comparison.differences() {
        out += &format!(
            "{} found this tree, and {} did not:\n\n",
            label(difference.found_by),
            label(difference.lacking)
        );
        out += &forest::tree(&difference.tree);
    }
    for (index, result) in comparison.results.iter().enumerate().filter(|_| with_trees) {
        out += &format!("\\subsection*{{{}}}\n{}", label(index), results(&result.outcome));
    }
    let longest = comparison.results.iter().map(|result| steps(&result.outcome).len()).max().unwrap_or(0);
    if longest > 0 {
        out += &(table(&proofs(comparison)) + &steps_notice(longest));
    }
    out
}

/// The proofs side by side, with each word's steps beginning on the same row.
fn proofs(comparison: &Comparison) -> Grid {
    let outcomes = || comparison.results.iter().map(|result| &result.outcome);
    let stretches: Vec<_> = outcomes().map(steps_by_word).collect();
    let words = outcomes().map(|outcome| &outcome.words).rev().max_by_key(|words| words.len());
    let mut rows = vec![];
    for (passed, word) in [""].into_iter().chain(words.into_iter().flatten().map(String::as_str)).enumerate()
    {
        for row in 0.. {
            let cells = stretches.iter().map(|proof| {
                let step = proof
                    .get(passed)
                    .and_then(|steps| steps.get(row))
                    .filter(|(number, _)| *number < MOST_ROWS);
                step.map_or_else(String::new, |(number, step)| {
                    format!("{}. {}: {}", number + 1, step.rule, step.item)
                })
            });
            let cells: Vec<String> =
                [if row == 0 { word } else { "" }.to_owned()].into_iter().chain(cells).collect();
            if cells.iter().all(String::is_empty) {
                break;
            }
            rows.push(cells);
        }
    }
    let head =
        ["word".to_owned()].into_iter().chain(comparison.results.iter().map(|result| result.label.clone()));
    Grid { caption: "Proofs".to_owned(), head: head.collect(), rows }
}

pub(super) fn derivations(title: &str, derivations: &[Derivation<'_>]) -> String {
    let mut body = heading(title, "");
    for Derivation { title: own, tree, metrics, load } in derivations {
        if own != title {
            body += &format!("\\subsection*{{{}}}\n", escape(own));
        }
        body += &forest::tree(tree);
        let load = load.iter().map(|(word, load)| (word.clone(), load.to_string())).collect();
        for (head, pairs) in [(["metric", "value"], metrics), (["word", "load"], &load)] {
            if !pairs.is_empty() {
                body += &table(&folded(head, pairs));
            }
        }
    }
    document(&body)
}

/// A long list of pairs, in up to three pairs of columns.
fn folded(head: [&str; 2], pairs: &[(String, String)]) -> Grid {
    let height = pairs.len().div_ceil(3).max(10).min(pairs.len());
    let row = |first| {
        pairs.iter().skip(first).step_by(height).flat_map(|(name, value)| [name.clone(), value.clone()])
    };
    let head = head.repeat(pairs.len().div_ceil(height)).into_iter().map(String::from).collect();
    Grid { caption: String::new(), head, rows: (0..height).map(|first| row(first).collect()).collect() }
}

pub(super) fn tables(title: &str, grids: &[Grid]) -> String {
    document(&(heading(title, "") + &grids.iter().map(table).collect::<String>()))
}
