//! `STEM.linear`: the leaves in the order of the sentence, one `label; address` a line.

use std::ops::Range;

use super::{PlainTree, gorn, tex};
use crate::source::{Error, Source, clipped};

pub(super) const FORM: &str =
    "list every leaf in the order of the sentence, one `label; Gorn address` a line";

pub(super) fn read(
    source: &Source,
    tree: &PlainTree,
    warnings: &mut Vec<Error>,
) -> Result<Vec<usize>, Error> {
    let text = tex::without_comments(&source.text);
    let (mut order, mut listed_on, mut start) = (Vec::new(), vec![None; tree.nodes.len()], 0);
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let span = start..start + line.trim_end().len();
        start += line.len();
        let Some((label, address)) = entry(line) else { continue };
        let leaf = leaf(source, span.clone(), tree, label, address)?;
        let actual = clipped(&tree.nodes[leaf].label);
        if let Some(first) = listed_on[leaf] {
            let cause = format!("the leaf `{actual}` is listed twice, on line {first} and on line {number}");
            warnings.push(
                source.warning(span, cause).help(format!("line {first} counts; remove one of the two")),
            );
            continue;
        }
        if !fits(label, &tree.nodes[leaf].label) {
            let cause = format!("the leaf at {} is `{actual}`, not `{}`", clipped(address), clipped(label));
            warnings
                .push(source.warning(span, cause).help("the address counts; check that it is the one meant"));
        }
        listed_on[leaf] = Some(number);
        order.push(leaf);
    }
    let missing: Vec<usize> = tree.leaves().filter(|&leaf| listed_on[leaf].is_none()).collect();
    if missing.is_empty() {
        return Ok(order);
    }
    let line = |&leaf: &usize| {
        format!("`{}; {}`", clipped(&tree.nodes[leaf].label), gorn::address(&tree.nodes, leaf))
    };
    let mut lines: Vec<String> = missing.iter().take(5).map(line).collect();
    lines.extend((missing.len() > 5).then(|| format!("and {} more", missing.len() - 5)));
    let what = if missing.len() == 1 { "a leaf is" } else { "leaves are" };
    Err(Error::new(format!("{what} missing from {}: {}", source.name, lines.join(", "))).help(FORM))
}

/// The label and the address on a line, unless it is empty or a comment.
fn entry(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    if line.is_empty() || line.starts_with('#') && !line.starts_with("#;") {
        return None;
    }
    let comment = line.rfind('#').filter(|&at| line[..at].contains(';'));
    let line = line[..comment.unwrap_or(line.len())].trim_end();
    let split = line.trim_end_matches(';').rsplit_once(';').or_else(|| line.rsplit_once(';'));
    let (label, address) = split.or_else(|| line.rsplit_once(char::is_whitespace)).unwrap_or(("", line));
    Some((label.trim(), address.trim()))
}

/// mgproc cuts a label at its first space or sign, and people copy its list, so a start will do.
fn fits(listed: &str, label: &str) -> bool {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    letters(label).starts_with(&letters(&tex::plain(listed)))
}

fn leaf(
    source: &Source,
    span: Range<usize>,
    tree: &PlainTree,
    label: &str,
    address: &str,
) -> Result<usize, Error> {
    if !gorn::is_address(address) || address.is_empty() && tree.nodes.len() > 1 {
        return Err(source.error(span, "this line has no Gorn address").help(FORM));
    }
    let nodes = gorn::nodes_at(&tree.nodes, address);
    let mut leaves = nodes.clone();
    leaves.retain(|&node| tree.nodes[node].daughters.is_empty());
    if leaves.len() > 1 {
        let named = leaves.iter().filter(|&&leaf| tree.nodes[leaf].label == tex::plain(label));
        if let [&leaf] = named.collect::<Vec<_>>()[..] {
            return Ok(leaf);
        }
    }
    let address = clipped(address);
    let (cause, candidates) = match (&leaves[..], nodes.first()) {
        (&[leaf], _) => return Ok(leaf),
        ([], None) => (format!("the tree has no node at {address}"), None),
        ([], Some(&node)) => {
            (format!("the node at {address}, `{}`, is not a leaf", clipped(&tree.nodes[node].label)), None)
        }
        _ => (format!("{address} is the address of several leaves"), Some(leaves)),
    };
    let alike =
        || tree.leaves().filter(|&leaf| !label.is_empty() && fits(label, &tree.nodes[leaf].label)).collect();
    let candidates: Vec<usize> = candidates.unwrap_or_else(alike);
    let dotted = |&leaf: &usize| gorn::address(&tree.nodes, leaf);
    let remedy = match candidates.iter().take(5).map(dotted).collect::<Vec<_>>().join(" or ") {
        addresses if addresses.is_empty() => {
            "21 is the first daughter of the root's second daughter".to_owned()
        }
        addresses => format!("did you mean {addresses}?"),
    };
    Err(source.error(span, cause).help(remedy))
}
