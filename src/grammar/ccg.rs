//! Lexicons of Combinatory Categorial Grammar as NLTK writes them, `.ccg`.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{Cursor, is_word_character};
use super::{CATEGORY, Contents, Facts, Layout, Span, Start, logic};
use crate::source::typography::arrow;
use crate::source::{Error, ReadLimits, Source, clipped};
use crate::term::Datum;

const FORM: &str = "write an entry as `sees => (S\\NP)/NP`, and a family as `Det :: NP/N`";
const AS_ENTRY: &str = "for an entry, write `=>` in place of `::`";
const DECLARATION: &str = "list them first, beginning with the start category: `:- S, NP, N`";

/// The names and brackets of one category. Families that use each other double it at each line.
const MOST_PARTS: usize = 500;

#[derive(Clone, PartialEq, Eq)]
enum Category {
    /// A name, and its features in order.
    Primitive(String, Vec<String>),
    /// `var`, which is the same category throughout an entry.
    Variable,
    Function(Box<(Category, Slash, Category)>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Slash {
    direction: char,
    /// Empty, `.`, `,`, `.,` or `_`.
    marks: &'static str,
}

struct Entry<'a> {
    word: &'a str,
    category: Category,
    meaning: Option<Datum>,
    span: Span,
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    limits: ReadLimits,
    /// `None` takes any name for one.
    primitives: Option<Vec<&'a str>>,
    is_primitive: FxHashSet<&'a str>,
    /// Each with its number of parts.
    families: FxHashMap<&'a str, (Category, usize)>,
    /// Where each family is defined that no category has used so far.
    unused_families: FxHashMap<&'a str, Span>,
    /// Of the category being read.
    parts: usize,
    entries: Vec<Entry<'a>>,
    layout: Layout,
}

/// Prolog's directives also start with `:-`, but have brackets or a full stop.
pub(super) fn is_recognised(line: &str) -> bool {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(is_word_character);
    let line = line.split('#').next().unwrap_or_default();
    line.strip_prefix(":-").is_some_and(|names| names.split(',').map(str::trim).all(is_name))
}

pub(super) fn category(written: &Source, limits: ReadLimits) -> Result<Datum, Error> {
    let mut reader = Reader::new(written, limits, None);
    let category = reader.category()?;
    reader.line_end("a slash or the end of the category")?;
    Ok(category.datum(&mut vec![]))
}

pub(super) fn read(source: &Source, limits: ReadLimits) -> Result<Contents, Error> {
    let mut reader = Reader::new(source, limits, Some(vec![]));
    while reader.cursor.peek().is_some() {
        reader.line()?;
        reader.cursor.skip_line();
    }
    let Reader { primitives, entries, mut layout, unused_families, .. } = reader;
    let mut unused_families: Vec<_> = unused_families.into_iter().collect();
    unused_families.sort_by_key(|(_, span)| span.start);
    layout.oddities.extend(unused_families.into_iter().map(|(name, span)| {
        (span, format!("`{}` is a family that no entry uses, and not a word", clipped(name)), AS_ENTRY)
    }));
    let primitives = primitives.unwrap_or_default();
    let Some(&start) = primitives.first() else {
        return Err(Error::new(format!("{} has no primitive categories", source.name)).help(DECLARATION));
    };
    if entries.is_empty() {
        return Err(Error::new(format!("{} has no entries", source.name)).help(FORM));
    }
    layout.oddities.extend(unyielded_start(start, &layout.start, &entries));
    let has_meanings = entries.iter().any(|entry| entry.meaning.is_some());
    let mut rows = Vec::new();
    for Entry { word, category, meaning, span } in &entries {
        if has_meanings && meaning.is_none() {
            let cause = format!("`{}` has no meaning, so the word itself stands for one", clipped(word));
            layout.cautions.push((span.clone(), cause, "give it one in braces, as the other entries have"));
        }
        let missing = || match has_meanings {
            true => Datum::compound(logic::LOGIC, [Datum::atom(*word)]),
            false => Datum::atom("none"),
        };
        let meaning = meaning.clone().unwrap_or_else(missing);
        rows.push(vec![
            Datum::atom(*word),
            Datum::atom(category.to_string()),
            category.datum(&mut vec![]),
            meaning,
        ]);
    }
    let entries_facts = Facts::new("ccg_entry", 4, rows);
    let mut seen = FxHashSet::default();
    let words = entries.iter().map(|entry| entry.word).filter(|word| seen.insert(*word));
    let facts = vec![
        Facts::new("start", 1, vec![vec![Datum::atom(start)]]),
        Facts::new(CATEGORY, 1, primitives.iter().map(|name| vec![Datum::atom(*name)]).collect()),
        even_probabilities(&entries_facts.rows),
        entries_facts,
    ];
    Ok(Contents { facts, vocabulary: Some(words.map(str::to_owned).collect()), layout })
}

/// The notation has no weights, so a word's categories are equally likely.
fn even_probabilities(entries: &[Vec<Datum>]) -> Facts {
    let mut facts = Facts::new("probability", 3, entries.iter().map(|row| row[..2].to_vec()).collect());
    let mut categories = FxHashMap::default();
    facts.rows.iter().for_each(|row| *categories.entry(row[0].clone()).or_insert(0) += 1);
    for row in &mut facts.rows {
        row.push(Datum::compound("/", [Datum::Int(1), Datum::Int(categories[&row[0]])]));
    }
    facts
}

fn unyielded_start(start: &str, place: &Start, entries: &[Entry]) -> Option<(Span, String, &'static str)> {
    let Start::Declared(span) = place else { return None };
    let wanted = Category::Primitive(start.to_owned(), vec![]);
    let cause = format!("no entry yields the start category `{}` without features", clipped(start));
    let remedy = "list the start category first, or give it with `--start`, as in `--start 'S[dcl]'`";
    entries.iter().all(|entry| *entry.category.target() != wanted).then(|| (span.clone(), cause, remedy))
}

/// The length of the `::` or the arrow that starts the text.
fn separator(text: &str) -> Option<usize> {
    let shaft = text.bytes().take(8).take_while(|byte| matches!(byte, b'-' | b'=')).count();
    let sign = ["::", "∷", "⇒"].into_iter().find(|sign| text.starts_with(sign)).map(str::len);
    sign.or((shaft > 0 && text[shaft..].starts_with('>')).then_some(shaft + 1)).or_else(|| arrow(text))
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source, limits: ReadLimits, primitives: Option<Vec<&'a str>>) -> Self {
        let (is_primitive, families, entries, layout) = Default::default();
        Self {
            cursor: Cursor::new(source),
            limits,
            primitives,
            is_primitive,
            families,
            unused_families: FxHashMap::default(),
            parts: 0,
            entries,
            layout,
        }
    }

