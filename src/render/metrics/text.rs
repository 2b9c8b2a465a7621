//! Metrics for a person.

use super::{columns, named, rankings, tally, title};
use crate::render::table::{Align, Cell, Table};
use crate::render::text::style::{Paint, Style, printable, wrap};
use crate::render::text::{heading, paragraphs, tree};
use crate::study::metrics::{Contrasts, Measured, Score, Verdict};

pub(crate) fn measured(measured: &Measured, style: Style) -> String {
    paragraphs([
        heading(&title(measured), style),
        tree::tree(&measured.tree, style),
        metrics(&measured.metrics, style),
        load(measured, style),
        notes(&measured.notes, style),
    ])
}

/// Where several metrics' names end in the same `_X`, that ending is a column.
fn metrics(metrics: &[(String, Score)], style: Style) -> String {
    let ending = |name: &str| name.rfind('_').filter(|&at| named(metrics, &name[..at]).is_some());
    let (mut stems, mut endings) = (Vec::new(), vec![""]);
    for (name, _) in metrics {
        match ending(name).filter(|&at| ending(&name[..at]).is_none()) {
            Some(at) if endings.contains(&&name[at..]) => {}
            Some(at) => endings.push(&name[at..]),
            None => stems.push(name.as_str()),
        }
    }
    let headings = ["metric", "value"].into_iter().chain(endings[1..].iter().copied());
    let mut table = Table::new(&headings.map(|heading| (heading, Align::Left)).collect::<Vec<_>>());
    let room = style.columns.saturating_sub(8) / endings.len();
    for stem in stems {
        let cells = endings.iter().map(|ending| named(metrics, &format!("{stem}{ending}")));
        let cells = cells.map(|score| {
            score.map_or_else(Cell::default, |score| Cell::new(wrap(&score.to_string(), room.max(14) - 2)))
        });
        table.row(std::iter::once(Cell::new(stem)).chain(cells));
    }
    table.render(style)
}

fn load(measured: &Measured, style: Style) -> String {
    let measures = columns(measured.load.iter().map(|word| &word.measures));
    if measures.is_empty() {
        return String::new();
    }
    let headings = measures.iter().map(|&measure| (measure, Align::Right));
    let mut table = Table::new(&std::iter::once(("word", Align::Left)).chain(headings).collect::<Vec<_>>());
    for word in &measured.load {
        let cells = measures
            .iter()
            .map(|measure| named(&word.measures, measure).map_or_else(Cell::default, Cell::new));
        table.row(std::iter::once(Cell::painted(Paint::Word, &word.word)).chain(cells));
    }
    table.render(style)
}

fn notes(notes: &[String], style: Style) -> String {
    notes.iter().map(|note| wrap(&format!("note: {}", printable(note)), style.columns) + "\n").collect()
}

pub(crate) fn contrasts(contrasts: &Contrasts, style: Style) -> String {
    let headings = std::iter::once("metric").chain(contrasts.names.iter().map(String::as_str));
    let mut table = Table::new(&headings.map(|heading| (heading, Align::Left)).collect::<Vec<_>>());
    for (metric, verdicts) in &contrasts.table {
        let cells = verdicts.iter().map(|verdict| {
            let paint = match verdict {
                Verdict::Right => Paint::Good,
                Verdict::Tie => Paint::Faint,
                Verdict::Wrong => Paint::Bad,
            };
            Cell::painted(paint, verdict.name())
        });
        table.row(std::iter::once(Cell::new(metric)).chain(cells));
    }
    let viable: String = rankings(contrasts).map(|ranking| format!("  {}\n", printable(&ranking))).collect();
    paragraphs([
        heading(&contrasts.file, style),
        table.render(style),
        format!("{}\n{viable}", tally(contrasts)),
        notes(&contrasts.notes, style),
    ])
}
