//! As much of TeX as tree files need: comments, groups, and the text of a label.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

/// The text with spaces in place of its comments, so that every offset stays true.
pub(super) fn without_comments(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let start = unescaped(line).find(|&(_, c)| c == '%').map_or(line.len(), |(at, _)| at);
        kept += &line[..start];
        kept.extend(line[start..].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    kept
}

/// The characters that no backslash takes the meaning from, with their offsets.
pub(super) fn unescaped(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_escaped = false;
    text.char_indices().filter(move |&(_, c)| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        !was_escaped
    })
}

/// The unescaped characters that lie outside braces. An error is the offset of a brace with no partner.
pub(super) fn ungrouped(text: &str) -> Result<Vec<(usize, char)>, usize> {
    let (mut open, mut outside) = (Vec::new(), Vec::new());
    for (at, c) in unescaped(text) {
        match c {
            '{' => open.push(at),
            '}' => drop(open.pop().ok_or(at)?),
            _ if open.is_empty() => outside.push((at, c)),
            _ => {}
        }
    }
    open.first().map_or(Ok(outside), |&at| Err(at))
}

/// The parts between the commas that lie outside braces and formulas.
pub(super) fn between_commas(text: &str) -> Vec<Range<usize>> {
    let outside = ungrouped(text).unwrap_or_default();
    let has_formulas = outside.iter().filter(|(_, c)| *c == '$').count().is_multiple_of(2);
    let (mut parts, mut start, mut in_formula) = (Vec::new(), 0, false);
    for (at, c) in outside {
        in_formula ^= c == '$' && has_formulas;
        if c == ',' && !in_formula {
            parts.push(start..at);
            start = at + 1;
        }
    }
    parts.push(start..text.len());
    parts
}

const SYMBOLS: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε textepsilon ε theta θ \
    lambda λ mu μ nu ν pi π sigma σ tau τ phi φ varphi φ omega ω Delta Δ Sigma Σ Phi Φ emptyset ∅ \
    varnothing ∅ prime ′ langle ⟨ rangle ⟩ lbrack [ rbrack ] comma , ldots … dots … bullet • circ ∘ \
    forall ∀ exists ∃ neg ¬ ss ß o ø O Ø ae æ aa å l ł i i textbackslash \\";

/// The combining mark for each accent command.
const ACCENTS: [(char, char); 7] = [
    ('\'', '\u{301}'),
    ('`', '\u{300}'),
    ('^', '\u{302}'),
    ('~', '\u{303}'),
    ('=', '\u{304}'),
    ('.', '\u{307}'),
    ('"', '\u{308}'),
];

/// What a label looks like in print: `$v'$` is `v′`, and `V\emph{P}` is `VP`.
pub(super) fn plain(label: &str) -> String {
    let (mut text, mut rest, mut in_formula) = (String::new(), label, false);
    let mut accent = None;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let length = text.len();
        match c {
            '{' | '}' => {}
            '$' => in_formula = !in_formula,
            '\'' | '’' if in_formula => text.push('′'),
            '^' if in_formula && rest.trim_start_matches('{').starts_with("\\prime") => {}
            '~' => text.push(' '),
            '\\' if rest.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                let name;
                (name, rest) =
                    rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
                let mut symbols = SYMBOLS.split_whitespace();
                match std::iter::from_fn(|| symbols.next().zip(symbols.next())).find(|pair| pair.0 == name) {
                    Some((_, symbol)) => text += symbol,
                    None if matches!(name, "textsubscript" | "tsb") => text.push('_'),
                    None if matches!(name, "textsuperscript" | "tsp") => text.push('^'),
                    // A command with an argument, or a change of font, only styles what follows.
                    None if rest.starts_with('{') || is_font(name) => {}
                    None => text += &format!("\\{name}"),
                }
            }
            '\\' => {
                let escaped = rest.chars().next();
                rest = &rest[escaped.map_or(0, char::len_utf8)..];
                accent = ACCENTS.iter().find(|pair| Some(pair.0) == escaped).map(|pair| pair.1);
                let shown = escaped.filter(|_| accent.is_none());
                text.extend(shown.map(|c| if matches!(c, '\\' | ',' | ';') { ' ' } else { c }));
            }
            _ => text.push(c),
        }
        if text.len() > length {
            text.extend(accent.take());
        }
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect()
}

fn is_font(name: &str) -> bool {
    matches!(name, "it" | "bf" | "sc" | "em" | "rm" | "tt" | "small" | "tiny")
        || ["shape", "series", "family", "size"].iter().any(|ending| name.ends_with(ending))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_reads_as_it_prints() {
        let labels = [
            ("T$'$", "T′"),
            ("$v^{\\prime}$", "v′"),
            ("A\\textbf{dv}P", "AdvP"),
            ("{\\itshape  office\n supplies}", "office supplies"),
            ("10\\% \\& M\\\"{a}dchen", "10% & Mädchen"),
            ("$\\varepsilon$", "ε"),
            ("who\\textsubscript{i}", "who_i"),
            ("\\trace", "\\trace"),
            ("John's\\", "John's"),
        ];
        for (written, printed) in labels {
            assert_eq!(plain(written), printed);
        }
    }

    #[test]
    fn comments_keep_their_room() {
        assert_eq!(without_comments("a\\% b % é [\nc\\\\% d"), "a\\% b       \nc\\\\   ");
    }
}
