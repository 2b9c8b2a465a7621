//! NLTK's feature grammars, `.fcfg`.

mod tokens;
mod truths;

use rustc_hash::FxHashMap;

use super::Contents;
use super::cursor::Cursor;
use super::productions::{Notation, Productions, drop_epsilons, only_category, skip_space};
use crate::source::typography::{is_epsilon, on_keyboard};
use crate::source::{Error, ReadLimits, Source, clipped};
use crate::term::{Datum, TAG, deep};
use tokens::{bracketed, feature_name, is_list, label, prefix, string, unsupported_value};
use truths::{Truths, truth};

pub(super) const PRODUCTION: &str = "feature_production";

/// `X/Y` is a compound and no feature, because in NLTK a category without a slash does not unify
/// with one that has a slash.
const SLASH: &str = "/";
const SLASH_FEATURE: &str = "*slash*";

pub(super) fn read(source: &Source, limits: ReadLimits) -> Result<Contents, Error> {
    let mut notation = Features::new(source, limits);
    let mut productions = Productions::read(source, &mut notation)?;
    drop_epsilons(&mut productions.rules, |symbol| {
        is_bare(symbol) && name_of(symbol).is_some_and(is_epsilon)
    });
    let start = productions.start.iter_mut().map(|(start, _)| start);
    notation.truths.equate(productions.rules.rows.iter_mut().flatten().chain(start));
    Ok(productions.into_contents(PRODUCTION))
}

pub(super) fn category(written: &Source, limits: ReadLimits) -> Result<Datum, Error> {
    Ok(only_category(&mut Cursor::new(written), &mut Features::new(written, limits))?.0)
}

/// A category's name, unless it has none or a variable.
pub(super) fn name_of(category: &Datum) -> Option<&str> {
    match category {
        Datum::Atom(name) => Some(name),
        Datum::Compound(name, args) if name == SLASH => name_of(args.first()?),
        Datum::Record { features, .. } => match features.iter().find(|(feature, _)| feature == TAG)? {
            (_, Datum::Atom(name)) => Some(name),
            _ => None,
        },
        _ => None,
    }
}

/// Whether a category is no more than a name.
pub(super) fn is_bare(category: &Datum) -> bool {
    match category {
        Datum::Record { features, .. } => features.len() == 1,
        other => matches!(other, Datum::Atom(_)),
    }
}

/// Categories that are feature structures.
#[derive(Default)]
struct Features {
    nesting: usize,
    depth: usize,
    /// How many more terms `->(1)` may copy in this file.
    allowance: usize,
    /// The next number for a variable or a record of this production.
    next: u32,
    /// This production's variables, each with the first feature that had it as its value.
    variables: FxHashMap<String, (u32, String)>,
    /// This category's `(1)[…]`; `None` while the structure is still open.
    labelled: FxHashMap<String, Option<Datum>>,
    /// The features of the structures that are still open, so that each is allocated once, to size.
    open: Vec<(String, Datum)>,
    truths: Truths,
}

impl Notation for Features {
    fn left_side(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        self.next = 0;
        self.variables = FxHashMap::default();
        self.category(cursor)
    }

    fn category(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        let start = cursor.at;
        self.labelled = FxHashMap::default();
        match self.structure(cursor)? {
            Datum::List(..) => Err(cursor
                .source
                .error(start..cursor.at, "expected features, found a list of values")
                .help("give each feature a value, as in `[NUM=sg]` or `[+WH]`")),
            category => Ok(category),
        }
    }
}

impl Features {
    fn new(source: &Source, limits: ReadLimits) -> Self {
        Self { nesting: limits.deepest(), allowance: 1_000_000 + source.text.len(), ..Self::default() }
    }

