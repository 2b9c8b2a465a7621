//! A system with its names resolved, its terms interned and its expressions spelled out as goals.

use std::collections::BTreeMap;
use std::ops::Range;

use super::syntax::Alternative;
use super::{Aggregate, Builtin, Piece, Search, Supplement};
use crate::source::{Error, Source};
use crate::term::{Datum, Restriction, Store, Term};

pub(crate) type RelationId = usize;

/// The relations that every program starts with, in the order of their numbers.
pub(super) const STANDARD: [(&str, usize, Origin); 7] = [
    ("word", 3, Origin::Input),
    ("length", 1, Origin::Input),
    ("position", 1, Origin::Input),
    ("proved", 1, Origin::Proof),
    ("proof_step", 3, Origin::Proof),
    ("proof_tree", 1, Origin::Proof),
    ("goal", 0, Origin::Item),
];
pub(crate) const WORD: RelationId = 0;
pub(crate) const LENGTH: RelationId = 1;
pub(crate) const POSITION: RelationId = 2;
pub(crate) const PROVED: RelationId = 3;
pub(crate) const PROOF_STEP: RelationId = 4;
pub(crate) const PROOF_TREE: RelationId = 5;
/// Has one row, without arguments, whose premises are the goal items.
pub(crate) const GOAL: RelationId = 6;

/// Columns are tracked in the bits of a `u64`.
pub(crate) const MAX_ARITY: usize = 63;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) file: usize,
    pub(crate) span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Input,
    Proof,
    Grammar {
        optional: bool,
    },
    Parameter,
    Item,
    /// Declared to be a table.
    Table,
    Helper,
}

#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub(crate) name: String,
    pub(crate) arity: usize,
    pub(crate) origin: Origin,
    pub(crate) place: Place,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) at: Option<usize>,
    pub(crate) restrictions: Vec<(usize, Restriction)>,
    pub(crate) subsume: bool,
    /// Whether the table only spares work, so that the words it looks at do not count as read.
    pub(crate) prunes: bool,
    /// Set on a helper that must not become a table.
    pub(crate) is_on_demand: bool,
    /// A parameter's values, the default first.
    pub(crate) values: Vec<Term>,
    /// Set on an `input`.
    pub(crate) supply: Option<Box<Supply>>,
}

/// How a sentence's facts are taken.
#[derive(Clone, Debug, Default)]
pub(crate) struct Supply {
    /// The columns that hold positions.
    pub(crate) positions: u64,
    /// The column in which an atom is read as the grammar writes a category. It may hold variables.
    pub(crate) category: Option<usize>,
    /// By column. A fact has all of these arguments, or none.
    pub(crate) defaults: Vec<Option<Datum>>,
    /// Whether anything but an explanation reads it.
    pub(crate) is_used: bool,
}

impl Relation {
    pub(crate) fn new(name: &str, arity: usize, origin: Origin, place: Place) -> Self {
        let name = name.to_owned();
        Self {
            name,
            arity,
            origin,
            place,
            clauses: vec![],
            at: None,
            restrictions: vec![],
            subsume: false,
            prunes: false,
            is_on_demand: false,
            values: vec![],
            supply: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub(crate) kind: GoalKind,
    /// For an aggregate: the result, and what is collected.
    pub(crate) args: Vec<Term>,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum GoalKind {
    Premise(RelationId),
    Call(RelationId),
    /// The call of `append` that `++` stands for.
    Append(RelationId),
    Builtin(Builtin),
    Not(Vec<Goal>),
    Or(Vec<Vec<Goal>>),
    Aggregate(Aggregate, Vec<Goal>),
}

impl Goal {
    pub(crate) fn relation(&self) -> Option<RelationId> {
        match self.kind {
            GoalKind::Premise(relation) | GoalKind::Call(relation) | GoalKind::Append(relation) => {
                Some(relation)
            }
            _ => None,
        }
    }

    pub(crate) fn is_premise(&self) -> bool {
        matches!(self.kind, GoalKind::Premise(_))
    }

    pub(crate) fn bodies(&self) -> &[Vec<Goal>] {
        match &self.kind {
            GoalKind::Not(body) | GoalKind::Aggregate(_, body) => std::slice::from_ref(body),
            GoalKind::Or(branches) => branches,
            _ => &[],
        }
    }

    pub(crate) fn bodies_mut(&mut self) -> &mut [Vec<Goal>] {
        match &mut self.kind {
            GoalKind::Not(body) | GoalKind::Aggregate(_, body) => std::slice::from_mut(body),
            GoalKind::Or(branches) => branches,
            _ => &mut [],
        }
    }

    /// This goal and all those inside it, each with whether a `not` or an aggregate encloses it.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = (&Goal, bool)> {
        // Most goals have none inside, and then nothing is allocated.
        let mut first = Some((self, false));
        let mut todo = vec![];
        std::iter::from_fn(move || {
            let (goal, enclosed) = first.take().or_else(|| todo.pop())?;
            let encloses = enclosed || !matches!(goal.kind, GoalKind::Or(_));
            todo.extend(goal.bodies().iter().flatten().rev().map(|inner| (inner, encloses)));
            Some((goal, enclosed))
        })
    }
}

/// Terms with the conditions on them. What the head means is up to the statement.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clause {
    pub(crate) head: Vec<Term>,
    pub(crate) body: Vec<Goal>,
    /// By number; a variable that the author did not write has an empty name.
    pub(crate) names: Vec<String>,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: Term,
    pub(crate) relation: RelationId,
    /// The premises come first in the body.
    pub(crate) clause: Clause,
    pub(crate) tree: Option<TreeTemplate>,
    /// An inference weighs their product.
    pub(crate) factors: Vec<Factor>,
    /// If it replaces rules: whether one of those had factors.
    pub(crate) replaces_factors: Option<bool>,
    pub(crate) figure: RuleFigure,
}

/// A weight or, with a context, a choice. It shares the variables of its rule.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub(crate) value: Term,
    pub(crate) context: Option<Term>,
    pub(crate) body: Vec<Goal>,
    /// Whether it is left out where its conditions fail.
    pub(crate) is_optional: bool,
    pub(crate) place: Place,
}

