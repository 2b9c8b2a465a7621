//! Metrics as SVG, LaTeX and HTML.

use super::{rankings, tally, title, verdicts};
use crate::render::pictures::{self, Derivation, Grid, Picture};
use crate::study::metrics::{Contrasts, Measured, WordLoad};

pub(crate) fn measured(picture: Picture, trees: &[Measured]) -> String {
    // The plot has room for one measure of load, so it shows the first.
    let load = |word: &WordLoad| Some((word.word.clone(), word.measures.first()?.1.whole()?));
    let derivations = trees.iter().map(|tree| Derivation {
        title: if trees.len() == 1 { tree.name.clone() } else { title(tree) },
        tree: &tree.tree,
        metrics: tree.metrics.iter().map(|(name, score)| (name.clone(), score.to_string())).collect(),
        load: tree.load.iter().filter_map(load).collect(),
    });
    let heading = match trees {
        [first, rest @ ..] if rest.iter().all(|tree| tree.name == first.name) => &first.name,
        _ => "Memory metrics",
    };
    pictures::derivations(picture, heading, &derivations.collect::<Vec<_>>())
}

pub(crate) fn contrasts(picture: Picture, files: &[Contrasts]) -> String {
    let grids = files.iter().flat_map(|file| {
        let mut rows = verdicts(file);
        let table = Grid { caption: file.file.clone(), head: rows.remove(0), rows };
        let rows = rankings(file).map(|ranking| vec![ranking]).collect();
        [table, Grid { caption: tally(file), head: vec!["viable metric".to_owned()], rows }]
    });
    pictures::tables(picture, "Predictions of the memory metrics", &grids.collect::<Vec<_>>())
}
