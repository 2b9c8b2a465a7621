//! Splits text into words as a treebank does.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::typography::on_keyboard;

/// How treebanks may spell a mark that opens something, and one that closes it. The first that they have counts.
const SPELLINGS: [([&str; 2], &[[&str; 2]]); 7] = [
    (["\"", "\""], &[["``", "''"]]),
    (["'", "'"], &[["`", "'"]]),
    (["(", ")"], &[["-LRB-", "-RRB-"]]),
    (["[", "]"], &[["-LSB-", "-RSB-"], ["-LRB-", "-RRB-"]]),
    (["{", "}"], &[["-LCB-", "-RCB-"], ["-LRB-", "-RRB-"]]),
    (["—", "—"], &[["--", "--"]]),
    (["…", "…"], &[["...", "..."]]),
];
/// These part two words with no space between them.
const DASHES: [&str; 4] = ["—", "--", "…", "..."];
/// In bytes. A longer word is taken whole.
const LONGEST: usize = 400;

#[derive(Clone, Debug, Default)]
pub(super) struct Splitting {
    /// Words that are written on to the next one, as `l'` is, or on to the one before, as `n't` is.
    pub(super) clitics: BTreeSet<String>,
    /// The treebank's spelling of each mark, before a word and after one.
    pub(super) opening: BTreeMap<String, String>,
    pub(super) closing: BTreeMap<String, String>,
}

/// A word as it was typed, and as the treebank would spell it.
pub(super) type Piece<'t> = (&'t str, String);

fn is_mark(c: char) -> bool {
    !c.is_alphanumeric() && !unicode_normalization::char::is_combining_mark(c)
}

impl Splitting {
    pub(super) fn learn<'w>(words: impl Iterator<Item = &'w str>) -> Self {
        let words: BTreeSet<_> = words.collect();
        let is_clitic = |word: &String| {
            let Some((before, after)) = word.split_once('\'') else { return false };
            let letters = |part: &str| part.chars().all(char::is_lowercase).then(|| part.chars().count());
            matches!(
                (letters(before), letters(after)),
                (Some(0), Some(1..=2)) | (Some(1), Some(1)) | (Some(1..=2), Some(0))
            )
        };
        let clitics = words.iter().map(|word| on_keyboard(word)).filter(is_clitic).collect();
        let mut splitting = Self { clitics, ..Self::default() };
        for (marks, spellings) in SPELLINGS {
            let is_own = marks[0] != "'" && words.contains(marks[0]);
            if let Some(found) = spellings.iter().find(|both| !is_own && words.contains(both[0])) {
                splitting.opening.insert(marks[0].to_owned(), found[0].to_owned());
                splitting.closing.insert(marks[1].to_owned(), found[1].to_owned());
            }
        }
        splitting
    }

    /// A known word is split only from the sentence's full stop.
    pub(super) fn split<'t>(&self, text: &'t str, is_known: &dyn Fn(&str) -> bool) -> Vec<Piece<'t>> {
        let is_known = |word: &str| is_known(word) || is_known(&on_keyboard(word));
        let chunks: Vec<_> = text
            .split_whitespace()
            .flat_map(|chunk| at_dashes(chunk, &is_known))
            .flat_map(|chunk| at_commas(chunk, &is_known))
            .collect();
        let last = chunks.iter().rposition(|chunk| !chunk.chars().all(is_mark));
        let mut pieces = vec![];
        let mut is_quoting = false;
        for (at, &chunk) in chunks.iter().enumerate() {
            let ends_text =
                last == Some(at) && !chunks[at + 1..].iter().any(|later| later.starts_with(['.', '?', '!']));
            let (before, word, after) = self.peel(chunk, ends_text, &is_known);
            let marks =
                before.iter().map(|&mark| (mark, Some(true))).chain(word.iter().map(|&word| (word, None)));
            for (piece, opens) in marks.chain(after.iter().map(|&mark| (mark, Some(false)))) {
                // A quote between spaces opens if it is curled so, or if none is open.
                let plain = on_keyboard(piece);
                let opens = opens.unwrap_or(matches!(piece, "“" | "‘") || piece == "\"" && !is_quoting);
                is_quoting = if plain == "\"" { opens } else { is_quoting };
                let tables =
                    if opens { [&self.opening, &self.closing] } else { [&self.closing, &self.opening] };
                let spelled = tables.iter().find_map(|table| table.get(piece).or(table.get(&plain)));
                pieces.push((piece, spelled.map_or(piece, String::as_str).to_owned()));
            }
        }
        pieces
    }

    /// The marks before a word, the word with its clitics, and the marks after it.
    fn peel<'t>(
        &self,
        mut word: &'t str,
        ends_text: bool,
        is_known: &dyn Fn(&str) -> bool,
    ) -> (Vec<&'t str>, Vec<&'t str>, Vec<&'t str>) {
        let (mut before, mut after) = (vec![], vec![]);
        let is_whole = |word: &str| is_known(word) || word.chars().count() < 2 || word.len() > LONGEST;
        let has_stop = |word: &str| ends_text && word.ends_with('.') && word.contains(char::is_alphabetic);
        while !is_whole(word) || has_stop(word) && word.len() <= LONGEST {
            let rest = word.trim_end_matches(is_mark);
            let first = word.chars().next().filter(|&first| is_mark(first) && !rest.is_empty());
            let is_number = word.starts_with(['.', '-', '\'']) && word[1..].starts_with(char::is_numeric);
            if let Some(first) = first.filter(|_| !is_number && !is_known(rest)) {
                let run = word.len() - word.trim_start_matches(first).len();
                let (mark, rest) = word.split_at(if is_known(&word[..run]) { run } else { first.len_utf8() });
                before.push(mark);
                word = rest;
            } else if let Some(last) = word.chars().next_back().filter(|&last| is_mark(last)) {
                let run = word.trim_end_matches(last).len();
                let (rest, mark) =
                    word.split_at(if is_known(&word[run..]) { run } else { word.len() - last.len_utf8() });
                // Inside a sentence, a full stop belongs to a new word, and to one that has another.
                if mark == "."
                    && !ends_text
                    && (!is_known(rest) || rest.contains('.'))
                    && !rest.ends_with(is_mark)
                {
                    break;
                }
                after.insert(0, mark);
                word = rest;
            } else {
                break;
            }
        }
        (before, self.at_clitics(word, &is_whole), after)
    }

    fn at_clitics<'t>(&self, mut word: &'t str, is_whole: &dyn Fn(&str) -> bool) -> Vec<&'t str> {
        let (mut before, mut after) = (vec![], vec![]);
        let is_clitic = |part: &str, leans_on_next: bool| {
            let part = on_keyboard(part).to_lowercase();
            part.ends_with('\'') == leans_on_next && self.clitics.contains(&part)
        };
        while !is_whole(word) && on_keyboard(word).contains('\'') {
            let cuts = || word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
            if let Some((host, clitic)) = cuts().find(|(_, end)| is_clitic(end, false)) {
                after.insert(0, clitic);
                word = host;
            } else if let Some((clitic, host)) = cuts().find(|(start, _)| is_clitic(start, true)) {
                before.push(clitic);
                word = host;
            } else {
                break;
            }
        }
        [before, vec![word], after].concat()
    }
}

