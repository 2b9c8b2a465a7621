//! Several systems' results on one sentence, for a person.

use super::style::{Paint, Style, counted, printable, wrap};
use super::{explanation, heading, paragraphs, rejection, status_paint, tree, trees_and_reports};
use crate::parser::{Outcome, Status};
use crate::render::surprisal;
use crate::render::table::{Align, Cell, Table};
use crate::study::agreement::{Chain, Finding};
use crate::study::compare::{Comparison, Group, Standing, steps_by_word};

/// Proofs side by side are no narrower than this, even if the lines then overflow.
const NARROWEST_PROOF: usize = 30;
const WIDEST_PROOF: usize = 100;

/// `with_trees` adds each system's own trees and reports.
pub(crate) fn comparison(comparison: &Comparison, with_trees: bool, style: Style) -> String {
    let mut parts =
        vec![heading(&comparison.sentence, style), figures(comparison, style), findings(comparison, style)];
    parts.extend(surprisal::beside_backtracking(comparison).map(|grid| surprisal::table(&grid, style)));
    for difference in comparison.differences() {
        let label = |index: usize| printable(&comparison.results[index].label);
        let (found_by, lacking) = (label(difference.found_by), label(difference.lacking));
        let tree = tree::tree(&difference.tree, style);
        parts.push(match &difference.meaning {
            Some(meaning) => format!(
                "{found_by} found this reading, and {lacking} did not: {}\n{tree}",
                printable(meaning)
            ),
            None => format!("{found_by} found this tree, and {lacking} did not:\n{tree}"),
        });
    }
    for result in comparison.results.iter().filter(|_| with_trees) {
        let own =
            paragraphs([explanation(&result.outcome, style), trees_and_reports(&result.outcome, style)]);
        if !own.is_empty() {
            parts.push(heading(&result.label, style) + &own);
        }
    }
    if comparison.results.iter().any(|result| result.outcome.trace.is_some()) {
        parts.push(proofs(comparison, style));
    }
    paragraphs(parts)
}

fn figures(comparison: &Comparison, style: Style) -> String {
    let (left, right) = (|heading| (heading, Align::Left), |heading| (heading, Align::Right));
    let mut table = Table::new(&[
        left("system"),
        left("verdict"),
        right("count"),
        right("items"),
        right("inferences"),
        right("proof length"),
        left("backtracking"),
    ]);
    for Standing { label, outcome, error } in &comparison.results {
        table.row([
            Cell::new(label),
            Cell::painted(
                status_paint(outcome.status),
                if error.is_some() { "error" } else { outcome.status.name() },
            ),
            Cell::new(outcome.count.as_deref().unwrap_or("-")),
            Cell::new(outcome.items),
            Cell::new(outcome.inferences),
            Cell::new(outcome.proof_length.map_or("-".to_owned(), |length| length.to_string())),
            Cell::new(backtracking(outcome)),
        ]);
    }
    table.render(style)
}

pub(in crate::render) fn backtracking(outcome: &Outcome) -> String {
    match outcome.backtracks.as_deref() {
        None => "-".to_owned(),
        Some([]) => "none".to_owned(),
        Some(backtracks) => {
            let each = backtracks.iter().map(|undone| {
                let word = outcome.words.get(undone.word.wrapping_sub(1)).map_or("", String::as_str);
                format!("{} at word {}, “{word}”", counted(undone.steps, "step"), undone.word)
            });
            each.collect::<Vec<_>>().join("\n")
        }
    }
}

pub(in crate::render) fn findings(comparison: &Comparison, style: Style) -> String {
    let mut out = match comparison.agree() {
        Some(true) => style.paint(Paint::Good, "The systems agree."),
        Some(false) if comparison.same_verdict() => style.paint(Paint::Bad, "The systems disagree."),
        Some(false) => style.paint(Paint::Bad, "The systems disagree on the verdict."),
        None if comparison.is_cut_short() => {
            style.paint(Paint::Warning, "Not known whether the systems agree: a search was cut short.")
        }
        None => style.paint(Paint::Warning, "Not known whether the systems agree."),
    } + "\n";
    for group in &comparison.groups {
        out += &finding(comparison, group);
    }
    for Standing { label, outcome, .. } in &comparison.results {
        if outcome.status == Status::Rejected {
            out += &format!("{}: {}\n", printable(label), rejection(outcome));
        }
    }
    paragraphs([out].into_iter().chain(comparison.chains.iter().map(|own| chain(comparison, own, style))))
}

