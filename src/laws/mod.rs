//! Equality of finished values under a rule file's laws, on an e-graph.

mod classes;
mod symbols;
mod value;

use std::path::Path;
use std::sync::Arc;

use crate::lang::Program;
use crate::plan::Analysis;
use crate::source::{Error, ReadLimits, Source};
pub(crate) use classes::{Classes, Effort, Rewrite};
pub(crate) use value::Valued;

/// A rule file's laws: which trees or meanings count as equal.
///
/// ```
/// use chartwright::{Grammar, Laws, Options, Parser, System};
///
/// let mut options = Options::default();
/// options.laws.push(Laws::from_source("my.rules", "law swap: node(L, [A, B]) = node(L, [B, A]).")?);
/// let grammar = Grammar::from_source("toy.cfg", "S -> S S | 'a'")?;
/// let outcome = Parser::new(&System::load("cky")?, &grammar, &options)?.parse("a a a a")?;
/// let trees: Vec<_> = outcome.readings.unwrap().classes.iter().map(|reading| reading.trees).collect();
/// assert_eq!(trees, [4, 1]);
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Clone)]
pub struct Laws(pub(crate) Arc<Analysis>);

impl Laws {
    /// Reads a rule file or, if there is no such file, the bundled one of that name. It must have a law.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(name_or_path.as_ref(), ReadLimits::default())
    }

    /// Reads the same from text. `name` stands for its file name.
    pub fn from_source(name: &str, text: &str) -> Result<Self, Error> {
        Self::new(Program::from_source(Source::new(name, text))?)
    }

    /// The text of its own file, without those that it imports.
    pub fn text(&self) -> &str {
        self.0.program.sources.last().map_or("", |source| &source.text)
    }

    pub(crate) fn load_with(name_or_path: &Path, limits: ReadLimits) -> Result<Self, Error> {
        limits.bounding(name_or_path.display(), || Self::new(Program::load(name_or_path, limits)?))
    }

    fn new(program: Program) -> Result<Self, Error> {
        if program.laws.is_empty() {
            return Err(
                Error::new(format!("`{}` has no law", program.name)).help("write `law NAME: LEFT = RIGHT.`")
            );
        }
        Ok(Self(Analysis::new(program)?.into()))
    }
}

impl std::fmt::Debug for Laws {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.0.program.laws.iter().map(|law| &law.name)).finish()
    }
}
