//! From a sentence as it was typed to words as the grammar spells them.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Conventions;
use super::string_literals::unescaped;
use crate::source::typography::{keyboard, on_keyboard};
use crate::source::{clipped, closest, is_garbled, normalize};

/// A sentence gets at most this many notes, and this many searches for a suggestion.
const NOTES: usize = 20;
/// How many marks at a word's edge may be part of the word, as the last in `p.m.` is.
const OWN_MARKS: usize = 3;

/// The words of a grammar.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    words: FxHashSet<String>,
    conventions: Arc<Conventions>,
    /// The words by their lower-case keyboard spelling, built when one is first missed.
    alike: OnceLock<FxHashMap<String, Vec<String>>>,
    sorted: OnceLock<Vec<String>>,
    /// Words by what they are typed as: those with a backslash, if Python printed them, and those that
    /// text is never normalized to.
    printed: OnceLock<FxHashMap<String, String>>,
}

/// A sentence, as the parser is to see it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    /// All the words, unknown ones included.
    pub(crate) words: Vec<String>,
    /// The same as they were typed, if the grammar has classes of words.
    pub(crate) typed: Option<Vec<String>>,
    /// Each unknown word once, in order.
    pub(crate) unknown: Vec<String>,
    /// What was respelled or dropped, and what an unknown word may be a slip for.
    pub(crate) notes: Vec<String>,
}

impl Reading {
    /// Puts the typed words in the place of those that were parsed, and gives each of those that differs.
    pub(crate) fn restore(words: &mut Vec<String>, typed: Vec<String>) -> Vec<Option<String>> {
        let parsed = std::mem::replace(words, typed);
        parsed.into_iter().zip(&*words).map(|(parsed, typed)| (parsed != *typed).then_some(parsed)).collect()
    }
}

