//! NLTK's context-free grammars, `.cfg`, and those with probabilities, `.pcfg`.

pub(super) mod productions;
pub(super) mod treebank_categories;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::string_literals::{is_quoted_name, quoted_name};
use super::{Contents, Facts, PROBABILITY, Rules, Span, first_occurrences};
use crate::source::typography::{arrow, is_epsilon, on_keyboard};
use crate::source::{Error, Source};
use crate::term::Datum;
use productions::{Notation, Productions, drop_epsilons, skip_space};
use treebank_categories::{Pound, Tags, continues_plain_name, starts_plain_name};

pub(super) const PRODUCTION: &str = "production";

/// How far from 1 the probabilities of a category may sum, as in NLTK.
const TOLERANCE: f64 = 0.01;

pub(super) fn read(source: &Source, with_probabilities: bool) -> Result<Contents, Error> {
    let probabilities = with_probabilities.then(FxHashMap::default);
    let mut notation = Plain { probabilities, tags: Tags::of(&source.text), ..Plain::default() };
    let mut productions = Productions::read(source, &mut notation)?;
    drop_epsilons(&mut productions.rules, |symbol| {
        !notation.has_quoted_epsilon && matches!(symbol, Datum::Atom(name) if is_epsilon(name))
    });
    let into_contents = |productions: Productions| {
        let mut contents = productions.into_contents(PRODUCTION);
        contents.layout.cautions.extend(notation.unclear_pounds.iter().map(|&at| {
            let message = "this `#` is read as the start of a comment, but may be meant as a tag";
            (at..at + 1, message.to_owned(), "write `@\"#\"` for the tag, or `##` for a comment")
        }));
        contents
    };
    let Some(given) = notation.probabilities else { return Ok(into_contents(productions)) };
    let probability = |index| given.get(&index).copied().unwrap_or_default();
    let rows = productions.rules.rows.iter().enumerate();
    let rows = rows.map(|(index, row)| [&row[..], &[probability(index).datum()]].concat()).collect();
    let mut oddities = repeated_productions(&productions.rules);
    oddities.extend(improper_sums(source, &productions.rules, probability));
    let unweighted = productions.rules.spans.iter().enumerate().find(|(index, _)| !given.contains_key(index));
    let unweighted = unweighted.map(|(_, spans)| spans.right.clone());
    let mut contents = into_contents(productions);
    contents.facts.push(Facts::new(PROBABILITY, 3, rows));
    contents.layout.unweighted = unweighted;
    contents.layout.oddities = oddities;
    Ok(contents)
}

pub(super) fn category(written: &Source) -> Result<Datum, Error> {
    Plain::default().whole_category(written, 0..written.text.len())
}

fn repeated_productions(rules: &Rules) -> Vec<(Span, String, &'static str)> {
    let repeated = rules.spans.iter().zip(first_occurrences(&rules.rows)).filter(|(_, is_first)| !is_first);
    let message = "this production is given twice, and its probabilities are not added up";
    repeated
        .map(|(spans, _)| (spans.right.clone(), message.to_owned(), "keep one, with the sum of both"))
        .collect()
}

fn improper_sums(
    source: &Source,
    rules: &Rules,
    probability: impl Fn(usize) -> Decimal,
) -> Vec<(Span, String, &'static str)> {
    let mut sums = FxHashMap::default();
    for (index, (row, spans)) in rules.rows.iter().zip(&rules.spans).enumerate() {
        sums.entry(&row[0]).or_insert((spans.left.clone(), 0.0)).1 += probability(index).value();
    }
    let mut improper: Vec<_> = sums.into_values().filter(|(_, sum)| (sum - 1.0).abs() >= TOLERANCE).collect();
    improper.sort_by_key(|(span, _)| span.start);
    let described = improper.into_iter().map(|(span, sum)| {
        let message = format!("the probabilities of `{}` sum to {sum:.3}", &source.text[span.clone()]);
        (span, message, "make them sum to 1; a production without one has probability 0")
    });
    described.collect()
}

/// Categories that are only names.
#[derive(Default)]
struct Plain<'a> {
    /// By production, in a file that may have them.
    probabilities: Option<FxHashMap<usize, Decimal>>,
    tags: Tags<'a>,
    unclear_pounds: Vec<usize>,
    has_quoted_epsilon: bool,
}

