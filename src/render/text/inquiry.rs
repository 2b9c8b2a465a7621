//! Answers to questions about a deduction: why an item was derived, why not, and what can be done next.

use super::steps;
use super::style::{Paint, Style, printable, printable_lines};
use crate::parser::{Step, Stepper, WhyNot};

fn title(question: &str, item: &str, style: Style) -> String {
    style.paint(Paint::Heading, &format!("{question} {}", printable(item)))
}

pub(crate) fn why(item: &str, steps: &[Step], words: &[String], style: Style) -> String {
    format!("{}\n{}", title("why", item, style), steps::trace(steps, words, style))
}

pub(crate) fn why_not(item: &str, why_not: &WhyNot, style: Style) -> String {
    let body = match &why_not.derived {
        Some(derived) => format!("It was derived: {}\n--why shows its proof.\n", printable_lines(derived)),
        None if why_not.rules.is_empty() => "No rule has a conclusion of that form.\n".to_owned(),
        None => steps::obstacles(&why_not.rules, style),
    };
    format!("{}\n{body}", title("why not", item, style))
}

/// How many words the steps have got past.
pub(crate) fn passed(path: &[Step]) -> usize {
    path.iter().map(|step| step.position).max().unwrap_or(0)
}

/// The words with a dot after those passed, the current item, and what can be done next.
pub(crate) fn situation(stepper: &Stepper<'_, '_>, listed: usize, style: Style) -> String {
    let (path, choices) = (stepper.path(), stepper.choices());
    let mut words: Vec<String> = stepper.words().iter().map(|word| printable(word).into_owned()).collect();
    words.insert(passed(&path).min(words.len()), "•".to_owned());
    let mut text = style.paint(Paint::Word, &words.join(" ")) + "\n";
    if let Some(last) = path.last() {
        let item = printable_lines(&last.item).replace('\n', "\n    ");
        let step = style.paint(Paint::Heading, &format!("step {}, {}:", path.len(), printable(&last.rule)));
        text += &format!("{step} {item}\n");
    }
    if stepper.accepted() {
        text += &(style.paint(Paint::Good, "accepted") + "\n");
    } else if choices.is_empty() {
        text += &(style.paint(Paint::Bad, "dead end") + ": no inference applies\n");
    }
    text += &steps::choices(&choices[..choices.len().min(listed)], style);
    if choices.len() > listed {
        text += &format!("  and {} more, which `all` lists\n", choices.len() - listed);
    }
    text
}
