//! Earley's (1970) recogniser, with Aycock and Horspool's (2002) step over nullable categories.

use peers::{Grammar, Next, Verdict};

#[derive(Clone, Copy)]
struct Item {
    dot: u32,
    origin: u32,
}

impl Item {
    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// A dense set of pairs (key, origin) that is emptied in constant time.
#[derive(Default)]
struct Marks {
    stamps: Vec<u32>,
    keys: usize,
    now: u32,
}

impl Marks {
    fn clear(&mut self, origins: usize) {
        self.now += 1;
        if self.stamps.len() < origins * self.keys {
            self.stamps.resize(origins * self.keys, 0);
        }
    }

    fn insert(&mut self, key: u32, origin: u32) -> bool {
        std::mem::replace(&mut self.stamps[origin as usize * self.keys + key as usize], self.now) != self.now
    }
}

/// The tables, which keep their memory from one sentence to the next.
pub struct Chart<'a> {
    grammar: &'a Grammar,
    nullable: &'a [bool],
    /// By position and category, the items that wait for it there.
    waiting: Vec<Vec<Item>>,
    /// The items of this position whose dot has just passed a category: only these can repeat.
    advanced: Marks,
    /// The constituents that end at this position.
    complete: Marks,
}

impl<'a> Chart<'a> {
    pub fn new(grammar: &'a Grammar, nullable: &'a [bool]) -> Self {
        let marks = |keys| Marks { keys, ..Marks::default() };
        let (advanced, complete) = (marks(grammar.next.len()), marks(nullable.len()));
        Self { grammar, nullable, waiting: Vec::new(), advanced, complete }
    }

    /// `allows(dot, word)` says whether to keep an item before that word.
    pub fn recognise(&mut self, words: &[u32], allows: impl Fn(u32, u32) -> bool) -> Verdict {
        let Self { grammar, nullable, waiting, advanced, complete } = self;
        let categories = nullable.len();
        let slot = |position: u32, category: u32| position as usize * categories + category as usize;
        let slots = (words.len() + 1) * categories;
        waiting.resize_with(slots.max(waiting.len()), Vec::new);
        waiting[..slots].iter_mut().for_each(Vec::clear);

        let mut verdict = Verdict::default();
        let (mut agenda, mut scanned) = (Vec::new(), Vec::new());
        for (&word, here) in words.iter().chain([&grammar.end_marker()]).zip(0..) {
            advanced.clear(words.len() + 1);
            complete.clear(words.len() + 1);
            let predict = |category: u32, agenda: &mut Vec<Item>| {
                let dots = grammar.expansions[category as usize].iter().filter(|&&dot| allows(dot, word));
                agenda.extend(dots.map(|&dot| Item { dot, origin: here }));
            };
            let mut is_new = |item: &Item| allows(item.dot, word) && advanced.insert(item.dot, item.origin);
            agenda.retain(|item: &Item| allows(item.dot, word));
            if here == 0 {
                predict(grammar.start, &mut agenda);
            }
            while let Some(item) = agenda.pop() {
                verdict.items += 1;
                match grammar.next[item.dot as usize] {
                    Next::Word(wanted) if wanted == word => scanned.push(item.advanced()),
                    Next::Word(_) => {}
                    Next::Category(category) => {
                        let waiters = &mut waiting[slot(here, category)];
                        if waiters.is_empty() && (here, category) != (0, grammar.start) {
                            predict(category, &mut agenda);
                        }
                        waiters.push(item);
                        if nullable[category as usize] && is_new(&item.advanced()) {
                            agenda.push(item.advanced());
                        }
                    }
                    Next::End(category) => {
                        verdict.accepted |=
                            category == grammar.start && item.origin == 0 && here as usize == words.len();
                        if item.origin < here && complete.insert(category, item.origin) {
                            let waiters = waiting[slot(item.origin, category)].iter();
                            agenda.extend(waiters.map(|waiter| waiter.advanced()).filter(&mut is_new));
                        }
                    }
                }
            }
            std::mem::swap(&mut agenda, &mut scanned);
        }
        verdict
    }
}
