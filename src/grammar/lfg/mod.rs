//! Lexical-functional grammars, `.lfg`, in the notations of Kaplan and Bresnan (1982) and of XLE.

mod body;
mod daughters;
mod designators;
mod equations;
mod facts;
mod scanner;
mod settings;
mod templates;

use std::collections::{BTreeMap, BTreeSet};

use super::cursor::{Cursor, is_word_character};
use super::{Contents, RuleSpans, Span};
use crate::source::typography::{arrow, keyboard};
use crate::source::{Error, ReadLimits, Source, clipped};
use crate::term::Datum;
use body::Part;
use scanner::{DOWN, UP, after_blanks, starts_equation, starts_rule, starts_setting, starts_template};
use settings::Settings;
use templates::{Argument, Template};

pub(super) fn read(source: &Source, limits: ReadLimits) -> Result<Contents, Error> {
    // A template may be called above its definition, so a first reading collects them.
    let mut first = Reader::new(source, limits);
    first.statements()?;
    let mut reader =
        Reader { templates: first.templates, knows_templates: true, ..Reader::new(source, limits) };
    reader.settings.epsilon = first.settings.epsilon;
    reader.statements()?;
    reader.into_contents()
}

pub(super) fn category(written: &Source, limits: ReadLimits) -> Result<Datum, Error> {
    let mut reader = Reader::new(written, limits);
    let name = reader.category()?;
    match reader.cursor.peek() {
        None => Ok(Datum::Atom(name)),
        Some(_) => {
            Err(reader.cursor.expected("nothing after the start category").help("name just one category"))
        }
    }
}

/// Whether a line, without its quoted words and its comment, has what no other format has.
pub(super) fn is_recognised(line: &str) -> bool {
    let packed: String = line.split_whitespace().collect();
    ["(^", "^=!", "↑", "↓"].iter().any(|sign| packed.contains(sign))
}

struct Rule {
    mother: String,
    body: Vec<Part>,
    spans: RuleSpans,
}

struct Entry {
    word: String,
    category: String,
    equations: Vec<Datum>,
    span: Span,
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    limits: ReadLimits,
    depth: usize,
    /// How many more bytes of equations may be copied.
    allowance: usize,

    statement_indentation: usize,
    /// Where the last symbol, the space after it and the last rule's arrow ended.
    end_of_symbol: usize,
    end_of_space: usize,
    end_of_arrow: usize,
    is_in_rule: bool,
    has_sections: bool,
    /// Where the equations being read first have `!`, and how many semantic forms they have.
    first_down: Option<usize>,
    forms: i64,
    /// The word of the entry being read.
    stem: Option<String>,

    templates: BTreeMap<String, Template>,
    knows_templates: bool,
    /// Whether this is a template's own text, where its parameters have no values.
    is_defining: bool,
    /// The templates being written out, and the arguments of the last.
    calls: Vec<String>,
    arguments: BTreeMap<String, Argument>,

