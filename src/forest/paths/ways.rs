//! Which inferences that look alike on a loop are one inference on a sentence, and which are two.

use rustc_hash::FxHashMap;

use super::covering::Flaw;
use super::lifts::Lifts;
use crate::engine::{Flow, Halt, Machine};
use crate::graph::{Components, Implications};
use crate::lang::Marks;
use crate::term::{Datum, Store, Term, deep};

/// A rule, with the route that it takes, the words that it reads and what it weighs. It means the same in any store.
type Way = (usize, Datum);

/// Of two logged inferences with one conclusion and name, the same premises and the same arcs.
#[derive(Clone, Default)]
pub(crate) enum Ways {
    /// They are one, as on a sentence.
    #[default]
    Merged,
    /// They are two if they log anything differently.
    Apart,
    /// They are two if their ways have different numbers.
    Numbered(FxHashMap<Way, usize>),
}

impl Ways {
    /// Each comes as its rule and its name.
    pub(crate) fn keep_apart(&self, store: &Store, marks: Marks, both: [(usize, Term); 2]) -> bool {
        match self {
            Self::Merged => false,
            Self::Apart => both[0] != both[1],
            Self::Numbered(numbers) => {
                let [own, other] = both.map(|(rule, name)| numbers.get(&way(store, marks, rule, name)));
                own != other
            }
        }
    }
}

fn way(store: &Store, marks: Marks, rule: usize, name: Term) -> Way {
    (rule, without_states(store, marks, store.logged_in(name)))
}

fn without_states(store: &Store, marks: Marks, part: Term) -> Datum {
    match (part.is_compound().then(|| store.functor(part)), store.args(part)) {
        (Some(mark), &[_, word, _]) if mark == marks.arc => store.datum(word),
        (Some(mark), _) if mark == marks.end => Datum::list([]),
        (Some(Term::TUPLE), parts) => {
            Datum::list(parts.iter().map(|&part| deep(|| without_states(store, marks, part))))
        }
        _ => store.datum(part),
    }
}

impl Lifts {
    /// Fails unless each proof on the single automaton, with inferences told apart by the result, is one
    /// proof of one path.
    pub(crate) fn ways(&self, machine: &mut Machine<'_>) -> Flow<Ways> {
        let mut flow = Ok(());
        let covered = self.cover(|| {
            flow = flow.and_then(|()| machine.tick());
            flow.is_ok()
        });
        flow?;
        let is_crossed = covered.map_err(|(class, flaw)| self.refusal(machine, class, flaw))?;
        let marks = Marks::new(&mut machine.store);
        let way_of =
            |class: usize| way(&machine.store, marks, self.classes[class].rule, self.classes[class].name);
        let numbers = numbered(
            self.rivals.iter().flatten().map(|&class| [class, self.standing_for[class]].map(way_of)),
        );
        let is_wordless = self.wordless();
        let pairs = self.rivals.iter().flat_map(|group| {
            let widest = group.iter().copied().filter(|&class| self.standing_for[class] == class);
            widest.clone().flat_map(move |one| {
                widest.clone().filter(move |&other| one < other).map(move |other| [one, other])
            })
        });
        let is_blurred = |&[one, other]: &[usize; 2]| {
            numbers[&way_of(one)] == numbers[&way_of(other)]
                || !self.never_coincide([one, other], &is_crossed, &is_wordless)
        };
        match { pairs }.find(is_blurred) {
            Some([_, class]) => Err(self.refusal(machine, class, Flaw::Blur)),
            None if numbers.is_empty() => Ok(Ways::Merged),
            None => Ok(Ways::Numbered(numbers)),
        }
    }

    /// Whether each kind has a proof that reads no word.
    fn wordless(&self) -> Vec<bool> {
        let mut is_wordless = Implications::among(self.kinds.len());
        for (class, _) in
            self.classes.iter().zip(&self.members).filter(|(_, lifts)| lifts[0].read.arcs.is_empty())
        {
            is_wordless.add(class.head as usize, class.premises.iter().map(|&kind| kind as usize));
        }
        is_wordless.solve()
    }

    /// Whether some part is sure to have a word, and the two have no inference in common with a crossing there.
    fn never_coincide(&self, [one, other]: [usize; 2], is_crossed: &[bool], is_wordless: &[bool]) -> bool {
        let (own, others) = (self.inferences(one), self.inferences(other));
        let common = || own.intersection(&others);
        let premises = &self.classes[one].premises;
        let differ_in_premise = |at: usize| {
            !is_wordless[premises[at] as usize]
                && common().all(|(_, _, nodes, _)| !is_crossed[nodes[at] as usize])
        };
        let differ_in_word = |word: Term| {
            common().all(|(.., read)| read.arcs.iter().all(|arc| arc.word != word || !arc.crosses()))
        };
        (0..premises.len()).any(differ_in_premise)
            || self.members[one][0].read.arcs.iter().any(|arc| differ_in_word(arc.word))
    }

    fn refusal(&self, machine: &mut Machine<'_>, class: usize, flaw: Flaw) -> Halt {
        let (fault, remedy) = match flaw {
            Flaw::Knot => (
                "needs two positions to be the same, and on a loop words may lie between them",
                "for an empty span, derive an item of its own from `position(I)`, and ask for that",
            ),
            Flaw::Blur => (
                "makes inferences that differ only in their positions, and so cannot be told apart there",
                "put the order of its premises in its name, and tie each position to a word or a premise",
            ),
        };
        let program = &machine.plan.program;
        let rule = self.classes[class].rule;
        machine
            .fail_with(program.not_for_automata(rule, &program.rules[rule].clause.place, fault).help(remedy))
    }
}

/// The same number for the two ways of each pair, and else different ones.
fn numbered(pairs: impl Iterator<Item = [Way; 2]>) -> FxHashMap<Way, usize> {
    let mut nodes = FxHashMap::default();
    let mut graph: Vec<Vec<u32>> = vec![vec![]];
    for pair in pairs {
        let [one, other] = pair.map(|way| {
            let next = nodes.len() as u32 + 1;
            *nodes.entry(way).or_insert(next)
        });
        graph.resize(nodes.len() + 1, vec![]);
        graph[0].push(one);
        graph[one as usize].push(other);
        graph[other as usize].push(one);
    }
    let mut numbers = vec![0; graph.len()];
    for (number, members) in Components::new(&graph).each().enumerate() {
        members.iter().for_each(|&node| numbers[node as usize] = number);
    }
    nodes.into_iter().map(|(way, node)| (way, numbers[node as usize])).collect()
}
