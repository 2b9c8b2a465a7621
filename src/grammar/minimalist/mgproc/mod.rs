//! The files of mgproc (Graf, Monette and Zhang 2017): derivation trees drawn by hand, and contrasts.

mod arrows;
mod compare;
mod forest;
mod gorn;
mod linear;
mod tex;

use std::path::{Path, PathBuf};

use crate::grammar::{Facts, Grammar};
use crate::source::{Error, ReadLimits, Source};
use crate::term::Datum;
pub(crate) use compare::{ContrastFile, Side};

/// The endings of a tree's file and of its arrows' file: today's, then those of early versions.
const TREE_ENDINGS: [&str; 2] = [".tree.forest", ".forest"];
const MOVE_ENDINGS: [&str; 2] = [".move.forest", "_move.forest"];
const LINEAR_ENDING: &str = ".linear";

/// A tree with its movement, in no system's terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlainTree {
    /// In pre-order.
    pub(crate) nodes: Vec<Node>,
    /// From the root of a mover to a landing site. A mover's final landing site comes last.
    pub(crate) arrows: Vec<(usize, usize)>,
    /// The leaves from left to right in the sentence, where that is stated.
    pub(crate) order: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub(crate) label: String,
    pub(crate) daughters: Vec<usize>,
    pub(crate) marks: Vec<String>,
}

impl PlainTree {
    /// Reads `STEM.tree.forest` and, where they exist, `STEM.move.forest` and `STEM.linear`.
    pub(crate) fn read(stem: &Path, limits: ReadLimits, warnings: &mut Vec<Error>) -> Result<Self, Error> {
        let (stem, path) = find(stem).ok_or_else(|| no_tree(stem))?;
        let source = Source::read(&path, limits)?;
        let drawn = forest::read(&source, warnings)?;
        let mut arrows = arrows::read(&source, drawn.after, &drawn, warnings)?;
        if let Some(path) = with_ending(&stem, &MOVE_ENDINGS) {
            let source = Source::read(&path, limits)?;
            arrows.extend(arrows::read(&source, 0, &drawn, warnings)?);
            warnings.extend(arrows::commented_out(&source));
        }
        let mut tree = Self { nodes: drawn.nodes, arrows: arrows::each_once(arrows), order: Vec::new() };
        tree.order = match with_ending(&stem, &[LINEAR_ENDING]) {
            Some(path) => linear::read(&Source::read(&path, limits)?, &tree, warnings)?,
            None => {
                if !tree.arrows.is_empty() {
                    let cause = format!(
                        "there is no {}{LINEAR_ENDING}, so the leaves are taken in the tree's order, unmoved",
                        stem.display()
                    );
                    warnings.push(Error::new(cause).help(linear::FORM).into_warning());
                }
                tree.leaves().collect()
            }
        };
        Ok(tree)
    }

    pub(crate) fn exists(stem: &Path) -> bool {
        find(stem).is_some()
    }

    fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].daughters.is_empty())
    }

    /// The Gorn address of each node.
    pub(crate) fn addresses(&self) -> Vec<String> {
        gorn::addresses(&self.nodes)
    }

    /// The tree as the facts that `rules/metrics/` reads.
    pub(crate) fn facts(&self, name: &str) -> Grammar {
        let number = |number: usize| Datum::Int(number as i64);
        let (mut nodes, mut daughters, mut marks) = (Vec::new(), Vec::new(), Vec::new());
        for (at, node) in self.nodes.iter().enumerate() {
            nodes.push(vec![number(at), Datum::atom(&node.label)]);
            daughters.extend((1..).zip(&node.daughters).map(|(nth, &to)| [at, nth, to].map(number).to_vec()));
            marks.extend(node.marks.iter().map(|mark| vec![number(at), Datum::atom(mark)]));
        }
        let arrows = (1..).zip(&self.arrows).map(|(nth, &(from, to))| [nth, from, to].map(number).to_vec());
        let listed = (1..).zip(&self.order).map(|(nth, &leaf)| [nth, leaf].map(number).to_vec());
        let facts = vec![
            Facts::new("node", 2, nodes),
            Facts::new("daughter", 3, daughters),
            Facts::new("mark", 2, marks),
            Facts::new("arrow", 3, arrows.collect()),
            Facts::new("listed", 2, listed.collect()),
        ];
        Grammar::of_facts(name, facts)
    }
}

/// The stem and the tree's file, from the stem or the name of any of its files.
fn find(given: &Path) -> Option<(PathBuf, PathBuf)> {
    let name = given.to_string_lossy();
    let endings = [&MOVE_ENDINGS[..], &TREE_ENDINGS, &[LINEAR_ENDING, ".tree", ".", ""]].concat();
    endings.into_iter().find_map(|ending| {
        let (stem, rest) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
        let stem = rest.eq_ignore_ascii_case(ending).then(|| PathBuf::from(stem))?;
        with_ending(&stem, &TREE_ENDINGS).map(|path| (stem, path))
    })
}

/// The file that has this stem and one of these endings, in any letter case, perhaps with the
/// `.txt` that some editors add.
fn with_ending(stem: &Path, endings: &[&str]) -> Option<PathBuf> {
    let start = stem.file_name()?.to_str()?;
    let named = |ending: &str| stem.with_file_name(format!("{start}{ending}"));
    endings.iter().find_map(|ending| {
        Some(named(ending)).filter(|path| path.exists()).or_else(|| {
            let names = names_beside(stem);
            let fits = |rest: &&str| rest.to_ascii_lowercase().trim_end_matches(".txt") == *ending;
            names.iter().filter_map(|name| name.strip_prefix(start)).filter(fits).min().map(named)
        })
    })
}

fn no_tree(stem: &Path) -> Error {
    let name = stem.display().to_string();
    let wanted = format!("{}{}", name.trim_end_matches(TREE_ENDINGS[0]), TREE_ENDINGS[0]);
    let error = Error::new(format!("cannot read {wanted}: no such file"));
    suggest_tree(error, stem)
        .help("a tree STEM is the files STEM.tree.forest, STEM.move.forest and STEM.linear")
}

fn suggest_tree(error: Error, missing: &Path) -> Error {
    let (names, wanted) = (names_beside(missing), missing.file_name().unwrap_or_default().to_string_lossy());
    let stems = names.iter().filter_map(|name| name.strip_suffix(TREE_ENDINGS[0]));
    error.suggest(wanted.trim_end_matches(TREE_ENDINGS[0]), stems)
}

fn names_beside(path: &Path) -> Vec<String> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}
