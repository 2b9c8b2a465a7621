//! The small steps of the reader: comments, names, brackets, and where a statement ends.

use super::Reader;
use crate::grammar::Span;
use crate::grammar::cursor::{Cursor, is_word_character};
use crate::source::typography::{arrow, keyboard, on_keyboard};
use crate::source::{Error, ReadLimits, clipped};
use crate::term::deep;

pub(super) const UP: [char; 3] = ['^', '↑', 'ˆ'];
pub(super) const DOWN: [char; 2] = ['!', '↓'];
pub(super) const NOT: [char; 4] = ['~', '¬', '∼', '˜'];
pub(super) const BOUNDED: [char; 2] = ['⇑', '⇓'];

/// How far to look for what opening brackets hold.
const LOOKAHEAD: usize = 200;

/// The text after the name that starts it. A name may hold hyphens, but no arrow.
pub(super) fn after_name(text: &str) -> &str {
    let belongs =
        |at: usize, c| is_word_character(c) || (at > 0 && keyboard(c) == '-' && arrow(&text[at..]).is_none());
    text.char_indices().find(|&(at, c)| !belongs(at, c)).map_or("", |(at, _)| &text[at..])
}

/// The text after the category that starts it, which is a name with any primes.
pub(super) fn after_category(text: &str) -> Option<&str> {
    let rest = after_name(text);
    (rest.len() < text.len()).then(|| rest.trim_start_matches(|c| keyboard(c) == '\''))
}

pub(super) fn after_blanks(text: &str) -> &str {
    text.trim_start_matches([' ', '\t'])
}

/// The text after XLE's `%stem`, if that starts it. A `_` may follow, as after any symbol.
pub(super) fn after_stem(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("%stem")?;
    let name = &text[1..text.len() - after_name(&text[1..]).len()];
    matches!(name, "stem" | "stem_").then_some(rest)
}

pub(super) fn starts_rule(text: &str) -> bool {
    after_category(text).is_some_and(|rest| arrow(rest.trim_start()).is_some())
}

pub(super) fn starts_template(text: &str) -> bool {
    let Some(rest) = after_category(text).map(after_blanks) else { return false };
    let is_parameter = |c| is_word_character(c) || matches!(c, ' ' | ',' | '-');
    let parameters =
        rest.strip_prefix('(').and_then(|rest| rest.trim_start_matches(is_parameter).strip_prefix(')'));
    after_blanks(parameters.unwrap_or(rest)).starts_with('=')
}

/// Whether an equation comes next, perhaps in brackets, rather than a daughter.
pub(super) fn starts_equation(text: &str) -> bool {
    let is_opening = |c: char| c.is_whitespace() || matches!(c, '(' | '{' | '[' | '|');
    let Some((at, first)) = text.char_indices().take(LOOKAHEAD).find(|&(_, c)| !is_opening(c)) else {
        return false;
    };
    let is_arrow = |c| UP.contains(&c) || DOWN.contains(&c) || BOUNDED.contains(&c);
    let is_inside_out =
        text[..at].ends_with('(') && after_blanks(after_name(&text[at..])).starts_with(is_arrow);
    !text.starts_with('|') && (is_arrow(first) || NOT.contains(&first) || first == '@' || is_inside_out)
}

fn starts_entry(text: &str) -> bool {
    let is_notation = |c| "(){}[]|@;".contains(c) || UP.contains(&c) || DOWN.contains(&c) || NOT.contains(&c);
    let rest = after_blanks(text.trim_start_matches(|c: char| !c.is_whitespace()));
    let rest = after_blanks(rest.strip_prefix(':').unwrap_or(rest));
    !text.starts_with(is_notation) && after_category(rest).is_some_and(|rest| !rest.starts_with([':', '/']))
}

