//! Snapshot files, in the format that insta reads too.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::source::{Error, ReadLimits, Source};

pub(crate) const ENDING: &str = "snap";
/// Only a file with this in its header is ever removed.
const MARK: &str = "pinned by chartwright test";

/// The folder that holds a suite's snapshots: `earley/` for `earley.toml`.
pub(crate) fn folder(suite: &Path) -> PathBuf {
    let is_usual = suite.extension().is_some_and(|ending| ending == "toml" || ending == "TOML");
    if is_usual { suite.with_extension("") } else { with_ending(suite, "snapshots") }
}

/// The suite whose snapshots this folder would hold, if there is one.
pub(crate) fn suite_of(folder: &Path) -> Option<PathBuf> {
    ["toml", "TOML"].into_iter().map(|ending| with_ending(folder, ending)).find(|suite| suite.is_file())
}

fn with_ending(path: &Path, ending: &str) -> PathBuf {
    path.with_file_name(format!("{}.{ending}", path.file_name().unwrap_or_default().display()))
}

fn header_and_body(text: &str) -> (&str, &str) {
    text.strip_prefix("---\n").and_then(|rest| rest.split_once("\n---\n")).unwrap_or(("", text))
}

/// The pinned text, or `None` if there is no such file.
pub(crate) fn read(path: &Path, limits: ReadLimits) -> Result<Option<String>, Error> {
    path.exists().then(|| Ok(normal(header_and_body(&Source::read(path, limits)?.text).1))).transpose()
}

pub(crate) fn is_ours(path: &Path, limits: ReadLimits) -> bool {
    Source::read(path, limits).is_ok_and(|source| header_and_body(&source.text).0.contains(MARK))
}

/// The text as it would be read back, and without the spaces that editors strip.
pub(crate) fn normal(text: &str) -> String {
    Source::new("", text).text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    replace(path, &format!("---\ndescription: {MARK}\n---\n{text}"))
}

/// Whenever this is interrupted, the file is whole: it is either the old one or the new.
pub(super) fn replace(path: &Path, text: &str) -> Result<(), Error> {
    let replace = || -> io::Result<()> {
        // Write through a link, so that it stays one.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut draft = tempfile::Builder::new().prefix(".chartwright-").make_in(folder, create)?;
        draft.write_all(text.as_bytes())?;
        if let Ok(old) = target.metadata() {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&target)?;
        Ok(())
    };
    replace().map_err(|error| Error::new(format!("cannot write {}: {error}", path.display())))
}

pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    std::fs::remove_file(path)
        .map_err(|error| Error::new(format!("cannot remove {}: {error}", path.display())))
}
