//! Encodings, and the differences between texts that no reader should see.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{CodePage, Error};

/// How many bytes at the start of a file decide its encoding.
pub(super) const SAMPLE: usize = 4096;

const REMEDY: &str = "save it as plain text, in UTF-8";

/// The starts of files that are mistaken for plain text.
const SIGNATURES: [(&[u8], &str); 7] = [
    (b"%PDF-", "a PDF file"),
    (b"{\\rtf", "a rich text (RTF) file"),
    (b"PK\x03\x04", "a binary file (a zip archive or an office document)"),
    (b"\xD0\xCF\x11\xE0", "a binary file (an office document)"),
    (b"\x1F\x8B", "a binary file (a gzip archive)"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// The text of a whole file, and whether any of it was taken for Windows-1252.
pub(super) fn whole<'a>(
    name: &str,
    bytes: &'a [u8],
    code_page: Option<CodePage>,
) -> Result<(Cow<'a, str>, bool), Error> {
    let utf16 = detect(name, bytes)?;
    let text = match utf16 {
        Some(utf16) => utf16.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
            Error::new(format!("{name} is a binary file, or UTF-16 that is damaged")).help(REMEDY)
        })?,
        None => eight_bit(name, 1, bytes, code_page)?,
    };
    let is_guessed = utf16.is_none() && code_page.is_none() && matches!(text, Cow::Owned(_));
    match text.bytes().position(is_binary) {
        None => Ok((text, is_guessed)),
        Some(at) => {
            let line = normalize(&text[..at]).matches('\n').count() + 1;
            Err(binary(name, line, text.as_bytes()[at]))
        }
    }
}

/// The kind of UTF-16 that a file with this start is in, or `None` for an eight-bit encoding.
pub(super) fn detect(name: &str, bytes: &[u8]) -> Result<Option<&'static Encoding>, Error> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(Error::new(format!("cannot read {name}: it is {kind}")).help(REMEDY));
    }
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return Ok([UTF_16LE, UTF_16BE].into_iter().find(|&utf16| utf16 == marked));
    }
    // In any script, spaces and line ends give UTF-16 zero bytes, all on one side.
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |side| sample.chunks_exact(2).filter(|unit| unit[side] == 0).count();
    let leans = |side: usize| zeros(side) > 4 * zeros(1 - side) && zeros(side) * 32 > sample.len();
    Ok([(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| leans(side)).map(|(_, utf16)| utf16))
}

/// The text of bytes that are not UTF-16, and that start with the line of this number.
pub(super) fn eight_bit<'a>(
    name: &str,
    line: usize,
    bytes: &'a [u8],
    code_page: Option<CodePage>,
) -> Result<Cow<'a, str>, Error> {
    code_page.map_or_else(|| Ok(guessed(bytes)), |code_page| code_page.decode(name, line, bytes))
}

/// UTF-8, or else Windows-1252, which includes Latin-1. Each line is judged alone, because a
/// file that two editors have touched has lines in each.
fn guessed(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let mut text = String::with_capacity(bytes.len() + 64);
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        let stray: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        let wide = line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
        // A little Windows-1252 is valid UTF-8 by chance, so the majority decides.
        if stray > 0 && wide.count() <= stray {
            text += &WINDOWS_1252.decode_without_bom_handling(line).0;
            continue;
        }
        for chunk in line.utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
    }
    text.into()
}

/// Whether this is a control character that no text file has.
pub(super) fn is_binary(byte: u8) -> bool {
    matches!(byte, 0..=0x08 | 0x0E..=0x19 | 0x1C..=0x1F)
}

pub(super) fn binary(name: &str, line: usize, byte: u8) -> Error {
    Error::new(format!("{name}:{line}: binary data, not text (the byte {byte:#04x})")).help(REMEDY)
}

/// The text with `\n` for each line end, a space for each kind of space, no invisible marks, no
/// Latin ligatures, and composed accents (NFC).
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    let plain = |text: &str| text.is_ascii() && !text.bytes().any(|b| matches!(b, 0x0B..=0x0D | 0x1A));
    if plain(text) {
        return text.into();
    }
    let mut clean = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if plain(line) {
            clean += line;
            continue;
        }
        let start = clean.len();
        // A CRLF that was converted once more has two CRs.
        let body = line.strip_suffix('\n').map(|body| body.trim_end_matches('\r'));
        for c in body.unwrap_or(line).chars().chain(body.map(|_| '\n')) {
            match replacement(c) {
                Some(other) => clean += other,
                None => clean.push(c),
            }
        }
        if !is_nfc(&clean[start..]) {
            let decomposed = clean.split_off(start);
            clean.extend(decomposed.nfc());
        }
    }
    clean.into()
}

/// The zero-width joiner and non-joiner are not here: they are part of the spelling of Persian
/// and of Indic scripts.
fn replacement(c: char) -> Option<&'static str> {
    Some(match c {
        '\n' | '\r' | '\u{0B}' | '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
        '\u{1A}' | '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{FEFF}' => "",
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => "",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        _ if c.is_whitespace() && c != '\t' => " ",
        _ => return None,
    })
}

#[cfg(test)]
pub(super) mod tests {
    use super::super::Source;

    pub(in crate::source) const CLEAN: &str = "S -> 'café'\n\nS -> “b”\n";

    /// [`CLEAN`], as various programs save it.
    pub(in crate::source) fn saved_forms() -> Vec<Vec<u8>> {
        let mut forms = vec![b"S -> 'caf\xE9'\r\n\r\nS -> \x93b\x94\r\n".to_vec()];
        forms.push([b"S -> 'caf\xE9'\n\n", "S -> “b”\n".as_bytes()].concat());
        for text in [
            CLEAN.to_owned(),
            format!("\u{FEFF}{CLEAN}"),
            CLEAN.replace('\n', "\r\n"),
            CLEAN.replace('\n', "\r"),
            CLEAN.replace('é', "e\u{301}").replace(' ', "\u{A0}").replace('S', "\u{200B}S"),
        ] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.into_bytes());
        }
        forms
    }

    #[test]
    fn every_saved_form_gives_the_clean_text() {
        for bytes in saved_forms() {
            assert_eq!(Source::from_bytes("f", &bytes).unwrap().text, CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else() {
        let text = |bytes: &[u8]| Source::from_bytes("f", bytes).unwrap().text;
        assert_eq!(text(&[b"No\xEBl ", "déjà".as_bytes()].concat()), "Noël déjà");
        assert_eq!(text(b"\x93CAF\xC9\x94"), "“CAFÉ”");
    }

    #[test]
    fn ligatures_go_and_spelling_stays() {
        assert_eq!(Source::new("f", "ﬁnd\tth\u{AD}is x² می\u{200C}روم").text, "find\tthis x² می\u{200C}روم");
    }

    #[test]
    fn what_is_not_text_is_named() {
        let failure = |bytes: &[u8]| Source::from_bytes("f", bytes).unwrap_err().to_string();
        assert!(failure(b"\x7FELF\x02\x01\x01\0\0\0\0\0").contains("binary"));
        assert!(failure(b"one line\nand then another, with a \0").contains("f:2: binary"));
        assert!(failure(b"%PDF-1.4").contains("PDF"));
        assert!(failure(b"\xFF\xFEa\0b").contains("UTF-16"));
    }
}
