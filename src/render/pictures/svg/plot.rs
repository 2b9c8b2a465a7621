//! A number for each word, as bars.

use super::drawing::{Anchor, BLUE, Drawing, Font, GREY, INK, RED};
use crate::render::pictures::markup::{shortened, visible};

const TALLEST: i32 = 110;
const BAR: i32 = 22;

pub(crate) fn draw(load: &[(String, i64)]) -> Drawing {
    bars(&load.iter().map(|(word, load)| (word.as_str(), *load as f64, load.to_string())).collect::<Vec<_>>())
}

/// Each word with its value, and that value as it is written. The highest bars stand out.
pub(crate) fn bars(values: &[(&str, f64, String)]) -> Drawing {
    let Some(peak) = values.iter().map(|(_, value, _)| *value).reduce(f64::max) else {
        return Drawing::default();
    };
    let (figure, word_font) = (Font { colour: INK, ..Font::REMARK }, Font { size: 13, ..Font::WORD });
    let base = TALLEST + figure.line_height() + 2;
    let mut drawing = Drawing::new(0, base + word_font.line_height() + 6);
    for (word, value, written) in values {
        let word = shortened(visible(word), 30);
        let slot = word_font.width(&word).max(figure.width(written)).max(BAR) + 12;
        let middle = drawing.width + slot / 2;
        let height = (f64::from(TALLEST) * value.max(0.0) / peak.max(1.0)) as i32;
        let colour = if peak - value < 1e-9 { RED } else { BLUE };
        drawing.rectangle((middle - BAR / 2, base - height), (BAR, height), colour);
        drawing.text((middle, base - height - figure.line_height() - 1), Anchor::Middle, written, figure);
        drawing.text((middle, base + 4), Anchor::Middle, &word, word_font);
        drawing.width += slot;
    }
    drawing.stroke(&format!("M0 {base}.5H{}", drawing.width), GREY, "");
    drawing
}
