//! The rules that docs/architecture.md sets for the source.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use common::{files_under, root};

#[test]
fn a_folder_imports_only_from_those_above_it() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let stages: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split('/').next()).collect();
    assert_eq!(
        stages.len(),
        root()
            .join("src")
            .read_dir()
            .unwrap()
            .filter(|entry| entry.as_ref().unwrap().path().is_dir())
            .count()
    );
    for (at, stage) in stages.iter().enumerate() {
        for file in files_under(&root().join("src").join(stage)) {
            let source = std::fs::read_to_string(&file).unwrap();
            let lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in lines.flat_map(|line| line.split("crate::").skip(1)) {
                assert!(
                    stages[..=at].iter().any(|above| path.starts_with(above)),
                    "{file:?} uses crate::{:.20}",
                    path
                );
            }
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The source without its comments and its tests.
fn code(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap_or_default();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// The first name of each path that follows the prefix, as in `super::a::b` or `super::{a, c::d}`.
fn names_after<'s>(source: &'s str, prefix: &str) -> Vec<&'s str> {
    let names = |rest: &'s str| -> Vec<_> {
        let list = if rest.starts_with('{') {
            rest.split('}').next().unwrap()
        } else {
            words(rest).next().unwrap_or("")
        };
        list.split(',').filter_map(|path| words(path).next()).collect()
    };
    source.split(prefix).skip(1).flat_map(names).collect()
}

/// The members of its folder that a Rust file uses, also through the names that `mod.rs` passes on.
fn siblings_in_rust(file: &Path) -> BTreeSet<String> {
    let folder = file.parent().unwrap();
    let head = code(&folder.join("mod.rs"));
    let passed_on: Vec<Vec<_>> =
        head.split("use ").skip(1).map(|rest| words(rest.split(';').next().unwrap()).collect()).collect();
    let owner = |name: &str| {
        passed_on.iter().find(|path| path[1..].contains(&name)).map_or(name, |path| path[0]).to_owned()
    };
    let path = folder.strip_prefix(root().join("src")).unwrap().iter().map(|part| part.to_str().unwrap());
    let absolute = format!("crate::{}::", path.collect::<Vec<_>>().join("::"));
    let source = code(file);
    [names_after(&source, "super::"), names_after(&source, &absolute)]
        .concat()
        .into_iter()
        .map(owner)
        .collect()
}

fn siblings_in_python(file: &Path) -> BTreeSet<String> {
    let source = code(file);
    [names_after(&source, "from ."), names_after(&source, "from . import ")]
        .concat()
        .into_iter()
        .map(str::to_owned)
        .collect()
}

#[test]
fn no_two_files_of_a_folder_import_each_other() {
    let mut imports = BTreeMap::new();
    for file in ["src", "python/package"].iter().flat_map(|folder| files_under(&root().join(folder))) {
        let ending = file.extension().unwrap_or_default().to_owned();
        let used = match ending.to_str() {
            Some("rs") if !file.ends_with("mod.rs") => siblings_in_rust(&file),
            Some("py") => siblings_in_python(&file),
            _ => continue,
        };
        let used: Vec<_> =
            used.iter().map(|name| file.with_file_name(name).with_extension(&ending)).collect();
        imports.insert(file, used);
    }
    for (user, used) in
        [("src/parser/session.rs", "workspace.rs"), ("python/package/chartwright/_parser.py", "_results.py")]
    {
        assert!(imports[&root().join(user)].iter().any(|file| file.ends_with(used)), "{user} is misread");
    }
    for (file, used) in &imports {
        for other in used.iter().filter(|other| *other != file) {
            assert!(!imports.get(other).is_some_and(|back| back.contains(file)), "{file:?} and {other:?}");
        }
    }
}

#[test]
fn a_renamed_copy_of_a_system_gives_the_same_answers() {
    let scratch = common::Scratch::new();
    let source = common::run(&["systems", "earley"])
        .stdout
        .replace("dotted", "edge")
        .replace("system earley", "system other");
    let [own, copy] = ["earley", &scratch.file("other.rules", source)].map(|system| {
        common::parse(system, "english", "I saw the man with the telescope", &["--trees", "9"])
    });
    assert_eq!(own["count"], "2");
    assert_eq!(
        ["count", "trees", "stats"].map(|field| &own[field]),
        ["count", "trees", "stats"].map(|field| &copy[field])
    );
}