fn chain(comparison: &Comparison, chain: &Chain, style: Style) -> String {
    let [from, to] = chain.systems.map(|index| printable(&comparison.results[index].label));
    let mut table = Table::new(&[("", Align::Left), ("", Align::Left)]);
    table.row([Cell::new(""), Cell::new(&chain.from)]);
    let unlisted = [("many laws".to_owned(), chain.to.clone())];
    for (law, form) in if chain.steps.is_empty() { &unlisted[..] } else { &chain.steps } {
        table.row([Cell::new(format!("by {law}")), Cell::new(form)]);
    }
    format!("From {from} to {to}:\n{}", table.render(style))
}

fn finding(comparison: &Comparison, group: &Group) -> String {
    let labels: Vec<_> =
        group.members.iter().map(|&index| printable(&comparison.results[index].label)).collect();
    let Some((last, others)) = labels.split_last() else { return String::new() };
    let finding = match &group.finding {
        Finding::SameTrees(0) | Finding::SameReadings(0) => return String::new(),
        Finding::SameTrees(1) => "found the same tree".to_owned(),
        Finding::SameTrees(count) => format!("found the same {count} trees"),
        Finding::SameTreesSoFar(count) => {
            format!("found the same {}, in all the proofs that were tried", counted(count, "tree"))
        }
        Finding::SameFirstTree => {
            "found the same tree, where the search stopped at the first proof".to_owned()
        }
        Finding::SameCounts => "have no count that differs; there are too many trees to compare".to_owned(),
        Finding::DifferentCounts => "have different counts; there are too many trees to compare".to_owned(),
        Finding::CountsAlone(are_equal) => {
            let counts = if *are_equal { "the same count" } else { "different counts" };
            format!("have {counts}; a system without tree templates has no trees to compare")
        }
        Finding::SameReadings(1) => "found the same reading".to_owned(),
        Finding::SameReadings(count) => format!("found the same {count} readings"),
        Finding::TooManyReadings => "have too many trees for their readings to be compared".to_owned(),
        Finding::NotShownEqual(difference) => {
            let value = difference.meaning.clone().unwrap_or_else(|| difference.tree.to_string());
            format!(
                "have readings that are not shown equal, such as {}: the laws' budget ran out",
                printable(&value)
            )
        }
        Finding::DifferentTrees(difference) if difference.meaning.is_some() => {
            "did not find the same readings".to_owned()
        }
        Finding::DifferentTrees(_) => "did not find the same trees".to_owned(),
    };
    format!("{} and {last} {finding}.\n", others.join(", "))
}

/// A row for each word, holding the steps that each system takes from that word to the next.
fn proofs(comparison: &Comparison, style: Style) -> String {
    let results = &comparison.results;
    let columns = (style.columns.saturating_sub(12) / results.len()).saturating_sub(2);
    let columns = columns.clamp(NARROWEST_PROOF, WIDEST_PROOF);
    let labels: Vec<String> = results.iter().map(|result| wrap(&result.label, columns)).collect();
    let headings = ["word"].into_iter().chain(labels.iter().map(String::as_str));
    let mut table = Table::new(&headings.map(|heading| (heading, Align::Left)).collect::<Vec<_>>());
    let stretches: Vec<_> = results.iter().map(|result| steps_by_word(&result.outcome)).collect();
    let words = results.iter().map(|result| &result.outcome.words).rev().max_by_key(|words| words.len());
    let words = [""].into_iter().chain(words.into_iter().flatten().map(String::as_str));
    for (passed, word) in words.enumerate() {
        let cells = stretches.iter().map(|proof| {
            let steps = proof.get(passed).into_iter().flatten().map(|(number, step)| {
                let text = format!("{}. {}: {}", number + 1, step.rule, step.item.replace('\n', "\n  "));
                wrap(&text, columns)
            });
            steps.collect::<Vec<_>>().join("\n")
        });
        let cells: Vec<String> = cells.collect();
        if passed > 0 || cells.iter().any(|cell| !cell.is_empty()) {
            table.row([]);
            table.row([Cell::painted(Paint::Word, word)].into_iter().chain(cells.iter().map(Cell::new)));
        }
    }
    table.render(style)
}