fn at_dashes<'t>(mut chunk: &'t str, is_known: &dyn Fn(&str) -> bool) -> Vec<&'t str> {
    let mut parts = vec![];
    while chunk.len() <= LONGEST
        && !is_known(chunk)
        && let Some((at, dash)) = DASHES.iter().filter_map(|dash| Some((chunk.find(dash)?, dash))).min()
    {
        parts.extend([&chunk[..at], &chunk[at..at + dash.len()]]);
        chunk = &chunk[at + dash.len()..];
    }
    parts.push(chunk);
    parts.retain(|part| !part.is_empty());
    parts
}

/// A comma between letters ends a word.
fn at_commas<'t>(chunk: &'t str, is_known: &dyn Fn(&str) -> bool) -> Vec<&'t str> {
    let is_between_letters = |&at: &usize| {
        chunk[..at].ends_with(char::is_alphabetic) && chunk[at + 1..].starts_with(char::is_alphabetic)
    };
    let commas = chunk.match_indices([',', ';']).map(|(at, _)| at).filter(is_between_letters);
    let is_whole = is_known(chunk);
    let ends = commas.filter(|_| !is_whole).map(|at| at + 1).chain([chunk.len()]);
    ends.scan(0, |start, end| Some(&chunk[std::mem::replace(start, end)..end])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(words: &str, text: &str) -> String {
        let splitting = Splitting::learn(words.split(' '));
        let pieces = splitting.split(text, &|word| words.split(' ').any(|own| own == word));
        assert_eq!(pieces.iter().map(|(typed, _)| *typed).collect::<String>(), text.replace(' ', ""));
        pieces.into_iter().map(|(_, word)| word).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn english_is_split_as_the_penn_treebank_has_it() {
        let words = "`` '' ` ' -LRB- -RRB- -- ... . , n't 's 've ca U.S. Mr. o'clock left 'em p.m I.";
        for (text, expected) in [
            ("\"I can't,\" Mr. Li's dog said.", "`` I ca n't , '' Mr. Li 's dog said ."),
            ("“We’d've—no (really).”", "`` We’d 've -- no -LRB- really -RRB- . ''"),
            ("'Get 'em,' the dogs' owner said", "` Get 'em , ' the dogs ' owner said"),
            (
                "Dr. O'Hara paid $3.50, or .5%, in the U.S., then left. Yes...",
                "Dr. O'Hara paid $ 3.50 , or .5 % , in the U.S. , then left . Yes ...",
            ),
            ("\" a \" Acme Corp. .", "`` a '' Acme Corp. ."),
            ("`` a , '' -LRB- b -RRB- -- c ?!", "`` a , '' -LRB- b -RRB- -- c ? !"),
            (
                "At 5 p.m. he,who left,paid 1,000 in the '90s",
                "At 5 p.m. he , who left , paid 1,000 in the '90s",
            ),
            ("\"So did I.\"", "`` So did I . ''"),
        ] {
            assert_eq!(split(words, text), expected);
        }
    }

    #[test]
    fn another_treebank_has_other_clitics_and_keeps_its_own_marks() {
        assert_eq!(
            split("l' qu' \" aujourd'hui", "L'eau qu'il \"boit\" aujourd'hui, John's"),
            "L' eau qu' il \" boit \" aujourd'hui , John's"
        );
    }
}
