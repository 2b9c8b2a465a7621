//! A checked rule file.

use std::path::Path;

use super::{Figure, Options, Search};
use crate::lang::{self, Program};
use crate::plan::Analysis;
use crate::source::{Error, ReadLimits, Source};

/// A parsing system: a rule file with its imports, checked.
#[derive(Clone)]
pub struct System {
    pub(crate) analysis: Analysis,
}

impl System {
    /// Reads a rule file or, if there is no such file, the bundled system of that name.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(name_or_path.as_ref(), ReadLimits::default())
    }

    /// Reads a system from text. `name` stands for its file name: it appears in messages, and
    /// imports are sought beside it.
    pub fn from_source(name: &str, text: &str) -> Result<Self, Error> {
        Self::new(Program::from_source(Source::new(name, text))?, true)
    }

    pub(crate) fn load_with(name_or_path: &Path, limits: ReadLimits) -> Result<Self, Error> {
        Self::read(name_or_path, limits, true)
    }

    /// A file needs no goal unless it calls itself a system.
    pub(crate) fn load_library(name_or_path: &Path, limits: ReadLimits) -> Result<Self, Error> {
        Self::read(name_or_path, limits, false)
    }

    fn read(name_or_path: &Path, limits: ReadLimits, needs_goal: bool) -> Result<Self, Error> {
        limits
            .bounding(name_or_path.display(), || Self::new(Program::load(name_or_path, limits)?, needs_goal))
    }

    pub(crate) fn new(program: Program, needs_goal: bool) -> Result<Self, Error> {
        let analysis = Analysis::new(program)?;
        if needs_goal || analysis.program.is_system {
            analysis.require_goal()?;
        }
        Ok(Self { analysis })
    }

    /// The name in its `system` statement, or else its file's.
    pub fn name(&self) -> &str {
        &self.analysis.program.name
    }

    /// The description in its `system` statement.
    pub fn description(&self) -> &str {
        &self.analysis.program.description
    }

    /// The text of its own file, without those that it imports.
    pub(crate) fn text(&self) -> &str {
        self.analysis.program.sources.last().map_or("", |source| &source.text)
    }

    /// Whether some rule states a weight or makes a choice.
    pub fn has_weights(&self) -> bool {
        self.analysis.program.rules.iter().any(|rule| !rule.factors.is_empty())
    }

    pub(crate) fn search(&self, options: &Options) -> Search {
        options.search.or(self.analysis.program.search).unwrap_or(Search::All)
    }

    /// The name and description of each bundled system.
    pub fn bundled() -> Vec<(String, String)> {
        lang::bundled_systems()
    }

    pub(crate) fn bundled_source(name: &str) -> Result<&'static str, Error> {
        lang::bundled_source(name)
    }

    pub(crate) fn figures(&self) -> Result<Vec<Figure>, Error> {
        self.analysis.program.figures()
    }
}

impl std::fmt::Debug for System {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("System").field("name", &self.name()).finish_non_exhaustive()
    }
}
