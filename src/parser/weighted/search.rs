//! The searches that go by weight: best-first (Knuth 1977), and a beam that goes word by word (Roark 2001).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::engine::{Candidate, Flow, Halt, Input, Item, Machine, Steered, search, steer};
use crate::forest::{Labels, Proof, Scale, Ways, cost};
use crate::grammar::Lattice;
use crate::lang::{GOAL, RelationId};
use crate::parser::{Search, Workspace};
use crate::plan::Role;
use crate::term::{Datum, Term};
use crate::weights::Cost;

/// Once the goal is proved, the search for proofs that tie may take as many turns again, and this many more.
const TURNS_FOR_TIES: usize = 10_000;

/// What is known of an item, or of an inference that waits.
#[derive(Clone, Copy, Default)]
struct Score {
    inside: Cost,
    /// The cost of the analysis that predicted it. With `inside`, that is its forward cost (Stolcke 1995).
    context: Cost,
    /// The position of the unpredicted axiom that it goes back to. Only analyses with one root are
    /// rivals: all of them in a predictive parser, and in a bottom-up one those that start together.
    root: usize,
    /// When its context was set. An inference goes on with the oldest context among its premises.
    age: usize,
    reach: usize,
    /// Whether the inference takes its analysis past a further word.
    advances: bool,
}

impl Score {
    fn forward(self) -> Cost {
        self.context.plus(self.inside)
    }
}

struct Beam {
    width: Cost,
    words: usize,
    /// By root and position: the best forward cost with which an analysis has arrived there.
    arrivals: FxHashMap<(usize, usize), Cost>,
    /// The items of the best analysis, each with its cost there.
    watched: FxHashMap<(RelationId, Box<[Term]>), Cost>,
    /// For each dropped inference of one of those: whether it was another than the best's, and the word.
    falls: Vec<(bool, usize)>,
    has_dropped: bool,
}

impl Beam {
    /// The word at which the analysis is too far behind the best, if it is.
    fn drops(&self, score: Score) -> Option<usize> {
        let is_behind = |&word: &usize| {
            self.arrivals.get(&(score.root, word)).is_some_and(|best| best.plus(self.width) < score.forward())
        };
        score
            .advances
            .then_some(score.reach)
            .into_iter()
            .chain([score.reach + 1])
            .find(is_behind)
            .map(|word| word.min(self.words))
    }
}

/// By position if there is a beam, then by cost, then in order of arrival; and a place in `waiting`.
type Turn = Reverse<(usize, Cost, usize, usize)>;

struct Agenda<'s> {
    labels: Labels<'s>,
    beam: Option<Beam>,
    scores: FxHashMap<Item, Score>,
    turns: BinaryHeap<Turn>,
    waiting: Vec<Option<(Candidate, Score)>>,
    free: Vec<usize>,
    arrived: usize,
    /// Whether an item keeps the inferences that tie with its best.
    keeps_ties: bool,
    /// Whether a new item was left out since it weighs 0.
    has_met_zero: bool,
}

