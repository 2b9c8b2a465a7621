//! Compares the engine with the interpreter on one case.

use std::collections::BTreeSet;
use std::fmt;

use chartwright::Search;
use num_bigint::BigUint;

use crate::engine::{Engine, Evaluator, Observed, Parsed, Setting};
use crate::generator::Case;
use crate::interpreter::{Fault, Interpreter, Meaning, Unweighed};

#[derive(Clone)]
pub struct Disagreement {
    pub case: Case,
    pub setting: Setting,
    /// What differs. Shrinking keeps it the same.
    pub kind: &'static str,
    pub details: String,
}

impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { case, setting, kind, details } = self;
        writeln!(f, "{kind} differs under {setting:?}, in the batch {:?}\n{details}", case.sentences)?;
        case.files().iter().try_for_each(|(name, text)| write!(f, "-- {name}.rules\n{text}"))?;
        write!(f, "-- case.facts\n{}", case.grammar())
    }
}

/// What the interpreter says of each sentence that it can settle, or `None` if it refuses the program.
pub type Meanings = Option<Vec<(String, Meaning)>>;

pub fn interpret(case: &Case) -> Meanings {
    let interpreter = Interpreter::new(&case.files(), &case.grammar())?;
    Some(
        case.sentences
            .iter()
            .filter_map(|sentence| Some((sentence.clone(), interpreter.meaning(sentence)?)))
            .collect(),
    )
}

/// Which of the engine's paths a case took.
#[derive(Clone, Copy, Default)]
pub struct Reached {
    pub is_loaded: bool,
    pub is_swept: bool,
}

/// A sweep keeps sets of positions in words of this many bits.
pub const LONG_SENTENCE: usize = 64;

pub fn judge(
    engine: &Engine,
    case: &Case,
    meanings: &Meanings,
    setting: Setting,
) -> Result<Reached, Box<Disagreement>> {
    let (mut case, is_sweep) = (case.clone(), setting.evaluator == Evaluator::Sweep);
    let meaning = |sentence: &str| {
        meanings.iter().flatten().find(|(own, _)| own == sentence).map(|(_, meaning)| meaning)
    };
    let is_settled = |meaning: &Meaning| {
        (!setting.is_weighed || has_settled_weights(meaning, setting))
            && !(is_sweep && meaning.most.fault == Some(Fault::Possible))
    };
    case.sentences.retain(|sentence| {
        meanings.is_none() || meaning(sentence).is_some_and(is_settled) || is_sweep && is_long(sentence)
    });
    if case.sentences.is_empty() {
        return Ok(Reached::default());
    }
    let results = engine.run(&case, setting);
    let is_swept =
        results.iter().flatten().any(|result| matches!(result, Observed::Parsed(parsed) if parsed.is_swept));
    let reached = Reached { is_loaded: results.is_ok(), is_swept };
    let negates_itself = meanings.iter().flatten().any(|(_, meaning)| meaning.negates_itself);
    let checked = match (results, meanings) {
        (Err(_), None) => Ok(()),
        (Err(message), Some(_)) if negates_itself && message.contains("through a cycle") => Ok(()),
        (Err(message), Some(_)) => Err(("validity", format!("only the engine refuses it:\n{message}"))),
        (Ok(_), None) => Err(("validity", "only the interpreter refuses it".into())),
        (Ok(results), Some(_)) => {
            assert_eq!(results.len(), case.sentences.len());
            let usual = is_sweep
                .then(|| engine.run(&case, Setting { evaluator: Evaluator::Usual, ..setting }).unwrap());
            case.sentences.iter().zip(&results).enumerate().try_for_each(|(at, (sentence, observed))| {
                let checked = match &usual {
                    Some(usual) => same_when_swept(&usual[at], observed, is_long(sentence)),
                    None => difference(meaning(sentence).unwrap(), observed, setting),
                };
                checked.map_err(|(kind, details)| (kind, format!("on {sentence:?}: {details}")))
            })
        }
    };
    checked
        .map(|()| reached)
        .map_err(|(kind, details)| Box::new(Disagreement { case, setting, kind, details }))
}

/// A fault in a weight must be reported if a proof has it and all proofs are weighed. Elsewhere it may be.
fn has_settled_weights(meaning: &Meaning, setting: Setting) -> bool {
    match meaning.weights {
        None | Some(Err(Unweighed::Unsettled)) => false,
        Some(Err(_)) => setting.search == Search::All,
        Some(Ok(_)) => setting.evaluator == Evaluator::Chart || meaning.greatest_weight.is_some(),
    }
}

fn is_long(sentence: &str) -> bool {
    sentence.split(' ').count() >= LONG_SENTENCE
}

