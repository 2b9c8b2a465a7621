//! A list of sentences: plain lines, JSON lines or CoNLL-U.

use std::io::Read;
use std::iter::Peekable;

use super::{Annotated, conllu, json_lines};
use crate::source::{Error, Lines, ReadLimits};

pub(crate) enum Listed {
    /// A line that is neither empty nor a comment.
    Plain(String),
    /// A plain line that is no text.
    Undecoded(Error),
    Annotated(Annotated),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    JsonLines,
    Conllu,
}

struct List<R: Read> {
    name: String,
    lines: Peekable<Lines<R>>,
    limits: ReadLimits,
    /// `None` until the first sentence shows it, where the file's ending does not.
    kind: Option<Kind>,
}

/// Each sentence comes with the number of its first line, as soon as its last has come in.
pub(crate) fn listed<R: Read>(
    lines: Lines<R>,
    limits: ReadLimits,
) -> Result<impl Iterator<Item = (usize, Listed)> + use<R>, Error> {
    let name = lines.name().to_owned();
    let kind = by_ending(&name);
    let mut list = List { name, lines: lines.peekable(), limits, kind };
    let is_faulty = matches!(list.lines.peek(), Some((_, Err(_))));
    let first = is_faulty.then(|| list.next()).flatten();
    // An error with nothing after it is about the whole input, and not about a sentence.
    if let Some((_, Listed::Undecoded(error) | Listed::Annotated(Annotated { fault: Some(error), .. }))) =
        &first
        && list.lines.peek().is_none()
    {
        return Err(error.clone());
    }
    Ok(first.into_iter().chain(list))
}

impl<R: Read> Iterator for List<R> {
    type Item = (usize, Listed);

    fn next(&mut self) -> Option<Self::Item> {
        let mut comments = vec![];
        loop {
            let (number, line) = self.lines.next()?;
            let line = match line {
                Ok(line) if line.trim().is_empty() => {
                    comments.clear();
                    continue;
                }
                Ok(line) if line.trim_start().starts_with('#') => {
                    let may_be_kept = self.kind.is_none_or(|kind| kind == Kind::Conllu);
                    comments.extend(may_be_kept.then(|| (number, line.trim_start().to_owned())));
                    continue;
                }
                line => line,
            };
            self.kind = self.kind.or_else(|| line.as_deref().ok().map(kind_of));
            let sentence = match (self.kind, line) {
                (Some(Kind::Conllu), line) => self.block(std::mem::take(&mut comments), (number, line)),
                (Some(Kind::JsonLines), Err(error)) => Annotated::unreadable(error),
                (_, Err(error)) => return Some((number, Listed::Undecoded(error))),
                (Some(Kind::JsonLines), Ok(line)) => json_lines::read(&self.name, number, &line, self.limits),
                (_, Ok(line)) => return Some((number, Listed::Plain(line))),
            };
            return Some((number, Listed::Annotated(sentence)));
        }
    }
}

impl<R: Read> List<R> {
    fn block(&mut self, mut lines: Vec<(usize, String)>, first: (usize, Result<String, Error>)) -> Annotated {
        let is_inside = |(_, line): &(usize, Result<String, Error>)| {
            !line.as_ref().is_ok_and(|own| own.trim().is_empty())
        };
        let mut fault = None;
        let mut bytes = 0;
        for (number, line) in [first].into_iter().chain(self.lines.by_ref().take_while(is_inside)) {
            bytes += line.as_ref().map_or(0, |line| line.len() as u64);
            match line {
                Ok(line) if bytes <= self.limits.file_bytes => lines.push((number, line)),
                Ok(_) => {
                    let cause =
                        format!("{}:{number}: the sentence is longer than the limit on a file", self.name);
                    fault.get_or_insert(Error::new(cause).help("end each sentence with an empty line"));
                }
                Err(error) => _ = fault.get_or_insert(error),
            }
        }
        conllu::read(&self.name, lines, fault)
    }
}

pub(crate) fn is_annotated_list(name: &str) -> bool {
    by_ending(name).is_some()
}

fn by_ending(name: &str) -> Option<Kind> {
    match name.to_ascii_lowercase().trim_end_matches(".txt").rsplit_once('.')?.1 {
        "jsonl" | "ndjson" => Some(Kind::JsonLines),
        "conllu" | "conll" => Some(Kind::Conllu),
        _ => None,
    }
}

fn kind_of(line: &str) -> Kind {
    match line {
        _ if json_lines::is_object(line) => Kind::JsonLines,
        _ if conllu::is_word_line(line) => Kind::Conllu,
        _ => Kind::Plain,
    }
}