impl Vocabulary {
    pub(crate) fn new(words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            words: words.into_iter().map(Into::into).collect(),
            conventions: Arc::default(),
            alike: OnceLock::new(),
            sorted: OnceLock::new(),
            printed: OnceLock::new(),
        }
    }

    pub(crate) fn following(self, conventions: &Arc<Conventions>) -> Self {
        Self { conventions: conventions.clone(), ..self }
    }

    pub(crate) fn sorted(&self) -> &[String] {
        self.sorted.get_or_init(|| {
            let mut words: Vec<_> = self.words.iter().cloned().collect();
            words.sort_unstable();
            words
        })
    }

    /// With `exact`, letter case and punctuation stay as typed. The shape of a quote or a dash
    /// never matters, nor does a doubled backslash, since those are seldom the writer's choice.
    pub(crate) fn read(&self, sentence: &str, exact: bool) -> Reading {
        if self.conventions.has_classes {
            let read = self.conventions.read_text(sentence, &|word| self.words.contains(word));
            let (typed, words): (_, Vec<_>) = read.into_iter().unzip();
            return Reading { typed: Some(typed), ..self.look_up(&words, |_| false) };
        }
        let sentence = normalize(sentence);
        let mut reading = Reading::default();
        let mut respelled: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        let mut unknown = FxHashSet::default();
        for token in sentence.split_whitespace() {
            if self.words.contains(token) {
                reading.words.push(token.to_owned());
                continue;
            }
            let words = respelled.entry(token).or_insert_with(|| {
                let words = self.respell(token, exact);
                let missing = words.iter().find(|&&word| !self.words.contains(word));
                let note = match missing {
                    Some(&word) if unknown.insert(word) => {
                        reading.unknown.push(word.to_owned());
                        (unknown.len() <= NOTES).then(|| self.suggestion(word)).flatten()
                    }
                    Some(_) => None,
                    None if words.is_empty() => Some(format!("left out `{}`", clipped(token))),
                    None => Some(format!("read `{}` as `{}`", clipped(token), clipped(&words.join(" ")))),
                };
                if reading.notes.len() < NOTES {
                    reading.notes.extend(note);
                }
                words
            });
            reading.words.extend(words.iter().map(|&word| word.to_owned()));
        }
        reading
    }

    /// A token is never split or respelled. It is normalized only if that is how the grammar's file had it.
    pub(crate) fn read_tokens(&self, tokens: &[String], may_be_new: impl Fn(usize) -> bool) -> Reading {
        if !self.conventions.has_classes {
            return self.look_up(tokens, may_be_new);
        }
        let words = self.conventions.classify(tokens, &|word| self.words.contains(word));
        Reading { typed: Some(tokens.to_vec()), ..self.look_up(&words, may_be_new) }
    }

    fn look_up(&self, tokens: &[String], may_be_new: impl Fn(usize) -> bool) -> Reading {
        let (mut reading, mut unknown) = (Reading::default(), FxHashSet::default());
        for (at, token) in tokens.iter().enumerate() {
            let known = self.words.get(token).or_else(|| self.words.get(&*normalize(token)));
            if known.is_none() && !may_be_new(at) && unknown.insert(token) {
                reading.unknown.push(token.clone());
                reading.notes.extend((unknown.len() <= NOTES).then(|| self.suggestion(token)).flatten());
            }
            reading.words.push(known.unwrap_or(token).clone());
        }
        reading
    }

    /// The words that an unknown token stands for. At most one of them is unknown.
    fn respell<'a>(&'a self, token: &'a str, exact: bool) -> Vec<&'a str> {
        if let Some(word) = self.find(token, exact) {
            return vec![word];
        }
        if exact {
            return vec![token];
        }
        let start = token.len() - token.trim_start_matches(is_punctuation).len();
        let end = token.trim_end_matches(is_punctuation).len();
        if start == token.len() {
            return self.known_marks(token);
        }
        // The longest known word wins, so `p.m.,` keeps its full stop.
        let starts = token[..start].char_indices().rev().take(OWN_MARKS).map(|(at, _)| at);
        let ends = token[end..].char_indices().take(OWN_MARKS).map(|(at, c)| end + at + c.len_utf8());
        let spans =
            starts.chain([start]).flat_map(|from| ends.clone().chain([end]).map(move |to| (from, to)));
        let known = spans.filter_map(|(from, to)| Some((from, to, self.find(&token[from..to], false)?)));
        let (from, to, word) =
            known.max_by_key(|(from, to, _)| to - from).unwrap_or((start, end, &token[start..end]));
        [self.known_marks(&token[..from]), vec![word], self.known_marks(&token[to..])].concat()
    }

    /// Those of these punctuation marks that are words of the grammar.
    fn known_marks(&self, marks: &str) -> Vec<&str> {
        match self.find(marks, true).filter(|_| !marks.is_empty()) {
            Some(together) => vec![together],
            None => marks.split_inclusive(|_| true).filter_map(|mark| self.find(mark, true)).collect(),
        }
    }

    /// The word itself, or the only one that differs just in typography, or else just in case.
    fn find(&self, typed: &str, same_case: bool) -> Option<&str> {
        if let Some(word) = self.words.get(typed) {
            return Some(word);
        }
        if let Some(word) = self.printed().get(typed) {
            return Some(word);
        }
        let (alike, typed) = (self.alike(typed), on_keyboard(typed));
        let retyped: Vec<&String> = alike.iter().filter(|word| on_keyboard(word) == typed).collect();
        match (&retyped[..], alike) {
            ([word], _) => Some(word),
            ([], [word]) if !same_case => Some(word),
            _ => None,
        }
    }

    fn printed(&self) -> &FxHashMap<String, String> {
        self.printed.get_or_init(|| {
            let is_escaped = |word: &&String| word.contains('\\') || normalize(word) != **word;
            let mut escaped: Vec<&String> = self.words.iter().filter(is_escaped).collect();
            escaped.sort();
            let meant = |word: &String| Some((normalize(&unescaped(word).ok()?).into_owned(), word.clone()));
            escaped.into_iter().filter_map(meant).collect()
        })
    }

    fn alike(&self, typed: &str) -> &[String] {
        let key = |word: &str| on_keyboard(word).to_lowercase();
        let index = self.alike.get_or_init(|| {
            let mut index: FxHashMap<String, Vec<String>> = FxHashMap::default();
            for word in &self.words {
                index.entry(key(word)).or_default().push(word.clone());
            }
            index.values_mut().for_each(|words| words.sort());
            index
        });
        index.get(&key(typed)).map_or(&[], Vec::as_slice)
    }

    fn suggestion(&self, word: &str) -> Option<String> {
        if is_garbled(word) {
            let word = clipped(word);
            return Some(format!(
                "`{word}` looks like text in another code page; use UTF-8, or `--encoding`"
            ));
        }
        if word.split_once('/').is_some_and(|(own, tag)| self.words.contains(own) && !tag.is_empty()) {
            return Some(format!(
                "`{}` is not in the grammar; if it is a word and its tag, add --tagged",
                clipped(word)
            ));
        }
        let meant = match self.alike(word) {
            [] => closest(word, self.words.iter().map(String::as_str))?.to_owned(),
            alike => alike.join("` or `"),
        };
        Some(format!("`{}` is not in the grammar; did you mean `{meant}`?", clipped(word)))
    }
}

