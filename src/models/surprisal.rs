//! The weight and the entropy of every prefix of a sentence, from one forest.

use crate::engine::{Halt, Input, Limit};
use crate::forest::Read;
use crate::grammar::{Annotated, Reading};
use crate::parser::{NextWord, Prefixes, Status, Surprisal, Wording, Workspace, sum_over};
use crate::source::Error;
use crate::term::Term;
use crate::weights::{Dual, Mantissa, Wide};

/// After each number of words: the weight of each way to go on, where no word is the end.
type Continuations<M> = Vec<Vec<(Option<Term>, Wide<M>)>>;

/// A model with one thread's working memory, which it keeps from sentence to sentence.
#[derive(Debug)]
pub struct ModelSession<'m> {
    pub(super) whole: Wide<Dual>,
    pub(super) work: Workspace<'m>,
}

impl ModelSession<'_> {
    /// As [`LanguageModel::surprisal`](crate::LanguageModel::surprisal), but `exact` says for this
    /// sentence whether words must be spelled as the grammar has them.
    pub fn surprisal(&mut self, sentence: &str, exact: bool) -> Result<Surprisal, Error> {
        self.surprisal_of(Wording::typed(sentence, exact))
    }

    pub(crate) fn surprisal_of(&mut self, wording: Wording<'_>) -> Result<Surprisal, Error> {
        let _request = self.work.request();
        let options = &self.work.parser.options;
        let whole = self.whole;
        let remarks = wording.annotated.map(|own| self.set_facts_aside(own)).transpose()?;
        let reading = self.work.parser.read_within_limit(wording);
        let is_too_long = reading.is_none();
        let Reading { words, typed, unknown, notes } = reading.unwrap_or_default();
        let mut result = Surprisal {
            system: self.work.machine.plan.program.name.clone(),
            sentence: wording.text.to_owned(),
            log2_prefix: vec![whole.log2()],
            entropy: if options.entropy { vec![whole.entropy()] } else { vec![] },
            words,
            unknown_words: unknown,
            notes: [notes, remarks.unwrap_or_default()].concat(),
            id: wording.annotated.and_then(|own| own.id.clone()),
            ..Surprisal::default()
        };
        let measured = match options.entropy {
            _ if is_too_long => self.work.settle(Err(Halt::Limit(Limit::Words))),
            true => self.measure::<Dual>(&mut result, Some(Wide::entropy)),
            false => self.measure::<f64>(&mut result, None),
        };
        match measured {
            Err(error) if error.is_limit() => {
                (result.status, result.limit) = (Status::Limit, Some(error.summary()))
            }
            measured => measured?,
        }
        result.finish();
        result.classes = typed.map(|typed| Reading::restore(&mut result.words, typed));
        Ok(result)
    }

    /// A prefix weighs what all its continuations do, of which a sentence's facts say nothing. Gives notes.
    fn set_facts_aside(&self, sentence: &Annotated) -> Result<Vec<String>, Error> {
        sentence.fault.clone().map_or(Ok(()), Err)?;
        let parser = self.work.parser;
        let mut notes = parser.unread_facts(sentence);
        for facts in
            sentence.facts.iter().filter(|own| parser.compiled.plan.program.uses_input(&own.relation))
        {
            if !facts.is_offered {
                let error = Error::new(format!("surprisal cannot keep to facts of `{}`", facts.relation));
                return Err(error.help("it weighs every way to go on, and facts are about this sentence alone; leave them out, or use `parse --best`"));
            }
            notes.push(format!("surprisal goes by the words alone, and not by `{}`", facts.relation));
        }
        Ok(notes)
    }

    fn measure<M: Mantissa>(
        &mut self,
        result: &mut Surprisal,
        entropy: Option<fn(Wide<M>) -> Option<f64>>,
    ) -> Result<(), Error> {
        let parser = self.work.parser;
        let words = &result.words;
        let known = words.iter().position(|word| result.unknown_words.contains(word)).unwrap_or(words.len());
        let prefixes = Prefixes { words: &words[..known], branches: parser.options.next_words > 0 };
        let mut continuations: Continuations<M> = vec![vec![]; known + 1];
        let vocabulary = parser.words()?;
        self.work.make_room(prefixes.arc_count(vocabulary.len()))?;
        self.gather(&prefixes.automaton(&vocabulary), prefixes.sink(), &mut continuations)?;
        let store = &mut self.work.machine.store;
        for (passed, ways) in continuations.iter().enumerate() {
            let word = words.get(passed).map(|word| store.atom(word));
            let weight =
                ways.iter().find(|(way, _)| *way == word).map_or(Wide::zero(), |(_, weight)| *weight);
            if word.is_some() {
                result.log2_prefix.push(weight.log2());
                result.entropy.extend(entropy.map(|entropy| entropy(weight)));
            } else {
                result.log2_probability = weight.log2();
            }
            if prefixes.branches {
                let before = result.log2_prefix[passed];
                let next = ways.iter().filter_map(|(word, weight)| {
                    let word = word.map(|word| store.name(word).to_owned());
                    Some(NextWord { word, probability: (weight.log2()? - before?).exp2().min(1.0) })
                });
                result.next.push(likeliest(next.collect(), parser.options.next_words));
            }
        }
        Ok(())
    }

    fn gather<M: Mantissa>(
        &mut self,
        automaton: &Input<'_>,
        sink: u32,
        continuations: &mut Continuations<M>,
    ) -> Result<(), Error> {
        let leaving = |read: &Read| {
            let to_sink = read.arcs.iter().find(|arc| arc.from != sink && arc.to == sink);
            let ending = read.ends.iter().find(|&&end| end != sink).map(|&end| (end, None));
            to_sink.map(|arc| (arc.from, Some(arc.word))).or(ending)
        };
        let (reads, summed) = sum_over::<M>(&mut self.work, automaton, |read| leaving(read).is_some())?;
        let mut places = rustc_hash::FxHashMap::default();
        for (leaving, weight) in reads.iter().map(leaving).zip(summed.by_label) {
            if let Some((passed, word)) = leaving {
                let ways = &mut continuations[passed as usize];
                let place = *places.entry((passed, word)).or_insert_with(|| {
                    ways.push((word, Wide::zero()));
                    ways.len() - 1
                });
                ways[place].1 += weight;
            }
        }
        Ok(())
    }
}

