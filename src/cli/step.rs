//! `chartwright step`

use std::io::{self, IsTerminal};
use std::path::Path;

use clap::Args;
use rustyline::DefaultEditor;

use super::flags::{Annotations, Pair, Tuning};
use super::output::{Output, advise, note};
use super::{Exit, batch};
use crate::parser::{Stepper, Task};
use crate::render::text::inquiry::{passed, situation};
use crate::render::text::style::printable;
use crate::render::text::{self, steps};
use crate::source::{Error, ReadLimits};
use crate::workbench::{Input, Job};

const COMMANDS: &str = "\
Commands:
  NUMBER       make that inference
  next, Enter  make the first, which is the preferred one
  word         go on making the first until the next word is passed
  run          go on making the first until a goal or a dead end
  undo [N]     take back the last step, or the last N
  trace        show the steps so far
  all          list all the inferences that apply, however many
  help, quit
The first letter is enough.";

const EXAMPLES: &str = "\
Examples:
  chartwright step -s shift-reduce -g english 'John saw Mary'
  printf '1\\nword\\nundo\\ntrace\\n' | chartwright step -s earley -g english 'John saw Mary'";

const PROMPT: &str = "step> ";
/// `word` and `run` hand control back after this many steps, in case the rules loop.
const LONGEST_RUN: usize = 200;
/// Or when they have met this many choices, as they soon do in the chart of a large grammar.
const MOST_CHOICES: usize = 50_000;
const LISTED: usize = 30;

#[derive(Args)]
#[command(after_help = format!("{COMMANDS}\n\n{EXAMPLES}"))]
pub(super) struct ByHand {
    #[command(flatten)]
    pair: Pair,
    /// The words, separated by spaces
    #[arg(required = true, value_name = "SENTENCE")]
    words: Vec<String>,

    #[command(flatten)]
    annotations: Annotations,
    #[command(flatten)]
    tuning: Tuning,
}

#[derive(Clone, Copy)]
enum Order {
    Choose(usize),
    Word,
    Run,
    Undo(usize),
    Trace,
    All,
    Help,
    Quit,
}

impl ByHand {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let (system, grammar) = self.pair.load(&self.tuning)?;
        let job = Job::stepping(&system, &grammar, &self.tuning.options_for(Task::Step, &system))?;
        job.remarks.iter().for_each(advise);
        let mut worker = job.worker();
        let text = self.words.join(" ");
        let input = self
            .annotations
            .of(&text, &job, self.tuning.reading())?
            .map_or(Input::Text(text), Input::Annotated);
        let refusal = match worker.stepper(&input).map(|stepper| self.converse(stepper, out)) {
            Ok(exit) => return exit,
            Err(error) if error.is_limit() => return Err(error),
            Err(error) => error,
        };
        // An unknown word is a rejection, as it is for `parse`.
        let answer = worker.answer(&input);
        let outcome = answer.outcome().filter(|outcome| !outcome.unknown_words.is_empty()).ok_or(refusal)?;
        out.print(text::outcome(outcome, out.style));
        outcome.notes.iter().for_each(|remark| note(format!("note: {}", printable(remark))));
        Ok(Exit::Failure)
    }

    fn converse(&self, mut stepper: Stepper<'_, '_>, out: &mut Output) -> Result<Exit, Error> {
        let mut next_line = prompter(self.tuning.reading())?;
        out.print(situation(&stepper, LISTED, out.style));
        while out.is_open()
            && let Some(line) = next_line(out)?
        {
            match Order::read(&line) {
                Some(Order::Quit) => break,
                Some(order) => order.obey(&mut stepper, out)?,
                None => note(format!("unknown command `{}`; `help` lists the commands", printable(&line))),
            }
        }
        let is_stuck = !stepper.accepted() && stepper.choices().is_empty();
        Ok(if is_stuck { Exit::Failure } else { Exit::Success })
    }
}

type Prompter = Box<dyn FnMut(&mut Output) -> Result<Option<String>, Error>>;

/// Reads with line editing at a terminal. Piped commands are echoed, so that the output is a transcript.
fn prompter(limits: ReadLimits) -> Result<Prompter, Error> {
    if io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && let Ok(mut editor) = DefaultEditor::new()
    {
        note("Type a number, or `help`.");
        return Ok(Box::new(move |_| {
            Ok(editor.readline(PROMPT).ok().inspect(|line| _ = editor.add_history_entry(line)))
        }));
    }
    let lines = batch::lines(Path::new("-"), limits)?.map(|(_, line)| line);
    let mut lines = lines.filter(|line| !line.as_ref().is_ok_and(|line| line.starts_with('#')));
    Ok(Box::new(move |out| {
        let line = lines.next().transpose()?;
        Ok(line.inspect(|line| out.line(format!("{PROMPT}{}", printable(line)).trim_end())))
    }))
}

impl Order {
    fn read(line: &str) -> Option<Self> {
        let line = line.to_lowercase();
        Some(match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] | ["n" | "next"] => Self::Choose(1),
            ["w" | "word"] => Self::Word,
            ["r" | "run"] => Self::Run,
            ["u" | "undo"] => Self::Undo(1),
            ["u" | "undo", steps] => Self::Undo(steps.parse().ok()?),
            ["t" | "trace"] => Self::Trace,
            ["a" | "all"] => Self::All,
            ["h" | "help" | "?"] => Self::Help,
            ["q" | "quit" | "exit"] => Self::Quit,
            [number] => Self::Choose(number.parse().ok()?),
            _ => return None,
        })
    }

    fn obey(self, stepper: &mut Stepper<'_, '_>, out: &mut Output) -> Result<(), Error> {
        let style = out.style;
        match self {
            Self::Choose(number) => match stepper.choices().len() {
                0 => note("no inference applies; `undo` takes a step back"),
                count if !(1..=count).contains(&number) => note(format!("choose a number from 1 to {count}")),
                _ => stepper.choose(number - 1)?,
            },
            Self::Word => {
                let start = passed(&stepper.path());
                advance(stepper, |position| position > start)?;
            }
            Self::Run => advance(stepper, |_| false)?,
            Self::Undo(steps) => {
                for _ in 0..steps {
                    if !stepper.undo()? {
                        note("there is nothing more to undo");
                        break;
                    }
                }
            }
            Self::Trace => out.print(steps::trace(&stepper.path(), &stepper.words(), style)),
            Self::All => out.print(situation(stepper, usize::MAX, style)),
            Self::Help | Self::Quit => out.line(COMMANDS),
        }
        if matches!(self, Self::Choose(_) | Self::Word | Self::Run | Self::Undo(_)) {
            out.print(situation(stepper, LISTED, style));
        }
        Ok(())
    }
}

/// Makes preferred inferences until one has a position that is far enough.
fn advance(stepper: &mut Stepper<'_, '_>, is_far_enough: impl Fn(usize) -> bool) -> Result<(), Error> {
    let mut steps = 0;
    let mut met = 0;
    while steps < LONGEST_RUN && met < MOST_CHOICES {
        let choices = stepper.choices();
        let Some(position) = choices.first().map(|step| step.position) else { return Ok(()) };
        steps += 1;
        met += choices.len();
        stepper.choose(0)?;
        if is_far_enough(position) || stepper.accepted() {
            return Ok(());
        }
    }
    note(format!("paused after {steps} steps; give the command again to go on"));
    Ok(())
}
