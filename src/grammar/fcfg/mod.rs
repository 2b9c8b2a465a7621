//! NLTK's feature grammars, `.fcfg`.

mod deferral;
mod rivals;
mod shapes;
mod stages;
mod tokens;
mod truths;
mod values;

use rustc_hash::FxHashMap;

use super::cfg::productions::{Notation, Productions, drop_epsilons, only_category, skip_space, word_of};
use super::cursor::Cursor;
use super::string_literals::quoted_name;
use super::{Contents, Facts, Rules, Span, Start};
use crate::source::typography::{is_epsilon, on_keyboard};
use crate::source::{Error, ReadLimits, Source, clipped};
use crate::term::{Datum, TAG, deep};
use deferral::Deferral;
use shapes::{Production, within};
use stages::Stages;
use tokens::{bracketed, feature_name, is_list, is_structure, label, prefix, string};
use truths::{Truths, truth};

pub(super) const PRODUCTION: &str = "feature_production";

/// `X/Y` is a compound and no feature, because in NLTK a category without a slash does not unify
/// with one that has a slash.
const SLASH: &str = "/";
const SLASH_FEATURE: &str = "*slash*";

pub(super) fn read(source: &Source, limits: ReadLimits) -> Result<Contents, Error> {
    read_starting(source, limits, None)
}

/// A `start` from outside is read with the file, since it may test what the productions do not.
pub(super) fn read_starting(
    source: &Source,
    limits: ReadLimits,
    start: Option<&Source>,
) -> Result<Contents, Error> {
    let mut notation = Features::new(source, limits);
    let mut productions = Productions::read(source, &mut notation)?;
    drop_epsilons(&mut productions.rules, |symbol| {
        !notation.has_quoted_epsilon && is_bare(symbol) && name_of(symbol).is_some_and(is_epsilon)
    });
    if let Some(written) = start {
        productions.start = Some(only_category(&mut Cursor::new(written), &mut notation)?);
    }
    let declared = productions.start.iter_mut().map(|(start, _)| start);
    notation.truths.equate(productions.rules.rows.iter_mut().flatten().chain(declared));
    let cautions = unlike_nltk(&productions.rules, notation.computes);
    let mut contents = productions.into_contents(PRODUCTION);
    contents.layout.cautions.extend(cautions);
    if start.is_some() {
        contents.layout.start = Start::Given;
    }
    if let ([starts, productions], true) = (&mut contents.facts[..], notation.computes) {
        // A first production's `SEM=<?subj(?vp)>` is no demand on the sentence's meaning.
        let start = &mut starts.rows[0][0];
        *start = stages::without_unmatched(start);
        let staged = staged(&productions.rows, start);
        contents.facts.push(staged);
    }
    Ok(contents)
}

pub(super) fn category(written: &Source, limits: ReadLimits) -> Result<Datum, Error> {
    Ok(only_category(&mut Cursor::new(written), &mut Features::new(written, limits))?.0)
}

/// What does not do here, or in NLTK, what it seems to.
fn unlike_nltk(rules: &Rules, computes: bool) -> Vec<(Span, String, &'static str)> {
    let mut cautions = Vec::new();
    for (row, spans) in rules.rows.iter().zip(&rules.spans) {
        let Production { mother, daughters } = Production::of(row);
        let is_open = |symbol: &Datum| word_of(symbol).is_none() && name_of(symbol).is_none();
        if is_open(mother) || daughters.iter().any(is_open) && !has_detached_features(daughters) {
            let message = "a category without a fixed name unifies with a category of any name, \
                but NLTK's parsers never try that, and find fewer trees";
            let span = if is_open(mother) { &spans.left } else { &spans.right };
            cautions.push((span.clone(), message.to_owned(), "to agree with NLTK, give it a name"));
        }
        if computes && daughters.iter().flat_map(within).any(stages::is_unmatched) {
            let message = "in a right side, a meaning, tuple or set with a variable in it equals no other";
            let remedy = "as in NLTK, these are compared whole: write a variable, or a value without one";
            cautions.push((spans.right.clone(), message.to_owned(), remedy));
        }
    }
    cautions
}

/// Whether a right side has `NP [NUM=sg]`, which is two categories.
pub(super) fn has_detached_features(symbols: &[Datum]) -> bool {
    let is_nameless =
        |symbol: &Datum| matches!(symbol, Datum::Record { .. }) && shapes::value(symbol, TAG).is_none();
    symbols.windows(2).any(|pair| is_bare(&pair[0]) && !is_nameless(&pair[0]) && is_nameless(&pair[1]))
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
    limits: ReadLimits,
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
    /// Whether the file has a meaning, a tuple or a set.
    computes: bool,
    has_quoted_epsilon: bool,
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
        Self { limits, allowance: 1_000_000 + source.text.len(), ..Self::default() }
    }

    /// Reads `(1)Name[features]/Slash`, where only the name or the brackets must be there.
    fn structure(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        let start = cursor.at;
        if self.depth >= self.limits.deepest() {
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
        let quoted = quoted_name(cursor)?;
        match if quoted.is_some() { "@" } else { prefix(cursor) } {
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
            name => {
                self.has_quoted_epsilon |= quoted.as_deref().is_some_and(is_epsilon);
                self.open.push((TAG.to_owned(), Datum::Atom(quoted.unwrap_or_else(|| on_keyboard(name)))));
            }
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
        let quoted = quoted_name(cursor)?;
        let name = quoted.as_deref().unwrap_or_else(|| feature_name(cursor));
        if cursor.at == start {
            return Err(cursor.expected("a feature").help("write `NUM=sg`, `+WH` or `-WH`"));
        }
        if quoted.is_none()
            && name.starts_with('*')
            && name.ends_with('*')
            && ![TAG, SLASH_FEATURE].contains(&name)
        {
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
        if is_structure(cursor) {
            return self.structure(cursor);
        }
        if let Some(value) = self.computed(cursor)? {
            return Ok(value);
        }
        let word = prefix(cursor);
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
            "" | "-" => {
                let remedy = "write `NUM=sg`, `NUM=?n`, `AGR=[…]`, `SEM=<…>`, `+WH` or `-WH`";
                Err(Cursor { source: cursor.source, at: start }.expected("a value").help(remedy))
            }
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
            if depth > self.limits.deepest() {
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
        let message = format!("features are nested deeper than the limit of {}", self.limits.deepest());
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

/// The relation `staged_production`.
fn staged(rows: &[Vec<Datum>], start: &Datum) -> Facts {
    let productions: Vec<_> = rows.iter().map(|row| Production::of(row)).collect();
    let deferral =
        Deferral::of(&productions, start, |deferral| rivals::slots_of_rivals(deferral, &productions));
    let stages = Stages::new(&deferral, &productions);
    Facts::new("staged_production", 2, productions.iter().map(|&production| stages.row(production)).collect())
}
