//! `chartwright man`

use std::io;

use clap::{Args, CommandFactory};

use super::output::Output;
use super::{Command, Exit};
use crate::source::Error;

const EXAMPLES: &str = "\
Examples:
  chartwright man | man -l -
  chartwright man > ~/.local/share/man/man1/chartwright.1";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Man {}

impl Man {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        out.print(page().map_err(|cause| Error::new(format!("cannot make the manual page: {cause}")))?);
        Ok(Exit::Success)
    }
}

/// One page with a section for each subcommand, so that there is just one file to install.
fn page() -> io::Result<String> {
    let mut command = Command::command().disable_help_subcommand(true);
    command.build();
    let mut head = Vec::new();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut head)?;
    whole.render_name_section(&mut head)?;
    whole.render_synopsis_section(&mut head)?;
    whole.render_options_section(&mut head)?;
    let mut page = String::from_utf8_lossy(&head).into_owned() + &examples(&command);
    for subcommand in command.get_subcommands() {
        let mut body = Vec::new();
        let part = clap_mangen::Man::new(subcommand.clone());
        part.render_synopsis_section(&mut body)?;
        part.render_description_section(&mut body)?;
        part.render_options_section(&mut body)?;
        page += &format!(".SH \"CHARTWRIGHT {}\"\n", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&body).replace("\n.SH ", "\n.SS ");
        page += &examples(subcommand);
    }
    Ok(page)
}

/// The text after a command's help, with its lines as they are.
fn examples(command: &clap::Command) -> String {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let escaped = text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
    format!(".PP\n.nf\n{}.fi\n", escaped.lines().map(|line| format!("\\&{line}\n")).collect::<String>())
}
