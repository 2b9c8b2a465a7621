//! Tables that run over pages, and attribute-value matrices.

use rustc_hash::FxHashSet;

use super::text::{escape, lines};
use crate::parser::Reported;
use crate::render::avm;
use crate::render::pictures::Grid;
use crate::render::pictures::svg::matrix;
use crate::render::text::style::{width, wrap};

/// About how many characters of the small font go on a line.
const LINE: usize = 100;
/// What the space between two columns takes of that.
const GUTTER: usize = 3;
const MOST_IN_A_ROW: usize = 4;
const NARROWEST: usize = 6;
/// TeX nests only so many groups, and measures only so large a box.
const DEEPEST: usize = 12;
const LARGEST: i32 = 6000;

pub(super) fn table(grid: &Grid) -> String {
    if grid.columns() == 0 {
        return String::new();
    }
    let mut out = String::from("\\makeroom\n");
    if !grid.caption.is_empty() {
        out += &format!("\\subsection*{{{}}}\n", escape(&grid.caption));
    }
    let natural: Vec<usize> = (0..grid.columns()).map(|column| natural_width(grid, column)).collect();
    let most = widest_that_fits(&natural);
    let is_paragraph =
        |column: usize| natural[column] > most || cells(grid, column).any(|cell| cell.contains('\n'));
    let paragraphs: Vec<bool> = (0..natural.len()).map(is_paragraph).collect();
    let kind = |column: usize| match natural[column].min(most) as f64 / LINE as f64 {
        share if paragraphs[column] => {
            format!(">{{\\raggedright\\arraybackslash}}p{{{share:.2}\\linewidth}}")
        }
        _ if grid.is_numeric(column) => "r".to_owned(),
        _ => "l".to_owned(),
    };
    let row = |cells: &[String]| {
        let cells = cells.iter().map(|cell| match cell.as_str() {
            "" => String::new(),
            cell if width(cell) > most => lines(&breakable(cell), "\\leavevmode\\newline "),
            cell => lines(cell, "\\leavevmode\\newline "),
        });
        cells.collect::<Vec<_>>().join(" & ")
            + if paragraphs.contains(&true) { " \\\\ \\addlinespace[3pt]\n" } else { " \\\\\n" }
    };
    out += &format!(
        "{{\\small\n\\begin{{longtable}}[l]{{@{{}}{}@{{}}}}\n",
        (0..natural.len()).map(kind).collect::<String>()
    );
    out += &format!("\\toprule\n{}\\midrule\n", row(&grid.head));
    out.extend(grid.rows.iter().map(|cells| row(cells)));
    out + "\\bottomrule\n\\end{longtable}}\n\n"
}

/// Lets a long run without spaces break after its punctuation.
fn breakable(text: &str) -> String {
    let (mut out, mut run) = (String::new(), 0);
    for c in text.chars() {
        out.push(c);
        run = if c.is_whitespace() { 0 } else { run + 1 };
        if run >= 10 && matches!(c, '(' | ',' | '>' | '/' | ':' | '_') {
            out.push('\u{200b}');
            run = 0;
        }
    }
    out
}

fn cells(grid: &Grid, column: usize) -> impl Iterator<Item = &String> {
    [&grid.head].into_iter().chain(&grid.rows).filter_map(move |row| row.get(column))
}

fn natural_width(grid: &Grid, column: usize) -> usize {
    cells(grid, column).flat_map(|cell| cell.lines()).map(width).max().unwrap_or(0) * 9 / 8 + 1
}

/// The width to which the wide columns must be cut for the table to fit.
fn widest_that_fits(natural: &[usize]) -> usize {
    let fits =
        |&most: &usize| natural.iter().map(|&width| width.min(most) + GUTTER).sum::<usize>() <= LINE + GUTTER;
    (NARROWEST..=LINE).rev().find(fits).unwrap_or(NARROWEST)
}

pub(super) fn report(name: &str, value: &Reported) -> String {
    let size = matrix::draw(value);
    if matrix::has_record(value) && size.width.max(size.height) <= LARGEST {
        format!(
            "\\fit{{\\textbf{{{}}}\\quad ${}$}}\n\n",
            escape(name),
            math(value, 0, &mut FxHashSet::default())
        )
    } else {
        format!("\\textbf{{{}}}\\quad {}\n\n", escape(name), lines(&plain(value), "\\leavevmode\\newline "))
    }
}

fn plain(value: &Reported) -> String {
    if let Reported::Text(text) = value { text.clone() } else { avm::inline(value) }
}

/// A shared record is written once, and `written` holds the tags of those that have been.
fn math(value: &Reported, depth: usize, written: &mut FxHashSet<usize>) -> String {
    let boxed = |tag: usize| format!("\\fbox{{\\scriptsize {tag}}}\\,");
    let indent = "  ".repeat(depth + 1);
    let array = |[left, right]: [&str; 2], columns: &str, rows: Vec<String>| {
        let rows = rows.join(&format!(" \\\\ \\noalign{{\\vskip2pt}}\n{indent}"));
        format!(
            "\\left{left}\\begin{{array}}{{@{{\\,}}{columns}@{{\\,}}}}\n{indent}{rows}\\end{{array}}\\right{right}"
        )
    };
    match value {
        Reported::Record { tag: Some(tag), .. } if written.contains(tag) => boxed(*tag),
        Reported::Record { tag, features } if depth < DEEPEST => {
            written.extend(*tag);
            let row = |(name, value): &(String, Reported)| {
                format!("\\mbox{{\\scshape {}}} & {}", escape(name), math(value, depth + 1, written))
            };
            tag.map(boxed).unwrap_or_default() + &array(["[", "]"], "ll", features.iter().map(row).collect())
        }
        Reported::List(values) if depth == 0 && values.len() <= MOST_IN_A_ROW => {
            let parts: Vec<_> = values.iter().map(|value| math(value, depth + 1, written)).collect();
            format!("\\left\\langle {}\\right\\rangle", parts.join(",\\;\n"))
        }
        Reported::List(values) if depth < DEEPEST && matrix::has_record(value) => array(
            ["\\langle", "\\rangle"],
            "l",
            values.iter().map(|value| math(value, depth + 1, written)).collect(),
        ),
        _ => match lines(&wrap(&plain(value), 70), "\\\\") {
            text if text.contains("\\\\") => {
                format!("\\begin{{tabular}}{{@{{}}l@{{}}}}{text}\\end{{tabular}}")
            }
            text => format!("\\mbox{{{text}}}"),
        },
    }
}
