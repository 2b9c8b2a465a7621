//! A deductive parsing engine: a parser is a short file of inference rules.

mod term;

mod source;
pub use source::Error;

mod lang;

mod grammar;
pub use grammar::Grammar;

mod plan;

mod engine;

mod forest;

mod parser;

mod study;

mod render;

mod cli;