impl<'a> Reader<'a> {
    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        self.cursor.source.error(span, message)
    }

    /// An error for notation that is real, but has no meaning here. It points at the next symbol.
    pub(super) fn unsupported(&self, what: &str, remedy: &str) -> Error {
        let length = self.cursor.rest().chars().next().map_or(0, char::len_utf8);
        self.error(self.cursor.at..self.cursor.at + length, format!("{what} not supported")).help(remedy)
    }

    /// An error for what stands here instead, or for the statement's ending too soon.
    pub(super) fn expected(&self, what: &str) -> Error {
        if self.cursor.peek().is_some() && !self.at_next_statement() {
            return self.cursor.expected(what);
        }
        let end = self.end_of_symbol;
        self.error(end..end, format!("expected {what}, found the end of the statement"))
    }

    /// Skips spaces, line ends and comments.
    pub(super) fn skip(&mut self) -> Result<(), Error> {
        if self.cursor.at != self.end_of_space {
            self.end_of_symbol = self.cursor.at;
        }
        loop {
            self.cursor.take_while(char::is_whitespace);
            match self.cursor.peek() {
                Some('#') => self.cursor.skip_line(),
                Some('/') if self.cursor.rest().starts_with("//") => self.cursor.skip_line(),
                Some('"') => self.quoted_comment()?,
                _ => break,
            }
        }
        self.end_of_space = self.cursor.at;
        Ok(())
    }

    fn quoted_comment(&mut self) -> Result<(), Error> {
        let start = self.cursor.at;
        self.cursor.bump();
        let text = self.cursor.take_while(|c| c != '"');
        if !self.cursor.eat('"') {
            let error = self.error(start..self.cursor.at, "this comment is never closed");
            return Err(error.help("as in XLE, text in double quotes is a comment"));
        }
        if self.is_in_rule && !self.has_sections && !text.contains(char::is_whitespace) {
            let message = format!("\"{}\" could be a word or a comment", clipped(text));
            let remedy = "put a word in single quotes, and a comment after `#`";
            return Err(self.error(start..self.cursor.at, message).help(remedy));
        }
        Ok(())
    }

    /// How far the cursor is indented, if nothing stands before it on its line.
    pub(super) fn indentation(&self) -> Option<usize> {
        let before = self.cursor.source.text[..self.cursor.at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n')).then_some(self.cursor.at - before.len())
    }

    /// The full stop may be left out where the next line is plainly a new statement.
    fn at_next_statement(&self) -> bool {
        let Some(indentation) = self.indentation() else { return false };
        let rest = self.cursor.rest();
        let follows_arrow = self.end_of_symbol == self.end_of_arrow;
        starts_rule(rest)
            || starts_template(rest)
            || starts_setting(rest)
            || (indentation <= self.statement_indentation && !follows_arrow && starts_entry(rest))
    }

    /// The next character of this statement, after any space.
    pub(super) fn next(&mut self) -> Result<Option<char>, Error> {
        self.skip()?;
        Ok(self.cursor.peek().filter(|_| !self.at_next_statement()))
    }

    pub(super) fn eat(&mut self, wanted: char) -> Result<bool, Error> {
        Ok(self.next()? == Some(wanted) && self.cursor.eat(wanted))
    }

    /// Ends a statement, in which `what` could also have come next.
    pub(super) fn end(&mut self, what: &str) -> Result<(), Error> {
        let stops = |rest: &str| !rest[1..].starts_with(is_word_character);
        match self.next()? {
            None => Ok(()),
            Some('.') if stops(self.cursor.rest()) && self.cursor.eat('.') => Ok(()),
            Some(_) => Err(self.expected(&format!("{what} or a full stop"))),
        }
    }

    fn take_until(&mut self, rest: &str, what: &str) -> Result<String, Error> {
        let taken = &self.cursor.rest()[..self.cursor.rest().len() - rest.len()];
        if taken.is_empty() {
            return Err(self.expected(what));
        }
        self.cursor.at += taken.len();
        Ok(on_keyboard(taken))
    }

    pub(super) fn name(&mut self, what: &str) -> Result<String, Error> {
        self.take_until(after_name(self.cursor.rest()), what)
    }

    pub(super) fn category(&mut self) -> Result<String, Error> {
        let rest = self.cursor.rest();
        let name = self.take_until(after_category(rest).unwrap_or(rest), "a category")?;
        let inside = self.cursor.rest().strip_prefix('[');
        if inside.is_some_and(|inside| !starts_equation(inside)) {
            let remedy = "give each variant a name of its own, or use an equation";
            return Err(self.unsupported("complex categories are", remedy));
        }
        Ok(name)
    }

    /// Reads one level deeper, in brackets or in a template.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth >= self.limits.deepest() {
            let message = format!("this is nested deeper than the limit of {}", self.limits.deepest());
            let error = self.error(self.cursor.at..self.cursor.at, message);
            return Err(error.help(ReadLimits::nesting_help()));
        }
        self.depth += 1;
        let inside = deep(|| read(self))?;
        self.depth -= 1;
        Ok(inside)
    }

    /// Reads from the opening bracket at the cursor to `close`, with `|` between alternatives.
    pub(super) fn alternatives<T>(
        &mut self,
        close: char,
        read: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let start = self.cursor.at;
        self.cursor.bump();
        let mut all = vec![self.nested(&read)?];
        while self.eat('|')? {
            all.push(self.nested(&read)?);
        }
        self.close(start, close).map(|()| all)
    }

    pub(super) fn close(&mut self, start: usize, close: char) -> Result<(), Error> {
        match self.next()? {
            Some(next) if next == close && self.cursor.eat(close) => Ok(()),
            None | Some('.') => Err(self
                .error(start..start + 1, "this bracket is never closed")
                .help(format!("add `{close}`"))),
            Some(_) => Err(self.expected(&format!("`{close}`"))),
        }
    }

    /// Reads at another place in the file, and comes back.
    pub(super) fn elsewhere<T>(&mut self, at: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let there = Cursor { source: self.cursor.source, at };
        let here = std::mem::replace(&mut self.cursor, there);
        let result = read(self);
        self.cursor = here;
        result
    }

    /// Counts text that is copied, so that a small file cannot fill the memory.
    pub(super) fn spend(&mut self, bytes: usize, span: Span) -> Result<(), Error> {
        self.allowance = self.allowance.checked_sub(bytes).ok_or_else(|| {
            self.error(span, "written out, the equations grow too large").help("use fewer copies of them")
        })?;
        Ok(())
    }
}

