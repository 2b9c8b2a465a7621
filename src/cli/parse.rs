//! `chartwright parse`

use clap::Args;

use super::Exit;
use super::batch::{Answer, Layout, Sentences};
use super::flags::{Format, Pair, Tuning};
use super::output::{Output, advise, note};
use crate::parser::{Evaluation, Options, Outcome, Step, WhyNot};
use crate::render::json;
use crate::render::text::style::Style;
use crate::render::text::{self, inquiry};
use crate::source::Error;
use crate::study::run::{Prepared, Run, Runner, Sentence};

const EXAMPLES: &str = "\
Examples:
  chartwright parse -s earley -g english 'John saw Mary'
  chartwright parse -s shift-reduce -g english --search first --trace 'John saw Mary'
  chartwright parse -s cky -g garden-path --best --trees 3 'the horse raced past the barn'
  chartwright parse -s mine.rules -g mine.cfg --input sentences.txt --format json
  chartwright parse -s earley -g english --format html 'John saw Mary' > parse.html

Exit status:
  0 accepted, 1 rejected, 2 bad input or usage, 3 a limit was hit.
  With --input a rejection is no failure: 1 means that an expected count was missed.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Parse {
    #[command(flatten)]
    pair: Pair,
    #[command(flatten)]
    sentences: Sentences,
    /// How to print the results
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    format: Format,
    /// Show up to N distinct trees, smallest first, or with --best likeliest first [default: 1]
    #[arg(long, value_name = "N", help_heading = "Output")]
    trees: Option<usize>,
    /// Weigh the proofs: give the likeliest trees, and the sum of all the proofs' weights
    #[arg(long, help_heading = "Weights")]
    best: bool,
    /// As --best, but give only the best trees and their weights: no count and no sum, which is faster
    #[arg(long, help_heading = "Weights")]
    no_sum: bool,
    /// As --best, but go word by word, and drop an analysis that falls so far behind the best
    #[arg(long, value_name = "BITS", conflicts_with = "lattice", help_heading = "Weights")]
    beam: Option<f64>,
    /// Show the first proof, or else the attempt that explains the rejection or got furthest
    #[arg(long, help_heading = "Output")]
    trace: bool,
    /// Show every item that was derived
    #[arg(long, help_heading = "Output")]
    chart: bool,
    /// Show each rule's attempts, inferences and new items
    #[arg(long, help_heading = "Output")]
    profile: bool,
    /// Show a proof of this item
    #[arg(long, value_name = "ITEM", conflicts_with = "input", help_heading = "Output")]
    why: Option<String>,
    /// Show what stops each rule from giving this item
    #[arg(long, value_name = "ITEM", conflicts_with = "input", help_heading = "Output")]
    why_not: Option<String>,
    #[command(flatten)]
    tuning: Tuning,
}

/// The answers to `--why` and `--why-not`.
#[derive(Default)]
struct Reasons {
    why: Option<Vec<Step>>,
    why_not: Option<WhyNot>,
}

