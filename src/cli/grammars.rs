//! `chartwright grammars`

use clap::Args;

use super::Exit;
use super::output::Output;
use crate::grammar::Grammar;
use crate::parser::{Options, Parser, System};
use crate::render::table::{Align, Cell, Table};
use crate::render::text::style::Paint;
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
    /// List only the names
    #[arg(long, conflicts_with = "name")]
    names: bool,
}

impl Grammars {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        match &self.name {
            Some(name) => out.print(Grammar::load(name)?.text()),
            None if self.names => Grammar::bundled().iter().for_each(|name| out.line(name)),
            None => out.print(catalogue()?.render(out.style)),
        }
        Ok(Exit::Success)
    }
}

/// Each bundled grammar, what it is, and the systems that can parse with it.
fn catalogue() -> Result<Table, Error> {
    let systems = System::bundled().into_iter().map(|(name, _)| System::load(name));
    let systems: Vec<System> = systems.collect::<Result<_, _>>()?;
    let mut table = Table::new(&[("", Align::Left); 3]);
    for name in Grammar::bundled() {
        let grammar = Grammar::load(&name)?;
        let takers =
            systems.iter().filter(|system| Parser::new(system, &grammar, &Options::default()).is_ok());
        let takers: Vec<&str> = takers.map(System::name).collect();
        let description = Cell::new(first_sentence(grammar.text()));
        table.row([
            Cell::painted(Paint::Heading, name),
            description,
            Cell::new(format!("for {}", takers.join(", "))),
        ]);
    }
    Ok(table)
}

/// The comment that opens a file, up to a colon or the end of its first sentence.
fn first_sentence(text: &str) -> String {
    let lines = text.lines().map_while(|line| line.strip_prefix(['#', '%']).or(line.strip_prefix("(*")));
    let comment = lines.map(|line| format!("{} ", line.trim_end_matches("*)").trim())).collect::<String>();
    let stops = comment.match_indices([':', '.']).map(|(at, _)| at);
    let mut ends =
        stops.filter(|&at| comment[at + 1..].starts_with(' ') && !comment[..at].ends_with("et al"));
    comment[..ends.next().unwrap_or(comment.len())].trim_end().to_owned()
}
