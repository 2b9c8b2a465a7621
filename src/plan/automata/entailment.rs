//! What follows from the goals of a scene.

use super::scenes::{Framed, Reasoner, Scene, resolved};
use crate::lang::{Builtin, Clause, Goal, GoalKind, POSITION, Place, RelationId};
use crate::plan::variables::{Variables, as_terms, of_goals};
use crate::term::{Mark, Snapshot, Store, Term, Value, deep};

/// A demand is traced back through so many clauses and rules.
const DEEPEST: usize = 4;
const MOST_STEPS: usize = 5000;
const MOST_REMAINDERS: usize = 16;

/// Where a proof may leave goals to be tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reliance {
    None,
    Grammar,
    /// The chart of the automaton of all sentences. It has every item of any input, but for the positions.
    Chart,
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
    /// If these conditions have no solution.
    Unless(Clause),
    Not,
}

/// The search for proofs of one demand.
struct Search<'s> {
    scene: &'s Scene,
    /// The scene's variables are older. They stand for any value, and so must stay unbound.
    fixed: Mark,
    /// The goals that give values to what is left open.
    known: Vec<&'s Goal>,
    /// Their variables, but for positions, which fall together on a loop.
    given: Variables,
    steps: usize,
    /// For each proof, the goals that it leaves open.
    remainders: Vec<Vec<Goal>>,
    variables: u32,
}

impl<'p> Reasoner<'p> {
    /// Whether one of the attempts succeeds wherever the scene's goals hold.
    pub(super) fn entails(
        &mut self,
        scene: &Scene,
        attempts: &[Attempt<'p>],
        reliance: Reliance,
    ) -> Entailed {
        self.bindings.clear();
        self.bindings.frame(scene.variables);
        let fixed = self.bindings.mark();
        let is_lookup = |goal: &&Goal| {
            let is_of_grammar = |id: RelationId| !self.varies[id] && self.analysis.is_stored(id);
            reliance != Reliance::None && goal.relation().is_some_and(is_of_grammar)
        };
        let lookups = scene.goals.iter().filter(is_lookup);
        let setting = scene.setting.iter().filter(|_| reliance == Reliance::Chart);
        let given = &(&of_goals(&self.store, setting.clone()) - &scene.holders)
            | &of_goals(&self.store, lookups.clone());
        let known = setting.chain(lookups).collect();
        let mut search =
            Search { scene, fixed, known, given, steps: 0, remainders: vec![], variables: scene.variables };
        // A search that strays must not use up the steps of a short proof.
        let tries = (0..=DEEPEST).flat_map(|depth| attempts.iter().map(move |attempt| (depth, attempt)));
        for (depth, Attempt { clause, own, given, goals }) in tries {
            search.steps = 0;
            let frame = self.frame(clause);
            let todo: Vec<_> = goals.iter().map(|&goal| ((goal, frame), depth)).collect();
            if self.unify_all((given, 0), (own, frame)) && self.prove(&mut search, &todo, &[]) {
                return Entailed::Surely;
            }
            self.bindings.undo(fixed);
        }
        let counterexample = self.counterexample(search).filter(|_| reliance != Reliance::None);
        counterexample.map_or(Entailed::Not, Entailed::Unless)
    }

    /// Whether a proof has taken the scene for less general than it is. A record that is matched is
    /// bound, though it may gain nothing.
    fn has_narrowed(&mut self, Search { scene, fixed, .. }: &Search<'_>) -> bool {
        self.bindings.bound_older(*fixed) && {
            let mut snapshot = Snapshot::new(&mut self.bindings, &mut self.store);
            scene.terms.iter().any(|&term| snapshot.term(Value::new(term, 0)) != term)
        }
    }

    /// True once there is a proof that leaves nothing open. Each goal comes with how deep it may be traced.
    fn prove(&mut self, search: &mut Search<'_>, todo: &[(Framed<'p>, usize)], open: &[Framed<'p>]) -> bool {
        search.steps += 1;
        if search.steps > MOST_STEPS || self.has_narrowed(search) {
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
                let clauses = self.program.clauses().filter(|&(id, _)| id == relation && depth > 0);
                let clauses: Vec<_> =
                    clauses.filter(|_| self.varies[relation] || self.is_pattern(relation)).collect();
                known.any(|known| go_on(self, args, (&known.args, 0), &[], depth))
                    || clauses.into_iter().any(|(_, clause)| {
                        let inner = self.frame(clause);
                        go_on(self, args, (&clause.head, inner), &clause.body, depth - 1)
                    })
            }
            _ => false,
        };
        let is_of_grammar = !goal.callees().any(|id| self.varies[id]);
        is_proved || is_of_grammar && deep(|| self.prove(search, rest, &[open, &[(goal, frame)]].concat()))
    }

    /// What is left open can be tried, if what is known gives a value to each variable of the scene in it.
    fn note_remainder(&mut self, search: &mut Search<'_>, open: &[Framed<'p>]) {
        let fixed = search.scene.variables;
        let mut snapshot = Snapshot::new(&mut self.bindings, &mut self.store);
        search.scene.terms.iter().for_each(|&term| _ = snapshot.term(Value::new(term, 0)));
        let goals = resolved(&mut |value| snapshot.term(value), open);
        let variables = snapshot.variables();
        let unbound = &of_goals(&self.store, &goals) - &search.given;
        if unbound.iter().all(|variable| variable >= fixed as usize)
            && search.remainders.len() < MOST_REMAINDERS
            && !search.remainders.iter().any(|noted| asked(noted).eq(asked(&goals)))
        {
            search.remainders.push(goals);
            search.variables = search.variables.max(variables);
        }
    }

    /// What is known, with none of the remainders. `not` waits for its variables.
    fn counterexample(&mut self, search: Search<'_>) -> Option<Clause> {
        let place = search.remainders.first()?.first()?.place.clone();
        let goal = |kind| Goal { kind, args: vec![], place: place.clone() };
        let guarded = |remainder: Vec<Goal>| {
            let used = of_goals(&self.store, &remainder);
            let fixed = used.iter().filter(|&variable| variable < search.scene.variables as usize);
            [vec![are_ground(&mut self.store, &as_terms(fixed), &place)], remainder].concat()
        };
        let some_holds = goal(GoalKind::Or(search.remainders.into_iter().map(guarded).collect()));
        let mut body: Vec<_> = search.known.into_iter().cloned().collect();
        body.iter_mut().for_each(as_condition);
        body.insert(0, goal(GoalKind::Not(vec![some_holds])));
        Some(Clause { head: vec![], body, names: vec![String::new(); search.variables as usize], place })
    }
}

fn asked(goals: &[Goal]) -> impl Iterator<Item = (&Place, &[Term])> {
    goals.iter().map(|goal| (&goal.place, &goal.args[..]))
}

pub(super) fn are_ground(store: &mut Store, terms: &[Term], place: &Place) -> Goal {
    let args = vec![store.list(terms, Term::NIL)];
    Goal { kind: GoalKind::Builtin(Builtin::Ground), args, place: place.clone() }
}

fn as_condition(goal: &mut Goal) {
    if let GoalKind::Premise(relation) = goal.kind {
        goal.kind = GoalKind::Call(relation);
    }
}
