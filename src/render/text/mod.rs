//! One sentence's result, for a person.

mod arcs;
pub(crate) mod comparison;
pub(crate) mod inquiry;
pub(crate) mod snapshot;
pub(crate) mod steps;
pub(crate) mod style;
pub(crate) mod tree;

use super::surprisal::rounded;
use super::table::{Align, Cell, Table};
use super::{avm, captions};
use crate::parser::{Backtrack, Outcome, Readings, Reported, Status, Weighing};
use crate::weights::NoSum;
use style::{Paint, Style, counted, printable};

/// The verdict and all else that the outcome holds, with an empty line between the parts.
pub(crate) fn outcome(outcome: &Outcome, style: Style) -> String {
    let parts = [
        explained_verdict(outcome, style)
            + &backtracks(outcome)
            + &explanation(outcome, style)
            + &reading_count(outcome)
            + &classes(outcome),
        readings(outcome, style),
        trees_and_reports(outcome, style),
        marginals(outcome, style),
        trace(outcome, style),
        outcome.chart.as_ref().map_or_else(String::new, |chart| steps::chart(chart, style)),
        outcome.profile.as_ref().map_or_else(String::new, |rules| steps::profile(rules, style)),
    ];
    paragraphs(parts)
}

fn reading_count(outcome: &Outcome) -> String {
    match (&outcome.readings, outcome.reading_count) {
        _ if outcome.status != Status::Accepted => String::new(),
        (Some(Readings { classes, is_settled: true }), _) => counted(classes.len(), "reading") + "\n",
        (Some(Readings { classes, .. }), _) => {
            format!("{} readings that are not shown equal: the laws' budget ran out\n", classes.len())
        }
        (None, Some(1)) => "1 reading\n".to_owned(),
        (None, Some(count)) => format!("{count} readings, which --readings lists\n"),
        (None, None) => String::new(),
    }
}

fn readings(outcome: &Outcome, style: Style) -> String {
    let Some(readings) = outcome.readings.as_ref().filter(|readings| !readings.classes.is_empty()) else {
        return String::new();
    };
    let mut table = Table::new(&[("trees", Align::Right), ("reading", Align::Left)]);
    readings.classes.iter().for_each(|class| table.row([Cell::new(class.trees), Cell::new(&class.reading)]));
    table.render(style)
}

fn classes(outcome: &Outcome) -> String {
    let pairs = outcome.words.iter().zip(outcome.classes.iter().flatten());
    let each = pairs.filter_map(|(word, class)| Some(format!("{word} as {}", class.as_ref()?)));
    let all = each.collect::<Vec<_>>().join(", ");
    if all.is_empty() { all } else { format!("read {}\n", printable(&all)) }
}

/// Each that some proof uses, with its figure. The greatest come first.
pub(super) fn marginal_rows(outcome: &Outcome) -> Vec<[String; 2]> {
    let mut used: Vec<_> = outcome.marginals.iter().flatten().filter(|own| own.marginal > 0.0).collect();
    used.sort_by_key(|own| std::cmp::Reverse((own.marginal as f32).to_bits()));
    let figure =
        |marginal: f64| if marginal < 5e-5 { format!("{marginal:.1e}") } else { format!("{marginal:.4}") };
    used.into_iter().map(|own| [figure(own.marginal), own.item.clone()]).collect()
}

fn marginals(outcome: &Outcome, style: Style) -> String {
    let rows = marginal_rows(outcome);
    let mut table = Table::new(&[("marginal", Align::Right), ("item", Align::Left)]);
    rows.iter().for_each(|row| table.row(row.each_ref().map(Cell::new)));
    if rows.is_empty() { String::new() } else { table.render(style) }
}

/// Joins the parts that are not empty.
pub(crate) fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The sentence as a heading, cut short if it is huge.
pub(crate) fn heading(sentence: &str, style: Style) -> String {
    style.paint(Paint::Heading, &excerpt(sentence)) + "\n"
}

fn excerpt(sentence: &str) -> String {
    match sentence.char_indices().nth(400) {
        Some((end, _)) => format!("{}…", printable(&sentence[..end])),
        None if sentence.is_empty() => "ε".to_owned(),
        None => printable(sentence).into_owned(),
    }
}

pub(super) fn status_paint(status: Status) -> Paint {
    match status {
        Status::Accepted => Paint::Good,
        Status::Rejected => Paint::Bad,
        Status::Limit => Paint::Warning,
    }
}

