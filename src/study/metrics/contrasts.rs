//! Which metrics predict that the easier of two sentences is the easier.

use std::cmp::Ordering;
use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::ranking::{Survivors, Verdict, survivors};
use super::{Measured, Meter};
use crate::grammar::minimalist::mgproc::{ContrastFile, Side};
use crate::parser::{Outcome, Status};
use crate::source::{Error, Source};
use crate::study::run::Sentence;

/// How the metrics fare on one file of contrasts.
pub(crate) struct Contrasts {
    pub(crate) file: String,
    pub(crate) names: Vec<String>,
    /// For each metric, its verdict on each contrast.
    pub(crate) table: Vec<(String, Vec<Verdict>)>,
    pub(crate) survivors: Survivors,
    pub(crate) notes: Vec<String>,
}

impl Contrasts {
    /// The names of the metrics in each ranking that is listed.
    pub(crate) fn viable(&self) -> impl Iterator<Item = Vec<&str>> {
        let names = |ranking: &Vec<usize>| ranking.iter().map(|&row| self.table[row].0.as_str()).collect();
        self.survivors.minimal.iter().map(names)
    }
}

impl Meter {
    pub(crate) fn compare(
        &self,
        path: &Path,
        trees: Option<&Path>,
        rank: usize,
        warnings: &mut Vec<Error>,
    ) -> Result<Contrasts, Error> {
        let ContrastFile { source, contrasts } = ContrastFile::read(path, trees, self.reading)?;
        let mut measured: FxHashMap<&Side, Measured> = FxHashMap::default();
        let (mut metrics, mut notes) = (Vec::new(), Vec::new());
        for (side, span) in contrasts.iter().flat_map(|contrast| &contrast.sides) {
            if measured.contains_key(side) {
                continue;
            }
            let tree = self.side(side, &source, span.clone(), warnings)?;
            for (name, _) in &tree.metrics {
                if !metrics.contains(name) {
                    metrics.push(name.clone());
                }
            }
            notes.extend(tree.notes.iter().map(|note| format!("{}: {note}", &source.text[span.clone()])));
            measured.insert(side, tree);
        }
        let mut table = Vec::new();
        for metric in metrics {
            let score = |(side, span): &(Side, Range<usize>)| {
                let found = measured[side].metrics.iter().find(|(name, _)| *name == metric);
                found.map(|(_, score)| score).ok_or_else(|| {
                    let error =
                        source.error(span.clone(), format!("the metric `{metric}` has no value here"));
                    error.help(
                        "give its report a solution on every tree: `min` and `max` of nothing have none",
                    )
                })
            };
            let verdict = |[easier, harder]: &[_; 2]| match score(easier)?.compare(score(harder)?) {
                Some(Ordering::Less) => Ok(Verdict::Right),
                Some(Ordering::Equal) => Ok(Verdict::Tie),
                Some(Ordering::Greater) => Ok(Verdict::Wrong),
                None => Err(source
                    .error(
                        easier.1.start..harder.1.end,
                        format!("`{metric}` pits a number against a list here"),
                    )
                    .help("make it a number on every tree, or a list on every tree")),
            };
            let verdicts =
                contrasts.iter().map(|contrast| verdict(&contrast.sides)).collect::<Result<Vec<_>, _>>()?;
            table.push((metric, verdicts));
        }
        let survivors = survivors(&table.iter().map(|row| row.1.as_slice()).collect::<Vec<_>>(), rank)?;
        let names = contrasts.iter().map(|contrast| contrast.name.clone()).collect();
        Ok(Contrasts { file: source.name.clone(), names, table, survivors, notes })
    }

    fn side(
        &self,
        side: &Side,
        source: &Source,
        span: Range<usize>,
        warnings: &mut Vec<Error>,
    ) -> Result<Measured, Error> {
        let (grammar, sentence, derivation) = match side {
            Side::Tree(stem) => return self.drawn(stem, warnings),
            Side::Sentence { grammar, sentence, derivation } => (grammar, sentence, *derivation),
        };
        let named_here =
            format!("the grammar is named on line {} of {}", source.line_of(span.start), source.name);
        let grammar = self.grammar(grammar).map_err(|error| error.help(named_here))?;
        let outcome = self.parse(&grammar, &Sentence::new(sentence), derivation.unwrap_or(2))?;
        warnings.extend(outcome.notes.iter().map(|note| source.warning(span.clone(), note)));
        let Outcome { status, trees, count, limit, .. } = &outcome;
        let count = count.as_deref().unwrap_or("several").replace("infinite", "infinitely many");
        let listing = "`chartwright metrics -g GRAMMAR SENTENCE` shows its derivations";
        match (status, derivation) {
            (Status::Limit, _) => Err(source.error(span, limit.clone().unwrap_or_default()).into_limit()),
            (Status::Rejected, _) => Err(source
                .error(span, format!("{} rejects this sentence", grammar.name))
                .help("`chartwright parse` says where it fails")),
            (_, None) if trees.len() > 1 => Err(source
                .error(span, format!("this sentence has {count} derivations"))
                .help("choose one by its number, as in `GRAMMAR[2]: sentence`")
                .help(listing)),
            (_, Some(number)) if number > trees.len() => {
                Err(source.error(span, format!("this sentence has no derivation {number}")).help(listing))
            }
            _ => self.derived(&outcome, derivation.unwrap_or(1)),
        }
    }
}
