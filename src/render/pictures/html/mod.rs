//! One page that needs nothing else. All its content is written here; the script only shows and hides it.

mod deduction;
mod growth;

use super::markup::{escape, shortened, visible};
use super::svg::{Drawing, matrix, plot, tree};
use super::{Derivation, Grid, verdict};
use crate::parser::{Outcome, Reported};
use crate::render::text::style::Style;
use crate::render::text::{self, comparison};
use crate::render::{avm, captions, surprisal};
use crate::study::compare::Comparison;

/// The most steps in one table.
pub(super) const MOST_ROWS: usize = 3000;

pub(super) fn document(title: &str, body: &str) -> String {
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{}</style>
</head>
<body>
{body}<script>
{}</script>
</body>
</html>
"#,
        escape(&shortened(visible(title), 200)),
        include_str!("page.css"),
        include_str!("page.js"),
    )
}

pub(super) fn outcome(outcome: &Outcome, verdict: &str) -> String {
    let mut page = opening(&outcome.sentence);
    page += &format!(
        "<p class=\"summary\"><b>{}</b> {} <span class=\"faint\">{} items, {} inferences</span></p>\n",
        escape(&outcome.system),
        status(outcome, verdict),
        outcome.items,
        outcome.inferences
    );
    page += &notices(outcome);
    if !super::steps(outcome).is_empty() {
        page += &deduction::controls(&outcome.words);
        page += &format!("<div class=\"systems alone\">\n{}</div>\n", deduction::stepper(outcome, ""));
    }
    page += &deduction::search_and_chart(outcome, "");
    page += &results(outcome, "Result");
    page += &Grid::marginals(outcome).as_ref().map(table).unwrap_or_default();
    page += &Grid::profile(outcome).as_ref().map(table).unwrap_or_default();
    page + "</article>\n"
}

pub(super) fn comparison(comparison: &Comparison) -> String {
    let results = &comparison.results;
    let mut page = opening(&comparison.sentence);
    let findings = escape(comparison::findings(comparison, Style::PLAIN).trim_end());
    let standings = table(&Grid::standings(comparison));
    page += &format!("<div class=\"beside\">{standings}<p class=\"findings\">{findings}</p></div>\n");
    page += &surprisal::beside_backtracking(comparison).as_ref().map(table).unwrap_or_default();
    let words = results.iter().map(|result| &result.outcome.words).rev().max_by_key(|words| words.len());
    if results.iter().any(|result| !super::steps(&result.outcome).is_empty()) {
        page += &deduction::controls(words.map_or(&[], |words| words));
    }
    page += "<div class=\"systems\">\n";
    for result in results {
        let verdict = match &result.error {
            Some(error) => format!("error: {}", error.summary()),
            None => verdict(&result.outcome),
        };
        let (label, status) = (escape(&result.label), status(&result.outcome, &verdict));
        let heading = format!("<h3 title=\"{label}, {}\">{label} {status}</h3>", escape(&verdict));
        page += &deduction::stepper(&result.outcome, &heading);
    }
    page += "</div>\n";
    for difference in comparison.differences() {
        let [found_by, lacking] =
            [difference.found_by, difference.lacking].map(|at| escape(&results[at].label));
        page += &format!("<h2>{found_by} found this tree, and {lacking} did not</h2>\n");
        page += &figure("", &tree::draw(&difference.tree, &[]));
    }
    for result in results {
        page += &format!("<h2 class=\"owner\">{}</h2>\n", escape(&result.label));
        page += &notices(&result.outcome);
        page += &self::results(&result.outcome, "");
        page += &deduction::search_and_chart(&result.outcome, " minor");
    }
    page + "</article>\n"
}

