//! The command line: one file per subcommand, and the parts that they share.

mod batch;
mod check;
mod compare;
mod completions;
mod evaluate;
mod explain;
mod flags;
mod generate;
mod grammars;
mod man;
mod metrics;
mod output;
mod parse;
mod puzzles;
mod step;
mod surprisal;
mod systems;
mod tally;
mod test;
#[cfg(test)]
mod timeouts;
mod train;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use crate::parser::Status;
use crate::source::Error;
use output::Output;

const AFTER_HELP: &str = "\
Examples:
  chartwright parse -s earley -g english 'John saw Mary' --trace
  chartwright compare -s earley -s cky -g english 'John saw Mary'
  chartwright systems earley > mine.rules
  chartwright test snapshots

Exit status:
  0 accepted, 1 rejected or a test failed, 2 bad input or usage, 3 a limit was hit";

/// A deductive parsing engine: a parser is a short file of inference rules
#[derive(Parser)]
#[command(name = "chartwright", version, after_help = AFTER_HELP, max_term_width = 110)]
enum Command {
    /// Parse a sentence, or a file of them
    Parse(parse::Parse),
    /// Run several systems on the same sentences
    Compare(compare::Compare),
    /// Look for a small grammar on which a system differs from another, or from itself
    Verify(verify::Verify),
    /// Give each word's surprisal and entropy reduction
    Surprisal(surprisal::WordByWord),
    /// Estimate weights from sentences, or read a grammar off a treebank
    Train(train::Train),
    /// Score a system's best parses against gold trees
    Evaluate(evaluate::Evaluate),
    /// List a grammar's sentences, or draw some by weight
    Generate(generate::Generate),
    /// Run suites of sentences, and compare the results with their snapshots
    Test(test::Test),
    /// Make a deduction by hand, one inference at a time
    Step(step::ByHand),
    /// Measure the memory that derivations take to parse, and test metrics on contrasts
    Metrics(metrics::Metrics),
    /// Look for faults in rule files, grammars and suites
    Check(check::Check),
    /// Show how a system's rules are run, and their cost
    Explain(explain::Explain),
    /// List the bundled systems, or print one
    Systems(systems::Systems),
    /// List the bundled grammars, or print one
    Grammars(grammars::Grammars),
    /// Print a completion script for a shell
    Completions(completions::Completions),
    /// Print the manual page, in roff
    Man(man::Man),
}

/// How a command ended. Of several, the one that is listed last counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    #[default]
    Success,
    /// A rejection, a missed count or a failed test.
    Failure,
    Limit,
    BadInput,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Accepted => Self::Success,
            Status::Rejected => Self::Failure,
            Status::Limit => Self::Limit,
        }
    }
}

/// Shows an error, and gives the exit that it calls for.
fn report(error: &Error) -> Exit {
    output::note(error);
    if error.is_limit() { Exit::Limit } else { Exit::BadInput }
}

/// The whole of the `chartwright` command. It is no part of the library's interface.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    run_command(std::env::args_os().collect()).into()
}

/// The same for a process whose own arguments are another program's. The first is the command's name.
#[doc(hidden)]
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    let out = &mut Output::new();
    let result = match Command::parse_from(arguments) {
        Command::Parse(command) => command.run(out),
        Command::Compare(command) => command.run(out),
        Command::Surprisal(command) => command.run(out),
        Command::Verify(command) => command.run(out),
        Command::Train(command) => command.run(out),
        Command::Evaluate(command) => command.run(out),
        Command::Generate(command) => command.run(out),
        Command::Test(command) => command.run(out),
        Command::Step(command) => command.run(out),
        Command::Metrics(command) => command.run(out),
        Command::Check(command) => command.run(out),
        Command::Explain(command) => command.run(out),
        Command::Systems(command) => command.run(out),
        Command::Grammars(command) => command.run(out),
        Command::Completions(command) => command.run(out),
        Command::Man(command) => command.run(out),
    };
    let exit = result.and_then(|exit| out.finish().map(|()| exit)).unwrap_or_else(|error| report(&error));
    match exit {
        Exit::Success => 0,
        Exit::Failure => 1,
        Exit::BadInput => 2,
        Exit::Limit => 3,
    }
}
