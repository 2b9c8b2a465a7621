//! A dependency tree, as arcs over its sentence.

use super::drawing::{Anchor, Drawing, Font, GREY};
use crate::forest::Dependency;
use crate::render::arcs::ArcLayout;
use crate::render::pictures::markup::{shortened, visible};
use crate::render::text::style::printable;

/// The height of one level of arcs.
pub(in crate::render::pictures) const LEVEL: usize = 22;
/// How far from a word's middle its arcs leave.
pub(in crate::render::pictures) const ASIDE: usize = 6;
const CORNER: i32 = 6;

pub(in crate::render::pictures) fn label(text: &str) -> String {
    printable(&shortened(visible(text), 60)).into_owned()
}

pub(in crate::render::pictures) fn layout(words: &[Dependency]) -> ArcLayout {
    let room = |font: Font, margin| move |text: &str| font.width(&label(text)) as usize + margin;
    ArcLayout::new(words, room(Font::WORD, 22), room(Font::SMALL, 26))
}

pub(super) fn draw(words: &[Dependency]) -> Drawing {
    let layout = layout(words);
    let floor = (layout.levels * LEVEL) as i32 + Font::SMALL.line_height() + 2;
    let mut drawing = Drawing::new(layout.width as i32, floor + Font::WORD.line_height() + 6);
    for arc in &layout.arcs {
        let (from, to) = layout.ends(arc, ASIDE);
        let (from, to, top) = (from as i32, to as i32, floor - (arc.level * LEVEL) as i32);
        let turn = CORNER * (to - from).signum();
        let path = match arc.head {
            None => format!("M{to} {top}V{}", floor - 5),
            Some(_) => format!(
                "M{from} {floor}V{}q0 -{CORNER} {turn} -{CORNER}H{}q{turn} 0 {turn} {CORNER}V{}",
                top + CORNER,
                to - turn,
                floor - 5
            ),
        };
        drawing.stroke(&path, GREY, " class=\"arc\"");
        drawing.add(format_args!("<path d=\"M{to} {floor}l-3.5 -8h7z\" fill=\"{GREY}\"/>"));
        let above = ((from + to) / 2, top - Font::SMALL.line_height());
        drawing.text(above, Anchor::Middle, &label(&words[arc.dependent].relation), Font::SMALL);
    }
    for (&centre, word) in layout.centres.iter().zip(words) {
        drawing.text((centre as i32, floor + 2), Anchor::Middle, &label(&word.word), Font::WORD);
    }
    drawing
}