pub(super) fn derivations(title: &str, derivations: &[Derivation<'_>]) -> String {
    let mut page = format!("<main>\n<h1>{}</h1>\n", escape(title));
    for derivation in derivations {
        if derivation.title != title {
            page += &format!("<h2>{}</h2>\n", escape(&derivation.title));
        }
        page += "<div class=\"beside\">\n";
        page += &figure("Index at upper left, outdex at lower right", &tree::draw(derivation.tree, &[]));
        page += "<div class=\"measures\">\n";
        if !derivation.load.is_empty() {
            page += &figure("Memory load by word", &plot::draw(&derivation.load));
        }
        page += "<dl class=\"metrics\">\n";
        for (name, value) in &derivation.metrics {
            page += &format!("<div><dt>{}</dt><dd>{}</dd></div>\n", escape(name), escape(value));
        }
        page += "</dl>\n</div>\n</div>\n";
    }
    document(title, &(page + "</main>\n"))
}

/// A sentence, with plots under their captions, and the table of their figures.
pub(super) fn plots(sentence: &str, remark: &str, plots: &[(&str, Drawing)], grid: &Grid) -> String {
    let figures: String = plots.iter().map(|(caption, plot)| figure(caption, plot)).collect();
    let (opening, remark, table) = (opening(sentence), escape(remark), table(grid));
    format!(
        "{opening}<p class=\"summary\">{remark}</p>\n<div class=\"beside\">\n<div>{figures}</div>\n{table}</div>\n</article>\n"
    )
}

pub(super) fn tables(title: &str, grids: &[Grid]) -> String {
    let tables: String = grids.iter().map(table).collect();
    document(title, &format!("<main>\n<h1>{}</h1>\n{tables}</main>\n", escape(title)))
}

fn opening(sentence: &str) -> String {
    format!("<article>\n<h1>{}</h1>\n", escape(&shortened(visible(sentence), 400)))
}

fn status(outcome: &Outcome, verdict: &str) -> String {
    format!("<span class=\"verdict {}\">{}</span>", outcome.status.name(), escape(verdict))
}

/// The limit that was hit, or the reasons for a rejection.
fn notices(outcome: &Outcome) -> String {
    outcome.limit.iter().chain(&outcome.explanation).map(|text| notice(text)).collect()
}

fn notice(text: &str) -> String {
    format!("<p class=\"notice\">{}</p>\n", escape(text.trim_end()))
}

fn figure(caption: &str, drawing: &Drawing) -> String {
    format!("<figure><figcaption>{}</figcaption>{}</figure>\n", escape(caption), drawing.inline())
}

/// The trees and the reports.
fn results(outcome: &Outcome, heading: &str) -> String {
    if outcome.trees.is_empty() && outcome.missed_tree.is_none() && outcome.reports.is_empty() {
        return String::new();
    }
    let mut out = if heading.is_empty() { String::new() } else { format!("<h2>{heading}</h2>\n") };
    out += "<div class=\"beside\">\n";
    for (number, found) in outcome.trees.iter().enumerate() {
        let caption = text::tree_heading(outcome, number).replacen("tree", "Tree", 1);
        out += &figure(&caption, &super::svg::captioned(found));
    }
    out.extend(
        outcome
            .missed_tree
            .iter()
            .map(|missed| figure("The analysis that was missed", &tree::draw(missed, &[]))),
    );
    let mut plain = Grid::default();
    for (name, value) in captions::other_reports(outcome) {
        match value {
            _ if matrix::has_record(value) => out += &figure(name, &matrix::draw(value)),
            Reported::Text(text) => plain.rows.push(vec![name.clone(), text.clone()]),
            _ => plain.rows.push(vec![name.clone(), avm::matrix(value)]),
        }
    }
    if !plain.rows.is_empty() {
        out += &table(&plain);
    }
    out + "</div>\n"
}

fn table(grid: &Grid) -> String {
    let numeric: Vec<bool> = (0..grid.columns()).map(|column| grid.is_numeric(column)).collect();
    let row = |tag: &str, cells: &[String]| {
        let cells = cells.iter().zip(&numeric).map(|(cell, &is_numeric)| {
            let class = match cell.as_str() {
                "accepted" | "right" => " class=\"accepted\"",
                "rejected" | "wrong" => " class=\"rejected\"",
                _ if is_numeric => " class=\"number\"",
                _ => "",
            };
            format!("<{tag}{class}>{}</{tag}>", escape(cell))
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let caption =
        if grid.caption.is_empty() { String::new() } else { format!("<h2>{}</h2>\n", escape(&grid.caption)) };
    let body: String = grid.rows.iter().map(|cells| row("td", cells)).collect();
    let head = row("th", &grid.head);
    format!(
        "{caption}<div class=\"grid\"><table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody></table></div>\n"
    )
}
