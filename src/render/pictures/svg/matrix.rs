//! Reported values, with records as attribute-value matrices.

use rustc_hash::FxHashSet;

use super::drawing::{Anchor, BLUE, Drawing, Font, GREY, INK};
use crate::parser::Reported;
use crate::render::avm;
use crate::render::pictures::markup::shortened;
use crate::render::text::style::wrap;

const WIDEST_ROW: i64 = 480;
const FEATURE: Font = Font { size: 13, colour: GREY, is_italic: false };

pub(crate) fn draw(value: &Reported) -> Drawing {
    part(value, &mut FxHashSet::default())
}

/// Whether the value needs more than a run of text.
pub(crate) fn has_record(value: &Reported) -> bool {
    match value {
        Reported::Record { .. } => true,
        Reported::List(values) => values.iter().any(has_record),
        _ => false,
    }
}

/// A shared record is drawn once, and `drawn` holds the tags of those that have been.
fn part(value: &Reported, drawn: &mut FxHashSet<usize>) -> Drawing {
    match value {
        Reported::Record { tag: Some(tag), .. } if !drawn.insert(*tag) => boxed(*tag),
        Reported::Record { tag, features } => {
            let rows = features.iter().map(|(name, value)| (name.as_str(), part(value, drawn)));
            let matrix = enclosed(&pairs(rows.collect(), 3), square_bracket);
            let Some(tag) = tag.map(boxed) else { return matrix };
            let mut whole = Drawing::default();
            whole.place(&tag, (0, (matrix.height - tag.height) / 2));
            whole.place(&matrix, (tag.width + 4, 0));
            whole
        }
        Reported::List(values) if has_record(value) => {
            let parts: Vec<_> = values.iter().map(|value| part(value, drawn)).collect();
            let fits = parts.iter().map(|part| i64::from(part.width)).sum::<i64>() <= WIDEST_ROW;
            enclosed(&if fits { Drawing::row(parts, 6) } else { Drawing::column(parts, 5) }, angle_bracket)
        }
        Reported::Text(text) => plain(text),
        _ => plain(&avm::inline(value)),
    }
}

fn plain(text: &str) -> Drawing {
    Drawing::of_text(&wrap(&shortened(text, 4000), 70), Font::PLAIN)
}

/// Names in one column, each level with the middle of its value.
pub(super) fn pairs(rows: Vec<(&str, Drawing)>, gap: i32) -> Drawing {
    let indent = rows.iter().map(|(name, _)| FEATURE.width(name)).max().unwrap_or(0) + 12;
    let row = |(name, value): (&str, Drawing)| {
        let mut row = Drawing::new(0, FEATURE.height(name));
        row.place(&value, (indent, 0));
        row.text((0, (row.height - FEATURE.height(name) + 1) / 2), Anchor::Start, name, FEATURE);
        row
    };
    Drawing::column(rows.into_iter().map(row), gap)
}

fn boxed(tag: usize) -> Drawing {
    let (tag, font) = (tag.to_string(), Font { colour: BLUE, ..Font::SMALL });
    let width = font.width(&tag) + 7;
    let mut drawing = Drawing::new(width + 1, 18);
    drawing.stroke(&format!("M.5 2.5h{width}v13H.5z"), BLUE, "");
    drawing.text((width / 2 + 1, 2), Anchor::Middle, &tag, font);
    drawing
}

/// `bracket` gives the path of one at `x`, whose arms point `inward`.
fn enclosed(inner: &Drawing, bracket: fn(f64, i32, i32) -> String) -> Drawing {
    let mut drawing = Drawing::new(inner.width + 16, inner.height.max(14) + 6);
    drawing.place(inner, (8, 3));
    let height = drawing.height - 1;
    drawing.stroke(
        &(bracket(0.5, 5, height) + &bracket(f64::from(drawing.width) - 0.5, -5, height)),
        INK,
        "",
    );
    drawing
}

fn square_bracket(x: f64, inward: i32, height: i32) -> String {
    format!("M{x} .5m{inward} 0H{x}v{height}h{inward}")
}

fn angle_bracket(x: f64, inward: i32, height: i32) -> String {
    format!("M{x} .5m{inward} 0L{x} {}l{inward} {0}", height / 2)
}
