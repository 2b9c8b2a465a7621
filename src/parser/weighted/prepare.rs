//! Makes a parser for best parses or lattices, and finds the weights of its choices.

use rustc_hash::FxHashMap;

use super::assurance::assure_language;
use super::bounds::may_gain;
use super::language::{all_choices, whole_language};
use crate::forest::ChoiceWeights;
use crate::grammar::Grammar;
use crate::lang::{Goal, Program, Rule, WORD};
use crate::parser::joining::join;
use crate::parser::marginals::Pattern;
use crate::parser::planned::Strategy;
use crate::parser::{LEAK, Limits, Options, Parser, Purpose, Search, System, Workspace};
use crate::source::Error;
use crate::weights::Wide;

/// A context may have thousands of choices, each with a rounded weight.
const ROUNDED_SUM: f64 = 1e-4;
/// A best parse does not need the grammar's total, so that is sought only where it is cheap.
const FEW_WEIGHTS: usize = 1000;
const FEW_INFERENCES: u64 = 100_000;

const MAY_GAIN: &str =
    "an inference may weigh more than 1, so the first proof need not be the best, and all are sought";

/// A parser for best parses, for lattices or for both, as the options say.
pub(in crate::parser) fn prepare(
    system: &System,
    grammar: &Grammar,
    options: &Options,
) -> Result<Parser, Error> {
    let options = &Options { best: options.weighs(), ..options.clone() };
    let mut parser = Parser::labelled(system, grammar, options, options.best)?;
    if !options.best {
        return Ok(parser);
    }
    if !options.automata {
        require_weights(system)?;
    }
    if let Some(bits) = options.beam {
        if !(0.0..=1e6).contains(&bits) || options.automata {
            let cause = if options.automata {
                "a beam goes word by word, and a lattice has no such order"
            } else {
                "a beam's width is a number of bits, from 0"
            };
            return Err(Error::new(cause).help("give a sentence, and a width such as 10"));
        }
        parser.strategy = Strategy::Beam(bits);
    } else if parser.strategy == Strategy::Plain(Search::First) {
        parser.strategy = Strategy::BestFirst;
        // What that search leaves behind need not hold the second best.
        parser.options = Options { trees: options.trees.min(1), sample: 0, ..options.clone() };
    } else if parser.strategy == Strategy::Plain(Search::Commit) {
        let error = Error::new("a search that commits has no other parse to find a best one among");
        return Err(error.help("add `--search all` or `--search first`, or give a `--beam`"));
    }
    if let Some(pattern) = &options.marginals {
        if !parser.is_exhaustive() || !options.sum {
            let error = Error::new("marginals need the sum of all proofs");
            return Err(error.help("use `--search all`, with no beam and without `--no-sum`"));
        }
        Pattern::check(&system.analysis_for(true).program, pattern)?;
    }
    parser.weigh_choices(system, grammar, options)?;
    if !options.takes_facts {
        parser.note_unmatched_weights(system, grammar, options);
    }
    let program = &system.analysis.program;
    let Some(weights) = parser.choice_weights() else { return Ok(parser) };
    let is_cheap = options.sum
        && options.purpose != Purpose::Trial
        && !options.takes_facts
        && weights.listed.len() <= FEW_WEIGHTS
        && system.has_weights();
    let total = is_cheap.then(|| cheap_total(system, grammar, options)).flatten();
    let is_distribution = match &total {
        Some(total) => total.as_ref().is_ok_and(|total| total.value() <= 1.0 + LEAK),
        None => !options.takes_facts && is_normalised(program, weights),
    };
    let may_gain = !parser.is_exhaustive() && {
        let greatest = weights.listed.values().chain(&weights.otherwise).copied().fold(0.0, f64::max);
        let (analysis, facts) = join(system, Some(grammar), options)?;
        may_gain(&analysis.program, facts, greatest)
    };
    parser.note(total.and_then(Result::ok).and_then(leak_note));
    parser.note((may_gain && options.beam.is_none()).then(|| MAY_GAIN.to_owned()));
    let labelling = parser.labelling.get_or_insert_default();
    labelling.is_distribution = is_distribution;
    labelling.must_close = may_gain || parser.compiled.plan.program.has_items_as_conditions();
    Ok(parser)
}

/// `None` if it is too much work, or if the system takes no automaton.
fn cheap_total(system: &System, grammar: &Grammar, options: &Options) -> Option<Result<Wide, Error>> {
    let options = Options { limits: options.limits.for_a_note(), ..options.for_automata() };
    let mut parser = Parser::labelled(system, grammar, &options, true).ok()?;
    parser.weigh_choices(system, grammar, &options).ok()?;
    let work = &mut Workspace::new(&parser);
    // A doubt would be dispelled sentence by sentence.
    work.doubt().is_none().then_some(())?;
    assure_language(work).ok()?;
    Some(whole_language(work)).filter(|total| !total.as_ref().is_err_and(Error::is_limit))
}

