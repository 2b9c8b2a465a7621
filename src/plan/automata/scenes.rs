//! The ways in which some goals can hold, whatever their variables are. No rule is run.

use crate::lang::{Builtin, Clause, Goal, GoalKind, Origin, Program, Relation, RelationId};
use crate::plan::check::Analysis;
use crate::plan::variables::{Variables, map_terms, of_terms};
use crate::request::checkpoint;
use crate::term::{Bindings, Snapshot, Store, Term, Value, deep};

const MOST_BRANCHES: usize = 64;
/// About a tenth of a second.
const ALL_STEPS: usize = 100_000;

/// A goal with the frame of its variables.
pub(super) type Framed<'g> = (&'g Goal, u32);

/// Goals that hold together, with no `or` or equation among them, and some terms over their variables.
pub(super) struct Scene {
    pub(super) goals: Vec<Goal>,
    pub(super) carried: Vec<Term>,
    pub(super) settings: [Vec<Goal>; 2],
    pub(super) holders: Variables,
    /// All its terms, in the order that numbers their variables.
    pub(super) terms: Vec<Term>,
    pub(super) variables: u32,
}

/// What a scene is made of.
#[derive(Default)]
pub(super) struct Sketch<'p> {
    pub(super) goals: Vec<Framed<'p>>,
    pub(super) carried: Vec<Value>,
    /// The whole bodies of the rule that applies there, and of the one in question. They hold on the
    /// automaton, but nothing may be proved from them.
    pub(super) settings: [Vec<Framed<'p>>; 2],
    /// The values that may hold a position.
    pub(super) holders: Vec<Value>,
}

/// Which helpers a scene writes out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unfolding {
    None,
    /// Those that ask about items, which are then left out.
    Instead,
    /// Those, and the ones that take terms apart and put them together.
    Helpers,
    /// And each premise, by the rules that can conclude it.
    Premises,
}

pub(super) struct Reasoner<'p> {
    pub(super) analysis: &'p Analysis,
    pub(super) program: &'p Program,
    /// It extends the program's.
    pub(super) store: Store,
    pub(super) bindings: Bindings,
    pub(super) varies: Vec<bool>,
    /// Whether each relation is an item that is not declared to prune, or depends on one.
    is_of_chart: Vec<bool>,
    /// Whether it is a helper that its clauses can stand for.
    is_plain: Vec<bool>,
    /// For all its proofs together. Without any, nothing more is proved.
    pub(super) steps_left: usize,
}

impl<'p> Reasoner<'p> {
    pub(super) fn new(analysis: &'p Analysis) -> Self {
        let program = &analysis.program;
        // A recursion through items ends at the first of them.
        let is_plain = |(helper, relation): (RelationId, &Relation)| {
            let callees = relation.clauses.iter().flat_map(Clause::callees);
            relation.origin != Origin::Item
                && relation.restrictions.is_empty()
                && !relation.clauses.is_empty()
                && !program.called_from(callees, |_| true)[helper]
        };
        Self {
            is_plain: program.relations.iter().enumerate().map(is_plain).collect(),
            steps_left: ALL_STEPS,
            analysis,
            program,
            store: program.store.clone(),
            bindings: Bindings::default(),
            varies: program.varying(),
            is_of_chart: program.resting_on_items(),
        }
    }

    /// Whether the goal asks about an item that is no part of the proof.
    pub(super) fn is_condition(&self, goal: &Goal) -> bool {
        !self.program.is_item_premise(goal) && goal.callees().any(|id| self.is_of_chart[id])
    }

    pub(super) fn frame(&mut self, clause: &Clause) -> u32 {
        self.bindings.frame(clause.names.len() as u32)
    }

    /// Each side comes with its frame.
    pub(super) fn unify_all(&mut self, (left, own): (&[Term], u32), (right, other): (&[Term], u32)) -> bool {
        checkpoint();
        let mut pairs = left.iter().zip(right);
        pairs.all(|(&a, &b)| self.bindings.unify(&self.store, Value::new(a, own), Value::new(b, other)))
    }

