//! `verify`

use super::Answer;
use crate::parser::{Options, System};
use crate::render::text::style::Style;
use crate::render::verification;
use crate::source::{Error, ReadLimits};
use crate::study::case::{Setup, Verify};
use crate::study::limits::LimitChoices;
use crate::study::spec::Spec;
use crate::verify::{Maker, Verifier};

impl Verifier {
    /// The answer has the command's text and JSON. `progress` is told how many grammars of how many are done.
    ///
    /// ```
    /// use chartwright::workbench::{Format, Verifier};
    /// use chartwright::{Options, System};
    ///
    /// let options = Options::default();
    /// let mut verifier = Verifier::new("earley", &System::load("earley")?, &options).against("cky", &System::load("cky")?, &options);
    /// verifier.grammars = 5.try_into().ok();
    /// assert!(verifier.run(|_, _| {})?.render(Format::Json)?.starts_with(r#"{"agree":true"#));
    /// # Ok::<(), chartwright::Error>(())
    /// ```
    pub fn run(&self, progress: impl FnMut(usize, usize) + Send) -> Result<Answer, Error> {
        let verdict = self.verdict(progress)?;
        Ok(Answer::written(verification::text(&verdict, Style::PLAIN), &verification::fields(&verdict)))
    }

    /// The rival is written as a [`Spec`]. It shares the limits and the weights, and has the rest of its own.
    pub(crate) fn against_spec(
        self,
        text: &str,
        shared: &Options,
        reading: ReadLimits,
    ) -> Result<Self, Error> {
        let spec = Spec::on_any_grammar(text)?;
        let own =
            Options { limits: shared.limits.clone(), weights: shared.weights.clone(), ..Options::default() };
        Ok(self.against(text, &System::load_with(&spec.system, reading)?, &spec.options(own, reading)?))
    }

    pub(super) fn of_case(
        setup: &Setup,
        verify: &Verify,
        reading: ReadLimits,
        limits: LimitChoices,
    ) -> Result<Self, Error> {
        let options = setup.options(reading, limits)?;
        let system = System::load_with(&setup.system, reading)?;
        let mut verifier = Self::new(&setup.system.to_string_lossy(), &system, &options);
        if let Some(text) = &verify.against {
            verifier = verifier.against_spec(text, &options, reading)?;
        }
        verifier.seed = verify.seed;
        verifier.grammars = verify.grammars;
        verifier.maker = verify.maker.as_ref().map(|path| Maker::load_with(path, reading)).transpose()?;
        verifier.grammar =
            (!setup.grammar.as_os_str().is_empty()).then(|| setup.grammar(reading)).transpose()?;
        verifier.start.clone_from(&setup.start);
        verifier.sentences.extend(verify.sentence.clone());
        verifier.counts = verify.counts.unwrap_or(true);
        verifier.normal_form = verify.normal_form;
        Ok(verifier)
    }
}
