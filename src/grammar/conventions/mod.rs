//! What a grammar that was read off a treebank says in its first comments: how its categories stand for the
//! treebank's labels, and how text becomes its words.

mod classes;
mod splitting;

use std::collections::{BTreeMap, BTreeSet};

pub(super) use classes::{classes_of, has_letters};
use splitting::Splitting;

use super::Facts;
use super::cfg::PRODUCTION;
use crate::source::typography::on_keyboard;
use crate::source::{Error, Source, clipped, normalize};
use crate::term::Datum;

const PREFIX: &str = "## chartwright: ";
const STATEMENTS: [&str; 6] = ["annotated", "label", "unknown-words", "clitic", "opening", "closing"];

/// A few marks that tags are made of. Any other is named by its number.
const MARKS: [(char, &str); 8] = [
    (',', "COMMA"),
    ('.', "STOP"),
    (':', "COLON"),
    ('$', "DOLLAR"),
    ('#', "POUND"),
    ('`', "OPEN"),
    ('\'', "CLOSE"),
    ('-', "DASH"),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Conventions {
    /// Whether a category is a label's name, perhaps with `^` and more, or else has `<` and is only part of a node.
    is_annotated: bool,
    /// The labels that NLTK could not read, or that look annotated, by their names.
    labels: BTreeMap<String, String>,
    /// The inverse.
    names: BTreeMap<String, String>,
    /// By label: the categories that have a word as their only daughter.
    tags: BTreeMap<String, BTreeSet<String>>,
    pub(crate) has_classes: bool,
    splitting: Splitting,
}

impl Conventions {
    pub(super) fn read(source: &Source, facts: &[Facts]) -> Result<Self, Error> {
        let mut own = Self::default();
        let mut end = 0;
        for line in source
            .text
            .split_inclusive('\n')
            .take_while(|line| line.trim().is_empty() || line.starts_with('#'))
        {
            let span = end..end + line.trim_end().len();
            end += line.len();
            let Some(statement) = line.strip_prefix(PREFIX) else { continue };
            let Splitting { clitics, opening, closing } = &mut own.splitting;
            match statement.split_whitespace().collect::<Vec<_>>()[..] {
                ["annotated"] => own.is_annotated = true,
                ["unknown-words"] => own.has_classes = true,
                ["label", name, ref label @ ..] if !label.is_empty() => {
                    _ = own.labels.insert(name.into(), label.join(" "))
                }
                ["clitic", word] => _ = clitics.insert(word.into()),
                ["opening", mark, word] => _ = opening.insert(mark.into(), word.into()),
                ["closing", mark, word] => _ = closing.insert(mark.into(), word.into()),
                _ => {
                    let error =
                        source.error(span, format!("`{}` is not understood", clipped(statement.trim())));
                    let forms = "annotated, label NAME LABEL, unknown-words, clitic WORD, opening MARK WORD or closing MARK WORD";
                    let first = statement.split_whitespace().next().unwrap_or_default();
                    return Err(error
                        .suggest(first, STATEMENTS.into_iter().filter(|own| *own != first))
                        .help(format!("write {forms}")));
                }
            }
        }
        let productions = facts.iter().filter(|facts| own.is_annotated && facts.relation == PRODUCTION);
        for row in productions.flat_map(|facts| &facts.rows) {
            if let [Datum::Atom(category), Datum::List(daughters, _)] = &row[..]
                && matches!(daughters[..], [Datum::Compound(..)])
                && let Some(name) = category.split('^').next().filter(|name| !name.contains('<'))
            {
                let label = own.labels.get(name).map_or(name, String::as_str);
                own.tags.entry(label.to_owned()).or_default().insert(category.clone());
            }
        }
        Ok(own)
    }

    pub(super) fn header(&self) -> String {
        let Splitting { clitics, opening, closing } = &self.splitting;
        let mut lines = vec![];
        lines.extend(self.is_annotated.then(|| "annotated".to_owned()));
        lines.extend(
            self.labels
                .iter()
                .map(|(name, label)| format!("label {name} {}", label.replace(char::is_whitespace, " "))),
        );
        lines.extend(self.has_classes.then(|| "unknown-words".to_owned()));
        lines.extend(clitics.iter().map(|word| format!("clitic {word}")));
        for (side, marks) in [("opening", opening), ("closing", closing)] {
            lines.extend(marks.iter().map(|(mark, word)| format!("{side} {mark} {word}")));
        }
        lines.iter().map(|line| format!("{PREFIX}{line}\n")).collect()
    }

    /// Gives a name to each label that cannot be its own.
    pub(super) fn name_labels<'l>(&mut self, labels: impl Iterator<Item = &'l str>) {
        self.is_annotated = true;
        let labels: BTreeSet<_> = labels.collect();
        for &label in &labels {
            let spelled =
                label.char_indices().map(|(at, c)| match MARKS.iter().find(|(mark, _)| *mark == c) {
                    _ if c.is_alphanumeric() && c != 'ε' || c == '_' || c == '-' && at > 0 => c.to_string(),
                    Some((_, name)) => format!("_{name}_"),
                    None => format!("_x{:X}_", c as u32),
                });
            let mut name: String = spelled.collect();
            if name != label {
                while labels.contains(name.as_str()) || self.labels.contains_key(&name) {
                    name.push('_');
                }
                self.labels.insert(name.clone(), label.to_owned());
                self.names.insert(label.to_owned(), name);
            }
        }
    }

    pub(super) fn name_of<'l>(&'l self, label: &'l str) -> &'l str {
        self.names.get(label).map_or(label, String::as_str)
    }

    pub(super) fn learn_words<'w>(&mut self, words: impl Iterator<Item = &'w str>) {
        self.has_classes = true;
        self.splitting = Splitting::learn(words);
    }

    pub(crate) fn changes_trees(&self) -> bool {
        self.is_annotated || self.has_classes
    }

    /// The treebank's label for a category. `None` for one that is only part of a node.
    pub(crate) fn label_of<'c>(&'c self, category: &'c str) -> Option<&'c str> {
        if !self.is_annotated || !category.chars().all(|c| c.is_alphanumeric() || "_-^</>".contains(c)) {
            return Some(category);
        }
        let name = category.split('^').next().filter(|_| !category.contains('<'))?;
        Some(self.labels.get(name).map_or(name, String::as_str))
    }

    /// The categories that stand for a tag of the treebank.
    pub(crate) fn categories_of(&self, tag: &str) -> Option<&BTreeSet<String>> {
        self.tags.get(tag)
    }

    /// Each word of a text as it was typed, and as the grammar has it.
    pub(super) fn read_text(&self, text: &str, is_known: &dyn Fn(&str) -> bool) -> Vec<(String, String)> {
        let text = normalize(text);
        let (typed, words): (Vec<_>, Vec<_>) = self.splitting.split(&text, is_known).into_iter().unzip();
        typed.into_iter().map(str::to_owned).zip(self.classify(&words, is_known)).collect()
    }

    /// A word stays as it is if the grammar has it, or has no class for it.
    pub(super) fn classify(&self, words: &[String], is_known: &dyn Fn(&str) -> bool) -> Vec<String> {
        let first = words.iter().position(|word| has_letters(word));
        let classified = words.iter().enumerate().map(|(at, word)| {
            let plain = on_keyboard(&normalize(word));
            let spellings = [word.clone(), normalize(word).into_owned(), plain.clone()];
            let classes = classes_of(&plain, first == Some(at), is_known).into_iter().rev();
            let spelled = self.splitting.closing.get(&plain).or(self.splitting.opening.get(&plain)).cloned();
            spellings
                .into_iter()
                .chain(spelled)
                .chain(classes)
                .find(|own| is_known(own))
                .unwrap_or_else(|| word.clone())
        });
        classified.collect()
    }
}