/// A sweep leaves no chart, so it is held to the usual evaluator, which is held to the interpreter.
fn same_when_swept(usual: &Observed, swept: &Observed, is_long: bool) -> Checked {
    let (usual, swept) = match (usual, swept) {
        (Observed::Parsed(usual), Observed::Parsed(swept)) => (usual, swept),
        (Observed::Error(_), Observed::Error(_)) => return Ok(()),
        // The interpreter has not said whether a long sentence is affordable, or its faults certain.
        (Observed::Limit(_) | Observed::Error(_), Observed::Parsed(_) | Observed::Limit(_))
        | (_, Observed::Limit(_) | Observed::Error(_))
            if is_long =>
        {
            return Ok(());
        }
        _ => return Err(("the sweep's ending", format!("expected {usual:?},\nfound {swept:?}"))),
    };
    let summary = |parsed: &Parsed| format!("{}, {:?}, {}", parsed.is_accepted, parsed.count, parsed.figures);
    let (expected, found) = (summary(usual), summary(swept));
    require(expected == found, "the sweep's result", || format!("expected {expected},\nfound {found}"))?;
    let agree = (0..2).all(|at| is_close(usual.weights[at], swept.weights[at]));
    require(agree, "the sweep's weight", || {
        format!("expected {:?}, found {:?}", usual.weights, swept.weights)
    })
}

fn is_close(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-6)
}

type Checked = Result<(), (&'static str, String)>;

fn require(holds: bool, kind: &'static str, details: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err((kind, details())) }
}

fn difference(
    meaning: &Meaning,
    observed: &Observed,
    Setting { search, is_weighed, .. }: Setting,
) -> Checked {
    let parsed = match observed {
        Observed::Crash => return Err(("survival", "the engine panicked".into())),
        Observed::Limit(message) => return Err(("termination", message.clone())),
        Observed::Error(message) => {
            let is_unfit = meaning.greatest_weight.is_none();
            return require(meaning.most.fault.is_some() || is_weighed && is_unfit, "fault", || {
                message.clone()
            });
        }
        Observed::Parsed(parsed) => parsed,
    };
    // A search that stops early may never reach the fault.
    let is_due = search == Search::All && meaning.least.fault == Some(Fault::Certain);
    require(!is_due, "fault", || "the engine raises no error".into())?;
    if is_weighed {
        same_weights(meaning, parsed, search)?;
    }
    match &meaning.searches {
        _ if is_weighed && search != Search::All => {}
        Some(searches) if search != Search::All => {
            let (is_proved, items) = &searches[usize::from(search == Search::Commit)];
            let details = || {
                format!(
                    "expected {is_proved} after {items:?},\nfound {} after {:?}",
                    parsed.is_accepted, parsed.chart
                )
            };
            require(parsed.is_accepted == *is_proved && parsed.chart == *items, "search", details)?;
        }
        None if search == Search::Commit && meaning.is_transition_system => {}
        _ => same_closure(meaning, parsed, search)?,
    }
    sound(meaning, parsed)
}

fn same_weights(meaning: &Meaning, parsed: &Parsed, search: Search) -> Checked {
    let Some(weights) = meaning.weights else { return Ok(()) };
    let weights =
        weights.map_err(|cause| ("fault", format!("the engine raises no error for a {cause:?}")))?;
    let expected = [weights.total, weights.best].map(|weight| weight.is_finite().then_some(weight));
    let is_right = |at: usize| is_close(expected[at], parsed.weights[at]);
    // A best-first search gives no total.
    let agree = is_right(1) && (is_right(0) || search != Search::All);
    require(agree, "weight", || format!("expected {expected:?}, found {:?}", parsed.weights))
}

/// The elements of one sorted list that the other lacks, counting repeats.
fn surplus<'a>(items: &'a [String], others: &[String]) -> Vec<&'a String> {
    let count =
        |list: &[String], item| list.partition_point(|x| x <= item) - list.partition_point(|x| x < item);
    items.iter().filter(|item| count(items, item) > count(others, item)).collect()
}

fn same_closure(Meaning { least, most, .. }: &Meaning, parsed: &Parsed, search: Search) -> Checked {
    let mut chart = parsed.chart.clone();
    chart.sort();
    let is_whole = search == Search::All || !parsed.is_accepted;
    let (extra, lacking) =
        (surplus(&chart, &most.items), if is_whole { surplus(&least.items, &chart) } else { vec![] });
    require(extra.is_empty() && lacking.is_empty(), "chart", || {
        format!("the engine adds {extra:?} and lacks {lacking:?}")
    })?;
    let bound = if parsed.is_accepted { most } else { least };
    let is_accepted = bound.count != Some(BigUint::ZERO);
    require(parsed.is_accepted == is_accepted, "verdict", || format!("expected accepted: {is_accepted}"))?;
    let rank = |count: Option<BigUint>| (count.is_none(), count);
    let found = parsed.count.as_ref().map(|count| rank(count.parse().ok()));
    let fits =
        found.is_some_and(|found| (rank(least.count.clone())..=rank(most.count.clone())).contains(&found));
    require(fits || search != Search::All, "count", || {
        format!("expected {:?} to {:?}, found {:?}", least.count, most.count, parsed.count)
    })
}

/// Each step of the proof is an inference, and `subsume` has dropped what it must.
fn sound(meaning: &Meaning, parsed: &Parsed) -> Checked {
    for step in parsed.trace.iter().filter(|(rule, ..)| rule != "given") {
        require(meaning.inferences.contains(step), "proof", || format!("{step:?} is no inference"))?;
    }
    let mut earlier = BTreeSet::new();
    for item in &parsed.chart {
        let general = meaning
            .subsumptions
            .iter()
            .find(|(general, specific)| specific == item && earlier.contains(general));
        require(general.is_none(), "subsumption", || {
            format!("both of {general:?} are stored, in that order")
        })?;
        earlier.insert(item);
    }
    Ok(())
}
