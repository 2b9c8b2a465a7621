//! Sentences to train on, one a line, each perhaps after its frequency.

use std::io::Read;
use std::path::Path;

use super::sentences::{Annotated, Listed, listed};
use crate::source::{self, Error, Lines, ReadLimits, SentenceLine};

/// Sentences to train on.
#[derive(Clone, Debug)]
pub struct Corpus {
    pub(crate) name: String,
    lines: Vec<Written>,
}

#[derive(Clone, Debug)]
enum Written {
    /// With its number. Whether it starts with a frequency may depend on the grammar.
    Line(usize, String),
    Known(CorpusLine),
}

#[derive(Clone, Debug)]
pub(crate) struct CorpusLine {
    pub(crate) number: usize,
    pub(crate) frequency: f64,
    pub(crate) sentence: String,
    /// Its words and facts, if they are to be taken as they are.
    pub(crate) annotated: Option<Annotated>,
}

/// The number that starts a line, and the rest.
fn leading_number(line: &str) -> Option<(&str, f64, &str)> {
    let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let is_numeral = first.trim_start_matches(['-', '.']).starts_with(|c: char| c.is_ascii_digit());
    Some((first, first.parse().ok().filter(|_| is_numeral)?, rest.trim_start()))
}

impl Corpus {
    /// Reads a file with one sentence on each line, as in `430 they have forgotten`; or JSON lines, or CoNLL-U.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let limits = ReadLimits::default();
        Self::read(
            Lines::new(path.as_ref().display().to_string(), source::open(path.as_ref())?, limits),
            limits,
        )
    }

    /// Reads the same from text. `name` stands for its file name in messages.
    pub fn from_source(name: &str, text: &str) -> Result<Self, Error> {
        Self::read(Lines::new(name, text.as_bytes(), ReadLimits::default()), ReadLimits::default())
    }

    /// Sentences with their frequencies, numbered from 1 as lines are.
    pub fn from_sentences<S: Into<String>>(sentences: impl IntoIterator<Item = (S, f64)>) -> Self {
        let mut corpus = Self { name: "the corpus".to_owned(), lines: vec![] };
        sentences.into_iter().for_each(|(sentence, frequency)| corpus.add_sentence(sentence, frequency));
        corpus
    }

    /// Adds a sentence, which is numbered after the last.
    pub fn add_sentence(&mut self, sentence: impl Into<String>, frequency: f64) {
        self.add(sentence.into(), None, frequency);
    }

    /// The same for words that are taken as they are, spaces and all.
    pub fn add_tokens(&mut self, tokens: Vec<String>, frequency: f64) {
        self.add_annotated(Annotated::new(tokens), frequency);
    }

    /// The same for a sentence with facts, to which its proofs must keep.
    pub fn add_annotated(&mut self, sentence: Annotated, frequency: f64) {
        self.add(sentence.text.clone(), Some(sentence), frequency);
    }

    fn add(&mut self, sentence: String, annotated: Option<Annotated>, frequency: f64) {
        let number = match self.lines.last() {
            Some(Written::Line(number, _) | Written::Known(CorpusLine { number, .. })) => number + 1,
            None => 1,
        };
        self.lines.push(Written::Known(CorpusLine { number, frequency, sentence, annotated }));
    }

    pub(crate) fn read(lines: Lines<impl Read>, limits: ReadLimits) -> Result<Self, Error> {
        let name = lines.name().to_owned();
        let written = |(number, sentence)| match sentence {
            Listed::Plain(line) => Ok(Written::Line(number, line.trim().to_owned())),
            Listed::Undecoded(error) => Err(error),
            Listed::Annotated(own) => {
                let sentence = own.text.clone();
                Ok(Written::Known(CorpusLine { number, frequency: 1.0, sentence, annotated: Some(own) }))
            }
        };
        Ok(Self { name, lines: listed(lines, limits)?.map(written).collect::<Result<_, _>>()? })
    }

    pub(crate) fn annotated(&self) -> impl Iterator<Item = &Annotated> {
        self.lines
            .iter()
            .filter_map(|line| if let Written::Known(line) = line { line.annotated.as_ref() } else { None })
    }

    /// The sentences whose frequency is above 0, and notes on how they were read. A leading number
    /// that `is_word` is a frequency only if every line has a number there.
    pub(crate) fn lines(
        &self,
        is_word: impl Fn(&str) -> bool,
    ) -> Result<(Vec<CorpusLine>, Vec<String>), Error> {
        let all_have_numbers = self
            .lines
            .iter()
            .all(|line| matches!(line, Written::Line(_, text) if leading_number(text).is_some()));
        let (mut lines, mut has_counts) = (vec![], false);
        for written in &self.lines {
            let line = match written {
                Written::Known(line) => line.clone(),
                &Written::Line(number, ref text) => {
                    let counted = SentenceLine::parse(text).filter(|line| line.expected.is_some());
                    has_counts |= counted.is_some();
                    let (frequency, sentence) = match (&counted, leading_number(text)) {
                        (Some(line), _) => (1.0, line.sentence.as_str()),
                        (_, Some((first, frequency, rest))) if all_have_numbers || !is_word(first) => {
                            (frequency, rest)
                        }
                        _ => (1.0, text.as_str()),
                    };
                    CorpusLine { number, frequency, sentence: sentence.to_owned(), annotated: None }
                }
            };
            if !(0.0..=1e100).contains(&line.frequency) {
                let cause =
                    format!("{}:{}: a frequency cannot be {:?}", self.name, line.number, line.frequency);
                return Err(Error::new(cause).help("give how often the sentence occurs, from 0 to 1e100"));
            }
            lines.extend((line.frequency > 0.0).then_some(line));
        }
        let note =
            "`N : sentence` states a number of proofs, so the line counts once; a frequency has no colon";
        Ok((lines, has_counts.then(|| note.to_owned()).into_iter().collect()))
    }
}
