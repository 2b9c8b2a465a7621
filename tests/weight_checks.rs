//! What `check` says of weights: their shapes, and the contexts that lack them.

mod common;

use common::{Scratch, run_in};

/// The first line of each warning, and all that was said.
fn check(files: &[(&str, &str)], flags: &[&str]) -> (Vec<String>, String) {
    let scratch = Scratch::new();
    for (name, text) in files {
        scratch.file(name, text);
    }
    let run = run_in(scratch.path(), &[&["check", "-s", "r.rules", "-g", "g.facts"], flags].concat(), "");
    assert_eq!(run.code, 0, "{}", run.stderr);
    let warnings = run.stdout.lines().filter_map(|line| line.strip_prefix("warning: "));
    (warnings.map(str::to_owned).collect(), run.stdout)
}

#[test]
fn numbers_have_three_shapes_and_a_file_may_have_its_own() {
    let values = ["3", "-1", "2.0", "0.5", "1 / 2", "exp(-900)", "-1 / 2", "1 / 0", "s / np", "light"];
    let facts: String = values.iter().map(|value| format!("p({value}).\n")).collect();
    for (shapes, fitting) in [
        ("shape p(Integer).", &["3", "-1", "2.0"][..]),
        ("shape p(Number).", &["3", "-1", "2.0", "0.5"]),
        ("shape p(Weight).", &["3", "2.0", "0.5", "1 / 2", "exp(-900)"]),
        ("shape p(Weight). shape Weight = light | heavy.", &["light"]),
        ("import shapes. shape Integer = light.", &["3", "-1", "2.0", "light"]),
    ] {
        let rules = format!("{shapes} reads p(X). item s. rule r: ---- p(_) s. goal s.");
        let library = "reads p(X). shape p(Integer).";
        let (warnings, _) =
            check(&[("r.rules", &rules), ("shapes.rules", library), ("g.facts", &facts)], &[]);
        let fits = |value: &&str| !warnings.iter().any(|line| line.starts_with(&format!("`{value}`")));
        assert_eq!(values.into_iter().filter(fits).collect::<Vec<_>>(), fitting, "{shapes}");
    }
}

const WALK: &str = "reads arc(Q, W, R). item at(Q, J).
    rule start: ---- at(first, 0).
    rule go: at(Q, I) ---- word(I, W, J), arc(Q, W, R) at(R, J) choice W given Q.
    goal at(last, N) if length(N).";
const ARCS: &str = "arc(first, a, second). arc(second, b, last). arc(unreached, c, last).";

#[test]
fn a_context_that_no_weight_mentions_gets_a_warning() {
    let lacking = ["no weight mentions the context second"];
    let facts = format!("{ARCS} probability(first, a, 1). probability(secnd, b, 1).");
    let (warnings, said) = check(&[("r.rules", WALK), ("g.facts", &facts)], &[]);
    assert_eq!(warnings, lacking);
    assert!(said.contains("r.rules:3:") && said.contains("did you mean `secnd`?"), "{said}");

    let with_file = |facts: &str, weights| {
        check(&[("r.rules", WALK), ("g.facts", facts), ("w", weights)], &["--weights", "w"])
    };
    let facts = format!("{ARCS} probability(second, b, 1).");
    assert_eq!(with_file(&facts, "probability(first, a, 1).").0, [""; 0]);
    let (warnings, said) = with_file(&facts, "probability(first, a, 1). otherwise(0.5).");
    assert_eq!(warnings, lacking);
    assert!(said.contains("weighs 0.5"), "{said}");
    assert_eq!(check(&[("r.rules", WALK), ("g.facts", ARCS)], &[]).0, [""; 0]);
}

#[test]
fn contexts_are_checked_as_written_where_the_choices_cannot_be_listed() {
    let rules = "item at(J). rule start: ---- at(0).
        rule go: at(I) ---- word(I, W, _) at(I + 1) choice W given next.
        goal at(N) if length(N) choice stop given nxt.";
    let facts = "probability(next, a, 0.5). probability(next, stop, 0.5).";
    let (warnings, _) = check(&[("r.rules", rules), ("g.facts", facts)], &[]);
    assert_eq!(warnings, ["no weight mentions the context nxt"]);
}
