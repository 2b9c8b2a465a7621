//! What a suite pins, and how a change to it is shown.

use std::time::Duration;

use similar::{ChangeTag, TextDiff};

use super::paragraphs;
use super::style::{Paint, Style, printable};
use crate::parser::{Outcome, Step};
use crate::render::{surprisal, text};
use crate::study::case::Pin;

const PINNED_DECIMALS: usize = 4;

/// Users keep this text in files, so a change to its layout fails their suites.
/// It holds no figure that depends on how the engine plans its work.
pub(crate) fn snapshot(outcome: &Outcome, pins: &[Pin]) -> String {
    let style = Style::PLAIN;
    let head =
        text::heading(&outcome.sentence, style) + &text::verdict(outcome, style) + &text::backtracks(outcome);
    let sections = pins.iter().map(|pin| {
        let (name, body) = match pin {
            Pin::Trees => ("trees", text::trees(outcome, style)),
            Pin::Reports => ("reports", text::reports(outcome, style)),
            Pin::Explanation => ("explanation", text::explanation(outcome, style)),
            Pin::Trace => ("trace", text::trace(outcome, style)),
            Pin::Surprisal => {
                let grid = outcome.surprisal.as_ref().map(|result| surprisal::grid(result, PINNED_DECIMALS));
                ("surprisal", grid.map(|grid| surprisal::table(&grid, style)).unwrap_or_default())
            }
            Pin::Chart => ("chart", sorted_items(outcome.chart.as_deref().unwrap_or(&[]))),
        };
        if body.is_empty() { body } else { format!("## {name}\n{body}") }
    });
    paragraphs([head].into_iter().chain(sections))
}

/// By position and then by spelling: the order of derivation is an accident of the plan.
fn sorted_items(chart: &[Step]) -> String {
    let mut items: Vec<_> = chart.iter().map(|step| (step.position, &step.item)).collect();
    items.sort_unstable();
    let lines = items.into_iter().flat_map(|(_, item)| item.lines().enumerate());
    lines.map(|(at, line)| format!("{}{}\n", if at == 0 { "" } else { "  " }, printable(line))).collect()
}

/// The lines that differ, with a few around them.
pub(crate) fn diff(old: &str, new: &str, style: Style) -> String {
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old, new);
    let mut out = String::new();
    for hunk in diff.unified_diff().iter_hunks() {
        out += &format!("{}\n", style.paint(Paint::Faint, &hunk.header().to_string()));
        for change in hunk.iter_changes() {
            let (sign, paint) = match change.tag() {
                ChangeTag::Equal => (' ', Paint::Plain),
                ChangeTag::Delete => ('-', Paint::Bad),
                ChangeTag::Insert => ('+', Paint::Good),
            };
            let line = format!("{sign} {}", printable(change.value().trim_end()));
            out += &format!("{}\n", style.paint(paint, line.trim_end()));
        }
    }
    out
}
