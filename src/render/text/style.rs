//! Colour and display width.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What the place that text goes to can show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) colour: bool,
    pub(crate) columns: usize,
}

/// The part that a piece of text plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Paint {
    #[default]
    Plain,
    Heading,
    Faint,
    Good,
    Bad,
    Warning,
    Word,
}

impl Style {
    /// For files and pipes, which get the same bytes whatever terminal is near.
    pub(crate) const PLAIN: Self = Self { colour: false, columns: 120 };

    pub(crate) fn paint(self, paint: Paint, text: &str) -> String {
        let code = match paint {
            _ if !self.colour || text.is_empty() => return text.to_owned(),
            Paint::Plain => return text.to_owned(),
            Paint::Heading => "1",
            Paint::Faint => "2",
            Paint::Good => "32",
            Paint::Bad => "31",
            Paint::Warning => "33",
            Paint::Word => "36",
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }
}

/// How many terminal columns one line of text takes.
pub(crate) fn width(text: &str) -> usize {
    text.width()
}

/// Text on one line, with nothing in it that a terminal would obey.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\r' | '\t' => shown.push(' '),
            c if c.is_control() => shown.extend(c.escape_unicode()),
            c => shown.push(c),
        }
    }
    Cow::Owned(shown)
}

/// As [`printable`], but the line breaks stay.
pub(crate) fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// Breaks each line to fit, at spaces where there are any. Continued lines are indented.
pub(crate) fn wrap(text: &str, columns: usize) -> String {
    const INDENT: &str = "  ";
    let mut lines = Vec::new();
    for mut rest in text.split('\n') {
        let mut indent = "";
        loop {
            let end = break_point(rest, columns.saturating_sub(indent.len()));
            lines.push(format!("{indent}{}", &rest[..end]));
            rest = rest[end..].trim_start();
            indent = INDENT;
            if rest.is_empty() {
                break;
            }
        }
    }
    lines.join("\n")
}

fn break_point(line: &str, columns: usize) -> usize {
    let (mut used, mut last_space) = (0, None);
    for (at, c) in line.char_indices() {
        if c == ' ' && at > 0 {
            last_space = Some(at);
        }
        let needed = c.width().unwrap_or(0);
        used += needed;
        if used > columns && needed > 0 && at > 0 {
            return last_space.unwrap_or(at);
        }
    }
    line.len()
}

/// `1 tree`, `2 trees`.
pub(crate) fn counted(count: impl ToString, noun: &str) -> String {
    match count.to_string().as_str() {
        "1" => format!("1 {noun}"),
        "infinite" => format!("infinitely many {noun}s"),
        count => format!("{count} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_goes_by_display_width_and_keeps_accents_with_their_letters() {
        assert_eq!(wrap("one two three", 7), "one two\n  three");
        assert_eq!(wrap("太郎が見た", 6), "太郎が\n  見た");
        assert_eq!(wrap("abce\u{301}f", 4), "abce\u{301}\n  f");
    }

    #[test]
    fn escape_sequences_are_shown_and_not_obeyed() {
        assert_eq!(printable("a\x1b[2Jb"), "a\\u{1b}[2Jb");
    }
}
