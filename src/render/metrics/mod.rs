//! Measured trees and tables of contrasts, in each format.

pub(crate) mod data;
pub(crate) mod documents;
pub(crate) mod text;

use super::text::style::counted;
use crate::study::metrics::{Contrasts, Measured, Score};

fn title(measured: &Measured) -> String {
    match measured.derivation {
        Some(number) => format!("{} (derivation {number})", measured.name),
        None => measured.name.clone(),
    }
}

/// The names that occur in any row, in the order of their first use.
fn columns<'a>(rows: impl Iterator<Item = &'a Vec<(String, Score)>>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (name, _) in rows.flatten() {
        if !names.contains(&name.as_str()) {
            names.push(name.as_str());
        }
    }
    names
}

fn named<'a>(row: &'a [(String, Score)], name: &str) -> Option<&'a Score> {
    row.iter().find(|(own, _)| own == name).map(|(_, score)| score)
}

/// The table of verdicts, with its heading as the first row.
fn verdicts(contrasts: &Contrasts) -> Vec<Vec<String>> {
    let head = std::iter::once("metric".to_owned()).chain(contrasts.names.iter().cloned()).collect();
    let rows = contrasts.table.iter().map(|(metric, verdicts)| {
        std::iter::once(metric.clone()).chain(verdicts.iter().map(|verdict| verdict.name().into())).collect()
    });
    std::iter::once(head).chain(rows).collect()
}

fn rankings(contrasts: &Contrasts) -> impl Iterator<Item = String> {
    contrasts.viable().map(|ranking| ranking.join(" > "))
}

fn tally(contrasts: &Contrasts) -> String {
    let survivors = &contrasts.survivors;
    let all = format!(
        "Up to rank {}, every contrast is right under {} of {}.",
        survivors.rank,
        survivors.count,
        counted(&survivors.candidates, "metric"),
    );
    match survivors.minimal.len() {
        listed if survivors.count == listed.into() => all,
        listed => format!("{all} Those with no idle part ({listed}):"),
    }
}