pub(super) fn verdict(outcome: &Outcome, style: Style) -> String {
    let status = style.paint(status_paint(outcome.status), outcome.status.name());
    match (outcome.status, &outcome.count) {
        (Status::Accepted, Some(count)) => format!(
            "{status}: {}{}\n",
            counted(count, "proof"),
            total(outcome).map(|total| format!(", {total}")).unwrap_or_default()
        ),
        (Status::Accepted, None) if outcome.weighing == Weighing::Beam => {
            format!("{status}: a proof stayed in the beam\n")
        }
        (Status::Accepted, None) if outcome.weighing == Weighing::Unsummed => {
            format!("{status}: the proofs were not counted\n")
        }
        (Status::Accepted, None) if outcome.weighing != Weighing::Unweighed => {
            format!("{status}: stopped at the best proof\n")
        }
        (Status::Accepted, None) => format!("{status}: stopped at the first proof\n"),
        (Status::Rejected, _) => format!("{status}: {}\n", rejection(outcome)),
        (Status::Limit, _) => format!("{status}: the search was cut short\n"),
    }
}

/// What all the proofs weigh, if they were all found and weighed.
fn total(outcome: &Outcome) -> Option<String> {
    (outcome.weighing != Weighing::Unweighed && outcome.status == Status::Accepted && outcome.count.is_some())
        .then(|| match (outcome.log2_probability, outcome.no_sum) {
            (Some(bits), _) => weight(bits, outcome.is_probability, 4),
            (None, Some(NoSum::Diverges)) => "the sum diverges".to_owned(),
            (None, Some(NoSum::Imprecise)) => "the sum is not known".to_owned(),
            (None, None) => "probability 0".to_owned(),
        })
}

/// A weight is called a probability only where it is known to be one.
pub(super) fn weight(bits: f64, is_probability: bool, decimals: usize) -> String {
    format!(
        "log2 {} {}",
        if is_probability { "probability" } else { "weight" },
        rounded(Some(bits), decimals)
    )
}

fn fall(outcome: &Outcome) -> Option<String> {
    outcome
        .fell_out_at
        .map(|number| format!("the best analysis fell out of the beam at {}", word(outcome, number)))
}

pub(super) fn tree_weight(outcome: &Outcome, index: usize) -> Option<String> {
    outcome.tree_log2_probabilities.get(index).map(|&bits| weight(bits, outcome.is_probability, 4))
}

/// A tree's number and its weight, as far as there is need of either.
pub(super) fn tree_heading(outcome: &Outcome, index: usize) -> String {
    let number = (outcome.trees.len() > 1).then(|| format!("tree {}", index + 1));
    number.into_iter().chain(tree_weight(outcome, index)).collect::<Vec<_>>().join(", ")
}

/// With an explanation to follow, there is no need to say that no goal was proved.
fn explained_verdict(outcome: &Outcome, style: Style) -> String {
    if outcome.explanation.is_empty() || outcome.failed_at.is_some() || outcome.words.is_empty() {
        return verdict(outcome, style);
    }
    format!("{}: every word was read\n", style.paint(status_paint(outcome.status), outcome.status.name()))
}

/// The system's reasons for a rejection, and the analysis that it missed.
pub(super) fn explanation(outcome: &Outcome, style: Style) -> String {
    let reasons = outcome.explanation.iter().flat_map(|reason| reason.lines().enumerate());
    let mark = |at| if at == 0 { style.paint(Paint::Bad, "✗") } else { " ".to_owned() };
    let reasons = reasons.map(|(at, line)| format!("{} {}\n", mark(at), printable(line))).collect();
    let missed = outcome.missed_tree.iter().map(|tree| tree::tree(tree, style));
    paragraphs(
        [reasons].into_iter().chain(missed.map(|tree| format!("The analysis that was missed:\n{tree}"))),
    )
}

/// What is shown in the place of a proof.
pub(super) fn attempt_title(outcome: &Outcome) -> &'static str {
    if outcome.attempt_explains { "attempt that explains why" } else { "attempt that got furthest" }
}

/// Why a sentence was rejected.
pub(crate) fn rejection(outcome: &Outcome) -> String {
    let unknown = &outcome.unknown_words;
    if !unknown.is_empty() {
        const LISTED: usize = 20;
        let mut quoted: Vec<_> =
            unknown.iter().take(LISTED).map(|word| format!("“{}”", excerpt(word))).collect();
        quoted.extend((unknown.len() > LISTED).then(|| format!("and {} more", unknown.len() - LISTED)));
        return format!("unknown word{} {}", if unknown.len() == 1 { "" } else { "s" }, quoted.join(", "));
    }
    match outcome.failed_at {
        Some(number) if number <= outcome.words.len() => format!("stopped at {}", word(outcome, number)),
        _ if outcome.is_lattice => "no path through the lattice has a proof".to_owned(),
        _ if outcome.words.is_empty() => "the sentence is empty".to_owned(),
        _ => "every word was read, but no goal was proved".to_owned(),
    }
}