    /// Reads `(1)Name[features]/Slash`, where only the name or the brackets must be there.
    fn structure(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        let start = cursor.at;
        if self.depth >= self.nesting {
            return Err(self.too_deep(cursor, start));
        }
        let label = label(cursor);
        if let Some(label) = label
            && self.labelled.insert(label.to_owned(), None).is_some()
        {
            let message = format!("({label}) labels two structures in one category");
            return Err(cursor.source.error(start..cursor.at, message).help(format!("write `->({label})`")));
        }
        self.depth += 1;
        let structure = deep(|| self.unlabelled(cursor))?;
        self.depth -= 1;
        if let Some(label) = label {
            self.spend(&structure, cursor, start)?;
            self.labelled.insert(label.to_owned(), Some(structure.clone()));
        }
        Ok(structure)
    }

    fn unlabelled(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        let start = cursor.at;
        let first = self.open.len();
        match prefix(cursor) {
            "" if cursor.peek() != Some('[') => {
                let remedy = "write a category as `NP` or `NP[NUM=sg]`, and a word in quotes";
                return Err(cursor.expected("a category").help(remedy));
            }
            "" if is_list(cursor) => {
                let mut values = Vec::new();
                bracketed(cursor, |cursor| {
                    let value = if cursor.eat_arrow() { self.shared(cursor) } else { self.value(cursor, "") };
                    value.map(|value| values.push(value))
                })?;
                return Ok(Datum::list(values));
            }
            "" => {}
            name if name.starts_with('?') => {
                let variable = self.variable(name, TAG);
                self.open.push((TAG.to_owned(), variable));
            }
            name => self.open.push((TAG.to_owned(), Datum::Atom(on_keyboard(name)))),
        }
        let identity = self.fresh();
        if cursor.peek() == Some('[') {
            bracketed(cursor, |cursor| self.feature(cursor).map(|feature| self.open.push(feature)))?;
        }
        let end = cursor.at;
        skip_space(cursor);
        if cursor.eat('/') {
            skip_space(cursor);
            let slash = self.structure(cursor)?;
            self.open.push((SLASH_FEATURE.to_owned(), slash));
        } else {
            cursor.at = end;
        }
        let mut features: Vec<_> = self.open.drain(first..).collect();
        features.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        if let Some(pair) = features.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let message = format!("the feature `{}` is given twice", clipped(&pair[0].0));
            return Err(cursor.source.error(start..cursor.at, message).help("keep one of its values"));
        }
        let slash =
            features.iter().position(|(name, _)| name == SLASH_FEATURE).map(|at| features.remove(at).1);
        let record = Datum::Record { identity, features };
        Ok(match slash {
            Some(slash) if slash != truth(false) => Datum::compound(SLASH, [record, slash]),
            _ => record,
        })
    }

    fn feature(&mut self, cursor: &mut Cursor) -> Result<(String, Datum), Error> {
        let sign = [('+', true), ('-', false)].into_iter().find(|&(sign, _)| cursor.eat(sign));
        let start = cursor.at;
        let name = feature_name(cursor);
        if name.is_empty() {
            return Err(cursor.expected("a feature").help("write `NUM=sg`, `+WH` or `-WH`"));
        }
        if name.starts_with('*') && name.ends_with('*') && ![TAG, SLASH_FEATURE].contains(&name) {
            let message = format!("unknown special feature `{}`", clipped(name));
            return Err(cursor.source.error(start..cursor.at, message).help("leave out the stars"));
        }
        skip_space(cursor);
        let value = match sign {
            Some((_, holds)) => self.truths.value(name, holds),
            None if cursor.eat('=') => {
                skip_space(cursor);
                if name == SLASH_FEATURE { self.structure(cursor)? } else { self.value(cursor, name)? }
            }
            None if cursor.eat_arrow() => self.shared(cursor)?,
            None => return Err(cursor.expected("`=`").help("write `NUM=sg`, `+WH` or `-WH`")),
        };
        Ok((name.to_owned(), value))
    }

    fn value(&mut self, cursor: &mut Cursor, feature: &str) -> Result<Datum, Error> {
        let start = cursor.at;
        let is_labelled = label(cursor).is_some();
        let word = prefix(cursor);
        if is_labelled || cursor.peek() == Some('[') {
            cursor.at = start;
            return self.structure(cursor);
        }
        if matches!(cursor.peek(), Some('\'' | '"')) && ["", "u", "r", "U", "R"].contains(&word) {
            let text = string(cursor, word.eq_ignore_ascii_case("r"))?;
            // In quotes, these are strings, which differ from the constants that share their atoms.
            let is_constant = ["+", "-", "None"].contains(&text.as_str());
            return Ok(Datum::Atom(if is_constant { format!("'{text}'") } else { text }));
        }
        if word.starts_with('?') {
            return Ok(self.variable(word, feature));
        }
        let word = on_keyboard(word);
        let digits = word.strip_prefix('-').unwrap_or(&word);
        match &*word {
            "" | "-" => Err(unsupported_value(Cursor { source: cursor.source, at: start }, feature)),
            "True" | "False" => Ok(self.truths.value(feature, word == "True")),
            _ if !digits.bytes().all(|byte| byte.is_ascii_digit()) => Ok(Datum::Atom(word)),
            _ => {
                let too_large = |_| cursor.source.error(start..cursor.at, "this number is too large");
                let number = word.parse().map_err(|cause| too_large(cause).help("put it in quotes"))?;
                Ok(self.truths.number(feature, number))
            }
        }
    }

    /// Reads the `(1)` after an arrow.
    fn shared(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        skip_space(cursor);
        let start = cursor.at;
        let label = label(cursor).ok_or_else(|| cursor.expected("a label such as `(1)`"))?;
        let error = |message: String| cursor.source.error(cursor.span_from(start), message);
        let structure = match self.labelled.get(label) {
            Some(Some(structure)) => structure.clone(),
            Some(None) => {
                let error =
                    error(format!("a structure that contains itself, as ({label}) does, is not supported"));
                return Err(error.help("share only a part of it"));
            }
            None => {
                let error = error(format!("nothing earlier in this category is labelled ({label})"));
                return Err(error.help("to share a value between categories, use a variable such as `?x`"));
            }
        };
        self.spend(&structure, cursor, start)?;
        Ok(structure)
    }

    /// Accounts for a copy, since sharing can make a short text stand for a huge structure.
    fn spend(&mut self, copied: &Datum, cursor: &Cursor, start: usize) -> Result<(), Error> {
        let mut pending = vec![(copied, self.depth)];
        while let Some((datum, depth)) = pending.pop() {
            if depth > self.nesting {
                return Err(self.too_deep(cursor, start));
            }
            let text = match datum {
                Datum::Record { features, .. } => {
                    pending.extend(features.iter().map(|(_, value)| (value, depth + 1)));
                    features.iter().map(|(name, _)| name.len()).sum()
                }
                Datum::Compound(_, parts) | Datum::List(parts, _) => {
                    pending.extend(parts.iter().map(|part| (part, depth + 1)));
                    0
                }
                Datum::Atom(name) => name.len(),
                Datum::Int(_) | Datum::Var(_) => 0,
            };
            self.allowance = self.allowance.checked_sub(1 + text / 32).ok_or_else(|| {
                let error = cursor.source.error(start..cursor.at, "the shared structures are too large");
                error.help("share values with variables such as `?x`")
            })?;
        }
        Ok(())
    }

    fn too_deep(&self, cursor: &Cursor, at: usize) -> Error {
        let message = format!("features are nested deeper than the limit of {}", self.nesting);
        cursor.source.error(at..at + 1, message).help(ReadLimits::nesting_help())
    }

    fn fresh(&mut self) -> u32 {
        self.next += 1;
        self.next - 1
    }

    fn variable(&mut self, name: &str, feature: &str) -> Datum {
        let Some((number, first)) = self.variables.get(name) else {
            let number = self.fresh();
            self.variables.insert(name.to_owned(), (number, feature.to_owned()));
            return Datum::Var(number);
        };
        self.truths.link(first, feature);
        Datum::Var(*number)
    }
}
