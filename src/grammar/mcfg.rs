//! Multiple context-free grammars as the Cornell Conditional Probability Calculator writes them:
//! `.mcfg`, and `.wmcfg` with a weight before each rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::Cursor;
use super::{Contents, Facts, RuleSpans, Rules, Span, Start, first_occurrences};
use crate::source::typography::{arrow, keyboard, on_keyboard};
use crate::source::{Error, Source, clipped};
use crate::term::Datum;

const RULE: &str = "mcfg_rule";
const START: &str = "S";
const FORM: &str = "write a rule as `A --> B C [0,0;1,0][0,1]` or `A --> \"word\"`";

const WORDS: &str = "words stand in one pair of double quotes, as in `A --> \"a\"` or `A --> \"a b\"`";
const MIXED: &str = "a rule has daughters or words, not both: give the word a category and a rule of its own";

/// How far from 1 the weights of a category may sum.
const TOLERANCE: f64 = 0.01;

/// A daughter and one of its strings, both from 0.
type Part = (usize, usize);

struct Rule {
    weight: Option<(i64, i64)>,
    mother: String,
    daughters: Vec<String>,
    /// What each of the mother's strings is made of. A rule without daughters has only `words`.
    strings: Vec<Vec<Part>>,
    words: Vec<String>,
    spans: RuleSpans,
}

pub(super) fn is_recognised(line: &str) -> bool {
    let line = line.split("(*").next().unwrap_or_default();
    let Some(at) = line.char_indices().map(|(at, _)| at).find(|&at| arrow(&line[at..]).is_some()) else {
        return false;
    };
    let mut brackets = line[at..].split('[').skip(1);
    // `[0,5]` after a rule may be a probability with a decimal comma, but then no rule has `[0,0]`.
    brackets
        .any(|inside| ["0,0]", "0,0;"].iter().any(|part| inside.starts_with(part)) || inside.contains(";0,0"))
}

pub(super) fn category(written: &str) -> Datum {
    Datum::Atom(on_keyboard(written))
}

pub(super) fn read(source: &Source) -> Result<Contents, Error> {
    let (cursor, mut rules) = (&mut Cursor::new(source), Vec::new());
    while cursor.peek().is_some() {
        skip_blanks(cursor)?;
        if !at_line_end(cursor) {
            rules.push(rule(cursor)?);
        }
        cursor.skip_line();
    }
    if rules.is_empty() {
        return Err(Error::new(format!("{} has no rules", source.name)).help(FORM));
    }
    check_fan_outs(source, &rules)?;
    let rows: Vec<_> = rules.iter().map(Rule::row).collect();
    let probabilities = probabilities(source, &rules, &rows)?;
    let distinct = rules.into_iter().zip(first_occurrences(&rows)).filter(|(_, is_first)| *is_first);
    let rules: Vec<Rule> = distinct.map(|(rule, _)| rule).collect();

    // The checks see each rule as a context-free one.
    let mut outline = Rules::default();
    for rule in &rules {
        let body = rule.daughters.iter().map(Datum::atom).chain(rule.terminals()).collect();
        outline.push((Datum::atom(&rule.mother), rule.spans.left.clone()), (body, rule.spans.right.clone()));
    }
    let words = rules.iter().flat_map(|rule| rule.words.clone()).collect();
    let start = Start::Declared(rules[0].spans.left.clone());
    let mut contents = outline.into_contents(RULE, vec![Datum::atom(START)], start, words);
    contents.layout.outline = std::mem::replace(&mut contents.facts[1], Facts::new(RULE, 3, rows)).rows;
    contents.layout.oddities = improper_sums(&rules);
    contents.facts.extend(probabilities);
    Ok(contents)
}

impl Rule {
    fn terminals(&self) -> impl Iterator<Item = Datum> {
        self.words.iter().map(|word| Datum::compound("terminal", [Datum::atom(word)]))
    }

    fn row(&self) -> Vec<Datum> {
        let part = |&(daughter, string): &Part| {
            Datum::compound("part", [daughter, string].map(|number| Datum::Int(number as i64)))
        };
        let strings =
            self.strings.iter().map(|parts| Datum::list(parts.iter().map(part).chain(self.terminals())));
        vec![
            Datum::atom(&self.mother),
            Datum::list(self.daughters.iter().map(Datum::atom)),
            Datum::list(strings),
        ]
    }
}

