//! Lists a grammar's sentences.

use crate::forest::Count;
use crate::grammar::Grammar;
use crate::parser::{Listing, Options, Parser, System, Task};
use crate::request::Request;
use crate::source::Error;

/// A sentence of the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// Its words, with a space between each two.
    pub sentence: String,
    /// The number of its proofs in decimal, or `infinite`; `None` for a sample that was not counted.
    pub count: Option<String>,
}

/// Lists the sentences that a system accepts with a grammar. Weights play no part.
///
/// ```
/// use chartwright::{Generator, Grammar, Options, System};
///
/// let grammar = Grammar::from_source("toy.cfg", "S -> S S | 'a'")?;
/// let generator = Generator::new(&System::load("cky")?, &grammar, &Options::default())?;
/// let longest = generator.sentences(3)?.last().unwrap()?;
/// assert_eq!((longest.sentence.as_str(), longest.count.as_deref()), ("a a a", Some("2")));
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Debug)]
pub struct Generator {
    parser: Parser,
}

impl Generator {
    /// Fails if the system is not right on an automaton.
    pub fn new(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let _request = Request::apart(options.limits.timeout);
        let mut parser = Parser::labelled(system, grammar, &options.for_automata(), false)?;
        parser.notes.extend(options.unused(Task::Generate, system));
        parser.note_untyped_words();
        Ok(Self { parser })
    }

    /// What a user should know: that an option plays no part, or that a word is left out.
    pub fn notes(&self) -> &[String] {
        self.parser.notes()
    }

    /// The sentences of up to so many words: the shortest first, and then by their words. The limits
    /// hold for the work from one to the next, and an error is the last item.
    pub fn sentences(&self, max_length: usize) -> Result<Sentences<'_>, Error> {
        Ok(Sentences(Listing::new(&self.parser, self.parser.typed_words()?, max_length)))
    }
}

/// What [`Generator::sentences`] gives.
pub struct Sentences<'g>(Listing<'g>);

impl std::fmt::Debug for Sentences<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sentences").field("length", &self.0.length).finish_non_exhaustive()
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Generated, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let _request = self.0.work.request();
        let mut counted = std::iter::from_fn(|| self.0.next_counted().transpose());
        Some(match counted.find(|found| !matches!(found, Ok((_, Count::Small(0)))))? {
            Ok((words, count)) => Ok(Generated { sentence: words.join(" "), count: Some(count.to_string()) }),
            Err(error) => {
                self.0.stop();
                let done =
                    format!("this was at sentences of length {}; all shorter ones are listed", self.0.length);
                Err(if error.is_limit() { error.help(done) } else { error })
            }
        })
    }
}
