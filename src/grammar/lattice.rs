//! Acceptors in OpenFst's text format: `FROM TO WORD [COST]` for an arc, and `STATE [COST]` for a final state.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::LN_2;
use std::path::Path;

use super::Span;
use crate::request::checkpoint;
use crate::source::{Error, ReadLimits, Source};

const EMPTY_LABELS: [&str; 3] = ["<eps>", "<epsilon>", "ε"];
/// Taking out empty arcs may follow this many more of them than the file has lines.
const MOST_EMPTY_STEPS: usize = 2_000_000;
const GREATEST_COST: f64 = 1e5;

/// An automaton over words, to be parsed in the place of a sentence.
#[derive(Clone, Debug)]
pub struct Lattice {
    pub(crate) name: String,
    /// They are numbered from 0, which is the start. No arc enters it.
    pub(crate) states: u32,
    /// For each state, word and state: log₂ of the weight of each way between the two.
    pub(crate) arcs: BTreeMap<(u32, String, u32), Vec<f64>>,
    /// The same for the ways to end in a state.
    pub(crate) finals: BTreeMap<u32, Vec<f64>>,
}

/// One line. A final state has no target.
struct Line<'s> {
    span: Span,
    from: u64,
    target: Option<(u64, &'s str)>,
    /// −∞ for the weight 0.
    bits: f64,
}

impl Lattice {
    /// Reads an acceptor in OpenFst's text format, whose weights are costs: −ln of a probability.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(&Source::read(path.as_ref(), ReadLimits::default())?, ReadLimits::default())
    }

    /// Reads the same from text. `name` stands for its file name in messages.
    pub fn from_source(name: &str, text: &str) -> Result<Self, Error> {
        Self::read(&Source::new(name, text), ReadLimits::default())
    }

    pub(crate) fn has_negative_cost(&self) -> bool {
        self.arcs.values().chain(self.finals.values()).flatten().any(|&bits| bits > 0.0)
    }

    /// False if that is not sure: if a cost is negative, or if a string may have two paths.
    pub(crate) fn weighs_no_string_above_one(&self) -> bool {
        let keys = || self.arcs.keys().map(|(from, word, _)| (from, word));
        !self.has_negative_cost()
            && self.arcs.values().chain(self.finals.values()).all(|ways| ways.len() <= 1)
            && keys().zip(keys().skip(1)).all(|(one, next)| one != next)
    }

    pub(crate) fn read(source: &Source, limits: ReadLimits) -> Result<Self, Error> {
        source.read_within(limits, || Self::of_lines(source))
    }

    fn of_lines(source: &Source) -> Result<Self, Error> {
        let mut lines = lines(source)?;
        if lines.iter().all(|line| line.target.is_some()) {
            let error = Error::new(format!("{} has no final state", source.name));
            return Err(
                error.help("write `FROM TO WORD` for each arc, and each final state on a line of its own")
            );
        }
        leave_the_start_for_good(&mut lines);
        let states = numbered(&lines, lines[0].from);
        let number = |state: u64| states[&state];
        let mut leaving = vec![vec![]; states.len()];
        // As in OpenFst, the last line that makes a state final gives its weight.
        for line in &lines {
            let own: &mut Vec<&Line> = &mut leaving[number(line.from)];
            if line.target.is_none() {
                own.retain(|earlier| earlier.target.is_some());
            }
            // OpenFst gives an infinite cost to a state that is not final.
            if line.target.is_some() || line.bits.is_finite() {
                own.push(line);
            }
        }
        let mut lattice = Self {
            name: source.name.clone(),
            states: states.len() as u32,
            arcs: BTreeMap::new(),
            finals: BTreeMap::new(),
        };
        let mut steps_left = lines.len() + MOST_EMPTY_STEPS;
        for from in 0..states.len() {
            let mut todo = vec![(from, 0.0, 0)];
            while let Some((state, before, empty_arcs)) = todo.pop() {
                for (line, bits) in leaving[state].iter().map(|line| (line, before + line.bits)) {
                    checkpoint();
                    steps_left = steps_left.saturating_sub(1);
                    if empty_arcs > states.len() || steps_left == 0 {
                        let cause = if steps_left == 0 {
                            "there are too many paths of empty arcs"
                        } else {
                            "empty arcs form a cycle"
                        };
                        return Err(source
                            .error(line.span.clone(), cause)
                            .help("take them out first, with `fstrmepsilon`"));
                    }
                    match line.target {
                        None => lattice.finals.entry(from as u32).or_default().push(bits),
                        Some((to, word)) if EMPTY_LABELS.contains(&word) => {
                            todo.push((number(to), bits, empty_arcs + 1))
                        }
                        Some((to, word)) => lattice
                            .arcs
                            .entry((from as u32, word.to_owned(), number(to) as u32))
                            .or_default()
                            .push(bits),
                    }
                }
            }
        }
        Ok(lattice)
    }
}

