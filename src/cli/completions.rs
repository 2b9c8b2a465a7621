//! `chartwright completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::output::Output;
use super::{Command, Exit};
use crate::source::Error;

const EXAMPLES: &str = "\
Examples:
  chartwright completions bash > ~/.local/share/bash-completion/completions/chartwright
  chartwright completions fish > ~/.config/fish/completions/chartwright.fish";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Command::command(), "chartwright", &mut script);
        out.print(script);
        Ok(Exit::Success)
    }
}
