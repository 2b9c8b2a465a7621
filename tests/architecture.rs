//! The rules that docs/architecture.md sets for the source.

mod common;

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
            for path in source.split("crate::").skip(1) {
                assert!(
                    stages[..=at].iter().any(|above| path.starts_with(above)),
                    "{file:?} uses crate::{:.20}",
                    path
                );
            }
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