impl Agenda<'_> {
    fn run(&mut self, steered: &mut Steered<'_, '_>) -> Flow {
        let seeds = steered.seeds()?;
        self.add(steered, seeds, None)?;
        let unprompted = steered.consequences()?;
        self.add(steered, unprompted, None)?;
        let mut goal = None;
        while goal.is_none() && !self.turns.is_empty() {
            goal = self.take_turn(steered)?.filter(|_| self.beam.is_none());
        }
        for _ in 0..if self.keeps_ties { self.arrived + TURNS_FOR_TIES } else { 0 } {
            if self.turns.peek().is_none_or(|&Reverse((_, cost, ..))| Some(cost) > goal) {
                break;
            }
            match self.take_turn(steered) {
                Err(Halt::Limit(_)) => break,
                taken => taken?,
            };
        }
        // The forest is to see every way to an axiom, in case two disagree.
        self.turns.clear();
        self.free.clear();
        for (candidate, _) in self.waiting.drain(..).flatten() {
            if is_axiom(steered, &candidate) && steered.known(&candidate).is_some() {
                steered.take(candidate)?;
            } else {
                steered.discard(&candidate);
            }
        }
        Ok(())
    }

    /// Gives the goal's cost, if this turn proved it.
    fn take_turn(&mut self, steered: &mut Steered<'_, '_>) -> Flow<Option<Cost>> {
        let Some(Reverse((.., place))) = self.turns.pop() else { return Ok(None) };
        let Some((candidate, score)) = self.waiting[place].take() else { return Ok(None) };
        self.free.push(place);
        if self.is_dropped(steered, &candidate, score) {
            steered.discard(&candidate);
        } else if let Some(item) = steered.take(candidate)? {
            self.scores.insert(item, score);
            let offered = steered.consequences()?;
            self.add(steered, offered, Some(score))?;
            return Ok((item.relation == GOAL).then_some(score.inside));
        }
        Ok(None)
    }

    /// Without a beam the first inference of an item is its best, and no worse one is needed.
    fn is_dropped(&mut self, steered: &Steered<'_, '_>, candidate: &Candidate, score: Score) -> bool {
        let known = steered.known(candidate);
        let Some(beam) = &mut self.beam else {
            let ties = |item| {
                self.keeps_ties && self.scores.get(&item).is_some_and(|own| own.inside == score.inside)
            };
            return known.is_some_and(|item| !ties(item)) && !is_axiom(steered, candidate);
        };
        let is_item = steered.machine.plan.layouts[candidate.relation].role == Role::Item;
        let Some(word) = beam.drops(score).filter(|_| is_item) else { return false };
        let is_spare =
            known.and_then(|item| self.scores.get(&item)).is_some_and(|own| own.inside <= score.inside);
        beam.has_dropped |= known.is_none();
        if let Some(&best) =
            beam.watched.get(&(candidate.relation, candidate.row.clone())).filter(|_| !is_spare)
        {
            beam.falls.push((score.inside != best, word));
        }
        true
    }

    /// `cause` is the item that was taken last. With no beam, it halts if it finds a better way to one.
    fn add(&mut self, steered: &mut Steered<'_, '_>, offered: Vec<Candidate>, cause: Option<Score>) -> Flow {
        for candidate in offered {
            let score = self.score(steered, &candidate, cause)?;
            let taken = steered.known(&candidate).and_then(|item| self.scores.get(&item));
            if self.beam.is_none() && taken.is_some_and(|taken| score.inside < taken.inside) {
                return Err(Halt::Found);
            }
            let is_needless = self.beam.is_none() && self.is_dropped(steered, &candidate, score);
            self.has_met_zero |= score.inside == Cost::INFINITE && steered.known(&candidate).is_none();
            if score.inside == Cost::INFINITE || is_needless {
                steered.discard(&candidate);
                continue;
            }
            let mut position = 0;
            let mut cost = score.inside;
            if let Some(beam) = &mut self.beam {
                position = score.reach;
                cost = score.forward();
                if score.advances {
                    let best = beam.arrivals.entry((score.root, position)).or_insert(cost);
                    *best = cost.min(*best);
                }
            }
            let place = self.free.pop().unwrap_or(self.waiting.len());
            self.waiting.resize_with(self.waiting.len().max(place + 1), || None);
            self.waiting[place] = Some((candidate, score));
            self.arrived += 1;
            self.turns.push(Reverse((position, cost, self.arrived, place)));
        }
        Ok(())
    }

    fn score(
        &mut self,
        steered: &mut Steered<'_, '_>,
        candidate: &Candidate,
        cause: Option<Score>,
    ) -> Flow<Score> {
        let plan = steered.machine.plan;
        let machine = &mut *steered.machine;
        let inference = candidate.inference(plan);
        let labels = self.labels.of(machine, inference.name, inference.variant)?;
        let costs = labels
            .map(|label| &self.labels.all[label as usize])
            .map(|label| Cost::of(label.weight * label.input_weight));
        let own = costs.min().unwrap_or(Cost::INFINITE);
        let premises = || inference.premises().filter_map(|premise| self.scores.get(&premise).copied());
        let reach = plan.layouts[candidate.relation].reach_of(&candidate.row).unwrap_or(0);
        let base = premises().min_by_key(|score| (score.root, score.age)).unwrap_or(match cause {
            Some(cause) => Score { context: cause.forward(), age: self.scores.len(), ..cause },
            None => Score { root: reach, reach, ..Score::default() },
        });
        let inside = premises().fold(own, |cost, premise| cost.plus(premise.inside));
        let reach = match &self.beam {
            Some(beam) if candidate.relation == GOAL => beam.words + 1,
            _ => premises().map(|premise| premise.reach).fold(reach.max(base.reach), usize::max),
        };
        Ok(Score { inside, reach, advances: reach > base.reach, ..base })
    }
}

fn is_axiom(steered: &Steered<'_, '_>, candidate: &Candidate) -> bool {
    candidate.inference(steered.machine.plan).premises().len() == 0
}

/// What a beam did to the best analysis.
#[derive(Default)]
pub(in crate::parser) struct Beamed {
    pub(in crate::parser) fell_out_at: Option<usize>,
    /// Set if it found no proof, but dropped something that might have led to one.
    pub(in crate::parser) limit: Option<String>,
    pub(in crate::parser) notes: Vec<String>,
}

/// What an agenda leaves behind.
#[derive(Default)]
struct Followed {
    beam: Option<Beam>,
    /// Set if it found no proof, but left out something that weighs 0.
    note: Option<String>,
}

const LEFT_OUT_ZERO: &str = "this search left out inferences that weigh 0, so there may be proofs of probability 0; `--best --search all` with no beam counts them";

/// The items of a proof in a form that outlasts its chart, each with its cost there. The goal is last.
type Analysis = Vec<(RelationId, Vec<Datum>, Cost)>;

