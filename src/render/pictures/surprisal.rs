//! Surprisal and entropy reduction, as bars over the words.

use super::svg::{self, Drawing, plot};
use super::{Part, Picture, html};
use crate::parser::Surprisal;
use crate::render::surprisal::{grid, rounded, verdict};

impl Picture {
    /// As SVG, or else as HTML. `fault` is what stopped the sentence, if anything.
    pub(crate) fn surprisal(self, result: &Surprisal, fault: Option<&str>) -> Part {
        let verdict = fault.map_or_else(|| verdict(result, 2), |fault| format!("error: {fault}"));
        let remark = format!("{}, {verdict}", result.system);
        let measures = [
            ("Surprisal, in bits", &result.surprisal),
            ("Entropy reduction, in bits", &result.entropy_reduction),
        ];
        let plots = measures.into_iter().filter(|(_, values)| !values.is_empty()).map(|(caption, values)| {
            let bars = result
                .words
                .iter()
                .zip(values)
                .map(|(word, &value)| (word.as_str(), value.unwrap_or(0.0), rounded(value, 2)));
            (caption, plot::bars(&bars.collect::<Vec<_>>()))
        });
        let plots: Vec<(&str, Drawing)> = plots.collect();
        match self {
            Self::Svg => Part::Drawn(svg::plots(&result.sentence, &remark, plots)),
            _ => Part::Written {
                title: result.sentence.clone(),
                source: html::plots(&result.sentence, &remark, &plots, &grid(result, 2)),
            },
        }
    }
}
