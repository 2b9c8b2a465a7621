//! Results as CoNLL-U, the format of the Universal Dependencies treebanks.

use super::Outcome;
use crate::forest::{Dependency, Tree};
use crate::source::Error;

impl Outcome {
    /// One block of CoNLL-U for each tree. Without a tree there is one whose heads are `_`, so that
    /// a file keeps in step with its list of sentences. It is an error if a tree is no dependency tree.
    pub fn conllu(&self) -> Result<String, Error> {
        let text = self.words.join(" ").replace(char::is_control, "_");
        if self.trees.is_empty() {
            let lines = Dependency::conllu_lines(self.words.iter().map(|word| (word.as_str(), None)));
            return Ok(format!("# text = {text}\n# status = {}\n{lines}\n", self.status.name()));
        }
        let block = |tree: &Tree| Some(format!("# text = {text}\n{}\n", tree.conllu()?));
        self.trees.iter().map(block).collect::<Option<_>>().ok_or_else(|| {
            Error::new(format!("`{}` gives no dependency tree, so there is no CoNLL-U", self.system)).help(
                "a dependency tree is a list of `dependency(Head, Relation, Dependent)`, as `eisner` builds it",
            )
        })
    }
}
