//! A position in a grammar file, and the small steps that its readers share.

use super::Span;
use crate::request::checkpoint;
use crate::source::typography::{arrow, keyboard};
use crate::source::{Error, Source, clipped};

pub(super) struct Cursor<'a> {
    pub(super) source: &'a Source,
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self { source, at: 0 }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    /// The next character, with any dash or quote as a keyboard has it.
    #[inline(always)]
    pub(super) fn peek(&self) -> Option<char> {
        match *self.source.text.as_bytes().get(self.at)? {
            byte if byte.is_ascii() => Some(char::from(byte)),
            _ => self.peek_wide(),
        }
    }

    #[cold]
    fn peek_wide(&self) -> Option<char> {
        self.rest().chars().next().map(keyboard)
    }

    /// Takes the next character, as it is written.
    #[inline]
    pub(super) fn bump(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.at += next.len_utf8();
        Some(next)
    }

    #[inline]
    pub(super) fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.bump().is_some()
    }

    pub(super) fn eat_str(&mut self, wanted: &str) -> bool {
        let found = self.rest().starts_with(wanted);
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    pub(super) fn eat_arrow(&mut self) -> bool {
        arrow(self.rest()).map(|length| self.at += length).is_some()
    }

    /// Takes characters, as they are written, for as long as their keyboard forms pass.
    #[inline]
    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        checkpoint();
        let rest = self.rest();
        let mut length = rest.bytes().take_while(|&byte| byte.is_ascii() && wanted(byte.into())).count();
        if rest.as_bytes().get(length).is_some_and(|byte| !byte.is_ascii()) {
            length = rest.find(|c| !wanted(keyboard(c))).unwrap_or(rest.len());
        }
        let taken = &rest[..length];
        self.at += taken.len();
        taken
    }

    pub(super) fn skip_line(&mut self) {
        self.at += self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
    }

    /// From `start` to here, without the space at its end.
    pub(super) fn span_from(&self, start: usize) -> Span {
        start..start + self.source.text[start..self.at].trim_end().len()
    }

    /// An error that points at what stands here instead.
    pub(super) fn expected(&self, what: &str) -> Error {
        let token = self.rest().split(char::is_whitespace).next().unwrap_or_default();
        let found = match token {
            "" if matches!(self.peek(), None | Some('\n')) => "the end of the line".to_owned(),
            "" => "a space".to_owned(),
            _ => format!("`{}`", clipped(token)),
        };
        self.source.error(self.at..self.at + token.len(), format!("expected {what}, found {found}"))
    }
}

/// A letter, a digit, `_`, or an accent that has no composed form.
#[inline]
pub(super) fn is_word_character(c: char) -> bool {
    match c {
        _ if c.is_ascii() => c.is_ascii_alphanumeric() || c == '_',
        _ => c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c),
    }
}
