//! Reads what an inference weighs, and which arcs it reads, off the name that it logged.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Arc, Printer, Read, Ways};
use crate::engine::{Flow, Halt, Item, Logged, Machine};
use crate::grammar::Lattice;
use crate::lang::{Marks, written};
use crate::plan::VariantId;
use crate::term::{Term, Weight, deep};
use crate::weights::Wide;

/// The weights of choices, by context and choice. The terms are in the store that every machine starts from.
#[derive(Default)]
pub(crate) struct ChoiceWeights {
    pub(crate) listed: FxHashMap<(Term, Term), f64>,
    pub(crate) otherwise: Option<f64>,
}

/// Where weights come from.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scale<'s> {
    /// With none, choices are only recorded.
    pub(crate) choices: Option<&'s ChoiceWeights>,
    pub(crate) lattice: Option<&'s Lattice>,
    /// With none, inferences are told apart as on a sentence.
    pub(crate) ways: Option<&'s Ways>,
}

#[derive(Clone)]
pub(crate) struct Label {
    /// The product of its weights, with those of its choices if the scale has any.
    pub(crate) weight: Wide,
    /// What the lattice gives its arcs.
    pub(crate) input_weight: Wide,
    /// Its contexts and choices.
    pub(crate) choices: Vec<(Term, Term)>,
    pub(crate) read: Read,
    /// Equal for labels that read the same, and 0 for those that read nothing.
    pub(super) reading: u32,
}

impl Label {
    fn new() -> Self {
        Self {
            weight: Wide::one(),
            input_weight: Wide::one(),
            choices: vec![],
            read: Read::default(),
            reading: 0,
        }
    }
}

/// Numbers labels as their names are met. Label 0 is that of every plain name.
pub(crate) struct Labels<'s> {
    scale: Scale<'s>,
    marks: Marks,
    pub(crate) all: Vec<Label>,
    /// A name has several where the lattice has several ways to read its arcs.
    by_name: FxHashMap<Term, Range<u32>>,
    readings: FxHashMap<Read, u32>,
}

impl<'s> Labels<'s> {
    pub(crate) fn new(machine: &mut Machine<'_>, scale: Scale<'s>) -> Self {
        let (marks, all) = (Marks::new(&mut machine.store), vec![Label::new()]);
        Self {
            scale,
            marks,
            all,
            by_name: FxHashMap::default(),
            readings: [(Read::default(), 0)].into_iter().collect(),
        }
    }

    #[inline]
    pub(crate) fn of(
        &mut self,
        machine: &mut Machine<'_>,
        name: Term,
        variant: VariantId,
    ) -> Flow<Range<u32>> {
        let Some(&[_, parts]) = machine.store.unpack(name, Term::LABELLED, 2) else { return Ok(0..1) };
        if let Some(known) = self.by_name.get(&name) {
            return Ok(known.clone());
        }
        let added = self.add(machine, [name, parts], machine.plan.variants[variant].rule.unwrap_or(0))?;
        self.by_name.insert(name, added.clone());
        Ok(added)
    }

    fn add(&mut self, machine: &mut Machine<'_>, [name, parts]: [Term; 2], rule: usize) -> Flow<Range<u32>> {
        let mut label = Label { read: Read::of(&machine.store, self.marks, name), ..Label::new() };
        self.take_in(machine, &mut label, parts).map_err(|(cause, remedy)| {
            let rule = &machine.plan.program.rules[rule];
            let place = rule.factors.first().map_or(&rule.clause.place, |factor| &factor.place);
            machine.fail(place, format!("in rule `{}`, {cause}", rule.figure.name), &remedy)
        })?;
        if label.read != Read::default() {
            let next = self.readings.len() as u32;
            label.reading = *self.readings.entry(label.read.sorted()).or_insert(next);
        }
        let (first, mut ways) = (self.all.len() as u32, vec![0.0]);
        if let Some(lattice) = self.scale.lattice {
            let key = |arc: &Arc| (arc.from, machine.store.name(arc.word).to_owned(), arc.to);
            let arcs = label.read.arcs.iter().filter_map(|arc| lattice.arcs.get(&key(arc)));
            let all: Vec<_> =
                arcs.chain(label.read.ends.iter().filter_map(|end| lattice.finals.get(end))).collect();
            for weights in all {
                machine.hold(ways.len().saturating_mul(weights.len()).saturating_mul(size_of::<Label>()))?;
                ways = ways.iter().flat_map(|way| weights.iter().map(move |bits| way + bits)).collect();
            }
        }
        machine.hold(2 * size_of::<Label>())?;
        let copies = std::iter::repeat_n(label, ways.len()).zip(ways);
        self.all.extend(copies.map(|(label, bits)| Label { input_weight: Wide::from_log2(bits), ..label }));
        Ok(first..self.all.len() as u32)
    }

