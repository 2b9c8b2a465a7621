//! Code pages other than Windows-1252: the one that a user names, and the signs that one is needed.

use std::borrow::Cow;

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, KOI8_R, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253,
};

use super::{Error, clipped};

/// The encoding of the files that are not Unicode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CodePage(&'static Encoding);

/// The names that Python and Windows have for code pages, where the web's differ.
const ALIASES: [(&str, &str); 9] = [
    ("cp932", "shift_jis"),
    ("shift-jis", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("latin-1", "latin1"),
    ("latin-2", "latin2"),
    ("mac-cyrillic", "x-mac-cyrillic"),
    ("mac-roman", "macintosh"),
];

impl CodePage {
    pub(crate) fn named(name: &str) -> Result<Self, &'static str> {
        let name = name.to_ascii_lowercase().replace('_', "-");
        let label =
            ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name.as_str(), |(_, label)| label);
        let encoding = Encoding::for_label_no_replacement(label.as_bytes());
        // UTF-16 is known by its bytes, and gives UTF-8 here.
        encoding.map(|encoding| Self(encoding.output_encoding())).ok_or(
            "expected a code page such as windows-1251, koi8-r, gbk, big5, shift_jis, euc-jp or euc-kr",
        )
    }

    /// Text that is valid UTF-8 is taken for that, so files of both kinds can be used together.
    /// `first_line` is the number of the line that the bytes start with.
    pub(super) fn decode<'a>(
        self,
        name: &str,
        first_line: usize,
        bytes: &'a [u8],
    ) -> Result<Cow<'a, str>, Error> {
        let decode = |bytes| self.0.decode_without_bom_handling_and_without_replacement(bytes);
        // A short East Asian text may be valid UTF-8 by chance, but then of two-byte characters.
        let is_chance = |text: &str| !self.0.is_single_byte() && text.chars().all(|c| c.len_utf8() <= 2);
        match str::from_utf8(bytes) {
            Ok(text) if is_chance(text) => Ok(decode(bytes).unwrap_or(text.into())),
            Ok(text) => Ok(text.into()),
            Err(_) => decode(bytes).ok_or_else(|| {
                let sound = bytes.split(|&byte| byte == b'\n').take_while(|line| decode(line).is_some());
                let message =
                    format!("{name}:{}: this is not text in {}", first_line + sound.count(), self.0.name());
                let remedy =
                    if self.0 == UTF_8 { "leave out `--encoding`" } else { "try another `--encoding`" };
                Error::new(message).help(remedy)
            }),
        }
    }
}

/// Whether this looks like a word of another script that was read as Windows-1252.
pub(crate) fn is_garbled(word: &str) -> bool {
    let (bytes, _, has_other_characters) = WINDOWS_1252.encode(word);
    let upper = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    !has_other_characters && upper > 3 && upper > 2 * (bytes.len() - upper)
}

/// A word that shows that these were read in the wrong code page. A word of one East Asian
/// character is too short to tell, so most of the words with accents must be like it.
pub(crate) fn garbled_among<'a>(words: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let is_odd = |word: &&str| {
        let (length, wide) = (word.chars().count(), word.chars().filter(|c| !c.is_ascii()).count());
        let is_mark = |c: char| !c.is_ascii() && !c.is_alphabetic() && !"’–—£€¥°".contains(c) || c == 'ƒ';
        length > 1 && (wide == length || 2 * wide >= length && word.contains(is_mark))
    };
    let mut accented = words.filter(|word| !word.is_ascii());
    let are_odd = 2 * accented.clone().filter(is_odd).count() > accented.clone().count();
    accented.clone().find(|word| is_garbled(word)).or_else(|| accented.find(is_odd).filter(|_| are_odd))
}

/// What to do about a garbled word, with what it would be in the commonest code pages.
pub(crate) fn code_page_help(word: &str) -> String {
    let bytes = WINDOWS_1252.encode(word).0;
    let readings =
        [GBK, BIG5, SHIFT_JIS, EUC_JP, EUC_KR, WINDOWS_1251, KOI8_R, WINDOWS_1253].map(|encoding| {
            let read = encoding.decode_without_bom_handling_and_without_replacement(&bytes)?;
            let is_word =
                read.chars().all(|c| c.is_alphanumeric() && !('\u{FF61}'..='\u{FF9F}').contains(&c));
            is_word.then(|| format!("`{}` in {}", clipped(&read), encoding.name().to_ascii_lowercase()))
        });
    let readings: Vec<String> = readings.into_iter().flatten().collect();
    let colon = if readings.is_empty() { "" } else { ": the word is " };
    format!("save the file as UTF-8, or name its code page with `--encoding`{colon}{}", readings.join(", "))
}
