//! What follows from the goals of a scene.

use super::scenes::{Framed, Reasoner, Scene, resolved};
use crate::lang::{Builtin, Clause, Goal, GoalKind, Origin, POSITION, Place, RelationId};
use crate::plan::variables::{Variables, as_terms, of_goal, of_goals};
use crate::term::{Mark, Snapshot, Store, Term, Value, deep};

/// A demand is traced back through so many clauses and rules.
const DEEPEST: usize = 4;
const MOST_STEPS: usize = 1000;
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
    steps: usize,
    /// For each proof, the goals that it leaves open. `None` if none may be.
    remainders: Option<Vec<Vec<Goal>>>,
    /// Those of the scene that they may have.
    given: Variables,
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
        let [one, other] = settings(scene, reliance);
        let settings = [[one, other], [other, one]];
        let given: Vec<_> = settings.iter().map(|[first, _]| self.given(scene, first)).collect();
        self.bindings.clear();
        self.bindings.frame(scene.variables);
        let fixed = self.bindings.mark();
        let mut search = Search {
            scene,
            fixed,
            steps: 0,
            remainders: (reliance != Reliance::None).then(Vec::new),
            given: given.iter().cloned().collect(),
            variables: scene.variables,
        };
        // A search that strays must not use up the steps of a short proof.
        let tries = (0..=DEEPEST).flat_map(|depth| attempts.iter().map(move |attempt| (depth, attempt)));
        for (depth, attempt) in tries {
            // Deeper proofs would draw more of the grammar into the trial.
            let is_enough = reliance == Reliance::Grammar
                && search.remainders.as_ref().is_some_and(|noted| !noted.is_empty());
            if is_enough && std::ptr::eq(attempt, &attempts[0]) {
                break;
            }
            let Attempt { clause, own, given, goals } = attempt;
            search.steps = 0;
            let frame = self.frame(clause);
            let todo: Vec<_> = goals.iter().map(|&goal| ((goal, frame), depth)).collect();
            if self.unify_all((given, 0), (own, frame)) && self.prove(&mut search, &todo, &[]) {
                return Entailed::Surely;
            }
            self.bindings.undo(fixed);
        }
        let remainders = search.remainders.unwrap_or_default();
        for (setting, given) in settings.into_iter().zip(given) {
            let fits = |goals: &&Vec<Goal>| self.of_scene(scene, goals).is_subset(&given);
            let fitting: Vec<_> = remainders.iter().filter(fits).cloned().collect();
            if let Some(first) = fitting.first() {
                let place = first[0].place.clone();
                return Entailed::Unless(self.counterexample(
                    scene,
                    setting,
                    fitting,
                    search.variables,
                    place,
                ));
            }
        }
        Entailed::Not
    }

    /// The conditions under which the scene arises at all.
    pub(super) fn arising(&mut self, scene: &Scene, reliance: Reliance, place: Place) -> Option<Clause> {
        let [of_user, of_asker] = settings(scene, reliance);
        (reliance != Reliance::None)
            .then(|| self.counterexample(scene, [of_asker, of_user], vec![], scene.variables, place))
    }

    /// The scene's lookups in the grammar.
    fn lookups<'s>(&self, scene: &'s Scene) -> Vec<&'s Goal> {
        let is_of_grammar = |id: RelationId| !self.varies[id] && self.analysis.is_stored(id);
        scene.goals.iter().filter(|goal| goal.relation().is_some_and(is_of_grammar)).collect()
    }

    /// The variables that can be given values to try. Positions cannot, since they fall together on a loop.
    fn given(&self, scene: &Scene, setting: &[Goal]) -> Variables {
        &(&of_goals(&self.store, setting) - &scene.holders) | &of_goals(&self.store, self.lookups(scene))
    }

    fn of_scene(&self, scene: &Scene, goals: &[Goal]) -> Variables {
        of_goals(&self.store, goals).iter().filter(|&variable| variable < scene.variables as usize).collect()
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
        self.steps_left = self.steps_left.saturating_sub(1);
        if search.steps > MOST_STEPS || self.steps_left == 0 || self.has_narrowed(search) {
            return false;
        }
        let Some((&((goal, frame), depth), rest)) = todo.split_first() else {
            if !open.is_empty() {
                self.note_remainder(search, open);
            }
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
            (GoalKind::Builtin(computed @ Builtin::Compute(_)), _) => {
                let is_alike =
                    |known: &&Goal| matches!(known.kind, GoalKind::Builtin(own) if own == *computed);
                scene
                    .goals
                    .iter()
                    .filter(is_alike)
                    .any(|known| go_on(self, args, (&known.args, 0), &[], depth))
            }
            (_, Some(POSITION)) => go_on(self, nothing, nothing, &[], depth),
            (_, Some(relation)) => {
                let mut known = scene.goals.iter().filter(|known| known.relation() == Some(relation));
                let clauses = self.program.clauses().filter(|&(id, _)| id == relation && depth > 0);
                let clauses: Vec<_> =
                    clauses.filter(|_| self.varies[relation] || self.is_pattern(relation)).collect();
                // A chain of items would be a parse, and has no end.
                let most = if self.program.relations[relation].origin == Origin::Item { 1 } else { DEEPEST };
                known.any(|known| go_on(self, args, (&known.args, 0), &[], depth))
                    || clauses.into_iter().any(|(_, clause)| {
                        let inner = self.frame(clause);
                        go_on(self, args, (&clause.head, inner), &clause.body, most.min(depth - 1))
                    })
            }
            _ => false,
        };
        let may_stay_open = search.remainders.is_some() && !goal.callees().any(|id| self.varies[id]);
        is_proved || may_stay_open && deep(|| self.prove(search, rest, &[open, &[(goal, frame)]].concat()))
    }

    fn note_remainder(&mut self, search: &mut Search<'_>, open: &[Framed<'p>]) {
        let Some(noted) = search.remainders.as_mut().filter(|noted| noted.len() < MOST_REMAINDERS) else {
            return;
        };
        let mut snapshot = Snapshot::new(&mut self.bindings, &mut self.store);
        search.scene.terms.iter().for_each(|&term| _ = snapshot.term(Value::new(term, 0)));
        let goals = resolved(&mut |value| snapshot.term(value), open);
        search.variables = search.variables.max(snapshot.variables());
        if self.of_scene(search.scene, &goals).is_subset(&search.given)
            && !noted.iter().any(|noted| asked(noted).eq(asked(&goals)))
        {
            noted.push(goals);
        }
    }

    /// The settings and the scene's lookups, with none of the remainders. The first setting gives the values.
    /// `not` waits for its variables.
    fn counterexample(
        &mut self,
        scene: &Scene,
        [first, second]: [&[Goal]; 2],
        remainders: Vec<Vec<Goal>>,
        variables: u32,
        place: Place,
    ) -> Clause {
        let goal = |kind| Goal { kind, args: vec![], place: place.clone() };
        let guarded = |remainder: Vec<Goal>| {
            let fixed = as_terms(self.of_scene(scene, &remainder));
            [vec![are_ground(&mut self.store, &fixed, &place)], remainder].concat()
        };
        let branches: Vec<_> = remainders.into_iter().map(guarded).collect();
        let none_holds =
            (!branches.is_empty()).then(|| goal(GoalKind::Not(vec![goal(GoalKind::Or(branches))])));
        let holds = |goals: Vec<Goal>| goal(GoalKind::Not(vec![goal(GoalKind::Not(goals))]));
        let known = first.iter().chain(self.lookups(scene)).map(as_condition);
        let second = (!second.is_empty()).then(|| holds(second.iter().map(as_condition).collect()));
        let mut body: Vec<_> = none_holds.into_iter().chain(known).chain(second).collect();
        // A lookup that gives nothing to the others needs just one answer.
        let mut bound = Variables::new();
        for at in 0..body.len() {
            if body[at].relation().is_some_and(|id| self.analysis.is_stored(id)) {
                let own = of_goal(&self.store, &body[at]);
                let others = of_goals(&self.store, body[..at].iter().chain(&body[at + 1..]));
                match (&own & &others).is_subset(&bound) {
                    true => body[at] = holds(vec![body[at].clone()]),
                    false => bound.extend(own),
                }
            }
        }
        Clause { head: vec![], body, names: vec![String::new(); variables as usize], place }
    }
}

fn asked(goals: &[Goal]) -> impl Iterator<Item = (&Place, &[Term])> {
    goals.iter().map(|goal| (&goal.place, &goal.args[..]))
}

pub(super) fn are_ground(store: &mut Store, terms: &[Term], place: &Place) -> Goal {
    let args = vec![store.list(terms, Term::NIL)];
    Goal { kind: GoalKind::Builtin(Builtin::Ground), args, place: place.clone() }
}

fn as_condition(goal: &Goal) -> Goal {
    match goal.kind {
        GoalKind::Premise(relation) => Goal { kind: GoalKind::Call(relation), ..goal.clone() },
        _ => goal.clone(),
    }
}

fn settings(scene: &Scene, reliance: Reliance) -> [&[Goal]; 2] {
    scene.settings.each_ref().map(|goals| if reliance == Reliance::Chart { &goals[..] } else { &[] })
}
