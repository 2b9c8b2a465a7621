//! Drawings, which stand alone or inside a page.

pub(super) mod arrows;
pub(super) mod dependencies;
mod drawing;
pub(super) mod layout;
pub(super) mod matrix;
pub(super) mod plot;
pub(super) mod search;
pub(super) mod tree;

use super::Derivation;
use super::markup::{shortened, visible};
use crate::forest::Tree;
use crate::parser::Outcome;
use crate::render::captions;
use crate::render::text::style::wrap;
use crate::render::text::tree_weight;
pub(crate) use drawing::Drawing;
use drawing::Font;

/// The drawings one above another, as a file.
pub(super) fn document(drawings: Vec<Drawing>) -> String {
    Drawing::column(drawings, 36).padded(16).standalone()
}

/// The sentence, its trees and its reports.
pub(super) fn outcome(outcome: &Outcome, verdict: &str) -> Drawing {
    let weighed = |(index, tree)| {
        Drawing::column([heading("", &tree_weight(outcome, index).unwrap_or_default()), captioned(tree)], 4)
    };
    let heading = heading(visible(&outcome.sentence), &format!("{}, {verdict}", outcome.system));
    let trees = Drawing::column(outcome.trees.iter().enumerate().map(weighed), 28);
    let reports = captions::other_reports(outcome).map(|(name, value)| (name.as_str(), matrix::draw(value)));
    let reports = matrix::pairs(reports.collect(), 10);
    Drawing::column([heading, Drawing::row([trees, reports], 40)], 18)
}

/// A tree with its captions under it.
pub(super) fn captioned(tree: &Tree) -> Drawing {
    let lines: Vec<_> = captions::lines(tree).map(|line| heading("", &line)).collect();
    let drawn = tree::draw(tree, &[]);
    if lines.is_empty() { drawn } else { Drawing::column([drawn].into_iter().chain(lines), 10) }
}

pub(super) fn derivation(derivation: &Derivation<'_>) -> Drawing {
    let caption = heading("", if derivation.load.is_empty() { "" } else { "Memory load by word" });
    let plot = Drawing::column([caption, plot::draw(&derivation.load)], 4);
    let parts = [heading(&derivation.title, ""), tree::draw(derivation.tree, &[]), plot];
    Drawing::column(parts, 18)
}

/// A sentence, with plots under their captions.
pub(super) fn plots(sentence: &str, remark: &str, plots: Vec<(&str, Drawing)>) -> Drawing {
    let plots = plots.into_iter().map(|(caption, plot)| Drawing::column([heading("", caption), plot], 4));
    Drawing::column([heading(visible(sentence), remark)].into_iter().chain(plots), 18)
}

fn heading(title: &str, remark: &str) -> Drawing {
    let lines =
        [(title, Font::TITLE), (remark, Font::REMARK)].into_iter().filter(|(text, _)| !text.is_empty());
    Drawing::column(lines.map(|(text, font)| Drawing::of_text(&wrap(&shortened(text, 1000), 100), font)), 2)
}
