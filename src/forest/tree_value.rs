//! Reads the value of a tree template as a tree.

use rustc_hash::FxHashMap;

use super::dependencies::{Arc, Token};
use super::proofs::Proof;
use super::tree::SEMANTICS;
use super::{Printer, Tree};
use crate::engine::{Flow, Machine};
use crate::term::{Datum, Term, Value};

/// Stands for daughters that are not known yet.
const HOLE: &str = "…";

/// A node's label, its daughters unless it is a word, and its marks.
fn parts(machine: &mut Machine<'_>, value: Value) -> (Value, Option<Value>, Option<Value>) {
    let [node, leaf] = ["node", "leaf"].map(|name| machine.store.atom(name));
    let (store, part) = (&machine.store, |term| Value::new(term, value.frame));
    match (store.is_structure(value.term).then(|| store.functor(value.term)), store.args(value.term)) {
        (Some(functor), &[label, daughters]) if functor == node => (part(label), Some(part(daughters)), None),
        (Some(functor), &[label, daughters, marks]) if functor == node => {
            (part(label), Some(part(daughters)), Some(part(marks)))
        }
        (Some(functor), &[word, marks]) if functor == leaf => (part(word), None, Some(part(marks))),
        _ => (value, None, None),
    }
}

/// The tree of a list of `dependency(Head, Relation, Dependent)`, if the value is one.
fn read_dependencies(machine: &mut Machine<'_>, value: Value) -> Flow<Option<Tree>> {
    let dependency = machine.store.atom("dependency");
    let (mut arcs, mut rest, mut text_bytes) = (Vec::<Arc>::new(), machine.walk(value), 0);
    while let Some(&[first, others]) = machine.store.unpack(rest.term, Term::CONS, 2) {
        let arc = machine.walk(Value::new(first, rest.frame));
        let Some(&[head, relation, word]) = machine.store.unpack(arc.term, dependency, 3) else {
            return Ok(None);
        };
        let [head, relation, word] =
            [head, relation, word].map(|part| machine.walk(Value::new(part, arc.frame)));
        let is_root = head.term.as_small_int() == Some(0);
        let head = token(machine, head)?;
        let Some(word) = token(machine, word)?.filter(|_| is_root || head.is_some()) else { return Ok(None) };
        let relation = Printer::text(machine, relation)?;
        text_bytes += relation.len() + word.1.len();
        arcs.push((head, relation, word));
        machine.check_size(arcs.len() as u64)?;
        machine.check_text(text_bytes)?;
        rest = machine.walk(Value::new(others, rest.frame));
    }
    Ok(if rest.term == Term::NIL && !arcs.is_empty() { Tree::of_arcs(&arcs) } else { None })
}

/// Reads `Number : Word`.
fn token(machine: &mut Machine<'_>, value: Value) -> Flow<Option<Token>> {
    let colon = machine.store.atom(":");
    let Some(&[number, word]) = machine.store.unpack(value.term, colon, 2) else { return Ok(None) };
    let Some(number) = machine.walk(Value::new(number, value.frame)).term.as_small_int() else {
        return Ok(None);
    };
    Ok(Some((number, Printer::text(machine, Value::new(word, value.frame))?)))
}

