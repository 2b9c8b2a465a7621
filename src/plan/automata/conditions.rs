//! Shows that a condition on an item only spares work, as Earley's prediction does.
//!
//! On an automaton, such a condition may be met by an item from another path. That does no harm if every
//! proof meets it by its own items. So the rule's conclusion is followed up through each rule that can use
//! it, until what comes earlier in the proof entails the condition. If the goal is reached first, that
//! must be impossible. A case that has been seen before holds by induction on the distance to the goal.

use rustc_hash::FxHashSet;

use super::entailment::{Attempt, Entailed, Reliance, are_ground};
use super::scenes::{Reasoner, Scene, Sketch, Unfolding};
use crate::graph::reached;
use crate::lang::{Clause, GOAL, Goal, GoalKind, Origin, Program, RelationId, Rule};
use crate::plan::check::Analysis;
use crate::plan::executable::Plan;
use crate::plan::meaning::Kind;
use crate::plan::positions::{Owner, Positions};
use crate::plan::variables::{Variables, as_terms, canonical, of_goal, of_goals, of_terms};
use crate::source::Error;
use crate::term::{Store, Term, Value, deep};

/// No conclusion is followed through more patterns than this.
const MOST_CASES: usize = 200;

/// Ways to argue, the cheapest first.
const ARGUMENTS: [(Unfolding, Reliance); 4] = [
    (Unfolding::Helpers, Reliance::None),
    (Unfolding::Helpers, Reliance::Grammar),
    (Unfolding::Premises, Reliance::None),
    (Unfolding::Helpers, Reliance::Chart),
];

/// Tries what an argument takes for granted. Where that is not so, the program refuses the grammar, or
/// reaches a `limit` on the automaton of all sentences.
type Trial<'t> = &'t dyn Fn(Program) -> Result<(), Error>;

impl Analysis {
    /// Fails unless every condition on an item only spares work. `plan` is of the labelled program.
    pub(crate) fn show_conditions_harmless(
        &self,
        plan: &Plan,
        positions: &Positions,
        trial: Trial<'_>,
    ) -> Result<(), Error> {
        let program = &self.program;
        if !program.has_items_as_conditions() {
            return Ok(());
        }
        let is_used = |rule: &usize| plan.variants.iter().any(|variant| variant.rule == Some(*rule));
        let mut prover = Prover {
            reasoner: Reasoner::new(self),
            plan,
            positions,
            trial,
            rules: &program.rules,
            reads_input: program.reading_input(),
            used: (0..program.rules.len()).filter(is_used).collect(),
            from_outside: vec![],
            is_mirrored: false,
        };
        for rule in prover.used.clone() {
            if !prover.is_met_by_premises(rule) {
                prover.from_outside.push(rule);
            }
        }
        // The premise that predicts may be written first or last.
        prover.show_all(false).or_else(|doubt| prover.show_all(true).map_err(|_| doubt))
    }
}

/// An item that rests on the inference in question.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Case {
    relation: RelationId,
    /// The item's arguments, and then the values of the demand's key.
    terms: Vec<Term>,
}

/// What a rule asks of the chart.
struct Demand<'p> {
    rule: usize,
    /// The conditions on items, and those on what only they bind.
    goals: Vec<&'p Goal>,
    /// The variables that tell one inference from another.
    fixed: Variables,
    /// Those of them that are in these goals.
    key: Vec<Term>,
}

struct Prover<'p> {
    reasoner: Reasoner<'p>,
    plan: &'p Plan,
    positions: &'p Positions,
    trial: Trial<'p>,
    rules: &'p [Rule],
    /// By relation.
    reads_input: Vec<bool>,
    /// The rules that this grammar can use.
    used: Vec<usize>,
    /// Those with a condition that their own premises do not meet. It holds before the premises are derived.
    from_outside: Vec<usize>,
    /// Whether premises are taken to be derived from the last to the first.
    is_mirrored: bool,
}

impl<'p> Prover<'p> {
    fn demand(&self, rule: usize) -> Demand<'p> {
        let Rule { name, clause, factors, .. } = &self.rules[rule];
        let store = &self.reasoner.store;
        let is_part = |goal: &&Goal| goal.is_premise() || goal.callees().any(|id| self.reads_input[id]);
        let weighed = factors.iter().flat_map(|factor| factor.context.into_iter().chain([factor.value]));
        let named: Vec<_> = clause.head.iter().copied().chain([*name]).chain(weighed).collect();
        let parts = clause.body.iter().filter(is_part).chain(factors.iter().flat_map(|factor| &factor.body));
        let fixed = &of_terms(store, &named) | &of_goals(store, parts);

