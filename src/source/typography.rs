//! What a word processor or a PDF puts in place of the characters on a keyboard.
//!
//! These may also be parts of words, so each reader applies them where its notation has a symbol.

/// The keyboard's character for a dash or a quote of any kind; any other is left as it is.
pub(crate) fn keyboard(c: char) -> char {
    match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{FE63}' | '\u{FF0D}' => '-',
        '‘' | '’' | '‚' | '‛' | '′' => '\'',
        '“' | '”' | '„' | '‟' | '″' => '"',
        '∗' => '*',
        _ => c,
    }
}

/// The text with [`keyboard`] applied to each character.
pub(crate) fn on_keyboard(text: &str) -> String {
    if text.is_ascii() { text.to_owned() } else { text.chars().map(keyboard).collect() }
}

/// The length in bytes of the arrow (`->`, `-->`, `→`) that starts the text.
pub(crate) fn arrow(text: &str) -> Option<usize> {
    let is_dash = |c| keyboard(c) == '-';
    // The last two are what Word's Symbol and Wingdings arrows become as plain text.
    let rest = text.strip_prefix(['→', '⟶', '➔', '➝', '\u{F0AE}', '\u{F0E0}']).or_else(|| {
        let rest = text.strip_prefix(is_dash)?;
        rest.strip_prefix(is_dash).unwrap_or(rest).strip_prefix('>')
    })?;
    Some(text.len() - rest.len())
}

/// Whether the text is one of the ways to print the epsilon of an empty string.
pub(crate) fn is_epsilon(text: &str) -> bool {
    matches!(text, "ε" | "ϵ" | "ɛ" | "𝜀" | "𝜖" | "𝛆" | "𝛜")
}

/// The text with straight quotes around each value that curly ones enclose. A value ends at a quote
/// that punctuation or the line's end follows, so an apostrophe inside it stays.
pub(crate) fn with_straight_quotes(text: &str) -> String {
    let mut open = None;
    let straighten = |(at, c): (usize, char)| {
        let ends_value = || {
            let after = text[at + c.len_utf8()..].trim_start_matches([' ', '\t']);
            after.is_empty() || after.starts_with([',', ']', '}', '=', '#', '\n'])
        };
        match (open, keyboard(c)) {
            (None, mark @ ('"' | '\'')) => open = Some((mark, c != mark)),
            (Some((mark, is_curly)), plain)
                if c == mark && !is_curly || plain == mark && is_curly && ends_value() =>
            {
                open = None
            }
            _ => {
                open = open.filter(|_| c != '\n');
                return c;
            }
        }
        keyboard(c)
    };
    text.char_indices().map(straighten).collect()
}
