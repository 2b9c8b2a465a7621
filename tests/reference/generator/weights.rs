//! Gives weights to the rules of any case.

use fastrand::Rng;

use super::{ATOMS, Case, chance, pick, repeat, vary, words};

/// Variables that are positions wherever a premise has them.
const POSITIONS: [&str; 2] = ["J", "P1"];

const CONTEXTS: [&str; 2] = ["place", "(s, [1])"];
const CHOICES: [&str; 3] = ["other", "f(0)", "f(1)"];
const PROBABILITIES: &str = "«0.5¦0.5¦0.125¦0.3¦1 / 3¦2 / 7¦1¦5e-2¦decimal(25, -2)»";

/// Lines of weights, in which `#` is a new variable and `$` a context.
const CONSTANT: &[&str] = &[
    "weight «0.5¦decimal(25, -2)¦decimal(1, -1)¦1e-3¦1¦1 / 3¦0.5 / 2¦decimal(3, -1)»",
    "weight «1 - 1 / 4¦0.5 * decimal(3, -1)¦0.1 + 0.2¦1 / 2 / 3¦1 / (1 + 2)¦sqrt(0.2)¦log(2)¦1 / log2(6)¦7 mod 2 / 4»",
    "weight «exp(-1)¦pow(0.5, 3)¦pow(2, -1.5)¦exp(-900)¦pow(0.1, 400) * 0.5¦exp(800) / exp(802)»",
    "weight # if «# = 1 / 5¦# is 1 / 5¦member(k : #, [j : 2, k : 0.4])¦# = 0.2 * 2»",
    "«score -1¦score -0.5¦score log(0.3)¦score 1 - 3¦score -2000¦score 0»",
    "«cost 1¦cost 2.5¦cost 1 / 3¦cost (1 + 2) / 2¦cost 1500¦cost -log(0.5)¦cost # if # = 0.75»",
    "choice «a¦b¦other¦f(0)¦f(3 - 2)» given $",
    "choice # given $ if # = «c¦f(1)»",
];

/// The same, where `@` is a variable that may hold anything.
const VARYING: &[&str] = &[
    "weight # if (if number(@), @ >= 0, @ < 9 then # = «1 / (@ + 2)¦pow(0.5, @)¦1 - @ / 10» else # = 0.25)",
    "«cost #¦score -#¦score 0 - # / 2¦weight exp(-#)» if (if number(@), @ >= 0, @ < 9 then # = @ else # = 1.5)",
    "weight # if (if «atom(@)¦@ == a¦ground(@)¦before(@, b)» then # = 0.5 else # = 1 / 3)",
    "choice # given $ if (if member(#a, [a, b, c]), #a == @ then # = #a else # = other)",
    "choice f(#) given $ if (if «@ == 0¦@ == 1¦atom(@)» then # = 0 else # = 1)",
];

