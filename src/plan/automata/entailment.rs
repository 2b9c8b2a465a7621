//! Reasons about rules without running them: what follows from some goals, whatever their variables are.

use crate::lang::{Builtin, Clause, Goal, GoalKind, Origin, POSITION, Program, RelationId};
use crate::plan::check::Analysis;
use crate::plan::variables::{as_terms, map_terms, of_goals};
use crate::term::{Bindings, Mark, Snapshot, Store, Term, Value, deep};

const MOST_BRANCHES: usize = 64;
/// A demand is traced back through so many clauses and rules.
const DEEPEST: usize = 4;
const MOST_STEPS: usize = 5000;
const MOST_REMAINDERS: usize = 16;

/// A goal with the frame of its variables.
pub(super) type Framed<'g> = (&'g Goal, u32);

/// Goals that hold together, with no `or` or equation among them, and some terms over their variables.
pub(super) struct Scene {
    pub(super) goals: Vec<Goal>,
    pub(super) carried: Vec<Term>,
    variables: u32,
}

/// One way to meet a demand: these goals of a clause, once its `own` terms match the scene's.
pub(super) struct Attempt<'p> {
    pub(super) clause: &'p Clause,
    pub(super) own: Vec<Term>,
    pub(super) given: Vec<Term>,
    pub(super) goals: Vec<&'p Goal>,
}

pub(super) enum Entailed {
    Surely,
    /// With a grammar in which these conditions have no solution.
    Unless(Clause),
    Not,
}

pub(super) struct Reasoner<'p> {
    analysis: &'p Analysis,
    pub(super) program: &'p Program,
    /// It extends the program's.
    pub(super) store: Store,
    pub(super) bindings: Bindings,
    varies: Vec<bool>,
    /// Whether each relation is an item that is not declared to prune, or depends on one.
    is_of_chart: Vec<bool>,
}

/// The search for proofs of one demand.
struct Search<'s> {
    scene: &'s Scene,
    /// The scene's variables are older. They stand for any value, and so must stay unbound.
    fixed: Mark,
    steps: usize,
    /// For each proof, the goals about the grammar that it leaves open.
    remainders: Vec<Vec<Goal>>,
    variables: u32,
}

impl<'p> Reasoner<'p> {
    pub(super) fn new(analysis: &'p Analysis) -> Self {
        let program = &analysis.program;
        Self {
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
        let mut pairs = left.iter().zip(right);
        pairs.all(|(&a, &b)| self.bindings.unify(&self.store, Value::new(a, own), Value::new(b, other)))
    }

    /// The ways in which the goals can hold; `None` if they are too many. With `unfolds`, a helper that
    /// asks about items is written out.
    pub(super) fn scenes(
        &mut self,
        goals: &[Framed<'p>],
        carried: &[Value],
        unfolds: bool,
    ) -> Option<Vec<Scene>> {
        let mut scenes = vec![];
        self.branch(goals, &[], carried, unfolds, &mut scenes);
        (scenes.len() <= MOST_BRANCHES).then_some(scenes)
    }

    fn branch(
        &mut self,
        todo: &[Framed<'p>],
        done: &[Framed<'p>],
        carried: &[Value],
        unfolds: bool,
        scenes: &mut Vec<Scene>,
    ) {
        let Some((&(goal, frame), rest)) = todo.split_first() else {
            return scenes.push(self.scene(done, carried));
        };
        let is_unfolded = |&helper: &RelationId| {
            let relation = &self.program.relations[helper];
            let is_plain = relation.origin != Origin::Item && relation.restrictions.is_empty();
            unfolds && self.is_of_chart[helper] && is_plain && !self.calls_itself(helper)
        };
        let ways: Vec<(Option<&Clause>, &[Goal])> = match (&goal.kind, goal.relation().filter(is_unfolded)) {
            (GoalKind::Or(branches), _) => branches.iter().map(|branch| (None, &branch[..])).collect(),
            (GoalKind::Builtin(Builtin::Unify), _) => vec![(None, &[])],
            (_, Some(helper)) => self.program.relations[helper]
                .clauses
                .iter()
                .map(|clause| (Some(clause), &clause.body[..]))
                .collect(),
            _ => return deep(|| self.branch(rest, &[done, &todo[..1]].concat(), carried, unfolds, scenes)),
        };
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
                deep(|| self.branch(&todo, done, carried, unfolds, scenes));
            }
            self.bindings.undo(mark);
        }
    }

    /// Through helpers alone: a recursion through items ends at the first of them.
    fn calls_itself(&self, helper: RelationId) -> bool {
        let callees = self.program.relations[helper].clauses.iter().flat_map(Clause::callees);
        self.program.called_from(callees, |_| true)[helper]
    }

    fn scene(&mut self, goals: &[Framed<'_>], carried: &[Value]) -> Scene {
        let mut snapshot = Snapshot::new(&mut self.bindings, &mut self.store);
        let carried = carried.iter().map(|&value| snapshot.term(value)).collect();
        let goals = resolved(&mut snapshot, goals);
        Scene { goals, carried, variables: snapshot.variables() }
    }

    /// Whether one of the attempts succeeds wherever the scene's goals hold.
    pub(super) fn entails(&mut self, scene: &Scene, attempts: &[Attempt<'p>]) -> Entailed {
        self.bindings.clear();
        self.bindings.frame(scene.variables);
        let fixed = self.bindings.mark();
        let mut search = Search { scene, fixed, steps: 0, remainders: vec![], variables: scene.variables };
        for Attempt { clause, own, given, goals } in attempts {
            let frame = self.frame(clause);
            let todo: Vec<_> = goals.iter().map(|&goal| ((goal, frame), 0)).collect();
            if self.unify_all((given, 0), (own, frame)) && self.prove(&mut search, &todo, &[]) {
                return Entailed::Surely;
            }
            self.bindings.undo(fixed);
        }
        self.counterexample(search).map_or(Entailed::Not, Entailed::Unless)
    }

    /// True once there is a proof that leaves nothing open. Each goal comes with its depth.
    fn prove(&mut self, search: &mut Search<'_>, todo: &[(Framed<'p>, usize)], open: &[Framed<'p>]) -> bool {
        search.steps += 1;
        if self.bindings.bound_older(search.fixed) || search.steps > MOST_STEPS {
            return false;
        }
        let Some((&((goal, frame), depth), rest)) = todo.split_first() else {
            self.note_remainder(search, open);
            return open.is_empty();
        };
        let scene = search.scene;
        let mut go_on =
            |reasoner: &mut Self, left: (&[Term], u32), right: (&[Term], u32), body: &'p [Goal], depth| {
                let todo: Vec<_> =
                    body.iter().map(|goal| ((goal, right.1), depth)).chain(rest.iter().copied()).collect();
                let mark = reasoner.bindings.mark();
                let is_proved =
                    reasoner.unify_all(left, right) && deep(|| reasoner.prove(search, &todo, open));
                reasoner.bindings.undo(mark);
                is_proved
            };
        let args = (&goal.args[..], frame);
        let nothing = (&[][..], frame);
        let is_proved = match (&goal.kind, goal.relation()) {
            (GoalKind::Or(branches), _) => {
                return branches.iter().any(|branch| go_on(self, nothing, nothing, branch, depth));
            }
            (GoalKind::Builtin(Builtin::Unify | Builtin::Unifiable), _) => {
                go_on(self, (&goal.args[..1], frame), (&goal.args[1..], frame), &[], depth)
            }
            (_, Some(POSITION)) => go_on(self, nothing, nothing, &[], depth),
            (_, Some(relation)) => {
                let mut known = scene.goals.iter().filter(|known| known.relation() == Some(relation));
                let clauses = self.program.clauses().filter(|&(id, _)| id == relation && depth < DEEPEST);
                let clauses: Vec<_> = clauses.filter(|_| self.varies[relation]).collect();
                known.any(|known| go_on(self, args, (&known.args, 0), &[], depth))
                    || clauses.into_iter().any(|(_, clause)| {
                        let inner = self.frame(clause);
                        go_on(self, args, (&clause.head, inner), &clause.body, depth + 1)
                    })
            }
            _ => false,
        };
        let is_of_grammar = !goal.callees().any(|id| self.varies[id]);
        is_proved || is_of_grammar && deep(|| self.prove(search, rest, &[open, &[(goal, frame)]].concat()))
    }

    /// The scene's lookups in the grammar.
    fn lookups<'s>(&self, scene: &'s Scene) -> Vec<&'s Goal> {
        let is_lookup =
            |goal: &&Goal| goal.relation().is_some_and(|id| !self.varies[id] && self.analysis.is_stored(id));
        scene.goals.iter().filter(is_lookup).collect()
    }