pub(crate) fn read_tree(machine: &mut Machine<'_>, root: Value, keeps_terms: bool) -> Flow<Tree> {
    if let Some(tree) = read_dependencies(machine, root)? {
        return Ok(tree);
    }
    let [from, to, caption] = ["from", "to", "caption"].map(|name| machine.store.atom(name));
    let (mut tree, mut todo, mut ends) = (Tree::default(), vec![(None, root)], [vec![], vec![]]);
    let mut text_bytes = 0;
    while let Some((parent, value)) = todo.pop() {
        machine.check_size((tree.nodes.len() + todo.len()) as u64)?;
        let value = machine.walk(value);
        let (term, daughters, marks) = parts(machine, value);
        let label = if value.term.is_var() { HOLE.to_owned() } else { Printer::text(machine, term)? };
        machine.bindings.steps += label.len() as u64;
        machine.tick()?;
        text_bytes += label.len();
        machine.check_text(text_bytes)?;
        let node = tree.push(parent, label, daughters.is_none());
        if keeps_terms && !machine.walk(term).term.is_atom() {
            let is_plain_word = daughters.is_none()
                && machine.store.is_structure(machine.walk(term).term)
                && !Printer::is_shown(machine, term)?;
            tree.nodes[node].term = datum(machine, term).map(|term| (term, !is_plain_word));
        }
        if let Some(daughters) = daughters {
            let (daughters, end) = machine.bindings.elements(&machine.store, daughters);
            todo.extend(
                daughters
                    .into_iter()
                    .chain((end.term != Term::NIL).then_some(end))
                    .rev()
                    .map(|daughter| (Some(node), daughter)),
            );
        }
        for mark in marks.map(|marks| machine.bindings.elements(&machine.store, marks).0).unwrap_or_default()
        {
            let mark = machine.walk(mark);
            tree.nodes[node]
                .marks
                .extend(mark.term.is_atom().then(|| machine.store.name(mark.term).to_owned()));
            if let Some(&[name, value]) = machine.store.unpack(mark.term, caption, 2) {
                let mut text = |part| Printer::text(machine, Value::new(part, mark.frame));
                let caption = (text(name)?, text(value)?);
                if keeps_terms && caption.0 == SEMANTICS && tree.meaning_text().is_none() {
                    tree.meaning = datum(machine, Value::new(value, mark.frame));
                }
                tree.captions.push(caption);
            }
            for (functor, ends) in [from, to].into_iter().zip(&mut ends) {
                ends.extend(
                    machine
                        .store
                        .unpack(mark.term, functor, 1)
                        .map(|id| (Value::new(id[0], mark.frame), node)),
                );
            }
        }
    }
    tree.arrows = arrows(machine, &ends)?;
    Ok(tree)
}

/// `None` if it is a variable, or too large to be gone through by recursion.
fn datum(machine: &mut Machine<'_>, value: Value) -> Option<Datum> {
    const MOST_SYMBOLS: u32 = 5000;
    let term = machine.snapshot(value);
    (!term.is_var() && machine.store.size(term) <= MOST_SYMBOLS).then(|| machine.store.datum(term))
}

/// Joins each source to the targets that have its identifier.
fn arrows(
    machine: &mut Machine<'_>,
    [sources, targets]: &[Vec<(Value, usize)>; 2],
) -> Flow<Vec<(usize, usize)>> {
    let ids =
        machine.bindings.snapshot_all(&mut machine.store, sources.iter().chain(targets).map(|end| end.0));
    let (mut by_id, mut arrows) = (FxHashMap::<Term, Vec<usize>>::default(), vec![]);
    for (&id, &(_, target)) in ids[sources.len()..].iter().zip(targets) {
        by_id.entry(id).or_default().push(target);
    }
    for (id, &(_, source)) in ids.iter().zip(sources) {
        arrows.extend(by_id.get(id).into_iter().flatten().map(|&target| (source, target)));
        machine.check_size(arrows.len() as u64)?;
    }
    Ok(arrows)
}

impl Tree {
    /// The outermost nodes in a value that is still on its way to being a tree.
    pub(crate) fn fragments(machine: &mut Machine<'_>, value: Value) -> Flow<Vec<Self>> {
        if let Some(tree) = read_dependencies(machine, value)? {
            return Ok(vec![tree]);
        }
        let (mut trees, mut todo) = (vec![], vec![value]);
        while let Some(value) = todo.pop() {
            machine.tick()?;
            let value = machine.walk(value);
            if parts(machine, value).1.is_some() {
                trees.push(read_tree(machine, value, false)?);
            } else if machine.store.is_structure(value.term) {
                todo.extend(
                    machine.store.args(value.term).iter().rev().map(|&part| Value::new(part, value.frame)),
                );
            }
        }
        Ok(trees)
    }
}

/// For a system without templates: each item over its premises.
pub(crate) fn proof_as_tree(machine: &mut Machine<'_>, proof: &Proof, root: usize) -> Flow<Tree> {
    let (mut tree, mut todo) = (Tree::default(), vec![(None, root)]);
    let mut text_bytes = 0;
    while let Some((parent, step)) = todo.pop() {
        let label = Printer::item(machine, proof[step].item)?;
        text_bytes += label.len();
        machine.check_text(text_bytes)?;
        let node = tree.push(parent, label, false);
        todo.extend(proof[step].premises.iter().rev().map(|&premise| (Some(node), premise)));
    }
    Ok(tree)
}
