//! A weighted system and grammar, as a distribution over sentences.

use super::{ModelSession, Samples, Sampling};
use crate::grammar::Grammar;
use crate::parser::{
    Options, Parser, Surprisal, System, Task, Workspace, leak_note, require_weights, whole_language,
};
use crate::request::Request;
use crate::source::Error;
use crate::weights::{Dual, Wide};

/// Gives the surprisal of each word of a sentence, and draws sentences by weight. Threads may share one.
///
/// ```
/// use chartwright::{Grammar, LanguageModel, Options, System};
///
/// let grammar = Grammar::from_source("toy.pcfg", "S -> 'a' S [0.25] | 'b' [0.75]")?;
/// let model = LanguageModel::new(&System::load("earley")?, &grammar, &Options::default())?;
/// let bits = model.surprisal("a b")?.surprisal;
/// assert!((bits[0].unwrap() - 2.0).abs() < 1e-9);
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Debug)]
pub struct LanguageModel {
    parser: Parser,
    whole: Wide<Dual>,
}

impl LanguageModel {
    /// Fails if the system has no weights or is not right on an automaton, or if the sum over all
    /// sentences diverges. The chart is always closed, whatever search the options name.
    pub fn new(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        Self::noting(system, grammar, options.for_automata(), options.unused(Task::Surprisal, system))
    }

    /// The same for a model that only draws [samples](Self::samples), and so needs no entropy.
    pub fn for_sampling(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let unused = options.unused(Task::Sample, system);
        let mut model =
            Self::noting(system, grammar, Options { entropy: false, ..options.for_automata() }, unused)?;
        model.parser.note_untyped_words();
        Ok(model)
    }

    fn noting(
        system: &System,
        grammar: &Grammar,
        options: Options,
        unused: Vec<String>,
    ) -> Result<Self, Error> {
        let _request = Request::apart(options.limits.timeout);
        let mut parser = Parser::labelled(system, grammar, &options, true)?;
        parser.notes.extend(unused);
        require_weights(system)?;
        parser.weigh_choices(system, grammar, &options)?;
        parser.note_unmatched_weights(system, grammar, &options);
        let whole: Wide<Dual> = whole_language(&mut Workspace::for_grammar(&parser)).map_err(|error| {
            let remedy =
                "all sentences are parsed at once, so items must not grow with the input, as a stack does";
            if error.is_limit() { error.help(remedy) } else { error }
        })?;
        parser.note(leak_note(whole.log2().map_or(Wide::zero(), Wide::from_log2)));
        let is_critical = options.entropy && !whole.is_zero() && whole.entropy().is_none();
        parser.note(is_critical.then(|| {
            "derivations have no finite mean size, so the entropy diverges where it is left empty".to_owned()
        }));
        Ok(Self { parser, whole })
    }

    /// What a user should know: that choices were taken as equally likely, that probability leaks, or that
    /// an option plays no part.
    pub fn notes(&self) -> &[String] {
        self.parser.notes()
    }

    /// log₂ of the weight of all sentences; `None` if that is 0.
    pub fn log2_total(&self) -> Option<f64> {
        self.whole.log2()
    }

    /// The figures for each word of a sentence.
    pub fn surprisal(&self, sentence: &str) -> Result<Surprisal, Error> {
        self.session().surprisal(sentence, self.parser.options.exact)
    }

    /// A thread's working memory, for many sentences.
    pub fn session(&self) -> ModelSession<'_> {
        ModelSession { whole: self.whole, work: Workspace::new(&self.parser) }
    }

    /// Sentences without end, each drawn in proportion to its weight.
    pub fn samples(&self, sampling: &Sampling) -> Result<Samples<'_>, Error> {
        Samples::new(&self.parser, self.log2_total(), sampling)
    }
}
