//! A deductive parsing engine: a parser is a short file of inference rules.
//!
//! Load a [`System`] and a [`Grammar`], join them in a [`Parser`], and read each [`Outcome`].
//!
//! ```
//! use chartwright::{Grammar, Options, Parser, Status, System};
//!
//! let system = System::load("earley")?;
//! let grammar = Grammar::from_source("toy.cfg", "S -> S S | 'a'")?;
//! let parser = Parser::new(&system, &grammar, &Options::default())?;
//!
//! let outcome = parser.parse("a a a a")?;
//! assert_eq!(outcome.status, Status::Accepted);
//! assert_eq!(outcome.count.as_deref(), Some("5"));
//! assert_eq!(parser.parse("a a")?.trees[0].to_string(), "(S (S a) (S a))");
//! # Ok::<(), chartwright::Error>(())
//! ```
//!
//! A system of your own, with a depth-first search and its trace:
//!
//! ```
//! use chartwright::{Grammar, Options, Parser, Search, System};
//!
//! let rules = r#"
//!     reads initial(Q), arc(Q, W, R), final(Q).
//!     item state(Q, J) shown "{Q} at {J}".
//!     rule start: ---- initial(Q)  state(Q, 0).
//!     rule read: state(Q, J) ---- word(J, W, K), arc(Q, W, R)  state(R, K).
//!     goal state(Q, N) if final(Q), length(N).
//!     report last = Q if proved(state(Q, _)).
//! "#;
//! let system = System::from_source("automaton.rules", rules)?;
//! let grammar = Grammar::from_source("ab.facts", "initial(p). arc(p, a, q). arc(q, b, p). final(p).")?;
//! let mut options = Options::default();
//! options.search = Some(Search::First);
//! options.trace = true;
//!
//! let outcome = Parser::new(&system, &grammar, &options)?.parse("a b")?;
//! assert_eq!(outcome.reports().next(), Some(("last", "p".to_owned())));
//! let items: Vec<_> = outcome.trace.iter().flatten().map(|step| step.item.as_str()).collect();
//! assert_eq!(items, ["p at 0", "q at 1", "p at 2"]);
//! # Ok::<(), chartwright::Error>(())
//! ```
//!
//! Threads may share a parser. For many sentences, give each thread a [`Session`]:
//!
//! ```
//! use chartwright::{Grammar, Options, Parser, Status, System};
//!
//! let parser = Parser::new(&System::load("mg-cky")?, &Grammar::load("filler-gap")?, &Options::default())?;
//! std::thread::scope(|scope| {
//!     for sentence in ["what John buys", "what John buys books about"] {
//!         let mut session = parser.session();
//!         scope.spawn(move || assert_eq!(session.parse(sentence, true).unwrap().status, Status::Accepted));
//!     }
//! });
//! # Ok::<(), chartwright::Error>(())
//! ```

// Each stage imports only from those above it.
mod source;

mod request;

mod graph;

mod term;

mod lang;

mod grammar;

mod plan;

mod engine;

mod weights;

mod forest;

mod sweep;

mod laws;

mod parser;

mod models;

mod study;

mod verify;

mod render;

pub mod workbench;

mod cli;

#[cfg(feature = "_fuzzing")]
#[doc(hidden)]
pub mod fuzzing;

#[doc(hidden)]
pub use cli::{run_command, run_command_line};
pub use forest::{Dependency, Tree};
pub use grammar::{Annotated, Argument, Corpus, Grammar, Lattice, Treebank, Weights};
pub use laws::Laws;
pub use models::{
    Generated, Generator, LanguageModel, ModelSession, Progress, Samples, Sampling, Sentences, Trained,
    Training,
};
pub use parser::{
    Backtrack, Limits, Marginal, NextWord, Options, Outcome, Parser, Reading, Readings, Search, Session,
    Status, Step, Surprisal, System, Task,
};
pub use request::Interrupt;
pub use source::Error;
