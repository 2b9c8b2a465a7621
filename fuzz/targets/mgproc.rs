//! A tree's three files and a `.compare` file, given as one text with `~` between them.
#![no_main]

use std::sync::LazyLock;

use chartwright::fuzzing::{contrasts, drawn_tree};
use chartwright_fuzz::shown;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut parts = text.split('~');
    for name in ["t.tree.forest", "t.move.forest", "t.linear", "t.compare"] {
        let path = FOLDER.path().join(name);
        match parts.next() {
            Some(part) => std::fs::write(path, part).unwrap(),
            None => _ = std::fs::remove_file(path),
        }
    }
    for warning in shown(drawn_tree(&FOLDER.path().join("t"))).unwrap_or_default() {
        shown::<()>(Err(warning));
    }
    shown(contrasts(&FOLDER.path().join("t.compare")));
});
