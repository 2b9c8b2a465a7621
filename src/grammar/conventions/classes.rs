//! The classes of a word by its form. Which of them a grammar has is learned from its treebank.

/// In characters.
const LONGEST_ENDING: usize = 4;

pub(in crate::grammar) fn has_letters(word: &str) -> bool {
    word.contains(char::is_alphanumeric)
}

/// From the widest to the narrowest: `<unk>`, `<unk:lower>`, `<unk:lower:d>`, `<unk:lower:ed>`, …
/// Grammar files hold these names, so they must not change.
pub(in crate::grammar) fn classes_of(
    word: &str,
    is_first: bool,
    is_known: &dyn Fn(&str) -> bool,
) -> Vec<String> {
    let lower = word.to_lowercase();
    let has_digit = word.contains(char::is_numeric);
    let mut shape = match word.chars().find(|c| c.is_alphabetic()) {
        None if has_digit => "number",
        None => "symbol",
        Some(first) if !first.is_uppercase() => "lower",
        Some(_) if word.chars().count() > 1 && !word.contains(char::is_lowercase) => "UPPER",
        Some(_) if !is_first => "Capital",
        Some(_) if is_known(&lower) => "First+known",
        Some(_) => "First",
    }
    .to_owned();
    if word.contains(char::is_alphabetic) {
        shape.extend(
            [(has_digit, "+digit"), (word.contains('-'), "+hyphen")]
                .map(|(has, name)| if has { name } else { "" }),
        );
    }
    let longest = lower.chars().count().saturating_sub(2).min(LONGEST_ENDING);
    let endings = lower.char_indices().rev().take(longest).take_while(|(_, c)| c.is_alphabetic());
    let endings = endings.map(|(at, _)| format!("<unk:{shape}:{}>", &lower[at..]));
    ["<unk>".to_owned(), format!("<unk:{shape}>")].into_iter().chain(endings).collect()
}
