//! Errors and warnings, shown with the line that they are about.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, Config};

/// How many characters of a long line are shown before the carets, and under and after them.
const CONTEXT: usize = 70;
/// A message that quotes a huge token is cut to this many characters.
const MESSAGE: usize = 2000;

/// Bad input, with its place, its cause and a remedy.
///
/// It displays in full, starting with `error:` or `warning:` and ending without a newline.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    severity: Severity,
    message: String,
    place: Option<Place>,
    remedies: Vec<String>,
    is_limit: bool,
}

/// A place in a file, with as much of its line as is worth showing.
#[derive(Clone)]
struct Place {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    carets: Range<usize>,
}

impl Error {
    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file that it points into.
    pub fn file(&self) -> Option<&str> {
        self.0.place.as_ref().map(|place| place.file.as_str())
    }

    /// The line there, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    /// What it displays after each `help:`.
    pub fn remedies(&self) -> &[String] {
        &self.0.remedies
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        let message = printable(&clipped_to(&message.into(), MESSAGE));
        Self(Box::new(Details {
            severity: Severity::Error,
            message,
            place: None,
            remedies: Vec::new(),
            is_limit: false,
        }))
    }

    pub(crate) fn help(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedies.push(printable(&clipped_to(&remedy.into(), MESSAGE)));
        self
    }

    /// Adds "did you mean …?" if one of the candidates is close to `name`.
    pub(crate) fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(name, candidates) {
            Some(meant) => self.help(format!("did you mean `{meant}`?")),
            None => self,
        }
    }

    pub(crate) fn into_limit(mut self) -> Self {
        self.0.is_limit = true;
        self
    }

    /// Whether a limit was hit, as opposed to the input being wrong.
    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// Points at some bytes of one line. The span is moved into the line if it strays.
    pub(crate) fn at(mut self, file: &str, line: usize, text: &str, span: Range<usize>) -> Self {
        let text = text.strip_suffix('\n').unwrap_or(text);
        let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let start = boundary(span.start).unwrap_or(0);
        let end = boundary(span.end).unwrap_or(0).max(start);
        let (before, after) = (&text[..start], &text[end..]);
        let mut excerpt = match before.char_indices().nth_back(CONTEXT) {
            Some((from, _)) => format!("…{}", printable(&before[from..])),
            None => printable(before),
        };
        let from = excerpt.len();
        let marked = clipped_to(&text[start..end], CONTEXT);
        excerpt += &printable(&marked);
        let carets = from..excerpt.len();
        if matches!(marked, Cow::Borrowed(_)) {
            excerpt += &printable(&clipped_to(after, CONTEXT));
        }
        let column = before.chars().count() + 1;
        self.0.place = Some(Place { file: file.to_owned(), line, column, excerpt, carets });
        self
    }

    /// The text that it points at, or the start of it.
    pub(crate) fn marked(&self) -> &str {
        self.0.place.as_ref().map_or("", |place| &place.excerpt[place.carets.clone()])
    }

    /// The cause, the place and the remedy on one line.
    pub(crate) fn summary(&self) -> String {
        let Details { message, place, remedies, .. } = &*self.0;
        let place = place.as_ref().map(|place| format!(" ({}:{})", place.file, place.line));
        let remedy = remedies.first().map(|remedy| format!("; {remedy}"));
        format!("{message}{}{}", place.unwrap_or_default(), remedy.unwrap_or_default())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { severity, message, place, remedies, .. } = &*self.0;
        let drawn = place.as_ref().and_then(|place| {
            let label = Label::primary((), place.carets.clone());
            let diagnostic = Diagnostic::new(*severity).with_message(message).with_label(label);
            term::emit_into_string(&Config::default(), place, &diagnostic).ok()
        });
        match drawn {
            Some(drawn) => f.write_str(drawn.trim_end())?,
            None if *severity == Severity::Warning => write!(f, "warning: {message}")?,
            None => write!(f, "error: {message}")?,
        }
        remedies.iter().try_for_each(|remedy| write!(f, "\nhelp: {remedy}"))
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// The excerpt stands in for its file, and reports the true line and column.
impl<'a> Files<'a> for Place {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.file)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.excerpt)
    }

    fn line_index(&'a self, (): (), _byte: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _index: usize) -> Result<usize, files::Error> {
        Ok(self.line)
    }

    fn column_number(&'a self, (): (), _index: usize, _byte: usize) -> Result<usize, files::Error> {
        Ok(self.column)
    }

    fn line_range(&'a self, (): (), _index: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.excerpt.len())
    }
}

/// Keeps a file's control characters from acting on the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\t' | '\n'), "\u{FFFD}")
}

/// A user's token, cut to a length that suits a message.
pub(crate) fn clipped(text: &str) -> Cow<'_, str> {
    clipped_to(text, 60)
}

fn clipped_to(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// The candidate that `name` is most likely a slip for. A slip of letter case costs nothing.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > 100 {
        return None;
    }
    let allowed = length.div_ceil(3).min(3);
    let lower = name.to_lowercase();
    let scored = candidates.into_iter().filter_map(|candidate| {
        let other = candidate.chars().count();
        if other.abs_diff(length) > allowed {
            return None;
        }
        let distance = strsim::osa_distance(&lower, &candidate.to_lowercase());
        // Any two single letters are one edit apart, which says nothing.
        (distance <= allowed && distance < length.max(other)).then_some((distance, candidate))
    });
    scored.min().map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::super::Source;
    use super::*;

    #[test]
    fn an_error_shows_cause_place_line_and_remedy() {
        let source = Source::new("toy.cfg", "first\nné oops here\nlast\n");
        let error = source.error(10..14, "no good").help("mend it");
        let expected = "error: no good\n  ┌─ toy.cfg:2:4\n  │\n2 │ né oops here\n  │    ^^^^\nhelp: mend it";
        assert_eq!(error.to_string(), expected);
        assert_eq!((error.file(), error.line(), error.column()), (Some("toy.cfg"), Some(2), Some(4)));
        assert_eq!((error.message(), error.remedies()), ("no good", &["mend it".to_owned()][..]));
        assert_eq!(error.summary(), "no good (toy.cfg:2); mend it");
        assert!(source.warning(0..1, "odd").to_string().starts_with("warning: odd\n"));
        assert_eq!(Error::new("bare").into_warning().to_string(), "warning: bare");
    }

    #[test]
    fn any_span_can_be_shown() {
        for text in ["", "\n", "é\n\n\t→ x", "a\n"] {
            let source = Source::new("f", text);
            for (start, end) in (0..12).flat_map(|start| (0..12).map(move |end| (start, end))) {
                assert!(source.error(start..end, "m").to_string().contains('^'), "{text:?} {start} {end}");
            }
        }
    }

    #[test]
    fn a_huge_line_is_clipped_and_keeps_its_column() {
        let source = Source::new("f", &"x".repeat(1_000_000));
        let shown = source.error(500_000..900_000, "m").to_string();
        assert!(shown.len() < 500 && shown.contains("f:1:500001"), "{shown}");
    }

    #[test]
    fn suggestions_are_close() {
        assert_eq!(closest("telescop", ["tell", "telescope"]), Some("telescope"));
        assert_eq!(closest("np", ["pp", "NP"]), Some("NP"));
        assert_eq!(closest("x", ["y"]), None);
        assert_eq!(closest("zebra", ["horse"]), None);
    }
}
