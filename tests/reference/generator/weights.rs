//! Gives weights to the rules of any case.

use super::Case;

/// Variables that are positions wherever a premise has them.
const POSITIONS: [&str; 2] = ["J", "P1"];

impl Case {
    /// Two ways to make one inference must agree on its weight. So an axiom's weight goes by its
    /// relation, and any other by its rule's name and a position in its premises.
    pub fn weighed(&self) -> Self {
        let names: Vec<_> = self
            .statements
            .iter()
            .filter_map(|statement| Some(functor(statement.strip_prefix("rule ")?)))
            .collect();
        let weighed = |statement: &String| {
            let Some((above, below)) =
                statement.strip_prefix("rule ").and_then(|rule| rule.split_once("----"))
            else {
                return statement.clone();
            };
            let below = below.split(" tree ").next().unwrap();
            let (name, premises) = (functor(above), if above.trim_end().ends_with(':') { "" } else { above });
            let is_alone = names.iter().filter(|other| **other == name).count() == 1;
            let position = POSITIONS
                .into_iter()
                .find(|position| is_alone && premises.contains(&format!(", {position})")));
            let line = match position {
                _ if premises.is_empty() => {
                    format!("weight {}", ratio(functor(below.rsplit("  ").next().unwrap())))
                }
                Some(position) if name.len() % 2 == 0 => format!("choice {position} given place"),
                Some(position) => format!("weight 1 / D0 if D0 = {position} + 2"),
                None => format!("weight {}", ratio(name)),
            };
            format!("{} {line}.", statement.trim_end_matches('.'))
        };
        let probabilities =
            (0..8).map(|position| format!("probability(place, {position}, {} / 36).", position + 1));
        let facts = self.facts.iter().cloned().chain(probabilities).collect();
        Self {
            statements: self.statements.iter().map(weighed).collect(),
            facts,
            sentences: self.sentences.clone(),
        }
    }
}

fn functor(text: &str) -> &str {
    text.trim().split(|c: char| !c.is_alphanumeric()).next().unwrap()
}

fn ratio(name: &str) -> String {
    format!("1 / {}", 2 + name.bytes().map(usize::from).sum::<usize>() % 4)
}
