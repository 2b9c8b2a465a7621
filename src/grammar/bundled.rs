//! The grammars that are embedded in the binary.

use std::path::Path;

use include_dir::{Dir, File, include_dir};

use super::Format;
use crate::source::{Error, ReadLimits, Source, closest, similar_file};

static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/grammars");

/// A bundled grammar's path under `grammars/`, with `/` on any system, and its file.
type Entry = (String, &'static File<'static>);

fn entries() -> Vec<Entry> {
    files().into_iter().filter(|(path, _)| Format::by_ending(path).is_some()).collect()
}

/// The bundled file that a name means, among those whose paths are `wanted`.
pub(super) fn file(name: &Path, wanted: fn(&str) -> bool) -> Option<Result<Source, Error>> {
    let (files, name) = (files(), name.to_string_lossy().replace('\\', "/"));
    let paths: Vec<&str> = files.iter().map(|(path, _)| path.as_str()).filter(|path| wanted(path)).collect();
    let found = matching(name.strip_prefix("grammars/").unwrap_or(&name), &paths);
    let (path, file) = files.iter().find(|(path, _)| found == [path])?;
    Some(Source::from_bytes(format!("grammars/{path}"), file.contents()))
}

fn files() -> Vec<Entry> {
    let (mut entries, mut folders) = (Vec::new(), vec![&FOLDER]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        entries.extend(folder.files().map(|file| (file.path().to_string_lossy().replace('\\', "/"), file)));
    }
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    entries
}

/// The names for a path, shortest first: the file's without and with its ending, then the path's.
fn spellings(path: &str) -> [&str; 4] {
    let stem = path.rsplit_once('.').map_or(path, |(stem, _)| stem);
    let folder = path.rfind('/').map_or(0, |slash| slash + 1);
    [&stem[folder..], &path[folder..], stem, path]
}

/// The paths that a name may mean. A whole path goes before the name of a file in a subfolder.
fn matching<'a>(name: &str, paths: &[&'a str]) -> Vec<&'a str> {
    let by = |forms: std::ops::Range<usize>| -> Vec<&'a str> {
        paths.iter().copied().filter(|path| spellings(path)[forms.clone()].contains(&name)).collect()
    };
    Some(by(2..4)).filter(|whole| !whole.is_empty()).unwrap_or_else(|| by(0..2))
}

fn shortest_name<'a>(path: &'a str, paths: &[&'a str]) -> &'a str {
    let [file_stem, _, stem, _] = spellings(path);
    [file_stem, stem].into_iter().find(|name| matching(name, paths) == [path]).unwrap_or(path)
}

pub(super) fn names() -> Vec<String> {
    let entries = entries();
    let paths: Vec<&str> = entries.iter().map(|(path, _)| path.as_str()).collect();
    paths.iter().map(|path| shortest_name(path, &paths).to_owned()).collect()
}

pub(super) fn file_or_bundled(given: &Path, limits: ReadLimits) -> Result<Source, Error> {
    if given.exists() && !given.is_dir() {
        return Source::read(given, limits);
    }
    let entries = entries();
    let paths: Vec<&str> = entries.iter().map(|(path, _)| path.as_str()).collect();
    let name = given.to_string_lossy();
    let found = matching(name.strip_prefix("grammars/").unwrap_or(&name), &paths);
    if found.len() > 1 {
        let message = format!("several bundled grammars are called `{name}`");
        return Err(Error::new(message).help(format!("name one of: {}", found.join(", "))));
    }
    if let Some((path, file)) = entries.iter().find(|(path, _)| found == [path]) {
        return Source::from_bytes(format!("grammars/{path}"), file.contents());
    }
    let is_bare_name = !name.contains(['/', '\\', '.']) && !given.is_dir();
    let similar = closest(&name, paths.iter().flat_map(|path| spellings(path)));
    if !is_bare_name && (similar.is_none() || given.is_dir() || similar_file(given).is_some()) {
        return Source::read(given, limits);
    }
    let error = Error::new(format!("cannot read {name}: no such file or bundled grammar"));
    Err(match similar_file(given).as_deref().or(similar) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None => error.help(format!("the bundled grammars are: {}", names().join(", "))),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_a_path_or_a_file_name() {
        let paths = ["english.cfg", "both/english.cfg", "both/english.mg", "both/only.mg"];
        assert_eq!(matching("english", &paths), ["english.cfg"]);
        assert_eq!(matching("english.mg", &paths), ["both/english.mg"]);
        assert_eq!(matching("both/english", &paths), ["both/english.cfg", "both/english.mg"]);
        assert!(matching("both", &paths).is_empty());
        let shortest = paths.map(|path| shortest_name(path, &paths));
        assert_eq!(shortest, ["english", "both/english.cfg", "both/english.mg", "only"]);
    }
}