/// A rule means the first position by 0. So a start that a path can come back to gets another before it.
fn leave_the_start_for_good(lines: &mut Vec<Line<'_>>) {
    let start = lines[0].from;
    let targets = || lines.iter().filter_map(|line| Some(line.target?.0));
    if targets().any(|to| to == start) {
        let taken: BTreeSet<_> = lines.iter().map(|line| line.from).chain(targets()).collect();
        let from = (0..).find(|state| !taken.contains(state)).unwrap_or_default();
        lines.insert(
            0,
            Line { span: lines[0].span.clone(), from, target: Some((start, EMPTY_LABELS[0])), bits: 0.0 },
        );
    }
}

/// The start is 0. Outside cycles every arc leads to a greater number, so that an item's greatest
/// position is its furthest. Otherwise the file's order stays.
fn numbered(lines: &[Line<'_>], start: u64) -> BTreeMap<u64, usize> {
    // For each state that has no number yet: how many arcs from such states enter it, and where its own lead.
    let mut left = BTreeMap::<u64, (usize, Vec<u64>)>::new();
    for line in lines {
        let to = line.target.map(|(to, _)| to);
        left.entry(line.from).or_default().1.extend(to);
        to.into_iter().for_each(|to| left.entry(to).or_default().0 += 1);
    }
    let mut ready: BTreeSet<_> =
        left.iter().filter(|(_, arcs)| arcs.0 == 0).map(|(&state, _)| state).collect();
    let (mut numbers, mut next) = (BTreeMap::new(), Some(start));
    while let Some(state) = next {
        numbers.insert(state, numbers.len());
        ready.remove(&state);
        for to in left.remove(&state).unwrap_or_default().1 {
            if let Some((entering, _)) = left.get_mut(&to) {
                *entering -= 1;
                ready.extend((*entering == 0).then_some(to));
            }
        }
        next = ready.first().or(left.keys().next()).copied();
    }
    numbers
}

fn lines(source: &Source) -> Result<Vec<Line<'_>>, Error> {
    let span = |field: &str| {
        let start = field.as_ptr().addr() - source.text.as_ptr().addr();
        start..start + field.len()
    };
    let state = |field: &str| {
        field.parse().map_err(|_| {
            source
                .error(span(field), "expected the number of a state")
                .help("a line is `FROM TO WORD [COST]`, or `STATE [COST]` for a final state")
        })
    };
    let bits = |field: Option<&&str>| match field.map_or(Ok(0.0), |field| field.parse::<f64>()) {
        Ok(cost) if cost == f64::INFINITY || cost.abs() <= GREATEST_COST => Ok(-cost / LN_2),
        _ => Err(source
            .error(
                field.map_or(0..0, |field| span(field)),
                format!("expected a cost, up to {GREATEST_COST} or `Infinity`"),
            )
            .help("a cost is −ln of a probability; an arc of an acceptor has one word")),
    };
    let mut lines = vec![];
    for text in source.text.lines().map(str::trim).filter(|text| !text.is_empty() && !text.starts_with('#')) {
        let fields: Vec<_> = text.split_whitespace().take(6).collect();
        let (target, cost) = match fields[1..] {
            [] | [_] => (None, &fields[1..]),
            // `fstprint` gives the word twice, unless it is told that this is an acceptor.
            [to, word, again, _] if word == again => (Some((state(to)?, word)), &fields[4..]),
            [to, word, again] if word == again && again.parse::<f64>().is_err() => {
                (Some((state(to)?, word)), &fields[4..])
            }
            [to, word] | [to, word, _] => (Some((state(to)?, word)), &fields[3..]),
            _ => {
                return Err(source.error(span(text), "this line has too many fields").help(
                    "an arc is `FROM TO WORD [COST]`; of a transducer, take one side with `fstproject`",
                ));
            }
        };
        lines.push(Line { span: span(text), from: state(fields[0])?, target, bits: bits(cost.first())? });
    }
    Ok(lines)
}
