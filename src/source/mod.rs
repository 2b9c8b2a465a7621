//! Bytes to text, spans and diagnostics.

use std::{fmt, ops::Range, path::Path};

/// How much a reader takes in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadLimits {
    pub(crate) file_bytes: u64,
    pub(crate) nesting: usize,
}

impl Default for ReadLimits {
    fn default() -> Self {
        Self { file_bytes: 256 << 20, nesting: 1000 }
    }
}

/// A decoded text with the name that messages call it by.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: &str) -> Self {
        Self { name: name.into(), text: text.to_owned() }
    }

    pub(crate) fn read(path: &Path, _limits: ReadLimits) -> Result<Self, Error> {
        let bytes =
            std::fs::read(path).map_err(|e| Error::new(format!("cannot read {}: {e}", path.display())))?;
        Ok(Self::new(path.display().to_string(), &String::from_utf8_lossy(&bytes)))
    }

    /// An error that points at these bytes of the text.
    pub(crate) fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        let line = self.text[..span.start].matches('\n').count() + 1;
        Error::new(format!("{}:{line}: {}", self.name, message.into()))
    }
}

/// Bad input, with its place, its cause and a remedy.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(crate) fn help(self, remedy: impl Into<String>) -> Self {
        Self(format!("{}\nhelp: {}", self.0, remedy.into()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.into_iter().map(|c| (strsim::damerau_levenshtein(name, c), c));
    scored.min().filter(|(distance, _)| *distance <= name.chars().count().div_ceil(3)).map(|(_, c)| c)
}
