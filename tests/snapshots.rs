//! Checks the suites under `snapshots/` through insta, against the files that `chartwright test` keeps.

mod common;

use std::path::Path;

use common::{root, run};

#[test]
fn every_suite_matches_its_snapshots() {
    let run = run(&["test", "snapshots", "--format", "json"]);
    assert!(run.code <= 1, "{}", run.stderr);
    let mut pinned = 0;
    for case in run.json() {
        assert!(case["result"] != "failed", "{}:{}: {}", case["suite"], case["line"], case["problems"]);
        assert!(case["result"] != "stale", "no case has the snapshot {}", case["snapshot"]);
        let (Some(file), Some(text)) = (case["snapshot"].as_str(), case["text"].as_str()) else { continue };
        let file = Path::new(file);
        insta::with_settings!({
            snapshot_path => root().join(file.parent().unwrap()),
            prepend_module_to_snapshot => false,
            omit_expression => true,
            description => "pinned by chartwright test",
        }, {
            insta::assert_snapshot!(file.file_stem().unwrap().to_str().unwrap(), text);
        });
        pinned += 1;
    }
    assert!(pinned > 0);
}
