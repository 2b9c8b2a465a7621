//! The static oracles against the textbook's procedures (Nivre 2008; Goldberg and Nivre 2012).

use chartwright::workbench::Loader;
use chartwright::{Annotated, Argument, Grammar, Parser, Search, Status, System};

use super::common::shared;
use super::dependency::heads;
use super::{options, sequences};

/// `heads` has the root's own first.
fn arc_standard(heads: &[usize]) -> Vec<&'static str> {
    let mut stack = vec![0];
    let mut next = 1;
    let mut moves = vec![];
    while next < heads.len() || stack.len() > 1 {
        moves.push(match stack[..] {
            [.., below, top] if below != 0 && heads[below] == top => {
                stack.remove(stack.len() - 2);
                "left-arc"
            }
            [.., below, top] if heads[top] == below && !heads[next..].contains(&top) => {
                stack.pop();
                "right-arc"
            }
            _ => {
                stack.push(next);
                next += 1;
                "shift"
            }
        });
    }
    moves
}

fn arc_eager(heads: &[usize]) -> Vec<&'static str> {
    let mut stack = vec![0];
    let mut next = 1;
    let mut moves = vec![];
    while next < heads.len() {
        let top = stack[stack.len() - 1];
        let chosen = match () {
            () if top != 0 && heads[top] == next => "left-arc",
            () if heads[next] == top => "right-arc",
            () if (0..top).any(|word| heads[next] == word || word != 0 && heads[word] == next) => "reduce",
            () => "shift",
        };
        if matches!(chosen, "left-arc" | "reduce") {
            stack.pop();
        } else {
            stack.push(next);
            next += 1;
        }
        moves.push(chosen);
    }
    moves
}

fn crossings(heads: &[usize]) -> usize {
    let arcs: Vec<_> = (1..heads.len()).map(|word| (word.min(heads[word]), word.max(heads[word]))).collect();
    arcs.iter()
        .map(|&(from, to)| arcs.iter().filter(|other| from < other.0 && other.0 < to && to < other.1).count())
        .sum()
}

/// Returns how many are projective.
fn assert_rebuilt(sentences: &[Annotated]) -> usize {
    type Textbook = fn(&[usize]) -> Vec<&'static str>;
    let mut projective = 0;
    for (name, textbook) in [("arc-standard", arc_standard as Textbook), ("arc-eager", arc_eager)] {
        for search in [Search::All, Search::Commit] {
            let mut options = options(&[("oracle", "static")], 1);
            options.search = Some(search);
            options.trace = true;
            let parser = Parser::new(&System::load(name).unwrap(), &Grammar::none(), &options).unwrap();
            let mut session = parser.session();
            projective = 0;
            for sentence in sentences {
                let given = sentence.facts().filter_map(|fact| match (fact.0, &fact.1[..]) {
                    ("gold", [Argument::Integer(head), ..]) => Some(*head as usize),
                    _ => None,
                });
                let gold: Vec<_> = [0].into_iter().chain(given).collect();
                let outcome = session.parse_annotated(sentence).unwrap();
                let crossing = outcome.explanation.iter().filter(|line| line.ends_with(" cross")).count();
                assert_eq!(crossing, crossings(&gold).min(20), "{name}, {gold:?}");
                assert_eq!(outcome.status == Status::Accepted, crossing == 0, "{name}, {gold:?}");
                if crossing == 0 {
                    let steps = outcome.trace.iter().flatten().skip(1);
                    let moves: Vec<_> = steps.map(|step| step.rule.split('(').next().unwrap()).collect();
                    assert_eq!(moves, textbook(&gold), "{name}, {gold:?}");
                    assert_eq!(heads(&outcome.trees[0]), gold[1..]);
                    assert!(search == Search::Commit || outcome.count.as_deref() == Some("1"));
                    projective += 1;
                }
            }
        }
    }
    projective
}

#[test]
fn every_tree_of_five_equal_words_is_rebuilt_or_its_crossings_named() {
    let reaches_root = |heads: &Vec<usize>, word| {
        (0..5).fold(word, |at: usize, _| if at == 0 { 0 } else { heads[at - 1] }) == 0
    };
    let is_tree = |heads: &Vec<usize>| {
        heads.iter().filter(|&&head| head == 0).count() == 1 && (1..=5).all(|word| reaches_root(heads, word))
    };
    let annotated = |heads: Vec<usize>| {
        let mut sentence = Annotated::new(["a"; 5]);
        (1..)
            .zip(heads)
            .for_each(|(word, head)| sentence.add_facts(&format!("gold({head}, {word}).")).unwrap());
        sentence
    };
    let trees: Vec<_> =
        sequences(&[0, 1, 2, 3, 4, 5], 5).into_iter().filter(is_tree).map(annotated).collect();
    assert_eq!((trees.len(), assert_rebuilt(&trees)), (625, 143));
}

#[test]
fn so_is_each_tree_of_a_treebank() {
    let Some(path) = shared("public/ud/en_pud.conllu") else { return };
    let sentences = Loader::default().sentences(path).unwrap();
    assert_eq!(sentences.len(), 250);
    assert!((200..250).contains(&assert_rebuilt(&sentences)));
}
