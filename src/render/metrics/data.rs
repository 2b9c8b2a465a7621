//! Metrics as JSON and CSV. Scripts are written against these fields: add, but never rename.

use serde_json::{Map, Value, json};

use super::{columns, named, rankings, verdicts};
use crate::render::json::line;
use crate::study::metrics::{Contrasts, Measured, Score, Verdict};

fn score(value: &Score) -> Value {
    match (value, value.whole()) {
        (_, Some(whole)) => whole.into(),
        (&Score::Number(above, below), _) => (above as f64 / below as f64).into(),
        (Score::List(values), _) => values.iter().map(score).collect(),
    }
}

fn scores(scores: &[(String, Score)]) -> impl Iterator<Item = (String, Value)> {
    scores.iter().map(|(name, value)| (name.clone(), score(value)))
}

pub(crate) fn measured_json(measured: &Measured) -> String {
    let nodes = measured.annotations().map(|(address, steps)| (address, json!(steps)));
    let load = measured.load.iter().map(|word| {
        std::iter::once(("word".to_owned(), json!(word.word)))
            .chain(scores(&word.measures))
            .collect::<Value>()
    });
    let fields = [
        ("name", json!(measured.name)),
        ("derivation", json!(measured.derivation)),
        ("tree", measured.tree.to_string().into()),
        ("nodes", nodes.collect()),
        ("metrics", scores(&measured.metrics).collect()),
        ("load", load.collect()),
        ("notes", json!(measured.notes)),
    ];
    line(&fields.into_iter().collect::<Value>())
}

pub(crate) fn contrasts_json(contrasts: &Contrasts) -> String {
    let names = |verdicts: &[Verdict]| verdicts.iter().map(|verdict| verdict.name()).collect::<Value>();
    let table = contrasts.table.iter().map(|(metric, verdicts)| (metric.clone(), names(verdicts)));
    line(&json!({
        "file": contrasts.file,
        "contrasts": contrasts.names,
        "table": table.collect::<Map<_, _>>(),
        "rank": contrasts.survivors.rank,
        "viable": contrasts.viable().collect::<Vec<_>>(),
        "viable_count": contrasts.survivors.count.to_string(),
        "candidate_count": contrasts.survivors.candidates.to_string(),
        "notes": contrasts.notes,
    }))
}

/// A row for each tree, and a column for each metric.
pub(crate) fn measured_csv(trees: &[Measured]) -> String {
    let metrics = columns(trees.iter().map(|tree| &tree.metrics));
    let head = ["name", "derivation"].iter().chain(&metrics).map(|heading| inert(heading)).collect();
    let rows = trees.iter().map(|tree| {
        let derivation = tree.derivation.map_or_else(String::new, |number| number.to_string());
        let cell =
            |metric| named(&tree.metrics, metric).map_or_else(String::new, |score| format!("{score:#}"));
        [inert(&tree.name), derivation].into_iter().chain(metrics.iter().copied().map(cell)).collect()
    });
    csv(std::iter::once(head).chain(rows))
}

/// A row for each basic metric, then one for each surviving ranking of several.
pub(crate) fn contrasts_csv(contrasts: &Contrasts) -> String {
    let ranked = rankings(contrasts).zip(&contrasts.survivors.minimal).filter(|(_, parts)| parts.len() > 1);
    let all_right = contrasts.names.iter().map(|_| Verdict::Right.name().to_owned());
    let ranked = ranked.map(|(name, _)| std::iter::once(name).chain(all_right.clone()).collect());
    csv(verdicts(contrasts)
        .into_iter()
        .chain(ranked)
        .map(|row: Vec<_>| row.iter().map(|cell| inert(cell)).collect()))
}

/// A spreadsheet would run text that starts like a formula.
fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.to_owned() }
}

fn csv(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row).expect("the rows are alike in length");
    }
    String::from_utf8(writer.into_inner().expect("memory can be written")).expect("every cell is text")
}
