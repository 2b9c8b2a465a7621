//! The sentences to try on a grammar: the shortest strings, some that a system accepts, and their near misses.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::setting::Side;
use crate::grammar::Grammar;
use crate::parser::{Listing, Options, Parser, Status, Wording};

pub(super) type Words = Vec<String>;

const LONGEST: usize = 8;
const OF_EACH_LENGTH: usize = 3;
const SHORT_STRINGS: usize = 15;

/// Some sentences that one of the sides accepts, and the grammar's words.
#[derive(Default)]
pub(super) struct Sample {
    pub(super) accepted: Vec<Words>,
    pub(super) vocabulary: Words,
}

impl Sample {
    /// The rival is asked first. Where neither side can list its sentences, so many parses look for some.
    pub(super) fn new(sides: &[Side], grammar: &Grammar, parses: usize, random: &mut Rng) -> Self {
        let listed = sides.iter().rev().find_map(|side| Self::listed(side, grammar, random));
        listed
            .or_else(|| sides.iter().rev().find_map(|side| Self::grown(side, grammar, parses, random)))
            .unwrap_or_default()
    }

    /// `None` if the system takes no automaton, or does not end on one.
    fn listed(side: &Side, grammar: &Grammar, random: &mut Rng) -> Option<Self> {
        let parser = Parser::unassured(&side.system, grammar, &side.options.for_automata()).ok()?;
        let mut words = parser.typed_words().ok()?;
        random.shuffle(&mut words);
        let mut sample = Self { accepted: vec![], vocabulary: owned(&words) };
        let mut listing = Listing::new(&parser, words, LONGEST);
        loop {
            match listing.next_counted() {
                Ok(Some((words, _))) => sample.accepted.push(owned(&words)),
                Err(_) if sample.accepted.is_empty() => return None,
                Ok(None) | Err(_) => return Some(sample),
            }
            if sample.accepted.iter().filter(|words| words.len() == listing.length).count() == OF_EACH_LENGTH
            {
                listing.skip_length();
            }
        }
    }

    /// Adds a word at a time, to the beginnings at which the parser has not yet stopped.
    fn grown(side: &Side, grammar: &Grammar, parses: usize, random: &mut Rng) -> Option<Self> {
        let parser =
            Parser::new(&side.system, grammar, &Options { trees: 0, ..side.plain_options() }).ok()?;
        let vocabulary = owned(&parser.typed_words().unwrap_or(vec!["a", "b"]));
        let mut session = parser.session();
        let mut accepted = vec![];
        let mut tried = BTreeSet::new();
        let mut open: Vec<Words> = vec![vec![]];
        for _ in 0..parses {
            // The latest beginning is often taken, so that long sentences are reached.
            let beginning = if random.u8(..3) == 0 { random.choice(&open)? } else { open.last()? };
            let words = [&beginning[..], std::slice::from_ref(random.choice(&vocabulary)?)].concat();
            if words.len() > LONGEST || !tried.insert(words.clone()) {
                let turn = random.usize(..open.len());
                open.rotate_left(turn);
                continue;
            }
            let Ok(outcome) = session.parse_wording(Wording::of_tokens(&words)) else { continue };
            accepted.extend((outcome.status == Status::Accepted).then(|| words.clone()));
            open.extend((outcome.status != Status::Limit && outcome.failed_at.is_none()).then_some(words));
        }
        random.shuffle(&mut accepted);
        accepted.truncate(LONGEST * OF_EACH_LENGTH);
        Some(Self { accepted, vocabulary })
    }

    /// The shortest come first.
    pub(super) fn with_near_misses(&self, random: &mut Rng) -> Vec<Words> {
        let mut all = vec![vec![]];
        for at in 0..SHORT_STRINGS {
            let Some(stem) = all.get(at).cloned() else { break };
            let longer = self.vocabulary.iter().map(|word| [&stem[..], std::slice::from_ref(word)].concat());
            all.extend(longer.take(SHORT_STRINGS - all.len()));
        }
        for words in self.accepted.iter().filter(|words| !words.is_empty()) {
            all.push(words.clone());
            all.extend((0..2).filter_map(|_| self.near_miss(words.clone(), random)));
        }
        all.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
        all.dedup();
        all
    }

    fn near_miss(&self, mut words: Words, random: &mut Rng) -> Option<Words> {
        let at = random.usize(..words.len());
        let word = random.choice(&self.vocabulary)?.clone();
        match random.u8(..4) {
            0 => _ = words.remove(at),
            1 => words.insert(random.usize(..=words.len()), word),
            2 => words[at] = word,
            _ => {
                let moved = words.remove(at);
                words.insert(random.usize(..=words.len()), moved);
            }
        }
        Some(words)
    }
}

fn owned(words: &[&str]) -> Words {
    words.iter().map(|&word| word.to_owned()).collect()
}
