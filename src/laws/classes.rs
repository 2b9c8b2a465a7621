//! Sorts values into classes, by applying laws until nothing new comes or the budget is spent.

use egg::{
    AstSize, EGraph, ENodeOrVar, Extractor, FlatTerm, Id, Language, Pattern, PatternAst, Searcher, Subst, Var,
};
use rustc_hash::FxHashMap;

use super::symbols::{ALIAS, Node, Symbol, Symbols, fold};
use super::value::Valued;
use crate::request::checkpoint;
use crate::source::Error;
use crate::term::{Datum, deep};

/// The budget counts work and never time, so that an answer repeats. The nodes are those that laws add.
const MOST_NODES: usize = 100_000;
const MOST_ROUNDS: usize = 60;
const MOST_MATCHES: usize = 1_000_000;
const NODE_BYTES: usize = 500;
const MOST_EXPLAINED: usize = 20_000;
/// For the recursions within egg.
const STACK: usize = 64 << 20;
/// The reason of a step that no law made, between two terms with one text.
const SAME_TEXT: &str = "";

/// One direction of a law.
pub(crate) struct Rewrite {
    pub(crate) law: String,
    pub(crate) from: Datum,
    pub(crate) to: Datum,
    /// The variables that its conditions are asked about, if it has any.
    pub(crate) tested: Option<Vec<u32>>,
    pub(crate) is_reversible: bool,
}

/// How far to go.
pub(crate) struct Effort<'e> {
    pub(crate) memory_mb: u64,
    /// Whether [`Classes::chain`] will be asked.
    pub(crate) explains: bool,
    /// Given each value's class so far: whether that answers the question.
    pub(crate) is_enough: &'e dyn Fn(&[usize]) -> bool,
}

/// Says whether the conditions of a rewrite, by its number, hold of these terms.
type Judge<'j> = &'j mut dyn FnMut(usize, &[Datum]) -> Result<bool, Error>;

pub(crate) struct Classes<'r> {
    rewrites: &'r [Rewrite],
    graph: EGraph<Node, ()>,
    symbols: Symbols,
    roots: Vec<Id>,
    /// If not, two classes may yet be one.
    pub(crate) is_settled: bool,
    /// Whether some law had the form of some part of a value.
    pub(crate) has_matched: bool,
}

impl<'r> Classes<'r> {
    pub(crate) fn new(
        values: &[&Valued],
        rewrites: &'r [Rewrite],
        effort: &Effort<'_>,
        judge: Judge<'_>,
    ) -> Result<Self, Error> {
        let graph =
            if effort.explains { EGraph::default().with_explanations_enabled() } else { EGraph::default() };
        let mut classes = Self {
            rewrites,
            graph,
            symbols: Symbols::default(),
            roots: vec![],
            is_settled: false,
            has_matched: false,
        };
        let mut by_text = FxHashMap::default();
        for value in values {
            let root = classes.add(value.term.as_ref().unwrap_or(&Datum::atom(&value.text)), Symbol::Var);
            classes.graph.union_trusted(*by_text.entry(&value.text).or_insert(root), root, SAME_TEXT);
            classes.roots.push(root);
        }
        // Such a side cannot be reached from the other, and two laws may meet only in it.
        for rewrite in rewrites.iter().filter(|rewrite| !rewrite.is_reversible && rewrite.tested.is_none()) {
            classes.add(&rewrite.from, Symbol::Arbitrary);
        }
        let is_saturated = stacker::grow(STACK, || classes.saturate(effort, judge))?;
        let is_one = classes.numbers().iter().all(|&class| class == 0);
        classes.is_settled = is_one || is_saturated && values.iter().all(|value| value.term.is_some());
        Ok(classes)
    }

    fn add(&mut self, datum: &Datum, variable: fn(u32) -> Symbol) -> Id {
        fold(datum, &mut |symbol, parts| match symbol {
            Symbol::Functor(name) if name == ALIAS => {
                self.graph.union_trusted(parts[0], parts[1], SAME_TEXT);
                parts[0]
            }
            Symbol::Var(number) => self.graph.add_uncanonical(self.symbols.node(variable(number), parts)),
            _ => self.graph.add_uncanonical(self.symbols.node(symbol, parts)),
        })
    }

    fn pattern(&mut self, side: &Datum) -> Pattern<Node> {
        let mut tree = PatternAst::default();
        fold(side, &mut |symbol, parts| match symbol {
            Symbol::Var(number) => tree.add(ENodeOrVar::Var(Var::from_u32(number))),
            _ => tree.add(ENodeOrVar::ENode(self.symbols.node(symbol, parts))),
        });
        Pattern::new(tree)
    }

