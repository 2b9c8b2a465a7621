//! NLTK's feature grammars, `.fcfg`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Contents;
use super::cursor::{Cursor, is_word_character};
use super::productions::{Notation, Productions, drop_epsilons, only_category, quoted, skip_space};
use crate::source::typography::{arrow, is_epsilon, on_keyboard};
use crate::source::{Error, ReadLimits, Source, clipped};
use crate::term::{Datum, TAG, deep};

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
    notation.equate_truth_values(productions.rules.rows.iter_mut().flatten().chain(start).collect());
    Ok(productions.into_contents(PRODUCTION))
}

pub(super) fn category(written: &Source, limits: ReadLimits) -> Result<Datum, Error> {
    Ok(only_category(&mut Cursor::new(written), &mut Features::new(written, limits))?.0)
}

/// A category's name, unless it has none or a variable.
pub(super) fn name_of(category: &Datum) -> Option<&str> {
    match category {
        Datum::Atom(name) => Some(name),
        Datum::Compound(name, args) if name == SLASH => name_of(&args[0]),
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
    /// The features that have 0 or 1 as a value somewhere.
    numeric: FxHashSet<String>,
    /// For each feature, those that it shares a variable with.
    linked: FxHashMap<String, FxHashSet<String>>,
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
        Self { nesting: limits.nesting, allowance: 1_000_000 + source.text.len(), ..Self::default() }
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
        let mut features = Vec::new();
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
            name if name.starts_with('?') => features.push((TAG.to_owned(), self.variable(name, TAG))),
            name => features.push((TAG.to_owned(), Datum::Atom(on_keyboard(name)))),
        }
        let identity = self.fresh();
        if cursor.peek() == Some('[') {
            bracketed(cursor, |cursor| self.feature(cursor).map(|feature| features.push(feature)))?;
        }
        let end = cursor.at;
        skip_space(cursor);
        if cursor.eat('/') {
            skip_space(cursor);
            features.push((SLASH_FEATURE.to_owned(), self.structure(cursor)?));
        } else {
            cursor.at = end;
        }
        features.sort_by(|a, b| a.0.cmp(&b.0));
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
            Some((_, holds)) => truth(holds),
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
            "True" | "False" => Ok(truth(word == "True")),
            _ if !digits.bytes().all(|byte| byte.is_ascii_digit()) => Ok(Datum::Atom(word)),
            _ => {
                let too_large = |_| cursor.source.error(start..cursor.at, "this number is too large");
                let number = word.parse().map_err(|cause| too_large(cause).help("put it in quotes"))?;
                if matches!(number, 0 | 1) && !self.numeric.contains(feature) {
                    self.numeric.insert(feature.to_owned());
                }
                Ok(Datum::Int(number))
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
        cursor.source.error(at..at + 1, message).help("look for a missing `]`, or raise the limit on nesting")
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
        if first != feature {
            self.linked.entry(first.clone()).or_default().insert(feature.to_owned());
            self.linked.entry(feature.to_owned()).or_default().insert(first.clone());
        }
        Datum::Var(*number)
    }

    /// In Python `True == 1` and `False == 0`, so NLTK unifies `+F` with `F=1`. Wherever such a
    /// number can meet a truth value, it becomes that value.
    fn equate_truth_values(&self, mut terms: Vec<&mut Datum>) {
        if self.numeric.is_empty() {
            return;
        }
        let numeric = self.with_linked(self.numeric.iter().map(String::as_str).collect());
        let mut mixed = Vec::new();
        each_value(&mut terms, |feature, value| {
            if matches!(value, Datum::Atom(sign) if sign == "+" || sign == "-") {
                mixed.extend(numeric.get(feature).copied());
            }
        });
        if mixed.is_empty() {
            return;
        }
        let mixed = self.with_linked(mixed);
        each_value(&mut terms, |feature, value| match *value {
            Datum::Int(number @ (0 | 1)) if mixed.contains(feature) => *value = truth(number == 1),
            _ => {}
        });
    }

    /// These features and all that variables can carry their values to.
    fn with_linked<'a>(&'a self, mut pending: Vec<&'a str>) -> FxHashSet<&'a str> {
        let mut found = FxHashSet::default();
        while let Some(feature) = pending.pop() {
            if found.insert(feature) {
                pending.extend(self.linked.get(feature).into_iter().flatten().map(String::as_str));
            }
        }
        found
    }
}

/// Visits each value without parts, along with its feature, which is `""` in a list.
fn each_value(terms: &mut [&mut Datum], mut visit: impl FnMut(&str, &mut Datum)) {
    let mut pending = Vec::new();
    for term in terms {
        pending.push(("", &mut **term));
        while let Some((feature, datum)) = pending.pop() {
            match datum {
                Datum::Record { features, .. } => {
                    pending.extend(features.iter_mut().map(|(name, value)| (name.as_str(), value)));
                }
                Datum::Compound(_, parts) | Datum::List(parts, _) => {
                    pending.extend(parts.iter_mut().map(|part| ("", part)));
                }
                value => visit(feature, value),
            }
        }
    }
}