fn rule(cursor: &mut Cursor) -> Result<Rule, Error> {
    let weight = weight(cursor)?;
    let start = cursor.at;
    let mother = name(cursor)?;
    let left = start..cursor.at;
    skip_blanks(cursor)?;
    if !cursor.eat_arrow() {
        return Err(cursor.expected("`-->`").help(FORM));
    }
    skip_blanks(cursor)?;
    let spans = RuleSpans { left, right: cursor.at..cursor.at };
    let mut rule = Rule { weight, mother, daughters: vec![], strings: vec![], words: vec![], spans };
    if cursor.peek() == Some('"') {
        rule.words = quoted(cursor)?.split_whitespace().map(str::to_owned).collect();
        rule.strings.push(vec![]);
        rule.spans.right.end = cursor.at;
        skip_blanks(cursor)?;
        if !at_line_end(cursor) {
            let error = cursor.expected("the end of the rule").help(WORDS);
            return Err(if cursor.peek() == Some('"') { error } else { error.help(MIXED) });
        }
    } else {
        while rule.daughters.is_empty() || !at_line_end(cursor) && cursor.peek() != Some('[') {
            if cursor.peek() == Some('"') {
                return Err(cursor.expected("a category").help(MIXED));
            }
            rule.daughters.push(name(cursor)?);
            skip_blanks(cursor)?;
        }
        let mut used = FxHashSet::default();
        while rule.strings.is_empty() || cursor.peek() == Some('[') {
            rule.strings.push(string(cursor, rule.daughters.len(), &mut used)?);
            rule.spans.right.end = cursor.at;
            skip_blanks(cursor)?;
        }
    }
    if at_line_end(cursor) { Ok(rule) } else { Err(cursor.expected("the end of the rule").help(FORM)) }
}

/// `3 / 4`, `0.75` or nothing, as a fraction.
fn weight(cursor: &mut Cursor) -> Result<Option<(i64, i64)>, Error> {
    let start = cursor.at;
    let is_numeral = |c: char| c.is_ascii_digit() || matches!(c, '.' | '-');
    let above = cursor.take_while(is_numeral);
    let end = cursor.at;
    skip_blanks(cursor)?;
    let below = if !above.is_empty() && cursor.eat('/') {
        skip_blanks(cursor)?;
        cursor.take_while(is_numeral)
    } else if above.is_empty() || cursor.at == end || arrow(cursor.rest()).is_some() {
        // A category may be, or begin with, a number.
        cursor.at = start;
        return Ok(None);
    } else {
        "1"
    };
    let fraction = fraction(above)
        .zip(fraction(below))
        .and_then(|((a, b), (c, d))| Some((a.checked_mul(d)?, b.checked_mul(c).filter(|&below| below > 0)?)));
    let span = cursor.span_from(start);
    skip_blanks(cursor)?;
    fraction.map(Some).ok_or_else(|| {
        let remedy =
            "write it as `3 / 4` or `0.75`, with no minus sign, no denominator of 0, and 18 digits at most";
        cursor.source.error(span, "this is no weight").help(remedy)
    })
}

fn fraction(numeral: &str) -> Option<(i64, i64)> {
    let (whole, decimals) = numeral.split_once('.').unwrap_or((numeral, ""));
    let digits = [whole, decimals].concat().parse::<u64>().ok()?;
    Some((digits.try_into().ok()?, 10i64.checked_pow(decimals.len().try_into().ok()?)?))
}

/// A category, which may have brackets of its own, as in `S[+R]`.
fn name(cursor: &mut Cursor) -> Result<String, Error> {
    let (start, rest) = (cursor.at, cursor.rest());
    let ends_here = |&(at, c): &(usize, char)| {
        let is_string = c == '['
            && (at == 0 || part(&mut Cursor { source: cursor.source, at: start + at + 1 }).is_some());
        c.is_whitespace()
            || keyboard(c) == '"'
            || is_string
            || arrow(&rest[at..]).is_some()
            || rest[at..].starts_with("(*")
    };
    match rest.char_indices().find(ends_here).map_or(rest.len(), |(at, _)| at) {
        0 => Err(cursor.expected("a category").help(FORM)),
        length => {
            cursor.at += length;
            Ok(on_keyboard(&rest[..length]))
        }
    }
}

fn quoted<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, Error> {
    let start = cursor.at;
    cursor.bump();
    let inside = cursor.take_while(|c| !matches!(c, '"' | '\n'));
    if cursor.eat('"') {
        return Ok(inside);
    }
    Err(cursor.source.error(start..cursor.at, "this quote is never closed").help(FORM))
}

/// `[0,1;1,0]`. An empty string is `[]` or `[Epsilon]`.
fn string(cursor: &mut Cursor, daughters: usize, used: &mut FxHashSet<Part>) -> Result<Vec<Part>, Error> {
    let meaning = "`[0,1;1,0]` is a string made of part 1 of daughter 0 and part 0 of daughter 1";
    if !cursor.eat('[') {
        return Err(cursor.expected("the rule's strings, in brackets").help(meaning).help(WORDS));
    }
    let mut parts = Vec::new();
    loop {
        skip_blanks(cursor)?;
        let start = cursor.at;
        if !(cursor.eat_str("Epsilon") || parts.is_empty() && cursor.peek() == Some(']')) {
            let Some((daughter, string)) = part(cursor) else {
                cursor.at = start;
                return Err(cursor.expected("two numbers with a comma between").help(meaning));
            };
            let error = |message: String| cursor.source.error(start..cursor.at, message);
            if daughter >= daughters {
                return Err(error(format!("this rule has no daughter {daughter}"))
                    .help("daughters are numbered from 0"));
            }
            if !used.insert((daughter, string)) {
                let error = error(format!("part {string} of daughter {daughter} is used twice"));
                return Err(error.help("a multiple context-free rule cannot copy a string"));
            }
            parts.push((daughter, string));
        }
        skip_blanks(cursor)?;
        if cursor.eat(']') {
            return Ok(parts);
        }
        if !cursor.eat(';') {
            return Err(cursor.expected("`;` or `]`").help(meaning));
        }
    }
}

