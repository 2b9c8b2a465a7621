//! Spreads a program over several files, with private relations, and rules that replace others.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{Case, chance, pick, vary, words};

/// The system's statements, and then those of each library.
type Files = [Vec<String>; 3];

/// The libraries that each file imports. One may be reached twice.
const IMPORTS: [[&[usize]; 3]; 4] =
    [[&[0, 1], &[], &[]], [&[1, 0], &[], &[]], [&[0], &[1], &[]], [&[0, 1], &[1], &[]]];

const OLD_GOAL: &str = "goal old(_).";

impl Case {
    pub fn split(self, rng: &mut Rng) -> Self {
        let mut files = Files::default();
        let mut homes = BTreeMap::new();
        for statement in &self.statements {
            let home = match defined(statement) {
                Some(_) if chance(rng, 8) => rng.usize(..files.len()),
                Some(name) => *homes.entry(name).or_insert_with(|| rng.usize(..files.len())),
                None => 0,
            };
            files[home].push(statement.clone());
        }
        // A preference must name rules that are left.
        if chance(rng, 50) && !self.statements.iter().any(|statement| statement.starts_with("prefer")) {
            replace_some(rng, &mut files);
        }
        let private = [0, 1, 2].map(|at| chance(rng, 60).then(|| own_names(&files, at)));
        for (at, (hidden, shared)) in
            private.iter().enumerate().filter_map(|(at, names)| Some((at, names.as_ref()?)))
        {
            if let Some(name) = rng.choice(hidden).filter(|_| chance(rng, 60)) {
                let namesake = namesake(name, &files[at]);
                files[(at + rng.usize(1..3)) % 3].extend(namesake);
            }
            let exceptions =
                if shared.is_empty() { String::new() } else { format!(" except {}", shared.join(", ")) };
            files[at].insert(0, format!("private relations{exceptions}."));
        }
        for (file, imports) in files.iter_mut().zip(pick(rng, &IMPORTS)) {
            file.splice(..0, imports.iter().map(|at| vary(rng, &format!("import «part{at}¦\"part{at}\"»."))));
        }
        let [statements, libraries @ ..] = files;
        Self { statements, libraries: libraries.into(), ..self }
    }
}

/// The part of a statement that starts with the relation that it declares or defines.
fn head(statement: &str) -> Option<&str> {
    let statement = statement.trim_start_matches("replace ");
    match words(statement).next()? {
        "goal" | "prefer" | "reads" | "input" | "parameter" | "private" => None,
        "item" | "table" => Some(statement.split_once(' ')?.1),
        "rule" => Some(statement.split_once("----")?.1.rsplit("  ").next()?.trim_start()),
        _ => Some(statement),
    }
}

fn defined(statement: &str) -> Option<&str> {
    words(head(statement)?).next()
}

/// The names that a file declares or defines: those that only it has, and those that it must share.
fn own_names(files: &Files, at: usize) -> (Vec<String>, Vec<String>) {
    let others = files.iter().enumerate().filter(|(other, _)| *other != at).flat_map(|(_, file)| file);
    let mut elsewhere: BTreeSet<_> = others.flat_map(|statement| words(statement)).collect();
    let mut names: BTreeSet<_> = files[at].iter().filter_map(|statement| defined(statement)).collect();
    for statement in &files[at] {
        let given: Vec<_> = match words(statement).next() {
            Some("reads") => {
                words(statement).skip(1).filter(|word| word.starts_with(char::is_lowercase)).collect()
            }
            Some("parameter" | "input") => words(statement).skip(1).take(1).collect(),
            _ => vec![],
        };
        names.extend(&given);
        elsewhere.extend(given);
    }
    names.into_iter().map(str::to_owned).partition(|name| !elsewhere.contains(name.as_str()))
}

/// A relation with the name and arity of one in the file, and an item that shows its rows.
fn namesake(name: &str, file: &[String]) -> Vec<String> {
    let head = file
        .iter()
        .filter(|statement| defined(statement) == Some(name))
        .find_map(|statement| head(statement));
    let mut depth = 0;
    let mut arity = 0;
    for symbol in head.unwrap()[name.len()..].chars() {
        depth += i32::from("([{".contains(symbol)) - i32::from(")]}".contains(symbol));
        arity += usize::from(depth == 1 && (symbol == ',' || arity == 0));
        if depth == 0 {
            break;
        }
    }
    if arity == 0 {
        return vec![];
    }
    let columns = (0..arity).map(|column| format!("C{column}")).collect::<Vec<_>>().join(", ");
    vec![
        format!("{name}({}).", vec!["a"; arity].join(", ")),
        format!("item probe_{name}({columns})."),
        format!("rule probe: ---- {name}({columns})  probe_{name}({columns})."),
    ]
}

/// Gives a library a rule and a goal that would show, and lets the system's own take their place.
fn replace_some(rng: &mut Rng, files: &mut Files) {
    let mut replaced = vec!["item old(W).".to_owned(), "rule old: ---- old(old).".to_owned()];
    // The rules of one name go together. So do the goals.
    let mut decided = BTreeMap::new();
    for statement in &mut files[0] {
        let old = match words(statement).collect::<Vec<_>>()[..] {
            ["goal", ..] => OLD_GOAL.to_owned(),
            ["rule", name, ..] => format!("rule {name}: ---- word(_, W, _)  old(W)."),
            _ => continue,
        };
        if *decided.entry(old.clone()).or_insert_with(|| chance(rng, 40)) {
            replaced.push(old);
            statement.insert_str(0, "replace ");
        }
    }
    files[rng.usize(1..3)].extend(replaced);
}
