//! Looks, without a corpus, for an inference that makes two choices or has two weights.

use super::assurance::assure_language;
use super::language::forest_of_language;
use crate::engine::Input;
use crate::grammar::Grammar;
use crate::parser::{Options, Parser, System, Workspace};
use crate::source::Error;

/// Where all sentences cannot be parsed at once, so many of the shortest strings are.
const MOST_STRINGS: usize = 400;
const MOST_WORDS: u32 = 8;

impl System {
    /// Fails as `train` would on some sentence.
    pub(in crate::parser) fn check_agreement(
        &self,
        grammar: &Grammar,
        options: &Options,
    ) -> Result<(), Error> {
        if !self.analysis.program.has_choices() {
            return Ok(());
        }
        let options = Options { limits: options.limits.for_a_note(), ..options.for_automata() };
        let together = Parser::labelled(self, grammar, &options, true).ok().and_then(|parser| {
            let work = &mut Workspace::new(&parser);
            assure_language(work).ok()?;
            Some(forest_of_language(work).map(drop))
        });
        let found = together.or_else(|| {
            let parser =
                Parser::labelled(self, grammar, &Options { automata: false, ..options }, true).ok()?;
            let words = parser.words().ok()?;
            let mut work = Workspace::new(&parser);
            Some(
                shortest_strings(&words)
                    .try_for_each(|words| work.forest_of(&Input::sentence(&words)).map(drop)),
            )
        });
        found.and_then(Result::err).filter(|error| !error.is_limit()).map_or(Ok(()), Err)
    }
}

fn shortest_strings<'w>(words: &[&'w str]) -> impl Iterator<Item = Vec<&'w str>> {
    let base = words.len();
    let of_length = move |length: u32| {
        let spelled =
            move |number: usize| (0..length).map(|at| words[number / base.pow(at) % base]).collect();
        (0..base.saturating_pow(length)).map(spelled)
    };
    (0..=MOST_WORDS).flat_map(of_length).take(MOST_STRINGS)
}
