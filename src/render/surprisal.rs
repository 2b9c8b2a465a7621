//! Word-by-word figures, as text, JSON and CSV.

use super::pictures::Grid;
use super::table::{Align, Cell, Table};
use super::text::status_paint;
use super::text::style::{Paint, Style, printable};
use crate::parser::{LEAK, NextWord, Status, Surprisal};
use crate::study::compare::Comparison;

/// A bar has two marks for each bit, unless the longest would then have more than this.
const LONGEST_BAR: f64 = 30.0;

/// With this many decimals, and no sign on a zero. Suites pin this text, so a value within rounding
/// error of a half goes the same way whichever side it fell on.
pub(crate) fn rounded(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(
        || "-".to_owned(),
        |value| {
            let scale = 10f64.powi(decimals as i32);
            format!("{:.decimals$}", (value * scale + 1e-6).round() / scale + 0.0)
        },
    )
}

/// The verdict, with the sentence's probability or the reason that it has none.
pub(crate) fn verdict(result: &Surprisal, decimals: usize) -> String {
    match (result.status, result.impossible_at) {
        (Status::Limit, _) => "the search was cut short".to_owned(),
        (_, Some(number)) => {
            let word = &result.words[number - 1];
            let why = if result.unknown_words.contains(word) {
                "is not in the grammar"
            } else {
                "is impossible here"
            };
            format!("word {number}, “{}”, {why}", printable(word))
        }
        (Status::Rejected, _) => "the sentence cannot end here".to_owned(),
        _ => {
            let total = result.log2_prefix.first().copied().flatten().map_or(0.0, f64::exp2);
            let bits = result.log2_probability.unwrap_or(f64::NEG_INFINITY);
            super::text::weight(bits, total <= 1.0 + LEAK, decimals)
        }
    }
}

fn next_words(next: &[NextWord]) -> String {
    let each = next.iter().map(|next| {
        format!("{} {}", next.word.as_deref().unwrap_or("(end)"), rounded(Some(next.probability), 3))
    });
    each.collect::<Vec<_>>().join(", ")
}

/// A row for each word, after one for the start if that has anything to show.
pub(crate) fn grid(result: &Surprisal, decimals: usize) -> Grid {
    let (has_entropy, has_next) = (!result.entropy.is_empty(), !result.next.is_empty());
    let mut head = vec!["word", "surprisal"];
    head.extend(has_entropy.then_some(["entropy", "reduction"]).into_iter().flatten());
    let classes = result.classes.as_ref().filter(|classes| classes.iter().any(Option::is_some));
    head.extend(classes.map(|_| "class"));
    head.extend(has_next.then_some("next"));
    let row = |passed: usize| {
        let of_word = |values: &[Option<f64>]| {
            passed.checked_sub(1).map_or_else(String::new, |at| rounded(values[at], decimals))
        };
        let mut row = vec![
            passed.checked_sub(1).map_or_else(String::new, |at| result.words[at].clone()),
            of_word(&result.surprisal),
        ];
        if has_entropy {
            row.extend([rounded(result.entropy[passed], decimals), of_word(&result.entropy_reduction)]);
        }
        row.extend(
            classes.map(|all| passed.checked_sub(1).and_then(|at| all[at].clone()).unwrap_or_default()),
        );
        row.extend(result.next.get(passed).map(|next| next_words(next)));
        row
    };
    let rows = (usize::from(!has_entropy && !has_next)..=result.words.len()).map(row).collect();
    Grid { caption: String::new(), head: head.into_iter().map(String::from).collect(), rows }
}

pub(crate) fn table(grid: &Grid, style: Style) -> String {
    let align = |(column, heading): (usize, &String)| {
        if column == 0 || matches!(heading.as_str(), "" | "class" | "next") {
            Align::Left
        } else {
            Align::Right
        }
    };
    let columns: Vec<_> =
        grid.head.iter().map(String::as_str).zip(grid.head.iter().enumerate().map(align)).collect();
    let mut table = Table::new(&columns);
    for row in &grid.rows {
        table.row([Cell::painted(Paint::Word, &row[0])].into_iter().chain(row[1..].iter().map(Cell::new)));
    }
    table.render(style)
}

