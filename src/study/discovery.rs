//! Finding suites and snapshots in folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{snapshot, suite};
use crate::source::{self, Error, ReadLimits};

#[derive(Default)]
pub(crate) struct Found {
    pub(crate) suites: Vec<PathBuf>,
    /// The snapshots whose suites are among those found, or no longer exist.
    pub(crate) snapshots: BTreeSet<PathBuf>,
}

/// The suites that `paths` name or hold, in the order of their names.
pub(crate) fn find(paths: &[PathBuf], limits: ReadLimits) -> Result<Found, Error> {
    let mut found = Found::default();
    for path in paths {
        let before = found.suites.len();
        let owner = snapshot::suite_of(path);
        if path.is_dir() {
            found.search(path, limits)?;
            // A folder of snapshots stands for its suite.
            found.suites.extend(owner.filter(|suite| suite::is_meant_as_suite(suite, limits)));
        } else if let Some(owner) = owner.filter(|_| !path.exists()) {
            found.suites.push(owner);
        } else {
            source::open(path)?;
            found.suites.push(path.clone());
        }
        if found.suites.len() == before {
            let error = Error::new(format!("there is no suite in {}", path.display()));
            return Err(error.help("a suite is a .toml file: see `chartwright test --help`"));
        }
    }
    // A suite may be reached by two paths. Its snapshots are those under the first.
    let mut seen = BTreeSet::new();
    found.suites.retain(|suite| seen.insert(suite.canonicalize().unwrap_or_else(|_| suite.clone())));
    let folders: Vec<PathBuf> = found.suites.iter().map(|suite| snapshot::folder(suite)).collect();
    let real: BTreeSet<PathBuf> = folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    found.snapshots.retain(|orphan| {
        orphan.parent().and_then(|folder| folder.canonicalize().ok()).is_some_and(|folder| {
            !real.contains(&folder)
                && snapshot::suite_of(&folder).is_none()
                && !has_ending(&folder, "snapshots")
        })
    });
    for folder in folders.iter().filter(|folder| folder.is_dir()) {
        found
            .snapshots
            .extend(entries(folder)?.into_iter().filter(|path| has_ending(path, snapshot::ENDING)));
    }
    Ok(found)
}

impl Found {
    fn search(&mut self, folder: &Path, limits: ReadLimits) -> Result<(), Error> {
        for path in entries(folder)? {
            if path.is_dir() {
                // Build tools mark their output, which may hold copies of suites.
                if !path.is_symlink() && !path.join("CACHEDIR.TAG").exists() {
                    self.search(&path, limits)?;
                }
            } else if has_ending(&path, "toml") && suite::is_meant_as_suite(&path, limits) {
                self.suites.push(path);
            } else if has_ending(&path, snapshot::ENDING) && snapshot::is_ours(&path, limits) {
                self.snapshots.insert(path);
            }
        }
        Ok(())
    }
}

pub(crate) fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// What a folder holds that is not hidden.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let listed = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let listed = listed.map_err(|cause| Error::new(format!("cannot read {}: {cause}", folder.display())))?;
    let visible = listed.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}
