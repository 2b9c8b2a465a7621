//! Bytes to text, spans and diagnostics: the one door through which all text comes in.

mod code_page;
mod decode;
mod error;
mod lines;
mod sentence;
pub(crate) mod typography;

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

pub(crate) use code_page::{CodePage, code_page_help, garbled_among, is_garbled};
pub(crate) use decode::normalize;
pub use error::Error;
pub(crate) use error::{clipped, closest};
pub(crate) use lines::Lines;
pub(crate) use sentence::SentenceLine;

/// How much a reader takes in, and in which code page.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadLimits {
    /// The size of a file that is read whole, or of one line of a file that is streamed.
    pub(crate) file_bytes: u64,
    pub(crate) nesting: usize,
    /// Of the files that are not Unicode. Without it, Windows-1252 is the guess.
    pub(crate) code_page: Option<CodePage>,
    /// These two are set only where the user states them. Otherwise the size of a file bounds the work.
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory_mb: Option<u64>,
}

impl ReadLimits {
    /// Copying and dropping what was read recurse, and this depth fits in any thread's stack.
    const DEEPEST: usize = 5000;

    pub(crate) fn deepest(self) -> usize {
        self.nesting.min(Self::DEEPEST)
    }

    pub(crate) fn nesting_help() -> String {
        format!("look for an unclosed bracket, or raise `--max-nesting` (up to {})", Self::DEEPEST)
    }
}

impl Default for ReadLimits {
    fn default() -> Self {
        Self { file_bytes: 32 << 20, nesting: 1000, code_page: None, timeout: None, memory_mb: None }
    }
}

/// A decoded text with the name that messages call it by.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    /// As [`normalize`] leaves it.
    pub(crate) text: String,
    /// Whether the file was not Unicode, so that Windows-1252 is a guess at its code page.
    pub(crate) is_guessed: bool,
    /// Found when the first message needs them.
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: &str) -> Self {
        Self {
            name: name.into(),
            text: normalize(text).into_owned(),
            is_guessed: false,
            line_starts: OnceLock::new(),
        }
    }

    pub(crate) fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Error> {
        Self::decoded(name.into(), bytes, None)
    }

    fn decoded(name: String, bytes: &[u8], code_page: Option<CodePage>) -> Result<Self, Error> {
        let (text, is_guessed) = decode::whole(&name, bytes, code_page)?;
        Ok(Self { is_guessed, ..Self::new(name, &text) })
    }

    pub(crate) fn read(path: &Path, limits: ReadLimits) -> Result<Self, Error> {
        let name = path.display().to_string();
        let too_large = || {
            Error::new(format!("{name} is larger than the limit of {} bytes", limits.file_bytes))
                .help("if this is the right file, raise `--max-file-size`")
        };
        let file = open(path)?;
        // A pipe or a device reports no size, so the read is bounded too.
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        if size > limits.file_bytes {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        let mut bounded = file.take(limits.file_bytes.saturating_add(1));
        bounded.read_to_end(&mut bytes).map_err(|cause| unreadable(&name, &cause))?;
        if bytes.len() as u64 > limits.file_bytes {
            return Err(too_large());
        }
        Self::decoded(name, &bytes, limits.code_page)
    }

    /// An error that points at these bytes of the text.
    pub(crate) fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        let line = self.line_of(span.start);
        let starts = self.line_starts();
        let start = starts[line - 1];
        let end = starts.get(line).map_or(self.text.len(), |next| next - 1);
        let within = span.start - start..span.end.saturating_sub(start);
        Error::new(message).at(&self.name, line, &self.text[start..end], within)
    }

    /// A warning that points at these bytes of the text.
    pub(crate) fn warning(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        self.error(span, message).into_warning()
    }

    /// The number, from 1, of the line that holds this byte.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let later = self.text.match_indices('\n').map(|(at, _)| at + 1);
            // The end of the file belongs to its last line, where there is something to show.
            std::iter::once(0).chain(later.filter(|&start| start < self.text.len())).collect()
        })
    }
}

/// Opens a file, or says in a user's terms why it cannot be opened.
pub(crate) fn open(path: &Path) -> Result<File, Error> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Error::new(format!("{name} is a folder, not a file")).help("name a file inside it"));
    }
    File::open(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Error::new(format!("cannot read {name}: no such file")).help(
            similar_file(path).map_or("check the path".into(), |file| format!("did you mean `{file}`?")),
        ),
        _ => unreadable(&name, &cause),
    })
}

/// A file beside the missing one whose name is nearly the same, or the same with an ending added.
pub(crate) fn similar_file(missing: &Path) -> Option<String> {
    let wanted = missing.file_name()?.to_str()?;
    let folder = missing.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries = folder.unwrap_or(Path::new(".")).read_dir().ok()?.take(10_000).flatten();
    let files = entries.filter(|entry| entry.path().is_file());
    let names: Vec<String> = files.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let names = || names.iter().map(String::as_str);
    let longer = names().filter(|name| name.strip_prefix(wanted).is_some_and(|rest| rest.starts_with('.')));
    let found = longer.min().or_else(|| closest(wanted, names()))?;
    Some(missing.with_file_name(found).display().to_string())
}

fn unreadable(name: &str, cause: &io::Error) -> Error {
    Error::new(format!("cannot read {name}: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unreadable_files_say_why() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("toy.cfg"), "0123456789").unwrap();
        let read = |name, file_bytes| {
            Source::read(&folder.path().join(name), ReadLimits { file_bytes, ..ReadLimits::default() })
        };
        let failure = |name, file_bytes| read(name, file_bytes).unwrap_err().to_string();
        assert_eq!(read("toy.cfg", 10).unwrap().text, "0123456789");
        assert!(failure("toy.cfg", 9).contains("larger than the limit of 9 bytes"));
        assert!(failure("", 10).contains("is a folder"));
        assert!(failure("other.mg", 10).contains("no such file"));
        assert!(failure("toy", 10).ends_with("toy.cfg`?"));
        assert!(failure("tyo.cfg", 10).ends_with("toy.cfg`?"));
    }
}