/// It shares the variables of its rule.
#[derive(Clone, Debug)]
pub(crate) struct TreeTemplate {
    pub(crate) value: Term,
    pub(crate) body: Vec<Goal>,
    /// The variable `$n` of each premise.
    pub(crate) premises: Vec<Term>,
}

/// A rule's name and conclusion as they are written.
#[derive(Clone, Debug)]
pub(crate) struct RuleFigure {
    pub(crate) name: String,
    /// Empty for a goal.
    pub(crate) conclusion: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preference {
    /// The head lists patterns, the preferred first.
    Chain,
    /// The head is a pattern and its key.
    Key { greatest: bool },
}

/// What the solutions of a clause are for, and what its head holds.
#[derive(Clone, Debug)]
pub(crate) enum Remark {
    /// The item.
    Attempt(RelationId),
    /// The number of a step, or nothing.
    Explain(Vec<Piece>),
    /// A `warn`, or a `refuse` that names its fact. The fact, frozen before the conditions could
    /// bind it; then perhaps the slip, and the list of what may be meant.
    Fault { refuses: bool, relation: RelationId, message: Vec<Piece> },
}

#[derive(Clone, Debug)]
pub(crate) struct Law {
    pub(crate) name: String,
    /// Each side that can be matched and says what the other is, and then that other.
    pub(crate) directions: Vec<[Term; 2]>,
    /// Its conditions, among the program's questions.
    pub(crate) question: Option<usize>,
}

/// Conditions on the grammar alone, which are asked from outside. The first terms of the head are given.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub(crate) clause: Clause,
    pub(crate) given: usize,
}

impl Question {
    pub(crate) fn given(&self) -> &[Term] {
        &self.clause.head[..self.given]
    }
}

/// All the statements of a program. Those with one name, or for one relation, are alternatives.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    pub(super) named: BTreeMap<String, Vec<Alternative>>,
    pub(super) facts: Vec<Alternative>,
    /// For the facts of a sentence.
    pub(super) inputs: Vec<Alternative>,
    pub(super) built_in: Vec<&'static str>,
}

#[derive(Clone, Default)]
pub(crate) struct Program {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) is_system: bool,
    pub(crate) store: Store,
    /// The prelude first, the main file last.
    pub(crate) sources: Vec<Source>,
    pub(crate) relations: Vec<Relation>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) search: Option<Search>,
    /// In these three, a file's statements come before those of the files it imports.
    pub(crate) shows: Vec<(Clause, Vec<Piece>)>,
    pub(crate) preferences: Vec<(Clause, Preference)>,
    /// Each head is a name and a value.
    pub(crate) reports: Vec<Clause>,
    pub(crate) remarks: Vec<(Clause, Remark)>,
    pub(crate) shapes: Shapes,
    pub(crate) supplement: Option<Supplement>,
    pub(crate) vocabulary: Vec<Clause>,
    pub(crate) refusals: Vec<(Clause, Vec<Piece>)>,
    /// Those that look at a sentence's facts.
    pub(crate) fact_refusals: Vec<(Clause, Vec<Piece>)>,
    /// The `limit` statements.
    pub(crate) cutoffs: Vec<(Clause, Vec<Piece>)>,
    pub(crate) laws: Vec<Law>,
    pub(crate) questions: Vec<Question>,
}

impl Program {
    pub(crate) fn error(&self, place: &Place, message: impl Into<String>) -> Error {
        self.sources[place.file].error(place.span.clone(), message)
    }

    pub(crate) fn has_choices(&self) -> bool {
        self.rules.iter().flat_map(|rule| &rule.factors).any(|factor| factor.context.is_some())
    }

    /// Lets a relation be asked, with so many of its arguments given. False if there is none of that name.
    pub(crate) fn add_question(&mut self, name: &str, arity: usize, given: usize) -> bool {
        let Some(id) = self.relations.iter().rposition(|own| own.name == name && own.arity == arity) else {
            return false;
        };
        let place = self.relations[id].place.clone();
        let head: Vec<_> = (0..arity as u32).map(Term::var).collect();
        let body = vec![Goal { kind: GoalKind::Call(id), args: head.clone(), place: place.clone() }];
        self.questions.push(Question {
            clause: Clause { head, body, names: vec![String::new(); arity], place },
            given,
        });
        true
    }

    /// Its relations and their clauses, with no rule and no statement that asks about them.
    pub(crate) fn helpers_alone(&self) -> Self {
        let Self { name, store, sources, relations, .. } = self.clone();
        Self { name, store, sources, relations, ..Self::default() }
    }

    /// The clauses of the rules and then of the helpers, each with the relation that it concludes.
    pub(crate) fn clauses(&self) -> impl Iterator<Item = (RelationId, &Clause)> {
        let rules = self.rules.iter().map(|rule| (rule.relation, &rule.clause));
        let helpers = self.relations.iter().enumerate();
        rules.chain(helpers.flat_map(|(id, helper)| helper.clauses.iter().map(move |clause| (id, clause))))
    }

    /// What is written at a place, on one line.
    pub(crate) fn written(&self, place: &Place) -> String {
        let lines = self.sources[place.file].text[place.span.clone()].lines();
        lines.map(str::trim).collect::<Vec<_>>().join(" ")
    }
}
