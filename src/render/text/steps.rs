//! Proofs, charts and profiles as tables.

use super::style::{Paint, Style};
use crate::parser::{RuleProfile, Step};
use crate::render::table::{Align, Cell, Table};

/// A proof, with each word beside the step that first gets past it.
pub(crate) fn trace(steps: &[Step], words: &[String], style: Style) -> String {
    let mut table = steps_table("step", "word");
    let mut passed = 0;
    for (number, step) in steps.iter().enumerate() {
        let word =
            step.position.checked_sub(1).filter(|&last| last >= passed).and_then(|last| words.get(last));
        passed = passed.max(step.position);
        table.row(step_row(number, Cell::painted(Paint::Word, word.map_or("", String::as_str)), step));
    }
    table.render(style)
}

/// Every item, with a mark on those of the first proof.
pub(crate) fn chart(steps: &[Step], style: Style) -> String {
    let mut table = steps_table("#", "proof");
    for (number, step) in steps.iter().enumerate() {
        table.row(step_row(number, Cell::painted(Paint::Good, if step.in_proof { "*" } else { "" }), step));
    }
    table.render(style)
}

/// The inferences that a user may choose from.
pub(crate) fn choices(steps: &[Step], style: Style) -> String {
    let mut table = Table::new(&[("", Align::Right), ("", Align::Left), ("", Align::Left)]);
    for (number, step) in steps.iter().enumerate() {
        let key = Cell::painted(Paint::Heading, format!("  {})", number + 1));
        table.row([key, Cell::new(&step.rule), Cell::new(&step.item)]);
    }
    table.render(style)
}

/// The item comes last: it may be long, and then a change to one item is a change to one line.
fn steps_table(number: &str, remark: &str) -> Table {
    let left = |heading| (heading, Align::Left);
    Table::new(&[(number, Align::Right), left(remark), left("rule"), left("premises"), left("item")])
}

fn step_row(number: usize, remark: Cell, step: &Step) -> [Cell; 5] {
    let premises: Vec<String> = step.premises.iter().map(|premise| (premise + 1).to_string()).collect();
    [
        Cell::painted(Paint::Faint, number + 1),
        remark,
        Cell::new(&step.rule),
        Cell::painted(Paint::Faint, premises.join(", ")),
        Cell::new(remarked(step)),
    ]
}

/// The item, and below it what the explanation says of this step.
pub(in crate::render) fn remarked(step: &Step) -> String {
    step.remarks.iter().fold(step.item.clone(), |text, remark| format!("{text}\n✗ {remark}"))
}

pub(crate) fn profile(rules: &[RuleProfile], style: Style) -> String {
    let right = |heading| (heading, Align::Right);
    let mut table = Table::new(&[
        ("rule", Align::Left),
        right("attempts"),
        right("inferences"),
        right("new items"),
        right("steps"),
    ]);
    for rule in rules {
        let figures = [rule.attempts, rule.inferences, rule.new_items, rule.steps].map(Cell::new);
        table.row([Cell::new(&rule.rule)].into_iter().chain(figures));
    }
    table.render(style)
}

/// For each rule that could give an item, what stops it.
pub(crate) fn obstacles(rules: &[(String, String)], style: Style) -> String {
    let mut table = Table::new(&[("rule", Align::Left), ("what fails first", Align::Left)]);
    for (rule, reason) in rules {
        table.row([Cell::new(rule), Cell::new(reason)]);
    }
    table.render(style)
}