fn part(cursor: &mut Cursor) -> Option<Part> {
    let number = |cursor: &mut Cursor| {
        cursor.take_while(|c| c == ' ');
        cursor.take_while(|c| c.is_ascii_digit()).parse().ok()
    };
    let daughter = number(cursor)?;
    cursor.take_while(|c| c == ' ');
    cursor.eat(',').then(|| number(cursor))?.map(|string| (daughter, string))
}

/// Skips spaces and comments, which may run over several lines.
fn skip_blanks(cursor: &mut Cursor) -> Result<(), Error> {
    loop {
        cursor.take_while(|c| matches!(c, ' ' | '\t'));
        if !cursor.eat_str("(*") {
            return Ok(());
        }
        let unclosed = || cursor.source.error(cursor.at - 2..cursor.at, "this comment is never closed");
        cursor.at += cursor.rest().find("*)").ok_or_else(|| unclosed().help("end it with `*)`"))? + 2;
    }
}

fn at_line_end(cursor: &Cursor) -> bool {
    matches!(cursor.peek(), None | Some('\n' | '#' | '%'))
}

/// A category has one number of strings, and a rule uses just the strings that its daughters have.
fn check_fan_outs(source: &Source, rules: &[Rule]) -> Result<(), Error> {
    let mut fan_outs = FxHashMap::default();
    for rule in rules {
        let (own, first) = (rule.strings.len(), *fan_outs.entry(&rule.mother).or_insert(rule.strings.len()));
        if own != first {
            let name = clipped(&rule.mother);
            let message =
                format!("the number of strings of `{name}` is {own} here, but {first} in its first rule");
            return Err(source
                .error(rule.spans.right.clone(), message)
                .help("give it the same number in every rule"));
        }
    }
    for rule in rules {
        let error = |message| source.error(rule.spans.right.clone(), message);
        let mut used = vec![Vec::new(); rule.daughters.len()];
        rule.strings.iter().flatten().for_each(|&(daughter, string)| used[daughter].push(string));
        for (daughter, (name, mut used)) in rule.daughters.iter().zip(used).enumerate() {
            let Some(&fan_out) = fan_outs.get(name) else { continue };
            used.sort_unstable();
            if let Some(string) = used.last().filter(|&&string| string >= fan_out) {
                let error = error(format!("`{}` has no part {string}", clipped(name)));
                return Err(error.help(format!("parts are numbered from 0, and it has {fan_out}")));
            }
            if let Some(string) = (0..fan_out).find(|string| used.get(*string) != Some(string)) {
                let error =
                    error(format!("part {string} of daughter {daughter}, `{}`, is not used", clipped(name)));
                return Err(error.help("a rule that drops a string is not supported: use each part once"));
            }
        }
    }
    Ok(())
}

/// `None` if no rule has a weight.
fn probabilities(source: &Source, rules: &[Rule], rows: &[Vec<Datum>]) -> Result<Option<Facts>, Error> {
    if rules.iter().all(|rule| rule.weight.is_none()) {
        return Ok(None);
    }
    let (mut given, mut facts) = (FxHashMap::default(), Vec::new());
    for (rule, row) in rules.iter().zip(rows) {
        let error = |message| source.error(rule.spans.left.start..rule.spans.right.end, message);
        let Some((above, below)) = rule.weight else {
            return Err(
                error("this rule has no weight, though others do").help("put one before it, as in `1 / 2`")
            );
        };
        let (first_above, first_below) = *given.entry(row).or_insert_with(|| {
            let weight = Datum::compound("/", [Datum::Int(above), Datum::Int(below)]);
            facts.push(vec![row[0].clone(), Datum::compound("by", row.clone()), weight]);
            (above, below)
        });
        if i128::from(above) * i128::from(first_below) != i128::from(first_above) * i128::from(below) {
            return Err(error("this rule is given twice, with different weights").help("keep one of them"));
        }
    }
    Ok(Some(Facts::new("probability", 3, facts)))
}

fn improper_sums(rules: &[Rule]) -> Vec<(Span, String, &'static str)> {
    let mut sums = FxHashMap::default();
    for (rule, (above, below)) in rules.iter().filter_map(|rule| Some((rule, rule.weight?))) {
        sums.entry(&rule.mother).or_insert((rule.spans.left.clone(), 0.0)).1 += above as f64 / below as f64;
    }
    let mut improper: Vec<_> =
        sums.into_iter().filter(|(_, (_, sum))| (sum - 1.0).abs() >= TOLERANCE).collect();
    improper.sort_by_key(|(_, (span, _))| span.start);
    let described = improper.into_iter().map(|(name, (span, sum))| {
        (span, format!("the weights of `{}` sum to {sum:.3}", clipped(name)), "make them sum to 1")
    });
    described.collect()
}