fn truth(holds: bool) -> Datum {
    Datum::atom(if holds { "+" } else { "-" })
}

/// Reads `[part, part]`, where a comma may follow the last part too.
fn bracketed(
    cursor: &mut Cursor,
    mut part: impl FnMut(&mut Cursor) -> Result<(), Error>,
) -> Result<(), Error> {
    let open = cursor.at;
    cursor.bump();
    let mut separated = true;
    loop {
        skip_space(cursor);
        match cursor.peek() {
            Some(']') => {
                cursor.bump();
                return Ok(());
            }
            None | Some('\n') => {
                let error = cursor.source.error(open..open + 1, "this bracket is never closed");
                return Err(error.help("add `]`, or end the line with `\\` to go on in the next"));
            }
            _ if separated => part(cursor)?,
            _ => {
                let remedy = "put commas between features, and quotes around a value with unusual characters";
                return Err(cursor.expected("`,` or `]`").help(remedy));
            }
        }
        skip_space(cursor);
        separated = cursor.eat(',');
    }
}

/// Whether the bracket that is next holds values, as in `[a, b]`, and no features.
fn is_list(cursor: &Cursor) -> bool {
    let mut ahead = Cursor { source: cursor.source, at: cursor.at + 1 };
    skip_space(&mut ahead);
    if matches!(ahead.peek(), Some('+' | '-' | ']')) {
        return arrow(ahead.rest()).is_some();
    }
    let name = feature_name(&mut ahead);
    skip_space(&mut ahead);
    name.is_empty() || !(ahead.eat('=') || ahead.eat_arrow())
}

fn feature_name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|c| {
        !matches!(
            c,
            ' ' | '\t' | '\n' | '(' | ')' | '<' | '>' | '"' | '\'' | '-' | '=' | '[' | ']' | ',' | '→'
        )
    })
}

/// Reads `(1)` if it is next, and gives its digits.
fn label<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let inside = cursor.rest().strip_prefix('(')?;
    let digits = &inside[..inside.find(|c: char| !c.is_ascii_digit())?];
    if digits.is_empty() || !inside[digits.len()..].starts_with(')') {
        return None;
    }
    cursor.at += digits.len() + 2;
    skip_space(cursor);
    Some(digits)
}

/// Reads a name, a number or a `?variable`, stopping before an arrow.
fn prefix<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let (start, rest) = (cursor.at, cursor.rest());
    cursor.eat('?');
    loop {
        cursor.take_while(is_word_character);
        if cursor.peek() != Some('-') || arrow(cursor.rest()).is_some() {
            break;
        }
        cursor.bump();
    }
    if &rest[..cursor.at - start] == "?" {
        cursor.at = start;
    }
    &rest[..cursor.at - start]
}

/// Reads a value in quotes, which has Python's escapes unless it is `raw`.
fn string(cursor: &mut Cursor, raw: bool) -> Result<String, Error> {
    let start = cursor.at;
    let plain = quoted(cursor)?;
    if raw || !plain.contains('\\') {
        return Ok(plain);
    }
    cursor.at = start;
    let (open, mut text) = (cursor.bump(), String::new());
    let source = cursor.source;
    let bad =
        |end| source.error(start..end, "cannot read the escapes in this value").help("write `\\\\` for `\\`");
    loop {
        match cursor.bump() {
            next if next == open => return Ok(text),
            None | Some('\n') => return Err(bad(cursor.at)),
            Some('\\') => match cursor.bump() {
                Some(same @ ('\\' | '\'' | '"')) => text.push(same),
                Some('n') => text.push('\n'),
                Some('t') => text.push('\t'),
                Some(kind @ ('x' | 'u')) => {
                    let digits = cursor.rest().get(..if kind == 'x' { 2 } else { 4 }).unwrap_or_default();
                    let code = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
                    text.push(code.ok_or_else(|| bad(cursor.at))?);
                    cursor.at += digits.len();
                }
                _ => return Err(bad(cursor.at)),
            },
            Some(other) => text.push(other),
        }
    }
}

fn unsupported_value(mut cursor: Cursor, feature: &str) -> Error {
    let start = cursor.at;
    let (kind, close) = match cursor.peek() {
        Some('<') => ("a lambda term", '>'),
        Some('{') => ("a set", '}'),
        Some('(') => ("a tuple", ')'),
        _ => return cursor.expected("a value").help("write `NUM=sg`, `NUM=?n`, `AGR=[…]`, `+WH` or `-WH`"),
    };
    // The arrow of an implication does not close a lambda term.
    while cursor.peek().is_some_and(|c| c != '\n') && (cursor.eat_arrow() || cursor.bump() != Some(close)) {}
    let written = clipped(&cursor.source.text[start..cursor.at]);
    let message = format!("`{}={written}` has {kind} as its value, which is not supported", clipped(feature));
    let remedy = "leave the feature out, or make its value a name or a feature structure";
    cursor.source.error(start..cursor.at, message).help(remedy)
}