const SECTIONS: [&str; 6] = ["CONFIG", "RULES", "TEMPLATES", "LEXICON", "MORPHOLOGY", "FEATURES"];

/// The first line of the text, if it is short enough to be a heading.
pub(super) fn short_line(text: &str) -> Option<&str> {
    let end = text.char_indices().take(200).find(|&(_, c)| matches!(c, '\n' | '#' | '"'));
    end.map(|(at, _)| &text[..at]).or((text.len() < 200).then_some(text))
}

/// The kind of section that starts here: `DEMO ENGLISH RULES (1.0)`, or just `RULES`.
pub(super) fn section(text: &str) -> Option<&'static str> {
    let words: Vec<&str> = short_line(text)?.split_whitespace().collect();
    let is_version = |word: &str| word.len() > 2 && word.trim_matches(['(', ')']).parse::<f32>().is_ok();
    let kind = match words[..] {
        [_, _, kind, version] if version.starts_with('(') && is_version(version) => kind,
        [kind] => kind,
        _ => return None,
    };
    SECTIONS.into_iter().find(|known| known.eq_ignore_ascii_case(kind.trim_end_matches(':')))
}

pub(super) fn ends_section(text: &str) -> bool {
    let is_dashes = |line: &str| line.chars().all(|c| keyboard(c) == '-') && (line.len() >= 3);
    short_line(text).is_some_and(|line| is_dashes(line.trim_end()))
}

pub(super) fn starts_setting(text: &str) -> bool {
    text.starts_with('%') && after_stem(text).is_none() || ends_section(text) || section(text).is_some()
}
