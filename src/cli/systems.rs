//! `chartwright systems`

use clap::Args;

use super::Exit;
use super::output::Output;
use crate::parser::System;
use crate::render::table::{Align, Cell, Table};
use crate::render::text_style::Paint;
use crate::source::Error;

const EXAMPLES: &str = "\
Examples:
  chartwright systems
  chartwright systems earley > mine.rules";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Systems {
    /// Print this system's rule file; a copy runs wherever it is saved
    name: Option<String>,
}

impl Systems {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        match &self.name {
            Some(name) => out.print(System::bundled_source(name)?),
            None => {
                let mut table = Table::new(&[("", Align::Left), ("", Align::Left)]);
                for (name, description) in System::bundled() {
                    table.row([Cell::painted(Paint::Heading, name), Cell::new(description)]);
                }
                out.print(table.render(out.style));
            }
        }
        Ok(Exit::Success)
    }
}
