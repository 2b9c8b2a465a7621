//! The laws that are in force, with what it takes to test their conditions.

use rustc_hash::FxHashMap;

use super::joining::{ask, compile};
use super::{Limits, Options, System};
use crate::engine::{Compiled, Machine};
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::lang::Program;
use crate::laws::{Classes, Effort, Rewrite, Valued};
use crate::plan::Analysis;
use crate::request::Request;
use crate::source::Error;
use crate::term::Datum;

const BYTES_PER_TREE_NODE: usize = 400;

#[derive(Default)]
pub(crate) struct Lawbook {
    rewrites: Vec<Rewrite>,
    /// For each rewrite that has conditions: one of `files`, and its question there.
    questions: FxHashMap<usize, (usize, usize)>,
    files: Vec<Compiled>,
    limits: Limits,
}

impl Lawbook {
    /// Adds the laws of the system and of the options.
    pub(crate) fn add(&mut self, system: &System, grammar: &Grammar, options: &Options) -> Result<(), Error> {
        self.limits = options.limits.clone();
        let own =
            Options { settings: options.settings.clone(), limits: self.limits.clone(), ..Options::default() };
        self.add_file(&system.analysis.program, grammar, &own)?;
        let others = Options { settings: vec![], ..own };
        options.laws.iter().try_for_each(|laws| self.add_file(&laws.0.program, grammar, &others))
    }

    fn add_file(&mut self, program: &Program, grammar: &Grammar, options: &Options) -> Result<(), Error> {
        for law in &program.laws {
            let tested = law.question.map(|question| &program.questions[question].clause.head);
            let tested: Option<Vec<_>> =
                tested.map(|head| head.iter().filter_map(|term| Some(term.as_var()? as u32)).collect());
            for sides in &law.directions {
                let [from, to] = sides.map(|side| program.store.datum(side));
                let is_known =
                    |known: &Rewrite| known.tested.is_none() && known.from == from && known.to == to;
                if self.rewrites.iter().any(is_known) {
                    continue;
                }
                self.questions
                    .extend(law.question.map(|question| (self.rewrites.len(), (self.files.len(), question))));
                let is_reversible = law.directions.len() == 2;
                self.rewrites.push(Rewrite {
                    law: law.name.clone(),
                    from,
                    to,
                    tested: tested.clone(),
                    is_reversible,
                });
            }
        }
        if !program.questions.is_empty() {
            let analysis =
                Analysis::new(Program { questions: program.questions.clone(), ..program.helpers_alone() })?;
            let mut grammar = grammar.clone();
            grammar.has_chosen_start = false;
            self.files.push(compile(&System::of(analysis), &grammar, options)?);
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rewrites.is_empty()
    }

    /// Fails unless these trees fit in memory, with their values and those in the e-graph.
    pub(crate) fn afford<'t>(&self, trees: impl Iterator<Item = &'t Tree>) -> Result<(), Error> {
        let bytes: usize = trees.map(|tree| tree.nodes.len() * BYTES_PER_TREE_NODE).sum();
        if (bytes >> 20) as u64 <= self.limits.memory_mb {
            return Ok(());
        }
        let error = Error::new(format!("the trees' readings need more than {} MB", self.limits.memory_mb));
        Err(error.help("raise --max-memory").into_limit())
    }

    /// It stops early once the classes so far are enough.
    pub(crate) fn classes(
        &self,
        values: &[&Valued],
        explains: bool,
        is_enough: &dyn Fn(&[usize]) -> bool,
    ) -> Result<Classes<'_>, Error> {
        Request::bounding(self.limits.timeout, "applying the laws", || {
            let mut machines: Vec<_> =
                self.files.iter().map(|file| Machine::new(file, self.limits.clone())).collect();
            let mut known = FxHashMap::<_, bool>::default();
            let mut judge = |rewrite: usize, terms: &[Datum]| {
                let (file, question) = self.questions[&rewrite];
                let key = (file, question, terms.to_vec());
                if !known.contains_key(&key) {
                    known.insert(key.clone(), !ask(&mut machines[file], question, terms, 1)?.is_empty());
                }
                Ok(known[&key])
            };
            Classes::new(
                values,
                &self.rewrites,
                &Effort { memory_mb: self.limits.memory_mb, explains, is_enough },
                &mut judge,
            )
        })
    }
}
