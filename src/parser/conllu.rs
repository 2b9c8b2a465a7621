//! Results as CoNLL-U, the format of the Universal Dependencies treebanks.

use super::Outcome;
use crate::forest::{Dependency, Tree};
use crate::grammar::{Annotated, Argument, DEPREL, FORM, HEAD, TAG, UPOS, XPOS, is_universal_tag};
use crate::source::Error;

impl Outcome {
    /// One block of CoNLL-U for each tree, with the comments and columns that the sentence came with. Without a tree
    /// there is one whose heads are `_`, so that a file keeps in step with its list of sentences. It is an error if
    /// a tree is no dependency tree.
    pub fn conllu(&self) -> Result<String, Error> {
        if self.trees.is_empty() {
            let lines = Dependency::conllu_lines(self.words.iter().map(|word| (word.as_str(), None)));
            let is_unread = self.annotated.as_ref().is_some_and(|own| own.fault.is_some());
            return Ok(self.block(&lines, Some(if is_unread { "error" } else { self.status.name() })));
        }
        let block = |tree: &Tree| Some(self.block(&tree.conllu()?, None));
        self.trees.iter().map(block).collect::<Option<_>>().ok_or_else(|| {
            Error::new(format!("`{}` gives no dependency tree, so there is no CoNLL-U", self.system)).help(
                "a dependency tree is a list of `dependency(Head, Relation, Dependent)`, as `eisner` builds it",
            )
        })
    }

    fn block(&self, found: &str, status: Option<&str>) -> String {
        let sentence = self.annotated.as_deref();
        let given = sentence.map_or(&[][..], |sentence| &sentence.block);
        let (mut comments, lines): (Vec<_>, Vec<_>) =
            given.iter().cloned().partition(|line| line.starts_with('#'));
        let is_named =
            |line: &str, name| line[1..].split_once('=').is_some_and(|(own, _)| own.trim() == name);
        comments.retain(|line| !is_named(line, "status"));
        let text = if self.is_lattice || self.sentence.is_empty() {
            self.words.join(" ")
        } else {
            self.sentence.clone()
        };
        let own = [
            ("sent_id", sentence.and_then(Annotated::id)),
            ("text", Some(text)),
            ("status", status.map(Into::into)),
        ];
        for (name, value) in own {
            if let Some(value) = value.filter(|_| !comments.iter().any(|line| is_named(line, name))) {
                let value = value.trim().replace(char::is_whitespace, " ").replace(char::is_control, "_");
                comments.push(format!("# {name} = {value}"));
            }
        }
        let mut found: Vec<Vec<_>> =
            found.lines().map(|line| line.split('\t').map(str::to_owned).collect()).collect();
        // A tree that leaves words out has numbers of its own.
        let fits = sentence
            .filter(|sentence| status.is_some() && !lines.is_empty() || sentence.words.len() == found.len());
        match fits {
            Some(_) if !lines.is_empty() => found = lines.iter().map(|line| with_arc(line, &found)).collect(),
            Some(sentence) => add_forms_and_tags(sentence, &mut found),
            None => {}
        }
        comments
            .into_iter()
            .chain(found.iter().map(|fields| fields.join("\t")))
            .map(|line| line + "\n")
            .collect::<String>()
            + "\n"
    }
}

/// The fields of a line that was given, with the head and the relation that were found for its word.
fn with_arc(line: &str, found: &[Vec<String>]) -> Vec<String> {
    let mut fields: Vec<_> = line.trim_end().split('\t').map(str::to_owned).collect();
    if let Ok(number) = fields[0].trim().parse::<usize>() {
        for column in [HEAD, DEPREL] {
            fields[column] = found.get(number - 1).map_or("_", |own| &own[column]).to_owned();
        }
    }
    fields
}

/// A form may hold plain spaces. A word with several tags gets none.
fn add_forms_and_tags(sentence: &Annotated, found: &mut [Vec<String>]) {
    let mut tags = vec![vec![]; found.len() + 1];
    for (_, row) in sentence.facts().filter(|(relation, _)| *relation == TAG) {
        if let [Argument::Integer(number), Argument::Atom(tag), ..] = &row[..] {
            tags.get_mut(*number as usize).into_iter().for_each(|own| own.push(tag.clone()));
        }
    }
    for ((fields, tags), word) in found.iter_mut().zip(&tags[1..]).zip(&sentence.words) {
        fields[FORM] = word.split(' ').map(Dependency::conllu_field).collect::<Vec<_>>().join(" ");
        if let [tag] = &tags[..] {
            fields[if is_universal_tag(tag) { UPOS } else { XPOS }] = Dependency::conllu_field(tag);
        }
    }
}
