//! Categories as treebanks spell them: `PRP$`, `.`, `''`, `#`, `VP|<CD-,>`.
//!
//! NLTK prints these but cannot read them, and some look like a word, a comment or two alternatives.
//! So a file has to show that such a token is a category, which it does by giving it a production.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::productions::header;
use crate::grammar::cursor::is_word_character;
use crate::grammar::string_literals;
use crate::source::normalize;
use crate::source::typography::{arrow, is_epsilon, keyboard, on_keyboard};

/// In bytes. It bounds the search for a tag's end; a longer name needs quotes.
const LONGEST: usize = 2000;

/// What a first look at a file's left sides has shown.
#[derive(Default)]
pub(super) struct Tags<'a> {
    defined: FxHashSet<&'a str>,
    /// Those of them that are no plain names.
    unusual: FxHashSet<&'a str>,
    is_printed: bool,
}

/// What a `#` between spaces is, in a right side.
#[derive(PartialEq, Eq)]
pub(super) enum Pound {
    Tag,
    Comment,
    /// It is read as a comment.
    Unclear,
}

impl<'a> Tags<'a> {
    pub(in crate::grammar) fn of(text: &'a str) -> Self {
        let mut tags = Self { is_printed: header(text.trim_start()).is_some(), ..Self::default() };
        let mut like_comments = Vec::new();
        for (left, right) in text.lines().filter_map(sides) {
            if left.starts_with('#') {
                like_comments.extend(can_be_tag(left).then_some((left, right)));
            } else if tags.defined.insert(left) && !is_plain(left) && can_be_tag(left) {
                tags.unusual.insert(left);
            }
        }
        // `# -> '#'` is a production if it is well formed and another one uses it.
        like_comments.retain(|(_, right)| !right.trim().is_empty() && tags.are_symbols(right));
        let mut unused: FxHashSet<&str> = like_comments.into_iter().map(|(left, _)| left).collect();
        let productions = text.lines().filter(|line| !line.trim_start().starts_with('#'));
        for line in productions.take(if unused.is_empty() { 0 } else { usize::MAX }) {
            for (at, _) in line.match_indices(" #").chain(line.match_indices("\t#")) {
                let tag = token(&line[at + 1..]);
                if tags.are_symbols(&line[at + 1 + tag.len()..]) && unused.remove(tag) {
                    tags.defined.insert(tag);
                    tags.unusual.insert(tag);
                }
            }
        }
        tags
    }

    /// The tag that this line rewrites, if it is an unusual one.
    pub(in crate::grammar) fn left_side<'t>(&self, line: &'t str) -> Option<&'t str> {
        if self.unusual.is_empty() {
            return None;
        }
        sides(line).map(|(left, _)| left).filter(|left| self.unusual.contains(left))
    }

    /// The unusual tag with a production that starts the text. `|` or `[` may follow without a space.
    pub(in crate::grammar) fn defined<'t>(&self, text: &'t str) -> Option<&'t str> {
        if self.unusual.is_empty() {
            return None;
        }
        let token = token(text);
        let shorter = token.match_indices(['|', '[']).take(4).map(|(at, _)| &token[..at]);
        shorter.chain([token]).filter(|tag| self.unusual.contains(tag)).last()
    }

    /// An unusual tag without a production. Only a file that is evidently from a treebank may have
    /// one: in any other, `VP.` or `N*` is a slip.
    pub(in crate::grammar) fn undefined<'t>(&self, text: &'t str) -> Option<&'t str> {
        if !self.is_printed && self.unusual.is_empty() {
            return None;
        }
        let token = token(text);
        let is_notation = token.contains(['(', '{', '[', '*', '?']) || token.ends_with('+');
        let has_other_reading = !token.contains("|<") && token.contains(|c| "|#'\"".contains(keyboard(c)));
        let continues = token.ends_with('\\');
        (!is_notation && !has_other_reading && !continues && !is_plain(token) && can_be_tag(token))
            .then_some(token)
    }

    /// `after` is the text after the `#`. `awaits_probability` says that the alternative may have a
    /// probability and has none so far, so that one in `after` would be lost in a comment.
    pub(super) fn pound(&self, after: &str, awaits_probability: bool) -> Pound {
        let hides_probability = awaits_probability && symbols(after).any(is_probability);
        let is_tag = self.unusual.contains("#");
        if self.is_printed && is_tag || self.are_symbols(after) && (is_tag || hides_probability) {
            return Pound::Tag;
        }
        let is_category = |symbol| self.defined.contains(symbol);
        let begins_well = symbols(after).next().is_none_or(is_category);
        let may_be_tag = is_tag && symbols(after).all(|symbol| !symbol.contains(char::is_lowercase));
        if hides_probability || may_be_tag || begins_well && self.are_symbols(after) {
            Pound::Unclear
        } else {
            Pound::Comment
        }
    }

    fn are_symbols(&self, text: &str) -> bool {
        symbols(text).all(|symbol| {
            self.defined.contains(symbol)
                || is_word(symbol)
                || is_probability(symbol)
                || string_literals::is_quoted_name(symbol)
                || matches!(symbol, "|" | "\\")
        })
    }
}