/// Words that differ only by rounding go by their spelling, so that all systems list them alike.
fn likeliest(mut next: Vec<NextWord>, count: usize) -> Vec<NextWord> {
    next.sort_by_cached_key(|next| {
        (std::cmp::Reverse((next.probability as f32).to_bits()), next.word.clone())
    });
    next.truncate(count);
    next.shrink_to_fit();
    next
}

/// A fall in the last digits is rounding. `None` if a visible one could hide there, as in a huge entropy.
fn fall(before: f64, after: f64) -> Option<f64> {
    let rounding = (8.0 * f64::EPSILON * before.abs()).max(1e-12);
    match before - after {
        fall if rounding > 1e-3 && fall.abs() < 1e3 * rounding => None,
        fall => Some(if fall > rounding { fall } else { 0.0 }),
    }
}

impl Surprisal {
    /// Fills in what follows from the prefixes.
    fn finish(&mut self) {
        let length = self.words.len() + 1;
        let falls = |values: &[Option<f64>]| -> Vec<_> {
            values.windows(2).map(|pair| fall(pair[0]?, pair[1]?)).collect()
        };
        self.log2_prefix.resize(length, None);
        self.entropy.resize(if self.entropy.is_empty() { 0 } else { length }, None);
        self.next.resize(if self.next.is_empty() { 0 } else { length }, vec![]);
        self.surprisal = falls(&self.log2_prefix);
        self.entropy_reduction = falls(&self.entropy);
        if self.status != Status::Limit {
            self.impossible_at = self.surprisal.iter().position(Option::is_none).map(|at| at + 1);
            self.status = if self.log2_probability.is_some() { Status::Accepted } else { Status::Rejected };
        }
    }
}