        let loose: Vec<_> = clause.body.iter().map(|goal| &of_goal(store, goal) - &fixed).collect();
        let pairs = (0..loose.len()).flat_map(|one| (0..loose.len()).map(move |other| (one, other)));
        let sharing = pairs.filter(|&(one, other)| !loose[one].is_disjoint(&loose[other]));
        let conditions = (0..loose.len()).filter(|&at| self.reasoner.is_condition(&clause.body[at]));
        let is_asked = reached(loose.len(), conditions, sharing);
        let goals: Vec<_> = clause
            .body
            .iter()
            .zip(is_asked)
            .filter_map(|(goal, is_asked)| is_asked.then_some(goal))
            .collect();
        let key = as_terms(&of_goals(store, goals.iter().copied()) & &fixed);
        Demand { rule, goals, fixed, key }
    }

    /// The ways in which a rule's body can hold, each of which carries these terms.
    fn scenes_of(
        &mut self,
        rule: usize,
        is_taken: impl Fn(&Reasoner<'p>, &Goal) -> bool,
        carried: &[Term],
        unfolding: Unfolding,
    ) -> Option<Vec<Scene>> {
        let clause = &self.rules[rule].clause;
        self.reasoner.bindings.clear();
        let frame = self.reasoner.frame(clause);
        let goals = clause.body.iter().filter(|goal| is_taken(&self.reasoner, goal));
        let goals: Vec<_> = goals.map(|goal| (goal, frame)).collect();
        let holders =
            values(&as_terms(self.positions.holders(self.reasoner.program, Owner::Rule(rule))), frame);
        self.reasoner.scenes(
            &Sketch { goals, carried: values(carried, frame), holders, ..Sketch::default() },
            unfolding,
        )
    }

    fn is_met_by_premises(&mut self, rule: usize) -> bool {
        let demand = self.demand(rule);
        demand.goals.is_empty() || self.restates_premises(rule) || self.follows_from_premises(&demand)
    }

    /// Whether each item that the rule looks up, however indirectly, is one of its premises.
    fn restates_premises(&mut self, rule: usize) -> bool {
        let Some(scenes) = self.scenes_of(rule, |_, _| true, &[], Unfolding::Instead) else { return false };
        scenes.iter().all(|Scene { goals, .. }| {
            let (conditions, others): (Vec<_>, Vec<_>) =
                goals.iter().partition(|goal| self.reasoner.is_condition(goal));
            conditions.iter().all(|lookup| {
                others.iter().any(|other| other.relation() == lookup.relation() && other.args == lookup.args)
            })
        })
    }

    fn follows_from_premises(&mut self, demand: &Demand<'p>) -> bool {
        let carried = self.described(demand);
        let is_known = |reasoner: &Reasoner<'p>, goal: &Goal| !reasoner.is_condition(goal);
        let is_open = !self.open_lookups(demand).is_empty();
        let follows = |unfolding| {
            self.scenes_of(demand.rule, is_known, &carried, unfolding).is_some_and(|scenes| {
                scenes
                    .iter()
                    .all(|scene| matches!(self.entailed(demand, scene, Reliance::None), Entailed::Surely))
            })
        };
        !is_open && [Unfolding::Helpers, Unfolding::Premises].into_iter().any(follows)
    }

    /// The lookups that are not known to give ground values. A row with variables could give the
    /// conclusion a form that it has on another path alone.
    fn open_lookups(&self, demand: &Demand<'p>) -> Vec<&'p Goal> {
        let program = self.reasoner.program;
        let is_ground = |relation: RelationId, column: usize| {
            Some(self.plan.outline.meaning.columns(relation)?.has(Kind::Ground, column))
        };
        let all_are = || {
            let mut items =
                (0..program.relations.len()).filter(|&id| program.relations[id].origin == Origin::Item);
            items.all(|id| self.plan.layouts[id].is_ground)
        };
        let lookups = demand.goals.iter().flat_map(|goal| goal.descendants()).map(|(goal, _)| goal);
        let gives_ground = |goal: &Goal| {
            goal.args.iter().enumerate().all(|(column, &arg)| {
                of_terms(&program.store, &[arg]).is_disjoint(&demand.fixed)
                    || goal.relation().and_then(|id| is_ground(id, column)).unwrap_or_else(all_are)
            })
        };
        lookups.filter(|goal| self.reasoner.is_condition(goal) && !gives_ground(goal)).collect()
    }

    /// The conditions under which one of those does give a variable.
    fn giving_variables(&mut self, demand: &Demand<'p>) -> Vec<Clause> {
        let lookups = self.open_lookups(demand);
        let store = &mut self.reasoner.store;
        let clause = |lookup: &Goal| {
            let given = as_terms(&of_terms(store, &lookup.args) & &demand.fixed);
            let place = lookup.place.clone();
            let kind = GoalKind::Not(vec![are_ground(store, &given, &place)]);
            let body = vec![lookup.clone(), Goal { kind, args: vec![], place: place.clone() }];
            Clause { head: vec![], body, names: self.rules[demand.rule].clause.names.clone(), place }
        };
        lookups.into_iter().map(clause).collect()
    }

    /// What a scene must carry first, to say which inference is in question: its key, and its conclusion.
    fn described(&self, demand: &Demand<'p>) -> Vec<Term> {
        [&demand.key[..], &self.rules[demand.rule].clause.head].concat()
    }

    /// Whether the inference can be made in the scene. Any rule will do for an axiom.
    fn entailed(&mut self, demand: &Demand<'p>, scene: &Scene, reliance: Reliance) -> Entailed {
        let Rule { relation, clause, .. } = &self.rules[demand.rule];
        let (key, conclusion) = scene.carried.split_at(demand.key.len());
        let mut attempts = vec![Attempt {
            clause,
            own: demand.key.clone(),
            given: key.to_vec(),
            goals: demand.goals.clone(),
        }];
        let is_axiom = |clause: &Clause| !clause.body.iter().any(Goal::is_premise);
        for other in self.used.iter().filter(|&&other| other != demand.rule).map(|&other| &self.rules[other])
        {
            if other.relation == *relation && is_axiom(clause) && is_axiom(&other.clause) {
                let clause = &other.clause;
                let goals = clause.body.iter().collect();
                attempts.push(Attempt {
                    clause,
                    own: clause.head.clone(),
                    given: conclusion.to_vec(),
                    goals,
                });
            }
        }
        self.reasoner.entails(scene, &attempts, reliance)
    }

    fn doubt(&self, demand: &Demand<'p>) -> Error {
        let condition = demand.goals.iter().find(|goal| self.reasoner.is_condition(goal));
        let place = condition.map_or(&self.rules[demand.rule].clause.place, |goal| &goal.place);
        let fault = "has a condition that an item of another path may meet";
        self.reasoner.program.not_for_automata(demand.rule, place, fault).help(
            "if it only spares work, since every proof would meet it by its own items, declare that item or table with `prunes`",
        )
    }

    fn show_all(&mut self, is_mirrored: bool) -> Result<(), Error> {
        self.is_mirrored = is_mirrored;
        for rule in self.from_outside.clone() {
            let demand = self.demand(rule);
            let variables = self.giving_variables(&demand);
            let is_shown = self.has_none_of(variables)
                && ARGUMENTS.into_iter().any(|(unfolding, reliance)| {
                    self.show(&demand, unfolding, reliance).is_some_and(|open| self.has_none_of(open))
                });
            if !is_shown {
                return Err(self.doubt(&demand));
            }
        }
        Ok(())
    }

    fn has_none_of(&self, counterexamples: Vec<Clause>) -> bool {
        counterexamples.is_empty() || (self.trial)(self.looking_for(counterexamples)).is_ok()
    }

    /// It has rules only if it needs a chart.
    fn looking_for(&self, counterexamples: Vec<Clause>) -> Program {
        let program = self.reasoner.program;
        let store = self.reasoner.store.clone();
        let varies = program.varying();
        let statements = counterexamples.into_iter().map(|clause| (clause, vec![]));
        let (cutoffs, refusals): (Vec<_>, _) =
            statements.partition(|(clause, _)| clause.callees().any(|id| varies[id]));
        let rules = if cutoffs.is_empty() { vec![] } else { program.rules.clone() };
        let mut program = Program { store, rules, refusals, cutoffs, ..program.helpers_alone() };
        program.set_input_kind();
        program
    }

    /// It gives the conditions that must have no solution.
    fn show(&mut self, demand: &Demand<'p>, unfolding: Unfolding, reliance: Reliance) -> Option<Vec<Clause>> {
        let Rule { relation, clause, .. } = &self.rules[demand.rule];
        let carried = [&self.described(demand)[..], &clause.head].concat();
        let mut scenes = self.scenes_of(demand.rule, |_, _| true, &carried, Unfolding::None)?;
        scenes.retain(|scene| scene.goals.iter().any(|goal| self.reasoner.is_condition(goal)));
        let mut todo: Vec<_> = scenes.iter().map(|scene| self.case_of(demand, *relation, scene)).collect();
        let mut seen = FxHashSet::default();
        let mut counterexamples = vec![];
        while let Some(case) = todo.pop() {
            (case.relation != GOAL && seen.len() < MOST_CASES).then_some(())?;
            for user in if seen.insert(case.clone()) { self.used.clone() } else { vec![] } {
                let Rule { relation, clause, .. } = &self.rules[user];
                let is_it = |&at: &usize| {
                    clause.body[at].is_premise() && clause.body[at].relation() == Some(case.relation)
                };
                for at in (0..clause.body.len()).filter(is_it) {
                    for scene in self.scenes_above(demand, &case, (user, at), unfolding)? {
                        match self.entailed(demand, &scene, reliance) {
                            Entailed::Surely => {}
                            Entailed::Unless(counterexample) => counterexamples.push(counterexample),
                            Entailed::Not if *relation == GOAL => counterexamples
                                .push(self.reasoner.arising(&scene, reliance, clause.place.clone())?),
                            Entailed::Not => todo.push(self.case_of(demand, *relation, &scene)),
                        }
                    }
                }
            }
        }
        Some(counterexamples)
    }

    /// What is known before the case is derived, as the premise at `at` of the rule `user`. After the
    /// inference in question, each scene carries that rule's conclusion.
    fn scenes_above(
        &mut self,
        demand: &Demand<'p>,
        case: &Case,
        (user, at): (usize, usize),
        unfolding: Unfolding,
    ) -> Option<Vec<Scene>> {
        let (above, asker) = (&self.rules[user].clause, &self.rules[demand.rule].clause);
        let described = self.described(demand);
        let reasoner = &mut self.reasoner;
        reasoner.bindings.clear();
        let frame = reasoner.frame(above);
        let origin = reasoner.frame(asker);
        let given = reasoner.bindings.frame(reasoner.store.variables(&case.terms));
        let (item, key) = case.terms.split_at(case.terms.len() - demand.key.len());
        if !reasoner.unify_all((&above.body[at].args, frame), (item, given))
            || !reasoner.unify_all((&demand.key, origin), (key, given))
        {
            return Some(vec![]);
        }
        let is_earlier = |&(place, goal): &(usize, &Goal)| match reasoner.is_condition(goal) {
            true => self.from_outside.contains(&user),
            false => !goal.is_premise() || place != at && (place < at) != self.is_mirrored,
        };
        let earlier = above.body.iter().enumerate().filter(is_earlier).map(|(_, goal)| (goal, frame));
        let met = asker
            .body
            .iter()
            .filter(|goal| !reasoner.program.is_item_premise(goal) && !reasoner.is_condition(goal));
        let holders = |rule, frame| {
            values(&as_terms(self.positions.holders(reasoner.program, Owner::Rule(rule))), frame)
        };
        let sketch = Sketch {
            goals: earlier.chain(met.map(|goal| (goal, origin))).collect(),
            carried: [values(&described, origin), values(&above.head, frame)].concat(),
            settings: [(above, frame), (asker, origin)]
                .map(|(clause, frame)| clause.body.iter().map(|goal| (goal, frame)).collect()),
            holders: [holders(user, frame), holders(demand.rule, origin)].concat(),
        };
        reasoner.scenes(&sketch, unfolding)
    }

    /// The conclusion that a scene carries last. It forgets what could grow without end.
    fn case_of(&mut self, demand: &Demand<'p>, relation: RelationId, scene: &Scene) -> Case {
        let (key, rest) = scene.carried.split_at(demand.key.len());
        let item = &rest[self.rules[demand.rule].clause.head.len()..];
        let store = &mut self.reasoner.store;
        let mut fresh = (scene.variables..).map(Term::var);
        let key: Vec<_> = key.iter().map(|&term| outline(store, term, &scene.holders, &mut fresh)).collect();
        let kept = of_terms(store, &key);
        let mut terms: Vec<_> = item.iter().map(|&term| outline(store, term, &kept, &mut fresh)).collect();
        terms.extend(key);
        Case { relation, terms: canonical(store, &terms) }
    }
}

/// The term with a fresh variable for each compound that holds no variable that is `kept`.
fn outline(store: &mut Store, term: Term, kept: &Variables, fresh: &mut dyn Iterator<Item = Term>) -> Term {
    if !store.is_structure(term) {
        return term;
    }
    if of_terms(store, &[term]).is_disjoint(kept) {
        return fresh.next().unwrap_or(term);
    }
    let mut args = store.args(term).to_vec();
    args.iter_mut().for_each(|arg| *arg = deep(|| outline(store, *arg, kept, fresh)));
    store.compound(store.functor(term), &args)
}

fn values(terms: &[Term], frame: u32) -> Vec<Value> {
    terms.iter().map(|&term| Value::new(term, frame)).collect()
}
