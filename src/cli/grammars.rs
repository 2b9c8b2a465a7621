//! `chartwright grammars`

use clap::Args;

use super::Exit;
use super::output::Output;
use crate::grammar::Grammar;
use crate::source::Error;

const EXAMPLES: &str = "\
Examples:
  chartwright grammars
  chartwright grammars english > mine.cfg";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Grammars {
    /// Print this grammar's file
    name: Option<String>,
}

impl Grammars {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        match &self.name {
            Some(name) => out.print(Grammar::load(name)?.text()),
            None => Grammar::bundled().iter().for_each(|name| out.line(name)),
        }
        Ok(Exit::Success)
    }
}
