//! Tables that line up in a terminal, whatever the script.

use super::text::style::{Paint, Style, printable_lines, width};

/// A wider cell pushes its own row out, so that one giant does not pad every row.
const WIDEST_COLUMN: usize = 100;
const GAP: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Text, perhaps on several lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    text: String,
    paint: Paint,
}

impl Cell {
    pub(crate) fn new(text: impl ToString) -> Self {
        Self::painted(Paint::Plain, text)
    }

    pub(crate) fn painted(paint: Paint, text: impl ToString) -> Self {
        Self { text: printable_lines(&text.to_string()), paint }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    aligns: Vec<Align>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with these headings. If all are empty, it has no heading row.
    pub(crate) fn new(columns: &[(&str, Align)]) -> Self {
        let mut table = Self { aligns: columns.iter().map(|column| column.1).collect(), rows: Vec::new() };
        if columns.iter().any(|(heading, _)| !heading.is_empty()) {
            table.row(columns.iter().map(|(heading, _)| Cell::painted(Paint::Heading, heading)));
        }
        table
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.rows.push(cells.into_iter().take(self.aligns.len()).collect());
    }

    /// The table's lines, each ended by a line break and by no spaces.
    pub(crate) fn render(&self, style: Style) -> String {
        let mut widths = vec![0; self.aligns.len()];
        for row in &self.rows {
            for (widest, cell) in widths.iter_mut().zip(row) {
                let fitting = cell.text.lines().map(width).filter(|&width| width <= WIDEST_COLUMN);
                *widest = fitting.fold(*widest, usize::max);
            }
        }
        let mut out = String::new();
        for row in &self.rows {
            let cells: Vec<Vec<&str>> = row.iter().map(|cell| cell.text.lines().collect()).collect();
            for line in 0..cells.iter().map(Vec::len).fold(1, usize::max) {
                let mut owed = 0;
                for (column, lines) in cells.iter().enumerate() {
                    let text = lines.get(line).map_or("", |text| text.trim_end());
                    let slack = widths[column].saturating_sub(width(text));
                    let before = if self.aligns[column] == Align::Right { slack } else { 0 };
                    owed += before;
                    if !text.is_empty() {
                        out.extend(std::iter::repeat_n(' ', std::mem::take(&mut owed)));
                        out += &style.paint(row[column].paint, text);
                    }
                    owed += slack - before + GAP;
                }
                out.push('\n');
            }
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_with_wide_letters_accents_and_tall_cells() {
        let mut table = Table::new(&[("word", Align::Left), ("n", Align::Right), ("note", Align::Left)]);
        table.row(["太郎が", "1", "a\nb"].map(Cell::new));
        table.row(["cafe\u{301}", "20", ""].map(Cell::new));
        let expected = "word     n  note\n太郎が   1  a\n            b\ncafe\u{301}    20\n";
        assert_eq!(table.render(Style::PLAIN), expected);
    }

    #[test]
    fn one_giant_cell_does_not_pad_the_other_rows() {
        let mut table = Table::new(&[("", Align::Left), ("", Align::Left)]);
        table.row([Cell::new("x".repeat(500)), Cell::new("a")]);
        table.row(["y", "b"].map(Cell::new));
        assert!(table.render(Style::PLAIN).ends_with("x  a\ny  b\n"));
    }
}
