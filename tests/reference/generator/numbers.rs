//! Decimals and formulas: programs about them, and any program with some in the place of its integers.

use fastrand::Rng;

use super::{ATOMS, Case, chance, pick, repeat, sentences, vary};

const NUMBERS: &str = "«0¦1¦2¦3¦-2¦0.5¦0.1¦0.2¦2.0¦1.5¦-0.25¦1e-2¦2.5e1¦12.75»";
/// What a fact may hold.
const HELD: &str = "«#¦#¦#¦#¦# / «2¦3¦0.5»¦1 / 4¦sqrt(«2¦4»)¦decimal(25, -2)¦decimal(«3¦15», -1)¦exp(1) / 2»";

/// `$` is a formula or an expression, `X` and `Y` come from facts, and `Z` is the result.
const CONDITIONS: &[&str] = &[
    "Z is $",
    "Z is $",
    "Z = $ «+¦-¦*» $",
    "Z = «X / Y¦sqrt(X)¦pow(X, 2)¦X / (Y / 2)¦X / Y / 2»",
    "F = «X / Y¦exp(X)¦a / X¦X¦f(X)», Z is F",
    "Z is F / 2, F = X",
    "$ «<¦<=¦>¦>=» $, Z = Y",
    "«X = Y¦X == Y¦X != Y¦before(X, Y)¦number(X)¦X is Y¦X * 1 = Y * 1¦0.1 + 0.2 = X + 0.2», Z = X",
    "Z = «sum¦sum¦min¦max¦set¦list¦count»{«V¦V¦V / 2¦V * X» | amount(«_¦a», V)}",
    "sort([X, Y, 1, 0.75], Z)",
    "«min(X, Y, Z)¦max(X, 0.5, Z)¦abs(X, Z)¦between(X, 2, Z), Z > 0»",
    "half(«X¦$», Z)",
    "Z = «7¦X¦6 / 2¦4.0» «div¦mod» «2¦2¦-2¦Y»",
];

fn formula(rng: &mut Rng, depth: usize) -> String {
    let form = match depth {
        0 => "«X¦X¦Y¦Y¦#»",
        _ => {
            "«$¦$ / «2¦3¦0.4¦($)»¦($ «+¦-¦*» $)¦($ «+¦-¦*» $)¦-X¦exp(«X¦Y¦1» / 8)¦«log¦log2¦sqrt»(«X * X + 1¦8¦$»)¦pow(«$, «2¦0¦-1»¦«2¦1.5», «X / 4¦0.5»»)»"
        }
    };
    filled(rng, form, depth.saturating_sub(1))
}

fn filled(rng: &mut Rng, form: &str, depth: usize) -> String {
    let form = vary(rng, form);
    let part = |symbol| match symbol {
        '$' => formula(rng, depth),
        '#' => vary(rng, NUMBERS),
        _ => symbol.into(),
    };
    form.chars().map(part).collect()
}

pub fn numbers(rng: &mut Rng) -> Case {
    let mut text = vary(
        rng,
        "reads amount(W, X).
         item token(X, I, J).
         item result(Z, I, J).
         half(X, «Z) if Z is X / 2¦X * 0.5)¦X / 2)».
         rule token: ---- word(I, W, J), amount(W, X)  token(X, I, J).
         goal result(«_, _, _)¦_, _, N) if length(N)¦Z, _, _) if number(Z), Z > 0.3».\n",
    );
    for number in 0..rng.usize(1..=3) {
        let premises = "«token(X, I, J), token(Y, J, K) ----¦token(X, I, K) ---- amount(«_¦a», Y),»";
        let condition = pick(rng, CONDITIONS);
        let depth = rng.usize(1..=2);
        text += &filled(rng, &format!("rule r{number}: {premises} {condition}  result(Z, I, K).\n"), depth);
    }
    let mut words = ATOMS.to_vec();
    words.extend(repeat(rng, 0..=2, |rng| pick(rng, &ATOMS)));
    let facts = words.iter().map(|word| filled(rng, &format!("amount({word}, {HELD})."), 0)).collect();
    Case::new(&text, facts, sentences(rng, &ATOMS, 3))
}

impl Case {
    pub fn with_decimals(mut self, rng: &mut Rng) -> Self {
        let is_symbol = |c: char| !c.is_alphanumeric() && c != '_';
        let declares = |statement: &String| statement.starts_with("item ") || statement.starts_with("table ");
        for statement in
            self.statements.iter_mut().chain(&mut self.facts).filter(|statement| !declares(statement))
        {
            let changed = |piece: &str| match piece.trim_end_matches(is_symbol) {
                number @ ("0" | "1" | "2") if chance(rng, 30) => {
                    vary(rng, &format!("{number}«.5¦.5¦.0¦.25¦e0»")) + &piece[1..]
                }
                _ => piece.to_owned(),
            };
            *statement = statement.split_inclusive(is_symbol).map(changed).collect();
        }
        self
    }
}