impl Notation for Plain<'_> {
    fn left_side(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        let start = cursor.at;
        if let Some(tag) = self.tags.left_side(cursor.rest()).or_else(|| self.tags.defined(cursor.rest())) {
            return Ok(take(cursor, tag));
        }
        if is_quoted_name(cursor.rest()) {
            return self.category(cursor);
        }
        let name = name(cursor)?;
        let mut after = Cursor { source: cursor.source, at: cursor.at };
        skip_space(&mut after);
        // A name may hold `-` and `>`, so in `S->NP` it has swallowed the arrow.
        let swallowed = name.char_indices().map(|(at, _)| at).find(|&at| arrow(&name[at..]).is_some());
        let length = swallowed.filter(|_| !after.eat_arrow()).unwrap_or(name.len());
        cursor.at = start + length;
        Ok(Datum::Atom(on_keyboard(&name[..length])))
    }

    fn category(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        if let Some(name) = quoted_name(cursor)? {
            self.has_quoted_epsilon |= is_epsilon(&name);
            return Ok(Datum::Atom(name));
        }
        match self.tags.undefined(cursor.rest()) {
            Some(tag) => Ok(take(cursor, tag)),
            None => name(cursor).map(|name| Datum::Atom(on_keyboard(name))),
        }
    }

    fn whole_category(&mut self, source: &Source, span: Span) -> Result<Datum, Error> {
        let mut cursor = Cursor { source, at: span.start };
        let category = match quoted_name(&mut cursor)? {
            Some(name) => name,
            None => {
                on_keyboard(cursor.take_while(|c| !c.is_whitespace()).get(..span.len()).unwrap_or_default())
            }
        };
        if cursor.at < span.end || span.is_empty() {
            skip_space(&mut cursor);
            return Err(cursor.expected("one start category").help("name just one category"));
        }
        Ok(Datum::Atom(category))
    }

    fn starts_production(&self, cursor: &Cursor) -> bool {
        self.tags.left_side(cursor.rest()).is_some()
    }

    fn unusual_category(&mut self, cursor: &mut Cursor, production: usize) -> Option<Datum> {
        let rest = cursor.rest();
        let is_weighed = || self.probabilities.as_ref().is_some_and(|given| given.contains_key(&production));
        let after_pound =
            rest.strip_prefix('#').filter(|after| after.chars().take(1).all(char::is_whitespace));
        let tag = match after_pound {
            None => self.tags.defined(rest)?,
            Some(_) if is_weighed() => return None,
            Some(after) => match self.tags.pound(after, self.probabilities.is_some()) {
                Pound::Tag => "#",
                verdict => {
                    self.unclear_pounds.extend((verdict == Pound::Unclear).then_some(cursor.at));
                    return None;
                }
            },
        };
        Some(take(cursor, tag))
    }

    fn annotation(&mut self, cursor: &mut Cursor, production: usize) -> Result<bool, Error> {
        let start = cursor.at;
        if !cursor.eat('[') {
            return Ok(false);
        }
        let written = cursor.take_while(|c| !matches!(c, ']' | '\n')).trim();
        let number = cursor.eat(']').then(|| Decimal::parse(&on_keyboard(written))).flatten();
        let error = |message| cursor.source.error(start..cursor.at, message);
        match (&mut self.probabilities, number) {
            (Some(_), Some(number)) if number.value() > 1.0 => {
                Err(error("a probability cannot be more than 1").help("write 0.25 for 25%"))
            }
            (Some(probabilities), Some(number)) => {
                probabilities.insert(production, number);
                Ok(true)
            }
            (Some(_), None) => Err(error("expected a probability").help("write it as in `[0.25]`")),
            (None, Some(_)) => {
                Err(error("a `.cfg` grammar has no probabilities").help("name the file `.pcfg`"))
            }
            (None, None) => Err(error("a `.cfg` grammar has no features").help("name the file `.fcfg`")),
        }
    }
}

fn take(cursor: &mut Cursor, tag: &str) -> Datum {
    cursor.at += tag.len();
    Datum::Atom(on_keyboard(tag))
}

fn name<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, Error> {
    if !cursor.peek().is_some_and(starts_plain_name) {
        return Err(cursor.expected("a category").help(match cursor.peek() {
            _ if arrow(cursor.rest()).is_some() => "put each production on a line of its own",
            Some('(' | '{' | '*' | '+' | '?') => {
                "write optional and repeated parts as alternatives, with `|`"
            }
            _ => "a word goes in quotes; a category with marks other than `_ / ^ < > -` needs a production",
        }));
    }
    Ok(cursor.take_while(continues_plain_name))
}

/// `digits` × 10^`exponent`, with no zero at the end of `digits`.
#[derive(Clone, Copy, Default)]
struct Decimal {
    digits: i64,
    exponent: i32,
}

impl Decimal {
    /// As many as always fit in 64 bits.
    const DIGITS: usize = 18;

    fn parse(text: &str) -> Option<Self> {
        let (number, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let power: i32 = power.parse().ok()?;
        let significant = all.trim_start_matches('0');
        let kept = significant[..significant.len().min(Self::DIGITS)].trim_end_matches('0');
        let Ok(digits) = kept.parse() else { return Some(Self::default()) };
        let shift = (significant.len() - kept.len()) as i64 - fraction.len() as i64;
        Some(Self { digits, exponent: (i64::from(power) + shift).try_into().ok()? })
    }

    fn value(self) -> f64 {
        self.digits as f64 * 10f64.powi(self.exponent)
    }

    fn datum(self) -> Datum {
        Datum::compound("decimal", [Datum::Int(self.digits), Datum::Int(self.exponent.into())])
    }
}
