//! Gorn addresses: `21` is the first daughter of the root's second daughter.

use rustc_hash::FxHashSet;

use super::Node;

/// Where a tenth or later daughter would make two addresses alike, such steps are written `(11)`.
pub(super) fn addresses(nodes: &[Node]) -> Vec<String> {
    let written = |wide: fn(usize) -> String| {
        let mut addresses = vec![String::new(); nodes.len()];
        for (mother, node) in nodes.iter().enumerate() {
            for (nth, &daughter) in (1..).zip(&node.daughters) {
                let step = if nth < 10 { nth.to_string() } else { wide(nth) };
                addresses[daughter] = format!("{}{step}", addresses[mother]);
            }
        }
        addresses
    };
    let plain = written(|nth| nth.to_string());
    let is_narrow = nodes.iter().all(|node| node.daughters.len() < 10);
    if is_narrow || plain.iter().collect::<FxHashSet<_>>().len() == plain.len() {
        return plain;
    }
    written(|nth| format!("({nth})"))
}

/// The address of one node, in a form that names no other.
pub(super) fn address(nodes: &[Node], wanted: usize) -> String {
    let (mut address, mut node) = (String::new(), 0);
    while node != wanted {
        let nth = nodes[node].daughters.partition_point(|&daughter| daughter <= wanted);
        address += &if nth < 10 { nth.to_string() } else { format!("({nth})") };
        node = nodes[node].daughters[nth - 1];
    }
    address
}

pub(super) fn is_address(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | '(' | ')'))
}

/// The nodes that an address may mean. Its steps may be set apart: `1.11.2` or `1(11)2`.
pub(super) fn nodes_at(nodes: &[Node], address: &str) -> Vec<usize> {
    let (is_dotted, is_bracketed) = (address.contains('.'), address.contains('('));
    let (mut found, mut todo) = (Vec::new(), vec![(0, address)]);
    while let Some((node, rest)) = todo.pop() {
        let rest = rest.trim_start_matches(['.', ')']);
        if rest.is_empty() {
            found.push(node);
        }
        let inside = rest.strip_prefix('(');
        let rest = inside.unwrap_or(rest);
        let digits = rest.bytes().take(10).take_while(u8::is_ascii_digit).count();
        let lengths = match () {
            () if is_dotted || inside.is_some() => digits..=digits,
            () if is_bracketed => 1..=digits.min(1),
            () => 1..=digits,
        };
        for (step, rest) in lengths.map(|length| rest.split_at(length)) {
            let nth = step.parse::<usize>().ok().filter(|_| !step.starts_with('0'));
            todo.extend(nth.and_then(|nth| nodes[node].daughters.get(nth - 1)).map(|&next| (next, rest)));
        }
    }
    found.sort_unstable();
    found
}
