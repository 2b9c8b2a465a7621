//! Display templates: text with `{Variable|separator|empty}` slots.

use crate::term::Term;

#[derive(Clone, Debug)]
pub(crate) enum Piece<Variable = Term> {
    Text(String),
    Slot { variable: Variable, separator: String, empty: String },
}

/// `variable` looks a name up. An error is the cause, for the caller to place.
pub(super) fn pieces<Variable>(
    template: &str,
    mut variable: impl FnMut(&str) -> Option<Variable>,
) -> Result<Vec<Piece<Variable>>, String> {
    let template = template.replace("\\n", "\n");
    let (mut pieces, mut text, mut rest) = (vec![], String::new(), template.as_str());
    while let Some(first) = rest.chars().next() {
        if rest.starts_with("{{") || rest.starts_with("}}") {
            text.push(first);
            rest = &rest[2..];
        } else if first == '{' {
            let (slot, after) = rest[1..].split_once('}').ok_or("a `{` in this template is never closed")?;
            let mut parts = slot.splitn(3, '|');
            let name = parts.next().unwrap_or_default().trim();
            let variable =
                variable(name).ok_or(format!("this template shows `{name}`, which is no variable here"))?;
            let (separator, empty) = (parts.next().unwrap_or(" ").into(), parts.next().unwrap_or("").into());
            pieces
                .extend([Piece::Text(std::mem::take(&mut text)), Piece::Slot { variable, separator, empty }]);
            rest = after;
        } else {
            text.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    pieces.push(Piece::Text(text));
    Ok(pieces)
}
