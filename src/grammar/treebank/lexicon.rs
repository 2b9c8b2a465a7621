//! The productions of words, smoothed so that a word may have tags that it was not seen with.

use std::collections::BTreeMap;

use super::counts::{Counts, Symbol};
use super::phrases::Use;
use crate::grammar::conventions::classes_of;
use crate::source::Error;

/// A class is kept if so many of the rarest words fit it.
const LEAST_MEMBERS: f64 = 3.0;
/// The tags of the next wider class count as this many words of a class.
const WIDER_CLASS: f64 = 2.0;
/// The tags of its class count as this many uses of a word.
const OWN_CLASS: f64 = 1.0;
/// A tag with less than this share of a word or a class is left out, unless it was seen there.
const LEAST_SHARE: f64 = 0.01;
/// A word with so many uses has probabilities of its own under each annotation of its tags.
const FREQUENT: f64 = 5.0;

type Tally<'a> = BTreeMap<&'a str, f64>;

/// For each word or class, how often it has each tag.
type Lexicon<'a> = BTreeMap<String, Tally<'a>>;

pub(super) struct Entries<'a> {
    pub(super) uses: &'a [Use<'a>],
    /// Whether tags are annotated.
    pub(super) splits_tags: bool,
}

fn total(tally: &Tally<'_>) -> f64 {
    tally.values().sum()
}

/// Shares that sum to about 1, where the prior's count as `weight` observations.
fn smoothed<'a>(seen: &Tally<'a>, prior: &Tally<'a>, weight: f64) -> Tally<'a> {
    let mut tally = seen.clone();
    prior.iter().for_each(|(tag, share)| *tally.entry(tag).or_default() += weight * share);
    let sum = total(&tally);
    tally.values_mut().for_each(|count| *count /= sum);
    tally.retain(|tag, share| *share >= LEAST_SHARE || seen.contains_key(tag));
    tally
}

fn scaled(mut shares: Tally<'_>, count: f64) -> Tally<'_> {
    shares.values_mut().for_each(|share| *share *= count);
    shares
}

impl<'a> Entries<'a> {
    pub(super) fn add_to(&self, counts: &mut Counts, with_classes: bool) -> Result<(), Error> {
        let mut seen = Lexicon::new();
        for own in self.uses {
            *seen.entry(own.word.to_owned()).or_default().entry(&own.tag).or_default() += 1.0;
        }
        let lexicon = if with_classes { self.with_classes(&seen)? } else { seen.clone() };
        if self.splits_tags {
            self.add_annotated(counts, &seen, &lexicon);
            return Ok(());
        }
        for (word, tags) in &lexicon {
            tags.iter().for_each(|(tag, &count)| counts.add(tag, vec![Symbol::Word(word.clone())], count));
        }
        Ok(())
    }

    /// The rarest words stand in for those that were never seen.
    fn with_classes(&self, seen: &Lexicon<'a>) -> Result<Lexicon<'a>, Error> {
        let fewest = seen.values().map(total).reduce(f64::min).ok_or_else(|| {
            Error::new("no word is the only daughter of a node, so there is no tag for an unknown word")
                .help("write each word under its tag, as in `(NP (DT the) (NN dog))`")
        })?;
        let classes = |own: &Use<'_>| classes_of(own.word, own.is_first, &|word| seen.contains_key(word));
        let rarest = || self.uses.iter().filter(|own| total(&seen[own.word]) == fewest);
        let mut members = Lexicon::new();
        for own in rarest() {
            for class in classes(own) {
                *members.entry(class).or_default().entry(&own.tag).or_default() += 1.0;
            }
        }
        // Each class that is kept has its tags' shares, and the number of words that have no narrower one.
        let mut kept: BTreeMap<String, (Tally<'a>, f64)> = BTreeMap::new();
        for own in rarest() {
            let (mut shares, mut narrowest) = (Tally::new(), String::new());
            for (rank, class) in classes(own).into_iter().enumerate() {
                if rank == 0 || total(&members[&class]) >= LEAST_MEMBERS {
                    shares = smoothed(&members[&class], &shares, WIDER_CLASS);
                    kept.entry(class.clone()).or_insert_with(|| (shares.clone(), 1.0));
                    narrowest = class;
                }
            }
            kept.entry(narrowest).and_modify(|(_, count)| *count += 1.0);
        }
        let mut lexicon = Lexicon::new();
        // A word's first use may be at the start of a sentence, where a capital says little.
        let mut uses: Vec<_> = self.uses.iter().collect();
        uses.sort_by_key(|own| own.is_first);
        for own in uses {
            lexicon.entry(own.word.to_owned()).or_insert_with(|| {
                let (tags, count) = (&seen[own.word], total(&seen[own.word]));
                let class = classes(own).iter().rev().find_map(|class| kept.get(class));
                class.map_or_else(
                    || tags.clone(),
                    |(prior, _)| scaled(smoothed(tags, prior, OWN_CLASS), count),
                )
            });
        }
        for (class, (shares, count)) in kept {
            lexicon.entry(class).or_insert_with(|| scaled(shares, count));
        }
        Ok(lexicon)
    }

    /// An annotated tag is smoothed towards the plain one, after Witten and Bell. The rare words of a tag are listed
    /// once, under a part such as `NN^<rare>`. A word is never in both places, so a tree still has one derivation.
    fn add_annotated(&self, counts: &mut Counts, seen: &Lexicon<'a>, lexicon: &Lexicon<'a>) {
        let daughter =
            |tag: &str, word: &str| match seen.get(word).is_some_and(|tags| total(tags) >= FREQUENT) {
                true => Symbol::Word(word.to_owned()),
                false => Symbol::Category(format!("{tag}^<rare>")),
            };
        let mut plain: BTreeMap<&str, BTreeMap<Symbol, f64>> = BTreeMap::new();
        for (word, tags) in lexicon {
            for (tag, &count) in tags {
                let daughter = daughter(tag, word);
                if let Symbol::Category(rare) = &daughter {
                    counts.add(rare, vec![Symbol::Word(word.clone())], count);
                }
                *plain.entry(tag).or_default().entry(daughter).or_default() += count;
            }
        }
        let mut annotated: BTreeMap<(&str, &str), Tally<'_>> = BTreeMap::new();
        for own in self.uses {
            *annotated.entry((&own.category, &own.tag)).or_default().entry(own.word).or_default() += 1.0;
        }
        for ((category, tag), words) in annotated {
            let mut own: BTreeMap<Symbol, f64> = BTreeMap::new();
            words.iter().for_each(|(word, count)| *own.entry(daughter(tag, word)).or_default() += count);
            let weight = own.len() as f64 / plain[tag].values().sum::<f64>();
            for (daughter, count) in &plain[tag] {
                counts.add(
                    category,
                    vec![daughter.clone()],
                    own.get(daughter).unwrap_or(&0.0) + weight * count,
                );
            }
        }
    }
}
