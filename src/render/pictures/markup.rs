//! Users' text, made fit to stand in a document.

use std::borrow::Cow;

use crate::render::text::style::printable_lines;

/// Text for an element or a quoted attribute of HTML or XML. Line breaks stay.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in printable_lines(text).chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => escaped.extend(c.escape_unicode()),
            c => escaped.push(c),
        }
    }
    escaped
}

/// At most so many characters, and then a mark that there were more.
pub(super) fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((end, _)) => Cow::Owned(format!("{}…", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

/// An empty label or sentence is shown as ε.
pub(super) fn visible(text: &str) -> &str {
    if text.is_empty() { "ε" } else { text }
}
