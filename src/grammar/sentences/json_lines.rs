//! A sentence as one line of JSON.

use serde_json::{Map, Value};

use super::Annotated;
use crate::source::{Error, ReadLimits, Source, clipped};

const FIELDS: [&str; 4] = ["sentence", "words", "facts", "id"];
const FORM: &str =
    r#"a line is {"sentence": "a text"} or {"words": ["a", "list"]}, perhaps with "facts" and "id""#;

pub(super) fn is_object(line: &str) -> bool {
    line.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

pub(super) fn read(file: &str, number: usize, line: &str, limits: ReadLimits) -> Annotated {
    let at_line = |error: Error| error.at(file, number, line, 0..line.len());
    let mut fields = match serde_json::from_str(line) {
        Ok(Value::Object(fields)) => fields,
        Ok(_) => return Annotated::unreadable(at_line(Error::new("this line is no JSON object").help(FORM))),
        Err(cause) => {
            let column = cause.column().saturating_sub(1);
            let text = cause.to_string();
            let error =
                Error::new(format!("this line is no JSON: {}", text.split(" at line").next().unwrap_or("")));
            return Annotated::unreadable(error.at(file, number, line, column..column).help(FORM));
        }
    };
    let id = fields.remove("id");
    fields.retain(|_, value| !value.is_null());
    let sentence = sentence(&fields, limits).unwrap_or_else(|error| Annotated::unreadable(at_line(error)));
    Annotated { id, ..sentence }
}

fn sentence(fields: &Map<String, Value>, limits: ReadLimits) -> Result<Annotated, Error> {
    // Other fields are the user's own, but a slip in one of ours must not pass for one.
    for name in fields.keys().filter(|name| !FIELDS.contains(&name.as_str())) {
        let is_meant =
            |own: &&str| !fields.contains_key(*own) && strsim::osa_distance(&name.to_lowercase(), own) <= 1;
        if let Some(meant) = FIELDS[..3].iter().copied().find(is_meant) {
            return Err(Error::new(format!("there is no field `{}`", clipped(name))).suggest(name, [meant]));
        }
    }
    let text = |name: &str, remedy: &str| match fields.get(name) {
        None => Ok(None),
        Some(Value::String(text)) => Ok(Some(text)),
        Some(_) => Err(Error::new(format!("`{name}` is no string")).help(remedy)),
    };
    let mut sentence = match (text("sentence", FORM)?, fields.get("words")) {
        (Some(text), None) => Annotated::from_text(text),
        (text, Some(tokens)) => {
            let sentence = words(tokens).ok_or_else(|| {
                Error::new("`words` is no list of strings")
                    .help(r#"write ["the", "dog"], or [["the", "Det"], ["dog", "N"]]; a tag with a score goes in "facts""#)
            })?;
            Annotated { text: text.cloned().unwrap_or_else(|| sentence.text.clone()), ..sentence }
        }
        (None, None) => return Err(Error::new("this line has neither `sentence` nor `words`").help(FORM)),
    };
    if let Some(tags) = fields.get("tags") {
        let error = Error::new("`tags` is no list with a string or null for each word");
        let tags = self::tags(tags).filter(|tags| tags.len() == sentence.words.len());
        sentence.add_tags(tags.ok_or_else(|| error.help("rename the field if it is your own"))?);
    }
    if let Some(facts) = text("facts", r#"write them as a text: "facts": "tag(1, 'Det'). tag(2, 'N').""#)? {
        sentence.add_source(&Source::new("facts", facts), limits).map_err(|error| {
            let place = Some(error.marked()).filter(|marked| !marked.is_empty());
            let place = place.map_or_else(|| "their end".to_owned(), |marked| format!("`{marked}`"));
            let placed = Error::new(format!("in the facts, at {place}: {}", error.message()));
            let placed = error.remedies().iter().fold(placed, Error::help);
            if error.is_limit() { placed.into_limit() } else { placed }
        })?;
    }
    Ok(sentence)
}

fn tags(list: &Value) -> Option<Vec<Option<&str>>> {
    list.as_array()?
        .iter()
        .map(|tag| if tag.is_null() { Some(None) } else { tag.as_str().map(Some) })
        .collect()
}

/// Each is a word, or a pair of a word and its tag.
fn words(tokens: &Value) -> Option<Annotated> {
    let pairs = tokens.as_array()?.iter().map(|token| match token.as_array().map(Vec::as_slice) {
        None => Some((token.as_str()?, None)),
        Some([word, Value::Null]) => Some((word.as_str()?, None)),
        Some([word, tag]) => Some((word.as_str()?, Some(tag.as_str()?))),
        Some(_) => None,
    });
    let (words, tags): (Vec<_>, Vec<_>) = pairs.collect::<Option<_>>()?;
    let mut sentence = Annotated::new(words);
    sentence.add_tags(tags);
    Some(sentence)
}