    /// The ways in which the goals can hold; `None` if they are too many.
    pub(super) fn scenes(&mut self, sketch: &Sketch<'p>, unfolding: Unfolding) -> Option<Vec<Scene>> {
        [unfolding, Unfolding::None].into_iter().find_map(|unfolding| {
            let mut scenes = vec![];
            self.branch(&sketch.goals, &[], sketch, unfolding, &mut scenes);
            self.steps_left = self.steps_left.checked_sub(scenes.len())?;
            (scenes.len() <= MOST_BRANCHES).then_some(scenes)
        })
    }

    pub(super) fn is_pattern(&self, helper: RelationId) -> bool {
        let Relation { origin, clauses, .. } = &self.program.relations[helper];
        let has_structure = |clause: &Clause| !clause.head.iter().all(|term| term.is_ground());
        *origin == Origin::Helper
            && self.is_plain[helper]
            && !self.varies[helper]
            && clauses.iter().any(has_structure)
    }

    fn branch(
        &mut self,
        todo: &[Framed<'p>],
        done: &[Framed<'p>],
        sketch: &Sketch<'p>,
        unfolding: Unfolding,
        scenes: &mut Vec<Scene>,
    ) {
        let Some((&(goal, frame), rest)) = todo.split_first() else {
            return scenes.push(self.scene(done, sketch));
        };
        let with_it = &[done, &todo[..1]].concat();
        let is_own = || sketch.goals.iter().any(|&(own, at)| std::ptr::eq(own, goal) && at == frame);
        let is_unfolded = |&id: &RelationId| match unfolding {
            Unfolding::None => false,
            Unfolding::Premises if self.program.is_item_premise(goal) => {
                self.program.relations[id].restrictions.is_empty() && is_own()
            }
            _ => self.is_of_chart[id] && self.is_plain[id] || self.is_pattern(id),
        };
        let unfolded = goal.relation().filter(is_unfolded);
        let ways: Vec<(Option<&Clause>, &[Goal])> = match (&goal.kind, unfolded) {
            (GoalKind::Or(branches), _) => branches.iter().map(|branch| (None, &branch[..])).collect(),
            (GoalKind::Builtin(Builtin::Unify | Builtin::Identical), _) => vec![(None, &[])],
            (_, Some(relation)) => {
                let clauses = self.program.clauses().filter(|&(id, _)| id == relation);
                clauses.map(|(_, clause)| (Some(clause), &clause.body[..])).collect()
            }
            _ => return deep(|| self.branch(rest, with_it, sketch, unfolding, scenes)),
        };
        let done = if unfolded.is_some() && unfolding != Unfolding::Instead { with_it } else { done };
        for (clause, body) in ways {
            let mark = self.bindings.mark();
            let inner = clause.map_or(frame, |clause| self.frame(clause));
            let matches = match (clause, &goal.args[..]) {
                (Some(clause), args) => self.unify_all((args, frame), (&clause.head, inner)),
                (None, &[left, right]) => self.unify_all((&[left], frame), (&[right], frame)),
                _ => true,
            };
            if matches && scenes.len() <= MOST_BRANCHES {
                let todo: Vec<_> =
                    body.iter().map(|goal| (goal, inner)).chain(rest.iter().copied()).collect();
                deep(|| self.branch(&todo, done, sketch, unfolding, scenes));
            }
            self.bindings.undo(mark);
        }
    }

    fn scene(&mut self, goals: &[Framed<'_>], sketch: &Sketch<'_>) -> Scene {
        let mut snapshot = Snapshot::new(&mut self.bindings, &mut self.store);
        let mut terms = vec![];
        let mut take = |value| {
            terms.push(snapshot.term(value));
            terms[terms.len() - 1]
        };
        let carried = sketch.carried.iter().copied().map(&mut take).collect();
        let goals = resolved(&mut take, goals);
        let settings = sketch.settings.each_ref().map(|goals| resolved(&mut take, goals));
        let holders: Vec<_> = sketch.holders.iter().copied().map(take).collect();
        let variables = snapshot.variables();
        Scene { goals, carried, settings, holders: of_terms(&self.store, &holders), terms, variables }
    }
}

pub(super) fn resolved(take: &mut impl FnMut(Value) -> Term, goals: &[Framed<'_>]) -> Vec<Goal> {
    let resolve = |&(goal, frame): &Framed<'_>| {
        let mut goal = goal.clone();
        map_terms(std::slice::from_mut(&mut goal), &mut |term| take(Value::new(term, frame)));
        goal
    };
    goals.iter().map(resolve).collect()
}
