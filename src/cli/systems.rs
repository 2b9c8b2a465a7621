//! `chartwright systems`

use clap::Args;

use super::Exit;
use super::flags::{LATEX, TEXT, formats};
use super::output::Output;
use crate::parser::System;
use crate::render::pictures::rules_in_latex;
use crate::render::table::{Align, Cell, Table};
use crate::render::text::style::Paint;
use crate::source::{Error, ReadLimits};
use crate::workbench::Format;

const EXAMPLES: &str = "\
Examples:
  chartwright systems
  chartwright systems earley > mine.rules
  chartwright systems earley --format latex > earley.tex";

const FORMATS: [(Format, &str); 2] = [TEXT, LATEX];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Systems {
    /// Print this system's rule file; a copy runs wherever it is saved
    name: Option<String>,
    /// `latex` sets the rules as inference figures; NAME may then be a rule file
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text")]
    #[arg(requires_if("latex", "name"))]
    format: Format,
}

impl Systems {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        match &self.name {
            Some(name) if self.format == Format::Latex => {
                out.print(rules_in_latex(&System::load_library(name.as_ref(), ReadLimits::default())?)?);
            }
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
