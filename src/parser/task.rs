//! Which options each kind of work uses, so that none is ignored without a word.

use super::{Limits, Options, Search, System};

/// What [`Options`] are given for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// A [`Parser`](crate::Parser)'s work.
    Parse,
    /// A deduction in which the user chooses each inference.
    Step,
    /// [`System::explain`].
    Explain,
    /// Measuring a sentence's derivations.
    Metrics,
    /// [`LanguageModel::surprisal`](crate::LanguageModel::surprisal).
    Surprisal,
    /// [`LanguageModel::samples`](crate::LanguageModel::samples).
    Sample,
    /// A [`Generator`](crate::Generator)'s work.
    Generate,
    /// [`Training`](crate::Training).
    Train,
    /// A [`Verifier`](crate::workbench::Verifier)'s work.
    Verify,
}

impl Task {
    fn description(self) -> &'static str {
        match self {
            Self::Parse => "a parse",
            Self::Step => "stepping",
            Self::Explain => "explaining a plan",
            Self::Metrics => "measuring derivations",
            Self::Surprisal => "surprisal",
            Self::Sample => "sampling",
            Self::Generate => "listing sentences",
            Self::Train => "training",
            Self::Verify => "verifying",
        }
    }
}

impl Options {
    /// A note for each option that is not at its default, and plays no part in the task.
    pub fn unused(&self, task: Task, system: &System) -> Vec<String> {
        let mut notes: Vec<_> = (self.beside_the_point(task).into_iter())
            .map(|name| format!("the option `{name}` plays no part in {}", task.description()))
            .collect();
        if matches!(task, Task::Parse | Task::Metrics) {
            notes.extend(self.overruled(system.search(self)).map(str::to_owned));
        }
        notes
    }

    fn beside_the_point(&self, task: Task) -> Vec<&'static str> {
        use Task::{Explain, Metrics, Parse, Sample, Step, Surprisal, Train, Verify};
        let default = Self::default();
        let is_searched = self.search.is_some_and(|search| search != Search::All);
        let reads = &[Parse, Metrics, Step, Surprisal, Train];
        let uses: [(_, _, &[Task]); 19] = [
            ("search", is_searched, &[Parse, Metrics, Explain, Verify]),
            ("prefer", !self.prefer.is_empty(), &[Parse, Metrics, Explain, Step, Verify]),
            ("trees", self.trees > default.trees, &[Parse, Metrics]),
            ("trace", self.trace, &[Parse, Metrics]),
            ("chart", self.chart, &[Parse, Metrics]),
            ("profile", self.profile, &[Parse, Metrics]),
            ("readings", self.readings, &[Parse, Verify]),
            ("laws", !self.laws.is_empty(), &[Parse, Verify]),
            ("marginals", self.marginals.is_some(), &[Parse]),
            ("why_equal", self.why_equal, &[]),
            ("second_pass", !self.second_pass, &[Parse, Metrics]),
            ("best", self.best, &[Parse, Metrics]),
            ("beam", self.beam.is_some(), &[Parse, Metrics]),
            ("sum", !self.sum, &[Parse, Metrics]),
            ("weights", self.weights.is_some(), &[Parse, Metrics, Surprisal, Sample, Train, Verify]),
            ("exact", self.exact, reads),
            ("max_words", self.limits.words != Limits::default().words, &[Parse, Metrics, Surprisal, Verify]),
            ("entropy", !self.entropy, &[Surprisal, Sample]),
            ("next_words", self.next_words > 0, &[Surprisal]),
        ];
        uses.into_iter()
            .filter(|(_, is_set, tasks)| *is_set && !tasks.contains(&task))
            .map(|own| own.0)
            .collect()
    }

    /// The options of a parse that others make idle.
    fn overruled(&self, search: Search) -> impl Iterator<Item = &'static str> {
        let has_beam = self.beam.is_some();
        let is_best_first = self.weighs() && !has_beam && search == Search::First;
        let remarks = [
            (
                self.weights.is_some() && !self.weighs() && !self.surprisal,
                "without the option `best`, the weights play no part in a parse",
            ),
            (
                !self.prefer.is_empty() && (self.weighs() || search == Search::All),
                "the option `prefer` plays a part only in the searches `first` and `commit`, without weights",
            ),
            (
                has_beam && self.search.is_some_and(|search| search != Search::First),
                "the option `search` plays no part beside `beam`, which is a search of its own",
            ),
            (
                is_best_first && self.trees > 1,
                "best-first search gives one tree, whatever the option `trees` says",
            ),
        ];
        remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark))
    }
}