/// Whether all weights are those of choices that generate the sentence, and no context's sum to more than 1.
fn is_normalised(program: &Program, weights: &ChoiceWeights) -> bool {
    let generates = |rule: &Rule| {
        let goals = || rule.clause.body.iter().flat_map(Goal::descendants);
        let is_word = |term| goals().any(|(goal, _)| goal.relation() == Some(WORD) && goal.args[1] == term);
        rule.factors
            .iter()
            .all(|factor| !factor.is_optional && factor.context.is_some_and(|context| !is_word(context)))
    };
    let mut sums = FxHashMap::<_, f64>::default();
    weights.listed.iter().for_each(|(&(context, _), weight)| *sums.entry(context).or_default() += weight);
    program.has_choices()
        && program.rules.iter().all(generates)
        && weights.otherwise.is_none_or(|weight| weight == 0.0)
        && sums.values().all(|&sum| sum <= 1.0 + ROUNDED_SUM)
}

pub(crate) fn leak_note(total: Wide) -> Option<String> {
    let written = match total.value() {
        sum if (sum - 1.0).abs() <= LEAK => return None,
        sum @ 1e-3..1e6 => format!("{}", (sum * 1e6).round() / 1e6),
        sum if sum.is_normal() => format!("{sum:.5e}"),
        _ => total.log2().map_or_else(|| "0".into(), |bits| format!("2 to the power {bits:.4}")),
    };
    let verdict = if total.value() < 1.0 {
        "the grammar leaks probability"
    } else {
        "the weights are not probabilities"
    };
    Some(format!("{verdict}: all its sentences weigh {written} in total, not 1"))
}

pub(crate) fn require_weights(system: &System) -> Result<(), Error> {
    if system.has_weights() {
        return Ok(());
    }
    let error = Error::new(format!("no rule of `{}` has a weight", system.name()));
    Err(error.help("add `choice WHAT given CONTEXT` or `weight W` after the conclusion of a rule"))
}

impl Limits {
    /// For work that is worth doing only if it is cheap.
    pub(super) fn for_a_note(&self) -> Self {
        Self {
            items: FEW_INFERENCES / 4,
            inferences: FEW_INFERENCES,
            steps: 10 * FEW_INFERENCES,
            ..self.clone()
        }
    }
}

impl Options {
    /// The same grammar, weights and limits, for a search that closes the chart and shows none of it.
    pub(crate) fn for_automata(&self) -> Self {
        let Self { settings, exact, limits, weights, entropy, next_words, evaluation, .. } = self.clone();
        let search = Some(Search::All);
        let trees = 0;
        let automata = true;
        Self {
            settings,
            exact,
            limits,
            weights,
            entropy,
            next_words,
            evaluation,
            search,
            trees,
            automata,
            ..Self::default()
        }
    }
}

impl Parser {
    fn choice_weights(&self) -> Option<&ChoiceWeights> {
        self.labelling.as_ref()?.choices.as_ref()
    }

    /// Those of the weights file, and else of the grammar; `None` if neither has any.
    pub(crate) fn stated_weights(
        &mut self,
        grammar: &Grammar,
        options: &Options,
    ) -> Result<Option<ChoiceWeights>, Error> {
        let store = &mut self.compiled.plan.program.store;
        let mut weights = ChoiceWeights {
            otherwise: options.weights.as_ref().and_then(|file| file.otherwise),
            ..ChoiceWeights::default()
        };
        if weights.otherwise.is_none() {
            grammar.check_weights_are_stated()?;
            weights.listed = grammar.weights(store)?;
        }
        for (context, choice, weight) in options.weights.iter().flat_map(|file| &file.listed) {
            weights.listed.insert((store.intern(context), store.intern(choice)), *weight);
        }
        Ok(Some(weights).filter(|weights| !weights.listed.is_empty() || weights.otherwise.is_some()))
    }

    pub(crate) fn weigh_choices(
        &mut self,
        system: &System,
        grammar: &Grammar,
        options: &Options,
    ) -> Result<(), Error> {
        let has_choices = system.analysis.program.has_choices();
        let weights = match self.stated_weights(grammar, options)? {
            Some(weights) => weights,
            None if has_choices => self.uniform_weights(system, grammar, options)?,
            None => ChoiceWeights::default(),
        };
        self.labelling.get_or_insert_default().choices = Some(weights);
        Ok(())
    }

    /// A context's choices are those that some sentence's proof makes.
    fn uniform_weights(
        &mut self,
        system: &System,
        grammar: &Grammar,
        options: &Options,
    ) -> Result<ChoiceWeights, Error> {
        let listed = || match options.automata {
            true => all_choices(&mut Workspace::for_grammar(self)),
            false => all_choices(&mut Workspace::for_grammar(&Self::labelled(
                system,
                grammar,
                &options.for_automata(),
                true,
            )?)),
        };
        let contexts = listed().map_err(|error| {
            error.help(format!(
                "{} has no weights, so all its choices had to be listed; to spare that, give weights with `--weights` or as `probability` facts",
                grammar.name
            ))
        })?;
        self.note(Some(format!(
            "{} has no weights, so each context's choices are taken as equally likely",
            grammar.name
        )));
        let store = &mut self.compiled.plan.program.store;
        let mut listed = FxHashMap::default();
        for (context, choices) in contexts {
            let context = store.intern(&context);
            let weight = 1.0 / choices.len() as f64;
            listed.extend(choices.iter().map(|choice| ((context, store.intern(choice)), weight)));
        }
        // Facts may allow choices that no sentence makes without them.
        Ok(ChoiceWeights { listed, otherwise: (!options.takes_facts).then_some(0.0) })
    }
}