pub(in crate::parser) fn in_beam(work: &mut Workspace<'_>, input: &Input<'_>, bits: f64) -> Flow<Beamed> {
    let mut beamed = Beamed::default();
    let best = match best_analysis(work, input) {
        Err(Halt::Limit(limit)) => {
            beamed.notes.push(format!(
                "the best analysis is not known, since the search without a beam {}",
                work.machine.describe(limit)
            ));
            vec![]
        }
        best => best?,
    };
    let (arrivals, watched, falls) = Default::default();
    let beam = Beam {
        width: Cost::of_bits(bits),
        words: input.arcs.len(),
        arrivals,
        watched,
        falls,
        has_dropped: false,
    };
    let Followed { beam, note } = follow(work, input, None, Some(beam), &best)?;
    beamed.notes.extend(note);
    let Some(beam) = beam else { return Ok(beamed) };
    let found = cost(&best_proof(work)?);
    let is_lost = work.machine.goal().is_none();
    if best.last().is_some_and(|goal| is_lost || goal.2 < found) {
        beamed.fell_out_at = beam.falls.iter().min().map(|&(_, word)| word).filter(|&word| word > 0);
    }
    beamed.limit = (is_lost && beam.has_dropped)
        .then(|| format!("no analysis stayed in a beam of {bits} bits; --beam widens it"));
    Ok(beamed)
}

/// However little an item weighs, as a condition it may yet allow a better proof than the first. Where
/// that can happen, or is seen to, the chart is closed instead. So it is if anything may gain weight.
/// Returns a note.
pub(in crate::parser) fn best_first(
    work: &mut Workspace<'_>,
    input: &Input<'_>,
    lattice: Option<&Lattice>,
) -> Flow<Option<String>> {
    let mut note = None;
    let must_close = work.parser.labelling.as_ref().is_some_and(|labelling| labelling.must_close)
        || lattice.is_some_and(Lattice::has_negative_cost)
        || Machine::found(follow(work, input, lattice, None, &[]).map(|followed| note = followed.note))?;
    if must_close {
        search(&mut work.machine, &mut work.evaluator, input, Search::All)?;
    }
    Ok(note)
}

/// The beam is to watch the items of `best`.
fn follow(
    work: &mut Workspace<'_>,
    input: &Input<'_>,
    lattice: Option<&Lattice>,
    mut beam: Option<Beam>,
    best: &[(RelationId, Vec<Datum>, Cost)],
) -> Flow<Followed> {
    let scale = work.parser.labelling.as_ref().map_or(Scale::default(), |labelling| labelling.scale(lattice));
    let keeps_ties = !work.parser.options.purpose.is_snapshot();
    let mut agenda = None;
    // Terms are made only once the input is loaded, which may start a new store.
    steer(&mut work.machine, &mut work.evaluator, input, |steered| {
        let agenda = agenda.get_or_insert_with(|| {
            let store = &mut steered.machine.store;
            let rows =
                best.iter().map(|(relation, row, cost)| ((*relation, store.intern_all(row).into()), *cost));
            let beam = beam.take().map(|beam| Beam { watched: rows.collect(), ..beam });
            let (scores, turns, waiting, free) = Default::default();
            Agenda {
                labels: Labels::new(steered.machine, scale),
                beam,
                scores,
                turns,
                waiting,
                free,
                arrived: 0,
                keeps_ties,
                has_met_zero: false,
            }
        });
        agenda.run(steered)
    })?;
    let is_lost = work.machine.goal().is_none();
    Ok(agenda.map_or_else(Followed::default, |agenda| Followed {
        note: (is_lost && agenda.has_met_zero).then(|| LEFT_OUT_ZERO.to_owned()),
        beam: agenda.beam,
    }))
}

/// A chart is closed faster than it is searched, but a transition system may have no end.
fn best_analysis(work: &mut Workspace<'_>, input: &Input<'_>) -> Flow<Analysis> {
    if work.machine.plan.is_transition_system {
        best_first(work, input, None)?;
    } else {
        search(&mut work.machine, &mut work.evaluator, input, Search::All)?;
    }
    let mut analysis: Analysis = vec![];
    for step in best_proof(work)? {
        let row = work.machine.row(step.item).iter().map(|&term| work.machine.store.datum(term)).collect();
        let cost = step.premises.iter().fold(step.cost, |cost, &premise| cost.plus(analysis[premise].2));
        analysis.push((step.item.relation, row, cost));
    }
    Ok(analysis)
}

fn best_proof(work: &mut Workspace<'_>) -> Flow<Proof> {
    let Some(goal) = work.machine.goal() else { return Ok(vec![]) };
    let forest = work.forest(goal, None, &Ways::Merged)?;
    let mut proofs = forest.proofs(&mut work.machine, work.parser.ties())?;
    Ok(proofs.next(&mut work.machine)?.unwrap_or_default())
}