    settings: Settings,
    rules: Vec<Rule>,
    entries: Vec<Entry>,
    words: Vec<String>,
    attributes: BTreeSet<String>,
    /// The attributes that some semantic form names.
    governed: BTreeSet<String>,
    oddities: Vec<(Span, String, &'static str)>,
    cautions: Vec<(Span, String, &'static str)>,
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source, limits: ReadLimits) -> Self {
        Self {
            cursor: Cursor::new(source),
            limits,
            depth: 0,
            allowance: (4 << 20) + 16 * source.text.len(),
            statement_indentation: 0,
            end_of_symbol: 0,
            end_of_space: 0,
            end_of_arrow: 0,
            is_in_rule: false,
            has_sections: false,
            first_down: None,
            forms: 0,
            stem: None,
            templates: BTreeMap::new(),
            knows_templates: false,
            is_defining: false,
            calls: Vec::new(),
            arguments: BTreeMap::new(),
            settings: Settings::default(),
            rules: Vec::new(),
            entries: Vec::new(),
            words: Vec::new(),
            attributes: BTreeSet::new(),
            governed: BTreeSet::new(),
            oddities: Vec::new(),
            cautions: Vec::new(),
        }
    }

    fn statements(&mut self) -> Result<(), Error> {
        loop {
            self.skip()?;
            self.stem = None;
            self.statement_indentation = self.indentation().unwrap_or(self.statement_indentation);
            match self.cursor.rest() {
                "" => return Ok(()),
                rest if starts_setting(rest) => self.setting()?,
                rest if starts_rule(rest) => self.rule()?,
                rest if starts_template(rest) => self.template()?,
                _ => self.entry()?,
            }
        }
    }

    fn rule(&mut self) -> Result<(), Error> {
        let start = self.cursor.at;
        let mother = self.category()?;
        let left = start..self.cursor.at;
        if mother == "METARULEMACRO" || mother == self.settings.epsilon {
            let error = self.error(left, format!("`{mother}` cannot have a rule"));
            return Err(error.help("XLE reserves this name: give the category another"));
        }
        self.skip()?;
        self.cursor.eat_arrow();
        self.end_of_arrow = self.cursor.at;
        self.is_in_rule = true;
        loop {
            let start = self.cursor.at;
            let body = self.sequence()?;
            if body.is_empty() {
                let remedy = "a trace needs no rule; for any other empty node, write `e`";
                return Err(self.expected("a daughter").help(remedy));
            }
            let spans = RuleSpans { left: left.clone(), right: start..self.end_of_symbol.max(start) };
            self.rules.push(Rule { mother: mother.clone(), body, spans });
            self.spend(mother.len(), left.clone())?;
            if !self.eat('|')? {
                self.is_in_rule = false;
                return self.end("a daughter");
            }
        }
    }

    /// `loves V * (^ PRED)=…; N * …` or `loves: V, (↑ PRED) = …`
    fn entry(&mut self) -> Result<(), Error> {
        let word = self.headword()?;
        self.stem = Some(word.clone());
        loop {
            self.next()?;
            let start = self.cursor.at;
            let category = self.category().map_err(|error| {
                error.help("a rule is `S --> NP VP.`, and an entry is `John N (^ PRED)='John'.`")
            })?;
            let span = start..self.cursor.at;
            if self.next()?.is_some() && self.cursor.rest().starts_with("XLE") {
                return Err(self
                    .unsupported("entries for XLE's morphology are", "list each form, with `*` for `XLE`"));
            }
            let _ = self.eat('*')? || self.eat(':')?;
            (self.first_down, self.forms) = (None, 0);
            let equations = self.equations()?;
            if let Some(down) = self.first_down {
                let error = self.error(
                    down..down + 1,
                    format!("the entry for `{}` has no daughter for `!`", clipped(&word)),
                );
                return Err(error.help("`^` is the f-structure of the word"));
            }
            if arrow(self.cursor.rest()).is_some() {
                return Err(self.unsupported(
                    "lexical rules, and rules with two mothers, are",
                    "write each rule or entry out",
                ));
            }
            self.spend(word.len(), span.clone())?;
            self.entries.push(Entry { word: word.clone(), category, equations, span });
            if !self.eat(';')? || matches!(self.next()?, None | Some('.')) {
                return self.end("an equation");
            }
        }
    }

    fn headword(&mut self) -> Result<String, Error> {
        let start = self.cursor.at;
        let rest = self.cursor.rest();
        let is_mark = rest.chars().nth(1) == Some(' ')
            && after_blanks(rest.trim_start_matches(DOWN)).starts_with(is_word_character);
        if (starts_equation(rest) && !is_mark) || rest.starts_with(UP) {
            let error = self.error(start..start + 1, "this equation belongs to no rule or entry");
            return Err(error.help("remove the full stop before it"));
        }
        let mut word = String::new();
        while let Some(next) = self.cursor.rest().chars().next().filter(|c| !c.is_whitespace()) {
            self.cursor.bump();
            match next {
                // XLE's escape.
                '`' => word.extend(self.cursor.bump()),
                ':' if !word.is_empty() && !self.cursor.rest().starts_with(char::is_numeric) => break,
                _ => word.push(next),
            }
        }
        let span = self.cursor.span_from(start);
        if ["-unknown", "-Lunknown", "-token"].contains(&word.as_str()) {
            return Err(self
                .error(span, "entries for unknown words are not supported")
                .help("list each word"));
        }
        let is_quote = |c| keyboard(c) == '\'';
        let inside = word.strip_prefix(is_quote).and_then(|word| word.strip_suffix(is_quote));
        let word = inside.filter(|inside| !inside.is_empty()).unwrap_or(&word).to_owned();
        self.note_word(&word, span)?;
        self.eat(':')?;
        Ok(word)
    }

    fn note_word(&mut self, word: &str, span: Span) -> Result<(), Error> {
        if word.is_empty() || word.contains(char::is_whitespace) {
            let error = self.error(span, format!("no word of a sentence can be '{}'", clipped(word)));
            return Err(error.help("sentences are split at spaces, so write a rule with each word in quotes"));
        }
        self.words.push(word.to_owned());
        Ok(())
    }
}
