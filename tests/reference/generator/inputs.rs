//! Gives a program relations whose facts come with each sentence, which is then written `words | facts`.

use fastrand::Rng;

use super::{Case, chance, pick, repeat, vary};

/// Most of them say nothing without facts, or always hold.
const HELPERS: &str = "
    input mark(J, X, S) at J default S = 1.
    input tie(I, J) at «I, J¦I, J¦J».
    marked(J) if «mark(J, _, _)¦mark(J, a, _)¦tie(_, J)».
    unmarked if not «mark(_, _, _)¦marked(_)¦tie(0, _)».
    passes(I, W, J) if not marked(J), word(I, W, J).
    passes(I, W, J) if «mark(J, W, _), word(I, _, J)¦tie(I, J), I < J, word(I, W, _)».
    spelled(I, W, J) if unmarked, word(I, W, J).
    spelled(_, _, J) if mark(J, c, S), «S > 1¦1 div S = 1».";

const REFUSAL: &str =
    "refuse \"no\" if «mark(0, c, 2)¦mark(J, b, A), mark(J, b, B), A < B¦mark(J, a, 0), length(J)».";

/// They take the place of a lookup of `word`, whose arguments are `@`, and the last of those `#`.
const LOOKUPS: [&str; 7] = [
    "word(@), not mark(#, _, _)",
    "word(@), not marked(#)",
    "word(@), (unmarked or marked(#))",
    "word(@), (if mark(#, b, _) then not tie(_, #))",
    "word(@), M0 = count{X0 | mark(#, X0, _)}, M0 < 2",
    "passes(@)",
    "word(@), spelled(@)",
];

impl Case {
    pub fn with_inputs(mut self, rng: &mut Rng) -> Self {
        let mut statements = Self::new(&vary(rng, HELPERS), vec![], vec![]).statements;
        for statement in &self.statements {
            let (before, condition) = statement.split_at(statement.find("----").unwrap_or(statement.len()));
            let lookups =
                ["I, W, J", "J, W, K", "I, _, J"].map(|arguments| (format!("word({arguments})"), arguments));
            let Some((lookup, arguments)) =
                lookups.into_iter().find(|(lookup, _)| condition.contains(lookup))
            else {
                statements.push(statement.clone());
                continue;
            };
            let end = &arguments[arguments.len() - 1..];
            let changed = pick(rng, &LOOKUPS).replace('@', arguments).replace('#', end);
            statements.push(before.to_owned() + &condition.replacen(&lookup, &changed, 1));
            if chance(rng, 60) {
                let comma = if before.trim_end().ends_with(':') { "" } else { "," };
                statements.push(vary(
                    rng,
                    &format!("{}{comma} mark({end}, «_¦a¦b», _) {condition}", before.trim_end()),
                ));
            }
        }
        // Facts that no rule reads are not looked at.
        if statements.iter().any(|statement| statement.starts_with("rule") && statement.contains("mark(")) {
            statements.push(vary(rng, REFUSAL));
        }
        let movable = self.move_a_relation(&mut statements, rng);
        for sentence in &mut self.sentences {
            let positions: Vec<_> =
                (0..=sentence.split_whitespace().count()).map(|at| at.to_string()).collect();
            let fact = "«mark(#,«a¦b¦c»«¦,0¦,2»).¦mark(#,a).¦tie(#,#).»"
                .replace('#', &format!("«{}»", positions.join("¦")));
            let mut facts = repeat(rng, 1..=4, |rng| vary(rng, &fact));
            facts.extend(movable.iter().filter(|_| chance(rng, 75)).map(|fact| fact.replace(", ", ",")));
            if chance(rng, 70) {
                *sentence += &format!(" | {}", facts.join(" "));
            }
        }
        Self { statements, ..self }
    }

    /// Takes a relation of ground facts from the grammar, and returns those.
    fn move_a_relation(&mut self, statements: &mut [String], rng: &mut Rng) -> Vec<String> {
        let is_own = |fact: &String| fact.starts_with("fact0");
        let is_ground = |fact: &String| !fact.contains(|c: char| c.is_uppercase() || matches!(c, '_' | '{'));
        let declaration = statements.iter_mut().find(|statement| statement.starts_with("reads fact0"));
        let Some(declaration) = declaration
            .filter(|_| self.facts.iter().filter(|fact| is_own(fact)).all(is_ground) && chance(rng, 80))
        else {
            return vec![];
        };
        declaration.replace_range(.."reads".len(), "input");
        self.facts.extract_if(.., |fact| is_own(fact)).collect()
    }
}