impl Parse {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let picture = self.format.picture();
        if !matches!(self.format, Format::Text | Format::Json)
            && (self.why.is_some() || self.why_not.is_some())
        {
            return Err(Error::new("--why and --why-not have no picture").help("use --format text or json"));
        }
        if matches!(self.format, Format::Svg | Format::Dot | Format::Conllu) {
            let flags = [("--trace", self.trace), ("--chart", self.chart), ("--profile", self.profile)];
            for (flag, _) in flags.into_iter().filter(|(_, is_given)| *is_given) {
                note(format!("note: {flag} plays no part in this --format"));
            }
        }
        let (system, grammar) = self.pair.load(&self.tuning)?;
        let options = self.options()?;
        let prepared = Prepared::new(&system, &grammar, &options)?;
        prepared.parser().into_iter().for_each(|parser| advise(parser, &grammar));
        prepared.notes().iter().for_each(|remark| note(format!("note: {remark}")));
        let is_text = self.format == Format::Text;
        let layout = Layout {
            separator: if is_text && !self.is_brief() { "\n" } else { "" },
            summary: is_text,
            picture,
        };
        let (style, room) = (out.style, (self.tuning.reading.limits(), options.limits.memory_mb));
        let tally = self.sentences.answer(out, layout, room, || {
            let mut runner = prepared.runner();
            move |sentence| self.answer(&mut runner, &sentence, style)
        })?;
        tally.puzzles.explain([("", &grammar)]);
        Ok(tally.exit)
    }

    fn options(&self) -> Result<Options, Error> {
        let asks_why = self.why.is_some() || self.why_not.is_some();
        let best = self.best || self.beam.is_some() || self.no_sum;
        let treeless = self.is_brief() && !best || asks_why && self.format == Format::Text;
        let mut options = Options {
            trees: self.trees.unwrap_or(usize::from(!treeless)),
            trace: self.trace,
            chart: self.chart,
            profile: self.profile,
            best,
            beam: self.beam,
            sum: !self.no_sum,
            automata: self.sentences.is_lattice(),
            ..self.tuning.weighted_options()?
        };
        if asks_why {
            options.evaluation = options.evaluation.max(Evaluation::Charted);
        }
        if let Some(picture) = self.format.picture() {
            picture.ask(&mut options, self.sentences.is_batch());
        }
        Ok(options)
    }

    /// Whether each sentence gets just one line of text.
    fn is_brief(&self) -> bool {
        let asks_more = self.trees.is_some_and(|trees| trees > 0) || self.trace || self.chart || self.profile;
        self.format == Format::Text && self.sentences.is_batch() && !asks_more
    }

    fn answer(&self, runner: &mut Runner<'_>, sentence: &Sentence, style: Style) -> Answer {
        let Run { outcome, mut error } = runner.run(sentence);
        let is_faulty = error.is_some();
        let mut reasons = Reasons::default();
        if !is_faulty {
            error = self.ask(runner, &mut reasons).err();
        }
        let mut conllu = String::new();
        if self.format == Format::Conllu {
            outcome.conllu().map_or_else(|fault| error = Some(fault), |text| conllu = text);
        }
        let kind = if is_faulty { "error" } else { outcome.status.name() };
        let mut answer = Answer { kind, ..Answer::default() };
        answer.weigh(sentence, &outcome, error.as_ref(), "");
        answer.text = match self.format {
            _ if is_faulty && !self.sentences.is_batch() => String::new(),
            Format::Json => as_json(&outcome, sentence, error.as_ref(), &reasons),
            Format::Conllu => conllu,
            Format::Text if is_faulty => text::fault(&outcome, style),
            Format::Text if self.is_brief() => text::line(&outcome, sentence.missed(&outcome), style),
            Format::Text if self.sentences.is_batch() => {
                text::heading(&outcome.sentence, style) + &text::outcome(&outcome, style)
            }
            Format::Text => self.as_text(&outcome, &reasons, style),
            format => {
                let (fault, line) = (error.as_ref().map(Error::summary), sentence.line.unwrap_or(1));
                answer.part =
                    format.picture().map(|picture| picture.outcome(&outcome, fault.as_deref(), line));
                String::new()
            }
        };
        answer
    }

    fn ask(&self, runner: &mut Runner<'_>, reasons: &mut Reasons) -> Result<(), Error> {
        if let Some(work) = runner.work() {
            reasons.why_not =
                self.why_not.as_deref().map(|item| crate::parser::why_not(work, item)).transpose()?;
            reasons.why = self.why.as_deref().map(|item| crate::parser::why(work, item)).transpose()?;
        }
        Ok(())
    }

    fn as_text(&self, outcome: &Outcome, reasons: &Reasons, style: Style) -> String {
        let mut parts = vec![text::outcome(outcome, style)];
        if let (Some(item), Some(steps)) = (&self.why, &reasons.why) {
            parts.push(inquiry::why(item, steps, &outcome.words, style));
        }
        if let (Some(item), Some(why_not)) = (&self.why_not, &reasons.why_not) {
            parts.push(inquiry::why_not(item, why_not, style));
        }
        text::paragraphs(parts)
    }
}

fn as_json(outcome: &Outcome, sentence: &Sentence, error: Option<&Error>, reasons: &Reasons) -> String {
    let mut parsed = json::Parsed::new(outcome);
    parsed.expected = sentence.expected.as_deref();
    parsed.error = error.map(Error::summary);
    parsed.why = reasons.why.as_deref().map(json::Steps);
    parsed.why_not = reasons.why_not.as_ref().map(json::why_not);
    json::line(&parsed)
}