pub(crate) fn text(result: &Surprisal, style: Style) -> String {
    let mut grid = grid(result, 2);
    let peak = result.surprisal.iter().flatten().fold(LONGEST_BAR / 2.0, |peak, &bits| bits.max(peak));
    let bars = result
        .surprisal
        .iter()
        .map(|bits| "█".repeat((bits.unwrap_or(0.0) / peak * LONGEST_BAR + 1e-6).round() as usize));
    let mut bars = bars.rev();
    grid.head.insert(2, String::new());
    grid.rows.iter_mut().rev().for_each(|row| row.insert(2, bars.next().unwrap_or_default()));
    let status = style.paint(status_paint(result.status), result.status.name());
    format!("{}{status}: {}\n", table(&grid, style), verdict(result, 2))
}

/// The columns of a CSV that only some have.
#[derive(Clone, Copy, Default)]
pub(crate) struct Columns {
    pub(crate) has_next: bool,
    pub(crate) has_classes: bool,
}

pub(crate) fn csv_head(Columns { has_next, has_classes }: Columns) -> String {
    let next = if has_next { ",next" } else { "" };
    let class = if has_classes { ",class" } else { "" };
    format!("sentence_id,position,word,surprisal,entropy,entropy_reduction,log2_prefix{next}{class}\n")
}

/// A row for each word. A value that does not exist is an empty field, which R reads as `NA`.
pub(crate) fn csv_rows(result: &Surprisal, id: usize, Columns { has_next, has_classes }: Columns) -> String {
    let mut writer = csv::Writer::from_writer(vec![]);
    let number = |values: &[Option<f64>], at: usize| {
        values.get(at).copied().flatten().map_or_else(String::new, |value| format!("{value:?}"))
    };
    for (at, word) in result.words.iter().enumerate() {
        let figures = [
            number(&result.surprisal, at),
            number(&result.entropy, at + 1),
            number(&result.entropy_reduction, at),
            number(&result.log2_prefix, at + 1),
        ];
        let next = has_next
            .then(|| csv_text(&result.next.get(at + 1).map(|next| next_words(next)).unwrap_or_default()));
        let class = result.classes.as_ref().and_then(|classes| classes[at].as_deref());
        let class = has_classes.then(|| csv_text(class.unwrap_or_default()));
        let row = [id.to_string(), (at + 1).to_string(), csv_text(word)]
            .into_iter()
            .chain(figures)
            .chain(next)
            .chain(class);
        writer.write_record(row).expect("rows of one length, in memory");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// For each word: each system's surprisal there, or the steps that it undid. `None` unless it was asked for.
pub(crate) fn beside_backtracking(comparison: &Comparison) -> Option<Grid> {
    let outcomes = || comparison.results.iter().map(|result| (&result.label, &result.outcome));
    outcomes().find(|(_, outcome)| outcome.surprisal.is_some())?;
    let words = outcomes().map(|(_, outcome)| &outcome.words).rev().max_by_key(|words| words.len())?;
    let rows = words.iter().map(|word| vec![word.clone()]).collect();
    let mut grid = Grid { caption: "Word by word".to_owned(), head: vec!["word".to_owned()], rows };
    let mut column = |heading: String, cell: &dyn Fn(usize) -> String| {
        grid.head.push(heading);
        grid.rows.iter_mut().enumerate().for_each(|(at, row)| row.push(cell(at)));
    };
    for (label, outcome) in outcomes() {
        if let Some(result) = &outcome.surprisal {
            column(format!("{label}\nsurprisal"), &|at| {
                rounded(result.surprisal.get(at).copied().flatten(), 2)
            });
        }
        if let Some(backtracks) = &outcome.backtracks {
            let undone = |at: usize| {
                backtracks.iter().find(|undone| undone.word == at + 1).map_or(0, |undone| undone.steps)
            };
            column(format!("{label}\nsteps undone"), &|at| undone(at).to_string());
        }
    }
    Some(grid)
}

/// A spreadsheet would run text that starts like a formula. An affix such as `-ed` can do no harm.
fn csv_text(text: &str) -> String {
    let is_affix = text.starts_with('-') && text.chars().all(|c| c == '-' || c.is_alphabetic());
    if text.starts_with(['=', '+', '-', '@']) && !is_affix { format!("'{text}") } else { text.to_owned() }
}
