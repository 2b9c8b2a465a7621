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
    matches!(text, "ε" | "ϵ" | "𝜀" | "𝜖" | "𝛆" | "𝛜")
}
