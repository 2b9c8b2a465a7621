//! `chartwright explain`

use std::path::PathBuf;

use clap::Args;

use super::Exit;
use super::flags::Tuning;
use super::output::{Output, note};
use crate::parser::{Options, System, Task};
use crate::source::Error;

const EXAMPLES: &str = "\
Examples:
  chartwright explain -s earley
  chartwright explain -s mine.rules -g mine.cfg";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Explain {
    /// A rule file, or a name that `chartwright systems` lists
    #[arg(short, long)]
    system: PathBuf,
    /// Plan for the sizes of this grammar
    #[arg(short, long)]
    grammar: Option<PathBuf>,

    /// Show the plan for a sentence that brings facts
    #[arg(long)]
    with_facts: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Explain {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let system = System::load_with(&self.system, self.tuning.reading())?;
        let grammar = self.grammar.as_ref().map(|spec| self.tuning.grammar(spec)).transpose()?;
        if grammar.is_none() && self.tuning.start.is_some() {
            note("note: --start plays no part without a --grammar");
        }
        let options =
            Options { takes_facts: self.with_facts, ..self.tuning.options_for(Task::Explain, &system) };
        out.line(system.explain(grammar.as_ref(), &options)?.trim_end());
        Ok(Exit::Success)
    }
}
