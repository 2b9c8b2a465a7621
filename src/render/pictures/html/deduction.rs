//! The parts of a page that show steps: the proof to walk through, the search tree and the chart.

use super::growth::Growth;
use super::{MOST_ROWS, notice};
use crate::parser::{Outcome, Step};
use crate::render::pictures::markup::{escape, shortened};
use crate::render::pictures::svg::search;
use crate::render::pictures::{chart_notice, premises, progress, steps, words_read};
use crate::render::text::{self, steps};

const LONGEST_UNBROKEN_RULE: usize = 28;
const LONGEST_ITEM: usize = 3000;

/// The sentence's words and the buttons, which drive every stepper beside them.
pub(super) fn controls(words: &[String]) -> String {
    let word = |word: &String| format!("<button>{}</button>", escape(&shortened(word, 60)));
    let words: String = words.iter().map(word).collect();
    format!(
        r#"<nav class="controls">
<div class="words">{words}</div>
<div class="buttons">
<span class="keys at-opening"><kbd>→</kbd> steps through from the start</span>
<span class="keys"><kbd>←</kbd> <kbd>→</kbd> step, with <kbd>Shift</kbd> by word</span>
<button data-move="back" aria-label="Previous step">←</button>
<input type="range" min="0" value="0" aria-label="Step">
<button data-move="forward" aria-label="Next step">→</button>
<output></output>
</div>
</nav>
"#
    )
}

/// One system's proof. `heading` is HTML.
pub(super) fn stepper(outcome: &Outcome, heading: &str) -> String {
    let all = steps(outcome);
    let steps = &all[..all.len().min(MOST_ROWS)];
    let (passed, read) = (progress(steps, outcome.words.len()), words_read(steps, &outcome.words));
    let growth = Growth::new(steps, outcome);
    // An inference figure would only repeat two tall rows that are next to each other.
    let is_chain = steps.iter().enumerate().skip(1).all(|(number, step)| step.premises == [number - 1]);
    let class = if is_chain && steps.iter().any(|step| step.item.contains('\n')) { " tall" } else { "" };
    let mut out = format!("<section class=\"system{class}\">\n<header>{heading}\n");
    if !outcome.attempt.is_empty() {
        out += &notice(&format!("No proof. This is the {}.", text::attempt_title(outcome)));
    }
    if steps.len() < all.len() {
        out += &notice(&format!("Cut: the first {} of {} steps are shown.", steps.len(), all.len()));
    }
    out += "</header>\n<div class=\"stage\"><div class=\"inference\"></div><div class=\"growing\">";
    if growth.is_cut {
        out += &notice("This proof is too long to show trees at every step.");
    }
    out += "</div></div>\n<template>";
    out.extend(growth.drawings);
    out += "</template>\n<div class=\"steps\"><table>\n<tbody>\n";
    for (number, step) in steps.iter().enumerate() {
        let data = format!(
            " data-word=\"{}\" data-premises=\"{}\" data-trees=\"{}\"",
            passed[number],
            spaced(&step.premises),
            spaced(&growth.shown[number])
        );
        out += &row(number, step, &read[number], &data);
    }
    out + "</tbody></table></div>\n</section>\n"
}

fn spaced(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}

fn row(number: usize, step: &Step, word: &str, attributes: &str) -> String {
    let long = if step.rule.chars().count() > LONGEST_UNBROKEN_RULE { " long" } else { "" };
    format!(
        "<tr{attributes}><td class=\"n\">{}</td><td class=\"word\">{}</td><td class=\"rule{long}\">{}</td>\
         <td class=\"from\">{}</td><td class=\"item\">{}</td></tr>\n",
        number + 1,
        escape(&shortened(word, 60)),
        escape(&shortened(&step.rule, LONGEST_ITEM)),
        premises(step),
        escape(&shortened(&steps::remarked(step), LONGEST_ITEM)),
    )
}

/// The search tree, if the chart is one, and the chart.
pub(super) fn search_and_chart(outcome: &Outcome, class: &str) -> String {
    let Some(chart) = outcome.chart.as_deref().filter(|chart| !chart.is_empty()) else {
        return String::new();
    };
    let chart = &chart[..chart.len().min(2 * MOST_ROWS)];
    let cut = chart_notice(outcome, chart.len()).as_deref().map(notice).unwrap_or_default();
    let mut out = format!("<section class=\"search{class}\">\n");
    if search::is_tree(chart) {
        let others = if outcome.backtracks.is_some() { "abandoned" } else { "other branches" };
        out += &format!(
            "<h2>Search tree <span class=\"legend\"><span class=\"kept\">● proof</span> \
             <span class=\"abandoned\">○ {others}</span> <span class=\"abandoned\">× nothing new follows</span></span></h2>\n\
             {cut}<div class=\"branches\">{}</div>\n<p class=\"pointed\">Point at a step to see its item.</p>\n",
            search::draw(chart, &outcome.words, cut.is_empty() && outcome.limit.is_none()).inline()
        );
    }
    let is_shaded = chart.iter().any(|step| step.marginal.is_some());
    let (open, marks) = if is_shaded {
        (" open", "shaded by their marginals")
    } else {
        ("", "with those of the proof marked")
    };
    out += &format!(
        "<details{open}><summary>Chart: {} items, {marks}</summary>\n{cut}\
         <input type=\"search\" placeholder=\"Filter by rule or item\" aria-label=\"Filter the chart\">\n\
         <div class=\"chart\"><table>\n<tbody>\n",
        outcome.items
    );
    for (number, step) in chart.iter().enumerate() {
        out += &match step.marginal.map(f64::from_bits) {
            Some(marginal) => {
                let shade = format!(" class=\"shaded\" style=\"--share: {:.3}\"", marginal.min(1.0));
                row(number, step, &format!("{marginal:.4}"), &shade)
            }
            None => row(number, step, "", if step.in_proof && !is_shaded { " class=\"kept\"" } else { "" }),
        };
    }
    out + "</tbody></table></div></details>\n</section>\n"
}
