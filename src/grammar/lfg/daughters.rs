//! The right side of a rule: a regular expression over annotated daughters.

use super::Reader;
use super::body::{Daughter, Mark, Part, Repetition, Symbol, daughters_mut};
use super::scanner::starts_equation;
use crate::grammar::cfg::productions::quoted;
use crate::grammar::cursor::is_word_character;
use crate::source::typography::{arrow, is_epsilon};
use crate::source::{Error, clipped};

const MARKS: &str =
    "the marks are `/$`, `/root`, `/bounding`, `/nonbounding`, `/trace`, `/overt` and `/empty`";
const OPPOSITES: [[Mark; 2]; 4] = [
    [Mark::Bounding, Mark::Nonbounding],
    [Mark::Trace, Mark::Overt],
    [Mark::Empty, Mark::Trace],
    [Mark::Empty, Mark::Overt],
];

impl Reader<'_> {
    pub(super) fn sequence(&mut self) -> Result<Vec<Part>, Error> {
        let mut parts = Vec::new();
        loop {
            let next = self.next()?;
            let start = self.cursor.at;
            let part = match next {
                None | Some('.' | '|' | ')' | ']' | '}') => return Ok(parts),
                Some(';') if self.cursor.eat(';') => continue,
                Some('@') => {
                    return Err(self.unsupported(
                        "macros for daughters are",
                        "write the daughters out; a template's call goes after a `:`",
                    ));
                }
                Some(_) if starts_equation(self.cursor.rest()) => {
                    let error = self.error(start..start + 1, "this equation belongs to no daughter");
                    return Err(
                        error.help("put it after its category and a colon: `NP: (^ SUBJ)=!; VP: ^=!`")
                    );
                }
                Some('(') => Part::optional(Part::Either(self.alternatives(')', Self::sequence)?)),
                Some('[') => Part::Either(self.alternatives(']', Self::sequence)?),
                Some('{') => match self.alternatives('}', Self::sequence)? {
                    only if only.len() == 1 => Part::optional(Part::Either(only)),
                    several => Part::Either(several),
                },
                Some(',') => {
                    return Err(self
                        .unsupported("free order, written with `,`, is", "list the orders as alternatives"));
                }
                Some('&' | '-' | '?' | '\\' | '<' | '>') if arrow(self.cursor.rest()).is_none() => {
                    let remedy = "a right side has categories, `( )`, `{ | }`, `[ ]`, `*` and `+`";
                    return Err(self.unsupported("this operator is", remedy));
                }
                Some(_) => Part::Daughter(self.daughter()?),
            };
            let mut part = self.repeated(part, start)?;
            if self.eat(':')? {
                self.annotate(&mut part)?;
            }
            parts.push(part);
        }
    }

    fn repeated(&mut self, part: Part, start: usize) -> Result<Part, Error> {
        let repetition = match self.next()? {
            Some('*') => Repetition::Any,
            Some('+') => Repetition::Some,
            _ => return Ok(part),
        };
        self.cursor.bump();
        Ok(Part::Repeated(vec![part], repetition, start..self.cursor.at))
    }

    fn daughter(&mut self) -> Result<Daughter, Error> {
        let start = self.cursor.at;
        if arrow(self.cursor.rest()).is_some() {
            return Err(self.expected("a category").help("end the rule before this one with a full stop"));
        }
        let symbol = if self.cursor.peek() == Some('\'') {
            Symbol::Word(self.word_in_rule()?)
        } else {
            let name = self.category()?;
            let is_empty = name == self.settings.epsilon || is_epsilon(&name);
            if is_empty { Symbol::Empty } else { Symbol::Category(name) }
        };
        let marks = self.marks()?;
        let span = start..self.cursor.at;
        if !marks.is_empty() && !matches!(symbol, Symbol::Category(_)) {
            return Err(self
                .error(span, "only a category can have a mark")
                .help("give it a category of its own"));
        }
        if self.cursor.rest().starts_with('#') && self.cursor.rest()[1..].starts_with(char::is_numeric) {
            return Err(self.unsupported("counted repetition is", "write the daughters out, or use `*`"));
        }
        Ok(Daughter { symbol, marks, equations: Vec::new(), mentions_down: false, span })
    }

    fn word_in_rule(&mut self) -> Result<String, Error> {
        let start = self.cursor.at;
        let rest = self.cursor.rest();
        // A curly quote may close before any of the notation's own signs.
        let plain = rest.strip_prefix(['‘', '’']).and_then(|inside| {
            let closes =
                |&(at, _): &(usize, &str)| !inside[at + '’'.len_utf8()..].starts_with(is_word_character);
            inside.match_indices('’').find(closes).map(|(at, _)| &inside[..at])
        });
        let word = match plain {
            Some(word) => {
                self.cursor.at += word.len() + 2 * '’'.len_utf8();
                word.to_owned()
            }
            None => quoted(&mut self.cursor)?,
        };
        self.note_word(&word, start..self.cursor.at)?;
        Ok(word)
    }

    fn marks(&mut self) -> Result<Vec<Mark>, Error> {
        let mut marks = Vec::new();
        while self.eat('/')? {
            let start = self.cursor.at - 1;
            let name = if self.cursor.eat('$') {
                "$".to_owned()
            } else {
                self.name("a mark").map_err(|error| error.help(MARKS))?
            };
            let span = start..self.cursor.at;
            marks.push(match name.to_lowercase().as_str() {
                "$" => Mark::Moved,
                "root" => Mark::Root,
                "bounding" => Mark::Bounding,
                "nonbounding" | "non-bounding" => Mark::Nonbounding,
                "trace" => Mark::Trace,
                "overt" => Mark::Overt,
                "empty" => Mark::Empty,
                _ => return Err(self.error(span, format!("unknown mark `/{}`", clipped(&name))).help(MARKS)),
            });
            if OPPOSITES.iter().any(|pair| pair.iter().all(|mark| marks.contains(mark))) {
                return Err(self
                    .error(span, "this mark contradicts an earlier one")
                    .help("remove one of them"));
            }
        }
        marks.sort_unstable();
        marks.dedup();
        Ok(marks)
    }

    /// Equations after a bracket belong to every daughter in it.
    fn annotate(&mut self, part: &mut Part) -> Result<(), Error> {
        let (start, allowance) = (self.cursor.at, self.allowance);
        (self.first_down, self.forms) = (None, 0);
        self.next()?;
        let first = self.cursor.at;
        let equations = self.equations()?;
        if self.cursor.at == first && self.next()?.is_some_and(|c| c != ';') {
            return Err(self.expected("an equation").help("write it as in `NP: (^ SUBJ)=!`"));
        }
        let size = self.cursor.at - start + allowance - self.allowance;
        for daughter in daughters_mut(part) {
            self.spend(size, start..self.cursor.at)?;
            daughter.equations.extend(equations.iter().cloned());
            daughter.mentions_down |= self.first_down.is_some();
        }
        Ok(())
    }
}
