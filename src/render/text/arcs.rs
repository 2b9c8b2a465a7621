//! Dependency trees as text: arcs over the sentence if they fit, else a table.

use super::style::{Paint, Style, printable, width};
use crate::forest::Dependency;
use crate::render::arcs::ArcLayout;
use crate::render::table::{Align, Cell, Table};

const UP: usize = 1;
const DOWN: usize = 2;
const LEFT: usize = 4;
const RIGHT: usize = 8;
/// By the sum of the directions in which a line leaves the cell.
const LINES: [char; 16] = [' ', '│', '│', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];

pub(in crate::render) fn tree(words: &[Dependency], style: Style) -> String {
    let room = |text: &str| width(&printable(text));
    let layout = ArcLayout::new(words, |word| room(word).max(3) + 1, |label| room(label) + 4);
    if layout.width > style.columns {
        return table(words, style);
    }
    // Row 0 is just above the words, and row `n` has the arcs of level `n`.
    let mut cells = vec![vec![0; layout.width + 1]; layout.levels + 1];
    let mut texts = vec![vec![]; layout.levels + 1];
    for arc in &layout.arcs {
        let (from, to) = layout.ends(arc, 1);
        let (left, right) = (from.min(to), from.max(to));
        for column in left..right {
            cells[arc.level][column] |= RIGHT;
            cells[arc.level][column + 1] |= LEFT;
        }
        for (row, column) in (0..arc.level).flat_map(|row| [(row, from), (row, to)]) {
            cells[row][column] |= UP;
            cells[row + 1][column] |= DOWN;
        }
        texts[0].push((to, "↓".to_owned()));
        texts[arc.level]
            .push(((left + right).div_ceil(2), printable(&words[arc.dependent].relation).into_owned()));
    }
    let mut lines: Vec<_> =
        cells.iter().zip(texts).rev().map(|(cells, texts)| line(cells, texts, Paint::Plain, style)).collect();
    let sentence =
        layout.centres.iter().zip(words).map(|(&centre, word)| (centre, printable(&word.word).into_owned()));
    lines.push(line(&vec![0; layout.width + 1], sentence.collect(), Paint::Word, style));
    let margin = lines.iter().map(|line| line.len() - line.trim_start_matches(' ').len()).min().unwrap_or(0);
    lines.iter().map(|line| line[margin..].trim_end().to_owned() + "\n").collect()
}

/// The cells, with each text written over those around its middle.
fn line(cells: &[usize], mut texts: Vec<(usize, String)>, paint: Paint, style: Style) -> String {
    let drawn = |from: usize, to: usize| {
        let lines: String = cells.iter().take(to).skip(from).map(|&cell| LINES[cell]).collect();
        let inside = lines.trim();
        if inside.is_empty() { lines } else { lines.replacen(inside, &style.paint(Paint::Faint, inside), 1) }
    };
    texts.sort_unstable();
    let (mut line, mut column) = (String::new(), 0);
    for (middle, text) in texts {
        let start = middle.saturating_sub(width(&text) / 2).max(column);
        line += &(drawn(column, start) + &style.paint(paint, &text));
        column = start + width(&text);
    }
    line + &drawn(column, cells.len())
}

fn table(words: &[Dependency], style: Style) -> String {
    let columns =
        [("", Align::Right), ("word", Align::Left), ("head", Align::Right), ("relation", Align::Left)];
    let mut table = Table::new(&columns);
    for (number, Dependency { word, head, relation }) in (1usize..).zip(words) {
        table.row([
            Cell::new(number),
            Cell::painted(Paint::Word, word),
            Cell::new(head),
            Cell::new(relation),
        ]);
    }
    table.render(style)
}
