//! The readers that no public item reaches, for the targets in `fuzz/`. This is no part of the interface.

use std::path::Path;

use crate::Error;
use crate::grammar::minimalist::mgproc::{ContrastFile, PlainTree};
use crate::grammar::{Annotated, Listed, listed};
use crate::source::{Lines, ReadLimits, SentenceLine, Source};

/// Reads a tree from its files, and gives the warnings.
pub fn drawn_tree(stem: &Path) -> Result<Vec<Error>, Error> {
    let mut warnings = Vec::new();
    let tree = PlainTree::read(stem, ReadLimits::default(), &mut warnings)?;
    assert_eq!(tree.addresses().len(), tree.nodes.len());
    tree.facts("tree");
    Ok(warnings)
}

/// Reads a `.compare` file.
pub fn contrasts(path: &Path) -> Result<(), Error> {
    ContrastFile::read(path, None, ReadLimits::default()).map(drop)
}

/// Decodes a whole file.
pub fn text(bytes: &[u8]) -> Result<String, Error> {
    Source::from_bytes("file", bytes).map(|source| source.text)
}

/// Decodes a sentence list as a stream.
pub fn sentences(bytes: &[u8]) -> impl Iterator<Item = Result<String, Error>> {
    Lines::new("list", bytes, ReadLimits { file_bytes: 200, ..ReadLimits::default() })
        .filter_map(|(_, line)| line.map(|line| Some(SentenceLine::parse(&line)?.sentence)).transpose())
}

/// The sentences of a list that is JSON lines or CoNLL-U.
pub fn annotated(bytes: &[u8]) -> impl Iterator<Item = Annotated> {
    let limits = ReadLimits::default();
    let all = listed(Lines::new("list", bytes, limits), limits).into_iter().flatten();
    all.filter_map(|(_, own)| if let Listed::Annotated(sentence) = own { Some(sentence) } else { None })
}