fn word(outcome: &Outcome, number: usize) -> String {
    match number.checked_sub(1).and_then(|index| outcome.words.get(index)) {
        Some(word) => format!("word {number}, “{}”", excerpt(word)),
        None => format!("word {number}"),
    }
}

fn backtrack(outcome: &Outcome, backtrack: &Backtrack) -> String {
    format!("{} ({} undone)", word(outcome, backtrack.word), counted(backtrack.steps, "step"))
}

pub(super) fn backtracks(outcome: &Outcome) -> String {
    match outcome.backtracks.as_deref() {
        None => fall(outcome).map(|fall| fall + "\n").unwrap_or_default(),
        Some([]) if outcome.status == Status::Accepted => "no backtracking\n".to_owned(),
        all => all
            .unwrap_or(&[])
            .iter()
            .map(|one| format!("backtracks at {}\n", backtrack(outcome, one)))
            .collect(),
    }
}

pub(super) fn trees(outcome: &Outcome, style: Style) -> String {
    let trees = &outcome.trees;
    paragraphs(trees.iter().enumerate().map(|(index, tree)| {
        let captions = captions::lines(tree).map(|line| line + "\n").collect();
        let drawn = paragraphs([tree::tree(tree, style), captions]);
        match tree_heading(outcome, index).as_str() {
            "" => drawn,
            heading => format!("{}\n{drawn}", style.paint(Paint::Heading, heading)),
        }
    }))
}

pub(super) fn trees_and_reports(outcome: &Outcome, style: Style) -> String {
    paragraphs([trees(outcome, style), report_table(captions::other_reports(outcome), style)])
}

pub(super) fn reports(outcome: &Outcome, style: Style) -> String {
    report_table(outcome.reports.iter(), style)
}

fn report_table<'a>(reports: impl Iterator<Item = &'a (String, Reported)>, style: Style) -> String {
    let mut table = Table::new(&[("", Align::Left), ("", Align::Left)]);
    for (name, value) in reports {
        table.row([Cell::painted(Paint::Heading, format!("{name}:")), Cell::new(avm::matrix(value))]);
    }
    table.render(style)
}

/// The first proof, or failing that an attempt.
pub(super) fn trace(outcome: &Outcome, style: Style) -> String {
    match outcome.trace.as_deref() {
        None => String::new(),
        Some([]) if outcome.attempt.is_empty() => String::new(),
        Some([]) => {
            let table = steps::trace(&outcome.attempt, &outcome.words, style);
            format!("No proof. The {}:\n{table}", attempt_title(outcome))
        }
        Some(steps) => steps::trace(steps, &outcome.words, style),
    }
}

/// A sentence of a batch on one line: verdict, count, sentence and remarks.
pub(crate) fn line(outcome: &Outcome, missed: Option<&str>, style: Style) -> String {
    let status = style.paint(status_paint(outcome.status), &format!("{:8}", outcome.status.name()));
    let count = outcome.count.as_deref().unwrap_or("-");
    let mut remarks = Vec::new();
    if outcome.status == Status::Rejected {
        if outcome.explanation.is_empty() || outcome.failed_at.is_some() {
            remarks.push(rejection(outcome));
        }
        remarks.extend(outcome.explanation.iter().map(|reason| excerpt(reason)));
    }
    if outcome.status == Status::Accepted {
        let undone = outcome.backtracks.iter().flatten();
        remarks.extend(undone.map(|one| format!("backtracks at {}", backtrack(outcome, one))));
    }
    remarks.extend(total(outcome).into_iter().chain(fall(outcome)));
    remarks.extend(
        outcome.tree_log2_probabilities.first().map(|&bits| format!("best {}", rounded(Some(bits), 4))),
    );
    let scalars = outcome
        .reports
        .iter()
        .filter(|(_, value)| !matches!(value, Reported::List(_) | Reported::Record { .. }));
    remarks.extend(
        scalars.map(|(name, value)| format!("{}: {}", printable(name), excerpt(&avm::inline(value)))),
    );
    let mut line = format!("{status}  {count:>8}  {}", excerpt(&outcome.sentence));
    if !remarks.is_empty() {
        line += &style.paint(Paint::Faint, &format!("  [{}]", remarks.join("; ")));
    }
    if let Some(expected) = missed {
        line += &style.paint(Paint::Bad, &format!("  MISSED: expected {expected}"));
    }
    line + "\n"
}

/// The line for a sentence of a batch that a fault stopped.
pub(crate) fn fault(outcome: &Outcome, style: Style) -> String {
    format!("{}  {:>8}  {}\n", style.paint(Paint::Bad, "error   "), "-", excerpt(&outcome.sentence))
}
