//! Dependency trees: words in their order, each with its head.

use std::fmt::Write;

use super::{Dependency, Tree};

/// A word with a number that gives its place in the sentence.
pub(super) type Token = (i64, String);

/// The head, unless that is the root; the relation; and the dependent.
pub(super) type Arc = (Option<Token>, String, Token);

impl Tree {
    /// Each word's node is labelled with its relation, and has the word between its left and right
    /// dependents. `None` if a word has two heads or two spellings, or depends on itself.
    pub(super) fn of_arcs(arcs: &[Arc]) -> Option<Self> {
        let mut tokens: Vec<&Token> =
            arcs.iter().flat_map(|(head, _, word)| head.iter().chain([word])).collect();
        tokens.sort_unstable();
        tokens.dedup();
        if tokens.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        let number = |token: &Token| tokens.partition_point(|known| *known <= token);
        let mut incoming = vec![None; tokens.len()];
        for (head, relation, word) in arcs {
            if incoming[number(word) - 1]
                .replace((head.as_ref().map_or(0, number), relation.clone()))
                .is_some()
            {
                return None;
            }
        }
        let words = tokens.iter().zip(incoming).map(|((_, word), arc)| {
            let (head, relation) = arc.unwrap_or_default();
            Dependency { word: word.clone(), head, relation }
        });
        let words: Vec<_> = words.collect();
        let tree = Self::nested(&words);
        let reached = tree.nodes.iter().filter(|node| node.is_leaf).count();
        (reached == words.len()).then_some(Self { dependencies: words, ..tree })
    }

    fn nested(words: &[Dependency]) -> Self {
        // For each word's number, its dependents and itself, in order.
        let mut families = vec![vec![]; words.len() + 1];
        for (number, word) in (1..).zip(words) {
            families[number].push((number, true));
            families[word.head].push((number, false));
        }
        let mut tree = Self::default();
        let top = (families[0].len() > 1).then(|| tree.push(None, "ROOT".to_owned(), false));
        let mut todo: Vec<_> = families[0].iter().rev().map(|&member| (top, member)).collect();
        while let Some((mother, (number, is_word))) = todo.pop() {
            let Dependency { word, relation, .. } = &words[number - 1];
            let node = tree.push(mother, if is_word { word } else { relation }.clone(), is_word);
            if !is_word {
                todo.extend(families[number].iter().rev().map(|&member| (Some(node), member)));
            }
        }
        tree
    }

    /// The words of a dependency tree, in order. Any other tree has none.
    pub fn dependencies(&self) -> &[Dependency] {
        &self.dependencies
    }

    /// The word lines of a dependency tree in CoNLL-U, or `None` for any other tree.
    pub fn conllu(&self) -> Option<String> {
        let arcs = self.dependencies.iter().map(|word| (&*word.word, Some((word.head, &*word.relation))));
        (!self.dependencies.is_empty()).then(|| Dependency::conllu_lines(arcs))
    }
}

impl Dependency {
    pub(crate) fn conllu_field(text: &str) -> String {
        match text {
            "" => "_".to_owned(),
            _ => text.replace(|c: char| c.is_whitespace() || c.is_control(), "_"),
        }
    }

    /// Each word comes with its head and relation, if those are known.
    pub(crate) fn conllu_lines<'a>(
        words: impl Iterator<Item = (&'a str, Option<(usize, &'a str)>)>,
    ) -> String {
        let field = Self::conllu_field;
        let mut lines = String::new();
        for (number, (word, arc)) in (1..).zip(words) {
            let (head, relation) =
                arc.map_or((String::new(), ""), |(head, relation)| (head.to_string(), relation));
            _ = writeln!(
                lines,
                "{number}\t{}\t_\t_\t_\t_\t{}\t{}\t_\t_",
                field(word),
                field(&head),
                field(relation)
            );
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(arcs: &[(i64, i64)]) -> Option<String> {
        let token = |number: i64| (number, format!("w{number}"));
        let arc = |&(head, word): &(i64, i64)| ((head > 0).then(|| token(head)), "r".to_owned(), token(word));
        Tree::of_arcs(&arcs.iter().map(arc).collect::<Vec<_>>()).map(|tree| tree.to_string())
    }

    #[test]
    fn arcs_are_a_tree_unless_they_meet_or_loop() {
        assert_eq!(tree(&[(20, 30), (0, 20), (20, 5)]).unwrap(), "(r (r w5) w20 (r w30))");
        assert_eq!(tree(&[(0, 1), (0, 2)]).unwrap(), "(ROOT (r w1) (r w2))");
        assert_eq!(tree(&[(1, 3), (2, 3)]), None);
        assert_eq!(tree(&[(0, 1), (2, 3), (3, 2)]), None);
        assert_eq!(tree(&[(1, 1)]), None);
    }
}
