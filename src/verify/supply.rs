//! Where the grammars come from.

use fastrand::Rng;

use super::edits::changed;
use super::maker::Maker;
use super::setting::Setting;
use crate::grammar::Grammar;
use crate::parser::System;
use crate::source::{Error, ReadLimits, Source};

/// A text that is no grammar is mended or drawn again so many times.
const TRIES: usize = 20;

pub(super) enum Supply<'v> {
    Made(Maker),
    Shaped(&'v System),
    Changed(&'v Grammar),
}

pub(super) fn read(text: &str, ending: &str, start: Option<&str>) -> Result<Grammar, Error> {
    Grammar::read(Source::new(format!("grammar.{ending}"), text), ReadLimits::default(), start)
}

impl<'v> Supply<'v> {
    /// The first bundled maker whose grammars all the systems read, or else the shapes of one of them.
    pub(super) fn suiting(systems: &[&'v System]) -> Result<Self, Error> {
        let suits = |supply: &Self| {
            let samples = (0..TRIES as u64)
                .filter_map(|seed| supply.draw([0, 1], &mut Rng::with_seed(seed), None).ok());
            samples.take(3).any(|grammar| systems.iter().all(|system| system.suits(&grammar)))
        };
        let shaped = systems.iter().map(|system| Self::Shaped(system));
        Maker::bundled().map(Self::Made).chain(shaped).find(suits).ok_or_else(|| {
            let names: Vec<_> = systems.iter().map(|system| format!("`{}`", system.name())).collect();
            Error::new(format!("no kind of random grammar is known that suits {}", names.join(" and ")))
                .help("give a grammar to be changed with -g, declare a `shape` for each fact that is read, or write a --maker")
        })
    }

    pub(super) fn description(&self) -> String {
        match self {
            Self::Made(maker) => format!("made by {}", maker.name()),
            Self::Shaped(system) => format!("made from the shapes of {}", system.name()),
            Self::Changed(grammar) => format!("made by changing {}", grammar.name()),
        }
    }

    /// The grammar of this number, where so many make a round of all kinds.
    pub(super) fn draw(
        &self,
        [number, round]: [usize; 2],
        random: &mut Rng,
        setting: Option<&Setting>,
    ) -> Result<Grammar, Error> {
        let start = setting.and_then(|setting| setting.start.as_deref());
        let misfits = |grammar: &Grammar| setting.map_or(0, |setting| setting.misfits(grammar));
        match self {
            Self::Made(maker) => {
                let (text, ending) = maker.make((number % round) as f64 / round as f64, random)?;
                mended(text, ending, start)
                    .map_err(|error| error.help(format!("`{}` made this grammar", maker.name())))
            }
            Self::Shaped(system) => {
                mended(system.analysis.program.shapes.random_facts(random), "facts", start)
            }
            Self::Changed(original) => {
                let mut grammar = read(original.text(), original.ending(), start)?;
                let changes = if number == 0 { 0 } else { random.usize(1..=3) };
                for _ in 0..changes {
                    let texts = (0..TRIES)
                        .map(|_| changed(grammar.text(), random))
                        .filter(|text| text != grammar.text());
                    let mut tries = texts.filter_map(|text| read(&text, original.ending(), start).ok());
                    grammar = tries.find(|own| misfits(own) <= misfits(&grammar)).unwrap_or(grammar);
                }
                Ok(grammar)
            }
        }
    }
}

/// Lines that were drawn apart may clash, as two weights of one rule do. So each line with an error is dropped.
fn mended(mut text: String, ending: &str, start: Option<&str>) -> Result<Grammar, Error> {
    let first = read(&text, ending, start);
    let Err(mut error) = first.clone() else { return first };
    for _ in 0..TRIES.min(text.lines().count() / 2) {
        let kept = (1..).zip(text.lines()).filter(|(number, _)| Some(*number) != error.line());
        text = kept.map(|(_, line)| format!("{line}\n")).collect();
        match read(&text, ending, start) {
            Err(next) => error = next,
            grammar => return grammar,
        }
    }
    first
}
