//! From rules and entries to facts, with the checks that need the whole grammar.

use rustc_hash::FxHashSet;

use super::{Reader, body};
use crate::grammar::{Contents, Facts, RuleSpans, Rules, Start};
use crate::source::{Error, clipped};
use crate::term::Datum;

fn unary(relation: &str, names: impl IntoIterator<Item = String>) -> Facts {
    Facts::new(relation, 1, names.into_iter().map(|name| vec![Datum::Atom(name)]).collect())
}

impl Reader<'_> {
    pub(super) fn into_contents(mut self) -> Result<Contents, Error> {
        let (start, origin) = match (self.settings.start.clone(), self.rules.first()) {
            (Some((name, span)), _) => (name, Start::Declared(span)),
            (None, Some(first)) => (first.mother.clone(), Start::Assumed),
            (None, None) => {
                let error = Error::new(format!("{} has no rules", self.cursor.source.name));
                return Err(error.help("write them as in `S --> NP: (^ SUBJ)=!; VP.`"));
            }
        };
        self.check_rules()?;
        self.check_bounding();
        let mut contents = self.outline().into_contents(
            "outline",
            vec![Datum::Atom(start)],
            origin,
            std::mem::take(&mut self.words),
        );
        contents.layout.outline = contents.facts.pop().map(|facts| facts.rows).unwrap_or_default();
        contents.layout.oddities = self.oddities;
        // A template is read again at each call.
        self.cautions.sort_by_key(|caution| caution.0.start);
        self.cautions.dedup();
        contents.layout.cautions = self.cautions;
        let rules = self
            .rules
            .iter()
            .map(|rule| vec![Datum::atom(&rule.mother), Datum::list(body::data(&rule.body))]);
        let entries = self.entries.into_iter();
        let entries = entries.map(|entry| {
            vec![Datum::Atom(entry.word), Datum::Atom(entry.category), Datum::list(entry.equations)]
        });
        contents.facts.extend([
            Facts::new("annotated_production", 2, rules.collect()),
            Facts::new("entry", 3, entries.collect()),
            unary("governable", self.settings.governable(&self.attributes, &self.governed)),
            unary("nondistributive", self.settings.nondistributive(&self.attributes)),
            unary("bounding", self.settings.bounding.into_iter().map(|(name, _)| name)),
        ]);
        Ok(contents)
    }

    fn check_rules(&self) -> Result<(), Error> {
        let mut silent = FxHashSet::default();
        loop {
            let rules = self.rules.iter().filter(|rule| body::silence(&rule.body, &silent).with_daughters);
            let found: FxHashSet<&str> = rules.map(|rule| rule.mother.as_str()).collect();
            if found.len() == silent.len() {
                break;
            }
            silent = found;
        }
        for rule in &self.rules {
            if let Some(daughter) = body::rootless(&rule.body, None) {
                let error = self.error(daughter.span.clone(), "this moved constituent has no root node");
                return Err(error.help("mark the later sister that holds its gap: `S' --> NP/$ S/root`"));
            }
            if let Some(span) = body::endless(&rule.body, &silent) {
                let error = self.error(span, "this can be repeated for ever without a word");
                return Err(error.help("take the `e` out of what is repeated"));
            }
        }
        Ok(())
    }

    fn check_bounding(&mut self) {
        let used: FxHashSet<&str> = self.rules.iter().flat_map(|rule| body::categories(&rule.body)).collect();
        for (name, span) in self.settings.bounding.iter().filter(|(name, _)| !used.contains(name.as_str())) {
            let message = format!("the bounding category `{}` is in no rule's right side", clipped(name));
            self.oddities.push((span.clone(), message, "correct its name, or remove it"));
        }
    }

    /// Context-free rules for the checks on categories: for each rule, one with all that it names
    /// and one with what it cannot do without. Each has a word, since no cycle makes a count infinite.
    fn outline(&self) -> Rules {
        let mut outline = Rules::default();
        let mut add = |mother: &str, daughters: Vec<&str>, spans: &RuleSpans| {
            let word = Datum::compound("terminal", [Datum::atom("")]);
            let symbols = daughters.into_iter().map(Datum::atom).chain([word]).collect();
            outline.push((Datum::atom(mother), spans.left.clone()), (symbols, spans.right.clone()));
        };
        for rule in &self.rules {
            add(&rule.mother, body::categories(&rule.body).collect(), &rule.spans);
            add(&rule.mother, body::required(&rule.body).into_iter().collect(), &rule.spans);
        }
        for entry in &self.entries {
            add(
                &entry.category,
                Vec::new(),
                &RuleSpans { left: entry.span.clone(), right: entry.span.clone() },
            );
        }
        outline
    }
}
