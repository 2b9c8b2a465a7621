//! The left-corner filter: which words the rest of a production can begin with.

use peers::{Grammar, Next};

pub struct Lookahead<'a> {
    grammar: &'a Grammar,
    nullable: &'a [bool],
    /// By word and category, whether the category can begin with the word.
    begins: Vec<bool>,
}

impl<'a> Lookahead<'a> {
    pub fn new(grammar: &'a Grammar, nullable: &'a [bool]) -> Self {
        let categories = nullable.len();
        let mut above_word = vec![Vec::new(); grammar.end_marker() as usize + 1];
        let mut above_category = vec![Vec::new(); categories];
        for (parent, expansions) in grammar.expansions.iter().enumerate() {
            for &dot in expansions {
                for &corner in &grammar.next[dot as usize..] {
                    let parents = match corner {
                        Next::Word(word) => &mut above_word[word as usize],
                        Next::Category(category) => &mut above_category[category as usize],
                        Next::End(_) => break,
                    };
                    if parents.last() != Some(&parent) {
                        parents.push(parent);
                    }
                    if !matches!(corner, Next::Category(category) if nullable[category as usize]) {
                        break;
                    }
                }
            }
        }
        let mut begins = vec![false; above_word.len() * categories];
        for (row, mut pending) in begins.chunks_mut(categories).zip(above_word) {
            while let Some(category) = pending.pop() {
                if !std::mem::replace(&mut row[category], true) {
                    pending.extend(&above_category[category]);
                }
            }
        }
        Self { grammar, nullable, begins }
    }

    /// Whether what follows the dot can begin with `word`, or be empty.
    pub fn allows(&self, mut dot: u32, word: u32) -> bool {
        let begins = &self.begins[word as usize * self.nullable.len()..];
        loop {
            match self.grammar.next[dot as usize] {
                Next::Word(wanted) => return wanted == word,
                Next::Category(category) if begins[category as usize] => return true,
                Next::Category(category) if self.nullable[category as usize] => dot += 1,
                Next::Category(_) => return false,
                Next::End(_) => return true,
            }
        }
    }
}
