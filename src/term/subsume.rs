//! Whether one stored row is at least as general as another.

use super::{Store, Term, deep};

impl Store {
    /// Each side has its own variables. `image` is scratch space.
    pub(crate) fn subsumes(
        &self,
        general: &[Term],
        specific: &[Term],
        image: &mut Vec<Option<Term>>,
    ) -> bool {
        image.clear();
        image.resize(self.variables(general) as usize, None);
        general.iter().zip(specific).all(|(&g, &s)| self.matches(g, s, image))
    }

    fn matches(&self, general: Term, specific: Term, image: &mut [Option<Term>]) -> bool {
        if general.is_ground() || general == Term::ANY {
            return general == specific;
        }
        if let Some(variable) = general.as_var() {
            return *image[variable].get_or_insert(specific) == specific;
        }
        let parts = self.args(general);
        if general.is_compound() {
            let others = self.unpack(specific, self.functor(general), parts.len());
            return others.is_some_and(|others| {
                deep(|| parts.iter().zip(others).all(|(&g, &s)| self.matches(g, s, image)))
            });
        }
        // A shared record must be matched by one that is shared too.
        let identity = parts[parts.len() - 1].payload();
        if let Some(earlier) = image[identity].replace(specific) {
            return earlier == specific;
        }
        if !specific.is_record() {
            return false;
        }
        let mut others = self.features(specific).iter().zip(self.args(specific));
        self.features(general).iter().zip(parts).all(|(feature, &g)| {
            match others.find(|(f, _)| f.0 >= feature.0) {
                Some((f, &s)) if f == feature => {
                    if g.is_ground() {
                        g == s
                    } else {
                        deep(|| self.matches(g, s, image))
                    }
                }
                _ => false,
            }
        })
    }
}