    fn skip_spaces(&mut self) {
        self.cursor.take_while(|c| c.is_whitespace() && c != '\n');
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.skip_spaces();
        self.cursor.eat(wanted)
    }

    fn is_at_line_end(&mut self) -> bool {
        self.skip_spaces();
        matches!(self.cursor.peek(), None | Some('\n' | '#'))
    }

    fn line_end(&mut self, expected: &str) -> Result<(), Error> {
        if self.is_at_line_end() { Ok(()) } else { Err(self.cursor.expected(expected)) }
    }

    fn name(&mut self, expected: &str) -> Result<(&'a str, Span), Error> {
        self.skip_spaces();
        let start = self.cursor.at;
        match self.cursor.take_while(is_word_character) {
            "" => Err(self.cursor.expected(expected)),
            name => Ok((name, start..self.cursor.at)),
        }
    }

    fn line(&mut self) -> Result<(), Error> {
        if self.is_at_line_end() {
            return Ok(());
        }
        if self.cursor.eat_str(":-") {
            return self.declaration().map_err(|error| error.help(DECLARATION));
        }
        let (start, word) = (self.cursor.at, self.word());
        let span = start..self.cursor.at;
        self.skip_spaces();
        let Some(length) = separator(self.cursor.rest()) else {
            return Err(self.cursor.expected("`=>` or `::`").help(FORM));
        };
        let is_family = self.cursor.rest().starts_with([':', '∷']);
        (self.cursor.at, self.parts) = (self.cursor.at + length, 0);
        let (category, meaning) = (self.category()?, self.meaning()?);
        self.line_end("a slash, a meaning in braces or the end of the line")
            .map_err(|error| error.help("give each of a word's categories a line of its own"))?;
        if !is_family {
            self.entries.push(Entry { word, category, meaning, span });
            return Ok(());
        }
        if self.is_primitive.contains(word) {
            self.note_hidden(word, span.clone());
        } else {
            self.unused_families.insert(word, span.clone());
        }
        if meaning.is_some() {
            let cause = "the meaning of a family is not used".to_owned();
            self.layout.cautions.push((span, cause, AS_ENTRY));
        }
        self.families.insert(word, (category, self.parts));
        Ok(())
    }

