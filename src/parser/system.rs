//! A checked rule file.

use std::path::Path;
use std::sync::Arc;

use super::{Figure, Options, Search};
use crate::grammar::{Annotated, Grammar};
use crate::lang::{self, Origin, Program};
use crate::plan::Analysis;
use crate::source::{Error, ReadLimits, Source};

/// A parsing system: a rule file with its imports, checked.
#[derive(Clone)]
pub struct System {
    /// For a sentence without facts.
    pub(crate) analysis: Analysis,
    /// For one with facts, if it has an `input`.
    pub(super) whole: Option<Arc<Analysis>>,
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
        if analysis.program.inputs().next().is_none() {
            return Ok(Self::of(analysis));
        }
        Ok(Self {
            analysis: analysis.factless().unwrap_or_else(|| analysis.clone()),
            whole: Some(analysis.into()),
        })
    }

    /// These rules, for any sentence.
    pub(crate) fn of(analysis: Analysis) -> Self {
        Self { analysis, whole: None }
    }

    pub(super) fn analysis_for(&self, takes_facts: bool) -> &Analysis {
        self.whole.as_deref().filter(|_| takes_facts).unwrap_or(&self.analysis)
    }

    /// Whether a tag is read as the grammar writes a category, and so may have slashes.
    pub(crate) fn reads_categories(&self) -> bool {
        self.analysis.program.inputs().any(|(.., supply)| supply.is_used && supply.category.is_some())
    }

    pub(crate) fn reads_facts_of(&self, sentence: &Annotated) -> bool {
        sentence.facts.iter().any(|facts| self.analysis.program.uses_input(&facts.relation))
    }

    /// Whether it cannot do with [`Grammar::none`], whatever facts a sentence brings.
    pub fn needs_grammar(&self) -> bool {
        self.check_has_grammar(&Grammar::none(), true).is_err()
    }

    /// Fails if there is no grammar, and no facts of a sentence could take its place.
    pub(crate) fn check_has_grammar(&self, grammar: &Grammar, may_have_facts: bool) -> Result<(), Error> {
        let program = &self.analysis.program;
        let needed = program.relations.iter().find(|read| read.origin == Origin::Grammar { optional: false });
        let Some(needed) = needed.filter(|_| grammar.is_absent) else { return Ok(()) };
        if self.whole.as_ref().is_some_and(|whole| may_have_facts && !whole.has_no_goal_without(true, false))
        {
            return Ok(());
        }
        let error = Error::new(format!("`{}` needs a grammar, to read `{}` from", program.name, needed.name));
        Err(error.help("give one with --grammar; `chartwright grammars` lists the bundled ones"))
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
        self.analysis_for(true).program.figures()
    }
}

impl std::fmt::Debug for System {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("System").field("name", &self.name()).finish_non_exhaustive()
    }
}
