//! A hand-written Viterbi parser: `viterbi GRAMMAR SENTENCES` prints the best parse's log probability.
//!
//! It is CKY over a trie of the productions, with dense tables. It takes no empty production, and no
//! word but as the whole of one.

use peers::{Grammar, Next};

const NONE: f64 = f64::NEG_INFINITY;

#[derive(Default)]
struct Node {
    /// Each category that can come next, with the node that it leads to.
    children: Vec<(u32, u32)>,
    /// Each category that a production ending here builds, with its log probability.
    completes: Vec<(u32, f64)>,
}

struct Trie {
    /// The first are those of the single categories.
    nodes: Vec<Node>,
    by_word: Vec<Vec<(u32, f64)>>,
}

impl Trie {
    fn new(grammar: &Grammar) -> Option<Self> {
        let mut nodes: Vec<_> = grammar.expansions.iter().map(|_| Node::default()).collect();
        let mut by_word = vec![Vec::new(); grammar.words.len()];
        for (category, dots) in (0..).zip(&grammar.expansions) {
            for &dot in dots {
                let completion = (category, grammar.log2_weights[dot as usize]);
                let (mut node, rest) = match &grammar.next[dot as usize..] {
                    [Next::Word(word), Next::End(_), ..] => {
                        by_word[*word as usize].push(completion);
                        continue;
                    }
                    [Next::Category(first), rest @ ..] => (*first as usize, rest),
                    _ => return None,
                };
                for next in rest.iter().take_while(|next| !matches!(next, Next::End(_))) {
                    let &Next::Category(next) = next else { return None };
                    let known = nodes[node]
                        .children
                        .iter()
                        .find(|(other, _)| *other == next)
                        .map(|(_, child)| *child);
                    node = known.unwrap_or_else(|| {
                        let child = nodes.len() as u32;
                        nodes[node].children.push((next, child));
                        nodes.push(Node::default());
                        child
                    }) as usize;
                }
                nodes[node].completes.push(completion);
            }
        }
        Some(Self { nodes, by_word })
    }
}

#[derive(Default)]
struct Cell {
    /// The categories over this span, with their scores.
    found: Vec<(u32, f64)>,
    /// By category, the nodes that it would lead to, with the scores so far.
    wants: Vec<Vec<(u32, f64)>>,
}

/// `cells` and `scores` keep their memory from one sentence to the next.
fn best(grammar: &Grammar, trie: &Trie, words: &[u32], cells: &mut Vec<Cell>, scores: &mut [f64]) -> f64 {
    let (categories, at) = (grammar.expansions.len(), |start: usize, end: usize| end * (end - 1) / 2 + start);
    cells.resize_with(cells.len().max(words.len() * (words.len() + 1) / 2), Cell::default);
    let mut improved = Vec::new();
    for (start, end) in (1..=words.len()).flat_map(|end| (0..end).rev().map(move |start| (start, end))) {
        for middle in start + 1..end {
            let wants = &cells[at(start, middle)].wants;
            for &(category, right) in &cells[at(middle, end)].found {
                for &(node, left) in &wants[category as usize] {
                    let score = &mut scores[node as usize];
                    *score = if left + right > *score { left + right } else { *score };
                }
            }
        }
        let complete =
            |scores: &mut [f64], improved: &mut Vec<usize>, score: f64, completes: &[(u32, f64)]| {
                for &(category, weight) in completes {
                    if score + weight > scores[category as usize] {
                        scores[category as usize] = score + weight;
                        improved.push(category as usize);
                    }
                }
            };
        if end == start + 1 {
            complete(scores, &mut improved, 0.0, &trie.by_word[words[start] as usize]);
        }
        let cell = &mut cells[at(start, end)];
        cell.wants.resize_with(categories, Vec::new);
        cell.wants.iter_mut().for_each(Vec::clear);
        for node in categories..scores.len() {
            let score = std::mem::replace(&mut scores[node], NONE);
            if score > NONE {
                complete(scores, &mut improved, score, &trie.nodes[node].completes);
                trie.nodes[node]
                    .children
                    .iter()
                    .for_each(|&(next, child)| cell.wants[next as usize].push((child, score)));
            }
        }
        improved.sort_unstable();
        improved.dedup();
        while let Some(category) = improved.pop() {
            complete(scores, &mut improved, scores[category], &trie.nodes[category].completes);
        }
        cell.found.clear();
        for (category, score) in
            scores[..categories].iter_mut().map(|score| std::mem::replace(score, NONE)).enumerate()
        {
            if score > NONE {
                cell.found.push((category as u32, score));
                trie.nodes[category]
                    .children
                    .iter()
                    .for_each(|&(next, child)| cell.wants[next as usize].push((child, score)));
            }
        }
    }
    let whole = if words.is_empty() { &[][..] } else { &cells[at(0, words.len())].found };
    whole.iter().find(|(category, _)| *category == grammar.start).map_or(NONE, |(_, score)| *score)
}

fn main() {
    let (grammar, sentences) = peers::load_or_exit(&std::env::args().skip(1).collect::<Vec<_>>());
    let Some(trie) = Trie::new(&grammar) else {
        eprintln!("error: a production is empty, or has a word beside another symbol");
        std::process::exit(2)
    };
    let (mut cells, mut scores) = (Vec::new(), vec![NONE; trie.nodes.len()]);
    for sentence in sentences.lines() {
        let words: Option<Vec<_>> =
            sentence.split_whitespace().map(|word| grammar.words.get(word).copied()).collect();
        match words.map_or(NONE, |words| best(&grammar, &trie, &words, &mut cells, &mut scores)) {
            NONE => println!("{{\"status\":\"rejected\"}}"),
            score => println!("{{\"status\":\"accepted\",\"tree_log2_probabilities\":[{score}]}}"),
        }
    }
}
