//! Comments that look like directives, in the formats where `%` starts a comment.

use super::Report;
use super::skeleton::Skeleton;
use crate::grammar::minimalist::lexicon::is_directional;
use crate::grammar::{Format, Grammar, Start};
use crate::source::{clipped, closest};

const START: &str = "start";
const DIRECTIONAL: &str = "directional";

/// A line that begins with `%`.
struct Comment<'a> {
    /// Whether a space follows the `%`, as it does in prose.
    is_spaced: bool,
    word: &'a str,
    arguments: Vec<&'a str>,
}

/// Whether the grammar would differ if the comment were a directive, and the remedy.
type Slip = (bool, String);

pub(super) fn check(report: &mut Report, skeleton: &Skeleton) {
    let grammar = report.grammar;
    if !matches!(grammar.format, Format::Mg | Format::Stabler | Format::Mcfg) {
        return;
    }
    let is_directional = is_directional(grammar);
    let (mut slips, mut end) = (Vec::new(), 0);
    for line in grammar.source.text.split_inclusive('\n') {
        end += line.len();
        let Some(comment) = Comment::of(line) else { continue };
        let slip = match closest(comment.word, [START, DIRECTIONAL]) {
            Some(START) => comment.as_start(grammar, skeleton),
            Some(_) if grammar.format.is_lexicon() => comment.as_directional(is_directional),
            _ => None,
        };
        slips.extend(slip.map(|slip| (slip, end - line.trim_start().len(), line.trim())));
    }
    let (harmful, harmless): (Vec<_>, Vec<_>) = slips.into_iter().partition(|((matters, _), ..)| *matters);
    for (rejects, slips) in [(true, harmful), (false, harmless)] {
        report.add(rejects, slips, |((_, remedy), at, line)| {
            let message = format!("`{}` is read as a comment", clipped(line));
            grammar.warning(&(at..at + line.len()), message).help(remedy)
        });
    }
}

impl<'a> Comment<'a> {
    /// `None` also for an entry or a rule that is commented out.
    fn of(line: &'a str) -> Option<Self> {
        let text = line.trim_start().strip_prefix('%')?.split(['#', '%']).next()?;
        if ["::", "∷", "->", "→", ">>", "<<"].iter().any(|mark| text.contains(mark)) {
            return None;
        }
        let words = text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ':' | '='));
        let mut words = words.map(|word| word.trim_end_matches(['.', ';'])).filter(|word| !word.is_empty());
        let is_spaced = text.starts_with(char::is_whitespace);
        Some(Self { is_spaced, word: words.next()?, arguments: words.collect() })
    }

    fn as_start(&self, grammar: &Grammar, skeleton: &Skeleton) -> Option<Slip> {
        let category = |name: &&str| skeleton.numbers.get(name).copied();
        let names_categories = self.arguments.iter().all(|name| category(name).is_some());
        let is_in_force =
            self.arguments.iter().all(|name| category(name).is_some_and(|it| skeleton.starts.contains(&it)));
        let is_settled = match grammar.layout.start {
            Start::Assumed => false,
            Start::Declared(_) => grammar.format.is_lexicon(),
            Start::Given => true,
        };
        let is_meant = match self.is_spaced {
            true => names_categories && !is_in_force && !is_settled,
            false if grammar.format == Format::Mg && self.word.eq_ignore_ascii_case(START) => false,
            false => names_categories || self.arguments.len() == 1 && self.word.eq_ignore_ascii_case(START),
        };
        let first = clipped(self.arguments.first().filter(|_| is_meant)?);
        let remedy = match grammar.format {
            Format::Mg => format!("did you mean `%start {}`?", clipped(&self.arguments.join(" "))),
            Format::Stabler => format!("did you mean `startCategory('{first}').`?"),
            _ => format!("this format has no directives: did you mean the option `--start {first}`?"),
        };
        Some((!is_in_force && !grammar.has_chosen_start, remedy))
    }

    fn as_directional(&self, is_directional: bool) -> Option<Slip> {
        let is_meant = match self.is_spaced {
            true => self.arguments.is_empty() && !is_directional,
            false if self.word == DIRECTIONAL => !self.arguments.is_empty() && !is_directional,
            false => true,
        };
        // Not `nondirectional` or `bidirectional`.
        let has_prefix = self.word.len() > DIRECTIONAL.len() + 1 && self.word.ends_with(DIRECTIONAL);
        (is_meant && !has_prefix).then(|| (!is_directional, "did you mean `%directional`?".to_owned()))
    }
}