/// A category as a `.cfg` or `.pcfg` writes it, provided that it has a production there.
pub(crate) fn written_category(name: &str) -> Cow<'_, str> {
    let is_one_token = !name.contains(|c: char| c.is_whitespace() || c.is_control());
    let is_read_as_written = on_keyboard(name) == name && normalize(name) == name && !is_epsilon(name);
    let is_bare = is_plain(name) || can_be_tag(name) && (name == "#" || !name.starts_with(['#', '%']));
    if is_one_token && is_read_as_written && is_bare {
        name.into()
    } else {
        format!("@{}", string_literals::written(name)).into()
    }
}

pub(super) fn starts_plain_name(c: char) -> bool {
    is_word_character(c) || c == '/'
}

pub(super) fn continues_plain_name(c: char) -> bool {
    is_word_character(c) || matches!(c, '/' | '^' | '<' | '>' | '-')
}

/// Whether NLTK reads this as a category.
fn is_plain(name: &str) -> bool {
    name.starts_with(starts_plain_name) && name.chars().map(keyboard).all(continues_plain_name)
}

fn can_be_tag(token: &str) -> bool {
    let has_features = token.split_once('[').is_some_and(|(_, inside)| {
        inside.starts_with(|c| matches!(keyboard(c), '+' | '-' | ']')) || inside.contains('=')
    });
    // `#NP -> …` and `##` are comments, but a binarized or annotated `#` goes on with a mark.
    let is_comment = token
        .strip_prefix('#')
        .is_some_and(|rest| !rest.is_empty() && !rest.starts_with(['^', '|', '@', '_', '+', '=']));
    let is_notation =
        token.starts_with('|') || token == "\\" || arrow(token).is_some() || is_probability(token);
    let is_quoted = is_word(token) || string_literals::is_quoted_name(token);
    (1..LONGEST).contains(&token.len()) && !has_features && !is_comment && !is_notation && !is_quoted
}

/// `''` is no word here, but the Penn Treebank's tag for a closing quote.
fn is_word(token: &str) -> bool {
    let mut marks = token.chars().map(keyboard);
    let (open, close) = (marks.next(), marks.next_back());
    matches!(open, Some('\'' | '"')) && open == close && marks.next().is_some()
}

fn is_probability(token: &str) -> bool {
    let inside = token.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    inside.is_some_and(|inside| inside.starts_with(|c: char| c.is_ascii_digit() || c == '.'))
}

/// The text up to the next space, or as much of it as a tag can be.
fn token(text: &str) -> &str {
    let end = text.char_indices().find(|&(at, c)| c.is_ascii_whitespace() || at >= LONGEST);
    &text[..end.map_or(text.len(), |(at, _)| at)]
}

/// The tokens up to the end of the line or the next that starts with `#`.
fn symbols(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches([' ', '\t']);
        let symbol = token(text);
        text = &text[symbol.len()..];
        (!symbol.is_empty() && !symbol.starts_with('#')).then_some(symbol)
    })
}

/// What stands before and after the arrow of a line with one token before it.
fn sides(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start_matches([' ', '\t']);
    let left = token(line);
    let rest = line[left.len()..].trim_start_matches([' ', '\t']);
    if let Some(length) = arrow(rest) {
        return Some((left, &rest[length..]));
    }
    let mut inner = left.char_indices().skip(1);
    inner.find_map(|(at, _)| Some((&line[..at], &line[at + arrow(&line[at..])?..])))
}
