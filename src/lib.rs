//! A deductive parsing engine: a parser is a short file of inference rules.

mod term;

mod source;

mod lang;

mod grammar;

mod plan;

mod engine;

mod forest;

mod parser;

mod study;

mod render;

mod cli;

#[doc(hidden)]
pub use cli::run_command_line;
pub use forest::Tree;
pub use grammar::Grammar;
pub use parser::{Backtrack, Limits, Options, Outcome, Parser, Search, Session, Status, Step, System};
pub use source::Error;