/// Marks that go with a sentence. Symbols such as `+` and `$` are left to be unknown words.
fn is_punctuation(c: char) -> bool {
    ".,;:!?'\"`()[]{}-*¿¡…«»‹›‽。、，；：！？「」『』（）،؛؟।॥".contains(keyboard(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(words: &str, sentence: &str, exact: bool) -> Reading {
        Vocabulary::new(words.split(' ')).read(sentence, exact)
    }

    #[test]
    fn a_typed_question_is_respelled_with_notes() {
        let reading = read("what did John buy", "What did  John buy? !", false);
        assert_eq!(reading.words, ["what", "did", "John", "buy"]);
        assert_eq!(reading.notes, ["read `What` as `what`", "read `buy?` as `buy`", "left out `!`"]);
        assert!(reading.unknown.is_empty());
    }

    #[test]
    fn what_the_grammar_has_is_taken_as_typed() {
        let reading = read("Bill bill ? p.m. caf\u{E9}", "Bill bill p.m. cafe\u{301}\u{A0}?", false);
        assert_eq!(reading.words, ["Bill", "bill", "p.m.", "caf\u{E9}", "?"]);
        assert!(reading.notes.is_empty());
    }

    #[test]
    fn known_punctuation_becomes_a_word() {
        let reading = read("at six p.m. . , 'tis", "“At six, P.M., 'tis six.”", false);
        assert_eq!(reading.words, ["at", "six", ",", "p.m.", ",", "'tis", "six", "."]);
    }

    #[test]
    fn a_word_that_python_printed_is_a_last_resort() {
        let reading = read(r"1\\/2 a\b a\\b x\u200cy", "1\\/2 a\\b x\u{200C}y", true);
        assert_eq!(reading.words, [r"1\\/2", r"a\b", r"x\u200cy"]);
        assert_eq!(reading.notes[0], r"read `1\/2` as `1\\/2`");
    }

    #[test]
    fn exact_changes_only_typography() {
        let reading = read("he doesn't help", "He doesn’t help. ?", true);
        assert_eq!(reading.words, ["He", "doesn't", "help.", "?"]);
        assert_eq!(reading.unknown, ["He", "help.", "?"]);
    }

    #[test]
    fn unknown_words_are_listed_once_with_suggestions() {
        let reading = read("telescope us US", "telescop zzz + telescop. Us", false);
        assert_eq!(reading.unknown, ["telescop", "zzz", "+", "Us"]);
        assert_eq!(reading.words.len(), 5);
        let notes = [
            "`telescop` is not in the grammar; did you mean `telescope`?",
            "`Us` is not in the grammar; did you mean `US` or `us`?",
        ];
        assert_eq!(reading.notes, notes);
    }

    #[test]
    fn a_word_from_another_code_page_is_named() {
        assert!(read("книга", "êíèãà", true).notes[0].contains("code page"));
        assert!(read("x", "книга hétérogénéité", true).notes.is_empty());
    }

    #[test]
    fn a_huge_sentence_gets_few_notes() {
        let sentence: String = (0..50_000).map(|n| format!("word{n} ")).collect();
        let reading = read("word1", &sentence, false);
        assert_eq!((reading.words.len(), reading.unknown.len()), (50_000, 49_999));
        assert!(reading.notes.len() <= NOTES);
    }
}