    fn note_hidden(&mut self, name: &str, span: Span) {
        let cause = format!("the family `{}` hides the primitive category of that name", clipped(name));
        self.layout.cautions.push((span, cause, "give the family another name"));
    }

    /// The text up to a space, if a separator follows that, and else up to the first separator.
    fn word(&mut self) -> &'a str {
        let (start, token) = (self.cursor.at, self.cursor.take_while(|c| !c.is_whitespace()));
        self.skip_spaces();
        let mut inner = token.char_indices().skip(1).map(|(at, _)| at);
        let end = match separator(self.cursor.rest()) {
            Some(_) => token.len(),
            None => inner.find(|&at| separator(&token[at..]).is_some()).unwrap_or(token.len()),
        };
        self.cursor.at = start + end;
        &token[..end]
    }

    fn declaration(&mut self) -> Result<(), Error> {
        loop {
            let (name, span) = self.name("the name of a primitive category")?;
            if self.families.contains_key(name) {
                self.note_hidden(name, span.clone());
            }
            if self.is_primitive.is_empty() {
                self.layout.start = Start::Declared(span);
            }
            self.is_primitive.insert(name);
            self.primitives.get_or_insert_default().push(name);
            if !self.eat(',') || self.is_at_line_end() {
                return self.line_end("a comma or the end of the line");
            }
        }
    }

    fn meaning(&mut self) -> Result<Option<Datum>, Error> {
        if !self.eat('{') {
            return Ok(None);
        }
        let (source, start) = (self.cursor.source, self.cursor.at);
        self.cursor.take_while(|c| !matches!(c, '}' | '\n'));
        let inside = start..self.cursor.at;
        if !self.cursor.eat('}') {
            let error = source.error(start - 1..start, "this brace is never closed");
            return Err(error.help("end the meaning with `}`, on the same line"));
        }
        logic::read(source, inside, self.limits, &mut |_| None).map(Some)
    }

    /// Slashes group to the left.
    fn category(&mut self) -> Result<Category, Error> {
        let mut category = self.operand()?;
        while let Some(direction) = ['/', '\\'].into_iter().find(|&slash| self.eat(slash)) {
            let written = self.cursor.take_while(|c| matches!(c, '.' | ',' | '_'));
            let marks = match (written.contains('.'), written.contains(',')) {
                (true, true) => ".,",
                (true, false) => ".",
                (false, true) => ",",
                (false, false) if written.is_empty() => "",
                (false, false) => "_",
            };
            category = Category::Function(Box::new((category, Slash { direction, marks }, self.operand()?)));
        }
        Ok(category)
    }

    fn operand(&mut self) -> Result<Category, Error> {
        self.add_parts(1)?;
        if self.eat('(') {
            let inside = self.category()?;
            return if self.eat(')') {
                Ok(inside)
            } else {
                Err(self.cursor.expected("a slash or `)`").help(FORM))
            };
        }
        let (name, span) = self.name("a category").map_err(|error| error.help(FORM))?;
        let features = self.features()?;
        if name == "var" && features.is_empty() {
            return Ok(Category::Variable);
        }
        if let Some((family, parts)) = self.families.get(name).cloned() {
            self.unused_families.remove(name);
            if !features.is_empty() {
                let cause = format!("`{}` is a family, so its features are not used", clipped(name));
                self.layout.cautions.push((span, cause, "put them on a primitive category"));
            }
            return self.add_parts(parts - 1).map(|()| family);
        }
        let Some(primitives) = self.primitives.as_ref().filter(|_| !self.is_primitive.contains(name)) else {
            return Ok(Category::Primitive(name.to_owned(), features));
        };
        let mut known: Vec<&str> = self.families.keys().chain(primitives).copied().collect();
        known.sort_unstable();
        let cause = format!("`{}` is neither a primitive category nor a family", clipped(name));
        let error = self.cursor.source.error(span, cause).suggest(name, known);
        Err(error.help("on an earlier line, list it after `:-` or define it with `::`"))
    }

    fn features(&mut self) -> Result<Vec<String>, Error> {
        let mut features = Vec::new();
        if !self.cursor.eat('[') {
            return Ok(features);
        }
        let remedy = "features are names with commas between, as in `NP[sg,nom]`";
        while features.is_empty() || self.eat(',') {
            self.add_parts(1)?;
            features.push(self.name("a feature").map_err(|error| error.help(remedy))?.0.to_owned());
        }
        features.sort_unstable();
        features.dedup();
        if self.eat(']') { Ok(features) } else { Err(self.cursor.expected("`,` or `]`").help(remedy)) }
    }

    fn add_parts(&mut self, parts: usize) -> Result<(), Error> {
        self.parts += parts;
        if self.parts <= MOST_PARTS {
            return Ok(());
        }
        let cause = format!("this category has more than {MOST_PARTS} parts");
        let error = self.cursor.source.error(self.cursor.at..self.cursor.at, cause);
        Err(error.help("look for an unclosed bracket, or for families that are built of each other"))
    }
}

