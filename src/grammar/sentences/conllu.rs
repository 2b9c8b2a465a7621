//! A block of CoNLL-U, the format of the Universal Dependencies treebanks.

use super::Annotated;
use super::annotated::TAG;
use crate::source::{Error, clipped};
use crate::term::Datum;

const COLUMNS: usize = 10;
pub(crate) const FORM: usize = 1;
const LEMMA: usize = 2;
pub(crate) const UPOS: usize = 3;
pub(crate) const XPOS: usize = 4;
const FEATS: usize = 5;
pub(crate) const HEAD: usize = 6;
pub(crate) const DEPREL: usize = 7;

pub(crate) fn is_universal_tag(tag: &str) -> bool {
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
        .split(' ')
        .any(|own| own == tag)
}

pub(super) fn is_word_line(line: &str) -> bool {
    line.starts_with('1') && line.split('\t').count() == COLUMNS
}

/// The value of a comment `# name = value`.
fn comment<'l>(lines: &'l [(usize, String)], name: &str) -> Option<&'l str> {
    let comments = lines.iter().filter_map(|(_, line)| line.strip_prefix('#')?.split_once('='));
    comments.into_iter().find(|(own, _)| own.trim() == name).map(|(_, value)| value.trim())
}

pub(super) fn read(file: &str, lines: Vec<(usize, String)>, fault: Option<Error>) -> Annotated {
    let mut sentence = fault.map_or_else(|| words(file, &lines), Err).unwrap_or_else(Annotated::unreadable);
    sentence.id = comment(&lines, "sent_id").map(Into::into);
    sentence.text = comment(&lines, "text").map_or(sentence.text, str::to_owned);
    let is_kept = |line: &String| sentence.fault.is_none() || line.starts_with('#');
    sentence.block = lines.into_iter().map(|(_, line)| line).filter(is_kept).collect();
    sentence
}

fn words(file: &str, lines: &[(usize, String)]) -> Result<Annotated, Error> {
    let error = |(number, line): &(usize, String), column: usize, cause: String| {
        let start: usize = line.split('\t').take(column).map(|field| field.len() + 1).sum();
        let length = line.split('\t').nth(column).map_or(0, str::len);
        Error::new(cause).at(file, *number, line, start..start + length)
    };
    let mut rows = vec![];
    for line in lines.iter().filter(|(_, line)| !line.starts_with('#')) {
        let fields: Vec<_> = line.1.trim_end().split('\t').map(str::trim).collect();
        if fields.len() != COLUMNS {
            let cause = format!("a line of CoNLL-U has {COLUMNS} columns, and this has {}", fields.len());
            return Err(error(line, 0, cause).help("separate them by tabs, and write _ for an empty one"));
        }
        let is_number = |text: &str| text.parse::<usize>().is_ok();
        // A multiword token and an empty node are no words.
        if fields[0].split_once(['-', '.']).is_some_and(|(first, last)| is_number(first) && is_number(last)) {
            continue;
        }
        if fields[0].parse() != Ok(rows.len() + 1) {
            let cause = format!("expected word {}, found `{}`", rows.len() + 1, clipped(fields[0]));
            return Err(error(line, 0, cause)
                .help("number the words from 1, and end each sentence with an empty line"));
        }
        if fields[FORM].is_empty() {
            return Err(
                error(line, FORM, "this word has no form".to_owned()).help("write it in the second column")
            );
        }
        rows.push((line, fields));
    }
    let mut sentence = Annotated::new(rows.iter().map(|(_, fields)| fields[FORM]));
    for (number, (line, fields)) in (1..).zip(&rows) {
        let given = |column: usize| Some(fields[column]).filter(|field| !matches!(*field, "_" | ""));
        for (relation, column) in [("lemma", LEMMA), ("upos", UPOS), ("xpos", XPOS), (TAG, UPOS), (TAG, XPOS)]
        {
            let row = given(column).map(|field| vec![Datum::Int(number), Datum::atom(field)]);
            row.into_iter().for_each(|row| sentence.push(relation, row, true));
        }
        for (name, value) in fields[FEATS].split('|').filter_map(|feature| feature.split_once('=')) {
            sentence.push(
                "morphology",
                vec![Datum::Int(number), Datum::atom(name), Datum::atom(value)],
                true,
            );
        }
        let Some(head) = given(HEAD) else { continue };
        let Some(head) =
            head.parse().ok().filter(|head| (0..=rows.len() as i64).contains(head) && *head != number)
        else {
            let cause = format!("the head `{}` is no other word of this sentence", clipped(head));
            return Err(
                error(line, HEAD, cause).help(format!("give 1 to {}, 0 for the root, or _", rows.len()))
            );
        };
        let relation = given(DEPREL).unwrap_or(if head == 0 { "root" } else { "dep" });
        sentence.push("gold", vec![Datum::Int(head), Datum::Int(number), Datum::atom(relation)], true);
    }
    Ok(sentence)
}