    /// What is left open can be tried on the grammar, if its lookups give a value to each variable of the scene in it.
    fn note_remainder(&mut self, search: &mut Search<'_>, open: &[Framed<'p>]) {
        let fixed = search.scene.variables;
        let mut snapshot = Snapshot::new(&mut self.bindings, &mut self.store);
        (0..fixed).for_each(|cell| _ = snapshot.term(Value::cell(cell)));
        let goals = resolved(&mut snapshot, open);
        let variables = snapshot.variables();
        let unbound = &of_goals(&self.store, &goals) - &of_goals(&self.store, self.lookups(search.scene));
        if unbound.iter().all(|variable| variable >= fixed as usize)
            && search.remainders.len() < MOST_REMAINDERS
        {
            search.remainders.push(goals);
            search.variables = search.variables.max(variables);
        }
    }

    /// The scene's lookups, with none of the remainders. `not` waits for its variables.
    fn counterexample(&mut self, search: Search<'_>) -> Option<Clause> {
        let place = search.remainders.first()?.first()?.place.clone();
        let goal = |kind, args| Goal { kind, args, place: place.clone() };
        let used = of_goals(&self.store, search.remainders.iter().flatten());
        let fixed = as_terms(used.iter().filter(|&variable| variable < search.scene.variables as usize));
        let are_ground = goal(GoalKind::Builtin(Builtin::Ground), vec![self.store.list(&fixed, Term::NIL)]);
        let none_holds =
            goal(GoalKind::Not(vec![are_ground, goal(GoalKind::Or(search.remainders), vec![])]), vec![]);
        let lookups = self.lookups(search.scene).into_iter();
        let lookups =
            lookups.filter_map(|lookup| Some(goal(GoalKind::Call(lookup.relation()?), lookup.args.clone())));
        let body = std::iter::once(none_holds).chain(lookups).collect();
        Some(Clause { head: vec![], body, names: vec![String::new(); search.variables as usize], place })
    }
}

fn resolved(snapshot: &mut Snapshot<'_>, goals: &[Framed<'_>]) -> Vec<Goal> {
    let resolve = |&(goal, frame): &Framed<'_>| {
        let mut goal = goal.clone();
        map_terms(std::slice::from_mut(&mut goal), &mut |term| snapshot.term(Value::new(term, frame)));
        goal
    };
    goals.iter().map(resolve).collect()
}
