//! A context-free grammar as dense tables, read from NLTK's `.cfg` or `.pcfg` notation.

use rustc_hash::{FxHashMap, FxHashSet};

/// What stands after the dot of a dotted production.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    Category(u32),
    Word(u32),
    /// Nothing: a constituent of this category is complete.
    End(u32),
}

/// A dotted production is an index into `next`, and moving its dot adds one.
pub struct Grammar {
    pub start: u32,
    pub next: Vec<Next>,
    /// For each category, its productions with the dot at the left.
    pub expansions: Vec<Vec<u32>>,
    pub words: FxHashMap<String, u32>,
    /// Beside `next`: the log probability of each production, at its first dot.
    pub log2_weights: Vec<f64>,
}

impl Grammar {
    /// Reads productions of one line each, with spaces between the symbols.
    pub fn read(text: &str) -> Result<Self, String> {
        let mut categories = FxHashMap::default();
        let mut words = FxHashMap::default();
        let mut start = None;
        let mut productions = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let tokens: Vec<_> = line.split_whitespace().take_while(|t| !t.starts_with('#')).collect();
            match tokens[..] {
                [] => {}
                ["%start", name] => start = Some(intern(&mut categories, name)),
                [name, "->", ref bodies @ ..] => {
                    let category = intern(&mut categories, name);
                    start.get_or_insert(category);
                    for body in bodies.split(|&token| token == "|") {
                        let weight = body
                            .last()
                            .and_then(|last| last.strip_prefix('[')?.strip_suffix(']')?.parse().ok());
                        let body = &body[..body.len() - usize::from(weight.is_some())];
                        let symbols = body.iter().map(|token| match unquote(token) {
                            Some(word) => Next::Word(intern(&mut words, word)),
                            None => Next::Category(intern(&mut categories, token)),
                        });
                        productions.push((
                            category,
                            symbols.collect::<Vec<_>>(),
                            weight.map_or(0.0, f64::log2),
                        ));
                    }
                }
                _ => return Err(format!("line {number}: expected `Category -> symbols`")),
            }
        }
        let (mut next, mut log2_weights) = (Vec::new(), Vec::new());
        let mut expansions = vec![Vec::new(); categories.len()];
        let mut seen = FxHashSet::default();
        for (category, body, weight) in
            productions.iter().filter(|(category, body, _)| seen.insert((category, body)))
        {
            expansions[*category as usize].push(next.len() as u32);
            next.extend(body);
            next.push(Next::End(*category));
            log2_weights.resize(next.len(), *weight);
        }
        let words = words.into_iter().map(|(word, id)| (word.to_owned(), id)).collect();
        Ok(Self { start: start.ok_or("no productions")?, next, expansions, words, log2_weights })
    }

    /// The number that stands for the end of the sentence.
    pub fn end_marker(&self) -> u32 {
        self.words.len() as u32
    }

    /// For each category, whether it derives the empty string.
    pub fn nullable(&self) -> Vec<bool> {
        let mut nullable = vec![false; self.expansions.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (category, expansions) in self.expansions.iter().enumerate() {
                if !nullable[category] && expansions.iter().any(|&dot| self.rest_is_nullable(dot, &nullable))
                {
                    nullable[category] = true;
                    changed = true;
                }
            }
        }
        nullable
    }

    fn rest_is_nullable(&self, dot: u32, nullable: &[bool]) -> bool {
        let mut rest = self.next[dot as usize..].iter();
        let obstacle = rest.find(|next| !matches!(next, Next::Category(c) if nullable[*c as usize]));
        matches!(obstacle, Some(Next::End(_)))
    }
}

fn intern<'a>(table: &mut FxHashMap<&'a str, u32>, name: &'a str) -> u32 {
    let fresh = table.len() as u32;
    *table.entry(name).or_insert(fresh)
}

fn unquote(token: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| token.strip_prefix(quote)?.strip_suffix(quote))
}
