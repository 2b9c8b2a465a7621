//! Compiles what is run on demand: helpers, tree templates, displays, preferences and reports.

use super::steps::{Routine, StepCompiler};
use crate::lang::{Clause, Goal, Preference, Program, Rule};
use crate::plan::variables::{Variables, of_goals, of_terms};
use crate::term::Term;

/// How one inference of a rule is made again, to get at its variables.
pub(crate) struct Replay {
    /// The conditions, with the premises matched already.
    pub(crate) conditions: Routine,
    /// Whether the conclusion may be matched before the conditions run.
    pub(crate) is_ground: bool,
    /// Whether the premises, name and conclusion give all that the template needs.
    pub(crate) skips_conditions: bool,
    pub(crate) tree: Routine,
    /// For each premise, whether the rule's tree value needs that premise's.
    pub(crate) uses_trees: Vec<bool>,
    /// The whole body, for when any of its variables may be given, and its goals run in any order.
    pub(crate) goals: Routine,
}

/// Each list runs parallel to the program's.
pub(crate) struct Queries {
    pub(crate) helpers: Vec<Vec<Routine>>,
    pub(crate) replays: Vec<Replay>,
    pub(crate) shows: Vec<Routine>,
    pub(crate) preferences: Vec<Routine>,
    pub(crate) reports: Vec<Routine>,
    pub(crate) vocabulary: Vec<Routine>,
    pub(crate) refusals: Vec<Routine>,
    pub(crate) fact_refusals: Vec<Routine>,
    pub(crate) cutoffs: Vec<Routine>,
    pub(crate) remarks: Vec<Routine>,
    pub(crate) questions: Vec<Routine>,
}

fn query(compiler: &mut StepCompiler<'_>, clause: &Clause, given: &[Term]) -> Routine {
    compiler.routine(&clause.body, clause.names.len(), &of_terms(compiler.store, given))
}

impl Queries {
    /// `watched` has, for each rule that runs on ground rows, the variables that its goals watch.
    pub(super) fn new(
        compiler: &mut StepCompiler<'_>,
        program: &Program,
        watched: &[Option<Variables>],
    ) -> Self {
        let mut helpers = vec![];
        for (id, relation) in program.relations.iter().enumerate() {
            let clauses = if compiler.rules.layouts[id].stored { &[][..] } else { &relation.clauses };
            helpers.push(clauses.iter().map(|clause| query(compiler, clause, &clause.head)).collect());
        }
        let given = |clause: &Clause, preference| {
            if preference == Preference::Chain { vec![] } else { clause.head[..1].to_vec() }
        };
        let rules = program.rules.iter().zip(watched);
        Self {
            helpers,
            replays: rules.map(|(rule, watched)| Replay::new(compiler, rule, watched.as_ref())).collect(),
            shows: program.shows.iter().map(|(clause, _)| query(compiler, clause, &clause.head)).collect(),
            preferences: (program.preferences.iter())
                .map(|(clause, kind)| query(compiler, clause, &given(clause, *kind)))
                .collect(),
            reports: program.reports.iter().map(|clause| query(compiler, clause, &[])).collect(),
            vocabulary: program.vocabulary.iter().map(|clause| query(compiler, clause, &[])).collect(),
            remarks: program.remarks.iter().map(|(clause, _)| query(compiler, clause, &[])).collect(),
            questions: program
                .questions
                .iter()
                .map(|own| query(compiler, &own.clause, own.given()))
                .collect(),
            cutoffs: program.cutoffs.iter().map(|(clause, _)| query(compiler, clause, &[])).collect(),
            fact_refusals: program
                .fact_refusals
                .iter()
                .map(|(clause, _)| query(compiler, clause, &[]))
                .collect(),
            refusals: program.refusals.iter().map(|(clause, _)| query(compiler, clause, &[])).collect(),
        }
    }
}

impl Replay {
    fn new(compiler: &mut StepCompiler<'_>, rule: &Rule, watched: Option<&Variables>) -> Self {
        let (clause, size) = (&rule.clause, rule.clause.names.len());
        let (premises, conditions): (Vec<Goal>, Vec<Goal>) =
            clause.body.iter().cloned().partition(Goal::is_premise);
        let concluded = of_terms(compiler.store, &[&clause.head[..], &[rule.name]].concat());
        let matched = of_goals(compiler.store, &premises);
        let all = &of_goals(compiler.store, &clause.body) | &concluded;
        let (tree, used) = rule.tree.as_ref().map_or_else(Default::default, |tree| {
            let used: Variables =
                &of_goals(compiler.store, &tree.body) | &of_terms(compiler.store, &[tree.value]);
            let seen = &all | &of_terms(compiler.store, &tree.premises);
            (compiler.routine(&tree.body, size, &seen), used)
        });
        let skips_conditions = watched.is_some() && (&used & &all).is_subset(&(&matched | &concluded));
        let is_ground = skips_conditions || watched.is_some_and(|watched| watched.is_disjoint(&concluded));
        let given = if is_ground { &matched | &concluded } else { matched };
        let is_used = |at: usize| {
            rule.tree.as_ref().is_none_or(|tree| tree.premises[at].as_var().is_some_and(|v| used.contains(v)))
        };
        Self {
            uses_trees: (0..premises.len()).map(is_used).collect(),
            conditions: compiler.routine(&conditions, size, &given),
            is_ground,
            skips_conditions,
            tree,
            goals: compiler.routine(&clause.body, size, &all),
        }
    }
}
