//! The lines of a sentence list.

/// A sentence, with the number of proofs that it is expected to have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SentenceLine {
    /// Decimal digits without leading zeros, or `infinite`.
    pub(crate) expected: Option<String>,
    pub(crate) sentence: String,
}

impl SentenceLine {
    /// `None` for an empty line or a comment.
    pub(crate) fn parse(line: &str) -> Option<Self> {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return None;
        }
        let counted = line.split_once(':').and_then(|(before, after)| {
            let time_of_day = !before.ends_with(char::is_whitespace) && after.starts_with(char::is_numeric);
            Some((count(before.trim_end()).filter(|_| !time_of_day)?, after.trim_start()))
        });
        Some(match counted {
            Some((count, sentence)) => Self { expected: Some(count), sentence: sentence.to_owned() },
            None => Self { expected: None, sentence: line.to_owned() },
        })
    }
}

fn count(text: &str) -> Option<String> {
    if text.eq_ignore_ascii_case("infinite") || text == "∞" {
        return Some("infinite".into());
    }
    let in_thousands = text.split(',').skip(1).all(|group| group.len() == 3);
    let digits = text.starts_with(|c: char| c.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b',');
    (digits && in_thousands).then(|| match text.replace(',', "").trim_start_matches('0') {
        "" => "0".into(),
        significant => significant.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_told_from_sentences() {
        for (line, expected, sentence) in [
            ("John left", None, "John left"),
            (" 2 : a b ", Some("2"), "a b"),
            ("007:a", Some("7"), "a"),
            ("2,085\t:\ta", Some("2085"), "a"),
            ("Infinite: a", Some("infinite"), "a"),
            ("0 :", Some("0"), ""),
            ("1: 12:30 is late", Some("1"), "12:30 is late"),
            ("12:30 is late", None, "12:30 is late"),
            ("note : this", None, "note : this"),
            (": a", None, ": a"),
        ] {
            let line = SentenceLine::parse(line).unwrap();
            assert_eq!((line.expected.as_deref(), line.sentence.as_str()), (expected, sentence));
        }
        assert_eq!(SentenceLine::parse(" \t"), None);
        assert_eq!(SentenceLine::parse("  # 1 : a"), None);
    }
}