impl Category {
    /// What is left when all arguments are taken.
    fn target(&self) -> &Self {
        if let Self::Function(function) = self { function.0.target() } else { self }
    }

    /// `variables` has the spellings of those met so far.
    fn datum(&self, variables: &mut Vec<&'static str>) -> Datum {
        let variable = |variables: &mut Vec<_>, name| {
            variables.extend((!variables.contains(&name)).then_some(name));
            Datum::Var(variables.iter().take_while(|known| **known != name).count() as u32)
        };
        match self {
            Self::Primitive(name, features) if features.is_empty() => Datum::atom(name),
            Self::Primitive(name, features) => Datum::compound(
                "featured",
                [Datum::atom(name), Datum::list(features.iter().map(Datum::atom))],
            ),
            Self::Variable => variable(variables, "var"),
            Self::Function(function) => {
                let (result, Slash { direction, marks }, argument) = &**function;
                let result = result.datum(variables);
                let argument = match *marks {
                    "" => argument.datum(variables),
                    "_" => {
                        Datum::compound("restricted", [variable(variables, "_"), argument.datum(variables)])
                    }
                    _ => Datum::compound("restricted", [Datum::atom(*marks), argument.datum(variables)]),
                };
                Datum::compound(direction.to_string(), [result, argument])
            }
        }
    }
}

/// With its families spelled out, and brackets around each function inside it.
impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inner =
            |part: &Self| if let Self::Function(_) = part { format!("({part})") } else { part.to_string() };
        match self {
            Self::Primitive(name, features) if features.is_empty() => f.write_str(name),
            Self::Primitive(name, features) => write!(f, "{name}[{}]", features.join(",")),
            Self::Variable => f.write_str("var"),
            Self::Function(function) => {
                let (result, Slash { direction, marks }, argument) = &**function;
                write!(f, "{}{direction}{marks}{}", inner(result), inner(argument))
            }
        }
    }
}
