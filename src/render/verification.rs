//! What `verify` found, for a person and as JSON.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::json::{Steps, why_not};
use super::text::style::{Paint, Style, counted, printable, printable_lines};
use super::text::{heading, paragraphs, steps, tree};
use crate::verify::{Census, Counterexample, Verdict};

pub(crate) fn text(verdict: &Verdict, style: Style) -> String {
    let against = verdict.against.as_deref().unwrap_or("itself");
    let Some(found) = &verdict.counterexample else {
        let head = format!(
            "{} between {} and {}.\n",
            style.paint(Paint::Good, "No difference"),
            printable(&verdict.system),
            printable(against)
        );
        return head + &printable_lines(&census(verdict));
    };
    let Counterexample { discrepancy, grammar, format, found_by, lacking, cause } = found;
    let head = format!("{} {}.\n", style.paint(Paint::Bad, "A difference:"), printable(&discrepancy.summary));
    let mut parts = vec![
        head,
        heading(&format!("The grammar (.{format})"), style) + &printable_lines(grammar),
        heading("The sentence", style) + &heading(&discrepancy.words.join(" "), Style::PLAIN),
    ];
    let lacking = lacking.as_deref().unwrap_or_default();
    let trees = [
        (format!("The tree of {found_by}"), &discrepancy.tree),
        (format!("A tree of {lacking}"), &cause.other_tree),
    ];
    parts.extend(
        trees
            .iter()
            .filter_map(|(title, own)| Some(heading(title, style) + &tree::tree(own.as_ref()?, style))),
    );
    parts.extend(cause.lacking.iter().map(|(item, rules)| {
        let reasons = if rules.rules.is_empty() {
            "No rule has that form.\n".to_owned()
        } else {
            steps::obstacles(&rules.rules, style)
        };
        heading(&format!("Why {lacking} lacks {item}"), style) + &reasons
    }));
    let twins = cause.twins.iter().zip(["One proof", "Another proof of the same"]);
    parts.extend(twins.map(|(proof, title)| {
        heading(&format!("{title}, in {found_by}"), style) + &steps::trace(proof, &discrepancy.words, style)
    }));
    paragraphs(parts)
}

fn census(Verdict { census, source, seed, unfired, .. }: &Verdict) -> String {
    let Census { grammars, cases, accepted, skipped, refused, .. } = census;
    let mut lines = vec![format!(
        "Tried {} {source} (seed {seed}), and {}, of which {accepted} {} accepted.",
        counted(grammars, "grammar"),
        counted(cases, "sentence"),
        if *accepted == 1 { "was" } else { "were" }
    )];
    let checked: Vec<_> = census.checked.iter().map(|(check, count)| format!("{check} on {count}")).collect();
    lines.extend((!checked.is_empty()).then(|| format!("Also checked: {}.", checked.join(", "))));
    let mut unchecked: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (&check, reason) in census.unchecked.iter().filter(|(check, _)| !census.checked.contains_key(*check))
    {
        unchecked.entry(reason).or_default().push(check);
    }
    lines.extend(
        unchecked
            .iter()
            .map(|(reason, checks)| format!("Not checked: {}, since {reason}.", checks.join(", "))),
    );
    let left_out = [
        (*skipped > 0).then(|| format!("{} at a limit", counted(skipped, "sentence"))),
        (*refused > 0).then(|| format!("{} that a system refused", counted(refused, "grammar"))),
    ];
    let left_out: Vec<_> = left_out.into_iter().flatten().collect();
    lines.extend(
        census
            .obstacle
            .iter()
            .map(|first| format!("Skipped {}. The first: {first}.", left_out.join(", and "))),
    );
    lines.extend(
        census
            .has_excused_counts
            .then(|| "A transition system had more proofs of the same trees, which is allowed.".to_owned()),
    );
    lines.push(match &unfired[..] {
        [] => "Every rule fired.".to_owned(),
        _ => format!("Never fired: {}.", unfired.join(", ")),
    });
    lines.join("\n")
        + "\nThis is no proof: a larger grammar or a longer sentence may yet show a difference.\n"
}

pub(crate) fn fields(verdict: &Verdict) -> Value {
    let Verdict { system, against, seed, census, unfired, counterexample, .. } = verdict;
    let mut fields = json!({
        "agree": counterexample.is_none(),
        "cases": census.cases,
        "system": system,
        "against": against,
        "seed": seed,
        "grammars": census.grammars,
        "accepted": census.accepted,
        "skipped": census.skipped,
        "refused": census.refused,
        "checked": census.checked,
        "unfired": unfired,
    });
    let Some(Counterexample { discrepancy, grammar, format, found_by, lacking, cause }) = counterexample
    else {
        return fields;
    };
    let reasons =
        cause.lacking.iter().map(|(item, rules)| json!({"item": item, "rules": why_not(rules)["rules"]}));
    let more = [
        ("difference", json!(discrepancy.kind.name())),
        ("grammar", json!(grammar)),
        ("format", json!(format)),
        ("sentence", json!(discrepancy.words.join(" "))),
        ("summary", json!(discrepancy.summary)),
        ("tree", json!(discrepancy.tree.as_ref().map(ToString::to_string))),
        ("found_by", json!(found_by)),
        ("lacking", json!(lacking)),
        ("why_not", reasons.collect()),
        ("proofs", json!(cause.twins.iter().map(|proof| Steps(proof)).collect::<Vec<_>>())),
    ];
    more.into_iter().for_each(|(name, value)| fields[name] = value);
    fields
}
