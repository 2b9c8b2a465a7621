//! Reading files with a chosen code page, or with other limits on their size.

use std::path::Path;
use std::time::Duration;

use crate::grammar::{Annotated, Corpus, Grammar, Lattice, Listed, Treebank, Weights, listed};
use crate::laws::Laws;
use crate::parser::System;
use crate::source::{self, CodePage, Error, Lines, ReadLimits, Source};

/// Reads files as each type's own `load` does, but as `--encoding`, `--max-file-size` and
/// `--max-nesting` say. Start from [`Loader::default`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Loader(pub(crate) ReadLimits);

impl Loader {
    /// The code page of the files that are not Unicode, such as `windows-1251`.
    pub fn with_encoding(self, name: &str) -> Result<Self, Error> {
        let unknown = |remedy| Error::new(format!("cannot read files as `{name}`")).help(remedy);
        Ok(Self(ReadLimits { code_page: Some(CodePage::named(name).map_err(unknown)?), ..self.0 }))
    }

    /// The size of a file, in megabytes.
    pub fn with_max_file_size(self, megabytes: u64) -> Self {
        Self(ReadLimits { file_bytes: megabytes.saturating_mul(1 << 20), ..self.0 })
    }

    /// The depth of the brackets in a file.
    pub fn with_max_nesting(self, nesting: usize) -> Self {
        Self(ReadLimits { nesting, ..self.0 })
    }

    /// The time for reading one file. By default only its size bounds that.
    pub fn with_timeout(self, timeout: Option<Duration>) -> Self {
        Self(ReadLimits { timeout, ..self.0 })
    }

    /// The memory that reading one file may take, in megabytes.
    pub fn with_max_memory(self, megabytes: u64) -> Self {
        Self(ReadLimits { memory_mb: Some(megabytes), ..self.0 })
    }

    /// As [`System::load`].
    pub fn system(self, name_or_path: impl AsRef<Path>) -> Result<System, Error> {
        System::load_with(name_or_path.as_ref(), self.0)
    }

    /// As [`Grammar::load`]. With a `start` category, a lexicon needs none of its own.
    pub fn grammar(self, name_or_path: impl AsRef<Path>, start: Option<&str>) -> Result<Grammar, Error> {
        Grammar::load_starting(name_or_path, self.0, start)
    }

    /// As [`Grammar::from_source`], with the same `start`.
    pub fn grammar_from_source(self, name: &str, text: &str, start: Option<&str>) -> Result<Grammar, Error> {
        Grammar::read(Source::new(name, text), self.0, start)
    }

    /// As [`Weights::load`].
    pub fn weights(self, path: impl AsRef<Path>) -> Result<Weights, Error> {
        Weights::load_with(path.as_ref(), self.0)
    }

    /// As [`Laws::load`].
    pub fn laws(self, name_or_path: impl AsRef<Path>) -> Result<Laws, Error> {
        Laws::load_with(name_or_path.as_ref(), self.0)
    }

    /// As [`Lattice::load`].
    pub fn lattice(self, path: impl AsRef<Path>) -> Result<Lattice, Error> {
        Lattice::read(&Source::read(path.as_ref(), self.0)?, self.0)
    }

    /// As [`Corpus::load`].
    pub fn corpus(self, path: impl AsRef<Path>) -> Result<Corpus, Error> {
        let name = path.as_ref().display().to_string();
        Corpus::read(Lines::new(name, source::open(path.as_ref())?, self.0), self.0)
    }

    /// The sentences of a file of JSON lines or CoNLL-U, or of plain lines, which are then split at white space.
    /// One that cannot be read has its [`error`](Annotated::error).
    pub fn sentences(self, path: impl AsRef<Path>) -> Result<Vec<Annotated>, Error> {
        let lines = Lines::new(path.as_ref().display().to_string(), source::open(path.as_ref())?, self.0);
        let annotated = |(_, sentence)| match sentence {
            Listed::Plain(line) => Annotated::from_text(line.trim()),
            Listed::Undecoded(error) => Annotated::unreadable(error),
            Listed::Annotated(sentence) => sentence,
        };
        Ok(listed(lines, self.0)?.map(annotated).collect())
    }

    /// As [`Treebank::add_file`].
    pub fn add_trees(self, treebank: &mut Treebank, path: impl AsRef<Path>) -> Result<(), Error> {
        treebank.add(&Source::read(path.as_ref(), self.0)?, self.0)
    }
}
