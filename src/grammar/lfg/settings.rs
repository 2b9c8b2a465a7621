//! What holds for a whole grammar: the directives, and XLE's sections with its configuration.

use std::collections::BTreeSet;

use super::Reader;
use super::scanner::{after_blanks, ends_section, section, short_line, starts_setting};
use crate::grammar::Span;
use crate::source::typography::keyboard;
use crate::source::{Error, clipped};

const GOVERNABLE: [&str; 8] = ["SUBJ", "OBJ", "OBJ2", "COMP", "XCOMP", "VCOMP", "OBJ?+", "OBL?*"];
const NONDISTRIBUTIVE: [&str; 10] =
    ["NUM", "PERS", "PER", "GEND", "GEN", "CONJ", "PRECONJ", "CONJ-FORM", "COORD", "COORD-FORM"];

type Names = Vec<(String, Span)>;

#[derive(Clone)]
pub(super) struct Settings {
    pub(super) start: Option<(String, Span)>,
    pub(super) bounding: Names,
    pub(super) epsilon: String,
    governable: Option<Names>,
    nondistributive: Option<Names>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            start: None,
            bounding: Vec::new(),
            epsilon: "e".into(),
            governable: None,
            nondistributive: None,
        }
    }
}

/// `?+` and `?*` at the end of a pattern stand for any characters, as in XLE.
fn fits(pattern: &str, name: &str) -> bool {
    let stem = pattern.strip_suffix("?+").or(pattern.strip_suffix("?*"));
    stem.map_or(pattern == name, |stem| name.starts_with(stem))
}

/// The attributes that the declared patterns pick out, or else the usual ones in any letter case.
fn chosen(attributes: &BTreeSet<String>, declared: &Option<Names>, usual: &[&str]) -> Vec<String> {
    let is_chosen = |name: &&String| match declared {
        Some(patterns) => patterns.iter().any(|(pattern, _)| fits(pattern, name)),
        None => usual.iter().any(|pattern| fits(pattern, &name.to_uppercase())),
    };
    attributes.iter().filter(is_chosen).cloned().collect()
}

impl Settings {
    pub(super) fn governable(
        &self,
        attributes: &BTreeSet<String>,
        governed: &BTreeSet<String>,
    ) -> Vec<String> {
        let mut all = chosen(attributes, &self.governable, &GOVERNABLE);
        all.extend(governed.iter().filter(|_| self.governable.is_none()).cloned());
        all
    }

    pub(super) fn nondistributive(&self, attributes: &BTreeSet<String>) -> Vec<String> {
        chosen(attributes, &self.nondistributive, &NONDISTRIBUTIVE)
    }
}

impl Reader<'_> {
    pub(super) fn setting(&mut self) -> Result<(), Error> {
        let start = self.cursor.at;
        if self.cursor.eat('%') {
            self.cursor.take_while(|c| c == ' ');
            let name = self.cursor.take_while(|c| !c.is_whitespace());
            let span = start..self.cursor.at;
            let names = self.names(|c| matches!(c, '\n' | '#' | '"'));
            return self.set(&name.to_lowercase(), names, span);
        }
        let kind = section(self.cursor.rest());
        self.has_sections = true;
        self.cursor.at += short_line(self.cursor.rest()).map_or(0, str::len);
        match kind {
            Some("CONFIG") => self.configuration()?,
            Some(kind @ "MORPHOLOGY") => self.skip_section(kind, start, "each form of a word needs an entry"),
            Some(kind @ "FEATURES") => self.skip_section(kind, start, "features are not checked against it"),
            _ => {}
        }
        Ok(())
    }

    /// These sections have notations of their own, so they are skipped by whole lines.
    fn skip_section(&mut self, kind: &str, start: usize, consequence: &'static str) {
        let heading = self.cursor.span_from(start);
        loop {
            self.cursor.skip_line();
            let line = after_blanks(self.cursor.rest());
            if line.is_empty() || ends_section(line) || section(line).is_some() {
                break;
            }
        }
        let last = self.cursor.source.line_of(self.cursor.at - 1);
        self.cautions.push((
            heading,
            format!("the {kind} section is skipped, up to line {last}"),
            consequence,
        ));
    }

    /// The names up to a full stop or a character that `ends` them.
    fn names(&mut self, ends: impl Fn(char) -> bool) -> Names {
        let mut names = Vec::new();
        loop {
            self.cursor.take_while(|c| (c.is_whitespace() || c == ',') && !ends(c));
            let start = self.cursor.at;
            let name = self.cursor.take_while(|c| !c.is_whitespace() && !matches!(c, '.' | ',') && !ends(c));
            if name.is_empty() {
                self.cursor.eat('.');
                return names;
            }
            names.push((name.chars().map(keyboard).collect(), start..self.cursor.at));
        }
    }

    fn set(&mut self, name: &str, mut names: Names, span: Span) -> Result<(), Error> {
        match name {
            "start" | "epsilon" if names.len() != 1 => {
                return Err(self.error(span, "expected one category after this").help("name just one"));
            }
            "start" => self.settings.start = names.pop(),
            "epsilon" => self.settings.epsilon = names.remove(0).0,
            "bounding" => self.settings.bounding.extend(names),
            "governable" => self.settings.governable.get_or_insert_default().extend(names),
            "nondistributive" => self.settings.nondistributive.get_or_insert_default().extend(names),
            _ => {
                let remedy =
                    "there are `%start`, `%bounding`, `%governable`, `%nondistributive` and `%epsilon`";
                let error = self.error(span, format!("unknown directive `%{}`", clipped(name)));
                return Err(error.help(remedy).help("a comment starts with `#`"));
            }
        }
        Ok(())
    }

    fn configuration(&mut self) -> Result<(), Error> {
        loop {
            self.skip()?;
            if self.cursor.peek().is_none() || starts_setting(self.cursor.rest()) {
                return Ok(());
            }
            let start = self.cursor.at;
            let key = self.name("a setting, or `----` to end the section")?;
            let span = start..self.cursor.at;
            let directive = match key.as_str() {
                "ROOTCAT" => "start",
                "EPSILON" => "epsilon",
                "GOVERNABLERELATIONS" => "governable",
                "NONDISTRIBUTIVES" => "nondistributive",
                "FILES" if !after_blanks(self.cursor.rest()).starts_with('.') => {
                    return Err(self
                        .error(span, "a grammar in several files is not supported")
                        .help("join them into one"));
                }
                _ => {
                    self.skip_setting(&key, span);
                    continue;
                }
            };
            let names = self.names(|_| false);
            self.set(directive, names, span)?;
        }
    }

    fn skip_setting(&mut self, key: &str, span: Span) {
        // These say where the parts of the grammar are, and here every section of the file is used.
        let is_needless = ["FILES", "RULES", "TEMPLATES", "LEXENTRIES", "CHARACTERENCODING"].contains(&key);
        let value = self.cursor.take_while(|c| c != '.');
        if !is_needless && !value.trim().is_empty() {
            self.oddities.push((span, format!("the setting `{}` has no effect", clipped(key)), "remove it"));
        }
        self.cursor.eat('.');
    }
}