    /// Whether it ended because no law gave anything new.
    fn saturate(&mut self, effort: &Effort<'_>, judge: Judge<'_>) -> Result<bool, Error> {
        let rewrites = self.rewrites;
        let sides: Vec<_> =
            rewrites.iter().map(|own| [self.pattern(&own.from), self.pattern(&own.to)]).collect();
        let room = (effort.memory_mb as usize).saturating_mul(1 << 20) / NODE_BYTES;
        let most_nodes = self.graph.nodes().len() + MOST_NODES.min(room);
        let mut matches_left = MOST_MATCHES;
        self.graph.rebuild();
        for _ in 0..MOST_ROUNDS {
            let before = self.graph.nodes().len();
            let mut has_joined = false;
            for (number, [from, to]) in sides.iter().enumerate() {
                if (effort.is_enough)(&self.numbers()) {
                    return Ok(false);
                }
                let found = from.search_with_limit(&self.graph, matches_left);
                self.has_matched |= !found.is_empty();
                let name = egg::Symbol::from(number.to_string());
                for values in found.into_iter().flat_map(|matches| matches.substs).collect::<Vec<_>>() {
                    checkpoint();
                    matches_left = matches_left.saturating_sub(1);
                    if matches_left == 0 || self.graph.nodes().len() > most_nodes {
                        self.graph.rebuild();
                        return Ok(false);
                    }
                    if self.tested(number, &values).map_or(Ok(true), |terms| judge(number, &terms))? {
                        has_joined |= self.graph.union_instantiations(&from.ast, &to.ast, &values, name).1;
                    }
                }
                self.graph.rebuild();
            }
            if !has_joined && self.graph.nodes().len() == before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A condition sees a label or a word as it is shown, and any other part as it was first met.
    fn tested(&self, rewrite: usize, values: &Subst) -> Option<Vec<Datum>> {
        let term = |&variable: &u32| {
            let class = &self.graph[values[Var::from_u32(variable)]];
            let atom = class.iter().find(|node| matches!(self.symbols.of(node), Symbol::Atom(_)));
            self.datum(
                atom.unwrap_or(self.graph.id_to_node(class.id)),
                &|part| self.graph.id_to_node(part),
                &mut 0,
            )
        };
        Some(self.rewrites[rewrite].tested.as_ref()?.iter().map(term).collect())
    }

    fn datum<'n>(&self, node: &Node, node_of: &impl Fn(Id) -> &'n Node, records: &mut u32) -> Datum {
        let parts = node
            .children()
            .iter()
            .map(|&part| deep(|| self.datum(node_of(part), node_of, records)))
            .collect();
        self.symbols.datum(node, parts, records)
    }

    /// Each value's class. They are numbered in the order of their first values.
    pub(crate) fn numbers(&self) -> Vec<usize> {
        let mut numbers = FxHashMap::default();
        let number = |&root: &Id| {
            let next = numbers.len();
            *numbers.entry(self.graph.find(root)).or_insert(next)
        };
        self.roots.iter().map(number).collect()
    }

    /// Gives a smallest term of a value's class, after its size.
    pub(crate) fn smallest(&self) -> impl Fn(usize) -> (usize, Datum) {
        let extractor = Extractor::new(&self.graph, AstSize);
        move |value| {
            let root = self.roots[value];
            let best = |class| extractor.find_best_node(class);
            (extractor.find_best_cost(root), self.datum(best(root), &best, &mut 0))
        }
    }

    /// The number of symbols in a value's own term.
    pub(crate) fn size(value: &Valued) -> usize {
        let size = |symbol, parts: Vec<Id>| match symbol {
            Symbol::Functor(name) if name == ALIAS => parts[0],
            _ => Id::from(1 + parts.into_iter().map(usize::from).sum::<usize>()),
        };
        value.term.as_ref().map_or(1, |term| fold(term, &mut { size }).into())
    }

    /// The laws that lead from one value to another of its class, each with what it gives. `None` if they are too many.
    pub(crate) fn chain(&mut self, from: usize, to: usize) -> Option<Vec<(&'r str, Datum)>> {
        stacker::grow(STACK, || {
            let mut explanation = self.graph.explain_id_equivalence(self.roots[from], self.roots[to]);
            // Steps are shared in it, so it may be huge when written out.
            let mut todo: Vec<_> = explanation.explanation_trees.iter().collect();
            let terms = std::iter::from_fn(|| {
                todo.pop().inspect(|term| todo.extend(term.child_proofs.iter().flatten()))
            });
            (terms.take(MOST_EXPLAINED).count() < MOST_EXPLAINED).then_some(())?;
            let step = |term: &FlatTerm<Node>| {
                let rewrite: usize = reason(term)?.as_str().parse().ok()?;
                Some((self.rewrites[rewrite].law.as_str(), self.flat_datum(term, &mut 0)))
            };
            Some(explanation.make_flat_explanation().iter().filter_map(step).collect())
        })
    }

    fn flat_datum(&self, term: &FlatTerm<Node>, records: &mut u32) -> Datum {
        let parts = term.children.iter().map(|part| self.flat_datum(part, records)).collect();
        self.symbols.datum(&term.node, parts, records)
    }
}

fn reason(term: &FlatTerm<Node>) -> Option<egg::Symbol> {
    term.forward_rule.or(term.backward_rule).or_else(|| term.children.iter().find_map(reason))
}
