//! A schema's language, found by giving the interpreter every string.

use num_bigint::BigUint;

use super::schemata::Schema;
use crate::interpreter::{Interpreter, Unweighed, Weighing};

pub type Words = Vec<&'static str>;

pub struct Sentence {
    pub words: Words,
    pub count: BigUint,
    pub weights: Result<Weighing, Unweighed>,
}

/// The sentences that have a proof, the shortest first.
pub struct Language(pub Vec<Sentence>);

impl Language {
    /// Of up to so many words. `None` if the interpreter cannot settle some string.
    pub fn of(schema: &Schema, longest: usize) -> Option<Self> {
        let interpreter = Interpreter::new(&[("case".into(), schema.rules())], &schema.case.grammar())?;
        let mut sentences = vec![];
        for words in strings(schema.words, longest) {
            let (count, weights) = interpreter.proofs(&words)?;
            if count > BigUint::ZERO {
                sentences.push(Sentence { words, count, weights });
            }
        }
        Some(Self(sentences))
    }

    pub fn sentence(&self, words: &[&str]) -> Option<&Sentence> {
        self.0.iter().find(|sentence| sentence.words == words)
    }

    /// Of the proofs of the sentences whose words are as wanted.
    pub fn weighing(&self, is_wanted: impl Fn(&[&str]) -> bool) -> Result<Weighing, Unweighed> {
        let wanted = self.0.iter().filter(|sentence| is_wanted(&sentence.words));
        Ok(Weighing::sum(wanted.map(|sentence| sentence.weights).collect::<Result<Vec<_>, _>>()?.into_iter()))
    }
}

/// The shortest first.
pub fn strings(words: &[&'static str], longest: usize) -> Vec<Words> {
    let mut strings = vec![vec![]];
    let mut next = 0;
    while strings[next].len() < longest {
        let start = strings[next].clone();
        strings.extend(words.iter().map(|word| [&start[..], &[*word]].concat()));
        next += 1;
    }
    strings
}