const GAINS: &str = "«weight 2¦weight 1.5¦score 1¦score 1200¦cost -0.5¦weight pow(10, 400)»";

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
        Self { statements: self.statements.iter().map(weighed).collect(), facts, ..self.clone() }
    }

    /// Rules and goals get up to three lines of any kind. Most of those that could make one inference get the same.
    pub fn with_any_weights(mut self, rng: &mut Rng) -> Self {
        let salt = rng.u64(..);
        let has_gains = chance(rng, 20);
        let is_careless = chance(rng, 20);
        if is_careless {
            // The copy of a rule makes the same inferences, and may weigh them otherwise.
            let rules: Vec<_> =
                self.statements.iter().filter(|statement| statement.starts_with("rule")).collect();
            self.statements.extend(rng.choice(rules).cloned());
        }
        let written = self.statements.clone();
        for statement in &mut self.statements {
            let Some((group, source)) = group_and_source(statement) else { continue };
            let is_in_group = |other: &&String| group_and_source(other).is_some_and(|(own, _)| own == group);
            let is_free = is_careless || written.iter().filter(is_in_group).count() == 1;
            let body = statement.rsplit_once("  ").and_then(|(above, _)| above.split_once(": "));
            let known = if group == "goal" { source } else { body.map_or("", |(_, body)| body) };
            let is_bound =
                |word: &&str| word.starts_with(char::is_uppercase) && words(known).any(|own| own == *word);
            let variables: Vec<_> = words(source).filter(is_bound).collect();
            let mut own =
                Rng::with_seed(group.bytes().fold(salt, |seed, byte| seed.rotate_left(7) ^ u64::from(byte)));
            let rng = if is_free { &mut *rng } else { &mut own };
            let least = usize::from(statement.starts_with("rule"));
            let most = pick(rng, &[1, 1, 2, 3]);
            let lines = repeat(rng, least..=most, |rng| {
                let variable =
                    rng.choice(if is_free { &variables[..] } else { &[] }).filter(|_| chance(rng, 60));
                line(rng, variable.copied(), has_gains)
            });
            statement.pop();
            for (number, line) in lines.iter().enumerate() {
                *statement += &format!(" {}", line.replace('#', &format!("Z{number}")));
            }
            statement.push('.');
        }
        for context in CONTEXTS {
            for choice in ATOMS.iter().chain(&CHOICES) {
                self.facts.push(format!("probability({context}, {choice}, {}).", vary(rng, PROBABILITIES)));
            }
        }
        self
    }

    /// Some lines apply only to some of their rule's inferences.
    pub fn with_optional_weights(mut self, rng: &mut Rng) -> Self {
        let line = vary(
            rng,
            " «weight 0.25¦score -1¦choice a given place» when «mark(1, a, 1)¦not tie(_, _)¦length(2)».",
        );
        // Two ways to an inference must agree, so it goes on all the rules.
        for rule in self
            .statements
            .iter_mut()
            .filter(|statement| statement.starts_with("rule") && !statement.contains(" tree "))
        {
            rule.replace_range(rule.len() - 1.., &line);
        }
        self
    }

    /// Declares that the predictions and lookahead tables of the ordinary parsers only spare work.
    pub fn pruning(mut self, rng: &mut Rng) -> Self {
        let starts =
            ["item dot(A, Seen", "table wanted(", "table sought(", "table ahead(J, X", "table next("];
        for statement in &mut self.statements {
            if starts.iter().any(|start| statement.starts_with(start)) && chance(rng, 70) {
                statement.insert_str(statement.len() - 1, " prunes");
            }
        }
        self
    }
}

/// What a rule or goal shares with any other that can make the same inference, and the part of it that
/// the inference fixes.
fn group_and_source(statement: &str) -> Option<(&str, &str)> {
    if let Some(goal) = statement.strip_prefix("goal ") {
        return Some(("goal", goal.split(" if ").next()?));
    }
    let (above, below) = statement.strip_prefix("rule ")?.split_once("----")?;
    let premises = above.split_once(": ")?.1;
    let conclusion = below.split(" tree ").next()?.rsplit("  ").next()?;
    Some(if premises.trim().is_empty() {
        (functor(conclusion), conclusion)
    } else {
        (functor(above), premises)
    })
}

fn line(rng: &mut Rng, variable: Option<&str>, has_gains: bool) -> String {
    let form = match variable {
        _ if has_gains && chance(rng, 30) => GAINS,
        Some(_) => pick(rng, VARYING),
        None => pick(rng, CONSTANT),
    };
    let context = pick(rng, &CONTEXTS);
    vary(rng, form).replace('@', variable.unwrap_or("")).replace('$', context)
}

fn functor(text: &str) -> &str {
    text.trim().split(|c: char| !c.is_alphanumeric()).next().unwrap()
}

fn ratio(name: &str) -> String {
    format!("1 / {}", 2 + name.bytes().map(usize::from).sum::<usize>() % 4)
}