    /// A fault is a cause and a remedy.
    fn take_in(&self, machine: &Machine<'_>, label: &mut Label, part: Term) -> Result<(), (String, String)> {
        let (store, marks) = (&machine.store, self.marks);
        let text = |term| written(&store.datum(term)).unwrap_or_else(|| "a term with a variable".to_owned());
        match (part.is_compound().then(|| store.functor(part)), store.args(part)) {
            (Some(mark), &[value]) if mark == marks.weight => {
                let weight = store.as_wide_weight(value).map_err(|fault| {
                    let (cause, remedy) = fault.of_weight();
                    let is_whole = value.is_atom() || store.as_number(value).is_some();
                    let value = text(value);
                    let sought = if is_whole { &value } else { "its parts" };
                    let source =
                        format!("it may come from the grammar, so look for {sought} among its facts");
                    (format!("the weight is {value}: {cause}"), format!("{source}; {remedy}"))
                })?;
                label.weight = label.weight.times_as_written(match weight {
                    Weight::Plain(weight) => Wide::new(weight),
                    Weight::Log2(bits) => Wide::from_log2(bits),
                });
            }
            (Some(mark), &[context, choice]) if mark == marks.choice => {
                let listed =
                    self.scale.choices.and_then(|weights| weights.listed.get(&(context, choice)).copied());
                if listed.is_none()
                    && [context, choice].iter().any(|&term| written(&store.datum(term)).is_none())
                {
                    return Err((
                        "the choice or its context holds a variable".into(),
                        "name only what is known: an atom, or a term without variables".into(),
                    ));
                }
                label.choices.push((context, choice));
                match self.scale.choices.map(|weights| listed.or(weights.otherwise)) {
                    None => {}
                    Some(Some(weight)) => label.weight = label.weight.times_as_written(Wide::new(weight)),
                    Some(None) => {
                        let cause =
                            format!("the choice {} given {} has no weight", text(choice), text(context));
                        return Err((
                            cause,
                            "add its `probability(Context, Choice, P)` to the grammar or the weights file"
                                .into(),
                        ));
                    }
                }
            }
            (Some(mark), &[Term::NIL]) if mark == marks.perhaps => {}
            (Some(mark), &[answers]) if mark == marks.answers || mark == marks.perhaps => {
                match store.elements(answers).collect::<Vec<_>>()[..] {
                    [only] => self.take_in(machine, label, only)?,
                    [] => {
                        return Err((
                            "the weight is missing: its conditions fail for some inference".into(),
                            "make them hold for every inference of the rule".into(),
                        ));
                    }
                    [a, b, ..] => {
                        let [a, b] = [a, b].map(|answer| {
                            store
                                .args(answer)
                                .iter()
                                .rev()
                                .map(|&arg| text(arg))
                                .collect::<Vec<_>>()
                                .join(" given ")
                        });
                        return Err((
                            format!("one inference gets both {a} and {b}"),
                            "the conditions of a weight or a choice must give one answer; see whether two of the grammar's facts apply".into(),
                        ));
                    }
                }
            }
            (_, parts) => parts.iter().try_for_each(|&part| deep(|| self.take_in(machine, label, part)))?,
        }
        Ok(())
    }

    /// Whether two logged inferences that would be one on a sentence are two on this automaton.
    pub(super) fn keep_apart(&self, machine: &Machine<'_>, both: [Logged; 2]) -> bool {
        let named = |logged| {
            let inference = machine.inference(logged);
            (machine.plan.variants[inference.variant].rule.unwrap_or(0), inference.name)
        };
        self.scale.ways.is_some_and(|ways| ways.keep_apart(&machine.store, self.marks, both.map(named)))
    }

    /// Whether two labels make the same choices and weigh the same.
    pub(crate) fn agree(&self, one: u32, other: u32) -> bool {
        let [a, b] = [one, other].map(|label| &self.all[label as usize]);
        let times = |label: &Label, choice| label.choices.iter().filter(|&own| own == choice).count();
        a.choices.iter().chain(&b.choices).all(|choice| times(a, choice) == times(b, choice))
            && weigh_alike(a, b)
    }

    /// Two ways to make one inference, each as its place in the log and its label, must agree.
    pub(super) fn check_agreement(
        &self,
        machine: &mut Machine<'_>,
        item: Item,
        ways: [(Logged, u32); 2],
    ) -> Flow {
        if self.agree(ways[0].1, ways[1].1) {
            return Ok(());
        }
        Err(self.disagreement(machine, item, ways).unwrap_or_else(|halt| halt))
    }

    fn disagreement(&self, machine: &mut Machine<'_>, item: Item, ways: [(Logged, u32); 2]) -> Flow<Halt> {
        let (plan, conclusion) = (machine.plan, Printer::item(machine, item)?);
        let rules = ways.map(|(logged, _)| {
            &plan.program.rules[plan.variants[machine.inference(logged).variant].rule.unwrap_or(0)]
        });
        let [first, second] = [0, 1].map(|at| {
            let (label, place) = (&self.all[ways[at].1 as usize], &rules[at].clause.place);
            let (source, text) = (&plan.program.sources[place.file], |term| {
                written(&machine.store.datum(term)).unwrap_or_default()
            });
            let choices = label
                .choices
                .iter()
                .map(|&(context, choice)| format!("{} given {}", text(choice), text(context)));
            let choices = match (choices.collect::<Vec<_>>().join(" × "), self.scale.choices) {
                (none, _) if none.is_empty() => none,
                (choices, None) => format!(" × {choices}"),
                (choices, Some(_)) => format!(" for the choice {choices}"),
            };
            let line = source.line_of(place.span.start);
            let weight = label.weight.value();
            format!("{weight}{choices} by rule `{}` ({}:{line})", rules[at].figure.name, source.name)
        });
        let remedy = match machine.inference(ways[0].0).premises().len() {
            0 => "an axiom counts once, so every way to it needs the same weight",
            _ => "to count both, put what differs in the rule's name",
        };
        let [a, b] = ways.map(|(_, label)| self.all[label as usize].weight.value());
        let remedy = match std::ptr::eq(rules[0], rules[1]) && a != b {
            true => &format!(
                "{a} and {b} may come from two of the grammar's facts that both apply, perhaps through a variable: keep one. In the rules, {remedy}"
            ),
            false => remedy,
        };
        Ok(machine.fail(
            &rules[1].clause.place,
            format!("one inference of {conclusion} has two weights: {first}, and {second}"),
            remedy,
        ))
    }
}

fn weigh_alike(a: &Label, b: &Label) -> bool {
    a.weight.log2() == b.weight.log2()
        || !b.weight.is_zero() && (a.weight.share_of(b.weight) - 1.0).abs() < 1e-12
}
